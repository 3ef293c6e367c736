#include "app/document/playback.h"

namespace dl {

Playback::Playback() {
    frames_.setTimerType(Qt::PreciseTimer);
    frames_.setInterval(16);
    connect(&frames_, &QTimer::timeout, this, &Playback::collect);
    replay_.setTimerType(Qt::PreciseTimer);
    replay_.setInterval(16);
    connect(&replay_, &QTimer::timeout, this,
            [this] { trainingShare() < 1.0 ? emit trainingMoved() : skipTraining(); });
}

std::optional<double> Playback::trainingShare() const {
    constexpr double kReplayMilliseconds = 3000;
    return replay_.isActive() ? std::optional(std::min(1.0, static_cast<double>(replayClock_.elapsed()) /
                                                                kReplayMilliseconds))
                              : std::nullopt;
}

void Playback::endReplay() {
    if (replay_.isActive()) {
        replay_.stop();
        emit trainingMoved();
    }
}

void Playback::skipTraining() {
    if (replay_.isActive()) {
        endReplay();
        run();
    }
}

void Playback::attach(Session& session) {
    session_ = &session;
    worker_.load(session.simulation);
    frames_.stop();
    replay_.stop();
    running_ = false;
}

std::size_t Playback::end() const {
    return session_->settings.flag(Key::RunEndless) ? kMaxCounter : session_->runLength();
}

bool Playback::canGoOn() const {
    return session_ != nullptr && !session_->simulation.diverged() && session_->simulation.steps() < end();
}

void Playback::run() {
    if (!canGoOn()) {
        return;
    }
    const std::shared_ptr<const TrainingData>& data = session_->simulation.firstStudy().data;
    if (std::exchange(replayed_, data).lock() != data && session_->simulation.steps() == 0 &&
        speed_ != kFlatOut) {
        replayClock_.start();
        replay_.start();
    } else {
        worker_.run({speed_, end()});
        frames_.start();
    }
    setRunning(true);
}

void Playback::pause() {
    if (replay_.isActive()) {
        endReplay();
        setRunning(false);
    }
    if (frames_.isActive()) {
        worker_.pause();
        collect();
    }
}

void Playback::stepOnce() {
    pause();
    if (canGoOn()) {
        stepTo(session_->simulation.steps() + 1);
    }
}

void Playback::stepTo(std::size_t step) {
    pause();
    if (canGoOn()) {
        worker_.run({kFlatOut, std::min(step, end())});
        frames_.start();
    }
}

void Playback::setSpeed(Speed speed) {
    speed_ = speed;
    renewOrder();
}

void Playback::renewOrder() {
    if (running_ && !replay_.isActive()) {
        worker_.run({speed_, end()});
    }
}

void Playback::change(std::span<const Edit> edits) {
    worker_.change(edits);
    collect();
}

void Playback::collect() {
    Batch batch = worker_.take();
    if (!batch.fault.empty()) {
        worker_.load(session_->simulation);
        frames_.stop();
        setRunning(false);
        emit failed(InputError(batch.fault));
        return;
    }
    const bool wasWhole = session_->trace.begin() == 0;
    for (const StepRecord& record : batch.records) {
        session_->trace.append(record);
    }
    session_->simulation = std::move(batch.simulation);
    if (!batch.running) {
        frames_.stop();
    }
    if (!batch.records.empty()) {
        emit advanced();
    }
    if (wasWhole && session_->trace.begin() > 0) {
        emit historyCut();
    }
    setRunning(running_ && (batch.running || replay_.isActive()));
}

void Playback::setRunning(bool running) {
    if (std::exchange(running_, running) != running) {
        emit runningChanged();
    }
}

} // namespace dl
