#include "widgets/plots/figures/step_figures.h"

#include "core/base/text.h"
#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

enum class Stepped { Target, Load };

QString amountText(double value, const std::string& unit) {
    return qNumber(value, 4) + (unit.empty() ? "" : " " + qText(unit));
}

const StepCurves& curvesAfter(Stepped stepped, const NamedResponses& each) {
    return stepped == Stepped::Target ? each.responses->toTarget : each.responses->toLoad;
}

/// A little longer than the slowest response takes. One that never settles does not flatten those that do.
double stepsWorthShowing(Stepped stepped, std::span<const NamedResponses> named) {
    constexpr double kFewest = 10;
    double steps = kFewest;
    for (const NamedResponses& each : named) {
        const StepMeasures& measures = each.responses->measures;
        const double taken = stepped == Stepped::Target ? measures.settlingSteps : measures.recoverySteps;
        const auto whole = static_cast<double>(curvesAfter(stepped, each).output.size());
        if (!std::isnan(taken)) {
            steps = std::max(steps, std::min(1.6 * taken, whole));
        } else if (&each == &named.front()) {
            steps = std::max(steps, whole);
        }
    }
    return steps;
}

std::pair<Figure, Figure> figuresAfter(Stepped stepped, const StepPicture& picture,
                                       std::span<const NamedResponses> named) {
    const bool ofTarget = stepped == Stepped::Target;
    const double period = picture.sampleTime > 0 ? picture.sampleTime : 1;
    const auto simulated = static_cast<double>(curvesAfter(stepped, named.front()).output.size());
    const double required = ofTarget ? std::min(1.15 * picture.requiredSettlingSteps, simulated) : 0;
    const double steps = std::max(stepsWorthShowing(stepped, named), required);
    const Interval time{-0.15 * steps * period, 1.1 * steps * period};
    const StepPlan& plan = picture.plan;
    const double target = ofTarget ? plan.to : plan.from;
    Figure output{.title = ofTarget ? "Target step" : "Load step",
                  .xLabel = picture.sampleTime > 0 ? "time (s)" : "step",
                  .yLabel = withUnit(picture.output.name, picture.output.unit),
                  .x = {0, steps * period},
                  .y = {plan.from, target}};
    Figure input{.title = "Input",
                 .xLabel = output.xLabel,
                 .yLabel = withUnit(picture.input.name, picture.input.unit),
                 .x = output.x};
    for (const NamedResponses& each : named) {
        const StepCurves& curves = curvesAfter(stepped, each);
        const double resting = each.responses->restingInput;
        Points outputs;
        Points inputs;
        for (std::size_t step = 0;
             step < curves.output.size() && static_cast<double>(step) * period <= time.upper; ++step) {
            if (step == 0) {
                outputs.add(time.lower, curves.output.front());
                inputs = {{time.lower, 0}, {resting, resting}};
            }
            outputs.add(static_cast<double>(step) * period, curves.output[step]);
            inputs.add(static_cast<double>(step) * period, curves.input[step]);
            inputs.add(static_cast<double>(step + 1) * period, curves.input[step]);
        }
        if (!each.responses->diverged || &each == &named.front()) {
            output.y = including(output.y, outputs.y);
            input.y = including(input.y, inputs.y);
        }
        Stroke unnamed = each.stroke;
        unnamed.label.clear();
        output.layers.insert(output.layers.begin(), {unnamed, outputs});
        input.layers.insert(input.layers.begin(), {.stroke = unnamed, .points = inputs, .parametric = true});
    }
    output.layers.insert(output.layers.begin(),
                         {.stroke = {{}, Hue::Ink, Qt::DotLine, 0.7},
                          .points = {{time.lower, 0, 0, time.upper}, {plan.from, plan.from, target, target}},
                          .parametric = true});
    return {std::move(output), std::move(input)};
}

} // namespace

