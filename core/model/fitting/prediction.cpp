#include "core/model/fitting/prediction.h"

#include "core/model/fitting/side_by_side.h"

#include <Eigen/Cholesky>

namespace dl {
namespace {

struct LoadedState {
    ModelState hidden{};
    double load = 0;
};

class Predictor {
public:
    Predictor(const Model& model, double rowsPerStep)
        : model_(model, rowsPerStep), kept_(std::exp(-rowsPerStep / model.loads->memory())) {
        const FilterNoise noise{model.loads->wander() * rowsPerStep, model.loads->force() / rowsPerStep};
        if (const auto gains = filterGains(model_.linear(), noise,
                                           std::array{FilterSensor{model_.linear().output, 1}}, kept_)) {
            gain_ = gains->front();
            exists_ = true;
        }
    }

    bool exists() const { return exists_; }
    const SampledModel& model() const { return model_; }
    const FilterGain& gain() const { return gain_; }
    double loadKept() const { return kept_; }

    void correct(LoadedState& state, double innovation) const {
        addScaled(state.hidden, innovation, gain_.state);
        state.load += innovation * gain_.load;
    }
    LoadedState next(const LoadedState& state, const PieceDrive& drive, std::size_t step) const {
        return {model_.next(state.hidden, drive.curvedInput(step), state.load + drive.force(step)),
                kept_ * state.load};
    }

    /// One step of the filter's linear part, without an input. Returns the error of its prediction.
    double filter(LoadedState& state, double reading) const {
        const double error = reading - model_.linearOutput(state.hidden);
        correct(state, error);
        state = {model_.linear().next(state.hidden, state.load), kept_ * state.load};
        return error;
    }

    /// Takes off what a better first state and load would, to first order.
    void removeStart(std::span<double> errors) const {
        constexpr double kFaded = 1e-8;
        using Vector = Eigen::Matrix<double, kMaxOrder + 1, 1>;
        using Square = Eigen::Matrix<double, kMaxOrder + 1, kMaxOrder + 1>;
        Square transition;
        Vector response;
        for (std::size_t axis = 0; axis <= kMaxOrder; ++axis) {
            LoadedState unit;
            (axis < kMaxOrder ? unit.hidden[axis] : unit.load) = 1;
            response[static_cast<Eigen::Index>(axis)] = filter(unit, 0);
            transition.row(static_cast<Eigen::Index>(axis)) << Eigen::RowVector4d(unit.hidden.data()),
                unit.load;
        }
        thread_local std::vector<Vector> responses;
        responses.clear();
        Square normal = Square::Zero();
        Vector moment = Vector::Zero();
        for (; responses.size() < errors.size() && response.squaredNorm() > kFaded;
             response = transition * response) {
            normal += response * response.transpose();
            moment += response * errors[responses.size()];
            responses.push_back(response);
        }
        normal.diagonal() = normal.diagonal() * (1 + 1e-7) + Vector::Constant(1e-12);
        const Vector start = normal.ldlt().solve(moment);
        for (std::size_t step = 0; step < responses.size(); ++step) {
            errors[step] -= responses[step].dot(start);
        }
    }

private:
    SampledModel model_;
    double kept_; ///< of the load, over a step
    FilterGain gain_;
    bool exists_ = false;
};

class PredictorRun {
public:
    PredictorRun(const Model& model, const Record& record, const FreeRunOptions& options)
        : predictor_(model, static_cast<double>(record.rowsPerStep)),
          // Below 0, the input would give away the very reading that a controller answered with it.
          delay_(Interval{0, static_cast<double>(options.skipped)}.clamp(
              record.stepsBeyondHeadStart(model.delay))) {}

    bool isLost() const { return !predictor_.exists(); }
    const SampledModel& model() const { return predictor_.model(); }
    double delay() const { return delay_; }
    const ModelState& state() const { return state_.hidden; }

    void start(double reading) { state_ = {model().steadyStateAt(reading)}; }

    /// Returns the error of the prediction.
    double read(double reading) {
        const double error = reading - model().output(state_.hidden);
        innovation_ = model().innovation(state_.hidden, reading);
        return error;
    }
    void correct() { predictor_.correct(state_, innovation_); }
    void advance(double ofInput, double ofDisturbances) {
        state_.hidden = model().linear().next(state_.hidden, ofInput + (state_.load + ofDisturbances));
        state_.load *= predictor_.loadKept();
    }

    void finish(const RecordPiece& /*piece*/, std::span<double> errors) const {
        predictor_.removeStart(errors);
    }

private:
    Predictor predictor_;
    double delay_;
    LoadedState state_;
    double innovation_ = 0;
};

} // namespace

LoadModel loadsFollowedUpTo(const Model& model, double frequency) {
    const double plant = gainAt(model, frequency);
    return {2 * std::log(frequency / plant), 2 * std::log(0.3 / plant), std::log(20 / frequency)};
}

void runAsFitted(std::span<const Model> models, const Record& record, const FreeRunOptions& options,
                 std::span<double> errors, std::span<ModelState> states) {
    models.front().loads ? runSideBySide<PredictorRun>(models, record, options, errors, states)
                         : runFreely(models, record, options, errors, states);
}

std::vector<double> predictionsAhead(const Model& model, const RecordPiece& piece, std::size_t horizon) {
    const Predictor predictor(model, 1);
    const SampledModel& sampled = predictor.model();
    const PieceDrive drive(sampled, piece, model.delay);
    // Over a long horizon, neighbouring rows share one run.
    const std::size_t stride = 1 + horizon / 16;
    std::vector<double> predictions(piece.output.size(), piece.output.front());
    LoadedState state{sampled.steadyStateAt(drive.reading(0))};
    for (std::size_t row = 0; row < predictions.size(); ++row) {
        predictor.correct(state, sampled.innovation(state.hidden, drive.reading(row)));
        LoadedState ahead = state = predictor.next(state, drive, row);
        const std::size_t end = row % stride == 0 ? std::min(row + horizon + 1, predictions.size()) : 0;
        for (std::size_t later = row + 1; later < end; ++later) {
            if (later + stride > row + horizon) {
                const double error = drive.reading(later) - sampled.output(ahead.hidden);
                predictions[later] =
                    piece.output[later] - (std::abs(error) < kLostError ? error : kLostError);
            }
            ahead = predictor.next(ahead, drive, later);
        }
    }
    return predictions;
}

void filterAsPredicting(std::vector<double>& values, const Model& model) {
    const Predictor predictor(model, 1);
    LoadedState state;
    for (double& value : values) {
        value = predictor.filter(state, value);
    }
}

double sensorShareOfErrors(const Model& model) {
    const Predictor predictor(model, 1);
    return Interval{0, 1}.clamp(1 - predictor.model().linearOutput(predictor.gain().state));
}

} // namespace dl
