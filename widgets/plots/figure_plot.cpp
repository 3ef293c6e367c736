#include "widgets/plots/figure_plot.h"

#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

FigureLayer marksLayer(Stroke stroke, Points points, QCPScatterStyle::ScatterShape mark, double size) {
    return {.stroke = std::move(stroke), .points = std::move(points), .mark = mark, .size = size};
}

FigureLayer bandLayer(Stroke stroke, Points lower, Points upper, double opacity) {
    return {.stroke = std::move(stroke),
            .points = std::move(lower),
            .upperEdge = std::move(upper),
            .size = opacity};
}

FigureLayer dataLayer(Points points) {
    return marksLayer({"training data", Hue::Grey}, std::move(points), QCPScatterStyle::ssDot, 2);
}

Figure fittedToLayers(Figure figure) {
    for (const FigureLayer& layer : figure.layers) {
        figure.x = including(figure.x, layer.points.x);
        figure.y = including(figure.y, layer.points.y);
    }
    return figure;
}

} // namespace

void FigurePlot::present(Figure figure) {
    figure_ = std::move(figure);
    recompose();
}

void FigurePlot::compose() {
    lane_ = {};
    if (figure_.title.isEmpty()) {
        return;
    }
    const Lane lane = lane_ = addLane(figure_.title, figure_.xLabel, figure_.yLabel);
    // A long name must not run over the title or out of the plot. Its unit is at its end.
    connect(this, &QCustomPlot::afterLayout, lane.y, [this, lane] {
        const QFontMetrics metrics(lane.y->labelFont());
        lane.y->setLabel(
            metrics.elidedText(figure_.yLabel, Qt::ElideMiddle, lane.area->height() + metrics.descent()));
    });
    if (figure_.logarithmic != LogarithmicAxes::None) {
        makeLogarithmic(lane.x);
    }
    if (figure_.logarithmic == LogarithmicAxes::Both) {
        makeLogarithmic(lane.y);
    }
    fit(lane.x, figure_.x);
    fit(lane.y, figure_.y);
    for (const FigureLayer& layer : figure_.layers) {
        if (!layer.upperEdge.x.empty()) {
            addBand(lane, layer.points, layer.upperEdge, layer.stroke, layer.size);
        } else if (layer.mark != QCPScatterStyle::ssNone) {
            addMarks(lane, layer.points, layer.stroke, layer.mark, layer.size);
        } else if (layer.parametric) {
            addPath(lane, layer.points, layer.stroke);
        } else if (!layer.points.x.empty()) {
            addLine(lane, layer.points, layer.stroke);
        }
    }
    for (const LimitLine& line : figure_.limits) {
        addPainting(lane, [this, line](QCPPainter& painter) {
            paintLimitLine(painter, lane_, line, penOf(line.stroke), plotFont());
        });
    }
}

Figure sigmaFigure(const SigmaCurve& curve, Interval sigmas, double currentSigma) {
    Figure figure{curve.sigmas.empty() ? "γ_Δ is not valid, so there is no x̄" : "σ must lie above D₀(x̄(σ))/2",
                  "strip allowance σ",
                  "scaled input",
                  sigmas,
                  including(sigmas, curve.halfGapUpper),
                  LogarithmicAxes::Both};
    if (curve.guaranteed) {
        const std::vector<double> ends{curve.guaranteed->lower, curve.guaranteed->upper};
        const double bottom = figure.y.lower / 100;
        const double top = figure.y.upper * 100;
        figure.layers.push_back(
            bandLayer({"guaranteed", Hue::Green}, {ends, {bottom, bottom}}, {ends, {top, top}}, 0.25));
    }
    figure.layers.push_back(bandLayer({{}, Hue::Red}, {curve.sigmas, curve.halfGapLower},
                                      {curve.sigmas, curve.halfGapUpper}, 0.3));
    figure.layers.push_back({{"D₀/2", Hue::Red}, {curve.sigmas, curve.halfGapUpper}});
    figure.layers.push_back(
        {{"σ", Hue::Blue, Qt::DashLine}, {{sigmas.lower, sigmas.upper}, {sigmas.lower, sigmas.upper}}});
    figure.layers.push_back(
        marksLayer({"now", Hue::Ink}, {{currentSigma}, {currentSigma}}, QCPScatterStyle::ssDisc, 8));
    return figure;
}

