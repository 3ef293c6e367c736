// Turns a target for one state into a whole next state r that one input can reach. All in scaled units, and
// from the training data alone:
//
//   globally   x⁺ ≈ A x + B u + c, with its LQR gain K
//   near x     x⁺ ≈ f₀ + b u, fitted to the nearest samples and shrunk toward the global fit
//   then       (x_s, u_s) = the steady state at the target,  v = u_s − K (x − x_s),  r = f₀ + b v
//
// The local fits are made once, around training states; a step uses the nearest one.
#pragma once

#include "core/base/progress.h"
#include "core/control/design.h"
#include "core/numeric/nearest_states.h"

namespace dl {

struct ShaperOptions {
    std::size_t tracked = 0;
    double inputCost = 0.01;
    std::size_t neighbours = 60;
};

/// The states that one input can reach: x⁺ ≈ drift + direction·u.
struct Reach {
    State drift;
    State direction;

    State next(double input) const;
};

struct Shaped {
    State reference;
    double input; ///< v, which the local linear baseline applies as it is
    bool clipped;
};

class Shaper {
public:
    Shaper(const Design& design, const ShaperOptions& options, const Progress& progress);

    std::size_t tracked() const { return tracked_; }
    Shaped shape(const State& state, double target) const;
    Reach reachFrom(const State& state) const { return reachBy(localModel(state), state); }
    /// The global fit's steady state at the target: the reference when shaping is off.
    State steadyState(double target) const;

private:
    /// Each row of coefficients applies to (1, x).
    struct LocalModel {
        std::vector<Row> drift;
        State direction;
        Row input; ///< v without the target's part
        double inputPerTarget;
    };

    const LocalModel& localModel(const State& state) const { return models_[anchors_->nearest(state)]; }
    static Reach reachBy(const LocalModel& model, const State& state);

    std::size_t tracked_;
    Interval inputRange_;
    State steadyAtZero_;
    State steadyPerTarget_;
    std::vector<LocalModel> models_;
    std::unique_ptr<NearestStates> anchors_;
};

} // namespace dl
