// The link between a long computation and whoever waits for it. Safe to share between threads.
#pragma once

#include <atomic>
#include <exception>

namespace dl {

struct Cancelled : std::exception {
    const char* what() const noexcept override { return "Cancelled."; }
};

class Progress {
public:
    /// Records the share done, from 0 to 1. Throws Cancelled once cancel() was called.
    void report(double fraction) {
        fraction_.store(fraction, std::memory_order_relaxed);
        if (whole_ != nullptr) {
            whole_->report(from_ + fraction * (to_ - from_));
        }
        throwIfCancelled();
    }

    void throwIfCancelled() const {
        for (const Progress* each = this; each != nullptr; each = each->parent_) {
            if (each->cancelled_.load(std::memory_order_relaxed)) {
                throw Cancelled();
            }
        }
    }

    void cancel() { cancelled_ = true; }
    double fraction() const { return fraction_.load(std::memory_order_relaxed); }

    Progress() = default;
    /// For one part of a larger job: cancelled with it, but silent about its own share.
    explicit Progress(const Progress* parent) : parent_(parent) {}

    /// For the part of a larger job that runs between two of its shares.
    Progress(Progress& whole, double from, double to)
        : parent_(&whole), whole_(&whole), from_(from), to_(to) {}

private:
    const Progress* parent_ = nullptr;
    Progress* whole_ = nullptr;
    double from_ = 0;
    double to_ = 1;
    std::atomic<double> fraction_ = 0.0;
    std::atomic<bool> cancelled_ = false;
};

} // namespace dl
