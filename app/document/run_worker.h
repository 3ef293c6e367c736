// Steps a simulation on a thread of its own, and hands over its records in batches.
//
// The worker holds the lock while it steps and gives way after the current step whenever the owner asks. So
// every call here takes effect at once, between two steps, and a batch always matches the simulation with it.
#pragma once

#include "core/session/edits.h"

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace dl {

/// Steps a second.
using Speed = double;
inline constexpr Speed kFlatOut = INFINITY;

struct RunOrder {
    Speed speed = kFlatOut;
    std::size_t end = 0; ///< the step at which to stop
};

struct Batch {
    std::vector<StepRecord> records; ///< since the last batch
    Simulation simulation;           ///< after the last of them
    bool running;
    std::string fault; ///< why a step failed. The rest is then of no use, and the worker must be loaded again
};

class RunWorker {
public:
    RunWorker();
    ~RunWorker();

    /// Stops, and drops the records not yet taken. Every other call needs a loaded simulation.
    void load(const Simulation& simulation);
    void run(const RunOrder& order);
    void pause() { run({}); }
    /// Makes all of the edits or, throwing InputError, none.
    void change(std::span<const Edit> edits);
    Batch take();

    /// The worker waits when this many records lie untaken, which bounds memory and the owner's work per
    /// batch.
    static constexpr std::size_t kMostRecords = 20'000;

private:
    class Turn;

    void serve();
    void stepOnce();
    bool hasWork() const;

    std::mutex mutex_;
    std::condition_variable wake_;
    std::atomic<bool> ownerWaiting_ = false;
    bool quitting_ = false;
    std::optional<Simulation> simulation_;
    std::vector<StepRecord> records_;
    std::string fault_;
    RunOrder order_;
    std::chrono::steady_clock::time_point nextStepDue_;
    std::thread thread_;
};

} // namespace dl
