#include "app/document/run_worker.h"

#include "core/base/error.h"

namespace dl {
namespace {

std::chrono::steady_clock::duration stepTimeAt(Speed speed) {
    return std::chrono::duration_cast<std::chrono::steady_clock::duration>(
        std::chrono::duration<double>(1 / speed));
}

} // namespace

/// The owner's hold on the lock. A plain mutex would let a worker running flat out keep it for ever.
class RunWorker::Turn {
public:
    explicit Turn(RunWorker& worker) : worker_(worker) {
        worker_.ownerWaiting_ = true;
        worker_.mutex_.lock();
    }
    ~Turn() {
        worker_.ownerWaiting_ = false;
        worker_.mutex_.unlock();
        worker_.wake_.notify_one();
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;

private:
    RunWorker& worker_;
};

RunWorker::RunWorker() : thread_([this] { serve(); }) {}

RunWorker::~RunWorker() {
    {
        const Turn turn(*this);
        quitting_ = true;
    }
    thread_.join();
}

void RunWorker::load(const Simulation& simulation) {
    const Turn turn(*this);
    simulation_ = simulation;
    records_.clear();
    fault_.clear();
    order_ = {};
}

void RunWorker::run(const RunOrder& order) {
    const Turn turn(*this);
    // A run that goes on keeps its time, or each edit would force a step.
    const auto now = std::chrono::steady_clock::now();
    nextStepDue_ = hasWork() ? std::clamp(nextStepDue_, now, now + stepTimeAt(order.speed)) : now;
    order_ = order;
}

void RunWorker::change(std::span<const Edit> edits) {
    const Turn turn(*this);
    if (!fault_.empty()) {
        throw InputError(fault_);
    }
    Simulation changed = *simulation_;
    for (const Edit& edit : edits) {
        changed.change(edit.key, edit.value);
    }
    simulation_ = std::move(changed);
}

Batch RunWorker::take() {
    const Turn turn(*this);
    Batch batch{std::exchange(records_, {}), *simulation_, hasWork(), fault_};
    records_.reserve(batch.records.size());
    return batch;
}

bool RunWorker::hasWork() const {
    return simulation_ && fault_.empty() && simulation_->steps() < order_.end && !simulation_->diverged();
}

void RunWorker::stepOnce() {
    const std::size_t step = simulation_->steps();
    try {
        records_.push_back(simulation_->step());
    } catch (const std::exception& fault) {
        fault_ = "The run was paused, because step " + std::to_string(step) + " failed: " + fault.what();
    }
}

void RunWorker::serve() {
    using Clock = std::chrono::steady_clock;
    std::unique_lock lock(mutex_);
    while (!quitting_) {
        if (ownerWaiting_ || !hasWork() || records_.size() >= kMostRecords) {
            wake_.wait(lock);
        } else if (simulation_->awaitsRetraining()) {
            // With the lock free meanwhile, so that the window goes on answering.
            wake_.wait_for(lock, std::chrono::milliseconds(5));
            nextStepDue_ = Clock::now();
        } else if (order_.speed != kFlatOut && Clock::now() < nextStepDue_) {
            wake_.wait_until(lock, nextStepDue_);
        } else {
            stepOnce();
            nextStepDue_ += stepTimeAt(order_.speed);
        }
    }
}

} // namespace dl
