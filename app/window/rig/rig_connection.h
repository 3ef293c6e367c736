// The window's side of a connected rig: it turns wishes into orders for the loop's thread, passes the
// document's live settings on, and keeps what has come back for the views.
#pragma once

#include "app/rig/rig_worker.h"
#include "app/window/context.h"
#include "core/exploration/rig_forecaster.h"
#include "core/platform/threads.h"
#include "core/rig/drive_task.h"

#include <QTimer>

namespace dl {

class RigConnection : public QObject {
    Q_OBJECT

public:
    /// Throws InputError.
    RigConnection(Context context, const PortChoice& choice);

    /// `settings` are the document's, with the rig's own limits and experiment. These throw InputError.
    void arm(const Settings& settings);
    void record(const Settings& settings);
    void run(const Settings& settings);

    /// By hand. It takes over from a record or a run.
    void moveInput(double input);
    void stop(const RigStop& why);
    void startOnBoardController();
    /// What has come so far stays on show.
    void close();

    bool isArmed() const { return task_ != nullptr; }
    bool hasOnBoardController() const { return status_.onBoard != OnBoardController::None; }
    bool canBeStopped() const { return isArmed() || hasOnBoardController() || unsafeStop_; }
    /// Whether a stop waits for the device.
    bool isStopping() const { return stopping_ && canBeStopped(); }
    /// The latest stop, if the rig may still be on after it.
    const std::optional<RigStop>& unsafeStop() const { return unsafeStop_; }
    Activity activity() const { return task_ ? task_->activity() : Activity::Watching; }
    const RigStatus& status() const { return status_; }
    /// The warning, if the device is known not to keep the sample rate of the document's record.
    std::optional<std::string> otherRate() const;
    const PortChoice& choice() const { return choice_; }
    Interval inputLimits() const { return armedLimits_; }
    /// Every reading since the connection was made, with its input.
    const Trace& readings() const { return readings_; }
    /// Of those readings. A board with its own controller adds its target and its input to its sensors.
    Texts channelNames() const;
    const std::optional<RigSample>& latest() const { return latest_; }
    /// The run that is under way or was the last thing done, as of a moment ago. Else null.
    const Session* runShown() const { return runShown_.get(); }
    /// That of `runShown`, which it follows by up to a second.
    const Trace& forecast() const { return forecast_; }
    /// Whether `runShown` belongs to the open session, which then keeps it.
    bool isRunOfSession() const { return runShown_ && runSubject_ == context_.document.subject(); }

signals:
    /// `readings` or `runShown` is another.
    void tracesReplaced();
    void advanced();
    void remarked(const QString& line);
    void told(dl::Hue hue, const QString& text);
    void judged(const dl::Report& report);
    void closed();

private:
    void give(RigOrder order, const QString& kind, LogClock clock);
    std::filesystem::path newFile(const QString& kind);
    void showRun(std::unique_ptr<Session> run);
    void poll();
    void takeSamples(std::span<const RigSample> samples);
    void noteSafety(const RigStop& stop);
    void takeEnd(const EndedTask& ended);
    void train();
    /// The actuator stays as it was on arming, whatever data are loaded since.
    Settings withArmedActuator(Settings settings) const;
    void passEditsOn();
    void askForSnapshot(const std::shared_ptr<DriveTask>& drive);
    /// Of a run that another task is about to replace.
    void keepLearning();
    void judge(const DriveTask::Snapshot& snapshot);
    void keepRun(Verdict verdict);

    Context context_;
    PortChoice choice_;
    RigWorker worker_;
    platform::LowWakeupPriority lowWakeupPriority_;
    std::shared_ptr<RigTask> task_; ///< the latest that was ordered; the loop's thread works it
    Settings settings_;             ///< as the task has them
    Interval armedLimits_;
    Safety safety_;
    std::filesystem::path logFile_;
    RigStatus status_;
    bool stopping_ = false;
    std::optional<RigStop> unsafeStop_;
    Trace readings_;
    std::size_t recordFrom_ = 0;
    std::optional<RigSample> latest_;
    std::unique_ptr<Session> runShown_;
    std::optional<std::string> runSubject_;
    std::optional<RigForecaster> forecaster_;
    Trace forecast_;
    std::shared_ptr<const TrainingSet> designTold_;
    std::shared_ptr<DriveTask> snapshotOf_;
    std::future<DriveTask::Snapshot> snapshot_;
    double snapshotAt_ = 0;
    QTimer timer_;
    Job judging_;
};

} // namespace dl
