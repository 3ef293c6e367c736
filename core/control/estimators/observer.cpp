#include "core/control/estimators/observer.h"

namespace dl {

ObserverDesign::ObserverDesign(SampledModel sampled, std::size_t trackedSensor, FilterNoise noise,
                               double sensorError)
    : model(std::move(sampled)), tracked(trackedSensor),
      biasRate(1 / (1 + 2 * model.model().timeScale / model.rowsPerStep())) {
    std::vector<FilterSensor> sensors{{model.linear().output, 1}};
    for (const SideSensor& side : model.model().sides) {
        // A side sensor's miss is partly the model's, and so lasts: it counts for several times its size.
        constexpr double kCaution = 3;
        sensors.push_back({side.readout, std::pow(kCaution * side.miss / std::max(sensorError, 1e-4), 2)});
    }
    const std::optional<std::vector<FilterGain>> found = filterGains(model.linear(), noise, sensors);
    converges = found.has_value();
    gains = found.value_or(std::vector<FilterGain>(sensors.size()));
}

Observer::Observer(std::shared_ptr<const ObserverDesign> design)
    : design_(std::move(design)), delayBuffer_(design_->model.delay()), paths_(design_->model.paths()),
      lastReadings_(design_->gains.size(), 0.0), estimates_(lastReadings_), biases_(lastReadings_) {}

void Observer::start(const State& readings) {
    const SampledModel& model = design_->model;
    started_ = true;
    state_ = model.steadyStateAt(readings[design_->tracked]);
    load_ = 0;
    usualInnovation_ = 0.1;
    outliers_ = 0;
    delayBuffer_.fill(model.steadyInput(state_, paths_.force()));
    lastReadings_ = readings;
    for (const SideSensor& side : model.model().sides) {
        biases_[side.signal] =
            (1 - side.keep) * readings[side.signal] - side.forcing(state_, model.linearOutput(state_));
    }
}

bool Observer::isOutlier(double innovation) {
    constexpr double kUnheardOf = 8; ///< times the usual innovation
    constexpr double kHarmless = 0.02;
    constexpr std::size_t kMostOutliers = 3;
    constexpr double kMemory = 50;
    if (std::abs(innovation) > kHarmless + kUnheardOf * usualInnovation_) {
        // What lasts is a real change.
        if (++outliers_ <= kMostOutliers) {
            return true;
        }
    } else {
        outliers_ = 0;
    }
    usualInnovation_ += (std::abs(innovation) - usualInnovation_) / kMemory;
    return false;
}

void Observer::correct(State readings, const Disturbances& disturbances) {
    paths_.take(disturbances);
    readings[design_->tracked] -= paths_.outputEffect();
    if (!started_) {
        start(readings);
    }
    const SampledModel& model = design_->model;
    const State expected = readingsAt(state_);
    if (isOutlier(readings[design_->tracked] - expected[design_->tracked])) {
        estimates_ = expected;
        lastReadings_ = expected;
        return;
    }
    const auto take = [&](const FilterGain& gain, double innovation) {
        addScaled(state_, innovation, gain.state);
        load_ += innovation * gain.load;
    };
    take(design_->gains.front(), model.innovation(state_, readings[design_->tracked]));
    for (std::size_t index = 0; index < model.model().sides.size(); ++index) {
        const std::size_t signal = model.model().sides[index].signal;
        const double innovation = readings[signal] - expected[signal];
        biases_[signal] += design_->biasRate * innovation;
        take(design_->gains[index + 1], innovation);
    }
    estimates_ = readingsAt(state_);
    lastReadings_ = readings;
}

void Observer::advance(double input) {
    state_ = design_->model.next(state_, delayBuffer_.exchange(design_->model.inputCurve()(input)),
                                 load_ + paths_.force());
    paths_.advance();
}

ModelState Observer::runThrough(ModelState state, double load, std::size_t skipped, std::size_t count) const {
    delayBuffer_.forEachInTurn(skipped, count, [&, ahead = skipped](double curvedInput) mutable {
        state = design_->model.next(state, curvedInput, load + paths_.force(ahead++));
    });
    return state;
}

State Observer::readingsAt(const ModelState& state) const {
    const SampledModel& model = design_->model;
    State readings = lastReadings_;
    readings[design_->tracked] = model.output(state);
    for (const SideSensor& side : model.model().sides) {
        readings[side.signal] = side.keep * readings[side.signal] +
                                side.forcing(state, model.linearOutput(state)) + biases_[side.signal];
    }
    return readings;
}

void Observer::serialize(Archive& archive) {
    archive.flag(started_);
    archive.numbers(state_);
    archive.number(load_);
    delayBuffer_.serialize(archive);
    archive.numbers(lastReadings_);
    archive.numbers(biases_);
    archive.number(usualInnovation_);
    archive.count(outliers_, kMaxCounter);
    paths_.serialize(archive);
}

} // namespace dl
