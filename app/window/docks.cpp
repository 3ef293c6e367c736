#include "app/window/docks.h"

#include "app/window/pages/check_pages.h"
#include "app/window/pages/controls_page.h"
#include "widgets/panels/plant_drawing.h"

#include <QApplication>
#include <QDockWidget>
#include <QLabel>
#include <QMainWindow>
#include <QMenu>
#include <QScreen>
#include <QSettings>
#include <QTimer>

namespace dl {
namespace {

/// A remembered layout of another version is dropped.
constexpr int kLayoutVersion = 1;

} // namespace

Docks::Docks(QMainWindow& window, const Context& context, QWidget* settings)
    : window_(window), settings_(makeDock("Settings", settings)),
      verdict_(makeDock("Stability checks", new VerdictPage(context))),
      map_(makeDock("Map", new MapPage(context, "Small map"))),
      plant_(makeDock("Plant", new PlantPage(context))),
      controls_(makeDock("Controls", new ControlsPage(context))) {
    QObject::connect(map_->toggleViewAction(), &QAction::triggered, &window, [this](bool shown) {
        mapChosen_ = shown;
        fitHeights();
    });
    QObject::connect(
        plant_->findChild<PlantDrawing*>(), &PlantDrawing::proportionsChanged, &window,
        [this] { fitHeights(); }, Qt::QueuedConnection);
}

QDockWidget* Docks::makeDock(const QString& title, QWidget* content) {
    auto* dock = new QDockWidget(title, &window_);
    dock->setObjectName(title);
    dock->setWidget(content);
    // A title without buttons. It can still be dragged, and the View menu hides the dock.
    auto* heading = new QLabel(title);
    heading->setContentsMargins(8, 3, 8, 3);
    heading->setForegroundRole(QPalette::PlaceholderText);
    dock->setTitleBarWidget(heading);
    return dock;
}

void Docks::addTogglesTo(QMenu& menu) const {
    for (const QDockWidget* dock : {settings_, verdict_, map_, plant_}) {
        menu.addAction(dock->toggleViewAction());
    }
}

void Docks::setPresenting(bool presenting) {
    if (presenting) {
        usualLayout_ = window_.saveState(kLayoutVersion);
        resetLayout();
    } else {
        window_.restoreState(std::exchange(usualLayout_, {}), kLayoutVersion);
        controls_->hide();
        showMapIfWanted();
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
    fitHeights();
}

void Docks::setProvable(bool provable) {
    provable_ = provable;
    showMapIfWanted();
}

void Docks::showMapIfWanted() {
    const bool tall = window_.height() >= 52 * QFontMetrics(QApplication::font()).height();
    if (const bool shown = usualLayout_.isEmpty() && mapChosen_.value_or(provable_ && tall);
        map_->isHidden() == shown) {
        map_->setVisible(shown);
        fitHeights();
    }
}

void Docks::fitHeights() {
    const bool presenting = !usualLayout_.isEmpty();
    const int height = window_.centralWidget()->height();
    const int width = presenting ? window_.width() * 36 / 100 : window_.width() * 23 / 100;
    const int drawing = std::min(plant_->findChild<PlantDrawing*>()->heightAt(width) +
                                     plant_->titleBarWidget()->sizeHint().height(),
                                 height * (presenting ? 36 : 28) / 100);
    QDockWidget* third = presenting ? controls_ : map_;
    const int thirds = third->isHidden() ? 0 : presenting ? third->sizeHint().height() : height * 28 / 100;
    window_.resizeDocks({verdict_, plant_, third},
                        {std::max(height - drawing - thirds, 1), drawing, std::max(thirds, 1)}, Qt::Vertical);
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
    mapChosen_.reset();
    showMapIfWanted();
    fitHeights();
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
    window_.restoreState(remembered.value("docks").toByteArray(), kLayoutVersion);
    if (remembered.contains("map")) {
        mapChosen_ = remembered.value("map").toBool();
    }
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
    remembered.setValue("docks", usualLayout_.isEmpty() ? window_.saveState(kLayoutVersion) : usualLayout_);
    mapChosen_ ? remembered.setValue("map", *mapChosen_) : remembered.remove("map");
}

} // namespace dl
