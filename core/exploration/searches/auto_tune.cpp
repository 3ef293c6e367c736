#include "core/exploration/searches/auto_tune.h"

#include "core/base/text.h"
#include "core/exploration/searches/sweep.h"

namespace dl {
namespace {

constexpr std::size_t kSearchSeeds = 3;
constexpr std::size_t kFreshSeeds = 5;
constexpr double kWorthwhileError = 0.97;
constexpr double kToleratedTransient = 1.1;

double worstError(const SweepPoint& point) {
    return std::ranges::max(point.outcomes, {}, &Outcome::error).error();
}

bool harmsNoSeed(const SweepPoint& candidate, const SweepPoint& original) {
    // A seed that was lucky before must not veto what helps all the others.
    std::vector<double> transients(original.outcomes.size());
    std::ranges::transform(original.outcomes, transients.begin(), [](const Outcome& outcome) {
        return outcome.diverged ? INFINITY : outcome.metrics.rmsError;
    });
    const double typical = median(transients);
    for (std::size_t seed = 0; seed < candidate.outcomes.size(); ++seed) {
        const Outcome& now = candidate.outcomes[seed];
        const Outcome& before = original.outcomes[seed];
        if (now.diverged || isWeaker(now.verdict, before.verdict) ||
            now.metrics.rmsError > kToleratedTransient * std::max(transients[seed], typical)) {
            return false;
        }
    }
    return true;
}

bool isNoWorse(const SweepPoint& candidate, const SweepPoint& best) {
    return kWorthwhileError * candidate.medianError() <= best.medianError();
}

/// A tuning that fails on one seed of several has a good median.
bool rescuesASeed(const SweepPoint& candidate, const SweepPoint& best) {
    return worstError(candidate) < worstError(best) / 2 && isNoWorse(candidate, best);
}

bool improvesOn(const SweepPoint& candidate, const SweepPoint& best, const SweepPoint& original) {
    const bool lower = candidate.medianError() < kWorthwhileError * best.medianError() &&
                       worstError(candidate) <= 2 * worstError(best);
    return harmsNoSeed(candidate, original) && (lower || rescuesASeed(candidate, best));
}

std::vector<SweepAxis> searchAxes(const AnalysisStage& stage) {
    const double width = stage.calibration().kernelWidth;
    const auto near = [&](double factor) {
        return Value(std::clamp(roundedValue(width * factor, 2), 1e-6, 1e6));
    };
    std::vector<SweepAxis> axes{{Key::KernelWidth, {near(0.5), near(0.7), near(1.4)}},
                                {Key::Coherence, {0.8, 0.9, 0.95, 0.98}},
                                {Key::LearningWindow, {1.0, 3.0, 10.0, 30.0, 80.0}}};
    // With the observer, the rehearsal has chosen the shaper's constants, which are on another scale.
    if (stage.analysis->request.reference.shaping && !stage.usesObserver) {
        axes.push_back({Key::ShaperInputCost, {1e-6, 1e-4, 1e-3, 1e-2, 0.1}});
        if (stage.localFits) {
            axes.push_back({Key::ShaperNeighbours, {30.0, 60.0, 150.0}});
        }
        axes.push_back({Key::ReferenceIntegral, {0.0, 0.02, 0.05, 0.1}});
    }
    return axes;
}

} // namespace

TuningResult autoTune(const TrialSetup& setup, Progress& progress) {
    TuningResult result;
    const auto sweep = [&](const Settings& settings, std::vector<SweepAxis> axes, std::size_t seeds) {
        Progress quiet(&progress);
        TrialSetup varied = setup;
        varied.settings = settings;
        std::vector<SweepPoint> points = runSweep(varied, std::move(axes), seeds, quiet).points;
        result.runs += points.size() * seeds;
        return points;
    };

    const std::vector<SweepAxis> axes = searchAxes(*setup.base);
    const SweepPoint original = sweep(setup.settings, {}, kSearchSeeds).front();
    SweepPoint best = original;
    Settings tuned = setup.settings;
    for (std::size_t index = 0; index < axes.size(); ++index) {
        progress.report(static_cast<double>(index) / static_cast<double>(axes.size() + 1));
        for (const SweepPoint& point : sweep(tuned, {axes[index]}, kSearchSeeds)) {
            if (improvesOn(point, best, original)) {
                best = point;
                tuned.set(axes[index].key, point.values.front());
            }
        }
    }

    const auto onFreshSeeds = [&](const Settings& settings) {
        return sweep(settings.with(Key::Seed, settings.number(Key::Seed) + kSearchSeeds), {}, kFreshSeeds)
            .front();
    };
    const SweepPoint before = onFreshSeeds(setup.settings);
    const SweepPoint after = tuned == setup.settings ? before : onFreshSeeds(tuned);
    result.errorBefore = before.medianError();
    result.errorAfter = after.medianError();
    result.confirmed =
        improvesOn(after, before, before) ||
        (rescuesASeed(best, original) && harmsNoSeed(after, before) && isNoWorse(after, before));
    result.ownErrorBefore = original.outcomes.front().error();
    result.ownErrorAfter = best.outcomes.front().error();
    result.settings = result.confirmed ? tuned : setup.settings;
    if (result.confirmed) {
        for (const auto& [name, settings] :
             {std::pair("before", setup.settings), std::pair("after", tuned)}) {
            Progress quiet(&progress);
            Session session(buildStudy(settings, setup.makePlant, quiet, setup.cache));
            session.runTo(session.runLength(), quiet);
            result.beforeAndAfter.push_back(session.pin(name, outcomeOf(session.simulation, quiet).verdict));
        }
    }
    return result;
}

} // namespace dl
