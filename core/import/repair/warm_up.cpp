#include "core/import/repair/warm_up.h"

#include "core/import/signal_steps.h"
#include "core/numeric/minimise.h"

#include <numeric>

namespace dl::importing {
namespace {

/// The means of so many blocks.
std::vector<double> courseOf(std::span<const double> values, std::size_t blocks = 12) {
    const std::size_t size = values.size() / blocks;
    std::vector<double> course;
    for (std::size_t block = 0; block < blocks; ++block) {
        const auto part = values.subspan(block * size, size);
        course.push_back(std::reduce(part.begin(), part.end()) / static_cast<double>(size));
    }
    return course;
}

/// Of two lags behind a dead time, from rest. The constants are the logarithms of those three, in rows.
std::vector<double> lagsResponse(std::span<const double> inputs, const Constants& constants) {
    const std::array rates{-std::expm1(-std::exp(-constants[0])), -std::expm1(-std::exp(-constants[1]))};
    const double delay = std::exp(constants[2]);
    const auto whole = static_cast<std::size_t>(delay);
    std::array<double, 2> lags{};
    std::vector<double> response;
    for (std::size_t row = 0; row < inputs.size(); ++row) {
        const auto earlier = [&](std::size_t rows) { return rows <= row ? inputs[row - rows] : 0; };
        response.push_back(lags[1]);
        lags[0] +=
            rates[0] * (std::lerp(earlier(whole), earlier(whole + 1), delay - std::floor(delay)) - lags[0]);
        lags[1] += rates[1] * (lags[0] - lags[1]);
    }
    return response;
}

/// The RMS of what the best such plant misses, if it had been resting under the input `before`.
double missFromRest(std::span<const double> allInputs, std::span<const double> allReadings, double before) {
    constexpr std::size_t kMostRows = 300;
    const std::size_t rows = allReadings.size() / (1 + allReadings.size() / kMostRows);
    std::vector<double> inputs = courseOf(allInputs, rows);
    std::ranges::transform(inputs, inputs.begin(), [&](double input) { return input - before; });
    const std::vector<double> readings = courseOf(allReadings, rows);
    const auto missAt = [&](const Constants& constants) {
        const std::vector<double> response = lagsResponse(inputs, constants);
        const double gain =
            std::transform_reduce(
                response.begin(), response.end(), readings.begin(), 0.0, std::plus(),
                [&](double each, double reading) { return each * (reading - readings.front()); }) /
            std::inner_product(response.begin(), response.end(), response.begin(), 1e-300);
        return spreadOf(readings.size(), [&](std::size_t row) {
            return readings[row] - readings.front() - gain * response[row];
        });
    };
    const double whole = std::log(readings.size());
    return missAt(minimise(missAt,
                           {.starts = {{whole, whole - 3, whole - 4}, {whole - 2, whole - 4, whole - 5}},
                            .bounds = {{-2, whole + 3}, {-2, whole}, {-2, whole - 1}},
                            .firstStep = 0.3,
                            .evaluations = 100},
                           Progress()));
}

/// A ramp or a staircase from rest eases off too, but needs no earlier step to explain the signal.
bool beganWithStep(std::span<const double> inputs, std::span<const double> readings) {
    constexpr double kClearlyLess = 0.8;
    const double withStep =
        std::min(missFromRest(inputs, readings, 0), missFromRest(inputs, readings, courseOf(inputs).back()));
    return withStep < kClearlyLess * missFromRest(inputs, readings, inputs.front());
}

} // namespace

bool looksLikeWarmUp(std::span<const double> inputs, std::span<const double> readings) {
    constexpr std::size_t kFewestRows = 50;
    if (readings.size() < kFewestRows) {
        return false;
    }
    const double travel = readings.back() - readings.front();
    const auto rowAt = [&](double share) {
        const auto isPast = [&](double each) { return (each - readings.front()) / travel >= share; };
        return static_cast<std::size_t>(std::ranges::find_if(readings, isPast) - readings.begin());
    };
    if (!(std::abs(travel) > rangeOf(readings).width() / 2) || rowAt(0.1) < 2) {
        return false;
    }
    const double width = rangeOf(inputs).width();
    const std::vector<double> course = courseOf(inputs);
    const std::vector<double> moves = sizesOfChanges(course);
    const double eased = std::abs(course.front() - course.back());
    // A signal that was on its way already is no slower in its first tenth than in its second.
    return 2 * rowAt(0.1) > rowAt(0.2) &&
           rangeOf(readings.subspan(rowAt(0.9))).width() < std::abs(travel) / 2 &&
           rangeOf(inputs.first(rowAt(0.1))).width() < width / 2 && eased > width / 4 &&
           std::reduce(moves.begin(), moves.end()) < 1.6 * eased && beganWithStep(inputs, readings);
}

bool warmsUpFromOff(const Segment& segment) {
    constexpr double kLargestMiss = 0.03;
    const std::vector<double>& readings = segment.states.front();
    return looksLikeWarmUp(segment.input, readings) &&
           Interval{0, 0.5}.contains(courseOf(segment.input).back() / segment.input.front()) &&
           missFromRest(segment.input, readings, 0) < kLargestMiss * rangeOf(readings).width();
}

} // namespace dl::importing
