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
    if (absent) {
        return {};
    }
    const auto written = std::filesystem::last_write_time(file, absent).time_since_epoch();
    return std::to_string(size) + " " +
           std::to_string(std::chrono::duration_cast<std::chrono::nanoseconds>(written).count());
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

LeftSession::LeftSession(const Document& document, std::shared_ptr<SaveState> state,
                         std::optional<Session> work)
    : subject_(document.subject()), state_(std::move(state)), revision_(document.revision()),
      steps_(document.simulation().steps()), data_(document.study().data), work_(std::move(work)) {
    renewCopy();
}

bool LeftSession::holdsUnsavedWork() const {
    // Passing through a plant is no work. Pinning a run or sweeping is, and so is any change to a named
    // session.
    return work_ && state_->saved != revision_ && (!state_->path.isEmpty() || holdsResults(*work_));
}

bool LeftSession::isBackIn(const Document& document) const {
    // Equal settings generate equal data, but a file may have changed.
    const bool sameData = !revision_.settings.usesDataFile() || data_.lock() == document.study().data;
    return sameData && document.subject() == subject_ && document.session().settings == revision_.settings &&
           document.simulation().steps() == steps_;
}

void LeftSession::setInView(const std::string& name, const std::string& text) {
    if (work_) {
        work_->view[name] = text;
        ++revision_.runChanges;
        renewCopy();
    }
}

void LeftSession::renewCopy() {
    if (!holdsUnsavedWork()) {
        copy_.reset();
        return;
    }
    copy_.emplace([once = std::optional(markedForRecovery(*work_, *state_))]() mutable {
        return std::exchange(once, std::nullopt);
    });
    copy_->save();
}

} // namespace dl
