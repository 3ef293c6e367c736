#include "widgets/forms/buttons.h"

#include "widgets/look/symbol_text.h"

namespace dl {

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
    auto* scroller = new QScrollArea;
    scroller->setWidget(widget);
    scroller->setWidgetResizable(true);
    scroller->setFrameShape(QFrame::NoFrame);
    return scroller;
}

QWidget* padded(QWidget* widget) {
    auto* holder = new QWidget;
    stack(holder, {widget})->setContentsMargins(8, 4, 8, 4);
    holder->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    return holder;
}

} // namespace dl
