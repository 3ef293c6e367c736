#include "core/model/one_step/prediction_error.h"

#include "core/base/progress.h"

#include <Eigen/Cholesky>

namespace dl {
namespace {

constexpr double kDegreesOfFreedom = 5;
/// Until then the filter is still finding its start.
constexpr std::size_t kFirstScoredRow = kMostOneStepDelay + 2;

std::size_t scoredReadings(std::span<const Stretch> record) {
    std::size_t count = 0;
    for (const Stretch& stretch : record) {
        count += (stretch.inputs.size() - std::min(stretch.inputs.size(), kFirstScoredRow)) *
                 stretch.readings.front().size();
    }
    return std::max<std::size_t>(count, 1);
}

/// The Gauss–Newton equations for the weights. The filter's gains count as fixed. Each state has its kernels'
/// weights, and then its linear part.
class NormalEquations {
public:
    explicit NormalEquations(const OneStepModel& model)
        : states_(static_cast<Eigen::Index>(model.states())),
          features_(std::ssize(model.network().centres) + states_ + 2),
          slopes_(states_ * features_.size(), states_ + 1), moved_(slopes_), pending_(slopes_.rows(), 128),
          matrix_(Eigen::MatrixXd::Zero(slopes_.rows(), slopes_.rows())),
          gradient_(Eigen::VectorXd::Zero(slopes_.rows())) {}

    std::span<double> kernels() { return {features_.data(), static_cast<std::size_t>(features_.size())}; }
    void start() { slopes_.setZero(); }

    void score(std::size_t sensor, const ExtendedKalman::Innovation& innovation) {
        const double weight = (kDegreesOfFreedom + 1) /
                              (kDegreesOfFreedom * innovation.variance + innovation.value * innovation.value);
        gradient_ += weight * innovation.value * slopes_.col(sensor);
        pending_.col(waiting_++) = std::sqrt(weight) * slopes_.col(sensor);
        if (waiting_ == pending_.cols()) {
            absorb();
        }
    }

    void correct(std::size_t sensor, const ExtendedKalman::Innovation& innovation) {
        moved_.col(0) = slopes_.col(sensor);
        for (Eigen::Index value = 0; value <= states_; ++value) {
            slopes_.col(value) -= innovation.gain[value] * moved_.col(0);
        }
    }

    /// After kernels() has been filled.
    void predict(const LinearisedStep& step, const State& state, double input) {
        std::ranges::copy(joined(state, State{input, 1.0}), features_.end() - (states_ + 2));
        moved_.col(states_) = slopes_.col(states_);
        for (Eigen::Index row = 0; row < states_; ++row) {
            moved_.col(row) = step.perInput[row] * slopes_.col(states_);
            for (Eigen::Index axis = 0; axis < states_; ++axis) {
                moved_.col(row) += step.perState[row][axis] * slopes_.col(axis);
            }
            moved_.col(row).segment(row * features_.size(), features_.size()) += features_;
        }
        slopes_.swap(moved_);
    }

    KernelNetwork improved(KernelNetwork network, const State& precision, double damping) {
        absorb();
        Eigen::MatrixXd matrix = matrix_;
        Eigen::VectorXd gradient = gradient_;
        for (Eigen::Index state = 0; state < states_; ++state) {
            for (std::size_t centre = 0; centre < network.centres.size(); ++centre) {
                const Eigen::Index at = state * features_.size() + static_cast<Eigen::Index>(centre);
                matrix(at, at) += precision[state];
                gradient[at] -= precision[state] * network.weights[centre][state];
            }
        }
        matrix.diagonal() = (1 + damping) * matrix.diagonal().array() + 1;
        const Eigen::VectorXd change = Eigen::LLT<Eigen::MatrixXd, Eigen::Lower>(matrix).solve(gradient);
        const double* next = change.data();
        for (Eigen::Index state = 0; state < states_; ++state) {
            std::ranges::for_each(network.weights, [&](State& weights) { weights[state] += *next++; });
            std::ranges::for_each(network.linear[state], [&](double& weight) { weight += *next++; });
        }
        return network;
    }

private:
    void absorb() {
        if (waiting_ > 0) {
            matrix_.selfadjointView<Eigen::Lower>().rankUpdate(pending_.leftCols(std::exchange(waiting_, 0)));
        }
    }

