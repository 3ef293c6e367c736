#include "core/session/session_file.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/design/saved_study.h"
#include "core/older/stored_settings.h"
#include "core/session/boost_archive.h"
#include "core/session/container.h"
#include "core/session/edits.h"

#include <fstream>

namespace dl {
namespace {

void serializePinned(Archive& archive, PinnedRun& run) {
    archive.text(run.name);
    serializeSettings(archive, run.settings);
    run.trace.serialize(archive);
    archive.count(run.tracked, run.trace.states() - 1);
    run.metrics.serialize(archive);
    archive.choice(run.verdict, Verdict::Undecided);
    archive.flag(run.diverged);
    if (archive.format() > 1) {
        archive.text(run.remark);
    } else {
        run.trace.restoreErrors(run.tracked);
    }
    if (archive.format() > 4) {
        archive.number(run.sampleTime);
        archive.require(run.sampleTime >= 0, "the period of a pinned run");
        archive.choice(run.source, PlantSource::Real);
        if (archive.present(run.forecast.has_value())) {
            RigForecast& forecast = archive.loading() ? run.forecast.emplace() : *run.forecast;
            forecast.trace.serialize(archive);
            archive.require(forecast.trace.shape() == run.trace.shape(), "the shape of a forecast");
            forecast.metrics.serialize(archive);
        }
    }
}

void serializeRun(Archive& archive, Session& session) {
    const Study& study = session.simulation.firstStudy();
    serializeSettings(archive, session.settings);
    archive.require(runSurvives(session.settings, study.settings), "a setting");
    runOptionsOf(study, session.settings);
    session.simulation.serialize(archive);
    if (archive.format() > 3 && archive.present(session.learnedOnRig.has_value())) {
        (archive.loading() ? session.learnedOnRig.emplace(study) : *session.learnedOnRig)
            .serialize(archive, session.simulation.retrainer().first());
    }
    session.trace.serialize(archive);
    archive.require(session.trace.shape() == session.simulation.traceShape() &&
                        session.trace.end() == session.simulation.steps(),
                    "the length of the trace");
    if (archive.format() == 1) {
        session.trace.restoreErrors(study.tracked);
    }
    archive.list(session.pinned, kMaxPinnedRuns, [&](PinnedRun& run) { serializePinned(archive, run); });
    if (archive.format() > 4 && archive.present(session.rigRun.has_value())) {
        serializePinned(archive, archive.loading() ? session.rigRun.emplace() : *session.rigRun);
        archive.require(!session.rigRun->trace.empty(), "the rig's run");
    }

    std::vector<std::pair<std::string, std::string>> view(session.view.begin(), session.view.end());
    archive.list(view, kMaxListLength, [&](auto& entry) {
        archive.text(entry.first);
        archive.text(entry.second);
    });
    session.view = {view.begin(), view.end()};
}

std::size_t traceBytes(const Trace& trace) {
    return (trace.end() - trace.begin()) * trace.shape().columns() * sizeof(double);
}

std::size_t traceBytes(const PinnedRun& run) {
    return traceBytes(run.trace) + (run.forecast ? traceBytes(run.forecast->trace) : 0);
}

bool startsWithSignature(const std::filesystem::path& file) {
    std::string start(kSessionSignature.size() - 1, '\0');
    std::error_code ignored;
    return std::filesystem::is_regular_file(file, ignored) &&
           std::ifstream(file, std::ios::binary)
               .read(start.data(), static_cast<std::streamsize>(start.size())) &&
           kSessionSignature.starts_with(start);
}

/// Empty where it would exceed the limit of size.
std::optional<std::string> contentsOf(const Session& session, Progress& progress) {
    std::size_t expectedBytes =
        traceBytes(session.trace) + (session.rigRun ? traceBytes(*session.rigRun) : 0);
    for (const PinnedRun& run : session.pinned) {
        expectedBytes += traceBytes(run);
    }
    // Base64 takes four bytes for three.
    if (expectedBytes / 3 * 4 > kMaxSessionBytes) {
        return std::nullopt;
    }
    return writeArchive(
        [&](Archive& archive) {
            // Serializing takes its subject by reference in both directions, so it gets copies.
            Settings settings = session.simulation.firstStudy().settings;
            SavedResults saved = savedResultsOf(session.simulation.firstStudy());
            Session copy = session;
            serializeStudy(archive, settings, saved);
            serializeRun(archive, copy);
        },
        expectedBytes, progress);
}

/// Why loading would refuse the contents, if it would. They pass through all of its checks, but what follows
/// from the study is not computed again.
std::optional<std::string> faultOnLoading(std::string_view contents, const Study& study, Progress& progress) {
    try {
        readArchive(
            contents, kSessionFormat,
            [&](Archive& archive) {
                Settings settings;
                SavedResults saved;
                serializeStudy(archive, settings, saved);
                Session session(std::make_shared<const Study>(study));
                serializeRun(archive, session);
            },
            progress);
    } catch (const InputError& fault) {
        return fault.what();
    }
    return std::nullopt;
}

/// Returns why it has not written, if loading would refuse the file.
std::optional<std::string> writeIfSound(const Session& session, const std::filesystem::path& file,
                                        Progress& progress) {
    Progress writing(progress, 0, 0.5);
    Progress checking(progress, 0.5, 1);
    const std::optional<std::string> contents = contentsOf(session, writing);
    const std::string header = contents ? sessionHeader(*contents) : "";
    if (!contents || header.size() + contents->size() > kMaxSessionBytes) {
        throw InputError("Cannot write " + file.string() +
                         ": the session exceeds the limit of 4 GiB. Remove some pinned runs.");
    }
    std::optional<std::string> fault = faultOnLoading(*contents, session.simulation.firstStudy(), checking);
    if (!fault) {
        writeFile(file, [&](std::ostream& out) { out << header << *contents; });
    }
    return fault;
}

} // namespace

std::string saveSession(const Session& session, const std::filesystem::path& file, Progress& progress) {
    const std::optional<std::string> fault = writeIfSound(session, file, progress);
    if (!fault) {
        return {};
    }
    // A trace may hold any number, so it can be kept even where the state behind it cannot.
    const bool hasRoom = session.pinned.size() < kMaxPinnedRuns;
    if (hasRoom && !session.trace.empty()) {
        Session rescued = session;
        rescued.pinned.push_back(session.pin("rescued run", Verdict::Undecided));
        rescued.restart(std::make_shared<const Study>(session.simulation.firstStudy()));
        // The edits of the run stay in force, now from its start.
        for (const Edit& edit : editsFor(rescued, session.settings, {})) {
            rescued.simulation.change(edit.key, edit.value);
        }
        rescued.settings = session.settings;
        if (!writeIfSound(rescued, file, progress)) {
            return "The run's state cannot be saved, because " + *fault +
                   ". The file holds its trace as the pinned run “rescued run”, and starts at step 0.";
        }
    }
    throw InputError("Cannot write " + file.string() + ": it would not open again, because " + *fault +
                     ". The file is unchanged." + (hasRoom ? "" : " Remove a pinned run, and save again."));
}

Session loadSession(const std::filesystem::path& file, const PlantFactory& makePlant, Progress& progress) {
    const std::string opening = "Cannot open " + file.string() + ": ";
    // A large foreign file is turned away unread.
    if (checkedFileSize(file, kMaxSessionBytes) >= kSessionSignature.size() && !startsWithSignature(file)) {
        throw InputError(opening + "it is not a DirectLoop session.");
    }
    const std::string bytes = readFile(file, kMaxSessionBytes);
    SessionContents contents;
    try {
        contents = sessionContents(bytes);
    } catch (const InputError& error) {
        throw InputError(opening + error.what() + ".");
    }
    std::optional<Session> session;
    try {
        readArchive(
            contents.text, contents.format,
            [&](Archive& archive) {
                Settings settings;
                SavedResults saved;
                serializeStudy(archive, settings, saved);
                Progress quiet(&progress);
                serializeRun(archive, session.emplace(restoreStudy(settings, saved, makePlant, quiet)));
            },
            progress);
    } catch (const InputError& error) {
        throw InputError(opening + "it was altered: its checksum is right, but its contents are not valid (" +
                         error.what() + ").");
    }
    return std::move(*session);
}

bool isSessionFile(const std::filesystem::path& file) {
    return file.extension() == ".dls" || startsWithSignature(file);
}

} // namespace dl
