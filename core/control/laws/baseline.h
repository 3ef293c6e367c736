// A law that learns nothing. Its steps show the envelope and the strip, but those do not act on it.
#pragma once

#include "core/control/law.h"
#include "core/method/3_5_algorithm_1.h"

namespace dl {

class Baseline : public Law {
public:
    explicit Baseline(const LawParts& parts)
        : trained_(parts.trained), tracked_(parts.shaper ? parts.shaper->tracked() : 0) {}

    Decision decide(const LawInput& input, const Tuning& tuning) final {
        Decision decision =
            trained_ ? trained_->boundsAt(input.estimate.state, input.reference, tuning) : Decision();
        decision.input = inputFor(input, decision) + bias_;
        return decision;
    }

    /// Adds to its input the mean of what it misses those steps by.
    void startBumpless(const Handover& handover, const Tuning& tuning) override {
        double miss = 0;
        for (const Sample& step : handover.steps) {
            miss += step.input -
                    decide({{step.state, handover.load}, step.next[tracked_], step.next}, tuning).input;
        }
        bias_ += miss / static_cast<double>(std::max<std::size_t>(handover.steps.size(), 1));
    }

    const KernelInverse& inverse() const final { return *trained_; }
    std::size_t dictionarySize() const final { return 0; }
    std::unique_ptr<Law> afterForgetting(const Law& /*trained*/) const final { return clone(); }

protected:
    virtual double inputFor(const LawInput& input, const Decision& bounds) = 0;
    bool showsBounds() const { return trained_ != nullptr; }

private:
    std::shared_ptr<const KernelInverse> trained_;
    std::size_t tracked_;
    double bias_ = 0; ///< only on a real plant, whose run is never saved
};

} // namespace dl
