#include "core/import/repair/warm_up.h"

#include "core/import/signal_steps.h"
#include "core/numeric/minimise.h"
#include "core/numeric/regression.h"

#include <numeric>

namespace dl::importing {
namespace {

/// Whether the signal sets off slowly, under an input that is on already, and stays near where it arrives.
bool looksLikeWarmUp(std::span<const double> inputs, std::span<const double> readings) {
    const double travel = readings.back() - readings.front();
    const auto rowAt = [&](double share) {
        const auto isPast = [&](double each) { return (each - readings.front()) / travel >= share; };
        return static_cast<std::size_t>(std::ranges::find_if(readings, isPast) - readings.begin());
    };
    if (std::abs(travel) <= rangeOf(readings).width() / 2 || rowAt(0.1) < 2) {
        return false;
    }
    const double width = rangeOf(inputs).width();
    // A signal that was on its way already is no slower in its first tenth than in its second.
    return 2 * rowAt(0.1) > rowAt(0.2) && rangeOf(inputs.first(rowAt(0.1))).width() < width / 2 &&
           rangeOf(readings.subspan(rowAt(0.9))).width() < std::abs(travel) / 2;
}

/// Whether the input, apart from its noise and switching, starts far from `before` and then only eases off.
/// With other moves in it, the record shows the plant as it is.
bool easesOff(const Segment& segment, double before) {
    constexpr std::size_t kBlocks = 12;
    const std::vector<double> course = thinned(segment, segment.rows() / kBlocks).input;
    const std::vector<double> moves = sizesOfChanges(course);
    const double eased = std::copysign(1.0, course.front() - before) * (course.front() - course[kBlocks - 1]);
    const double width = rangeOf(segment.input).width();
    return std::abs(course.front() - before) > width / 2 && eased > width / 4 &&
           std::reduce(moves.begin(), moves.end()) < 1.6 * eased;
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

struct WarmUpFit {
    double miss = 0; ///< RMS
    std::vector<double> gains;
};

/// The rise of the readings as the responses of one plant to each of the causes.
WarmUpFit fitFromRest(std::span<const double> readings, std::span<const std::vector<double>> causes) {
    const auto fitAt = [&](const Constants& constants) {
        std::vector terms(readings.size(), std::vector<double>(causes.size()));
        for (std::size_t cause = 0; cause < causes.size(); ++cause) {
            for (std::size_t row = 0; const double value : lagsResponse(causes[cause], constants)) {
                terms[row++][cause] = value;
            }
        }
        RidgeRegression regression(causes.size(), 1);
        for (std::size_t row = 0; row < readings.size(); ++row) {
            regression.add(terms[row], readings.subspan(row, 1));
        }
        const std::vector<double> gains = regression.solve(1e-12).front();
        const auto missAt = [&](std::size_t row) {
            return readings[row] - std::inner_product(gains.begin(), gains.end(), terms[row].begin(), 0.0);
        };
        return WarmUpFit{spreadOf(readings.size(), missAt), gains};
    };
    const double whole = std::log(readings.size());
    return fitAt(minimise([&](const Constants& constants) { return fitAt(constants).miss; },
                          {.starts = {{whole, whole - 3, whole - 4}, {whole - 2, whole - 4, whole - 5}},
                           .bounds = {{-2, whole + 3}, {-2, whole}, {-2, whole - 1}},
                           .firstStep = 0.3,
                           .evaluations = 150},
                          Progress()));
}

} // namespace

std::optional<double> inputBeforeWarmUp(const Segment& segment) {
    constexpr std::size_t kFewestRows = 50;
    constexpr std::size_t kMostRows = 300;
    // In shares of the signal's range.
    constexpr double kLargestMiss = 0.03;
    constexpr double kTrifle = 0.002;
    if (segment.rows() < kFewestRows || !looksLikeWarmUp(segment.input, segment.states.front())) {
        return std::nullopt;
    }
    const Segment coarse = thinned(segment, 1 + segment.rows() / kMostRows);
    std::vector<double> readings = coarse.states.front();
    std::ranges::transform(readings, readings.begin(),
                           [rest = readings.front()](double each) { return each - rest; });
    const double range = rangeOf(readings).width();
    // A step from an earlier input takes off that many unit steps.
    const std::array causes{coarse.input, std::vector(coarse.rows(), -1.0)};
    const WarmUpFit fromOff = fitFromRest(readings, std::span(causes).first(1));
    const WarmUpFit fromAny = fitFromRest(readings, causes);
    const double estimate = fromAny.gains[1] / fromAny.gains[0];
    const bool wasOn =
        fromOff.miss > 2 * fromAny.miss + kTrifle * range && estimate * segment.input.front() >= 0;
    const double before = wasOn ? estimate : 0;
    const bool shows = (wasOn ? fromAny : fromOff).miss < kLargestMiss * range && easesOff(segment, before);
    return shows ? std::optional(before) : std::nullopt;
}

} // namespace dl::importing
