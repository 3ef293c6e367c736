#include "core/model/fitting/first_guess.h"

#include "core/base/parallel.h"
#include "core/model/fitting/path_search.h"
#include "core/model/fitting/prediction.h"

#include <Eigen/Cholesky>
#include <numeric>

namespace dl {
namespace {

/// With 0 … kMaxZeros zeros, and last the equal lags.
constexpr std::size_t kForms = kMaxZeros + 2;

struct Guess {
    Model model;
    double miss = INFINITY;
};

class SmoothedRecord {
public:
    SmoothedRecord(const Record& record, std::size_t order, double lagSteps)
        : record_(record), order_(static_cast<Eigen::Index>(order)), lagSteps_(lagSteps),
          lags_{.structure = {order}, .timeScale = lagSteps * static_cast<double>(record.rowsPerStep)} {
        for (std::size_t degree = 1; degree <= order; ++degree) {
            lags_.denominator[degree] = lags_.denominator[degree - 1] *
                                        static_cast<double>(order + 1 - degree) / static_cast<double>(degree);
        }
        const LinearPart filter(lags_, static_cast<double>(record.rowsPerStep));
        for (const RecordPiece& piece : record.pieces) {
            smooth(piece, filter);
        }
        if (record.disturbances() > 0) {
            spanDisturbances(filter);
        }
    }

    /// Each form at the dead time that suits it best.
    std::array<Guess, kForms> guesses(const ModelChoice& choice) const {
        const std::optional<std::size_t> givenDelay = choice.delay;
        const std::size_t every = record_.rowsPerStep;
        const std::size_t head = record_.headStart;
        const std::size_t least = (givenDelay.value_or(head) - head + every / 2) / every;
        const std::size_t reach =
            std::min(record_.reach(), choice.relay ? choice.relay->halfPeriod - 1 : SIZE_MAX);
        const std::size_t most = givenDelay ? least : std::min(reach, kMaxDelay - head) / every;
        std::array<Guess, kForms> best;
        for (std::size_t delay = least; delay <= most;
             delay += std::max<std::size_t>(1, std::lround(lagSteps_ / 2))) {
            const Moments moments = momentsAt(delay);
            for (std::size_t form = 0; form < kForms; ++form) {
                Guess guess = form + 1 == kForms ? equalLags(moments)
                                                 : withZeros(moments, static_cast<Eigen::Index>(form));
                guess.model.delay = static_cast<double>(givenDelay.value_or(head + delay * every));
                if (guess.miss < best[form].miss && allFinite(guess.model.denominator) &&
                    allFinite(guess.model.numerator)) {
                    best[form] = std::move(guess);
                }
            }
        }
        return best;
    }

private:
    // A row of the regressions: y's derivatives 0 … 4, y itself, 1, and u's derivatives 0 … 2.
    static constexpr Eigen::Index kReading = kMaxOrder + 1;
    static constexpr Eigen::Index kOne = kReading + 1;
    static constexpr Eigen::Index kInput = kOne + 1;
    using Outputs = Eigen::Matrix<double, kInput + 1, 1>; ///< padded to whole vector registers
    using Moments = Eigen::Matrix<double, kInput + 4, kInput + 4>;

    struct Step {
        Outputs outputs;
        std::size_t index;
        std::size_t pieceStart;
    };

    void smooth(const RecordPiece& piece, const LinearPart& filter) {
        const std::size_t size = piece.output.size();
        const std::size_t start = inputs_.size();
        const std::size_t settled =
            std::min(static_cast<std::size_t>(lagSteps_ * static_cast<double>(order_ + 2)), size / 3);
        // Smoothed signals say little new from one step to the next.
        const auto stride = static_cast<std::size_t>(std::max(1.0, lagSteps_ / 2));
        ModelState output{piece.output.front()};
        ModelState input{piece.input.front()};
        for (std::size_t step = 0; step + 1 < size; ++step) {
            inputs_.emplace_back(input.data());
            if (step >= settled && step % stride == 0) {
                Outputs row = Outputs::Zero();
                row.head<kMaxOrder>() = Eigen::Vector4d(output.data());
                row[order_] = piece.output[step] - std::inner_product(output.begin(), output.end(),
                                                                      lags_.denominator.begin(), 0.0);
                row[kReading] = piece.output[step];
                row[kOne] = 1;
                steps_.push_back({row, start + step, start});
                outputMoments_ += row * row.transpose();
            }
            output = filter.next(output, (piece.output[step] + piece.output[step + 1]) / 2);
            input = filter.next(input, piece.input[step]);
        }
    }

