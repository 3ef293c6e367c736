// The training record in physical units. Row t holds x_t and the u_t applied then.
#pragma once

#include "core/base/state.h"

#include <iosfwd>
#include <memory>
#include <string>
#include <vector>

namespace dl {

inline constexpr std::size_t kMinSamples = 20;
inline constexpr std::size_t kMaxSamples = 50'000;

struct Signal {
    std::string name;
    std::string unit;
    std::vector<double> values;
    double wrapPeriod = 0; ///< of an angle or a counter that was unwrapped; else 0
};

/// Rows of a file that do not show the plant, kept only to be drawn.
struct LeftOutStretch {
    enum class Cause { AtLimit, Frozen };

    std::size_t nextRow = 0; ///< the row of the record that follows it
    Cause cause = Cause::AtLimit;
    std::size_t state = 0; ///< whose reading stood still
    std::vector<double> readings;
    std::vector<double> inputs;
};

struct TrainingData {
    Signal input;
    std::vector<Signal> states;
    /// The leading states that were measured. Past outputs and velocities follow them.
    std::size_t measuredStates = 0;
    /// Ascending rows that do not continue the row before them: no sample is formed across one.
    std::vector<std::size_t> breaks;
    double sampleTime = 0; ///< In seconds; 0 when unknown.
    /// What the user should know about how the record was made.
    std::vector<std::string> notes;
    /// Ascending rows that were filled in where the file missed a few. They keep the time of a dynamic model
    /// running, but are part of no sample.
    std::vector<std::size_t> bridgedRows;
    /// Why the guess of the input may be wrong. Empty where the user named the input, or the guess is clear.
    std::string roleDoubt;
    /// All rows, where these are only a selection. A model of the dynamics needs them in their order.
    std::shared_ptr<const TrainingData> whole;
    std::vector<Signal> disturbances;
    /// The actuator that gives the input's negative values, where that is another one. Else empty.
    std::string opposingInput;
    std::vector<LeftOutStretch> leftOut; ///< in the order of time; a selection of rows has none

    const TrainingData& wholeRecord() const { return whole ? *whole : *this; }

    std::size_t rows() const { return input.values.size(); }
    State stateAt(std::size_t row) const;
    Disturbances disturbancesAt(std::size_t row) const;
    /// Takes as many of the readings as it has states.
    void append(const State& readings, double applied, const Disturbances& measured = {});
    /// The rows t that form a sample (x_t, u_t, x_{t+1}).
    std::vector<std::size_t> sampleRows() const;
};

/// What each of two opposing actuators gets of a signed input. One of them is always 0.
inline std::array<double, 2> sidesOf(double input) {
    return {input > 0 ? input : 0, input < 0 ? -input : 0};
}

/// With no rows, and only its measured signals.
TrainingData emptyRecordLike(const TrainingData& data);

/// Throws InputError unless a controller can be trained: enough finite samples, and no constant signal.
void validate(const TrainingData& data);
/// Throws InputError for a constant one. The steps that a loop is retrained on may have such.
void requireMovingDisturbances(const TrainingData& data);

/// The states, the input, any opposing input and the disturbances. An empty row stands at each break, so the
/// file reads back the same.
void writeCsv(const TrainingData& data, std::ostream& out);

} // namespace dl
