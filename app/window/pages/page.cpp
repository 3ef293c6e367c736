#include "app/window/pages/page.h"

namespace dl {

Page::Page(Context context) : context_(std::move(context)) {
    rest_.setSingleShot(true);
    connect(&rest_, &QTimer::timeout, this, &Page::catchUpIfShown);
}

void Page::invalidate() {
    stale_ = true;
    catchUpIfShown();
}

void Page::catchUpIfShown() {
    if (isVisible() && !rest_.isActive()) {
        catchUp();
    }
}

void Page::catchUp() {
    if (stale_ && document().isReady()) {
        stale_ = false;
        refresh();
        if (rest_.interval() > 0) {
            rest_.start();
        }
    }
}

void Page::showEvent(QShowEvent* /*event*/) {
    catchUp();
}

} // namespace dl
