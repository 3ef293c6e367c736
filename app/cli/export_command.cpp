#include "app/cli/subcommands.h"

#include "app/cli/json_answer.h"
#include "core/base/error.h"
#include "core/control/export/c_text.h"
#include "core/export/plan_summary.h"
#include "core/export/sketch_export.h"

namespace dl {
namespace {

BudgetChoice budgetChoiceOf(const Invocation& invocation) {
    const auto bytes = [](const char* flag, const std::optional<std::string>& text) {
        return text ? std::optional(byteCount(flag, *text)) : std::nullopt;
    };
    BudgetChoice choice{invocation.board ? &boardNamed(*invocation.board) : nullptr,
                        bytes("--ram", invocation.ram), bytes("--flash", invocation.flash),
                        invocation.sketch};
    if (invocation.sketch && choice.board == nullptr) {
        // A sketch must keep the period, which only a named board is cut for.
        choice.board = choice.ram ? budgetFor(choice, 1, 0).board : &boardNamed("uno");
    }
    return choice;
}

Json qualityAsJson(const LoopQuality& quality) {
    return {{"mean_error_percent", quality.errorPercent},
            {"sensitivity_peak", quality.margins ? quality.margins->sensitivityPeak : NAN},
            {"band", quality.band.value_or(NAN)}};
}

} // namespace

ExitStatus exportCommand(const Invocation& invocation, const Streams& streams) {
    if (invocation.out.empty() || !invocation.name) {
        throw InputError("export needs --out FOLDER and --name NAME.");
    }
    const std::string& name = *invocation.name;
    requireCName(name);
    const BudgetChoice choice = budgetChoiceOf(invocation);
    const Session session = openAndTell(invocation, streams);
    const FirmwarePlan plan = planFirmware(session.withLearnedState(), session.settings, choice, Progress());

    std::optional<SketchFiles> sketch;
    if (invocation.sketch) {
        sketch = writeSketch(exportAsSketch(plan, name), invocation.out);
    } else {
        writeCExport(exportAsC(plan, name), invocation.out);
    }
    for (const std::string& warning : warningsOn(plan)) {
        streams.err << warning << '\n';
    }
    const std::filesystem::path folder = sketch ? sketch->sketch.parent_path() : invocation.out;
    Json answer{{"source", (folder / (name + ".c")).string()},
                {"header", (folder / (name + ".h")).string()},
                {"verdict", nameOf(plan.report.verdict)},
                {"envelope_samples", plan.samples()},
                {"dictionary", plan.centres()},
                {"board", plan.budget.board->name},
                {"ram_bytes", std::llround(plan.footprint.ram)},
                {"flash_bytes", std::llround(plan.footprint.flash)},
                {"step_work", std::llround(plan.footprint.work)},
                {"step_work_unit", plan.budget.board->processor->workUnit},
                {"exported", qualityAsJson(plan.exported)},
                {"program", qualityAsJson(plan.program)}};
    if (sketch) {
        answer["sketch"] = sketch->sketch.string();
        answer["wiring"] = sketch->wiring.string();
        streams.err << sketch->advice.text << '\n';
    }
    print(answer, streams);
    return ExitStatus::Done;
}

} // namespace dl