    Eigen::Index states_;
    Eigen::VectorXd features_;
    Eigen::MatrixXd slopes_; ///< of each estimate, by the weights
    Eigen::MatrixXd moved_;
    Eigen::MatrixXd pending_;
    Eigen::Index waiting_ = 0;
    Eigen::MatrixXd matrix_;
    Eigen::VectorXd gradient_;
};

/// The sum behind predictionCost.
double totalCost(const StochasticModel& plant, std::span<const Stretch> record,
                 NormalEquations* equations = nullptr) {
    const auto& [model, noise] = plant;
    double total = 0;
    for (const Stretch& stretch : record) {
        State start(model.states(), 0.0);
        std::ranges::copy(stretch.readings.front(), start.begin());
        ExtendedKalman filter(start, noise);
        if (equations != nullptr) {
            equations->start();
        }
        for (std::size_t row = 0; row < stretch.readings.size(); ++row) {
            for (std::size_t sensor = 0; sensor < model.sensors(); ++sensor) {
                const ExtendedKalman::Innovation innovation =
                    filter.innovationOf(sensor, stretch.readings[row][sensor], noise);
                filter.correct(innovation);
                if (row >= kFirstScoredRow) {
                    const double widening =
                        1 + innovation.value * innovation.value / (kDegreesOfFreedom * innovation.variance);
                    total += std::log(innovation.variance * std::pow(widening * widening, 3)) / 2;
                    if (equations != nullptr) {
                        equations->score(sensor, innovation);
                    }
                }
                if (equations != nullptr) {
                    equations->correct(sensor, innovation);
                }
            }
            const State state = filter.state();
            const double input = stretch.acting(row, model.delay()) + filter.load();
            const LinearisedStep step = model.linearisedAt(
                state, input, equations != nullptr ? equations->kernels() : std::span<double>());
            if (equations != nullptr) {
                equations->predict(step, state, input);
            }
            filter.predict(step, noise);
        }
    }
    return std::isfinite(total) ? total : INFINITY;
}

double costOfWeights(const KernelNetwork& network, const State& precision) {
    double cost = 0;
    for (const State& weights : network.weights) {
        for (std::size_t state = 0; state < weights.size(); ++state) {
            cost += precision[state] * weights[state] * weights[state] / 2;
        }
    }
    return cost;
}

} // namespace

double predictionCost(const StochasticModel& plant, std::span<const Stretch> record) {
    return totalCost(plant, record) / static_cast<double>(scoredReadings(record));
}

void fitNoise(StochasticModel& plant, std::span<const Stretch> record, NoiseParts parts,
              const Progress& progress) {
    constexpr double kWorthwhile = 0.002;
    constexpr Interval kVariances{1e-12, 1};
    NoiseModel& noise = plant.noise;
    std::vector<double*> variances;
    for (State* each : {&noise.sensors, &noise.states}) {
        std::ranges::transform(*each, std::back_inserter(variances),
                               [](double& variance) { return &variance; });
    }
    variances.erase(variances.begin(),
                    variances.begin() + (parts == NoiseParts::All ? 0 : std::ssize(noise.sensors)));
    variances.insert(variances.end(), {&noise.relative, &noise.input, &noise.load});
    double least = predictionCost(plant, record);
    // A smaller variance needs only to be no worse, so that none stays which the record does not ask for.
    const auto movesBy = [&](double& variance, double factor) {
        progress.throwIfCancelled();
        const double before = std::exchange(variance, variance * factor);
        const double cost = kVariances.contains(variance) ? predictionCost(plant, record) : INFINITY;
        const double gain = least - cost;
        const bool moves = gain > (factor > 1 ? kWorthwhile : 0);
        variance = moves ? variance : before;
        least = moves ? cost : least;
        return moves && gain > kWorthwhile / 4;
    };
    // The sensors' noise decides the jitter, and so is found more closely.
    for (const double factor : {9.0, 3.0, 1.7, 1.3}) {
        const std::size_t sensors = parts == NoiseParts::All ? noise.sensors.size() : 0;
        for (double* variance : std::span(variances).first(factor > 2 ? variances.size() : sensors)) {
            const double before = *variance;
            while (movesBy(*variance, 1 / factor)) {
            }
            while (*variance >= before && movesBy(*variance, factor)) {
            }
        }
    }
}

void fitWeights(StochasticModel& plant, std::span<const Stretch> record, const WeightFitOptions& options,
                const Progress& progress) {
    const double worthwhile = 0.002 * static_cast<double>(scoredReadings(record));
    const auto costOf = [&](const StochasticModel& each, NormalEquations* equations) {
        progress.throwIfCancelled();
        return totalCost(each, record, equations) + costOfWeights(each.model.network(), options.precision);
    };
    double damping = 1e-6;
    for (int iteration = 0; iteration < options.iterations; ++iteration) {
        NormalEquations equations(plant.model);
        const double before = costOf(plant, &equations);
        double after = INFINITY;
        for (; damping < 10 && !(after < before); damping *= after < before ? 0.1 : 30) {
            StochasticModel tried{{equations.improved(plant.model.network(), options.precision, damping),
                                   plant.model.sensors(), plant.model.delay()},
                                  plant.noise};
            after = costOf(tried, nullptr);
            if (after < before) {
                plant = std::move(tried);
            }
        }
        if (!(after < before - worthwhile)) {
            return;
        }
    }
}

} // namespace dl
