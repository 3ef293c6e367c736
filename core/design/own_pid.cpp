#include "core/design/own_pid.h"

#include "core/design/targets.h"
#include "core/settings/value.h"

namespace dl {

bool hasOwnPid(const Settings& settings) {
    return !agreeOnPid(settings, Settings());
}

bool agreeOnPid(const Settings& first, const Settings& second) {
    return std::ranges::all_of(kPidKeys, [&](Key key) { return first.value(key) == second.value(key); });
}

void validatePid(const Settings& settings) {
    constexpr double kLeast = 1e-12;
    if (std::abs(settings.numberOr(Key::PidGain, 1)) < kLeast) {
        refuseBecause(Key::PidGain, "in the standard form it multiplies all three terms, so it cannot be 0.");
    }
    if (const double time = settings.numberOr(Key::PidIntegralTime, 0); time > 0 && time < kLeast) {
        refuseBecause(Key::PidIntegralTime, "it must be at least 1e-12, or 0 for no integral action.");
    }
}

double pidGainScale(const Study& study) {
    return study.trackedScale().halfRange / study.trainingSet().calibration().scaling.input.halfRange;
}

GivenPid givenPidOf(const Study& study) {
    const auto scaled = [&](Key key, double factor) {
        const std::optional<double> given = study.settings.chosen<double>(key);
        return given ? std::optional(*given * factor) : std::nullopt;
    };
    const double perSecond = 1 / stepTimeOf(study);
    return {scaled(Key::PidGain, pidGainScale(study)), scaled(Key::PidIntegralTime, perSecond),
            scaled(Key::PidDerivativeTime, perSecond), scaled(Key::PidFilterTime, perSecond),
            scaled(Key::PidSetpointWeight, 1)};
}

} // namespace dl
