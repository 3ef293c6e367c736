#include "core/model/fitting/uncertainty.h"

#include "core/model/fitting/model_fit.h"
#include "core/model/fitting/prediction.h"
#include "core/model/small_signal.h"

#include <Eigen/QR>
#include <functional>
#include <numbers>

namespace dl {
namespace {

/// The share of a standard error over which slopes are taken.
constexpr double kSlopeStep = 0.01;

using Feature = std::function<double(const SmallSignalModel&)>;

/// How a feature changes over one standard error in each direction, to first order.
std::vector<double> changesOf(const Feature& feature, const Model& model, std::span<const Model> deviations) {
    const double here = feature({model, 0});
    std::vector<double> changes;
    for (const Model& deviation : deviations) {
        const Model moved = movedToward(model, {&deviation, 1}, std::array{kSlopeStep});
        const double change = (feature({moved, 0}) - here) / kSlopeStep;
        changes.push_back(std::isfinite(change) ? Interval{-1e6, 1e6}.clamp(change) : 1e6);
    }
    return changes;
}

/// Near a loop's crossover: where the plant lags by three eighths of a turn. One that lags so much at any
/// frequency, as a mass or a runaway does, is held where the recorded inputs still move it across the record.
double loopFrequency(const SmallSignalModel& model, double longestRows) {
    constexpr double kFactor = 1.15;
    constexpr double kLeastGain = 0.5;
    double frequency = 2 / longestRows;
    const std::complex<double> slowest = model.responseAt(frequency);
    double lag = std::abs(std::arg(model.actsDirectly() ? slowest : -slowest));
    for (; frequency < 0.5 && lag < 0.75 * std::numbers::pi; frequency *= kFactor) {
        lag -= std::arg(model.responseAt(frequency * kFactor) / model.responseAt(frequency));
    }
    if (frequency < 20 / longestRows || model.linear.loads) {
        while (frequency < 0.5 && std::abs(model.responseAt(frequency)) > kLeastGain) {
            frequency *= kFactor;
        }
    }
    return frequency;
}

Feature logarithmicGainAt(double frequency) {
    return
        [frequency](const SmallSignalModel& each) { return std::log(std::abs(each.responseAt(frequency))); };
}

constexpr Eigen::Index kLags = 12;

/// The sum of the squared errors of the best prediction of each value from those before it.
double unpredictable(std::span<const double> values) {
    const Eigen::Map<const Eigen::VectorXd> all(values.data(), std::ssize(values));
    const Eigen::Index lags = std::min(kLags, all.size() / 10);
    const Eigen::Index rows = all.size() - lags;
    Eigen::MatrixXd past = Eigen::MatrixXd::Ones(rows, lags + 1);
    for (Eigen::Index lag = 0; lag < lags; ++lag) {
        past.col(lag) = all.segment(lag, rows);
    }
    return (all.tail(rows) - past * past.completeOrthogonalDecomposition().solve(all.tail(rows)))
        .squaredNorm();
}

} // namespace

void Uncertainty::serialize(Archive& archive) {
    for (double* value : {&gain, &delay, &loopGain}) {
        archive.number(*value);
    }
    archive.numbers(speeds);
    archive.numbers(dampings);
    archive.flag(signInDoubt);
}

Uncertainty uncertaintyOf(const Model& model, std::span<const Model> deviations, double longestRows) {
    const auto errorOf = [&](const Feature& feature) {
        return length(changesOf(feature, model, deviations), Norm::Euclidean);
    };
    Uncertainty found{
        .gain = errorOf([](const SmallSignalModel& each) { return std::log(std::abs(each.staticGain())); }),
        .delay = errorOf([](const SmallSignalModel& each) { return each.linear.delay; }),
        .loopGain = errorOf(logarithmicGainAt(loopFrequency({model, 0}, longestRows)))};
    // Poles that nearly coincide move with the root of a change, so a slope would say nothing true of them.
    const std::vector<std::complex<double>> poles = SmallSignalModel(model, 0).poles();
    for (const Model& deviation : deviations) {
        const std::vector<std::complex<double>> moved = SmallSignalModel(deviation, 0).poles();
        for (std::size_t index = 0; index < std::min(poles.size(), moved.size()); ++index) {
            const auto add = [](double& error, double change) {
                error = std::hypot(error, std::isfinite(change) ? change : 1e6);
            };
            add(found.speeds[index], std::log(std::abs(moved[index] / poles[index])));
            add(found.dampings[index], std::cos(std::arg(moved[index])) - std::cos(std::arg(poles[index])));
        }
    }
    return found;
}

std::vector<Model> plausibleModels(const Model& model, std::span<const Model> deviations,
                                   double longestRows) {
    // In natural logarithms of the gain, and in radians. Tuning allows for smaller changes anyway, and no
    // loop worth having holds larger ones.
    constexpr Interval kChanges{0.06, 0.5};
    const SmallSignalModel own(model, 0);
    const double frequency = loopFrequency(own, longestRows);
    const Feature lag = [&](const SmallSignalModel& each) {
        return -std::arg(each.responseAt(frequency) / own.responseAt(frequency));
    };
    const Feature slowGain = logarithmicGainAt(2 / longestRows);
    const Feature slowLoss = [&](const SmallSignalModel& each) { return -slowGain(each); };
    std::vector<Model> found;
    for (const Feature& feature : {logarithmicGainAt(frequency), lag, slowGain, slowLoss}) {
        std::vector<double> shares = changesOf(feature, model, deviations);
        const double error = length(shares, Norm::Euclidean);
        for (double& share : shares) {
            share *= std::min(2.0, kChanges.upper / error) / error;
        }
        // The covariance is a first-order guess, so a model of another kind means that it went too far.
        for (int halving = 0; halving < 4 && 2 * error > kChanges.lower; ++halving) {
            Model moved = movedToward(model, deviations, shares);
            moved.delay = std::round(Interval{0, kMaxDelay}.clamp(moved.delay));
            moved.paths = model.paths;
            const SmallSignalModel other(moved, 0);
            if (other.actsDirectly() == own.actsDirectly() &&
                growthOf(other.poles()) <= 1.5 * growthOf(own.poles()) + 1 / longestRows &&
                std::abs(std::log(other.responseAt(frequency) / own.responseAt(frequency))) <
                    1.5 * kChanges.upper) {
                found.push_back(std::move(moved));
                break;
            }
            std::ranges::transform(shares, shares.begin(), [](double share) { return share / 2; });
        }
    }
    return found;
}

std::size_t loopResponseRows(const Model& model, double longestRows) {
    const double rows = std::max(2 / loopFrequency({model, 0}, longestRows), 1.5 * model.delay);
    return static_cast<std::size_t>(std::ceil(std::min(rows, longestRows / 20)));
}

bool couldBeDriftAlone(const Model& model, const Record& record, FreeRunOptions run) {
    // Chance gains 1 for each constant on average, and several times that after a search among structures.
    constexpr double kPriceOfConstant = 8;
    run.driftTime = 0;
    std::vector<double> errors(judgedSteps(record, run));
    runAsFitted(model, record, run, errors);
    double withModel = 0;
    double without = 0;
    std::span<const double> rest = errors;
    for (const RecordPiece& piece : record.pieces) {
        const std::size_t steps = piece.output.size() - std::min(piece.output.size(), run.firstJudged());
        if (steps > 2) {
            withModel += unpredictable(rest.first(steps));
            without += unpredictable(std::span(piece.output).last(steps));
        }
        rest = rest.subspan(steps);
    }
    const double gained = static_cast<double>(errors.size()) * std::log(without / withModel);
    // The first state of each piece is fitted too.
    const std::size_t constants =
        constantCount(model.structure) + record.pieces.size() * model.structure.order;
    return gained < kPriceOfConstant * static_cast<double>(constants);
}

} // namespace dl
