#include "core/model/diagnostics/hunting.h"

#include "core/model/diagnostics/excitation.h"
#include "core/model/diagnostics/sensor_noise.h"
#include "core/model/hysteresis.h"

#include <numeric>

namespace dl {
namespace {

/// The variance of the outputs from step `first` on that the best of a few lags explains, behind that valve
/// and one of those dead times.
double explainedBehind(const Hysteresis& hysteresis, const RecordPiece& piece,
                       std::span<const std::size_t> delays, std::size_t first) {
    std::vector<double> positions = piece.input;
    passThrough(hysteresis, positions);
    const auto outputs = std::span(piece.output).subspan(first);
    const auto count = static_cast<double>(outputs.size());
    const double meanOutput = std::reduce(outputs.begin(), outputs.end()) / count;
    const double meanPosition =
        std::reduce(positions.begin(), positions.end()) / static_cast<double>(positions.size());
    std::vector<double> lagged(positions.size());
    double most = 0;
    // The longest stands for an integrator.
    for (const double lag : {0.5, 1.5, 3.0, 6.0, 12.0, 25.0, 60.0, 300.0}) {
        const double rate = 1 - std::exp(-1 / lag);
        double state = 0;
        for (std::size_t step = 0; step < positions.size(); ++step) {
            lagged[step] = state;
            state += rate * (positions[step] - meanPosition - state);
        }
        for (const std::size_t delay : delays) {
            const auto causes = std::span(lagged).subspan(first - delay, outputs.size());
            const double sum = std::reduce(causes.begin(), causes.end());
            const double own =
                std::transform_reduce(causes.begin(), causes.end(), causes.begin(), 1e-9) - sum * sum / count;
            const double shared =
                std::transform_reduce(causes.begin(), causes.end(), outputs.begin(), 0.0) - sum * meanOutput;
            most = std::max(most, shared * shared / own / count);
        }
    }
    return most;
}

/// Whether the valve goes there and back in each third of the piece.
bool keepsTurning(const Hysteresis& hysteresis, std::vector<double> positions) {
    passThrough(hysteresis, positions);
    std::array<int, 3> turns{};
    double last = 0;
    for (std::size_t step = 1; step < positions.size(); ++step) {
        const double move = positions[step] - positions[step - 1];
        turns[turns.size() * step / positions.size()] += move * last < 0 ? 1 : 0;
        last = move != 0 ? move : last;
    }
    return std::ranges::min(turns) >= 2;
}

} // namespace

std::optional<double> huntingBandOf(const TrainingData& data, std::size_t signal) {
    constexpr std::size_t kMostSteps = 1500;
    constexpr std::size_t kFewestSteps = 100;
    constexpr std::array<std::size_t, 6> kShortDelays{0, 1, 2, 3, 5, 8};
    const Scaling scaling = scalingFor(data, ScalingMode::Auto);
    Record record = recordOf(data, scaling, signal, {data.rows(), 1 + data.rows() / kMostSteps});
    if (record.longestPiece() < kFewestSteps || excitationOf(data).moves < kMovesToSpareRows) {
        return std::nullopt;
    }
    RecordPiece piece =
        std::ranges::max(record.pieces, {}, [](const RecordPiece& each) { return each.output.size(); });
    const std::size_t first = piece.output.size() / 8;
    Hysteresis likeliest;
    double explained = 0;
    // From a quarter of the input's range to all of it.
    for (int fortieths = 20; fortieths < 80; ++fortieths) {
        const double tried = fortieths / 40.0;
        for (const double jump : {0.3 * tried, 0.5 * tried, 0.75 * tried, tried}) {
            if (const double own = explainedBehind({(tried - jump) / 2, jump}, piece, kShortDelays, first);
                own > explained) {
                explained = own;
                likeliest = {(tried - jump) / 2, jump};
            }
        }
    }
    std::vector<std::size_t> delays(first + 1);
    std::iota(delays.begin(), delays.end(), 0);
    const double withoutValve = explainedBehind({}, piece, delays, first);
    piece.output.erase(piece.output.begin(), piece.output.begin() + first);
    record.pieces = {piece};
    const double noise = std::pow(whiteNoiseIn(piece.output), 2);
    const double moves = record.outputVariance() - noise;
    const bool hunts = keepsTurning(likeliest, piece.input) && explained > 0.75 * moves &&
                       explained - withoutValve > 0.5 * (moves - withoutValve) + 0.1 * noise;
    return hunts ? std::optional(likeliest.band() * scaling.input.halfRange) : std::nullopt;
}

} // namespace dl
