// The estimator on a one-step model: its extended Kalman filter, and a predictor across the dead time. The
// controller's state is the readings as they are estimated, followed by the hidden states. What measured
// disturbances add to the input is a load that it knows.
#pragma once

#include "core/base/delay_line.h"
#include "core/control/estimator.h"
#include "core/control/laws/error_dynamics.h"
#include "core/control/one_step_units.h"
#include "core/model/linear_part.h"

namespace dl {

class OneStepObserver final : public Estimator {
public:
    /// `added` joins the noise that the record showed. `scaling` is the controller's.
    OneStepObserver(std::shared_ptr<const OneStepFit> fit, FilterNoise added, const Scaling& scaling);

    std::unique_ptr<Estimator> clone() const override { return std::make_unique<OneStepObserver>(*this); }
    /// The first readings are taken as those of a plant at rest. Up to three wild ones in a row are passed
    /// over.
    Estimate correct(const Readings& readings) override;
    void predict(double input) override;
    void passOver(const WatchedStep& step) override;
    void restart() override {
        started_ = false;
        paths_.restart();
    }
    Estimate peek(const Readings& readings) const override {
        return OneStepObserver(*this).correct(readings);
    }
    void describe(StepRecord& record) const override;
    std::size_t trackedSensor() const override { return fit_->tracked; }
    const Scaling& sensorScaling() const override { return fit_->scaling; }
    std::size_t hiddenValues() const override { return model().states() + 1; }
    /// At the middle of the levels at which the model can rest.
    double effectOf(double input) const override;
    std::optional<double> restingInput() const override;
    std::size_t delay() const override { return model().delay(); }
    LinearEstimator linearise(double level) const override;
    void serialize(Archive& archive) override;
    void emitC(CProgram& out, const ExportPlan& plan) const override;

    /// About a physical level.
    ErrorDynamics errorDynamicsAt(double level) const;

private:
    struct Design {
        Scaling units; ///< see inModelUnits
        NoiseModel noise;
        State effectDirection; ///< in which the input moves the state
    };

    const OneStepModel& model() const { return fit_->fitted.model; }
    void start(const State& readings);
    bool isOutlier(const ExtendedKalman::Innovation& innovation);

    std::shared_ptr<const OneStepFit> fit_;
    std::shared_ptr<const Design> design_;
    bool started_ = false;
    ExtendedKalman filter_;
    DelayLine delayBuffer_;
    RunningPaths paths_;
    double usualInnovation_ = 0;
    std::size_t outliers_ = 0; ///< in a row
};

/// The observer run over the record: up to `mostSamples` samples (x̂_t, u_t, x̂_{t+1}), evenly spread. `rows`
/// gets the row of the whole record that each of its rows is of.
TrainingData estimatedRecord(const std::shared_ptr<const OneStepFit>& fit, FilterNoise added,
                             const TrainingData& measured, std::size_t mostSamples,
                             std::vector<std::size_t>* rows = nullptr);

} // namespace dl
