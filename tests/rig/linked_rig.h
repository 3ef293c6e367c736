// A rig on a link that is not serial, worked by the real worker.
#pragma once

#include "app/rig/rig_worker.h"
#include "core/rig/record_task.h"
#include "tests/support/scenarios.h"

namespace dl::test {

class LinkedRig {
public:
    LinkedRig(const Protocol& protocol, const std::string& port, const Texts& assignments)
        : settings_(settingsOf(assignments)),
          worker_({.port = port, .protocol = &protocol, .settings = settings_}) {}

    void hold(double input) { arm(std::make_shared<ManualTask>(0, input)); }
    void record() { arm(recordTaskOf(settings_, safety())); }
    void arm(const std::shared_ptr<RigTask>& task) {
        worker_.post([order = RigOrder{task, safety(), nullptr, settings_.chosen<double>(Key::RigPeriod)}](
                         RigLoop& loop) { loop.arm(order, loop.now()); });
    }
    void set(Key key, Value value) { settings_.set(key, std::move(value)); }

    void awaitSamples(std::size_t more) {
        poll();
        await([this, count = news.samples.size() + more] { return news.samples.size() >= count; });
    }
    /// Of the task that is under way.
    RigStop awaitStop() {
        await([this] { return !news.ended.empty() && !news.ended.back().stop.reason.empty(); });
        return std::exchange(news.ended, {}).back().stop;
    }
    RigStop stop() {
        worker_.stop({StopCause::User, "Stopped."});
        return awaitStop();
    }
    RigStop awaitClosing() {
        await([this] { return closed_.has_value(); });
        return *closed_;
    }
    void close() { worker_.close(); }

    RigNews news;

private:
    Safety safety() const { return safetyOf(settings_, {0, 100}); }

    void poll() {
        const RigUpdate update = worker_.takeUpdate();
        std::ranges::copy(update.news.samples, std::back_inserter(news.samples));
        std::ranges::copy(update.news.remarks, std::back_inserter(news.remarks));
        std::ranges::copy(update.news.ended, std::back_inserter(news.ended));
        closed_ = update.closed;
    }

    void await(const std::function<bool()>& condition) {
        const auto settled = [&] {
            poll();
            return condition() || closed_;
        };
        if (!QTest::qWaitFor(settled, 120'000) || !condition()) {
            throw std::runtime_error("Waited in vain. " + (closed_ ? closed_->reason : ""));
        }
    }

    Settings settings_;
    RigWorker worker_;
    std::optional<RigStop> closed_;
};

} // namespace dl::test
