// A controller that holds one set-point makes the input a function of the signal's past. The record then
// shows that controller, and not the plant.
#pragma once

#include "core/numeric/training_data.h"

#include <optional>

namespace dl {

struct RecordedFeedback {
    /// Whether the input falls when the signal rises, as suits a plant that more input raises.
    bool opposesSignal = true;
    /// Whether the record begins far from the set-point, which is as good as a step of it.
    bool startsAway = false;
};

/// Nothing unless a linear controller with a constant set-point accounts for the whole input.
std::optional<RecordedFeedback> feedbackAtOneSetPoint(const TrainingData& data, std::size_t signal);

/// Whether the input answers, at once or a row later, the noise in what a model misses of the signal. Only
/// feedback can know that noise, wherever its set-point goes.
bool answersNoise(std::span<const double> inputs, std::span<const double> misses);

/// A relay at one set-point goes round one cycle, however long the record is. That shows the plant at one
/// frequency and its harmonics. It cannot tell one nonlinearity from another, or a dead time from one that is
/// half a period longer with the opposite sign.
struct RelayCycle {
    std::size_t halfPeriod = 0; ///< in rows; the dead time is shorter
    bool opposesSignal = true;

    bool operator==(const RelayCycle&) const = default;
};

/// Nothing unless the input has two values, and switches in a steady rhythm as the signal reaches a level.
std::optional<RelayCycle> relayCycleOf(const TrainingData& data, std::size_t signal);

// Whether a measured disturbance and the input moved together. No fit can then tell what each of them did.

/// From 0 to 1: the share of either one's variance that the other explains, at once or through lags.
double sharedVariance(const Signal& input, const Signal& disturbance);

inline constexpr double kMovedTogether = 0.9;

} // namespace dl
