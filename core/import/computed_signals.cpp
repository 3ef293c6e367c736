#include "core/import/computed_signals.h"

#include "core/import/signal_steps.h"

#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <cmath>

namespace dl::importing {
namespace {

/// The shares of the rows in which a relation must hold: one within a row, and one that limits may break.
constexpr double kNearlyAlways = 0.97;
constexpr double kMostly = 0.6;

class OriginFinder {
public:
    OriginFinder(std::span<const std::vector<double>> signals, const std::vector<bool>& stepwise)
        : stepwise_(stepwise), origins_(signals.size()) {
        constexpr std::size_t kMostRows = 2000;
        const std::size_t step = (1 + signals.front().size() / kMostRows) | 1U;
        Eigen::MatrixXd sampled(kMostRows + 1, signals.size());
        Eigen::Index rows = 0;
        for (std::size_t row = 0; row < signals.front().size(); row += step) {
            for (std::size_t each = 0; each < signals.size(); ++each) {
                sampled(rows, each) = signals[each][row];
            }
            rows += sampled.row(rows).allFinite() ? 1 : 0;
        }
        sampled.conservativeResize(rows, Eigen::NoChange);
        sizes_ = sampled.colwise().norm();
        sampled.rowwise() -= (sampled.colwise().sum() / static_cast<double>(rows)).eval();
        covariances_ = sampled.transpose().lazyProduct(sampled);
        std::ranges::transform(signals, std::back_inserter(signals_), roundedSignalOf);
        // A set-point of 50 is 50.000.
        for (std::size_t each = 0; each < signals_.size(); ++each) {
            signals_[each].digit /= stepwise[each] ? 100 : 1;
        }
    }

    std::vector<Origin> find() {
        const std::size_t count = signals_.size();
        for (std::size_t first = 0; first < count; ++first) {
            for (std::size_t second = first + 1; second < count; ++second) {
                relate(first, second);
            }
        }
        for (std::size_t first = 0; first < count; ++first) {
            for (std::size_t second = first + 1; second < count; ++second) {
                for (std::size_t third = second + 1; third < count; ++third) {
                    relate({first, second, third});
                }
            }
        }
        for (const std::size_t error : errors_) {
            markTermsOf(error);
        }
        markModels();
        return origins_;
    }

private:
    /// What a logger's rounding leaves unexplained is far less than this share of a variance.
    static constexpr double kLittle = 0.01;

    LaggedSignal past(std::size_t signal, std::size_t lag = 0) const { return {signals_[signal], lag}; }

    double correlation(std::size_t first, std::size_t second) const {
        return covariances_(first, second) /
               std::sqrt(covariances_(first, first) * covariances_(second, second));
    }

    bool areProportional(std::size_t first, std::size_t second) const {
        return 1 - std::pow(correlation(first, second), 2) < kLittle;
    }

    void mark(std::size_t signal, Origin origin) {
        if (origins_[signal] == Origin::Unknown || origins_[signal] == Origin::Copy) {
            origins_[signal] = origin;
        }
    }

    /// Of two that move exactly against each other, the one nearer 0 is an error from a constant set-point.
    void relate(std::size_t first, std::size_t second) {
        const auto weights = areProportional(first, second)
                                 ? exactRelation(signals_[second], std::array{past(first)}, {}, kNearlyAlways)
                                 : std::nullopt;
        if (!weights) {
            return;
        }
        const auto offset = [&](std::size_t each) {
            return sizes_[each] / std::sqrt(covariances_(each, each));
        };
        if (weights->front() > 0 || stepwise_[first] || std::abs(offset(first) / offset(second) - 1) < 0.01) {
            mark(second, Origin::Copy);
            return;
        }
        const std::size_t error = offset(first) < offset(second) ? first : second;
        errors_.push_back(error);
        if (std::abs(weights->front() + 1) < 0.01) {
            mark(error, Origin::Error);
        }
    }

