// The one place where an input is sent to a rig. It sends none before it is armed, checks every reading
// before a task sees it, and ends each task with the safe input. It knows no thread, and is told the time.
// A board that runs its own controller cannot be armed, and is only watched, stopped and started.
#pragma once

#include "core/rig/rate_meter.h"
#include "core/rig/sample_log.h"
#include "core/rig/task.h"

namespace dl {

struct RigOrder {
    std::shared_ptr<RigTask> task;
    Safety safety;
    std::shared_ptr<SampleLog> log; ///< may be null
    std::optional<double> period;   ///< where the program keeps the time; nothing: the task's, or 1 s
    bool needsArmed = false;        ///< such an order is refused by a rig that has stopped meanwhile
};

struct RigStatus {
    Activity activity = Activity::Watching;
    std::size_t orders = 0; ///< taken so far
    Texts channels;
    std::size_t samples = 0; ///< this and the next: of the latest task
    std::size_t missed = 0;
    std::optional<double> period;      ///< in the rig's seconds
    std::optional<double> secondsLeft; ///< by the clock on the wall
    OnBoardController onBoard = OnBoardController::None;
};

struct EndedTask {
    std::shared_ptr<RigTask> task; ///< the loop has let go of it; null for the board's own controller
    RigStop stop; ///< without a reason where another task took over, or the order was refused
};

/// All since it was last taken.
struct RigNews : TaskNews {
    std::vector<RigSample> samples;
    Texts remarks; ///< the device's lines that were skipped
    std::vector<EndedTask> ended;
};

class RigLoop {
public:
    /// `speed` is the rig's seconds in one of ours, which is 1 for all but the demonstration device.
    RigLoop(RigLink& link, const Protocol& protocol, double speed = 1)
        : link_(link), protocol_(protocol), speed_(speed) {}

    /// A task that is under way hands over with no safe input between.
    void arm(RigOrder order, double now);
    /// Sends the safe input, and waits a bounded time for the device to take it. From then on, readings are
    /// answered with it. It also tries again after a stop that left the rig unsafe. Any other rig that is not
    /// armed is sent nothing, unless it has its own controller or later turns out to.
    void stop(RigStop why);
    void startOnBoardController();
    /// Comes before the port closes. It stops, or tries again after a stop that left the rig unsafe, and adds
    /// what came of that to `why`.
    RigStop close(RigStop why);
    /// Call it often, also when nothing has come. Throws LinkLost.
    void take(const Arrival& arrival, double now);
    void changeSafety(const Safety& safety);

    /// Null unless armed.
    RigTask* task() const { return order_.task.get(); }
    /// By the link's clock, which is the one to tell it.
    double now() const { return link_.now(); }
    RigStatus status() const;
    /// Moves them to the end of `news`.
    void handNewsTo(RigNews& news);

private:
    bool hasOnBoardController() const { return link_.onBoardController() != OnBoardController::None; }
    std::vector<State> usable(std::span<const State> lines);
    bool bindTask(std::size_t width);
    std::optional<RigStop> dangerIn(const State& readings) const;
    void serve(std::span<const State> lines, double now);
    double sendable(double wanted) const;
    void send(double wanted);
    void note(std::span<const State> lines, double inputBefore, double now, SampleLog* log);
    void checkSilence(double now);
    void checkRate();
    RigStop makeSafe(RigStop why);
    void awaitOnBoardController();
    void endTask(RigStop why);

    RigLink& link_;
    const Protocol& protocol_;
    double speed_;
    RigOrder order_;
    std::optional<std::size_t> tracked_; ///< nothing until the task has taken its first readings
    RigStatus status_;
    RigNews news_;
    RateMeter rate_;
    std::deque<WatchedStep> past_;
    double input_ = NAN;                 ///< the last one sent
    std::optional<double> secondHeater_; ///< the same
    Sides sides_ = Sides::One;
    RunningActuator actuator_; ///< for the tasks that have none of their own
    bool unsafe_ = false;      ///< as the latest stop left the rig
    /// Kept for a board that is still starting, and may yet tell of its own controller.
    std::optional<RigStop> waitingStop_;
    std::size_t tick_ = 0;
    std::size_t oddLines_ = 0; ///< in a row
    std::string misfit_;       ///< why the latest readings were of no use to the task
    double heardAt_ = 0;
    std::size_t offRate_ = 0; ///< answers in a row
    bool warnedOfRate_ = false;
};

} // namespace dl
