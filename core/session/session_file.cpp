#include "core/session/session_file.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/session/boost_archive.h"
#include "core/session/container.h"
#include "core/session/edits.h"
#include "core/session/stored_study.h"
#include "core/settings/stored_settings.h"

#include <fstream>

namespace dl {
namespace {

void transferPinned(Archive& archive, PinnedRun& run) {
    archive.text(run.name);
    transferSettings(archive, run.settings);
    run.trace.transfer(archive);
    archive.count(run.tracked, run.trace.states() - 1);
    run.metrics.transfer(archive);
    archive.choice(run.verdict, Verdict::Undecided);
    archive.flag(run.diverged);
    if (archive.format() > 1) {
        archive.text(run.remark);
    } else {
        run.trace.restoreErrors(run.tracked);
    }
}

void transferRun(Archive& archive, Session& session) {
    const Study& study = session.simulation.study();
    transferSettings(archive, session.settings);
    archive.require(runSurvives(session.settings, study.settings), "a setting");
    runOptionsOf(study, session.settings);
    session.simulation.transfer(archive);
    session.trace.transfer(archive);
    archive.require(session.trace.shape() == session.simulation.traceShape() &&
                        session.trace.end() == session.simulation.steps(),
                    "the length of the trace");
    if (archive.format() == 1) {
        session.trace.restoreErrors(study.tracked());
    }
    archive.list(session.pinned, kMaxPinnedRuns, [&](PinnedRun& run) { transferPinned(archive, run); });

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

bool startsWithSignature(const std::filesystem::path& file) {
    std::string start(kSessionSignature.size() - 1, '\0');
    std::error_code ignored;
    return std::filesystem::is_regular_file(file, ignored) &&
           std::ifstream(file, std::ios::binary)
               .read(start.data(), static_cast<std::streamsize>(start.size())) &&
           kSessionSignature.starts_with(start);
}

} // namespace

void saveSession(const Session& session, const std::filesystem::path& file, Progress& progress) {
    std::size_t expectedBytes = traceBytes(session.trace);
    for (const PinnedRun& run : session.pinned) {
        expectedBytes += traceBytes(run.trace);
    }
    const auto refuseSize = [&] {
        throw InputError("Cannot write " + file.string() +
                         ": the session exceeds the limit of 4 GiB. Remove some pinned runs.");
    };
    // Base64 takes four bytes for three.
    if (expectedBytes / 3 * 4 > kMaxSessionBytes) {
        refuseSize();
    }
    const std::string contents = writeArchive(
        [&](Archive& archive) {
            // Transfer takes its subject by reference in both directions, so it gets copies.
            Study study = session.simulation.study();
            Session copy = session;
            transferStudy(archive, study);
            transferRun(archive, copy);
        },
        expectedBytes, progress);
    const std::string header = sessionHeader(contents);
    if (header.size() + contents.size() > kMaxSessionBytes) {
        refuseSize();
    }
    writeFile(file, [&](std::ostream& out) { out << header << contents; });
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
                Study saved;
                transferStudy(archive, saved);
                Progress quiet(&progress);
                transferRun(archive, session.emplace(buildStudy(saved.settings, makePlant, quiet, saved)));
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