    /// The smoothed derivatives of each disturbance, now and earlier, and two slower lags of it: enough to
    /// stand for its path, whatever that is.
    void spanDisturbances(const LinearPart& filter) {
        const auto earlier = static_cast<std::size_t>(2 * lagSteps_ * static_cast<double>(order_) + 2);
        const Eigen::Index each = order_ + 4;
        Eigen::MatrixXd terms(std::ssize(steps_), each * static_cast<Eigen::Index>(record_.disturbances()));
        for (std::size_t disturbance = 0; disturbance < record_.disturbances(); ++disturbance) {
            std::vector<std::array<double, kMaxOrder + 3>> smoothed;
            for (const RecordPiece& piece : record_.pieces) {
                const std::vector<double>& values = piece.disturbances[disturbance];
                ModelState state{values.front()};
                LagState slow{values.front(), values.front()};
                for (const double value : std::span(values).first(values.size() - 1)) {
                    smoothed.push_back({value, slow[0], slow[1], state[0], state[1], state[2], state[3]});
                    slow[0] += (state[0] - slow[0]) / (1 + 4 * lagSteps_);
                    slow[1] += (slow[0] - slow[1]) / (1 + 16 * lagSteps_);
                    state = filter.next(state, value);
                }
            }
            for (Eigen::Index row = 0; const Step& step : steps_) {
                auto own = terms.row(row++).segment(each * static_cast<Eigen::Index>(disturbance), each);
                own[0] = smoothed[std::max(step.index, step.pieceStart + earlier) - earlier][3];
                std::copy_n(smoothed[step.index].begin(), each - 1, own.begin() + 1);
            }
        }
        Eigen::MatrixXd normal = terms.transpose().lazyProduct(terms);
        normal.diagonal() = normal.diagonal() * (1 + 1e-8) + Eigen::VectorXd::Constant(normal.rows(), 1e-9);
        disturbanceBasis_ = terms.transpose();
        const Eigen::LLT<Eigen::MatrixXd> factors(normal);
        for (auto column : disturbanceBasis_.colwise()) {
            factors.matrixL().solveInPlace(column);
        }
    }

    /// The part of the moments that the disturbances explain. Without it, a regression is what it would be
    /// with them among its causes.
    Moments disturbedMomentsAt(std::size_t delay) const {
        using Shared = Eigen::Matrix<double, Moments::RowsAtCompileTime, Eigen::Dynamic>;
        Shared shared = Shared::Zero(Moments::RowsAtCompileTime, disturbanceBasis_.rows());
        for (Eigen::Index column = 0; const Step& step : steps_) {
            Eigen::Matrix<double, Moments::RowsAtCompileTime, 1> row;
            row << step.outputs.head<kInput>(), inputAt(step, delay);
            shared.noalias() += row.lazyProduct(disturbanceBasis_.col(column++).transpose());
        }
        return shared.lazyProduct(shared.transpose());
    }

    const Eigen::Vector4d& inputAt(const Step& step, std::size_t delay) const {
        return inputs_[std::max(step.index, step.pieceStart + delay) - delay];
    }

    Moments momentsAt(std::size_t delay) const {
        Eigen::Matrix<double, kInput + 1, 3> mixed = decltype(mixed)::Zero();
        Eigen::Matrix4d ofInputs = Eigen::Matrix4d::Zero();
        // Plain loops, since Eigen's expressions are very slow under the sanitizers.
        double* const mixedSums = mixed.data();
        double* const inputSums = ofInputs.data();
        for (const Step& step : steps_) {
            const double* const outputs = step.outputs.data();
            const double* const input = inputAt(step, delay).data();
            for (Eigen::Index column = 0; column < 3; ++column) {
                for (Eigen::Index row = 0; row <= kInput; ++row) {
                    mixedSums[column * (kInput + 1) + row] += outputs[row] * input[column];
                }
            }
            for (Eigen::Index column = 0; column < 4; ++column) {
                for (Eigen::Index row = 0; row < 4; ++row) {
                    inputSums[4 * column + row] += input[row] * input[column];
                }
            }
        }
        Moments moments = Moments::Zero();
        moments.topLeftCorner<kInput + 1, kInput + 1>() = outputMoments_;
        moments.block<kInput, 3>(0, kInput) = mixed.topRows<kInput>();
        moments.block<3, kInput>(kInput, 0) = mixed.topRows<kInput>().transpose();
        moments.bottomRightCorner<4, 4>() = ofInputs;
        return record_.disturbances() > 0 ? Moments(moments - disturbedMomentsAt(delay)) : moments;
    }

