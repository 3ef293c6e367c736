#include "core/exploration/searches/remedy.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/stability/proven_region.h"
#include "core/verdict/region_conditions.h"

namespace dl {
namespace {

std::string tupleText(const State& state) {
    Texts values;
    for (const double value : state) {
        values.push_back(roundedText(value));
    }
    return state.size() == 1 ? values.front() : "(" + join(values, ", ") + ")";
}

const Supremum& gapAtLeastBound(const Analysis& analysis, const Premises& premises) {
    const double bound = evaluate(analysis, premises, {0, 1e-12}).xBar;
    return analysis.gap.below(std::isfinite(bound) ? bound : analysis.referenceBound);
}

class RemedySearch {
public:
    RemedySearch(const TrialSetup& setup, Progress& progress)
        : setup_(setup), progress_(progress), quiet_(&progress), settings_(setup.settings) {
        for (const Key key : {Key::Sigma, Key::GammaDelta, Key::RunEvents, Key::PlantGain, Key::PlantLoad,
                              Key::ControllerKind}) {
            settings_.reset(key);
        }
        study_ = buildStudy(settings_, setup.makePlant, quiet_, setup.cache);
    }

    Remedy run() {
        const bool seeksRegion = study_->analysis->region != nullptr;
        const bool reachable = seeksRegion || locateWidestGap();
        if (dropShaping()) {
            return std::move(remedy_);
        }
        seeksRegion ? narrowTargetsForRegion() : narrowTargets();
        progress_.report(0.6);
        if (reachable && !settings_.usesDataFile()) {
            addSamples();
        }
        return std::move(remedy_);
    }

private:
    const Calibration& calibration() const { return study_->calibration(); }

    bool isGuaranteed(const Settings& settings) {
        try {
            return outcomeOf(Simulation(buildStudy(settings, setup_.makePlant, quiet_, study_->cache)),
                             quiet_)
                       .verdict == Verdict::Guaranteed;
        } catch (const InputError&) {
            return false;
        }
    }

    void propose(const std::string& action, const Settings& guaranteed) {
        Proposal proposal{action, {{Key::Sigma, Automatic()}, {Key::GammaDelta, Automatic()}}};
        for (const Key key : differingKeys(settings_, guaranteed)) {
            proposal.changes.push_back({key, guaranteed.value(key)});
        }
        if (!differingKeys(proposal.appliedTo(setup_.settings), setup_.settings).empty()) {
            remedy_.proposals.push_back(std::move(proposal));
        }
    }

    /// With one state the target itself can be the reference, which bounds that. True if it gives a proof.
    bool dropShaping() {
        const Settings unshaped =
            settings_.with(Key::ReferenceShaping, false).with(Key::ReferenceIntegral, 0.0);
        if (!study_->shapesReference || study_->data->states.size() > 1 || !isGuaranteed(unshaped)) {
            return false;
        }
        remedy_.findings = {"Only the shaping of the references is in the way. With the target itself as the "
                            "reference, the paper's theorem applies."};
        propose("Turn shaping off", unshaped);
        return true;
    }

    /// Toward their middle, or toward the end that lies farther from the leak.
    void narrowTargetsForRegion() {
        const ProvenRegion& region = *study_->analysis->region;
        if (isGuaranteed(settings_)) {
            remedy_.findings.emplace_back("A new run on the plant as it was trained has a proven region.");
            return;
        }
        remedy_.findings.push_back(whyNoRegion(*study_->analysis, Simulation(study_).premises()));
        const Target target = runOptionsOf(*study_, settings_).target;
        const Interval range = target.range();
        const bool leaksAbove =
            !region.leaks().empty() &&
            region.grid().centreOf(region.leaks().front())[study_->tracked] > range.middle();
        for (const double factor : {0.75, 0.5, 0.25}) {
            progress_.report(0.6 * (1 - factor));
            for (const double kept : {leaksAbove ? range.lower : range.upper, range.middle()}) {
                Numbers levels;
                for (const double level : target.levels) {
                    levels.push_back(roundedValue(std::lerp(kept, level, factor), 5));
                }
                Settings narrower = settings_.with(Key::ReferenceLevels, levels);
                narrower.reset(Key::ReferenceValue);
                if (isGuaranteed(narrower)) {
                    const std::string span =
                        roundedText(rangeOf(levels).lower, 5) + " … " + roundedText(rangeOf(levels).upper, 5);
                    remedy_.findings.push_back("A region can be proven for targets of " + span + ".");
                    propose("Narrow the targets to " + span, narrower);
                    return;
                }
            }
        }
        remedy_.findings.emplace_back("Targets of a quarter of the span give no guarantee either.");
    }

