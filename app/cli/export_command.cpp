#include "app/cli/subcommands.h"

#include "app/cli/json_answer.h"
#include "core/base/error.h"
#include "core/control/export/c_text.h"
#include "core/export/fmu/fmu_export.h"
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
    return invocation.fmu && choice.board == nullptr && !choice.ram && !choice.flash ? uncutBudget() : choice;
}

Json qualityAsJson(const LoopQuality& quality) {
    return {{"mean_error_percent", quality.errorPercent},
            {"sensitivity_peak", quality.margins ? quality.margins->sensitivityPeak : NAN},
            {"band", quality.band.value_or(NAN)}};
}

Json cFilesAsJson(const std::string& name, const std::filesystem::path& folder) {
    return {{"source", (folder / (name + ".c")).string()}, {"header", (folder / (name + ".h")).string()}};
}

Json writtenAsC(const FirmwarePlan& plan, const std::string& name, const std::filesystem::path& folder) {
    writeCExport(exportAsC(plan, name), folder);
    return cFilesAsJson(name, folder);
}

Json writtenAsSketch(const FirmwarePlan& plan, const std::string& name, const std::filesystem::path& folder,
                     const Streams& streams) {
    const SketchFiles files = writeSketch(exportAsSketch(plan, name), folder);
    streams.err << files.advice.text << '\n';
    Json answer = cFilesAsJson(name, files.sketch.parent_path());
    answer.update({{"sketch", files.sketch.string()}, {"wiring", files.wiring.string()}});
    return answer;
}

Json writtenAsFmu(const FirmwarePlan& plan, const std::string& name, const std::filesystem::path& folder,
                  const Streams& streams) {
    const std::filesystem::path file = folder / (name + ".fmu");
    const WrittenFmu written = writeFmu(plan, name, file, Progress());
    if (!written.warning.empty()) {
        streams.err << written.warning << '\n';
    }
    return {{"fmu", file.string()}, {"binary", written.binary.empty() ? Json() : Json(written.binary)}};
}

} // namespace

ExitStatus exportCommand(const Invocation& invocation, const Streams& streams) {
    if (invocation.out.empty() || !invocation.name) {
        throw InputError("export needs --out FOLDER and --name NAME.");
    }
    if (invocation.sketch && invocation.fmu) {
        throw InputError("Give --sketch or --fmu, not both.");
    }
    const std::string& name = *invocation.name;
    requireCName(name);
    const BudgetChoice choice = budgetChoiceOf(invocation);
    const Session session = openAndTell(invocation, streams);
    const FirmwarePlan plan = planFirmware(session.withLearnedState(), session.settings, choice, Progress());

    Json answer = invocation.fmu      ? writtenAsFmu(plan, name, invocation.out, streams)
                  : invocation.sketch ? writtenAsSketch(plan, name, invocation.out, streams)
                                      : writtenAsC(plan, name, invocation.out);
    for (const std::string& warning : warningsOn(plan)) {
        streams.err << warning << '\n';
    }
    answer.update({{"verdict", nameOf(plan.report.verdict)},
                   {"envelope_samples", plan.samples()},
                   {"dictionary", plan.centres()},
                   {"board", plan.budget.board->name},
                   {"ram_bytes", std::llround(plan.footprint.ram)},
                   {"flash_bytes", std::llround(plan.footprint.flash)},
                   {"step_work", std::llround(plan.footprint.work)},
                   {"step_work_unit", plan.budget.board->processor->workUnit},
                   {"exported", qualityAsJson(plan.exported)},
                   {"program", qualityAsJson(plan.program)}});
    print(answer, streams);
    return ExitStatus::Done;
}

} // namespace dl
