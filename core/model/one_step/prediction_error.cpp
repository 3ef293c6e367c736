#include "core/model/one_step/prediction_error.h"

#include "core/numeric/minimise.h"
#include "core/numeric/passes.h"

#include <Eigen/Cholesky>

namespace dl {
namespace {

constexpr double kDegreesOfFreedom = 5;

std::size_t scoredReadings(std::span<const Stretch> record) {
    std::size_t count = 0;
    for (const Stretch& stretch : record) {
        count += (stretch.inputs.size() - std::min(stretch.inputs.size(), kFirstScoredRow)) *
                 stretch.readings.front().size();
    }
    return std::max<std::size_t>(count, 1);
}

/// For each state: its kernels' weights, and then its linear part. The paths' gains follow.
Eigen::VectorXd parametersOf(const KernelNetwork& network, std::span<const DisturbancePath> paths) {
    std::vector<double> values;
    for (std::size_t state = 0; state < network.linear.size(); ++state) {
        for (const State& weights : network.weights) {
            values.push_back(weights[state]);
        }
        values.insert(values.end(), network.linear[state].begin(), network.linear[state].end());
    }
    std::ranges::transform(paths, std::back_inserter(values), &DisturbancePath::gain);
    return Eigen::Map<Eigen::VectorXd>(values.data(), std::ssize(values));
}

StochasticModel withParameters(StochasticModel plant, const Eigen::VectorXd& values) {
    KernelNetwork network = plant.model.network();
    const double* next = values.data();
    for (std::size_t state = 0; state < network.linear.size(); ++state) {
        std::ranges::for_each(network.weights, [&](State& weights) { weights[state] = *next++; });
        std::ranges::for_each(network.linear[state], [&](double& weight) { weight = *next++; });
    }
    std::ranges::for_each(plant.paths, [&](DisturbancePath& path) { path.gain = *next++; });
    plant.model = {std::move(network), plant.model.sensors(), plant.model.delay()};
    return plant;
}

/// What is known of the parameters before the record.
struct ParameterPrior {
    Eigen::VectorXd mean;
    Eigen::VectorXd precision;

    ParameterPrior(const StochasticModel& plant, const WeightFitOptions& options)
        : mean(parametersOf(options.prior != nullptr ? *options.prior : plant.model.network(), plant.paths)),
          precision(Eigen::VectorXd::Zero(mean.size())) {
        const auto kernels = std::ssize(plant.model.network().centres);
        const auto states = static_cast<Eigen::Index>(plant.model.states());
        const Eigen::Index features = kernels + states + 2;
        for (Eigen::Index state = 0; state < states; ++state) {
            precision.segment(state * features, options.prior != nullptr ? features : kernels)
                .setConstant(options.precision[state]);
        }
        if (options.prior == nullptr) {
            mean.setZero();
        }
    }

    double costOf(const Eigen::VectorXd& values) const {
        return (values - mean).cwiseAbs2().dot(precision) / 2;
    }
};

/// The Gauss–Newton equations for the parameters. The filter's gains count as fixed.
class NormalEquations {
public:
    explicit NormalEquations(const StochasticModel& plant)
        : paths_(plant.paths), states_(static_cast<Eigen::Index>(plant.model.states())),
          features_(std::ssize(plant.model.network().centres) + states_ + 2),
          slopes_(states_ * features_.size() + std::ssize(paths_), states_ + 1), moved_(slopes_),
          pending_(slopes_.rows(), 128), matrix_(Eigen::MatrixXd::Zero(slopes_.rows(), slopes_.rows())),
          gradient_(Eigen::VectorXd::Zero(slopes_.rows())) {}

    std::span<double> kernels() { return {features_.data(), static_cast<std::size_t>(features_.size())}; }

    void start(const Stretch& stretch) {
        slopes_.setZero();
        unitEffects_.assign(paths_.size(), std::vector(stretch.inputs.size(), 0.0));
        for (std::size_t index = 0; index < paths_.size(); ++index) {
            paths_[index].gain = 1;
            SampledPath(paths_[index], 1).addResponse(stretch.disturbances[index], unitEffects_[index]);
        }
    }

    /// After kernels() has been filled.
    void add(const FilteredStep& step) {
        for (Eigen::Index sensor = 0; sensor < std::ssize(step.innovations); ++sensor) {
            if (step.row >= kFirstScoredRow) {
                score(sensor, step.innovations[sensor]);
            }
            moved_.col(0) = slopes_.col(sensor);
            for (Eigen::Index value = 0; value <= states_; ++value) {
                slopes_.col(value) -= step.innovations[sensor].gain[value] * moved_.col(0);
            }
        }
        predict(step);
    }

    Eigen::VectorXd improved(const Eigen::VectorXd& values, const ParameterPrior& prior, double damping) {
        absorb();
        Eigen::MatrixXd matrix = matrix_;
        matrix.diagonal() = (1 + damping) * (matrix.diagonal() + prior.precision).array() + 1;
        return values + Eigen::LLT<Eigen::MatrixXd, Eigen::Lower>(matrix).solve(
                            gradient_ - prior.precision.cwiseProduct(values - prior.mean));
    }

private:
    void score(Eigen::Index sensor, const ExtendedKalman::Innovation& innovation) {
        const double weight = (kDegreesOfFreedom + 1) /
                              (kDegreesOfFreedom * innovation.variance + innovation.value * innovation.value);
        gradient_ += weight * innovation.value * slopes_.col(sensor);
        pending_.col(waiting_++) = std::sqrt(weight) * slopes_.col(sensor);
        if (waiting_ == pending_.cols()) {
            absorb();
        }
    }

