#include "core/exploration/data_report.h"

#include "core/base/text.h"
#include "core/control/warm_start.h"

#include <set>

namespace dl {
namespace {

std::string percentText(double share) {
    return roundedText(100 * share, 2) + "%";
}

Status graded(bool good, bool usable) {
    return good ? Status::Pass : usable ? Status::Warning : Status::Fail;
}

Condition excitationFinding(const TrainingData& data, bool modelled) {
    constexpr double kBins = 40;
    const std::vector<double>& inputs = data.input.values;
    const Interval range = rangeOf(inputs);
    std::set<long> levels;
    std::size_t moves = 0;
    double anchor = inputs.front();
    for (const double input : inputs) {
        levels.insert(std::lround(kBins * (input - range.lower) / range.width()));
        if (std::abs(input - anchor) > range.width() / 20) {
            anchor = input;
            ++moves;
        }
    }
    const bool fewMoves = moves < 30;
    const bool fewLevels = levels.size() < 8;
    const std::string counted = std::to_string(levels.size()) + " distinct levels and " +
                                std::to_string(moves) + " moves in " + std::to_string(inputs.size()) +
                                " rows";
    if (modelled && (fewMoves || fewLevels)) {
        return {"excitation", Status::Warning,
                fewMoves ? "The input moves rarely" : "The input has few levels", counted,
                "That is enough for a model, but leaves any nonlinearity between the levels a guess. Random "
                "levels would show it."};
    }
    if (fewMoves) {
        return {"excitation", graded(false, moves >= 10), "The input moves too rarely", counted,
                "The data show what other inputs do at only a few states. Record again with an input that "
                "jumps often between random levels."};
    }
    if (fewLevels) {
        return {"excitation", Status::Warning, "The input has few levels", counted,
                "What the inputs between them do is a guess. Thinning averages the input into more levels; "
                "random levels would be better still."};
    }
    return {"excitation", Status::Pass, "The input is exciting enough", counted, ""};
}

Condition coverageFinding(const Signal& tracked, Interval targets) {
    const Interval range = rangeOf(tracked.values);
    const auto rowsNear = [&](double target) {
        return std::ranges::count_if(
            tracked.values, [&](double value) { return std::abs(value - target) <= range.width() / 20; });
    };
    const auto fewest =
        std::min({rowsNear(targets.lower), rowsNear(targets.middle()), rowsNear(targets.upper)});
    const bool inside = range.contains(targets.lower) && range.contains(targets.upper);
    const Status status = graded(inside && fewest >= 10, inside);
    return {"coverage", status,
            status == Status::Pass ? "The targets lie within the data"
            : inside               ? "Few data lie near some targets"
                                   : "The targets reach beyond the data",
            "targets " + roundedText(targets.lower, 4) + " … " + roundedText(targets.upper, 4) + ", data " +
                roundedText(range.lower, 4) + " … " + roundedText(range.upper, 4) + ", at least " +
                std::to_string(fewest) + " rows near each end and the middle",
            status == Status::Pass ? "" : "Narrow the targets, or gather data where they lie."};
}

Condition inverseFinding(const Study& study) {
    const Learnability found = learnabilityOf(study.design());
    const std::string measured =
        (found.noiseShare > 0 ? "δ̂ is " + percentText(found.noiseShare) + " of the input's half-range"
                              : "δ̂ is 0, for want of close samples that differ") +
        "; on held-out samples the inverse misses by " + percentText(found.unexplained) +
        " of the input's spread";
    const Status status = graded(found.noiseShare <= 0.25 && found.unexplained <= 0.35,
                                 found.noiseShare < 0.5 && found.unexplained < kHopelessMiss);
    if (status == Status::Pass) {
        return {"inverse", status, "An inverse can be learned", measured, ""};
    }
    return {"inverse", status,
            status == Status::Warning ? "An inverse can be learned only roughly"
                                      : "No good inverse can be learned",
            measured,
            study.doubts.data
                ? ""
                : "The next state says too little about the input. Thin the rows so that a step shows more "
                  "of its effect, or turn the observer on if not every state is measured."};
}

Condition fitFinding(const Study& study) {
    const FitReport& fit = study.plant->fit ? *study.plant->fit : study.identification->fit;
    const Identification* dynamic =
        study.usesObserver() || study.plant->advanceHidden ? study.identification.get() : nullptr;
    Texts parts;
    for (std::size_t state = 0; state < study.data->measuredStates; ++state) {
        parts.push_back(
            study.data->states[state].name + " " +
            (std::isnan(fit.percent[state]) ? "does not move there" : percentText(fit.percent[state] / 100)));
    }
    const double percent = fit.percentOf(study.tracked());
    const Status status = dynamic != nullptr
                              ? graded(percent >= 80 || dynamic->explained >= 0.85, dynamic->isUsable())
                              : graded(percent >= 80, percent >= 50 || !study.doubts.data);
    return {"fit", status,
            status == Status::Pass      ? "The model follows held-out data"
            : status == Status::Warning ? "The model is only roughly right"
                                        : "The model does not follow held-out data",
            "free-run fit on the last quarter: " + join(parts, ", ") +
                (dynamic != nullptr && dynamic->leansOnSensor(*study.data)
                     ? " (the model does not settle by itself, so that run leans lightly on the sensor)"
                     : ""),
            status == Status::Pass
                ? ""
                : "The real plant may do worse than a run on it shows. Richer data may improve it."};
}

} // namespace

Learnability learnabilityOf(const Design& design) {
    const Calibration& calibration = design.calibration();
    const double halfRange =
        calibration.scaling.input.scaled(rangeOf(design.data().input.values)).width() / 2;
    constexpr double kUsualCoherence = 0.9;
    const HeldOut split(inverseRows(design.samples(), calibration.coordinates));
    return {calibration.trained.delta / halfRange,
            split.relativeError(calibration.kernelWidth, kUsualCoherence, Progress())};
}

std::vector<Condition> dataReport(const Study& study, Interval targets) {
    std::vector<Condition> findings{excitationFinding(*study.data, study.usesObserver()),
                                    coverageFinding(study.data->states[study.tracked()], targets)};
    if (study.doubts.data) {
        findings.insert(findings.begin(), *study.doubts.data);
        findings.front().fixes.clear();
    }
    // With the observer, the first inverse comes from the model, whose fit then tells more.
    if (!study.usesObserver()) {
        findings.push_back(inverseFinding(study));
    }
    if (study.plant->fit || study.usesObserver()) {
        findings.push_back(fitFinding(study));
    }
    for (const std::string& note : study.data->notes) {
        findings.push_back({"note", Status::Warning, "Note", "", note});
    }
    return findings;
}

} // namespace dl
