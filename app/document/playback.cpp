#include "app/document/playback.h"

namespace dl {

Playback::Playback() {
    frames_.setTimerType(Qt::PreciseTimer);
    frames_.setInterval(16);
    connect(&frames_, &QTimer::timeout, this, &Playback::collect);
}

void Playback::attach(Session& session) {
    session_ = &session;
    worker_.load(session.simulation);
    frames_.stop();
    running_ = false;
}

std::size_t Playback::end() const {
    return session_->settings.flag(Key::RunEndless) ? kMaxCounter : session_->runLength();
}

bool Playback::canGoOn() const {
    return session_ != nullptr && !session_->simulation.diverged() && session_->simulation.steps() < end();
}

void Playback::run() {
    if (canGoOn()) {
        worker_.run({pace_, end()});
        frames_.start();
        setRunning(true);
    }
}

void Playback::pause() {
    if (frames_.isActive()) {
        worker_.pause();
        collect();
    }
}

void Playback::stepOnce() {
    pause();
    if (canGoOn()) {
        worker_.run({kFlatOut, session_->simulation.steps() + 1});
        frames_.start();
    }
}

void Playback::setPace(Pace pace) {
    pace_ = pace;
    renewOrder();
}

void Playback::renewOrder() {
    if (running_) {
        worker_.run({pace_, end()});
    }
}

void Playback::change(std::span<const Edit> edits) {
    worker_.change(edits);
    collect();
}

void Playback::collect() {
    Batch batch = worker_.take();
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
    setRunning(running_ && batch.running);
}

void Playback::setRunning(bool running) {
    if (std::exchange(running_, running) != running) {
        emit runningChanged();
    }
}

} // namespace dl
