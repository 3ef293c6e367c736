#include "core/verdict/unreachable_parts.h"

namespace dl {

std::vector<Interval> unreachablePartsOf(const Study& study, const RunOptions& run,
                                         const Progress& progress) {
    constexpr std::size_t kLongestPass = 100'000;
    constexpr double kWellOff = 0.03;
    const std::size_t pass = run.target.period;
    const std::size_t first = pass <= kLongestPass ? pass : 0;
    const Trial trial{.target = run.target,
                      .steps = first + std::min(pass, kLongestPass),
                      .options = run.regulator,
                      .conditions = run.plant,
                      .survives = survivableRange(study, study.tracked)};
    const Interval free{run.tracking.inputLimits.at(0.03), run.tracking.inputLimits.at(0.97)};
    const double gap = 1 + static_cast<double>(pass) / 50;
    // The error shows a dead time after the input that could not prevent it.
    const std::size_t delay = study.estimator->delay();
    std::vector<bool> limited;
    std::vector<Interval> parts;
    runTrial(closedLoopOf(study), trial, progress, [&](const TrialStep& done) {
        limited.push_back(
            !free.contains(done.actuation.demand) ||
            (!run.regulator.actuator.isRelay() && done.actuation.input != done.actuation.demand));
        if (done.step >= std::max(first, delay) && limited[done.step - delay] &&
            std::abs(done.output - done.target) > kWellOff * run.tracking.span) {
            const auto step = static_cast<double>(done.step - first);
            if (parts.empty() || step > parts.back().upper + gap) {
                parts.push_back({step, step});
            }
            parts.back().upper = step + 1;
        }
    });
    return parts;
}

} // namespace dl
