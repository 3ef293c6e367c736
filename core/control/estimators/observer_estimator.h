// The estimator for a plant with hidden states: the observer, and its predictor across the dead time.
#pragma once

#include "core/control/estimator.h"
#include "core/control/estimators/feed_forward.h"
#include "core/control/estimators/observer_model.h"
#include "core/control/estimators/rolling_predictor.h"

namespace dl {

class ObserverEstimator final : public Estimator {
public:
    /// `scaling` is the controller's.
    ObserverEstimator(std::shared_ptr<const ObserverModel> model, Scaling scaling, Prediction prediction,
                      FeedForward feedForward = {});
    std::unique_ptr<Estimator> clone() const override { return std::make_unique<ObserverEstimator>(*this); }

    std::unique_ptr<Estimator> cutTo(std::size_t inputsAStep) const override {
        auto cut = std::make_unique<ObserverEstimator>(*this);
        cut->prediction_ = Prediction::Rolling;
        cut->inputsAStep_ = inputsAStep;
        return cut;
    }

    Estimate correct(const Readings& readings) override;
    void predict(double input) override;
    void passOver(const WatchedStep& step) override;
    void restart() override;

    Estimate peek(const Readings& readings) const override;
    void describe(StepRecord& record) const override;

    std::size_t trackedSensor() const override { return model_->tracked(); }
    const Scaling& sensorScaling() const override { return model_->scaling(); }
    std::size_t hiddenValues() const override { return model_->model().linear().order + 1; }
    double effectOf(double input) const override;
    std::optional<double> restingInput() const override;
    Hysteresis hysteresis() const override { return model_->hysteresis(); }
    std::size_t delay() const override { return observer_.delay(); }

    LinearEstimator linearise(double level) const override;
    void serialize(Archive& archive) override;
    void emitC(CProgram& out, const ExportPlan& plan) const override;

private:
    Estimate estimateOf(const Observer& observer, const ModelState& predicted,
                        const Readings& readings) const;
    void correctWith(const Readings& readings);

    std::shared_ptr<const ObserverModel> model_;
    Scaling scaling_;
    Prediction prediction_;
    std::size_t inputsAStep_ = RollingPredictor::kInputsAStep;
    Observer observer_;
    std::optional<RollingPredictor> rolling_;
    FeedForward feedForward_;
    double offset_ = 0; ///< the feed-forward's, smoothed
};

} // namespace dl
