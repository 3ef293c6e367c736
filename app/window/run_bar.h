#pragma once

#include "app/window/context.h"

#include <QToolBar>

class QComboBox;
class QMenu;

namespace dl {

class TracePlot;

/// Run, step, reset, pin, speed and the framing of the time axis. While the rig comes first, the simulation's
/// controls are off and the others act on the rig's run. What acts on a run appears with the first one.
class RunBar : public QToolBar {
    Q_OBJECT

public:
    RunBar(const Context& context, TracePlot& runPlot, TracePlot& rigPlot);

    void addCommandsTo(QMenu& menu);
    /// Takes the nearest speed on offer.
    void setSpeed(Speed speed);
    void setStepsShown(bool shown);

signals:
    void pinWanted();
    /// The step responses in place of the run's plots, or those again.
    void stepsWanted(bool wanted);

private:
    QAction* addCommand(const QString& text, const QList<QKeySequence>& keys);
    void followPlayback();
    TracePlot& plot() const;
    void offerCommandsOnRun();
    void present();

    Document& document_;
    const Checks& checks_;
    TracePlot& runPlot_;
    TracePlot& rigPlot_;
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
    QAction* steps_;
    bool stepsShown_ = false;
};

} // namespace dl
