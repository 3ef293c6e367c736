#include "core/model/fitting/free_run.h"

#include "core/model/fitting/piece_drive.h"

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

void runFreely(const Model& model, const Record& record, const FreeRunOptions& options,
               std::span<double> errors, std::span<ModelState> states) {
    const auto rowsPerStep = static_cast<double>(record.rowsPerStep);
    const SampledModel sampled(model, rowsPerStep);
    const std::vector<std::complex<double>> lasting = lastingPoles(model, options.memory * rowsPerStep);
    if (!(growthOf(lasting) <= std::min(options.mostGrowth, 1 / rowsPerStep))) {
        std::ranges::fill(errors, kLostError);
        return;
    }
    const bool leans = !lasting.empty();
    const ModelState gain = forgettingGain(model, lasting, rowsPerStep, options.memory * rowsPerStep);
    const double delay =
        Interval{-1, static_cast<double>(options.skipped)}.clamp(record.stepsBeyondHeadStart(model.delay));

    std::size_t written = 0;
    for (const RecordPiece& piece : record.pieces) {
        const std::size_t first = written;
        const PieceDrive drive(sampled, piece, delay);
        ModelState state =
            sampled.steadyStateAt(drive.reading(std::min(options.firstJudged(), piece.output.size() - 1)));
        for (std::size_t step = options.firstJudged(); step < piece.output.size(); ++step) {
            if (!states.empty()) {
                states[written] = state;
            }
            errors[written++] = drive.reading(step) - sampled.output(state);
            if (leans) {
                addScaled(state, sampled.innovation(state, drive.reading(step)), gain);
            }
            state = sampled.next(state, drive.curvedInput(step), drive.force(step));
        }
        const std::span<double> own = errors.subspan(first, written - first);
        const Start start = startOf(piece, options);
        removeStart(sampled.linear(), gain, start, own);
        if (start == Start::Free) {
            removeStartOfPaths(sampled, gain, own);
        }
        for (int order = 0; order < options.driftOrder && options.driftTime > 0; ++order) {
            discountDrift(options, own);
        }
    }
    std::ranges::replace_if(
        errors, [](double error) { return !(std::abs(error) < kLostError); }, kLostError);
}

} // namespace dl
