#include "core/run/supervisor.h"

#include "core/base/text.h"
#include "core/run/expected_response.h"

namespace dl {

Supervisor::Supervisor(const Study& study)
    : Supervisor(study.data, std::make_shared<const Plan>(
                                 Plan{signalBoundsOf(study), expectedResponseOf(study), study.tracked})) {}

Supervisor::Supervisor(std::shared_ptr<const TrainingData> data, std::shared_ptr<const Plan> plan)
    : data_(std::move(data)), plan_(std::move(plan)), conditioner_(plan_->bounds, plan_->tracked),
      monitor_(plan_->response) {}

State Supervisor::condition(State values, Regulator& regulator, const Learning& learning) {
    given_ = values;
    const Continuity found =
        conditioner_.take(values, learning.rejectsOutliers ? Outliers::Hold : Outliers::Pass);
    if (found == Continuity::FalseStart) {
        regulator.forgetState();
    } else if (found != Continuity::Continuous) {
        regulator.interruptLearning();
    }
    return values;
}

void Supervisor::watch(const StepRecord& record, const Regulator& regulator,
                       std::optional<double> overriding) {
    monitor_.step(record.state[plan_->tracked], record.target,
                  overriding.value_or(regulator.lastDemand().value_or(record.input)));
    told_ = told_ && monitor_.stepsWaited() > 1;
    justLostResponse_ = monitor_.unansweredLimit() && !told_;
    told_ = told_ || justLostResponse_;
}

std::string Supervisor::noResponse() const {
    const std::optional<double> limit = monitor_.unansweredLimit();
    if (!limit) {
        return {};
    }
    return "No response: " + inQuotes(data_->input.name) + " has been at its limit of " +
           roundedText(*limit, 6) + " for " + std::to_string(monitor_.stepsWaited()) + " steps, and " +
           inQuotes(data_->states[plan_->tracked].name) +
           " does not answer as the model says it must. Check the sensor and the actuator.";
}

Texts Supervisor::warningsOnHeldSignals(const Regulator& regulator) const {
    Texts sentences;
    if (const std::optional<std::size_t> signal = conditioner_.newlyHeld()) {
        sentences.push_back("The reading of " + inQuotes(data_->states[*signal].name) + " leapt to " +
                            roundedText(given_[*signal], 6) +
                            ", outside the record. The one before it is used for up to " +
                            std::to_string(SignalConditioner::kMostHeld) + " steps.");
    }
    for (std::size_t index = 0; index < data_->disturbances.size(); ++index) {
        if (regulator.stepsHeld()[index] == 1) {
            sentences.push_back("The reading of " + inQuotes(data_->disturbances[index].name) +
                                " is missing, not finite or far outside the record. It is held at " +
                                roundedText(regulator.disturbances()[index], 6) + " until it returns.");
        }
    }
    return sentences;
}

} // namespace dl
