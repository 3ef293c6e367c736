// What a session is called, where Save writes it, and how much of it is there.
#pragma once

#include "app/document/document.h"

#include "app/document/autosave.h"
#include <filesystem>

namespace dl {

/// The name under which a session's view keeps the sweep.
inline constexpr const char* kSweepView = "sweep";

struct SaveState {
    QString name;      ///< without folder and ending
    QString path;      ///< empty until the session has a file of its own
    std::string stamp; ///< of that file when it was last read or written here
    std::optional<Revision> saved;

    /// Whether another window or program has written the file since.
    bool changedElsewhere() const;
};

/// Tells two versions of a file apart. Empty if there is no such file.
std::string stampOf(const std::filesystem::path& file);

/// Whether it has a pinned run, a rig's run or a sweep.
bool holdsResults(const Session& session);

/// Adds to a session's view what recovering it needs.
Session markedForRecovery(Session session, const SaveState& state);
/// Reads that back. Nothing of a recovered session counts as saved.
SaveState recoveredState(Session& session);

/// A session that the user has left for another plant or file. Undo may return to it. Until then it keeps its
/// unsaved work, in memory and in a copy for recovery, so that the work can still be saved.
class LeftSession {
public:
    /// To be made while the document still holds it. Without `work` there is nothing to lose.
    LeftSession(const Document& document, std::shared_ptr<SaveState> state, std::optional<Session> work);

    const std::string& subject() const { return subject_; }
    const std::shared_ptr<SaveState>& state() const { return state_; }
    const Revision& revision() const { return revision_; }
    const std::optional<Session>& work() const { return work_; }
    bool holdsUnsavedWork() const;
    /// Whether the document is again as this session was left.
    bool isBackIn(const Document& document) const;

    /// For a result that arrives late.
    void setInView(const std::string& name, const std::string& text);
    /// To be called after its state has changed.
    void renewCopy();

private:
    std::string subject_;
    std::shared_ptr<SaveState> state_;
    Revision revision_;
    std::size_t steps_;
    std::weak_ptr<const TrainingData> data_;
    std::optional<Session> work_;
    std::optional<Autosave> copy_;
};

} // namespace dl
