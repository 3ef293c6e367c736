#include "core/export/plan_summary.h"

#include "core/base/text.h"
#include "core/control/estimators/rolling_predictor.h"
#include "core/design/run_options.h"
#include "core/export/budget/dictionary_search.h"
#include "core/method/3_1_kernel_sum.h"

namespace dl {
namespace {

std::string millisecondsText(double seconds) {
    return roundedText(1000 * seconds, 2) + " ms";
}

std::string bytesTaken(double taken, double room, const Board& board) {
    return "up to " + groupedDigits(taken) +
           (board.megahertz > 0 ? " of the " + groupedDigits(room) + " bytes allowed" : " bytes");
}

std::string workInWords(const FirmwarePlan& plan) {
    const Board& board = *plan.budget.board;
    const std::optional<double> seconds = plan.budget.secondsFor(plan.footprint.work);
    return "up to " + groupedDigits(plan.footprint.work) + " " + std::string(board.processor->workUnit) +
           (seconds ? ", about " + millisecondsText(*seconds) + " at " + roundedText(board.megahertz) + " MHz"
                    : "");
}

std::string kernelsInWords(const FirmwarePlan& plan) {
    const KernelSum& kernels = plan.study().law->kernels();
    const double widening = kernels.width() / plan.study().calibration().kernelWidth;
    return groupedDigits(kernels.size()) +
           (plan.cut.shape.learns ? " at the start and up to " + groupedDigits(kernels.capacity()) : "") +
           (widening > 1.01 ? ", each " + roundedText(widening, 2) + " times as wide" : "");
}

} // namespace

std::vector<SummaryLine> sizeInWords(const FirmwarePlan& plan) {
    const Board& board = *plan.budget.board;
    const Study& study = plan.study();
    std::vector<SummaryLine> lines{
        {"Controller", std::string(study.lawKind->name) + (study.lawKind->isMethod ? "" : ", a baseline")},
        {"RAM", bytesTaken(plan.footprint.ram, plan.budget.room.ram, board)},
        {"Flash", bytesTaken(plan.footprint.flash, plan.budget.room.flash, board)},
        {"A step", workInWords(plan)}};
    if (study.lawKind->isMethod) {
        lines.push_back({"Kernels", kernelsInWords(plan)});
    }
    if (plan.samples() > 0) {
        lines.push_back({"Envelope", groupedDigits(plan.samples()) + " of " +
                                         groupedDigits(plan.wholeSamples) + " samples"});
    }
    return lines;
}

std::vector<ComparedFigure> costInWords(const FirmwarePlan& plan) {
    const std::string& unit = plan.study().data->states[plan.study().tracked].unit;
    const auto compared = [&](const std::string& label, const auto& textOf) {
        return ComparedFigure{label, textOf(plan.program), textOf(plan.exported)};
    };
    const auto margin = [](const auto& textOf) {
        return [textOf](const LoopQuality& quality) -> std::string {
            return !quality.margins           ? "unknown"
                   : !quality.margins->stable ? "unstable"
                                              : textOf(*quality.margins);
        };
    };
    const bool shortened = runLengthOf(plan.study(), plan.study().settings) > kMostTrialSteps;
    return {
        compared(shortened ? "Mean error, within " + groupedDigits(kMostTrialSteps) + " steps" : "Mean error",
                 [](const LoopQuality& quality) {
                     return std::isfinite(quality.errorPercent) ? roundedText(quality.errorPercent) + "%"
                                                                : "diverges";
                 }),
        compared("Sensitivity peak",
                 margin([](const Margins& margins) { return roundedText(margins.sensitivityPeak); })),
        compared("Gain margin", margin([](const Margins& margins) {
                     return std::isfinite(margins.gainUp) ? "×" + roundedText(margins.gainUp) : "no limit";
                 })),
        compared("Band", [&](const LoopQuality& quality) {
            return quality.band ? "±" + roundedText(*quality.band) + (unit.empty() ? "" : " " + unit)
                                : "no bound";
        })};
}

Texts warningsOn(const FirmwarePlan& plan) {
    constexpr double kClearlyWorse = 1.1;
    const Board& board = *plan.budget.board;
    const double period = plan.study().data->sampleTime;
    Texts warnings;
    if (plan.report.verdict == Verdict::Violated) {
        warnings.push_back("The verdict of the exported controller is violated. " + plan.report.summary);
    }
    if (!plan.cut.shape.watchesResponse) {
        warnings.emplace_back("To save room, it does not notice a sensor that has come off. Set "
                              "rig.no_response to stop or warn to have that.");
    }
    if (plan.cut.learningLeftOut) {
        warnings.emplace_back("There is no room for learning, so the export keeps what has been learned and "
                              "learns no more. Allow it more flash or RAM to change that.");
    }
    if (const double ratio = plan.cut.errors.ratioTo(plan.cut.wholeErrors); ratio > kClearlyWorse) {
        warnings.push_back("In a simulated run its error is " +
                           (std::isfinite(ratio) ? "up to " + roundedText(ratio, 2) + " times the program's."
                                                 : "without bound.") +
                           " A faster board, or more room, would lose less.");
    }
    if (const std::optional<double> seconds = plan.budget.secondsFor(plan.footprint.work);
        period > 0 && seconds > period) {
        warnings.push_back("At " + roundedText(board.megahertz) + " MHz a step of the " +
                           std::string(board.title) + " may take " + millisecondsText(*seconds) +
                           ", but the period is " + millisecondsText(period) + ". " +
                           (plan.footprint.work > plan.budget.room.work
                                ? "It needs a faster board, a longer period or a baseline."
                                : "Name the board, and the controller is cut to its period too."));
    }
    if (const std::size_t each = plan.cut.sizes.predictedInputs;
        each > 0 && each < std::min(plan.cut.shape.delay, RollingPredictor::kInputsAStep)) {
        warnings.push_back(
            "The predictor runs through " + std::to_string(each) + " of the dead time's " +
            std::to_string(plan.cut.shape.delay) +
            " inputs in a step, so readings count a little later. The error includes that, and "
            "the margins do not.");
    }
    if (!board.isTried) {
        warnings.push_back("The export has not been compiled for the " + std::string(board.title) +
                           ". Its figures are those of a Cortex-M4.");
    }
    return warnings;
}

} // namespace dl
