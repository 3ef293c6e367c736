// The shaper for a plant whose states are all measured. It knows the training data alone:
//
//   globally   x⁺ ≈ A x + B u + c, with its LQR gain K
//   near x     x⁺ ≈ f₀ + b u, fitted to the nearest samples and shrunk toward the global fit
//   then       (x_s, u_s) = the steady state at the target,  v = u_s − K (x − x_s),  r = f₀ + b v
//
// The local fits are made once, around training states; a step uses the nearest one.
#pragma once

#include "core/base/progress.h"
#include "core/control/shaper.h"
#include "core/method/3_2_envelope.h"

namespace dl {

struct LocalShaperOptions {
    std::size_t tracked = 0;

    std::size_t neighbours = 60;

    bool operator==(const LocalShaperOptions&) const = default;
};

/// One local fit with its feedback. Rows of coefficients apply to (1, x).
struct LocalLaw {
    State anchor;
    Row input; ///< v without the target's part
    double inputPerTarget;
    std::vector<Row> drift;
    State direction;
};

class LocalShaper final : public Shaper {
public:
    LocalShaper(const TrainingSet& trainingSet, const LocalShaperOptions& options, const Progress& progress);
    /// Shares the other's fits, and so is quick.
    LocalShaper(const LocalShaper& fitted, LqrWeights costs);

    std::size_t tracked() const override;
    bool stabilises() const override { return stabilises_; }
    Shaped shape(const State& state, Goal goal) const override;
    Reach reachFrom(const State& state) const override;
    /// That of the global fit.
    State steadyState(double target) const override;

    std::size_t tableFloats() const override;
    std::shared_ptr<const Shaper> cutTo(std::size_t floats) const override;
    void emitC(CProgram& out) const override;

private:
    struct Fits;

    struct Command {
        Row input; ///< v without the target's part, as coefficients on (1, x)
        double inputPerTarget;
    };

    void steerWith(LqrWeights costs);
    std::vector<LocalLaw> laws() const;
    /// What v is held to.
    Interval inputRange() const;
    /// With no more than `most` of the fits, spread evenly over the states.
    LocalShaper thinned(std::size_t most) const;

    std::shared_ptr<const Fits> fits_;
    std::vector<Command> commands_; ///< one for each local fit
    bool stabilises_ = false;
};

} // namespace dl
