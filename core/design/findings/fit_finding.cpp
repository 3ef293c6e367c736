#include "core/design/findings/fit_finding.h"

#include "core/base/text.h"

namespace dl {

std::string fitsInWords(const RecordStage& stage, const FitReport& fit) {
    Texts parts;
    for (std::size_t state = 0; state < stage.data->measuredStates; ++state) {
        parts.push_back(stage.data->states[state].name + " " +
                        (std::isnan(fit.percent[state]) ? "does not move there"
                                                        : roundedText(fit.percent[state], 2) + "%"));
    }
    return join(parts, ", ");
}

std::optional<Condition> fitFinding(const ModelStage& stage, const std::optional<Condition>& dataFault) {
    if (!stage.plant->fit && !stage.usesObserver) {
        return std::nullopt;
    }
    const FitReport& fit = stage.plant->fit ? *stage.plant->fit : stage.identification->fit;
    const Identification* dynamic =
        stage.usesObserver || stage.plant->advance.hasHiddenState() ? stage.identification.get() : nullptr;
    const bool heldOut = dynamic == nullptr || dynamic->judging == Judging::LastQuarter;
    const std::string rows = heldOut ? "held-out data" : "the record";
    const double percent = fit.percentOf(stage.tracked);
    const bool good = percent >= 80 || (dynamic != nullptr && percent >= 50 && dynamic->explained >= 0.85);
    const bool usable = dynamic != nullptr ? dynamic->isUsable() : percent >= 50 || !dataFault;
    const Status status = good ? Status::Pass : usable ? Status::Warning : Status::Fail;
    return Condition{
        kFitCondition, status,
        status == Status::Pass      ? "The model follows " + rows
        : status == Status::Warning ? "The model is only roughly right"
                                    : "The model does not follow " + rows,
        (heldOut ? "free-run fit on the last quarter: "
                 : "free-run fit on the rows that it was fitted to, since none could be spared: ") +
            fitsInWords(stage, fit) +
            (dynamic != nullptr && dynamic->leansOnSensor(*stage.data)
                 ? " (the model does not settle by itself, so that run leans lightly on the sensor)"
                 : ""),
        status == Status::Pass
            ? ""
            : "The real plant may do worse than a run on it shows. Richer data may improve it."};
}

} // namespace dl
