// The open session, and the one way to change it.
//
// An edit becomes part of the session only once all that follows from it has been computed. A faulty edit
// therefore leaves the previous work exactly as it was, and the session can be saved at any moment.
#pragma once

#include "app/document/ended_runs.h"
#include "app/document/job.h"
#include "app/document/playback.h"
#include "app/document/undo_commands.h"
#include "core/exploration/searches/trials.h"

#include <QUndoStack>

namespace dl {

/// Tells two states of a session apart.
struct Revision {
    Settings settings;
    std::size_t runChanges = 0;

    bool operator==(const Revision&) const = default;
};

struct EditOptions {
    Gesture gesture = Gesture::None;
    std::vector<Key> restated; ///< see editsFor
    const KnownRecord* imported = nullptr;
    bool endsRun = false; ///< even if the run could go on
};

class Document : public QObject {
    Q_OBJECT

public:
    Document();

    /// All else needs a session, and the first one arrives a moment after the window.
    bool isReady() const { return session_ != nullptr; }
    const Session& session() const { return *session_; }
    const Simulation& simulation() const { return session_->simulation; }
    /// The one that the run started from.
    const Study& study() const { return simulation().firstStudy(); }
    /// Those of an edit still under way, or else the session's.
    const Settings& settings() const { return wanted_ ? wanted_->settings : session_->settings; }
    bool isTraining() const { return wanted_.has_value(); }
    /// Of the session as it would be saved, so without an edit that is still under way.
    Revision revision() const { return {session_->settings, runChanges_}; }
    Gesture lastGesture() const { return lastGesture_; }
    TrialSetup setup() const;
    /// The plant's name, or the data files.
    std::string subject() const;

    /// The latest analysis of this run, whose targets may have moved since it started.
    const std::shared_ptr<const Analysis>& analysis() const { return analysis_; }
    void keepAnalysis(std::shared_ptr<const Analysis> analysis) { analysis_ = std::move(analysis); }

    Playback& playback() { return playback_; }
    const Playback& playback() const { return playback_; }
    QUndoStack& undoStack() { return undoStack_; }

    /// Takes a whole other session, and forgets the undo history.
    void replace(Session session);

    void edit(const Settings& wanted, const QString& undoText, const EditOptions& options = {});
    /// While an edit is under way, drops that edit and no more.
    void undo();
    void redo();
    /// Starts the run again under the present settings. Undo brings the old run back.
    void reset();
    /// Runs or pauses. A finished run starts again.
    void toggleRun();

    /// Of the run from this step on, and of a rig.
    void forgetLearning();
    /// From a rig's run that has ended. It is dropped if the controller has been trained anew since.
    void keepLearnedOnRig(LearnedState learned);
    /// As far as it has got. It takes the place of the rig's run before.
    void keepRigRun(PinnedRun run);

    void changePinned(const std::function<void(std::vector<PinnedRun>&)>& change);

    /// For work that is saved with the session, but held by a view.
    void noteChange();

signals:
    /// There is a new simulation and a new trace.
    void runReplaced();
    void sessionReplaced();
    void settingsChanged();
    void pinnedChanged();
    void rigRunChanged();
    void failed(const dl::InputError& fault);
    void restartedByEdit();
    void pinnedPutAside();
    /// Another plant or file is about to take over. The session is still the old one.
    void leavingSubject();

private:
    using Commit = std::function<void()>;

    struct KeptRuns {
        std::vector<PinnedRun> pinned;
        std::optional<PinnedRun> onRig;
    };

    bool runGoesOn(const Checkpoint& target) const;
    void editRun(const Settings& wanted, std::span<const Key> restated, const Commit& committed);
    void applyToRun(std::span<const Edit> edits, const Settings& wanted, const Commit& committed);
    void rebuild(const Checkpoint& target, const Commit& committed);
    void restart(const std::shared_ptr<const Study>& fresh, const Commit& committed);
    void restore(const Checkpoint& saved);
    void resume(Session session);
    void exchangePinned(const Study& next);
    void keepForUndo(Session ended);
    void moveInHistory(void (QUndoStack::*move)());
    void endTraining();
    void dropWanted();
    void announceRun();
    Checkpoint checkpoint() const;
    Checkpoint onPresentData(const Settings& wanted) const { return {wanted, study().data, study().cache}; }

    std::unique_ptr<Session> session_;
    std::shared_ptr<const Analysis> analysis_;
    std::optional<Checkpoint> wanted_;
    /// While an undo or redo is under way: the place in the history that the session is still at.
    std::optional<int> settledIndex_;
    bool rewinding_ = false;
    EndedRuns endedRuns_;
    std::deque<std::shared_ptr<Session>> restarted_; ///< the few runs that undo can bring back
    /// The pinned runs of plants and files that were open before, in case the user goes back to them.
    std::map<std::string, KeptRuns> putAside_;
    Gesture lastGesture_ = Gesture::None;
    std::size_t runChanges_ = 0;
    bool runWhenReady_ = false;
    QUndoStack undoStack_;
    Playback playback_;
    Job training_;
};

} // namespace dl