std::vector<NamedResponses> namedResponses(const StepPicture& picture, const QString& ownName,
                                           const StepResponses* before) {
    std::vector<NamedResponses> named{{{ownName, Hue::Blue, Qt::SolidLine, 1.2}, &picture.own}};
    if (before != nullptr) {
        named.push_back({{"Before", Hue::Grey, Qt::SolidLine, 0.7, 0.7}, before});
    }
    if (picture.pid) {
        named.push_back(
            {{picture.pidIsTyped ? "Your PID" : "Tuned PID", Hue::Orange, Qt::DashLine}, &*picture.pid});
    }
    return named;
}

std::array<Figure, 4> stepFigures(const StepPicture& picture, std::span<const NamedResponses> named) {
    auto [afterTarget, inputAfterTarget] = figuresAfter(Stepped::Target, picture, named);
    auto [afterLoad, inputAfterLoad] = figuresAfter(Stepped::Load, picture, named);
    // The legend has its own order, from the front to the back.
    for (const NamedResponses& each : named) {
        inputAfterTarget.layers.push_back({.stroke = each.stroke, .parametric = true});
        inputAfterLoad.layers.push_back({.stroke = each.stroke, .parametric = true});
    }
    return {afterTarget, afterLoad, inputAfterTarget, inputAfterLoad};
}

Figure withCorridor(Figure figure, const StepPlan& plan, const Settings& settings) {
    constexpr double kFar = 100; ///< in widths of the figure
    const auto level = [&](double share) { return std::lerp(plan.from, plan.to, share); };
    const std::optional<double> overshoot = settings.chosen<double>(Key::TuningOvershoot);
    const std::optional<double> settling = settings.chosen<double>(Key::TuningSettlingTime);
    const double top = overshoot ? 1 + *overshoot / 100 : kFar;
    // The curves end soon after the axis, so a time far beyond it stays out of sight.
    const double settled = std::min(settling.value_or(INFINITY), figure.x.at(kFar));
    const auto forbid = [&](Interval times, Interval shares) {
        const auto edge = [&](double share) {
            return Points{{times.lower, times.upper}, {level(share), level(share)}};
        };
        figure.layers.insert(figure.layers.begin(), {.stroke = {{}, Hue::Red},
                                                     .points = edge(shares.lower),
                                                     .upperEdge = edge(shares.upper),
                                                     .size = 0.12});
    };
    if (overshoot) {
        forbid({0, settled}, {top, kFar});
        figure.y = hull(figure.y, {level(top), level(top + 0.1)});
    }
    if (settling) {
        const Interval after{settled, figure.x.at(2 * kFar)};
        forbid(after, {std::min(top, 1 + StepMeasures::kSettlingBand), kFar});
        forbid(after, {-kFar, 1 - StepMeasures::kSettlingBand});
    }
    figure.limits = limitLinesOf(settings);
    figure.y = withNearLines(figure.y, figure.limits);
    return figure;
}

QString stepPlanText(const StepPicture& picture) {
    return "The target steps from " + qNumber(picture.plan.from, 4) + " to " +
           amountText(picture.plan.to, picture.output.unit) + ". The load adds " +
           amountText(picture.plan.load, picture.input.unit) +
           " to the input. Both are simulated without noise.";
}

std::vector<QStringList> stepMeasureCells(const StepPicture& picture, std::span<const NamedResponses> named) {
    std::vector<QStringList> rows{
        {"", "Rise\n10–90%", "Over-\nshoot", "Settling\nto 2%", "Load: peak\ndeviation", "Recovery\nto 10%"}};
    const auto timeText = [&](double steps) {
        return std::isnan(steps) ? "never" : qDuration(steps, picture.sampleTime);
    };
    for (const NamedResponses& each : named) {
        const StepMeasures& measures = each.responses->measures;
        rows.push_back(
            each.responses->diverged
                ? QStringList{each.stroke.label, "diverges", "–", "–", "–", "–"}
                : QStringList{each.stroke.label, timeText(measures.riseSteps),
                              QString::number(measures.overshootPercent, 'f', 1) + "%",
                              timeText(measures.settlingSteps),
                              amountText(roundedValue(measures.peakDeviation), picture.output.unit),
                              timeText(measures.recoverySteps)});
    }
    return rows;
}

} // namespace dl
