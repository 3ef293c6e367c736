#include "core/verdict/robustness_conditions.h"

#include "core/base/text.h"
#include "core/tuning/peak_ladder.h"

namespace dl {
namespace {

enum class Rounding { Down, Up };

std::string twoDigits(double value, Rounding rounding) {
    if (!(value > 0)) {
        return "0";
    }
    const double unit = std::pow(10.0, std::floor(std::log10(value)) - 1);
    return roundedText(unit * (rounding == Rounding::Up ? std::ceil(value / unit) : std::floor(value / unit)),
                       2);
}

std::string gainsInWords(const Margins& margins) {
    const std::string least = "×" + twoDigits(margins.gainDown, Rounding::Up);
    if (std::isinf(margins.gainUp)) {
        return margins.gainDown > 0 ? "above " + least + " of the gain" : "at any gain";
    }
    return (margins.gainDown > 0 ? "from " + least + " to ×" : "up to ×") +
           twoDigits(margins.gainUp, Rounding::Down) + " of the gain";
}

std::string deadTimesInWords(const Margins& margins, double sampleTime) {
    const auto time = [&](double steps) {
        return sampleTime > 0 ? twoDigits(steps * sampleTime, Rounding::Down) + " s"
                              : twoDigits(steps, Rounding::Down) + " steps";
    };
    return std::isinf(margins.moreDelay)
               ? "with any dead time"
               : "with " + time(margins.moreDelay) + " more" +
                     (std::isinf(margins.lessDelay) ? "" : " or " + time(margins.lessDelay) + " less") +
                     " dead time";
}

Fix towardRobust(double sensitivityLimit) {
    const Setting& row = setting(Key::TuningSensitivity);
    const double usual = std::get<double>(row.fallback);
    return std::isfinite(sensitivityLimit) &&
                   tunedPeakOf({.sensitivity = sensitivityLimit, .gentle = true}) > usual
               ? fixBy("Tune for Ms = " + roundedText(usual), row.key, roundedText(usual))
               : Fix{"Show the margins", {}, Destination::MarginsView};
}

/// Empty where the fitted models themselves are the worst.
std::string causeBeyondModels(ModelSource source) {
    switch (source) {
    case ModelSource::Residuals:
        return "The record shows a motion that the model lacks, such as a resonance.";
    case ModelSource::Plant:
        return "The simulated plant differs from the models of its record, and tuning sees only those.";
    case ModelSource::Fit:
        break;
    }
    return {};
}

} // namespace

std::string marginsInWords(const Margins& margins, double sampleTime) {
    return margins.stable
               ? "Stays stable " + gainsInWords(margins) + ", and " + deadTimesInWords(margins, sampleTime)
               : "Unstable";
}

bool withinGainMargins(const LoopFacts& loop) {
    const Margins& margins = loop.robustness->margins;
    return loop.actuatorGain >= margins.gainDown && loop.actuatorGain < margins.gainUp;
}

Condition robustnessCondition(const RunFacts& facts) {
    constexpr double kPoorPeak = 2;
    constexpr double kTolerance = 1.05;
    const Robustness& found = *facts.loop.robustness;
    const double limit = facts.loop.sensitivityLimit;
    const double peak = found.margins.sensitivityPeak;
    const std::string cause = causeBeyondModels(found.worstSource);
    if (found.learningMayMend) {
        return {kRobustnessCondition,
                Status::Warning,
                "No margins before it has learned",
                "As trained, the loop is unstable near " + facts.wording.signal + " = " +
                    roundedText(found.worstLevel),
                "The inverse is only roughly right there, and learning must mend it. More data would.",
                {lookAtData()}};
    }
    if (!found.margins.stable) {
        Condition unstable{
            kRobustnessCondition,
            Status::Fail,
            found.worstSource == ModelSource::Plant
                ? "The loop is unstable on the simulated plant"
                : "The loop is unstable on a model that the record allows",
            "Near " + facts.wording.signal + " = " + roundedText(found.worstLevel),
            !cause.empty() ? cause + " A gentler loop may hold it."
            : facts.law->needsPidGains
                ? "Lower the PID's gain, or leave its values automatic to have them tuned."
                : "Leave the tuning's values automatic, or record more near that level, so that the "
                  "models agree.",
            {towardRobust(limit)}};
        if (facts.keepsStrip && facts.settings != nullptr && facts.settings->text(Key::Preset) == "paper") {
            unstable.advice =
                "The paper's method as published has no observer and no tuning, which many plants need.";
            unstable.fixes = {leavePaper()};
        }
        return unstable;
    }
    Condition made{kRobustnessCondition, Status::Warning, "Poor margins, Ms = " + roundedText(peak),
                   marginsInWords(found.margins, facts.wording.sampleTime)};
    if (found.resonanceShare >= 1) {
        made.advice = "The record shows a resonance that the model lacks. The loop is stable only while that "
                      "keeps its phase, and may ring well within these margins.";
        made.fixes = {towardRobust(limit)};
        return made;
    }
    if (found.recordPeak > kTolerance * limit) {
        made.title = (peak > kPoorPeak ? "Poor margins, Ms = " : "Margins, Ms = ") + roundedText(peak);
        made.advice =
            "Tuning did not reach Ms = " + roundedText(limit) + " here, and this is the best that it found.";
    } else if (std::isinf(found.perturbedPeak)) {
        made.advice = "A quarter more or less dead time, or a plant that is a fifth faster or slower, makes "
                      "it unstable.";
    } else if (peak > kPoorPeak) {
        made.advice = "A plant that differs a little from its record may ring.";
    } else {
        made.status = Status::Pass;
        made.title = std::string("Margins on the models") + (found.coversPlant ? " and the plant" : "") +
                     ", Ms = " + roundedText(peak);
        made.isEvidence = true;
        return made;
    }
    made.advice += cause.empty() ? "" : " " + cause;
    made.fixes = {towardRobust(limit)};
    return made;
}

Fix leavePaper() {
    return {"Turn off “The paper, as published”",
            {{setting(Key::Preset).name, "recommended"}, {setting(Key::ReferenceShaping).name, "auto"}}};
}

Condition bandCondition(double band, const Wording& wording) {
    return {kBandCondition,
            Status::Pass,
            "Band for learning",
            "Whatever it learns, " + wording.signal + " stays within ±" + twoDigits(band, Rounding::Up) +
                (wording.unit.empty() ? "" : " " + wording.unit) + " of its response without learning",
            "That holds on the models, near each target, while the input is within its limits.",
            {},
            true};
}

Condition plantChangeCondition(const RunFacts& facts) {
    assert(facts.plantChangedAt);
    const LoopFacts& loop = facts.loop;
    Condition made{"plant",
                   Status::Warning,
                   "The plant changed at step " + std::to_string(*facts.plantChangedAt),
                   "",
                   "",
                   {facts.withoutPlantChanges()}};
    if (loop.robustness && loop.robustness->margins.stable && loop.actuatorGain != 1) {
        const bool within = withinGainMargins(loop);
        made.status = within ? Status::Warning : Status::Fail;
        made.inequality = "×" + roundedText(loop.actuatorGain) + " of the gain is " +
                          (within ? "within" : "beyond") + " the margins: the loop is stable " +
                          gainsInWords(loop.robustness->margins);
    }
    made.advice = made.status == Status::Fail ? "It will oscillate or run away."
                  : loop.otherDynamics ? "The margins and the band are those of the plant as trained, and "
                                         "only the simulated trial speaks of this one."
                  : loop.actuatorGain != 1 ? "The band is that of the plant as trained."
                                           : "A load or more noise leaves the margins as they are.";
    return made;
}

} // namespace dl
