#include "app/window/docks.h"

#include "app/window/pages/check_pages.h"
#include "app/window/pages/controls_page.h"

#include <QApplication>
#include <QDockWidget>
#include <QMainWindow>
#include <QMenu>
#include <QScreen>
#include <QSettings>
#include <QTimer>

namespace dl {

Docks::Docks(QMainWindow& window, const Context& context, QWidget* settings)
    : window_(window), settings_(makeDock("Settings", settings)),
      verdict_(makeDock("Stability checks", new VerdictPage(context))),
      map_(makeDock("Map", new MapPage(context, "Small map"))),
      plant_(makeDock("Plant", new PlantPage(context))),
      controls_(makeDock("Controls", new ControlsPage(context))) {}

QDockWidget* Docks::makeDock(const QString& title, QWidget* content) {
    auto* dock = new QDockWidget(title, &window_);
    dock->setObjectName(title);
    dock->setWidget(content);
    return dock;
}

void Docks::addTogglesTo(QMenu& menu) const {
    for (const QDockWidget* dock : {settings_, verdict_, map_, plant_}) {
        menu.addAction(dock->toggleViewAction());
    }
}

void Docks::setPresenting(bool presenting) {
    if (presenting) {
        usualLayout_ = window_.saveState();
        resetLayout();
    } else {
        window_.restoreState(std::exchange(usualLayout_, {}));
        controls_->hide();
    }
}

void Docks::layOutForProjector() {
    for (QDockWidget* dock : {settings_, verdict_, map_, plant_, controls_}) {
        dock->setFloating(false);
        window_.removeDockWidget(dock);
    }
    for (QDockWidget* dock : {plant_, verdict_, controls_}) {
        window_.addDockWidget(Qt::RightDockWidgetArea, dock);
        dock->show();
    }
    window_.resizeDocks({plant_}, {window_.width() * 36 / 100}, Qt::Horizontal);
    window_.resizeDocks({plant_, verdict_, controls_},
                        {window_.height() * 36 / 100, window_.height() * 40 / 100, 1}, Qt::Vertical);
}

void Docks::resetLayout() {
    if (!usualLayout_.isEmpty()) {
        layOutForProjector();
        return;
    }
    window_.addDockWidget(Qt::RightDockWidgetArea, controls_);
    controls_->hide();
    for (QDockWidget* dock : {settings_, verdict_, map_, plant_}) {
        dock->setFloating(false);
        window_.removeDockWidget(dock);
        window_.addDockWidget(dock == settings_ ? Qt::LeftDockWidgetArea : Qt::RightDockWidgetArea, dock);
        dock->show();
    }
    const int line = QFontMetrics(QApplication::font()).height();
    // A low window has no room for both pictures beside the conditions.
    if (window_.height() < 52 * line) {
        window_.tabifyDockWidget(map_, plant_);
        plant_->raise();
        window_.resizeDocks({verdict_, map_}, {window_.height() * 6 / 10, window_.height() * 4 / 10},
                            Qt::Vertical);
    } else {
        window_.resizeDocks({verdict_, map_, plant_},
                            {window_.height() / 2, window_.height() * 3 / 10, window_.height() / 5},
                            Qt::Vertical);
    }
    fitWidths();
}

void Docks::fitWidths() {
    const int line = QFontMetrics(QApplication::font()).height();
    window_.resizeDocks({settings_, verdict_},
                        {std::min(16 * line, window_.width() * 28 / 100),
                         std::clamp(window_.width() * 23 / 100, 13 * line, 24 * line)},
                        Qt::Horizontal);
}

void Docks::restoreLayout() {
    const QSettings remembered;
    constexpr QSize kTitleBar(0, 30);
    const bool restored = window_.restoreGeometry(remembered.value("geometry").toByteArray());
    const QRect screen = window_.screen()->availableGeometry();
    const QSize wanted = restored ? remembered.value("size", window_.size()).toSize() : QSize(1600, 980);
    const bool fits = wanted.boundedTo(screen.size()) == wanted;
    if (!restored || !fits) {
        window_.resize(wanted.boundedTo(screen.size() - kTitleBar));
    }
    if (!fits) {
        window_.move(screen.topLeft());
    }
    resetLayout();
    window_.restoreState(remembered.value("docks").toByteArray());
    controls_->hide();
    if (restored && !fits) {
        // Docks as wide as on a larger screen would leave the plots no room. Qt applies the restored widths
        // when the window is shown, so this must come after.
        QTimer::singleShot(0, &window_, [this] { fitWidths(); });
    }
}

void Docks::saveLayout() const {
    QSettings remembered;
    remembered.setValue("geometry", window_.saveGeometry());
    remembered.setValue("size", window_.size());
    remembered.setValue("docks", usualLayout_.isEmpty() ? window_.saveState() : usualLayout_);
}

} // namespace dl
