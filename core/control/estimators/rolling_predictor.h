// The observer's prediction across a long dead time, at a fixed cost a step.
//
// A pass runs the model through the inputs on their way, some of them at each step. Until it is through, the
// last pass's prediction moves on with each new input. So inputs count at once, and readings about 1% of the
// dead time later.
#pragma once

#include "core/control/estimators/observer.h"

namespace dl {

/// How a long dead time is bridged.
enum class Prediction { Whole, Rolling };

class RollingPredictor {
public:
    /// The most inputs that a step runs through. A shorter dead time has no need of this class.
    static constexpr std::size_t kInputsAStep = 200;

    RollingPredictor() = default;
    /// Goes on from a prediction that was made under that load.
    RollingPredictor(const ModelState& prediction, double load) : done_{prediction, load} {}

    /// Once a step, after the observer's correction.
    const ModelState& renew(const Observer& observer, std::size_t inputsAStep = kInputsAStep);
    /// After the observer has taken the step's input.
    void advance(const Observer& observer);

    void serialize(Archive& archive, std::size_t delay);

private:
    struct Pass {
        ModelState state{};
        double load = 0;
    };

    Pass done_;
    Pass underWay_;
    std::size_t inputsLeft_ = 0; ///< the newest ones, for the pass that is under way
};

} // namespace dl
