#pragma once

#include "app/window/context.h"

#include <QTimer>

namespace dl {

/// A tab or dock that shows the document. It does no work while it is hidden, and catches up when shown.
class Page : public QWidget {
    Q_OBJECT

public:
    explicit Page(Context context);

    /// Brings the page up to date now, shown or not.
    void catchUp();

protected:
    virtual void refresh() = 0;
    void invalidate();
    /// Limits how often the page follows a run.
    void setLeastInterval(std::chrono::milliseconds interval) { rest_.setInterval(interval); }

    const Context& context() const { return context_; }
    Document& document() const { return context_.document; }

    void showEvent(QShowEvent* event) override;

private:
    void catchUpIfShown();

    Context context_;
    bool stale_ = true;
    QTimer rest_;
};

} // namespace dl
