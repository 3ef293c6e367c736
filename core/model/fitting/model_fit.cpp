#include "core/model/fitting/model_fit.h"

#include "core/model/diagnostics/sensor_noise.h"
#include "core/model/fitting/prediction.h"

#include <Eigen/Eigenvalues>
#include <unsupported/Eigen/NonLinearOptimization>

namespace dl {
namespace {

struct FreeConstant {
    double* value;
    /// A pull toward 0 for the constants that the record may leave undetermined.
    bool restrained = false;
};

enum class LoadConstants { Fixed, Free };

std::vector<FreeConstant> freeConstants(Model& model, bool movesDelay,
                                        LoadConstants loads = LoadConstants::Fixed) {
    const Structure& structure = model.structure;
    std::vector<FreeConstant> constants{{&model.offset}};
    const auto add = [&](std::span<double> values, bool restrained) {
        for (double& value : values) {
            constants.push_back({&value, restrained});
        }
    };
    add({&model.delay, movesDelay ? 1U : 0U}, false);
    add(std::span(model.denominator).first(structure.order + 1), false);
    add(std::span(model.numerator).subspan(1, structure.zeros), false);
    add(std::span(model.inputShape).first(structure.inputDegree), true);
    add(std::span(model.outputShape).first(structure.outputDegree), true);
    for (std::size_t effect = 0; effect < kEffects; ++effect) {
        add(std::span(model.terms[effect]).first(structure.effects[effect] ? kEffectTerms[effect] : 0), true);
    }
    add({&model.kink.logRatio, structure.twoSided ? 1U : 0U}, true);
    const bool partial = structure.hysteresis == HysteresisKind::Partial;
    add({&model.hysteresis.lag, partial || structure.hysteresis == HysteresisKind::Backlash ? 1U : 0U},
        false);
    add({&model.hysteresis.share, partial ? 1U : 0U}, false);
    for (DisturbancePath& path : model.paths) {
        // Else an endless lag with an endless gain could follow any drift.
        add({&path.gain, 1}, true);
        add(path.logLags, false);
        add({&path.delay, 1}, false);
    }
    if (model.loads && loads == LoadConstants::Free) {
        constants.insert(constants.end(),
                         {{&model.loads->logWander}, {&model.loads->logForce}, {&model.loads->logMemory}});
    }
    return constants;
}

/// Each pole that leans on the sensor soaks up some drift, and must bring more than that. One that a zero all
/// but cancels does nothing else: the input cannot move it, and a controller would be lost on it. A
/// predictor follows the sensor whatever its poles.
double handicapOf(const Model& model, double memoryRows) {
    double handicap = 1;
    for (const std::complex<double> pole : lastingPoles(model, memoryRows)) {
        const auto cancels = [&](std::complex<double> zero) {
            return std::abs(zero - pole) * memoryRows < 3;
        };
        handicap *= std::ranges::any_of(zerosOf(model), cancels) ? 1000 : model.loads ? 1 : 2;
    }
    return handicap;
}

/// The controller will work against a hysteresis, which does harm where there is none. So one must be
/// possible, and bring far more than another constant would, apart from the errors that are only noise.
double hysteresisHandicapOf(const Model& model, std::span<const double> errors, double meanSquare) {
    if (model.structure.hysteresis == HysteresisKind::None) {
        return 1;
    }
    if (model.hysteresis.isNone() || model.hysteresis != model.hysteresis.times(1)) {
        return 1000;
    }
    const double noise = whiteNoiseIn(errors);
    const double handicap = 1.03 + 0.5 * Interval{0, 1}.clamp(1 - noise * noise / meanSquare);
    // Of two that fit alike, plain backlash wins.
    return model.structure.hysteresis == HysteresisKind::Backlash ? handicap : std::pow(handicap, 1.2);
}

/// As strong as the error of a few independent steps.
double pullFor(const FittedModel& start, std::size_t steps) {
    return 1.5 * std::sqrt(start.meanSquare * static_cast<double>(steps) / start.independentSteps);
}

/// In the form that Eigen's search asks for. The errors are followed by one pull for each constant.
class FitProblem {
public:
    FitProblem(Model model, const Record& record, const FitOptions& options, LoadConstants loads)
        : model_(std::move(model)), record_(record), options_(options.run),
          constants_(freeConstants(model_, options.movesDelay, loads)),
          steps_(judgedSteps(record, options.run)),
          pull_(pullFor(judged(model_, record, options.run), steps_)) {}

