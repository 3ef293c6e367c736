#include "app/rig/rig_worker.h"

#include "app/rig/serial_stream.h"
#include "core/base/error.h"
#include "core/platform/threads.h"
#include "core/rig/demo_device.h"

#include <QThread>

#include <iostream>

namespace dl {

RigWorker::RigWorker(const PortChoice& choice, std::optional<RigOrder> only) : oneTask_(only.has_value()) {
    if (demoSpeedOf(choice.port) && choice.protocol != &kLineProtocol) {
        throw InputError("The demonstration device speaks the protocol line.");
    }
    const auto opened = std::make_shared<std::promise<void>>();
    std::future<void> opening = opened->get_future();
    const auto ending = std::make_shared<std::promise<void>>();
    ended_ = ending->get_future();
    thread_.reset(QThread::create([this, choice, order = std::move(only), opened, ending]() mutable {
        run(choice, std::move(order), *opened);
        ending->set_value();
    }));
    thread_->start();
    try {
        opening.get();
    } catch (...) {
        thread_->wait();
        throw;
    }
    exitGuard_.emplace([this] { closeUnattended(); });
}

RigWorker::~RigWorker() {
    exitGuard_.reset();
    closeUnattended();
    thread_->wait();
}

void RigWorker::closeUnattended() {
    // Bounded, since the program may be ending with the lock held.
    constexpr std::chrono::seconds kLongestWait{static_cast<int>(3 * kConfirmationSeconds)};
    unattended_ = true;
    closing_ = true;
    if (QThread::currentThread() != thread_.get()) {
        ended_.wait_for(kLongestWait);
    }
}

void RigWorker::close() {
    closing_ = true;
    ended_.wait();
}

void RigWorker::post(std::function<void(RigLoop&)> command) {
    const std::scoped_lock lock(mutex_);
    commands_.push_back(std::move(command));
    lastCommandsStop_.reset();
}

void RigWorker::stop(const RigStop& why) {
    const std::scoped_lock lock(mutex_);
    if (!lastCommandsStop_.expired()) {
        return;
    }
    const auto stop = std::make_shared<const RigStop>(why);
    commands_.emplace_back([stop](RigLoop& loop) { loop.stop(*stop); });
    lastCommandsStop_ = stop;
    stopWaits_ = true;
}

RigUpdate RigWorker::takeUpdate() {
    const std::scoped_lock lock(mutex_);
    return {update_.status, std::exchange(update_.news, {}), update_.closed};
}

void RigWorker::run(const PortChoice& choice, std::optional<RigOrder> only, std::promise<void>& opened) {
    const std::optional<double> demoSpeed = demoSpeedOf(choice.port);
    std::unique_ptr<ByteStream> stream;
    std::unique_ptr<RigLink> link;
    try {
        if (choice.protocol->port == PortKind::Serial) {
            stream = demoSpeed ? openDemoDevice(*demoSpeed) : openSerialPort(choice.port, choice.baud);
            link = choice.protocol->open(*stream);
        } else {
            link = choice.protocol->connect(choice.port, choice.settings);
        }
    } catch (...) {
        opened.set_exception(std::current_exception());
        return;
    }
    opened.set_value();
    platform::askForPromptWakeups();
    RigLoop loop(*link, *choice.protocol, demoSpeed.value_or(1));
    if (only) {
        loop.arm(std::move(*only), loop.now());
    }
    RigStop end{StopCause::Fault};
    try {
        end = serve(*link, loop);
    } catch (const LinkLost& loss) {
        end = {loss.cause, loss.what()};
    } catch (const std::exception& fault) {
        end.reason = fault.what();
    } catch (...) {
        end.reason = "An unknown fault stopped the rig.";
    }
    // A single task that has ended has had its say.
    if (!oneTask_ || loop.task() != nullptr) {
        end = loop.close(std::move(end));
    }
    const RigStatus last = loop.status();
    link.reset();
    stream.reset();

    // The program may be ending, and then this is the only trace that stays.
    if ((unattended_ || !oneTask_) && (end.isUnsafe() || end.cause == StopCause::Signal)) {
        std::cerr << "directloop: " << end.reason << '\n';
    }
    {
        const std::scoped_lock lock(mutex_);
        loop.handNewsTo(update_.news);
        update_.status = last;
        update_.closed = end;
    }
    if (!oneTask_) {
        stopSignals_.passOn();
    }
}

RigStop RigWorker::serve(RigLink& link, RigLoop& loop) {
    // The longest that a stop waits. A reading ends the wait at once.
    constexpr double kPatience = 0.01;
    while (!oneTask_ || loop.task() != nullptr) {
        const Arrival arrival = link.receive(kPatience);
        const double now = link.now();
        // Read first, so that no stop that was given before the closing is left undone.
        const bool closing = closing_;
        const std::string_view caught = StopSignals::caught();
        if (stopWaits_.exchange(false)) {
            runCommands(loop);
        }
        if (!caught.empty()) {
            return {StopCause::Signal, "Stopped by the signal " + std::string(caught) + "."};
        }
        if (closing) {
            return {StopCause::Closed, "The connection was closed."};
        }
        loop.take(arrival, now);
        runCommands(loop);
        publish(loop);
    }
    return {StopCause::Completed, "The task has ended."};
}

void RigWorker::runCommands(RigLoop& loop) {
    std::unique_lock lock(mutex_);
    auto commands = std::exchange(commands_, {});
    lock.unlock();
    for (auto& command : commands) {
        try {
            std::exchange(command, nullptr)(loop);
        } catch (const InputError& fault) {
            const std::scoped_lock relock(mutex_);
            update_.news.warnings.emplace_back(fault.what());
        }
        // The next may be a stop, which takes seconds.
        publish(loop);
    }
}

void RigWorker::publish(RigLoop& loop) {
    // If a reader holds the lock, the news can wait for the next round.
    if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) {
        loop.handNewsTo(update_.news);
        update_.status = loop.status();
    }
}

} // namespace dl
