// A connected rig. Its loop has a thread of its own, which waits for nobody: others leave orders and fetch
// news.
#pragma once

#include "app/rig/port_choice.h"
#include "core/platform/exit_guard.h"
#include "core/platform/stop_signals.h"
#include "core/rig/rig_loop.h"

#include <functional>
#include <future>
#include <mutex>

class QThread;

namespace dl {

struct RigUpdate {
    RigStatus status;
    RigNews news;
    std::optional<RigStop> closed; ///< why the port is no longer open
};

class RigWorker {
public:
    /// Opens the port, and sends no input. A signal makes the rig safe, and then ends the program as it would
    /// have. With `only`, the rig is armed at once, the port closes when that task ends, and a signal merely
    /// ends it. Throws InputError.
    explicit RigWorker(const PortChoice& choice, std::optional<RigOrder> only = {});
    ~RigWorker();

    /// An armed rig gets the safe input first, and this waits for what comes of it. The same happens when the
    /// worker is destroyed, or the program ends without that.
    void close();

    /// Runs on the loop's thread, between two readings. An InputError becomes a warning.
    void post(std::function<void(RigLoop&)> command);
    /// Acts before the next answer, and also undoes any arming that is still on its way. A stop that
    /// follows right on one that is not over yet is part of that one.
    void stop(const RigStop& why);

    RigUpdate takeUpdate();

private:
    void run(const PortChoice& choice, std::optional<RigOrder> only, std::promise<void>& opened);
    void closeUnattended();
    RigStop serve(RigLink& link, RigLoop& loop);
    void runCommands(RigLoop& loop);
    void publish(RigLoop& loop);

    bool oneTask_;
    StopSignals stopSignals_;
    std::atomic<bool> closing_ = false;
    std::atomic<bool> unattended_ = false;
    std::atomic<bool> stopWaits_ = false;
    std::mutex mutex_; ///< for the next three
    std::vector<std::function<void(RigLoop&)>> commands_;
    std::weak_ptr<const RigStop> lastCommandsStop_; ///< it expires when that command is over
    RigUpdate update_;
    std::shared_future<void>
        ended_; ///< waited for in place of the thread, which ThreadSanitizer cannot follow
    std::unique_ptr<QThread> thread_;
    std::optional<ExitGuard> exitGuard_;
};

} // namespace dl
