// A model of one step that has no fixed structure, in scaled units:
//
//   x⁺ = ĝ(x, u) = x + a kernel network on (x, u)
//
// The first states are the readings, and any others are hidden. The input may act some steps late.
#pragma once

#include "core/numeric/kernel_network.h"
#include "core/numeric/point_columns.h"

namespace dl {

class Archive;

inline constexpr std::size_t kMostModelKernels = 160;
inline constexpr std::size_t kMostOneStepDelay = 6;

/// Row by row.
using StateMatrix = std::array<State, kMaxStates>;

struct InputResponse {
    State next;
    State perInput; ///< ∂ĝ/∂u
};

struct LinearisedStep : InputResponse {
    StateMatrix perState; ///< ∂ĝ/∂x
};

class OneStepModel {
public:
    /// ĝ at one state. Each kernel is the product of a part in x and one in u, and the centres share a few
    /// values of u. So each further input costs little.
    class AtState {
    public:
        AtState(const OneStepModel& model, const State& state);
        InputResponse operator()(double input) const;

    private:
        const OneStepModel& model_;
        State drift_;
        /// Of the kernels' parts in x, for each value of u and then each state. Too large to clear.
        std::array<double, kMostGridValues * kMaxStates> sums_;
    };

    /// The centres that share a value of u.
    struct CentreGroup {
        double input;
        std::size_t end;
    };

    OneStepModel() = default;
    /// The network's centres must be on a grid along the input, in rising order.
    OneStepModel(KernelNetwork increments, std::size_t sensors, std::size_t delay);

    const KernelNetwork& network() const { return network_; }
    std::span<const CentreGroup> groups() const { return groups_; }
    std::size_t states() const { return network_.linear.size(); }
    std::size_t sensors() const { return sensors_; }
    std::size_t delay() const { return delay_; }
    /// Whether the readings are the state, on which an input acts at once.
    bool isMeasuredWhole() const { return sensors_ == states() && delay_ == 0; }

    State next(const State& state, double input) const;
    /// Where there is room in `kernels`, it gets their values.
    LinearisedStep linearisedAt(const State& state, double input, std::span<double> kernels = {}) const;

    void serialize(Archive& archive, std::size_t sensors);

private:
    /// The first columns of terms_, weighted by the kernels at that point. See linearisedAt for `kernels`.
    void sumTerms(const State& state, double input, std::span<double> sums,
                  std::span<double> kernels = {}) const;
    /// x plus the linear part
    State linearStep(const State& state, double input) const;

    KernelNetwork network_;
    std::size_t sensors_ = 0;
    std::size_t delay_ = 0;
    PointColumns centres_;      ///< in widths
    PointColumns centreStates_; ///< the same without the input
    PointColumns terms_; ///< for each centre: its weights, and then those times each of its coordinates
    std::vector<CentreGroup> groups_;
    std::vector<std::size_t> groupEnds_;
};

} // namespace dl