    Eigen::Index inputs() const { return std::ssize(constants_); }
    Eigen::Index values() const { return static_cast<Eigen::Index>(steps_) + inputs(); }

    Eigen::VectorXd constants() const {
        Eigen::VectorXd values(inputs());
        std::ranges::transform(constants_, values.begin(),
                               [](FreeConstant constant) { return *constant.value; });
        return values;
    }

    const Model& modelWith(const Eigen::VectorXd& values) {
        for (Eigen::Index index = 0; index < inputs(); ++index) {
            *constants_[index].value = values[index];
        }
        return model_;
    }

    int operator()(const Eigen::VectorXd& values, Eigen::VectorXd& errors) {
        runAsFitted(modelWith(values), record_, options_, {errors.data(), steps_});
        errors.tail(inputs()) = pullsAt(values);
        return 0;
    }

    int df(const Eigen::VectorXd& at, Eigen::MatrixXd& jacobian) {
        const Eigen::VectorXd steps = 1e-6 * at.cwiseAbs().cwiseMax(0.01);
        const Eigen::VectorXd pulls = pullsAt(at);
        std::vector<Model> models{modelWith(at)};
        for (Eigen::Index index = 0; index < inputs(); ++index) {
            Eigen::VectorXd moved = at;
            moved[index] += steps[index];
            models.push_back(modelWith(moved));
            jacobian.col(index).tail(inputs()) = (pullsAt(moved) - pulls) / steps[index];
        }
        nearbyErrors_.resize(static_cast<Eigen::Index>(steps_), inputs() + 1);
        runAsFitted(models, record_, options_, std::span(nearbyErrors_.data(), nearbyErrors_.size()));
        for (Eigen::Index index = 0; index < inputs(); ++index) {
            jacobian.col(index).head(nearbyErrors_.rows()) =
                (nearbyErrors_.col(index + 1) - nearbyErrors_.col(0)) / steps[index];
        }
        return 0;
    }

private:
    Eigen::VectorXd pullsAt(Eigen::VectorXd values) const {
        for (Eigen::Index index = 0; index < inputs(); ++index) {
            values[index] = constants_[index].restrained ? pull_ * values[index] : 0;
        }
        return values;
    }

