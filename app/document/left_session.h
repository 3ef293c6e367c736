#pragma once

#include "app/document/autosave.h"
#include "app/document/save_state.h"

namespace dl {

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
