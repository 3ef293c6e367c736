#include "core/import/repair/late_input.h"

#include "core/import/signal_steps.h"

#include <algorithm>
#include <cmath>

namespace dl::importing {
namespace {

double usualSizeOf(std::vector<double> values) {
    std::ranges::transform(values, values.begin(), [](double value) { return std::abs(value); });
    return quantileOf(std::move(values), 0.5);
}

std::vector<double> stepsOf(const std::vector<double>& values) {
    std::vector<double> steps(values.size() - 1);
    std::transform(values.begin() + 1, values.end(), values.begin(), steps.begin(), std::minus());
    return steps;
}

double agreementOf(double first, double second) {
    return first * second == 0 ? 0 : std::copysign(1.0, first * second);
}

} // namespace

bool isLoggedLate(std::span<const Segment> segments) {
    constexpr std::size_t kRowsToTell = 100;
    constexpr double kLeap = 10;
    const auto longest = std::ranges::max_element(segments, {}, &Segment::rows);
    if (longest == segments.end() || longest->rows() < kRowsToTell) {
        return false;
    }
    const std::vector<double> inputs = stepsOf(longest->input);
    const std::vector<double> readings = stepsOf(longest->states.front());
    const double inputLeap = kLeap * usualSizeOf(inputs);
    const double readingLeap = kLeap / 2 * usualSizeOf(readings);
    if (inputLeap == 0 || readingLeap == 0) {
        return false;
    }
    double leaps = 0;
    double leapsAlike = 0;
    double answersLater = 0;
    double answersAtOnce = 0;
    for (std::size_t row = 2; row < inputs.size(); ++row) {
        const bool wasCalm = std::abs(inputs[row - 1]) < inputLeap && std::abs(inputs[row - 2]) < inputLeap &&
                             std::abs(readings[row - 1]) < readingLeap;
        if (wasCalm && std::abs(inputs[row]) > inputLeap) {
            ++leaps;
            leapsAlike += std::abs(readings[row]) > readingLeap ? agreementOf(inputs[row], readings[row]) : 0;
        }
        answersLater += agreementOf(inputs[row], readings[row - 1]);
        answersAtOnce += agreementOf(inputs[row], readings[row]);
    }
    // Feedback opposes the plant's own sign. One that answers a leap of the reading at once does so with
    // noise too.
    return leaps >= 2 && std::abs(leapsAlike) >= 0.8 * leaps && answersLater * leapsAlike < 0 &&
           std::abs(answersLater) > std::max(std::abs(answersAtOnce), static_cast<double>(inputs.size()) / 2);
}

void advanceInput(Segment& segment) {
    std::shift_left(segment.input.begin(), segment.input.end(), 1);
}

} // namespace dl::importing
