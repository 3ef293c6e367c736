#pragma once

#include "app/window/context.h"

class QDockWidget;
class QMainWindow;
class QMenu;

namespace dl {

/// The docks around the plots, and the window's remembered layout.
class Docks {
public:
    Docks(QMainWindow& window, const Context& context, QWidget* settings);

    void addTogglesTo(QMenu& menu) const;
    void resetLayout();
    /// Makes the side docks as wide as the type size needs.
    void fitWidths();
    void restoreLayout();
    void saveLayout() const;

private:
    QDockWidget* makeDock(const QString& title, QWidget* content);

    QMainWindow& window_;
    QDockWidget* settings_;
    QDockWidget* verdict_;
    QDockWidget* map_;
    QDockWidget* plant_;
};

} // namespace dl
