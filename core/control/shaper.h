// A shaper turns a target for one state into a whole next state r that one input can reach. All in scaled
// units.
#pragma once

#include "core/base/state.h"
#include "core/control/linearisation.h"

#include <memory>

namespace dl {

class CProgram;

/// The states that one input can reach: x⁺ ≈ drift + direction·u.
struct Reach {
    State drift;
    State direction;

    State next(double input) const {
        State state = drift;
        for (std::size_t axis = 0; axis < state.size(); ++axis) {
            state[axis] += direction[axis] * input;
        }
        return state;
    }
};

struct Shaped {
    State reference;
    double input; ///< v, which the local linear baseline applies as it is
    bool clipped;
};

/// What a shaper pays for the squares of the input and of the tracked signal's rate, beside 1 for that of the
/// error.
struct LqrWeights {
    double input = 0.01;
    double rate = 0;
    /// On a one-step model: the farthest that the level which it aims at may lie from the present one.
    double lead = 1e6;

    bool operator==(const LqrWeights&) const = default;
};

struct Goal {
    double target = 0;
    double load = 0; ///< the observer's estimate, if there is one
};

enum class Shaping { Off, On };

class Shaper {
public:
    virtual ~Shaper() = default;

    virtual std::size_t tracked() const = 0;
    /// False where its model admits no stabilising feedback, so that it has none.
    virtual bool stabilises() const = 0;
    virtual Shaped shape(const State& state, Goal goal) const = 0;
    virtual Reach reachFrom(const State& state) const = 0;
    /// The reference when shaping is off.
    virtual State steadyState(double target) const = 0;

    /// Its model's inverse: the input that comes nearest to that move when there is no load, whatever the
    /// limits.
    virtual double inputFor(const State& state, const State& next) const;
    /// About the state at which it holds that target.
    LinearShaper linearise(double target, Shaping shaping) const;

    /// The size of those of its tables that can be cut.
    virtual std::size_t tableFloats() const { return 0; }
    /// A coarser one for about that much room, or for 0 one that gives only steady states. Null where nothing
    /// can be cut.
    virtual std::shared_ptr<const Shaper> cutTo(std::size_t /*floats*/) const { return nullptr; }
    virtual void emitC(CProgram& out) const = 0;
};

} // namespace dl
