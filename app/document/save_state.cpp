#include "app/document/save_state.h"

#include "app/document/autosave.h"

namespace dl {
namespace {

constexpr const char* kRecoveredPath = "recovered.path";
constexpr const char* kRecoveredStamp = "recovered.stamp";

} // namespace

bool SaveState::changedElsewhere() const {
    const std::string present = stampOf(path.toStdString());
    return !present.empty() && present != stamp;
}

std::string stampOf(const std::filesystem::path& file) {
    std::error_code absent;
    const std::uintmax_t size = std::filesystem::file_size(file, absent);
    return absent ? std::string()
                  : std::to_string(size) + " " +
                        std::to_string(
                            std::filesystem::last_write_time(file, absent).time_since_epoch().count());
}

bool holdsResults(const Session& session) {
    const auto sweep = session.view.find(kSweepView);
    return !session.pinned.empty() || session.rigRun ||
           (sweep != session.view.end() && !sweep->second.empty());
}

Session markedForRecovery(Session session, const SaveState& state) {
    session.view[kRecoveredName] = state.name.toStdString();
    session.view[kRecoveredPath] = state.path.toStdString();
    session.view[kRecoveredStamp] = state.stamp;
    return session;
}

SaveState recoveredState(Session& session) {
    return {QString::fromStdString(session.view[kRecoveredName]),
            QString::fromStdString(session.view[kRecoveredPath]), session.view[kRecoveredStamp]};
}

} // namespace dl
