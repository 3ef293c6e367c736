#include "core/tuning/pid_tuning.h"

#include "core/control/estimators/direct_measurement.h"
#include "core/control/laws/law_kinds.h"
#include "core/tuning/peak_ladder.h"

namespace dl {
namespace {

/// From the logarithms of the gain and of the integral, derivative and filter times, and four times the
/// weight.
PidGains gainsOf(const Constants& values, double sign) {
    const double gain = sign * std::exp(values[0]);
    return {gain, gain / std::exp(values[1]), gain * std::exp(values[2]), 1 / (1 + std::exp(-values[3])),
            values[4] / 4};
}

/// The inverse of that. A term that is absent gets a logarithm of −∞, or an integral time of ∞.
Constants valuesOf(const PidGains& gains) {
    return {std::log(std::abs(gains.proportional)), std::log(std::abs(gains.proportional / gains.integral)),
            std::log(std::abs(gains.derivative / gains.proportional)),
            std::log(gains.smoothing / (1 - gains.smoothing)), 4 * gains.weight};
}

PidGains forEachRow(PidGains gains, double rowsPerStep) {
    gains.integral /= rowsPerStep;
    gains.derivative *= rowsPerStep;
    gains.smoothing = std::pow(gains.smoothing, 1 / rowsPerStep);
    return gains;
}

/// The search turns the derivative off by making it tiny, or by a filter so slow that it is only more
/// proportional action on the reading. A PI controller that does as well takes the place of either.
PidGains withoutIdleDerivative(const PidGains& gains, const GivenPid& given,
                               const std::function<double(const PidGains&)>& costOf) {
    constexpr double kSlight = 0.1;
    constexpr double kAsGood = 1.01;
    const StandardPid pid = standardFormOf(gains);
    const double share = pid.derivativeTime / (pid.filterTime + 1);
    if (given.derivativeTime || (share > kSlight && pid.filterTime < pid.integralTime)) {
        return gains;
    }
    PidGains best = gains;
    double leastCost = kAsGood * costOf(gains);
    for (const double factor : {1.0, 1 + share / 2, 1 + share}) {
        const PidGains plain = given.imposedOn({.proportional = gains.proportional * factor,
                                                .integral = gains.integral,
                                                .weight = gains.weight / factor});
        if (const double cost = costOf(plain); cost <= leastCost) {
            best = plain;
            leastCost = cost;
        }
    }
    return best;
}

PidGains searchPid(const TuningTrial& trial, const GivenPid& given, const std::optional<PidGains>& neighbour,
                   const Progress& progress) {
    const SurrogateSet& surrogates = trial.surrogates();
    const auto hold = static_cast<double>(trial.hold());
    const double rows = surrogates.rowsPerStep;
    const auto costOf = [&](const PidGains& searched) {
        const PidGains eachRow = given.imposedOn(forEachRow(searched, rows));
        const PidGains gains = given == GivenPid() ? searched : forEachRow(eachRow, 1 / rows);
        return TuningTrial::penalised(trial.marginPenalty(pidRegulator(eachRow, surrogates), {}), [&] {
            return trial.cost(pidRegulator(gains, surrogates), {}, progress, NoisePath::Direct);
        });
    };
    MinimiseOptions options{
        .bounds = {{-12, 12}, {-3, 14}, {-6, 10}, {-4, 10}, {0, 4}}, .firstStep = 0.7, .evaluations = 0};
    const auto finished = [&](const Constants& values, double sign) {
        return withoutIdleDerivative(
            given.imposedOn(forEachRow(gainsOf(values, sign), rows)), given,
            [&](const PidGains& gains) { return costOf(forEachRow(gains, 1 / rows)); });
    };
    if (neighbour) {
        const double sign = std::copysign(1, neighbour->proportional);
        return finished(
            searchNear(
                valuesOf(forEachRow(*neighbour, 1 / rows)),
                std::vector<Constants>{
                    {-1, 0, 0, 0, 0}, {-1, 1, 0, 0, 0}, {-1.5, -1, 0.5, 0, 0}, {-1, 0.5, 0.5, 0, -1}},
                options.bounds, trial, [&](const Constants& values) { return costOf(gainsOf(values, sign)); },
                progress),
            sign);
    }
    for (const double gain : {0.05, 0.2, 0.7, 2.5, 9.0, 30.0}) {
        for (const double reset : {0.01, 0.04, 0.2}) {
            for (const double lead : {0.002, 0.015, 0.06}) {
                const double size =
                    gain * surrogates.scaling.input.scaled(surrogates.inputLimits).width() / 2;
                options.starts.push_back({std::log(size), std::log(reset * hold), std::log(lead * hold),
                                          std::log(lead * hold / 5), 3});
            }
        }
    }
    // Under a resonance, little more than integral action may be possible. Such a start is safe at once, and
    // must not keep the search from the others.
    std::vector<Constants>& slowStarts = trial.demands().gentle ? options.otherStarts : options.starts;
    for (const double gain : trial.hasMissedModes() ? std::vector{3e-4, 3e-3, 0.02} : std::vector<double>()) {
        for (const double integral : {0.1, 0.5, 2.0}) {
            slowStarts.push_back({std::log(gain), std::log(gain * hold / integral), -6, 0, 4});
        }
    }
    const auto bestFor = [&](double sign) {
        return minimise([&](const Constants& values) { return costOf(gainsOf(values, sign)); }, options,
                        progress);
    };
    const double sign = costOf(gainsOf(bestFor(1), 1)) <= costOf(gainsOf(bestFor(-1), -1)) ? 1 : -1;
    options.evaluations = 150;
    // A fresh simplex gets out of the narrow valleys in which the first one stalls.
    options.starts = {bestFor(sign)};
    options.otherStarts.clear();
    return finished(bestFor(sign), sign);
}

} // namespace

Regulator pidRegulator(const PidGains& gains, const SurrogateSet& surrogates) {
    const Scaling& scaling = surrogates.scaling;
    return {{scaling, surrogates.inputLimits, surrogates.tracked},
            DirectMeasurement(scaling, surrogates.tracked),
            nullptr,
            *pidLaw({.inputLimits = scaling.input.scaled(surrogates.inputLimits), .pid = Pid(gains)})};
}

PidGains tunePid(const TuningTrial& trial, const Progress& progress, const GivenPid& given) {
    const LoopFamily<PidGains> family{
        .loopOf =
            [&](const PidGains& gains, double rowsPerStep) {
                return std::pair(pidRegulator(forEachRow(gains, 1 / rowsPerStep), trial.surrogates()),
                                 RegulatorOptions());
            },
        .search =
            [&](const TuningTrial& tried, const std::optional<PidGains>& neighbour) {
                return searchPid(tried, given, neighbour, progress);
            },
        .path = NoisePath::Direct};
    return family.tunedOn(trial, progress);
}

} // namespace dl
