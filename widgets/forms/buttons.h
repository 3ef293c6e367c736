// Small pieces that most pages are put together from.
#pragma once

#include <QBoxLayout>
#include <QPushButton>
#include <QScrollArea>
#include <QToolButton>

namespace dl {

/// Named by its text. A click leaves the focus where it is, so that Space still runs the loop.
QPushButton* makeButton(const QString& text, const QString& help);

/// A heading with an arrow, which is checked while what it folds is open.
QToolButton* makeFold(const QString& title);

/// Side by side. A null entry is a stretch.
QWidget* inRow(std::initializer_list<QWidget*> widgets);

/// Lays the widgets out down `holder`, without margins.
QVBoxLayout* stack(QWidget* holder, std::initializer_list<QWidget*> widgets);

/// Fills its room without a frame, and scrolls when that room is too small.
QScrollArea* scrolling(QWidget* widget);
/// Scrolls only up and down, and is widened where the widget and a scroll bar need more.
QScrollArea* scrollingColumn(QWidget* widget, int leastWidth);

/// With the usual margins around it.
QWidget* padded(QWidget* widget);

} // namespace dl
