#include "core/simulation/retrainer.h"

#include "core/platform/scheduler_hints.h"
#include "core/settings/stored_settings.h"
#include "core/study/stored_study.h"
#include "core/study/study_targets.h"

#include <future>

namespace dl {
namespace {

enum class RetrainChoice { Off, Auto };

constexpr std::size_t kHoldsKept = 4;

/// The steps in which the target makes about one move, as far as a record of a few of those stays short.
std::size_t holdOf(const Study& study) {
    constexpr std::size_t kLongest = 3000;
    const Target target = targetOf(study, study.settings);
    const std::size_t own = target.isStepped() ? target.hold : target.period / kHoldsKept;
    return std::min(std::clamp(own, std::max(kUsualHold, study.tuned->hold / 2),
                               std::max(kUsualHold, 3 * study.tuned->hold)),
                    kLongest);
}

} // namespace

bool retrainsItself(const Settings& settings) {
    return settings.choice<RetrainChoice>(Key::LearningRetrain) == RetrainChoice::Auto;
}

class Retrainer::Work {
public:
    explicit Work(RetrainingTask task)
        : task_(std::move(task)), result_(std::async(std::launch::async, [this] {
              runInBackground();
              return retrain(task_, progress_);
          })) {}
    ~Work() {
        progress_.cancel();
        result_.wait();
    }
    Work(const Work&) = delete;
    Work& operator=(const Work&) = delete;

    const RetrainingTask& task() const { return task_; }
    bool isDone() const { return result_.wait_for(std::chrono::seconds(0)) == std::future_status::ready; }
    const std::optional<Retrained>& result() const { return result_.get(); }

private:
    RetrainingTask task_;
    Progress progress_;
    std::shared_future<std::optional<Retrained>> result_;
};

Retrainer::Retrainer(std::shared_ptr<const Study> first)
    : first_(std::move(first)), current_(first_), hold_(holdOf(*first_)),
      recent_(*first_->data, kHoldsKept * hold_) {}

bool Retrainer::isAwaited(std::size_t step) const {
    return work_ && step >= dueStep_ && !work_->isDone();
}

bool Retrainer::advance(std::size_t step, const Settings& inForce, Waiting waiting) {
    if (step < dueStep_ || (waiting == Waiting::Never && isAwaited(step))) {
        return false;
    }
    if (!work_) {
        if (isTimeToCheck(step) && retrainsItself(inForce)) {
            startIfCalledFor(step, inForce);
        }
        return false;
    }
    const bool proposes = work_->result() && work_->task().study == current_ && retrainsItself(inForce);
    if (proposes &&
        !(recent_.isFull() &&
          targetMoves(*current_, recent_, {recent_.size() - hold_ - 1, recent_.size() - hold_ / 3}))) {
        dueStep_ = step + hold_ / 3;
        return false;
    }
    const std::shared_ptr<const Work> done = std::exchange(work_, nullptr);
    const std::optional<Retrained>& found = done->result();
    // It was not fitted to the latest hold, so one that has followed the loads of its record fails there.
    if (!proposes || !foretellsBetter(*found->study, *current_, recent_.asRecord(*first_->data), hold_)) {
        return false;
    }
    previous_ = std::exchange(current_, found->study);
    changes_.push_back({step, "retrained: " + found->change});
    dueStep_ = step + 2 * hold_;
    triedMisfit_ = misfitOf(*current_->identification, *current_->data, current_->tuned->hold);
    return true;
}

void Retrainer::startIfCalledFor(std::size_t step, const Settings& inForce) {
    constexpr double kWorthATry = 0.12;
    constexpr double kClearlyWorse = 1.3;
    const ModelCheck found = check();
    // Loads raise the misfit too, and are no reason to try again and again.
    if (found.isPoorFit() || (found.misfit && found.hunts) ||
        found.misfit > std::max(kWorthATry, kClearlyWorse * triedMisfit_)) {
        triedMisfit_ = *found.misfit;
        dueStep_ = step + hold_;
        work_ = std::make_shared<const Work>(
            RetrainingTask{current_, inForce,
                           std::make_shared<const TrainingData>(recent_.asRecord(*first_->data)), source_});
    }
}

bool Retrainer::undo(std::size_t step) {
    if (!previous_) {
        return false;
    }
    current_ = std::exchange(previous_, nullptr);
    changes_.push_back({step, "retraining undone"});
    return true;
}

void Retrainer::handOver() {
    source_ = PlantSource::Real;
    previous_.reset();
    changes_.clear();
    recent_.clear();
    work_.reset();
    dueStep_ = 0;
    triedMisfit_ = 0;
}

Regulator Retrainer::successorOf(const Regulator& old, const RegulatorOptions& options) const {
    std::vector<WatchedStep> past;
    for (std::size_t row = recent_.size() - std::min(recent_.size(), hold_ + current_->estimator->delay());
         row < recent_.size(); ++row) {
        past.push_back(recent_.at(row));
    }
    Regulator regulator = current_->regulatorWith(*current_->law);
    regulator.makeRoom(options.tuning.learning);
    regulator.startBumpless(past, options);
    regulator.takeOverFrom(old, past.empty() ? std::nullopt : std::optional(past.back().input),
                           current_->tuned->hold / 20);
    return regulator;
}

void Retrainer::transfer(Archive& archive, std::size_t steps) {
    transferRetrained(archive, current_, first_);
    if (archive.present(previous_ != nullptr)) {
        transferRetrained(archive, previous_, first_);
    }
    archive.list(changes_, kMaxHistory, [&](ModelChange& change) {
        archive.count(change.step, steps);
        archive.text(change.description);
    });
    recent_.transfer(archive);
    archive.count(dueStep_, kMaxCounter);
    archive.number(triedMisfit_);
    // Work that is under way is done again, with the same result.
    if (archive.present(work_ && work_->task().study == current_)) {
        RetrainingTask task = archive.loading() ? RetrainingTask{current_} : work_->task();
        transferSettings(archive, task.inForce);
        transferRecordLike(archive, task.record, *first_->data, "the samples for retraining");
        archive.require(task.record && first_->usesObserver(), "the samples for retraining");
        if (archive.loading()) {
            work_ = std::make_shared<const Work>(std::move(task));
        }
    }
}

} // namespace dl
