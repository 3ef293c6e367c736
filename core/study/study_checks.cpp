#include "core/study/study_checks.h"

namespace dl {
namespace {

std::optional<LoopGains> loopGainsOf(const Study& study, const Analysis& analysis, const Progress& progress) {
    // There the kernels are the loop's integrator, so no response without them is worth the name.
    if (study.usesObserver() && study.scheme() == LearningScheme::WholeInput) {
        return std::nullopt;
    }
    const Interval targets = study.trackedScale().physical(analysis.request.targets);
    const std::optional<DisturbanceGains> gains = disturbanceGainsOf(
        study.regulatorWith(*study.method),
        {{.learning = {.mode = LearningMode::Frozen}},
         analysis.request.reference,
         actuatorOf(study.settings)},
        modelSetOf(study, spreadLevels(std::array{targets.lower, targets.middle(), targets.upper}, 3)),
        2 * study.tuned->hold, progress);
    if (!gains) {
        return std::nullopt;
    }
    LoopGains found{.output = gains->output, .state = gains->state, .ripple = gains->ripple};
    for (const OperatingPoint& point : analysis.operating) {
        found.largestState = std::max(found.largestState, point.stateNorm);
        if (study.scheme() == LearningScheme::WholeInput) {
            const double input = study.method->kernels().valueAt(point.omega);
            found.outside = std::max(found.outside, std::abs(input - point.envelope.clamp(input)));
        }
    }
    return found;
}

} // namespace

ModelSet modelSetOf(const Study& study, std::span<const double> levels) {
    const Identification* found = study.identification.get();
    const bool identified = study.usesObserver() || (found != nullptr && found->isUsable() &&
                                                     study.data->measuredStates == study.data->states.size());
    return identified ? identifiedModelSet(*found, levels)
                      : localModelSet(study.design(), *study.shaper, levels);
}

std::vector<double> checkedLevels(const Target& target) {
    constexpr std::size_t kMostLevels = 6;
    const Interval range = target.range();
    std::vector<double> levels = target.levels;
    levels.insert(levels.end(), {range.lower, range.upper});
    if (target.kind != TargetKind::Steps) {
        levels.push_back(range.middle());
    }
    return spreadLevels(levels, kMostLevels);
}

RobustnessRequest robustnessRequestOf(const RunOptions& options) {
    const Learning& learning = options.regulator.tuning.learning;
    return {checkedLevels(options.target), options.regulator.reference.integral,
            learning.mode == LearningMode::Frozen ? 0 : learning.window};
}

std::optional<Robustness> robustnessUnder(const Study& study, const RunOptions& options) {
    const RobustnessRequest request = robustnessRequestOf(options);
    return study.robustness->get(request, [&] {
        const ModelSet set = modelSetOf(study, request.levels);
        std::optional<Robustness> found =
            robustnessOf(study.regulatorWith(*study.law), options.regulator, set);
        if (found && !found->margins.stable && study.lawKind->isMethod && !study.usesObserver() &&
            request.window > 0 && options.regulator.reference.shaping) {
            // An inverse that has learned the plant gives the shaper's own input.
            const auto learned =
                robustnessOf(study.regulatorWith(*shaperLaw(lawPartsOf(study))), options.regulator, set);
            found->learningMayMend = learned && learned->margins.stable;
        }
        return found;
    });
}

std::shared_ptr<const Analysis> analysisOf(const Study& study, const AnalysisRequest& request,
                                           const Evidence& evidence, const Progress& progress) {
    Analysis analysis = analyse(study.trained.design, *study.shaper, request, evidence, progress);
    analysis.loop = loopGainsOf(study, analysis, progress);
    return std::make_shared<const Analysis>(std::move(analysis));
}

} // namespace dl
