#pragma once

#include "app/window/context.h"

#include <QStatusBar>
#include <QTimer>

class QLabel;
class QProgressBar;
class QPushButton;

namespace dl {

/// The run's figures on the left, and the progress of background work with its Cancel button on the right.
class StatusLine : public QStatusBar {
    Q_OBJECT

public:
    explicit StatusLine(const Context& context);

private:
    void presentRun();
    void presentJobs();

    Document& document_;
    const Checks& checks_;
    QLabel* run_;
    QProgressBar* progress_;
    QPushButton* cancel_;
    QTimer timer_;
    bool wasBusy_ = false;
};

} // namespace dl
