#include "core/verdict/region_conditions.h"

#include "core/base/text.h"
#include "core/stability/proven_region.h"

namespace dl {
namespace {

/// Rounded outward, so that the words claim no more than was proven.
std::string boundsInWords(Interval bounds, const std::string& unit) {
    const double step = std::pow(10.0, std::floor(std::log10(bounds.width())) - 2);
    return roundedText(step * std::floor(bounds.lower / step), 12) + " … " +
           roundedText(step * std::ceil(bounds.upper / step), 12) + (unit.empty() ? "" : " " + unit);
}

std::string leakInWords(const Analysis& analysis) {
    const ProvenRegion& region = *analysis.region;
    if (region.leaks().empty()) {
        return "The start or a target lies beyond the data";
    }
    const State leak = region.grid().centreOf(region.leaks().front());
    Texts values;
    for (std::size_t axis = 0; axis < leak.size(); ++axis) {
        values.push_back(analysis.trainingSet->data().states[axis].name + " = " + roundedText(leak[axis]));
    }
    return "The state could leave the data near " + join(values, ", ");
}

Condition closure(const Analysis& analysis, const Premises& premises, StripTuning strip,
                  const Evaluation& found, const Wording& wording) {
    const ProvenRegion& region = *analysis.region;
    if (found.layer) {
        return {kRegionCondition, Status::Pass, "A region that the state cannot leave",
                wording.signal + " stays within " +
                    boundsInWords(region.layers()[*found.layer].bounds[wording.tracked], wording.unit)};
    }
    if (region.layerFor(strip)) {
        return {kRegionCondition,
                Status::Fail,
                "The run starts outside the proven region",
                "",
                "The proof speaks only of a run that starts inside it.",
                {seekRemedy()}};
    }
    Condition leak{kRegionCondition,
                   Status::Fail,
                   "The region leaks",
                   leakInWords(analysis),
                   "Even the least σ is too much. Narrow the targets, or gather data around that place.",
                   {seekRemedy()}};
    if (const std::optional<Interval> proven = guaranteedSigmas(analysis, premises, strip.gammaDelta)) {
        const double sigma = std::min(chooseStrip(analysis, premises, {}, strip.gammaDelta).sigma,
                                      roundedValue(0.99 * proven->upper));
        leak.advice =
            "The strip lets learning push too hard. Lower σ below " + roundedText(proven->upper) + ".";
        leak.fixes = {fixBy("Set σ to " + roundedText(sigma), Key::Sigma, roundedText(sigma))};
    } else if (region.layerFor({})) {
        const std::string slope = roundedText(chooseStrip(analysis, premises, {}, {}).gammaDelta);
        leak.advice = "The strip lets learning push too hard. Lower γ_Δ and σ.";
        leak.fixes = {fixBy("Set γ_Δ to " + slope, Key::GammaDelta, slope)};
    }
    return leak;
}

Condition holdOutOf(const ProvenRegion::Layer& layer, Status status) {
    Condition made{kRegionHoldOutCondition, status, "The model's error bounds hold on unseen steps",
                   std::to_string(layer.misses) + " of " + std::to_string(layer.heldOut) +
                       " held-out steps " + (layer.misses == 1 ? "breaks" : "break") +
                       " the model's error bounds"};
    if (status != Status::Pass) {
        made.advice = "A proof needs " + std::to_string(HoldOutTest::kLeastHeldOut) +
                      " such steps, and at most one miss in a hundred. Gather more data.";
        made.fixes = {seekRemedy()};
    }
    return made;
}

} // namespace

std::vector<Condition> regionConditions(const Analysis& analysis, const Premises& premises, StripTuning strip,
                                        const Evaluation& found, const Wording& wording) {
    std::vector<Condition> conditions{closure(analysis, premises, strip, found, wording)};
    if (found.layer) {
        conditions.push_back(holdOutOf(analysis.region->layers()[*found.layer], found.regionHoldOut));
    }
    return conditions;
}

std::optional<Condition> voidRegion(const Analysis& analysis, const RunFacts& facts) {
    const auto voidFrom = [](std::size_t step) { return "Guarantee void from step " + std::to_string(step); };
    if (facts.plantChangedAt) {
        return Condition{kRegionCondition, Status::Warning, voidFrom(*facts.plantChangedAt), "",
                         "The region is proven only for the plant as it was trained."};
    }
    if (!analysis.evidence.plantKeepsBounds) {
        return Condition{kRegionCondition, Status::Warning, "The simulated plant is not the record's",
                         "Its steps break the model's error bounds",
                         "The region is proven only for the plant that the data file describes."};
    }
    if (const std::optional<std::size_t> step = facts.periods.back().unfilteredFrom) {
        return Condition{kRegionCondition,
                         Status::Warning,
                         voidFrom(*step),
                         "The run has broken the model's error bounds",
                         "The region is proven for the plant of the record. This one has changed, is "
                         "noisier, or bears a load.",
                         {{"Retrain from this run", {}, Destination::TrainingOnRun}}};
    }
    return std::nullopt;
}

std::string whyNoRegion(const Analysis& analysis, const Premises& premises) {
    const ProvenRegion& region = *analysis.region;
    return region.layers().empty() ? "No region can be proven. " + leakInWords(analysis) + "."
           : !region.layerHolding(premises.start)
               ? "The run starts outside every region that can be proven."
               : "Held-out steps do not bear the model's error bounds out.";
}

std::optional<Condition> escapeFromRegion(const Analysis& analysis, const Evaluation& found,
                                          const RunFacts& facts) {
    const RunPeriod& period = facts.periods.back();
    const Box& bounds = analysis.region->layers()[*found.layer].bounds;
    for (std::size_t axis = 0; axis < period.lowest.size(); ++axis) {
        for (const double reached : {period.lowest[axis], period.highest[axis]}) {
            if (const Signal& signal = analysis.trainingSet->data().states[axis];
                !bounds[axis].contains(reached)) {
                return Condition{
                    "run",
                    Status::Fail,
                    "The run contradicts the guarantee",
                    signal.name + " reached " + roundedText(reached) + ", beyond the proven " +
                        boundsInWords(bounds[axis], signal.unit),
                    "The plant does not keep the model's error bounds. It has changed, a load is "
                    "at work, or the sensors miss a part of its state.",
                    {lookAtData()}};
            }
        }
    }
    return std::nullopt;
}

} // namespace dl
