#include "core/model/fitting/free_run.h"

#include "core/model/fitting/side_by_side.h"

#include <Eigen/Cholesky>
#include <numeric>

namespace dl {
namespace {

enum class Start { Free, AtRest };

/// Before the first of a few moves, a flat signal means rest. A free start could stand in for that move.
Start startOf(const RecordPiece& piece, const FreeRunOptions& options) {
    constexpr double kFlat = 0.06;
    const std::size_t half = options.mostSkipped;
    if (half < 2 || half > piece.output.size() / 2) {
        return Start::Free;
    }
    const auto middle = piece.output.begin() + half;
    const double change = std::reduce(middle, middle + half) - std::reduce(middle - half, middle);
    return std::abs(change) < kFlat * static_cast<double>(half) ? Start::AtRest : Start::Free;
}

/// Takes off what a better first state would, to first order. At rest only its level is open.
void removeStart(const LinearPart& linear, const ModelState& gain, Start kind, std::span<double> errors) {
    constexpr double kFaded = 1e-6;
    using Eigen::Matrix4d, Eigen::Vector4d;
    const Vector4d output(linear.output.data());
    const Matrix4d transition = Matrix4d(linear.columns[0].data()) *
                                (Matrix4d::Identity() - Vector4d(gain.data()) * output.transpose());
    thread_local std::vector<Vector4d> responses;
    responses.clear();
    Matrix4d normal = Matrix4d::Zero();
    Vector4d moment = Vector4d::Zero();
    for (Vector4d response = output; responses.size() < errors.size() && response.squaredNorm() > kFaded;
         response = transition.transpose() * response) {
        normal += response * response.transpose();
        moment += response * errors[responses.size()];
        responses.push_back(response);
    }
    normal.diagonal() = normal.diagonal() * (1 + 1e-7) + Vector4d::Constant(1e-12);
    const Vector4d start = kind == Start::AtRest ? Vector4d(moment[0] / normal(0, 0), 0, 0, 0)
                                                 : Vector4d(normal.ldlt().solve(moment));
    for (std::size_t step = 0; step < responses.size(); ++step) {
        errors[step] -= responses[step].dot(start);
    }
}

/// The same for the slower lag of each path to the output, which need not have been at rest either.
void removeStartOfPaths(const SampledModel& model, const ModelState& gain, std::span<double> errors) {
    for (const SampledPath& path : model.paths()) {
        if (path.entry != PathEntry::Output) {
            continue;
        }
        std::vector<double> mode(errors.size());
        double faded = 1;
        for (double& value : mode) {
            value = faded = faded > 1e-9 ? faded * path.kept[0] : 0;
        }
        removeStart(model.linear(), gain, Start::Free, mode);
        const double weight = std::inner_product(mode.begin(), mode.end(), errors.begin(), 0.0) /
                              std::inner_product(mode.begin(), mode.end(), mode.begin(), 0.01);
        std::ranges::transform(errors, mode, errors.begin(),
                               [weight](double error, double value) { return error - weight * value; });
    }
}

void discountDrift(const FreeRunOptions& options, std::span<double> errors) {
    const double rate = 1 / (1 + options.driftTime);
    // A drift that is forgiven whole may have begun before the record did.
    double drift = options.driftDiscount < 1 || errors.empty() ? 0 : errors.front();
    for (double& error : errors) {
        drift = (1 - rate) * drift + rate * error;
        error -= options.driftDiscount * drift;
    }
}

class FreeRun {
public:
    FreeRun(const Model& model, const Record& record, const FreeRunOptions& options)
        : options_(options), model_(model, static_cast<double>(record.rowsPerStep)),
          delay_(Interval{-1, static_cast<double>(options.skipped)}.clamp(
              record.stepsBeyondHeadStart(model.delay))) {
        const double rowsPerStep = model_.rowsPerStep();
        const std::vector<std::complex<double>> lasting = lastingPoles(model, options.memory * rowsPerStep);
        lost_ = !(growthOf(lasting) <= std::min(options.mostGrowth, 1 / rowsPerStep));
        leans_ = !lasting.empty();
        gain_ =
            lost_ ? ModelState() : forgettingGain(model, lasting, rowsPerStep, options.memory * rowsPerStep);
    }

    bool isLost() const { return lost_; }
    const SampledModel& model() const { return model_; }
    double delay() const { return delay_; }
    const ModelState& state() const { return state_; }

    void start(double reading) { state_ = model_.steadyStateAt(reading); }

    /// Returns the error.
    double read(double reading) {
        const double error = reading - model_.output(state_);
        innovation_ = leans_ ? model_.innovation(state_, reading) : 0;
        return error;
    }
    void correct() {
        if (leans_) {
            addScaled(state_, innovation_, gain_);
        }
    }
    void advance(double ofInput, double ofDisturbances) {
        state_ = model_.linear().next(state_, ofInput + ofDisturbances);
    }

    void finish(const RecordPiece& piece, std::span<double> errors) const {
        const Start start = startOf(piece, options_);
        removeStart(model_.linear(), gain_, start, errors);
        if (start == Start::Free) {
            removeStartOfPaths(model_, gain_, errors);
        }
        for (int order = 0; order < options_.driftOrder && options_.driftTime > 0; ++order) {
            discountDrift(options_, errors);
        }
    }

private:
    const FreeRunOptions& options_;
    SampledModel model_;
    double delay_;
    bool lost_;
    bool leans_;
    ModelState gain_;
    ModelState state_{};
    double innovation_ = 0;
};

} // namespace

std::size_t judgedSteps(const Record& record, const FreeRunOptions& options) {
    std::size_t steps = 0;
    for (const RecordPiece& piece : record.pieces) {
        steps += piece.output.size() - std::min(piece.output.size(), options.firstJudged());
    }
    return steps;
}

std::vector<std::complex<double>> lastingPoles(const Model& model, double memoryRows) {
    std::vector<std::complex<double>> poles = polesOf(model);
    std::erase_if(poles, [&](std::complex<double> pole) { return pole.real() * memoryRows <= -1; });
    return poles;
}

double growthOf(std::span<const std::complex<double>> poles) {
    double growth = 0;
    for (const std::complex<double> pole : poles) {
        growth += std::max(0.0, pole.real());
    }
    return growth;
}

void runFreely(std::span<const Model> models, const Record& record, const FreeRunOptions& options,
               std::span<double> errors, std::span<ModelState> states) {
    runSideBySide<FreeRun>(models, record, options, errors, states);
}

} // namespace dl