    Model model_;
    const Record& record_;
    FreeRunOptions options_;
    std::vector<FreeConstant> constants_;
    std::size_t steps_;
    double pull_;
    Eigen::MatrixXd nearbyErrors_; ///< kept between calls, since it is large
};

} // namespace

std::size_t constantCount(const Structure& structure) {
    Model model{structure};
    // Those of stiction are found on a grid.
    return freeConstants(model, true).size() + (structure.hysteresis == HysteresisKind::Stiction ? 2 : 0);
}

FittedModel judged(Model model, const Record& record, const FreeRunOptions& options) {
    Eigen::VectorXd errors(judgedSteps(record, options));
    if (errors.size() < 2) {
        return {std::move(model)};
    }
    runAsFitted(model, record, options, {errors.data(), errors.data() + errors.size()});
    const auto steps = static_cast<double>(errors.size());
    const double squares = std::max(errors.squaredNorm(), 1e-200);
    // The sum of the autocorrelations, up to the lag at which they have faded.
    double span = 1;
    for (Eigen::Index lag = 1; lag < std::min<Eigen::Index>(errors.size() / 4, 200); ++lag) {
        const Eigen::Index pairs = errors.size() - lag;
        const double correlation = errors.head(pairs).dot(errors.tail(pairs)) / squares;
        if (correlation < 0.05) {
            break;
        }
        span += 2 * correlation;
    }
    const double handicap =
        hysteresisHandicapOf(model, {errors.data(), errors.data() + errors.size()}, squares / steps) *
        handicapOf(model, options.memory * static_cast<double>(record.rowsPerStep));
    return {std::move(model), squares / steps, steps / span, handicap};
}

FittedModel fitModel(Model start, const Record& record, const FitOptions& options, const Progress& progress) {
    if (judgedSteps(record, options.run) < 2 * constantCount(start.structure)) {
        return {std::move(start)};
    }
    FitProblem problem(std::move(start), record, options, LoadConstants::Free);
    Eigen::VectorXd constants = problem.constants();
    Eigen::LevenbergMarquardt<FitProblem> search(problem);
    search.parameters.ftol = 3e-4;
    search.parameters.factor = 1;
    search.parameters.maxfev = 4 * options.iterations;
    search.minimizeInit(constants);
    using enum Eigen::LevenbergMarquardtSpace::Status;
    auto status = Running;
    for (int iteration = 0; iteration < options.iterations && status == Running; ++iteration) {
        progress.throwIfCancelled();
        status = search.minimizeOneStep(constants);
    }
    Model found = problem.modelWith(constants);
    if (options.movesDelay) {
        // A run takes no more dead time than it skips, so beyond that the constant would mean nothing.
        found.delay =
            std::min(found.delay,
                     static_cast<double>(record.headStart + options.run.skipped * record.rowsPerStep) - 0.01);
    }
    if (found.loads && options.movesDelay) {
        // Nor less than none, and from there no later search could raise it.
        found.delay = std::max(found.delay, static_cast<double>(record.headStart) + 0.01);
    }
    FittedModel fitted = judged(std::move(found), record, options.run);
    fitted.converged = status != Running && status != TooManyFunctionEvaluation;
    return fitted;
}

std::vector<Model> deviationsOf(const Model& fitted, const Record& record, const FitOptions& options) {
    const FittedModel here = judged(fitted, record, options.run);
    if (!std::isfinite(here.meanSquare)) {
        return {};
    }
    FitProblem problem(fitted, record, options, LoadConstants::Fixed);
    const Eigen::VectorXd constants = problem.constants();
    Eigen::MatrixXd jacobian(problem.values(), problem.inputs());
    problem.df(constants, jacobian);
    // Constants differ in size by many powers of ten.
    const Eigen::VectorXd perUnit = jacobian.colwise().norm().cwiseMax(1e-9).cwiseInverse();
    jacobian *= perUnit.asDiagonal();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> information(
        jacobian.transpose().lazyProduct(jacobian));
    const double variance =
        here.meanSquare * static_cast<double>(judgedSteps(record, options.run)) / here.independentSteps;
    std::vector<Model> deviations;
    for (Eigen::Index index = 0; index < problem.inputs(); ++index) {
        const double reach = std::sqrt(variance / std::max(information.eigenvalues()[index], 1e-10));
        deviations.push_back(problem.modelWith(
            constants + reach * perUnit.cwiseProduct(information.eigenvectors().col(index))));
    }
    return deviations;
}

Model movedToward(Model model, std::span<const Model> others, std::span<const double> shares) {
    Model start = model;
    const std::vector<FreeConstant> from = freeConstants(start, true);
    const std::vector<FreeConstant> moved = freeConstants(model, true);
    for (std::size_t index = 0; index < others.size(); ++index) {
        Model other = others[index];
        const std::vector<FreeConstant> to = freeConstants(other, true);
        for (std::size_t constant = 0; constant < moved.size(); ++constant) {
            *moved[constant].value += shares[index] * (*to[constant].value - *from[constant].value);
        }
    }
    return model;
}

} // namespace dl
