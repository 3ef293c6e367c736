#include "app/cli/subcommands.h"

#include "app/cli/json_answer.h"
#include "core/base/error.h"
#include "core/codegen/c_text.h"
#include "core/firmware/c_export.h"

namespace dl {

ExitStatus exportCommand(const Invocation& invocation, const Streams& streams) {
    if (invocation.out.empty() || !invocation.name) {
        throw InputError("export needs --out FOLDER and --name NAME.");
    }
    requireCName(*invocation.name);
    const Session session = openAndTell(invocation, streams);
    const CExport exported =
        exportAsC(session.withExperience(), session.settings, *invocation.name, Progress());
    writeCExport(exported, invocation.out);
    if (exported.verdict == Verdict::Violated) {
        streams.err << "The verdict of the exported controller is violated. Its header says why.\n";
    }
    print({{"source", (invocation.out / (exported.name + ".c")).string()},
           {"header", (invocation.out / (exported.name + ".h")).string()},
           {"verdict", nameOf(exported.verdict)},
           {"envelope_samples", exported.samples},
           {"dictionary", exported.centres}},
          streams);
    return ExitStatus::Done;
}

} // namespace dl