Figure widestGapFigure(const Remedy& remedy, const Points& trainingSteps, const Signal& signal,
                       std::size_t state) {
    return fittedToLayers(
        {.title = "Where the envelope is widest",
         .xLabel = withUnit(signal.name, signal.unit),
         .yLabel = "its next value r",
         .layers = {dataLayer(trainingSteps), marksLayer({"widest gap", Hue::Red, Qt::SolidLine, 1.6},
                                                         {{remedy.state[state]}, {remedy.reference[state]}},
                                                         QCPScatterStyle::ssCross, 11)}});
}

Figure sliceFigure(const ControllerSlice& slice, const TrainingData& data) {
    const Signal& signal = data.states[slice.state];
    return {.title = "The controller at the present state",
            .xLabel = "wanted next " + withUnit(signal.name, signal.unit),
            .yLabel = withUnit(data.input.name, data.input.unit),
            .x = including(kNoRange, slice.envelopeLower.x),
            .y = {slice.inputLimits.at(-0.1), slice.inputLimits.at(1.1)},
            .layers = {bandLayer({"envelope", Hue::Grey}, slice.envelopeLower, slice.envelopeUpper, 0.22),
                       bandLayer({"stability strip", Hue::Green}, slice.stripLower, slice.stripUpper, 0.25),
                       marksLayer({"nearby data", Hue::Ink, Qt::SolidLine, 0.6}, slice.nearbyData,
                                  QCPScatterStyle::ssCircle, 4),
                       {{"true inverse", Hue::Orange, Qt::DashLine, 2.2}, slice.trueInverse},
                       {{"learned f", Hue::Blue}, slice.learned},
                       marksLayer({"next step", Hue::Red}, slice.present, QCPScatterStyle::ssDisc, 8)}};
}

Figure dictionaryFigure(const DictionaryPicture& picture, const TrainingData& data) {
    const Signal& signal = data.states[picture.state];
    const auto counted = [](const Points& centres, const char* kind) {
        return QString::number(centres.x.size()) + kind;
    };
    return fittedToLayers(
        {.title = "The dictionary's centres",
         .xLabel = withUnit(signal.name, signal.unit),
         .yLabel =
             picture.axis == DictionaryAxis::Rate
                 ? "its rate, scaled"
                 : withUnit(picture.axis == DictionaryAxis::Increment ? "change in one step" : "next value",
                            signal.unit),
         .layers = {dataLayer(picture.data),
                    marksLayer({counted(picture.trainedCentres, " from training"), Hue::Blue},
                               picture.trainedCentres, QCPScatterStyle::ssCircle, 7),
                    marksLayer({counted(picture.addedCentres, " added in the run"), Hue::Red},
                               picture.addedCentres, QCPScatterStyle::ssDiamond, 9)}});
}

Figure correctionFigure(const CorrectionPicture& picture, const Signal& tracked, const Signal& input) {
    Figure figure{.title = "The learned force, over one pass",
                  .xLabel = withUnit(tracked.name, tracked.unit),
                  .yLabel = withUnit(input.name, input.unit)};
    if (!picture.truth.x.empty()) {
        figure.layers.push_back({.stroke = {"true", Hue::Orange, Qt::DashLine, 2.2},
                                 .points = picture.truth,
                                 .parametric = true});
    }
    figure.layers.push_back(
        {.stroke = {"learned", Hue::Blue}, .points = picture.learned, .parametric = true});
    return fittedToLayers(std::move(figure));
}

Figure passErrorsFigure(const Metrics& metrics) {
    Points errors;
    for (const double error : metrics.passErrorsPercent) {
        errors.add(static_cast<double>(metrics.firstPass + errors.x.size() + 1), error);
    }
    return fittedToLayers({.title = "Error of each pass",
                           .xLabel = "pass",
                           .yLabel = "mean error (%)",
                           .y = {0, 0},
                           .layers = {{{{}, Hue::Red}, errors},
                                      marksLayer({{}, Hue::Red}, errors, QCPScatterStyle::ssDisc, 7)}});
}

} // namespace dl
