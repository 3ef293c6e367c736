#include "widgets/forms/buttons.h"

#include "widgets/look/symbol_text.h"

#include <QEvent>
#include <QScrollBar>

namespace dl {
namespace {

class ScrollingColumn : public QScrollArea {
public:
    explicit ScrollingColumn(int leastWidth) : leastWidth_(leastWidth) {
        setFixedWidth(leastWidth);
        setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    }

protected:
    bool event(QEvent* event) override {
        if (event->type() == QEvent::LayoutRequest || event->type() == QEvent::Show) {
            setFixedWidth(std::max(leastWidth_, widget()->minimumSizeHint().width() +
                                                    verticalScrollBar()->sizeHint().width()));
        }
        return QScrollArea::event(event);
    }

private:
    int leastWidth_;
};

QScrollArea* holding(QScrollArea* scroller, QWidget* widget) {
    scroller->setWidget(widget);
    scroller->setWidgetResizable(true);
    scroller->setFrameShape(QFrame::NoFrame);
    return scroller;
}

} // namespace

QPushButton* makeButton(const QString& text, const QString& help) {
    auto* button = new QPushButton(text);
    button->setObjectName(text);
    button->setToolTip(tooltipHtml(help));
    button->setFocusPolicy(Qt::TabFocus);
    return button;
}

QToolButton* makeFold(const QString& title) {
    auto* fold = new QToolButton;
    fold->setObjectName(title);
    fold->setText(title);
    fold->setCheckable(true);
    fold->setAutoRaise(true);
    fold->setFocusPolicy(Qt::TabFocus);
    fold->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    fold->setArrowType(Qt::RightArrow);
    fold->setIconSize({9, 9});
    QObject::connect(fold, &QToolButton::toggled, fold,
                     [fold](bool open) { fold->setArrowType(open ? Qt::DownArrow : Qt::RightArrow); });
    return fold;
}

QWidget* inRow(std::initializer_list<QWidget*> widgets) {
    auto* holder = new QWidget;
    auto* row = new QHBoxLayout(holder);
    row->setContentsMargins(0, 0, 0, 0);
    for (QWidget* widget : widgets) {
        widget != nullptr ? row->addWidget(widget) : row->addStretch();
    }
    return holder;
}

QVBoxLayout* stack(QWidget* holder, std::initializer_list<QWidget*> widgets) {
    auto* column = new QVBoxLayout(holder);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(0);
    for (QWidget* widget : widgets) {
        column->addWidget(widget);
    }
    return column;
}

QScrollArea* scrolling(QWidget* widget) {
    return holding(new QScrollArea, widget);
}

QScrollArea* scrollingColumn(QWidget* widget, int leastWidth) {
    return holding(new ScrollingColumn(leastWidth), widget);
}

QWidget* padded(QWidget* widget) {
    auto* holder = new QWidget;
    stack(holder, {widget})->setContentsMargins(8, 4, 8, 4);
    holder->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    return holder;
}

} // namespace dl