    void relate(const std::array<std::size_t, 3>& three) {
        const double ab = correlation(three[0], three[1]);
        const double ac = correlation(three[0], three[2]);
        const double bc = correlation(three[1], three[2]);
        const double determinant = 1 + 2 * ab * ac * bc - ab * ab - ac * ac - bc * bc;
        if (!(determinant < kLittle * (1 - std::min({ab * ab, ac * ac, bc * bc}))) ||
            ++triples_ > kMostTriples) {
            return;
        }
        std::optional<std::array<std::size_t, 3>> loop;
        double gain = 0;
        bool isSum = false;
        for (std::size_t turn = 0; turn < 3; ++turn) {
            const std::array turned{three[turn], three[(turn + 1) % 3], three[(turn + 2) % 3]};
            const auto [error, one, other] = turned;
            const std::array both{past(one), past(other)};
            // Each of the two must be needed.
            const auto weights = exactRelation(signals_[error], std::span(both).first(1),
                                               std::span(both).last(1), kNearlyAlways);
            const bool holds = weights && exactRelation(signals_[error], std::span(both).last(1),
                                                        std::span(both).first(1), kNearlyAlways);
            isSum = isSum || holds;
            if (holds && std::abs((*weights)[0] / (*weights)[1] + 1) < 0.02 &&
                (!loop || sizes_[error] < sizes_[loop->front()])) {
                loop = turned;
                gain = std::abs(weights->front());
            }
        }
        if (loop) {
            markLoop(*loop, gain);
        } else if (isSum) {
            mark(three.back(), Origin::Copy);
        }
    }

    /// The first is that multiple of the difference of the others.
    void markLoop(const std::array<std::size_t, 3>& loop, double gain) {
        const auto isSet = [&](std::size_t each) {
            return stepwise_[each] || movesInRamps(signals_[each].values);
        };
        const auto [error, one, other] = loop;
        if (isSet(one) && isSet(other)) {
            return;
        }
        if (isSet(one) || isSet(other)) {
            mark(isSet(one) ? one : other, Origin::SetPoint);
            mark(isSet(one) ? other : one, Origin::Controlled);
            errors_.push_back(error);
        }
        if (std::abs(gain - 1) < 0.01) {
            mark(error, Origin::Error);
        }
    }

    bool isTermOf(std::size_t signal, std::size_t error) const {
        const std::array now{past(error), past(error, 1)};
        if (signal == error || exactRelation(signals_[signal], std::span(now).first(1), {}, kNearlyAlways)) {
            return true;
        }
        const auto weights = exactRelation(signals_[signal], now, std::array{past(signal, 1)}, kMostly);
        if (!weights) {
            return false;
        }
        // A PI controller's weights of the error have opposite signs, but do not cancel.
        const double latest = (*weights)[0];
        const double before = (*weights)[1];
        const double size = std::abs(latest) + std::abs(before);
        return std::abs((*weights)[2] - 1) < 0.01
                   ? std::abs(latest + before) > 0.98 * size
                   : std::abs((*weights)[2]) < 0.99 && std::abs(latest + before) < 0.02 * size;
    }

    /// In the same row, or a row later.
    bool isSumOf(std::size_t signal, std::span<const std::size_t> terms) const {
        return std::ranges::any_of(std::array<std::size_t, 2>{0, 1}, [&](std::size_t lag) {
            std::vector<LaggedSignal> causes;
            std::ranges::transform(terms, std::back_inserter(causes),
                                   [&](std::size_t term) { return past(term, lag); });
            return exactRelation(signals_[signal], causes, {}, kMostly).has_value();
        });
    }

    /// At once, as a controller does whose terms are not logged.
    bool answers(std::size_t signal, std::size_t error) const {
        const auto weights =
            exactRelation(signals_[signal], std::array{past(error), past(error, 1), past(error, 2)},
                          std::array{past(signal, 1), past(signal, 2)}, kMostly);
        return weights && 20 * std::abs((*weights)[0]) > std::abs((*weights)[1]) + std::abs((*weights)[2]);
    }

