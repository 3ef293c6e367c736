#include "tests/support/plain_controller.h"

#include "core/base/limits.h"

#include "core/method/3_5_algorithm_1.h"
#include <numeric>

namespace dl::test {

double plainDistance(const double* first, const double* second, std::size_t size, Norm norm) {
    double total = 0;
    for (std::size_t axis = 0; axis < size; ++axis) {
        const double difference = first[axis] - second[axis];
        total =
            norm == Norm::Infinity ? std::max(total, std::abs(difference)) : total + difference * difference;
    }
    return norm == Norm::Infinity ? total : std::sqrt(total);
}

void PlainEstimator::add(std::span<const double> row) {
    const std::size_t width = row.size();
    const std::size_t held = std::min(added_ + 1, options_.horizon + 1);
    rows_.resize(held * width);
    distances_.resize(held);
    changes_.resize(held);
    std::ranges::copy(row, &rows_[added_++ % (options_.horizon + 1) * width]);

    const auto pairOf = [&](const double* first, const double* second) {
        return SamplePair{
            plainDistance(first + options_.inputs, second + options_.inputs, options_.outputs, options_.norm),
            plainDistance(first, second, options_.inputs, options_.norm)};
    };
    const auto score = [&](const SamplePair& pair) {
        if (pair.distance > 0 && pair.change > 2 * noise_ &&
            (pair.change - 2 * noise_) / pair.distance > slope_) {
            slope_ = (pair.change - 2 * noise_) / pair.distance;
            best_ = pair;
        }
    };
    const double before = noise_;
    double noise = noise_;
    for (std::size_t k = 0; k < held; ++k) {
        const SamplePair pair = pairOf(row.data(), &rows_[k * width]);
        distances_[k] = pair.distance;
        changes_[k] = pair.change;
        noise = pair.distance <= options_.radius ? std::max(noise, pair.change / 2) : noise;
    }
    noise_ = noise;
    if (noise_ == before) {
        for (std::size_t k = 0; k < held; ++k) {
            score({changes_[k], distances_[k]});
        }
        return;
    }
    slope_ = 0;
    score(best_);
    for (std::size_t j = 0; j < held; ++j) {
        for (std::size_t k = 0; k < j; ++k) {
            score(pairOf(&rows_[j * width], &rows_[k * width]));
        }
    }
}

PlainController::PlainController(const TrainingSet& trainingSet, const Learning& learning)
    : calibration_(trainingSet.calibration()), size_(2 * calibration_.states()),
      inverse_({size_, 1, calibration_.norm, calibration_.inverseRadius, calibration_.horizon}),
      gain_({1, calibration_.states(), calibration_.norm, calibration_.gainRadius, calibration_.horizon}) {
    const std::vector<Row> rows = inverseRows(trainingSet.samples(), calibration_.coordinates);
    for (std::size_t index = 0; index < rows.size(); ++index) {
        training_.insert(training_.end(), rows[index].begin(), rows[index].end());
        estimate(trainingSet.samples()[index], rows[index]);
    }
    calibration_.trained.delta = inverse_.noise();
    calibration_.trained.gammaStar = inverse_.slope();
    for (const Row& row : rows) {
        offer(row.data(), learning.coherence);
        projectOnSlabs(learning);
        recent_.push_back(row);
    }
}

void PlainController::estimate(const Sample& sample, const Row& row) {
    inverse_.add(row);
    gain_.add(joined(State{sample.input}, sample.next));
}

void PlainController::kernels(const double* omega, Vector& values) const {
    const double factor = -0.5 / (calibration_.kernelWidth * calibration_.kernelWidth);
    values.resize(weights_.size());
    for (std::size_t centre = 0; centre < values.size(); ++centre) {
        double squares = 0;
        for (std::size_t axis = 0; axis < size_; ++axis) {
            const double difference = omega[axis] - centres_[centre * size_ + axis];
            squares += difference * difference;
        }
        values[centre] = std::exp(factor * squares);
    }
}

double PlainController::weighted(const Vector& values) const {
    return std::inner_product(values.begin(), values.end(), weights_.begin(), 0.0);
}

void PlainController::offer(const double* omega, double coherence) {
    kernels(omega, row_);
    if (row_.empty() || std::ranges::max(row_) <= coherence) {
        centres_.insert(centres_.end(), omega, omega + size_);
        weights_.push_back(0);
    }
}

void PlainController::projectOnSlabs(const Learning& learning) {
    const double noise = learning.mode == LearningMode::Fixed
                             ? calibration_.trained.delta + calibration_.margins.delta
                             : inverse_.noise();
    const double halfWidth = learning.slabShare * noise;
    while (recent_.size() > kMaxWindow) {
        recent_.pop_front();
    }
    update_.assign(weights_.size(), 0);
    double violated = 0;
    for (std::size_t j = recent_.size() - std::min(recent_.size(), learning.window); j < recent_.size();
         ++j) {
        kernels(recent_[j].data(), row_);
        const double miss = recent_[j].back() - weighted(row_);
        if (std::abs(miss) > halfWidth + 1e-9) {
            const double along = (miss - std::copysign(halfWidth, miss)) /
                                 std::inner_product(row_.begin(), row_.end(), row_.begin(), 0.0);
            for (std::size_t centre = 0; centre < row_.size(); ++centre) {
                update_[centre] += along * row_[centre];
            }
            ++violated;
        }
    }
    for (std::size_t centre = 0; violated > 0 && centre < weights_.size(); ++centre) {
        weights_[centre] += update_[centre] / violated;
    }
}

Decision PlainController::step(const State& state, const State& reference, const Tuning& tuning) {
    const Learning& learning = tuning.learning;
    const Point omega = calibration_.coordinates.omega(state, reference);
    if (last_) {
        last_->next = state;
        recent_.push_back(joined(calibration_.coordinates.omega(last_->state, state), State{last_->input}));
        if (learning.mode == LearningMode::Adaptive) {
            estimate(*last_, recent_.back());
        }
    }
    if (learning.mode != LearningMode::Frozen) {
        if (last_) {
            offer(recent_.back().data(), learning.coherence);
        }
        offer(omega.data(), learning.coherence);
        projectOnSlabs(learning);
    }

    const double delta = calibration_.trained.delta + calibration_.margins.delta;
    const double slope =
        std::min(inverse_.slope(), calibration_.trained.gammaStar) + calibration_.margins.gammaStar;
    double lower = -INFINITY;
    double upper = INFINITY;
    for (std::size_t at = 0; at < training_.size(); at += size_ + 1) {
        const double reach =
            delta + slope * plainDistance(omega.data(), &training_[at], size_, calibration_.norm);
        lower = std::max(lower, training_[at + size_] - reach);
        upper = std::min(upper, training_[at + size_] + reach);
    }
    Decision decision{.envelope = {lower, upper}, .gammaDelta = tuning.strip.gammaDelta};
    if (learning.mode == LearningMode::Adaptive) {
        decision.gammaDelta = std::min(
            decision.gammaDelta, 0.99 / ((gain_.slope() + calibration_.margins.gammaG) * tuning.lambda2));
    }
    const double allowance = decision.gammaDelta * length(state, calibration_.norm) + tuning.strip.sigma;
    decision.strip = {upper - allowance, lower + allowance};

    kernels(omega.data(), row_);
    const double proposed = weighted(row_);
    const double input = decision.strip.width() < 0 ? (lower + upper) / 2 : decision.strip.clamp(proposed);
    if (input != proposed && learning.mode != LearningMode::Frozen) {
        const double along =
            (input - proposed) / std::inner_product(row_.begin(), row_.end(), row_.begin(), 0.0);
        for (std::size_t centre = 0; centre < row_.size(); ++centre) {
            weights_[centre] += along * row_[centre];
        }
    }
    decision.input = calibration_.scaling.input.scaled(calibration_.inputLimits).clamp(input);
    last_ = Sample{.state = state, .input = decision.input};
    return decision;
}

} // namespace dl::test