    /// Returns whether some input makes that move, so that data could cover it.
    bool locateWidestGap() {
        const Premises premises = Simulation(study_).premises();
        const Supremum& widest = gapAtLeastBound(*study_->analysis, premises);
        remedy_ = widestGap(*study_->analysis, premises);

        // Compare in ω, where the data's own spacing is known.
        const Reach reach = study_->shaper->reachFrom(widest.state);
        const Point wanted = calibration().coordinates.omega(widest.state, widest.reference);
        double miss = INFINITY;
        for (int share = 0; share <= 100; ++share) {
            Point offset = calibration().coordinates.omega(
                widest.state, reach.next(study_->trainingSet().scaledInputLimits().at(share / 100.0)));
            std::ranges::transform(offset, wanted, offset.begin(), std::minus());
            miss = std::min(miss, length(offset, calibration().norm));
        }
        const bool reachable = 2 * calibration().envelopeSlope() * miss < widest.bracket.lower / 2;
        remedy_.findings.push_back(
            "The envelope is widest at x = " + tupleText(remedy_.state) +
            ", r = " + tupleText(remedy_.reference) + ", where it spans " +
            roundedText(widest.bracket.lower * calibration().scaling.input.halfRange) +
            " of an input range of " + roundedText(calibration().inputLimits.width()) + ". " +
            (reachable ? "One step of the plant can make that move, so more data there would narrow it."
                       : "No input makes that move in one step, so no amount of data will cover it."));
        return reachable;
    }

    /// The same levels, drawn toward the centre until they fit a ball of the given radius.
    Settings confinedTo(double bound) const {
        const AxisScale& scale = study_->trackedScale();
        const Target target = runOptionsOf(*study_, settings_).target;
        const Interval targets = study_->analysis->request.targets;
        // Shaped references overshoot their target a little, and all of them must fit.
        const double room = study_->analysis->request.reference.shaping ? 0.8 : 0.98;
        const double factor =
            std::min(1.0, room * bound / std::max(std::abs(targets.lower), std::abs(targets.upper)));
        Numbers levels;
        for (const double level : target.levels) {
            levels.push_back(roundedValue(scale.physical(factor * scale.scaled(level)), 5));
        }
        Settings confined = settings_.with(Key::ReferenceLevels, levels);
        confined.reset(Key::ReferenceValue);
        confined.set(Key::ReferenceBound, bound);
        confined.set(Key::ReferenceIntegral, 0.0);
        confined.set(Key::PlantInitial, Numbers(centre_.begin(), centre_.end()));
        return confined;
    }

    void narrowTargets() {
        constexpr int kHalvings = 7;
        centre_ = calibration().scaling.physical(State(calibration().states(), 0.0));
        Interval bounds{0, std::max(1.25 * study_->analysis->largestReference, 1e-6)};
        for (int halving = 0; halving <= kHalvings; ++halving) {
            progress_.report(0.6 * halving / kHalvings);
            const double bound = roundedValue(halving == 0 ? bounds.upper : bounds.middle());
            (isGuaranteed(confinedTo(bound)) ? bounds.lower : bounds.upper) = bound;
            if (bounds.lower >= bounds.upper) {
                break;
            }
        }
        if (bounds.lower == 0) {
            remedy_.findings.push_back("Narrower targets do not help: no r̄ down to " +
                                       roundedText(bounds.upper) + " can be guaranteed.");
            return;
        }
        const Settings confined = confinedTo(bounds.lower);
        const Interval levels = rangeOf(*confined.chosen<Numbers>(Key::ReferenceLevels));
        remedy_.findings.push_back("The largest r̄ that can be guaranteed is about " +
                                   roundedText(bounds.lower) + ": targets from " + roundedText(levels.lower) +
                                   " to " + roundedText(levels.upper) +
                                   ", starting at the centre of the data.");
        const bool narrows = levels != rangeOf(runOptionsOf(*study_, settings_).target.levels);
        propose((narrows ? "Narrow the targets to r̄ = " : "Hold the references inside r̄ = ") +
                    roundedText(bounds.lower),
                confined);
    }

    void addSamples() {
        constexpr std::size_t kMostTried = 16'000;
        std::size_t samples = settings_.count(Key::DataSamples);
        while (2 * samples <= kMostTried) {
            samples *= 2;
            if (const Settings more = settings_.with(Key::DataSamples, static_cast<double>(samples));
                isGuaranteed(more)) {
                remedy_.findings.push_back("With " + std::to_string(samples) +
                                           " samples, the present targets are guaranteed.");
                propose("Generate " + std::to_string(samples) + " samples", more);
                return;
            }
        }
        if (samples > settings_.count(Key::DataSamples)) {
            remedy_.findings.push_back("More of the same experiment is not enough: " +
                                       std::to_string(samples) + " samples give no guarantee.");
        }
    }

    const TrialSetup& setup_;
    Progress& progress_;
    Progress quiet_;
    Settings settings_;
    std::shared_ptr<const Study> study_;
    State centre_;
    Remedy remedy_;
};

} // namespace

Settings Proposal::appliedTo(Settings settings) const {
    for (const Edit& change : changes) {
        settings.set(change.key, change.value);
    }
    return settings;
}

Remedy widestGap(const Analysis& analysis, const Premises& premises) {
    const Supremum& widest = gapAtLeastBound(analysis, premises);
    const Scaling& scaling = analysis.trainingSet->calibration().scaling;
    const Point moves =
        incrementCoordinates(analysis.trainingSet->samples()).omega(widest.state, widest.reference);
    const auto increments = std::span(moves).subspan(widest.state.size());
    return {scaling.physical(widest.state), scaling.physical(widest.reference),
            static_cast<std::size_t>(
                std::ranges::max_element(increments, {}, [](double move) { return std::abs(move); }) -
                increments.begin())};
}

Remedy findRemedy(const TrialSetup& setup, Progress& progress) {
    return RemedySearch(setup, progress).run();
}

} // namespace dl
