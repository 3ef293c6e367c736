#include "core/run/retrainer.h"

#include "core/design/saved_study.h"
#include "core/design/targets.h"
#include "core/older/stored_settings.h"
#include "core/platform/threads.h"

#include <future>

namespace dl {
namespace {

enum class RetrainChoice { Off, Auto };

constexpr std::size_t kHoldsKept = 4;
constexpr std::size_t kMostEarlierModels = 4;

/// The steps in which the target makes about one move, as far as a record of a few of those stays short.
std::size_t holdOf(const Study& study) {
    constexpr std::size_t kLongest = 3000;
    const Target target = targetOf(study, study.settings);
    const std::size_t own = target.isStepped() ? target.hold : target.period / kHoldsKept;
    return std::min(std::clamp(own, std::max(kUsualHold, study.tuned.hold / 2),
                               std::max(kUsualHold, 3 * study.tuned.hold)),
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
              platform::runInBackground(platform::Priority::Lowest);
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
    if (!earlier_.empty() && retrainsItself(inForce) && returnIfBetter(step)) {
        return true;
    }
    if (step < dueStep_ || (waiting == Waiting::Never && isAwaited(step))) {
        return false;
    }
    if (!work_) {
        if (isTimeToCheck(step) && retrainsItself(inForce)) {
            startIfCalledFor(step, inForce);
        }
        return false;
    }
    const bool proposes = retrainsItself(inForce) && work_->task().study == current_ && work_->result();
    if (proposes &&
        !(recent_.isFull() &&
          targetMoves(*current_, recent_, {recent_.size() - hold_ - 1, recent_.size() - hold_ / 3}))) {
        dueStep_ = step + hold_ / 3;
        return false;
    }
    const std::shared_ptr<const Work> done = std::exchange(work_, nullptr);
    // It was not fitted to the latest hold, so one that has followed the loads of its record fails there.
    if (!proposes || !foretellsBetter(*done->result()->study, *current_, recent_.asRecord(*first_->data),
                                      hold_, Lead::Clear)) {
        return false;
    }
    const std::optional<Retrained>& found = done->result();
    putInControl(found->study);
    canUndo_ = true;
    changes_.push_back({step, "retrained: " + found->change});
    dueStep_ = step + 2 * hold_;
    triedMisfit_ = misfitOf(*current_, *current_->data);
    return true;
}

void Retrainer::putInControl(std::shared_ptr<const Study> study) {
    std::erase(earlier_, study);
    earlier_.push_back(std::exchange(current_, std::move(study)));
    if (earlier_.size() > kMostEarlierModels) {
        earlier_.erase(earlier_.begin() + (earlier_.front() == first_ ? 1 : 0));
    }
}

bool Retrainer::returnIfBetter(std::size_t step) {
    constexpr std::size_t kLooksInAHold = 4;
    // The rows that decided the last change must not decide the next.
    const bool hasNewRows = changes_.empty() || step >= changes_.back().step + hold_ / 2;
    if (step % (hold_ / kLooksInAHold) != 0 || !recent_.isFull() || !hasNewRows ||
        !(targetMoves(*current_, recent_, {recent_.size() - hold_ - 1, recent_.size() - hold_ / 3}) ||
          check().hunts)) {
        return false;
    }
    const TrainingData record = recent_.asRecord(*first_->data);
    std::shared_ptr<const Study> best = current_;
    for (const std::shared_ptr<const Study>& earlier : earlier_) {
        best = foretellsBetter(*earlier, *best, record, hold_, Lead::Plain) ? earlier : best;
    }
    if (best == current_) {
        return false;
    }
    changes_.push_back(
        {step, best == first_ ? "returned to its first model" : "returned to an earlier model"});
    putInControl(std::move(best));
    canUndo_ = false;
    // Until then the latest samples are partly of the plant as it was.
    dueStep_ = step + kHoldsKept * hold_;
    triedMisfit_ = 0;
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
    if (!std::exchange(canUndo_, false)) {
        return false;
    }
    current_ = std::move(earlier_.back());
    earlier_.pop_back();
    changes_.push_back({step, "retraining undone"});
    return true;
}

void Retrainer::handOver() {
    source_ = PlantSource::Real;
    resumeWith(current_);
    changes_.clear();
    recent_.clear();
    work_.reset();
    dueStep_ = 0;
    triedMisfit_ = 0;
}

void Retrainer::resumeWith(std::shared_ptr<const Study> study) {
    current_ = std::move(study);
    earlier_.assign(current_ != first_ ? 1 : 0, first_);
    canUndo_ = false;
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
                           current_->tuned.hold / 20);
    return regulator;
}

void Retrainer::serialize(Archive& archive, std::size_t steps) {
    serializeRetrained(archive, current_, first_);
    if (archive.format() > 5) {
        archive.list(earlier_, kMostEarlierModels, [&](std::shared_ptr<const Study>& study) {
            serializeRetrained(archive, study, first_);
        });
        archive.flag(canUndo_);
        archive.require(!canUndo_ || !earlier_.empty(), "the earlier models");
    } else {
        // These formats kept only the model before the last retraining.
        resumeWith(current_);
        if (std::shared_ptr<const Study> previous; archive.present(false)) {
            serializeRetrained(archive, previous, first_);
            std::erase(earlier_, previous);
            earlier_.push_back(std::move(previous));
            canUndo_ = true;
        }
    }
    archive.require(earlier_.empty() || canRetrain(*first_), "the earlier models");
    archive.list(changes_, kMaxHistory, [&](ModelChange& change) {
        archive.count(change.step, steps);
        archive.text(change.description);
    });
    recent_.serialize(archive);
    archive.count(dueStep_, kMaxCounter);
    archive.number(triedMisfit_);
    // Work that is under way is done again, with the same result.
    if (archive.present(work_ && work_->task().study == current_)) {
        RetrainingTask task = archive.loading() ? RetrainingTask{current_} : work_->task();
        serializeSettings(archive, task.inForce);
        serializeRecordLike(archive, task.record, *first_->data, "the samples for retraining");
        archive.require(task.record && canRetrain(*first_), "the samples for retraining");
        if (archive.loading()) {
            work_ = std::make_shared<const Work>(std::move(task));
        }
    }
}

} // namespace dl
