#include "core/control/estimators/one_step_observer.h"

#include "core/model/fitting/record.h"
#include <numeric>

namespace dl {
namespace {

NoiseModel noiseInUse(const OneStepFit& fit, FilterNoise added) {
    // Even a perfect sensor must not be trusted without limit.
    constexpr double kLeastVariance = 1e-7;
    constexpr double kOffsetRate = 0.05;
    NoiseModel noise = fit.fitted.noise;
    for (std::size_t sensor = 0; sensor < noise.sensors.size(); ++sensor) {
        noise.sensors[sensor] = std::max(noise.sensors[sensor], kLeastVariance);
        if (noise.sensors.size() > 1) {
            noise.offsets.push_back(sensor == fit.tracked
                                        ? 0
                                        : kOffsetRate * kOffsetRate *
                                              (noise.sensors[sensor] + noise.states[sensor]));
        }
    }
    noise.load = added.load * noise.sensors[fit.tracked];
    noise.input = added.force * noise.sensors[fit.tracked];
    return noise;
}

State middleStateOf(const OneStepFit& fit) {
    return fit.fitted.steady.at(fit.fitted.steady.levels().middle()).state;
}

State effectDirectionOf(const OneStepFit& fit) {
    const OneStepModel::AtState step(fit.fitted.model, middleStateOf(fit));
    State direction = step(1).next;
    std::ranges::transform(direction, step(-1).next, direction.begin(), std::minus());
    return direction;
}

} // namespace

OneStepObserver::OneStepObserver(std::shared_ptr<const OneStepFit> fit, FilterNoise added,
                                 const Scaling& scaling)
    : fit_(std::move(fit)),
      design_(std::make_shared<const Design>(
          Design{inModelUnits(scaling, *fit_), noiseInUse(*fit_, added), effectDirectionOf(*fit_)})),
      filter_(State(model().states(), 0.0), design_->noise), delayBuffer_(model().delay()),
      paths_(fit_->fitted.sampledPaths()) {}

void OneStepObserver::start(const State& readings) {
    SteadyState rest = fit_->fitted.steady.at(readings[fit_->tracked]);
    std::ranges::copy(readings, rest.state.begin());
    filter_ = ExtendedKalman(rest.state, design_->noise);
    delayBuffer_.fill(rest.input - paths_.force());
    started_ = true;
    usualInnovation_ = 0.1;
    outliers_ = 0;
}

bool OneStepObserver::isOutlier(const ExtendedKalman::Innovation& innovation) {
    constexpr double kUnheardOf = 8; ///< times the usual innovation, and the expected one
    constexpr double kHarmless = 0.1;
    constexpr std::size_t kMostOutliers = 3;
    constexpr double kMemory = 50;
    const double size = std::abs(innovation.value);
    if (size <= kHarmless + kUnheardOf * (usualInnovation_ + std::sqrt(innovation.variance))) {
        outliers_ = 0;
    } else if (outliers_ < kMostOutliers) {
        ++outliers_;
        return true;
    }
    usualInnovation_ += (size - usualInnovation_) / kMemory;
    return false;
}

Estimate OneStepObserver::correct(const Readings& readings) {
    // The model says nothing true so far beyond the record, so the filter cannot find its way back from
    // there.
    constexpr double kLost = 10;
    const State scaled = fit_->scaling.scaled(readings.values);
    paths_.take(fit_->scaling.scaledDisturbances(readings.disturbances));
    if (!started_ || !(length(joined(filter_.state(), State{filter_.load()}), Norm::Euclidean) < kLost)) {
        start(scaled);
    }
    const NoiseModel& noise = design_->noise;
    const std::size_t tracked = fit_->tracked;
    if (!isOutlier(filter_.innovationOf(tracked, scaled[tracked], noise))) {
        for (std::size_t sensor = 0; sensor < scaled.size(); ++sensor) {
            filter_.correct(filter_.innovationOf(sensor, scaled[sensor], noise));
        }
    }
    State predicted = filter_.state();
    std::size_t ahead = 0;
    delayBuffer_.forEachInTurn(0, delay(), [&](double input) {
        predicted = model().next(predicted, input + filter_.load() + paths_.force(ahead++));
    });
    const Scaling& units = design_->units;
    const double knownLoad = paths_.force(delay());
    return {units.scaled(predicted), filter_.load() + knownLoad,
            units.states[tracked].scaled(scaled[tracked]), units.scaled(filter_.state()), knownLoad};
}

void OneStepObserver::predict(double input) {
    const double acting =
        delayBuffer_.exchange(fit_->scaling.input.scaled(input)) + filter_.load() + paths_.force();
    filter_.predict(model().linearisedAt(filter_.state(), acting), design_->noise);
    paths_.advance();
}

void OneStepObserver::passOver(const WatchedStep& step) {
    correct({step.measured, step.disturbances});
    predict(step.input);
}

void OneStepObserver::describe(StepRecord& record) const {
    record.reference.resize(model().sensors());
    for (std::size_t sensor = 0; sensor < model().sensors(); ++sensor) {
        record.estimate.push_back(fit_->scaling.states[sensor].physical(filter_.expected(sensor)));
    }
    record.hidden.append(filter_.state());
    record.hidden.push_back(filter_.load());
}

double OneStepObserver::effectOf(double input) const {
    const State next = model().next(middleStateOf(*fit_), fit_->scaling.input.scaled(input));
    return std::inner_product(next.begin(), next.end(), design_->effectDirection.begin(), 0.0);
}

std::optional<double> OneStepObserver::restingInput() const {
    return fit_->scaling.input.physical(fit_->fitted.steady.at(filter_.expected(fit_->tracked)).input -
                                        filter_.load() - paths_.force());
}

void OneStepObserver::serialize(Archive& archive) {
    archive.flag(started_);
    filter_.serialize(archive);
    delayBuffer_.serialize(archive);
    archive.number(usualInnovation_);
    archive.count(outliers_, kMaxCounter);
    paths_.serialize(archive);
}

TrainingData estimatedRecord(const std::shared_ptr<const OneStepFit>& fit, FilterNoise added,
                             const TrainingData& measured, std::size_t mostSamples,
                             std::vector<std::size_t>* rows) {
    const TrainingData& whole = measured.wholeRecord();
    TrainingData estimated = emptyRecordLike(whole);
    estimated.disturbances.clear();
    while (estimated.states.size() < fit->fitted.model.states()) {
        estimated.states.push_back({"hidden state " + std::to_string(estimated.states.size() + 1)});
    }
    estimated.measuredStates = estimated.states.size();
    const Scaling units = unitsOfStates(*fit);
    OneStepObserver observer(fit, added, units);
    // A sample takes two rows, so a stride of 2 would keep them all.
    const std::size_t stride =
        whole.rows() > mostSamples + 1 ? std::max<std::size_t>(3, 1 + whole.rows() / mostSamples) : 1;
    std::size_t lastKept = 0;
    for (const RowRange segment : segmentsOf(whole, whole.rows())) {
        observer.restart();
        // The observer starts as if the plant were at rest, and takes a while to find out otherwise.
        const std::size_t settled = segment.first + std::min<std::size_t>(segment.size() / 5, 20);
        for (std::size_t row = segment.first; row < segment.end; ++row) {
            const Estimate estimate = observer.correct({whole.stateAt(row), whole.disturbancesAt(row)});
            if (row >= settled && (row - settled) % stride <= 1) {
                if (estimated.rows() > 0 && (row == segment.first || lastKept + 1 != row)) {
                    estimated.breaks.push_back(estimated.rows());
                }
                estimated.append(units.physical(estimate.state),
                                 whole.input.values[row] + units.input.halfRange * estimate.knownLoad);
                lastKept = row;
                if (rows != nullptr) {
                    rows->push_back(row);
                }
            }
            observer.predict(whole.input.values[row]);
        }
    }
    return estimated;
}

} // namespace dl
