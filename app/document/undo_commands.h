#pragma once

#include "core/design/analysis_stage.h"
#include "widgets/forms/editors.h"

#include <QUndoCommand>
#include <functional>
#include <memory>
#include <utility>

namespace dl {

/// Settings to go to, with the data that they need, since the file behind those may be gone by then.
struct Checkpoint {
    Settings settings;
    std::shared_ptr<const TrainingData> data;
    StageCache cache; ///< holds those data
};

/// The one undo step: any change of any settings. The steps of one drag merge.
class SettingsCommand : public QUndoCommand {
public:
    using Restore = std::function<void(const Checkpoint&)>;

    /// The change has been made already.
    SettingsCommand(const QString& text, Checkpoint before, Checkpoint after, Gesture gesture,
                    Restore restore)
        : QUndoCommand(text), before_(std::move(before)), after_(std::move(after)), gesture_(gesture),
          restore_(std::move(restore)) {}

    void undo() override { restore_(before_); }

    void redo() override {
        if (!std::exchange(fresh_, false)) {
            restore_(after_);
        }
    }

    int id() const override { return gesture_ == Gesture::None ? -1 : static_cast<int>(gesture_); }

    bool mergeWith(const QUndoCommand* later) override {
        after_ = static_cast<const SettingsCommand*>(later)->after_;
        return true;
    }

private:
    Checkpoint before_;
    Checkpoint after_;
    Gesture gesture_;
    Restore restore_;
    bool fresh_ = true;
};

/// Starting a run again, as an undo step. Both directions exchange the document's run with the one that is
/// kept.
class RestartCommand : public QUndoCommand {
public:
    /// Returns false once the kept run has been dropped to save memory.
    using Exchange = std::function<bool()>;

    /// The restart has been made already.
    explicit RestartCommand(Exchange exchange)
        : QUndoCommand("Start the run again"), exchange_(std::move(exchange)) {}

    void undo() override { setObsolete(!exchange_()); }
    void redo() override { setObsolete(!std::exchange(fresh_, false) && !exchange_()); }

private:
    Exchange exchange_;
    bool fresh_ = true;
};

} // namespace dl
