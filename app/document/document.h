// The open session, and the one way to change it.
//
// An edit becomes part of the session only once all that follows from it has been computed. A faulty edit
// therefore leaves the previous work exactly as it was, and the session can be saved at any moment.
#pragma once

#include "app/document/job.h"
#include "app/document/playback.h"
#include "app/document/settings_command.h"
#include "core/study/trials.h"

#include <QUndoStack>

namespace dl {

/// Tells two states of a session apart.
struct Revision {
    Settings settings;
    std::size_t runChanges = 0;

    bool operator==(const Revision&) const = default;
};

class Document : public QObject {
    Q_OBJECT

public:
    Document();

    /// All else needs a session, and the first one arrives a moment after the window.
    bool isReady() const { return session_ != nullptr; }
    const Session& session() const { return *session_; }
    const Simulation& simulation() const { return session_->simulation; }
    const Study& study() const { return simulation().study(); }
    /// Those of an edit still under way, or else the session's.
    const Settings& settings() const { return wanted_ ? wanted_->settings : session_->settings; }
    bool isTraining() const { return wanted_.has_value(); }
    Bench bench() const;

    Playback& playback() { return playback_; }
    const Playback& playback() const { return playback_; }
    QUndoStack& undoStack() { return undoStack_; }

    /// Takes a whole other session, and forgets the undo history.
    void replace(Session session);

    /// `donor` may hold tables and data that the new settings need.
    void edit(const Settings& wanted, const QString& undoText, Gesture gesture = Gesture::None,
              const Study* donor = nullptr);
    /// Starts the run again under the present settings.
    void reset();
    /// Runs or pauses. A finished run starts again.
    void toggleRun();

    void changePinned(const std::function<void(std::vector<PinnedRun>&)>& change);

    Revision revision() const { return {session_->settings, runChanges_}; }

signals:
    /// There is a new simulation and a new trace.
    void runReplaced();
    void sessionReplaced();
    void settingsChanged();
    void pinnedChanged();
    void failed(const dl::InputError& fault);
    void restartedByEdit();

private:
    using Commit = std::function<void()>;

    void goTo(const Checkpoint& target, const Commit& committed);
    void editRun(const Settings& wanted, const Commit& committed);
    void rebuild(const Checkpoint& target, const Commit& committed);
    void restart(const std::shared_ptr<const Study>& study, const Commit& committed);
    void restore(const Checkpoint& target);
    void bringBackDisplacedRun();
    void dropWanted();
    void announceRun();
    Checkpoint checkpoint() const;

    std::unique_ptr<Session> session_;
    std::optional<Checkpoint> wanted_;
    /// The run that the latest edit ended, which undoing that edit brings back.
    std::optional<Session> displaced_;
    std::size_t runChanges_ = 0;
    bool runWhenReady_ = false;
    QUndoStack undoStack_;
    Playback playback_;
    Job training_;
};

} // namespace dl
