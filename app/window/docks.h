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
    /// Presentation mode has a layout of its own, and leaves the usual one as it was.
    void setPresenting(bool presenting);
    void restoreLayout();
    void saveLayout() const;
    /// The map of σ and γ_Δ is shown unasked only where a proof is within reach, and the window is tall.
    void setProvable(bool provable);

private:
    void layOutForProjector();
    void showMapIfWanted();
    /// The checks get all the height that the pictures below them do not need.
    void fitHeights();
    /// Makes the side docks as wide as the type size needs.
    void fitWidths();
    QDockWidget* makeDock(const QString& title, QWidget* content);

    QMainWindow& window_;
    QDockWidget* settings_;
    QDockWidget* verdict_;
    QDockWidget* map_;
    QDockWidget* plant_;
    QDockWidget* controls_;
    bool provable_ = false;
    std::optional<bool> mapChosen_; ///< in the menu
    QByteArray usualLayout_;        ///< while presenting
};

} // namespace dl
