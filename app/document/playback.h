// Runs a session's simulation on the worker, and brings the session up to date once a frame.
#pragma once

#include "app/document/run_worker.h"
#include "core/base/error.h"

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>

namespace dl {

class Playback : public QObject {
    Q_OBJECT

public:
    Playback();

    /// Stops, and takes up the session as it is now. It must live until the next call.
    void attach(Session& session);

    bool isRunning() const { return running_; }
    /// Whether the run has steps left: it has neither diverged nor reached its length.
    bool canGoOn() const;
    Speed speed() const { return speed_; }

    /// While the training is being replayed: the share of it that has been shown.
    std::optional<double> trainingShare() const;

    /// The first run on new data replays the training first, unless the speed is flat out.
    void run();
    void skipTraining();
    void pause();
    void stepOnce();
    /// Flat out to that step, and then pauses. It does not count as running.
    void stepTo(std::size_t step);
    void setSpeed(Speed speed);
    /// Follows a change of the run's length.
    void renewOrder();
    /// Throws InputError and then changes nothing.
    void change(std::span<const Edit> edits);

signals:
    void advanced();
    void runningChanged();
    void trainingMoved();
    /// The trace reached its limit and began to drop its oldest steps.
    void historyCut();
    /// A step has failed. The session stays as it was a frame before.
    void failed(const dl::InputError& fault);

private:
    std::size_t end() const;
    void collect();
    void endReplay();
    void setRunning(bool running);

    RunWorker worker_;
    Session* session_ = nullptr;
    QTimer frames_;
    QTimer replay_;
    QElapsedTimer replayClock_;
    std::weak_ptr<const TrainingData> replayed_;
    Speed speed_ = 200;
    bool running_ = false;
};

} // namespace dl
