// What the mouse and the keys do in a TracePlot.
#include "widgets/plots/trace_plot.h"

namespace dl {

void TracePlot::zoom(double factor, double around) {
    setView(
        {view_.framing == Framing::Latest ? Framing::Latest : Framing::Free,
         {around + factor * (view_.steps.lower - around), around + factor * (view_.steps.upper - around)}});
}

void TracePlot::pan(double steps) {
    setView({Framing::Free, {view_.steps.lower + steps, view_.steps.upper + steps}});
}

const TracePlot::ShownLane* TracePlot::laneAt(QPointF place) const {
    const auto below = std::ranges::find_if(
        shown_, [&](const ShownLane& shown) { return place.y() <= shown.lane.area->outerRect().bottom(); });
    return below != shown_.end() ? &*below : shown_.empty() ? nullptr : &shown_.back();
}

void TracePlot::zoomValues(const ShownLane& shown, double factor, double aroundPixel) {
    shown.lane.y->scaleRange(factor, shown.lane.y->pixelToCoord(aroundPixel));
    zoomed_[shown.content->title] = shown.lane.y->range();
    refresh();
}

void TracePlot::wheelEvent(QWheelEvent* event) {
    const ShownLane* shown = laneAt(event->position());
    const double factor = std::pow(0.8, event->angleDelta().y() / 120.0);
    if (shown == nullptr) {
        return;
    }
    if (event->modifiers().testFlag(Qt::ControlModifier) ||
        event->position().x() < shown->lane.area->left()) {
        zoomValues(*shown, factor, event->position().y());
    } else {
        zoom(factor, shown->lane.x->pixelToCoord(event->position().x()));
    }
}

void TracePlot::mousePressEvent(QMouseEvent* event) {
    dragFrom_ = event->position();
    dragged_ = false;
}

void TracePlot::mouseMoveEvent(QMouseEvent* event) {
    cursor_ = event->position().x();
    const QPointF moved = event->position() - dragFrom_;
    const ShownLane* shown = laneAt(dragFrom_);
    if (!event->buttons().testFlag(Qt::LeftButton) || shown == nullptr ||
        (!dragged_ && moved.manhattanLength() < 4)) {
        refresh();
        return;
    }
    dragged_ = true;
    dragFrom_ = event->position();
    if (const QCPAxis* values = shown->lane.y; zoomed_.contains(shown->content->title)) {
        const QRect area = shown->lane.area->rect();
        zoomed_[shown->content->title] = {values->pixelToCoord(area.bottom() - moved.y()),
                                          values->pixelToCoord(area.bottom() - area.height() - moved.y())};
    }
    pan(-moved.x() * view_.steps.width() / std::max(1, shown->lane.area->width()));
}

void TracePlot::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() == Qt::LeftButton && !dragged_) {
        cursor_ = event->position().x();
        anchor_ = anchor_ ? std::nullopt : cursorStep();
        refresh();
    }
}

void TracePlot::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    // Its clicks are not meant for the second cursor.
    dragged_ = true;
    anchor_.reset();
    showWhole();
}

void TracePlot::showWhole() {
    zoomed_.clear();
    setView({Framing::Whole, view_.steps});
}

void TracePlot::keyPressEvent(QKeyEvent* event) {
    switch (event->key()) {
    case Qt::Key_Plus:
    case Qt::Key_Minus:
        return zoom(event->key() == Qt::Key_Plus ? 0.5 : 2, view_.steps.middle());
    case Qt::Key_Left:
    case Qt::Key_Right:
        return pan(view_.steps.width() * (event->key() == Qt::Key_Left ? -0.2 : 0.2));
    // Page Up and Page Down are what a presenter's clicker sends, and belong to the lessons.
    case Qt::Key_Up:
    case Qt::Key_Down:
        for (const ShownLane& shown : shown_) {
            zoomValues(shown, event->key() == Qt::Key_Up ? 0.5 : 2, shown.lane.area->center().y());
        }
        return;
    case Qt::Key_Home:
        return showWhole();
    case Qt::Key_End:
        return setView({Framing::Latest, view_.steps});
    case Qt::Key_Escape:
        anchor_.reset();
        return refresh();
    default:
        Plot::keyPressEvent(event);
    }
}

void TracePlot::leaveEvent(QEvent* /*event*/) {
    cursor_.reset();
    refresh();
}

void TracePlot::toggle(const QString& name) {
    if (!toggled_.remove(name)) {
        toggled_.insert(name);
    }
    recompose();
    updateGeometry();
}

void TracePlot::setLaneShown(const QString& title, bool shown) {
    if (const auto lane = std::ranges::find(lanes_, title, &TraceLane::title);
        lane != lanes_.end() && isShown(*lane) != shown) {
        toggle(title);
    }
}

void TracePlot::contextMenuEvent(QContextMenuEvent* event) {
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    const auto offer = [&](QString text, const QString& name, bool shown) {
        QAction* action = menu->addAction(text.replace("&", "&&"), this, [this, name] { toggle(name); });
        action->setCheckable(true);
        action->setChecked(shown);
        return action;
    };
    menu->addSection("Plots");
    for (const TraceLane& lane : lanes_) {
        offer(lane.title, lane.title, isShown(lane))->setEnabled(!isShown(lane) || shown_.size() > 1);
    }
    if (const ShownLane* shown = laneAt(event->pos())) {
        menu->addSection("Curves of this plot");
        for (const TraceCurve& curve : shown->content->curves) {
            if (const QString name = nameOf(*shown->content, curve); !curve.stroke.label.isEmpty()) {
                offer(curve.stroke.label, name, !toggled_.contains(name));
            }
        }
    }
    menu->popup(event->globalPos());
}

} // namespace dl
