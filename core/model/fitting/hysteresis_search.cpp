#include "core/model/fitting/hysteresis_search.h"

#include "core/model/fitting/prediction.h"

namespace dl {
namespace {

Model withStiction(Model model, double lag, double jump) {
    model.structure.hysteresis = HysteresisKind::Stiction;
    model.hysteresis = {std::max(lag, 0.0), jump};
    return model;
}

double errorSizeOf(const Model& model, const Record& record, const FreeRunOptions& run) {
    std::vector<double> errors(judgedSteps(record, run));
    runAsFitted(model, record, run, errors);
    return length(errors, Norm::Euclidean);
}

/// The likeliest of those that were offered.
class BestStiction {
public:
    BestStiction(Model model, const Record& record, const FreeRunOptions& run)
        : model_(std::move(model)), record_(record), run_(run) {}

    void offer(double lag, double jump) {
        Model tried = withStiction(model_, lag, jump);
        if (const double error = errorSizeOf(tried, record_, run_); error < least_) {
            least_ = error;
            model_ = std::move(tried);
        }
    }
    const Model& model() const { return model_; }

private:
    Model model_;
    const Record& record_;
    const FreeRunOptions& run_;
    double least_ = INFINITY;
};

/// With the stiction that it has moved to the nearest optimum, in turn with its other constants.
FittedModel withRefinedStiction(Model model, const Record& record, const FitOptions& options,
                                const Progress& progress) {
    FittedModel fitted = fitModel(std::move(model), record, options, progress);
    for (int pass = 0; pass < 4; ++pass) {
        BestStiction best(fitted.model, record, options.run);
        for (const double step : {0.12, 0.06, 0.03, 0.015, 0.007, 0.003}) {
            // The point of slipping and the lag move on their own, since a run shows each by itself.
            const Hysteresis centre = best.model().hysteresis;
            const double size = step * (centre.lag + centre.jump);
            for (const double later : {0.0, -size, size}) {
                for (const double behind : {0.0, -size, size}) {
                    best.offer(centre.lag + behind, std::max(centre.jump + later - behind, size));
                }
            }
        }
        const double before = fitted.meanSquare;
        fitted = fitModel(best.model(), record, options, progress);
        if (!(fitted.meanSquare < 0.95 * before)) {
            break;
        }
    }
    return fitted;
}

} // namespace

FittedModel withHysteresis(Model model, HysteresisKind kind, const Record& record, const FitOptions& options,
                           const Progress& progress) {
    if (kind != HysteresisKind::Stiction) {
        const double lag = std::max(model.hysteresis.share * model.hysteresis.band() / 2, 0.03);
        if (model.structure.hysteresis != kind) {
            model.structure.hysteresis = kind;
            model.hysteresis = kind == HysteresisKind::Backlash ? Hysteresis{lag} : Hysteresis{0.2, 0, 0.2};
        }
        return fitModel(std::move(model), record, options, progress);
    }
    const bool sticks = model.structure.hysteresis == kind;
    const Hysteresis before = model.hysteresis;
    // Large moves show only the lag, as a backlash.
    const FittedModel loose = withHysteresis(model, HysteresisKind::Backlash, record, options, progress);
    BestStiction best(loose.model.hysteresis.isNone() ? model : loose.model, record, options.run);
    const double lag = best.model().hysteresis.lag;
    if (sticks) {
        best.offer(before.lag, before.jump);
    }
    // From half a percent of the input's range to a half.
    for (int power = 0; power < 18; ++power) {
        const double jump = 0.01 * std::pow(1.31, power);
        for (const double behind : {0.0, lag / 2, 0.75 * lag, lag}) {
            best.offer(behind, jump);
        }
    }
    return withRefinedStiction(best.model(), record, options, progress);
}

} // namespace dl