    void predict(const FilteredStep& step) {
        std::ranges::copy(joined(step.state, State{step.acting + step.load, 1.0}),
                          features_.end() - (states_ + 2));
        moved_.col(states_) = slopes_.col(states_);
        // A path's gain moves the state as the load does, but is no part of it.
        for (std::size_t index = 0; index < paths_.size(); ++index) {
            slopes_.col(states_).tail(paths_.size())[static_cast<Eigen::Index>(index)] +=
                unitEffects_[index][step.row];
        }
        for (Eigen::Index row = 0; row < states_; ++row) {
            moved_.col(row) = step.next.perInput[row] * slopes_.col(states_);
            for (Eigen::Index axis = 0; axis < states_; ++axis) {
                moved_.col(row) += step.next.perState[row][axis] * slopes_.col(axis);
            }
            moved_.col(row).segment(row * features_.size(), features_.size()) += features_;
        }
        slopes_.swap(moved_);
    }

    void absorb() {
        addOuterProducts(std::span(pending_.data(), pending_.rows() * std::exchange(waiting_, 0)),
                         pending_.rows(), std::span(matrix_.data(), matrix_.size()));
    }

    std::vector<DisturbancePath> paths_;
    std::vector<std::vector<double>> unitEffects_; ///< of each path, at a gain of 1
    Eigen::Index states_;
    Eigen::VectorXd features_;
    Eigen::MatrixXd slopes_; ///< of each estimate, by the parameters
    Eigen::MatrixXd moved_;
    Eigen::MatrixXd pending_;
    Eigen::Index waiting_ = 0;
    Eigen::MatrixXd matrix_;
    Eigen::VectorXd gradient_;
};

/// The sum behind predictionCost.
double totalCost(const StochasticModel& plant, std::span<const Stretch> record,
                 NormalEquations* equations = nullptr) {
    double total = 0;
    const auto add = [&](const FilteredStep& step) {
        for (const auto& [value, variance, gain] : step.innovations) {
            const double widening = 1 + value * value / (kDegreesOfFreedom * variance);
            const double cubed = widening * widening * widening;
            total += step.row >= kFirstScoredRow ? std::log(variance * cubed * cubed) / 2 : 0;
        }
        if (equations != nullptr) {
            equations->add(step);
        }
    };
    for (const Stretch& stretch : record) {
        if (equations != nullptr) {
            equations->start(stretch);
        }
        filterOver(stretch, plant, add, equations != nullptr ? equations->kernels() : std::span<double>());
    }
    return std::isfinite(total) ? total : INFINITY;
}

} // namespace

std::vector<SampledPath> StochasticModel::sampledPaths() const {
    std::vector<SampledPath> sampled;
    sampled.reserve(paths.size());
    for (const DisturbancePath& path : paths) {
        sampled.emplace_back(path, 1);
    }
    return sampled;
}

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

NoiseModel gaussianNoiseOf(NoiseModel fitted) {
    // The v for which 6 z² / (5 v + z²) has the mean 1, if z is standard normal.
    constexpr double kFittedShare = 0.735;
    for (State* variances : {&fitted.sensors, &fitted.states}) {
        std::ranges::for_each(*variances, [](double& variance) { variance /= kFittedShare; });
    }
    for (double* variance : {&fitted.input, &fitted.load, &fitted.relative}) {
        *variance /= kFittedShare;
    }
    return fitted;
}

void fitPaths(StochasticModel& plant, std::span<const Stretch> record, const Progress& progress) {
    constexpr Interval kLogLags{-3, 7};
    constexpr Interval kDeadTimes{0, 60};
    for (std::size_t index = 0; index < plant.paths.size(); ++index) {
        DisturbancePath& path = plant.paths[index];
        const auto pathOf = [&](const Constants& values) {
            // A step of the search is a tenth of the input's half range.
            return DisturbancePath{PathEntry::Input, values[0] / 10, {values[1], path.logLags[1]}, values[2]};
        };
        MinimiseOptions options{.starts = {{10 * path.gain, kLogLags.clamp(path.logLags[0]), path.delay}},
                                .bounds = {{-1e3, 1e3}, kLogLags, kDeadTimes},
                                .evaluations = 30};
        for (const double gain : {path.gain == 0 ? -2 : 10 * path.gain, path.gain == 0 ? 2 : 7 * path.gain}) {
            for (const auto& [logLag, delay] : {std::pair(-2.0, 0.0), {1, 1}, {1, 4}, {1, 12}, {3, 2}}) {
                options.starts.push_back({gain, logLag, delay});
            }
        }
        const auto costOf = [&](const Constants& values) {
            StochasticModel tried = plant;
            tried.paths[index] = pathOf(values);
            return std::min(predictionCost(tried, record), 1e3);
        };
        path = pathOf(minimise(costOf, options, progress));
    }
}

void fitWeights(StochasticModel& plant, std::span<const Stretch> record, const WeightFitOptions& options,
                const Progress& progress) {
    const double worthwhile = 0.002 * static_cast<double>(scoredReadings(record));
    const ParameterPrior prior(plant, options);
    double damping = 1e-6;
    for (int iteration = 0; iteration < options.iterations; ++iteration) {
        NormalEquations equations(plant);
        const Eigen::VectorXd values = parametersOf(plant.model.network(), plant.paths);
        const double before = totalCost(plant, record, &equations) + prior.costOf(values);
        double after = INFINITY;
        for (; damping < 10 && !(after < before); damping *= after < before ? 0.1 : 30) {
            progress.throwIfCancelled();
            const Eigen::VectorXd improved = equations.improved(values, prior, damping);
            StochasticModel tried = withParameters(plant, improved);
            after = totalCost(tried, record) + prior.costOf(improved);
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