    /// Without an output beside it, a multiple of the error may be a proportional controller's own.
    void markTermsOf(std::size_t error) {
        std::vector<std::size_t> terms{error};
        std::vector<std::size_t> others;
        for (std::size_t each = 0; each < signals_.size(); ++each) {
            const bool isSensor = each != error && correlation(each, error) < 0 &&
                                  areProportional(each, error) &&
                                  sizes_[each] * std::sqrt(covariances_(error, error)) >
                                      1.01 * sizes_[error] * std::sqrt(covariances_(each, each));
            if (each != error && !isSensor && origins_[each] != Origin::SetPoint &&
                origins_[each] != Origin::Controlled) {
                (isTermOf(each, error) ? terms : others).push_back(each);
            }
        }
        auto output = std::ranges::find_if(others, [&](std::size_t each) { return isSumOf(each, terms); });
        if (output == others.end()) {
            output = std::ranges::find_if(others, [&](std::size_t each) { return answers(each, error); });
        }
        if (output != others.end()) {
            // As a sum it may have been taken for a copy, or its distance from a term for an error.
            origins_[*output] = Origin::Output;
            for (const std::size_t term : terms) {
                mark(term, Origin::ControllerTerm);
            }
        } else if (origins_[terms.back()] == Origin::Copy) {
            origins_[terms.back()] = Origin::Unknown;
        }
    }

    /// As a lag behind the earlier values of another signal. A controller answers at once, or a row later.
    bool lagsBehind(std::size_t signal, std::size_t source) const {
        const auto weights = exactRelation(signals_[signal], std::array{past(source, 1), past(source, 2)},
                                           std::array{past(signal, 1), past(signal, 2)}, kMostly);
        return weights && (*weights)[2] + (*weights)[3] > 0.05;
    }

    bool isSimulated(std::size_t signal) const {
        for (std::size_t source = 0; source < signals_.size(); ++source) {
            if (source != signal && lagsBehind(signal, source)) {
                return true;
            }
        }
        return false;
    }

    bool smooths(std::size_t signal, std::size_t sensor) const {
        const auto weights =
            exactRelation(signals_[signal], std::array{past(sensor)}, std::array{past(signal, 1)}, kMostly);
        return weights && (*weights)[1] > 0.05 && (*weights)[1] < 1 &&
               std::abs((*weights)[0] + (*weights)[1] - 1) < 0.01;
    }

    /// A model stands beside the sensor that it estimates. Where all is simulated, it is the plant.
    void markModels() {
        const auto isFree = [&](std::size_t each) {
            return !stepwise_[each] &&
                   (origins_[each] == Origin::Unknown || origins_[each] == Origin::Controlled);
        };
        std::vector<std::optional<bool>> simulated(signals_.size());
        const auto isModel = [&](std::size_t each) {
            return *(simulated[each] = simulated[each] ? *simulated[each] : isSimulated(each));
        };
        for (std::size_t each = 0; each < signals_.size(); ++each) {
            for (std::size_t sensor = 0; sensor < signals_.size() && isFree(each); ++sensor) {
                const std::span<const double> readings = signals_[sensor].values;
                if (sensor != each && isFree(sensor) && correlation(each, sensor) > 0.7 &&
                    distanceOf(signals_[each].values, readings) < deviationOf(readings) &&
                    (smooths(each, sensor) || (isModel(each) && !isModel(sensor) && !movesInRamps(readings) &&
                                               !lagsBehind(each, sensor)))) {
                    origins_[each] = Origin::Model;
                }
            }
        }
    }

    static constexpr std::size_t kMostTriples = 500;

    const std::vector<bool>& stepwise_;
    std::vector<RoundedSignal> signals_;
    Eigen::VectorXd sizes_;
    Eigen::MatrixXd covariances_;
    std::vector<Origin> origins_;
    std::vector<std::size_t> errors_; ///< Also multiples of them.
    std::size_t triples_ = 0;
};

} // namespace

std::vector<Origin> originsOf(std::span<const std::vector<double>> signals,
                              const std::vector<bool>& stepwise) {
    return signals.size() > 2 ? OriginFinder(signals, stepwise).find() : std::vector<Origin>(signals.size());
}

bool movesInRamps(std::span<const double> values) {
    const double digit = roundedSignalOf(values).digit;
    std::size_t moving = 0;
    std::size_t straight = 0;
    std::size_t resting = 0;
    for (std::size_t row = 2; row < values.size(); ++row) {
        const double step = values[row] - values[row - 1];
        resting += step == 0 ? 1 : 0;
        if (std::abs(step) > 20 * digit) {
            ++moving;
            straight += std::abs(step - values[row - 1] + values[row - 2]) < 2.1 * digit ? 1 : 0;
        }
    }
    // Lost rows bend a ramp.
    return 5 * straight > 2 * moving && 10 * (moving + resting) > 9 * values.size();
}

} // namespace dl::importing
