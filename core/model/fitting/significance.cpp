#include "core/model/fitting/significance.h"

#include "core/model/fitting/model_fit.h"

#include <Eigen/QR>

namespace dl {
namespace {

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

bool couldBeDriftAlone(const Model& model, const Record& record, FreeRunOptions run) {
    // Chance gains 1 for each constant on average, and several times that after a search among structures.
    constexpr double kPriceOfConstant = 8;
    run.driftTime = 0;
    std::vector<double> errors(judgedSteps(record, run));
    runFreely(model, record, run, errors);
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
