#include "core/exploration/learning_effect.h"

#include "core/base/text.h"
#include "core/run/run_log.h"

#include "core/design/run_options.h"
#include <numeric>

namespace dl {
namespace {

std::shared_ptr<const Study> frozenCopyOf(Study study) {
    study.settings.set(Key::LearningMode, std::string("frozen"));
    study.settings.set(Key::LearningRetrain, std::string("off"));
    study.events.clear();
    return std::make_shared<const Study>(std::move(study));
}

double sumOfLatest(std::span<const double> errors, std::size_t count) {
    return std::accumulate(errors.end() - static_cast<std::ptrdiff_t>(count), errors.end(), 0.0);
}

/// The latest quarter of the passes counts, and at most eight. NaN where there is nothing to compare.
double removedPercentOf(const Metrics& learning, const Metrics& frozen, std::size_t steps) {
    constexpr std::size_t kStepsWithoutAPass = 5000;
    if (learning.passErrorsPercent.empty() && steps >= kStepsWithoutAPass) {
        return learning.meanErrorPercent == frozen.meanErrorPercent
                   ? 0
                   : 100 * (1 - learning.meanErrorPercent / frozen.meanErrorPercent);
    }
    const std::size_t passes = std::min(learning.passErrorsPercent.size(), frozen.passErrorsPercent.size());
    const std::size_t count = std::min(passes, std::clamp<std::size_t>(passes / 4, 1, 8));
    const double with = sumOfLatest(learning.passErrorsPercent, count);
    const double without = sumOfLatest(frozen.passErrorsPercent, count);
    return count == 0 ? NAN : with == without ? 0 : 100 * (1 - with / without);
}

LearningEffect effectOfRemoving(double percent) {
    // Two runs that differ only slightly differ by this much through their noise.
    constexpr double kNegligiblePercent = 5;
    if (!std::isfinite(percent)) {
        return {LearningState::Unknown, NAN, "Learning is judged after the first pass through the targets."};
    }
    if (std::abs(percent) < kNegligiblePercent) {
        return {LearningState::NothingToLearn, percent, "Learning does not change the error here."};
    }
    // Rounded down, so that it never claims the whole error.
    const std::string share = roundedText(std::floor(std::abs(percent)), 6) + "%";
    return percent > 0 ? LearningEffect{LearningState::Helps, percent,
                                        "Learning has removed " + share + " of the error."}
                       : LearningEffect{LearningState::Harms, percent,
                                        "Learning has added " + share + " to the error."};
}

} // namespace

std::string_view nameOf(LearningState state) {
    constexpr std::array kNames{"off", "unknown", "helps", "nothing-to-learn", "harms", "paused"};
    return kNames.at(static_cast<std::size_t>(state));
}

FrozenRepeat::FrozenRepeat(const Simulation& run)
    : first_(run.retrainer().first()), frozen_(frozenCopyOf(*first_)) {}

bool FrozenRepeat::repeats(const Simulation& run) const {
    const std::span<const Event> edits = run.edits();
    const auto same = [](const Event& left, const Event& right) { return textOf(left) == textOf(right); };
    return run.retrainer().first() == first_ && run.steps() >= frozen_.steps() &&
           edits.size() >= edits_.size() && std::ranges::equal(edits.first(edits_.size()), edits_, same) &&
           (edits.size() == edits_.size() || edits[edits_.size()].step >= frozen_.steps());
}

void FrozenRepeat::catchUpWith(const Simulation& run, const Progress& progress) {
    for (const Event& edit : run.edits().subspan(edits_.size())) {
        // One at the present step may still be replaced.
        if (edit.step < run.steps()) {
            frozen_.runTo(edit.step, progress);
            if (!edit.change.name.starts_with("learning.")) {
                frozen_.apply(edit.change);
            }
            edits_.push_back(edit);
        }
    }
    frozen_.runTo(run.steps(), progress);
}

LearningEffect FrozenRepeat::effectOn(const Simulation& run, const Progress& progress) {
    const Learning& learning = run.options().regulator.tuning.learning;
    if (!run.study().law->traits().learns || learning.mode == LearningMode::Frozen) {
        return {LearningState::Off, NAN, "Learning is off."};
    }
    catchUpWith(run, progress);
    LearningEffect effect;
    if (run.diverged()) {
        effect = frozen_.diverged()
                     ? LearningEffect{LearningState::Unknown, NAN, "The run diverges without learning too."}
                     : LearningEffect{LearningState::Harms, NAN,
                                      "The run has diverged, and without learning it has not."};
    } else if (frozen_.diverged()) {
        effect = {LearningState::Helps, NAN, "Without learning, the run would have diverged."};
    } else {
        effect = effectOfRemoving(removedPercentOf(run.metrics(), frozen_.metrics(), run.steps()));
    }
    if (const std::optional<PausedLearning> paused = pausedLearningOf(run.regulator(), learning)) {
        effect.state = LearningState::Paused;
        effect.sentence =
            "Learning is paused since step " + std::to_string(paused->step) + ": " + paused->reason + ".";
    }
    return effect;
}

Trace responseWithoutLearning(const Study& study, std::size_t steps, const Progress& progress) {
    RunOptions run = runOptionsOf(study, study.settings);
    run.regulator.tuning.learning.mode = LearningMode::Frozen;
    run.regulator.tuning.strip = {.sigma = INFINITY};
    const ClosedLoop loop = closedLoopOf(study);
    Trace trace;
    StepRecord record{.state = {loop.output()}, .reference = {NAN}};
    runTrial(loop, {run.target, steps, run.regulator, run.plant, survivableRange(study, study.tracked)},
             progress, [&](const TrialStep& done) {
                 trace.append(record);
                 record.state = {done.output};
             });
    return trace;
}

} // namespace dl
