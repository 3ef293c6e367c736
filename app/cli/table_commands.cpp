// The subcommands that read or write tables.
#include "app/cli/subcommands.h"

#include "app/cli/output_guard.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exploration/searches/baselines.h"
#include "core/exploration/searches/sweep.h"
#include "core/import/table/inspection.h"
#include "core/run/timed_csv.h"
#include "core/settings/reference_page.h"
#include "plants/registry.h"

#include <ostream>

namespace dl {
namespace {

TrialSetup trialSetupFor(const Source& source, Progress& progress) {
    const Resolved resolved = resolve(source, progress);
    // A file is read once here, not once for each trial.
    return {resolved.settings,
            resolved.settings.usesDataFile()
                ? cacheUpToModel(resolved.settings, makePlant, progress, resolved.earlier())
                : resolved.earlier(),
            makePlant};
}

} // namespace

ExitStatus generateCommand(const Invocation& invocation, const Streams& streams) {
    if (invocation.out.empty()) {
        throw InputError("generate needs --out F.csv.");
    }
    Progress progress;
    const Resolved resolved = resolve(invocation.source, progress);
    protectInputs(invocation, resolved.settings);
    const RecordStage record = buildRecordStage(resolved.settings, makePlant, progress, resolved.earlier());
    writeFile(invocation.out, [&](std::ostream& out) { writeTimedCsv(*record.data, out); });
    for (const std::string& note : record.data->notes) {
        streams.err << note << '\n';
    }
    return ExitStatus::Done;
}

ExitStatus inspectCommand(const Invocation& invocation, const Streams& streams) {
    if (invocation.source.file.empty()) {
        throw InputError("inspect needs a data file.");
    }
    Progress progress;
    const Settings settings = resolve({.overrides = invocation.source.overrides}, progress).settings;
    Table table = readTable(invocation.source.file, readOptionsOf(settings), progress);
    table.sampleTime = sampleTimeOf(table, importOptionsOf(settings));
    streams.out << inspectionJson(table) << '\n';
    return ExitStatus::Done;
}

ExitStatus sweepCommand(const Invocation& invocation, const Streams& streams) {
    std::vector<SweepAxis> axes;
    for (const std::string& text : invocation.vary) {
        const std::optional<Assignment> varied = splitAssignment(text);
        if (!varied) {
            throw InputError("--vary " + inQuotes(text) + " is not of the form key=a,b,c.");
        }
        axes.push_back(sweepAxis(*varied));
    }
    Progress progress;
    writeCsv(runSweep(trialSetupFor(invocation.source, progress), axes, invocation.seeds, progress),
             streams.out);
    return ExitStatus::Done;
}

ExitStatus compareCommand(const Invocation& invocation, const Streams& streams) {
    Progress progress;
    TrialSetup setup = trialSetupFor(invocation.source, progress);
    setup =
        trialSetupOn(buildStudy(setup.settings, makePlant, progress, setup.cache), setup.settings, makePlant);
    std::string table = "controller,seed," + outcomeHeader() + "\n";
    for (const ComparedController& contender : comparedControllersFor(setup.settings, *setup.base)) {
        setup.settings = contender.settings;
        const Sweep sweep = runSweep(setup, {}, invocation.seeds, progress);
        for (std::size_t seed = 0; seed < invocation.seeds; ++seed) {
            table += contender.name + "," + std::to_string(sweep.firstSeed + seed) + "," +
                     outcomeRow(sweep.points.front().outcomes[seed]) + "\n";
        }
    }
    streams.out << table;
    return ExitStatus::Done;
}

ExitStatus settingsCommand(const Invocation& /*invocation*/, const Streams& streams) {
    streams.out << settingsPage();
    return ExitStatus::Done;
}

} // namespace dl
