#include "app/window/status_line.h"

#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QLabel>
#include <QProgressBar>

namespace dl {
namespace {

/// Work without a title goes on unseen.
Job* shownJob() {
    const std::vector<Job*> busy = Job::busyJobs();
    const auto found = std::ranges::find_if(busy, [](const Job* job) { return !job->title().isEmpty(); });
    return found != busy.end() ? *found : nullptr;
}

} // namespace

StatusLine::StatusLine(const Context& context)
    : document_(context.document), checks_(context.checks), run_(new QLabel), progress_(new QProgressBar),
      cancel_(makeButton("Cancel", "Stop this work. Nothing else is lost.")) {
    run_->setObjectName("run status");
    run_->setTextFormat(Qt::PlainText);
    run_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    run_->setIndent(6);
    // The line must not grow when the button appears, or the whole window would shift.
    run_->setMinimumHeight(cancel_->sizeHint().height());
    progress_->setObjectName("progress");
    cancel_->setObjectName("cancel work");
    addWidget(run_, 3);
    addPermanentWidget(progress_, 1);
    addPermanentWidget(cancel_);
    connect(cancel_, &QPushButton::clicked, this, [] {
        if (Job* job = shownJob()) {
            job->cancel();
        }
    });
    connect(&timer_, &QTimer::timeout, this, &StatusLine::presentJobs);
    connect(&timer_, &QTimer::timeout, this, &StatusLine::presentRun);
    connect(&document_.playback(), &Playback::runningChanged, this, &StatusLine::presentRun);
    timer_.start(100);
    presentJobs();
}

void StatusLine::presentRun() {
    if (!document_.isReady()) {
        return;
    }
    const Simulation& simulation = document_.simulation();
    const Settings& settings = document_.session().settings;
    const Metrics metrics = simulation.metrics();
    if (checks_.isRigAtWork()) {
        run_->setText("The rig is at work, so the simulation's controls are off.");
        return;
    }
    QStringList parts;
    if (document_.playback().trainingShare()) {
        parts << "Replaying the training. F6 skips it.";
    } else if (simulation.steps() == 0) {
        parts << (checks_.isRigInView() ? "its controls are off on this tab" : "Ready. Press Space to run.");
    } else {
        parts << "Step " + QString::number(simulation.steps()) +
                     (settings.flag(Key::RunEndless)
                          ? ""
                          : " of " + QString::number(document_.session().runLength()));
        if (simulation.diverged()) {
            parts << "diverged";
        } else {
            parts << "mean error " + qPercent(metrics.meanErrorPercent) + " %";
            if (!std::isnan(metrics.jitterPercent)) {
                parts << "jitter " + qPercent(metrics.jitterPercent, 2) + " %";
            }
            if (!std::isnan(metrics.settledErrorPercent)) {
                parts << "settled error " + qPercent(metrics.settledErrorPercent) + " %";
            }
        }
        parts << "empty strips " + QString::number(metrics.emptyStrips);
    }
    if (const std::optional<FitReport>& fit = document_.study().plant->fit) {
        parts << QString(fit->kind == FitKind::FreeRun      ? "fitted plant, fit "
                         : fit->kind == FitKind::Prediction ? "fitted plant, prediction fit "
                                                            : "fitted plant, fit without drift ") +
                     qNumber(fit->percentOf(document_.study().tracked), 2) + " %";
    }
    run_->setText((checks_.isRigInView() ? "Simulation:   " : "") + parts.join("   ·   "));
}

void StatusLine::presentJobs() {
    const Job* job = shownJob();
    // Work that ends within a blink shows no bar.
    const bool lasting = std::exchange(wasBusy_, job != nullptr) && job != nullptr;
    progress_->setVisible(lasting);
    cancel_->setVisible(lasting);
    if (lasting) {
        progress_->setFormat(job->title() + "… %p%");
        progress_->setValue(qRound(100 * job->fraction()));
    }
}

} // namespace dl
