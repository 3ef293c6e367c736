// The plant behind a record, in scaled units and continuous time, with s = timeScale · d/dt:
//
//   (a₀ + a₁ s + … + aₙ sⁿ) z₁ = w        the hidden state z holds z₁ and its first n − 1 derivatives
//   w = gain(z) · G(u(t − delay)) + bias(z)
//   y = H(v),  v = z₁ + c₁ z₂ + c₂ z₃
//
// G and H are rising curves. Without nonlinear terms, gain(z) is 1 and bias(z) a constant. A load adds to w,
// and so has the size of an input. An integrator has a₀ = 0, and a reverse-acting plant negative a.
// Measured disturbances add to w or to y, each through a path of its own. Where the actuator
// has hysteresis, u is what that lets through.
#pragma once

#include "core/base/archive.h"
#include "core/base/limits.h"
#include "core/model/disturbance_path.h"
#include "core/model/hysteresis.h"
#include "core/model/static_nonlinearity.h"

#include <bitset>
#include <optional>
#include <vector>

namespace dl {

inline constexpr std::size_t kMaxZeros = 2;
inline constexpr std::size_t kMaxCurveDegree = 10;

/// Entries beyond the model's order are 0.
using ModelState = std::array<double, kMaxOrder>;

inline double dot(const ModelState& left, const ModelState& right) {
    return (left[0] * right[0] + left[1] * right[1]) + (left[2] * right[2] + left[3] * right[3]);
}

inline void addScaled(ModelState& sum, double factor, const ModelState& term) {
    for (std::size_t axis = 0; axis < kMaxOrder; ++axis) {
        sum[axis] += factor * term[axis];
    }
}

/// Groups of terms in gain(z) and bias(z). SampledModel::drive writes them out.
enum class Effect { Restoring, Gain, Damping, Coupling, Friction, RateFriction };
inline constexpr std::size_t kEffects = 6;
inline constexpr std::array<std::size_t, kEffects> kEffectTerms{2, 2, 4, 5, 2, 2};

/// Which of a model's constants are in use.
struct Structure {
    std::size_t order = 1;
    std::size_t zeros = 0;
    std::size_t inputDegree = 0;
    std::size_t outputDegree = 0;
    std::bitset<kEffects> effects;
    bool twoSided = false; ///< whether G has a kink, where one actuator takes over from another
    HysteresisKind hysteresis = HysteresisKind::None;

    bool has(Effect effect) const { return effects[static_cast<std::size_t>(effect)]; }
    bool isLinear() const { return effects.none() && inputDegree == 0 && outputDegree == 0 && !twoSided; }
    bool operator==(const Structure&) const = default;
};

/// A sensor other than the tracked one: y⁺ = keep · y + readout·z⁺ + square · v⁺² + offset.
struct SideSensor {
    std::size_t signal = 0;
    ModelState readout{};
    double square = 0;
    double offset = 0;
    double keep = 0;
    double miss = 1; ///< the RMS error of that equation on the record

    double forcing(const ModelState& state, double linearOutput) const {
        return dot(readout, state) + square * linearOutput * linearOutput + offset;
    }
    bool operator==(const SideSensor&) const = default;
};

/// The unmeasured loads of a record: one that wanders, and white noise. Both add to w. The constants are
/// logarithms, so that a search can move them freely.
struct LoadModel {
    double logWander = 0;
    double logForce = 0;
    double logMemory = 0;

    /// The variances in a row, as multiples of the tracked sensor's: of the first one's change, and of the
    /// second.
    double wander() const { return std::exp(Interval{-40, 25}.clamp(logWander)); }
    double force() const { return std::exp(Interval{-40, 25}.clamp(logForce)); }
    /// The rows in which the first one fades.
    double memory() const { return 1 + std::exp(Interval{0, 14}.clamp(logMemory)); }

    bool operator==(const LoadModel&) const = default;
};

struct Model {
    Structure structure;
    double timeScale = 1; ///< in rows
    double delay = 0;     ///< in rows; whole once the model is finished
    std::array<double, kMaxOrder + 1> denominator{1, 1};
    ModelState numerator{1};
    double offset = 0;
    std::array<double, kMaxCurveDegree> inputShape{};
    std::array<double, kMaxCurveDegree> outputShape{};
    std::array<std::array<double, 5>, kEffects> terms{};
    double standstill = 0; ///< the y at which the signal itself is 0, where friction turns round
    ModelState extent{1, 1, 1,
                      1}; ///< how far z goes in the record; the terms grow no further than a little beyond
    std::vector<SideSensor> sides;
    std::vector<DisturbancePath> paths; ///< one for each measured disturbance
    Kink kink;                          ///< of G
    Hysteresis hysteresis;
    std::optional<LoadModel> loads; ///< where it is fitted by its predictions, and not by its free run

    const std::array<double, 5>& termsOf(Effect effect) const {
        return terms[static_cast<std::size_t>(effect)];
    }
    std::size_t wholeDelay() const { return static_cast<std::size_t>(delay); }

    bool operator==(const Model&) const = default;
    void serialize(Archive& archive, std::size_t sensors);
};

} // namespace dl
