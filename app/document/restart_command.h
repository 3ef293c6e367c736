#pragma once

#include <QUndoCommand>
#include <functional>
#include <memory>
#include <utility>

namespace dl {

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