    /// The weights with which `causes` explain `effect`, and the sum of the squares left over.
    static std::pair<Eigen::VectorXd, double> regress(const Moments& moments, Eigen::Index effect,
                                                      const std::vector<Eigen::Index>& causes) {
        Eigen::MatrixXd normal = moments(causes, causes);
        normal.diagonal() *= 1 + 1e-10;
        const Eigen::VectorXd shared = moments(causes, effect);
        const Eigen::VectorXd weights = normal.ldlt().solve(shared);
        return {weights, moments(effect, effect) - weights.dot(shared)};
    }

    Guess equalLags(const Moments& moments) const {
        const auto [weights, miss] = regress(moments, kReading, {kOne, kInput});
        Guess guess{lags_, miss};
        guess.model.offset = weights[0] / weights[1];
        for (double& coefficient : guess.model.denominator) {
            coefficient /= weights[1];
        }
        return guess;
    }

    Guess withZeros(const Moments& moments, Eigen::Index zeros) const {
        if (zeros >= order_) {
            return {};
        }
        std::vector<Eigen::Index> causes(order_ + zeros + 2);
        std::iota(causes.begin(), causes.begin() + order_, 0);
        std::iota(causes.begin() + order_, causes.end(), kOne);
        const auto [weights, miss] = regress(moments, order_, causes);
        const double perInput = 1 / weights[order_ + 1];
        Guess guess{lags_, miss};
        guess.model.structure.zeros = zeros;
        guess.model.offset = weights[order_] * perInput;
        for (Eigen::Index degree = 0; degree <= order_; ++degree) {
            guess.model.denominator[degree] = degree < order_ ? -weights[degree] * perInput : perInput;
        }
        for (Eigen::Index degree = 1; degree <= zeros; ++degree) {
            guess.model.numerator[degree] = weights[order_ + 1 + degree] * perInput;
        }
        return guess;
    }

    const Record& record_;
    Eigen::Index order_;
    double lagSteps_;
    Model lags_;
    std::vector<Step> steps_;
    std::vector<Eigen::Vector4d> inputs_;
    Eigen::MatrixXd disturbanceBasis_; ///< orthonormal rows, with a column for each step
    Eigen::Matrix<double, kInput + 1, kInput + 1> outputMoments_ = decltype(outputMoments_)::Zero();
};

FittedModel completed(Model guess, const Record& record, const FreeRunOptions& run) {
    guess.structure.twoSided = record.kink.has_value();
    guess.kink.position = record.kink.value_or(0);
    guess = withGuessedPaths(std::move(guess), record, run);
    if (record.criterion == Criterion::FreeRun) {
        return judged(std::move(guess), record, run);
    }
    FittedModel best;
    for (const double radiansPerStep : {0.04, 0.2, 1.0}) {
        guess.loads = loadsFollowedUpTo(guess, radiansPerStep / static_cast<double>(record.rowsPerStep));
        best = std::ranges::min(best, judged(guess, record, run), {}, &FittedModel::cost);
    }
    return best;
}

} // namespace

std::size_t skippedFor(double delayRows, const Record& record) {
    return 2 + static_cast<std::size_t>(
                   1.3 * std::max(0.0, record.stepsBeyondHeadStart(Interval{0, kMaxDelay}.clamp(delayRows))));
}

std::vector<FittedModel> firstGuesses(const Record& record, const ModelChoice& choice, FreeRunOptions options,
                                      const Progress& progress) {
    constexpr double kScaleFactor = 2.2;
    std::vector<std::array<FittedModel, kForms>> best(kMaxOrder);
    Progress quiet(&progress);
    forEachInParallel(
        kMaxOrder, availableCores(), quiet, [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
            const std::size_t order = kMaxOrder - index;
            if (choice.order.value_or(order) != order) {
                return;
            }
            FreeRunOptions run = options;
            const double slowest = std::max(1.0, static_cast<double>(record.longestPiece()) /
                                                     static_cast<double>(6 + 2 * order));
            for (int power = 0; 0.7 * std::pow(kScaleFactor, power) < slowest; ++power) {
                own.throwIfCancelled();
                const std::array<Guess, kForms> guesses =
                    SmoothedRecord(record, order, 0.7 * std::pow(kScaleFactor, power)).guesses(choice);
                for (std::size_t form = 0; form < kForms; ++form) {
                    if (std::isfinite(guesses[form].miss)) {
                        run.skipped = skippedFor(guesses[form].model.delay, record);
                        FittedModel found = completed(guesses[form].model, record, run);
                        if (found.cost() < best[index][form].cost()) {
                            best[index][form] = std::move(found);
                        }
                    }
                }
            }
        });
    std::vector<FittedModel> found;
    for (const auto& forms : best) {
        std::ranges::copy_if(forms, std::back_inserter(found),
                             [](const FittedModel& each) { return std::isfinite(each.meanSquare); });
    }
    return found;
}

} // namespace dl
