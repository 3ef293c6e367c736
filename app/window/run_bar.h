#pragma once

#include "app/window/context.h"

#include <QToolBar>

class QComboBox;
class QMenu;

namespace dl {

class TracePlot;

/// Run, step, reset, pin, speed and the framing of the time axis.
class RunBar : public QToolBar {
    Q_OBJECT

public:
    RunBar(const Context& context, TracePlot& plot);

    void addCommandsTo(QMenu& menu) const;
    /// Takes the nearest speed on offer.
    void setSpeed(Speed speed);

signals:
    void pinWanted();

private:
    QAction* addCommand(const QString& text, const QList<QKeySequence>& keys);
    void present();

    Document& document_;
    TracePlot& plot_;
    QAction* run_;

    QAction* step_;
    QAction* reset_;
    QAction* pin_;
    QComboBox* speed_;
    QAction* skip_ = nullptr;
    bool speedChosen_ = false;
    QAction* endless_;
    QAction* whole_;
    QAction* latest_;
};

} // namespace dl
