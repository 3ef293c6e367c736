// Watches a loop's steps, retrains on them in the background where the model no longer fits, and knows which
// study is in control. It keeps the earlier ones, and returns to one that predicts better. It is a value:
// copies share the work that is under way.
#pragma once

#include "core/design/retraining.h"
#include "core/design/run_options.h"
#include "core/run/model_check.h"

namespace dl {

/// A step from which another model was in control.
struct ModelChange {
    std::size_t step = 0;
    std::string description;
};

/// A simulation waits for a retraining at a fixed step, so that it repeats exactly. A real plant cannot wait.
enum class Waiting { UntilDone, Never };

bool retrainsItself(const Settings& settings);

class Retrainer {
public:
    explicit Retrainer(std::shared_ptr<const Study> first);

    const std::shared_ptr<const Study>& first() const { return first_; }
    const std::shared_ptr<const Study>& inControl() const { return current_; }
    std::span<const ModelChange> changes() const { return changes_; }
    /// Whether the latest change was a retraining.
    bool canUndo() const { return canUndo_; }

    void observe(const WatchedStep& step, double target) { recent_.add(step, target); }
    ModelCheck check() const { return checkModel(*current_, recent_); }
    /// Whether a look at the latest steps is due, as it is once in a hold.
    bool isTimeToCheck(std::size_t step) const { return recent_.isFull() && step % hold_ == 0; }

    /// Between two steps: returns to an earlier model, starts a retraining where one is called for, or takes
    /// the result of one that is due. True if another study is then in control.
    bool advance(std::size_t step, const Settings& inForce, Waiting waiting);
    /// Whether advance() would have to wait.
    bool isAwaited(std::size_t step) const;
    /// Returns to the study before the last retraining, if the latest change was one, and drops that
    /// retraining.
    bool undo(std::size_t step);
    /// For a real plant, at its step 0. The study in control stays.
    void handOver();
    /// After that: puts a study in control that is the first or was retrained from it.
    void resumeWith(std::shared_ptr<const Study> study);

    /// The regulator of the study in control, which takes over from `old` without a bump.
    Regulator successorOf(const Regulator& old, const RegulatorOptions& options) const;

    void serialize(Archive& archive, std::size_t steps);

private:
    class Work;

    bool returnIfBetter(std::size_t step);
    void putInControl(std::shared_ptr<const Study> study);
    void startIfCalledFor(std::size_t step, const Settings& inForce);

    std::shared_ptr<const Study> first_;
    std::shared_ptr<const Study> current_;
    std::vector<std::shared_ptr<const Study>> earlier_; ///< the latest last; the first study is never dropped
    bool canUndo_ = false;
    std::vector<ModelChange> changes_;
    PlantSource source_ = PlantSource::Simulated;
    std::size_t hold_;
    RecentSteps recent_;
    std::shared_ptr<const Work> work_;
    std::size_t dueStep_ = 0; ///< of the work, or else of the next try
    double triedMisfit_ = 0;  ///< what the last try left
};

} // namespace dl
