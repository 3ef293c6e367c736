#include "widgets/plots/figures/loop_figures.h"

#include "widgets/look/symbol_text.h"

#include <numbers>

namespace dl {
namespace {

using PointValue = double (*)(const LoopPoint&);
using CurveTracer = std::function<Points(const LoopCurve&)>;

enum class Legend { With, Without };

double decibelsOf(const LoopPoint& point) {
    return 10 * std::log10(std::norm(point.gain()));
}

/// From −360 to 0.
double degreesOf(const LoopPoint& point) {
    return std::arg(-point.gain()) * 180 / std::numbers::pi - 180;
}

double perStep(const LoopPicture& picture) {
    return picture.sampleTime > 0 ? 1 / picture.sampleTime : 1;
}

/// A decade and a half on each side of the sensitivity's rise.
Interval frequenciesOf(const LoopPicture& picture) {
    const std::vector<LoopPoint>& points = picture.curves.front().points;
    const auto rise =
        std::ranges::find_if(points, [](const LoopPoint& point) { return point.sensitivity() > 0.7; });
    const double middle = rise == points.end() || rise == points.begin() ? 0.1 : rise->frequency;
    return {middle / 20 * perStep(picture), std::min(60 * middle, std::numbers::pi) * perStep(picture)};
}

/// The other levels and models at the back, then the PID, then the worst case.
std::vector<FigureLayer> layersOf(const LoopPicture& picture, const CurveTracer& trace, Legend legend) {
    const bool named = legend == Legend::With;
    std::vector<FigureLayer> layers;
    for (const LoopCurve& curve : std::span(picture.curves).subspan(1)) {
        layers.push_back(
            {{named && layers.empty() ? "others" : "", Hue::Blue, Qt::SolidLine, 0.6, 0.35}, trace(curve)});
    }
    if (picture.pid) {
        layers.push_back({{named ? "PID" : "", Hue::Orange, Qt::DashLine, 0.8}, trace(*picture.pid)});
    }
    layers.push_back({{named ? "worst" : "", Hue::Blue}, trace(picture.curves.front())});
    return layers;
}

Figure overFrequency(const LoopPicture& picture, Figure figure, PointValue quantity, double guide,
                     Legend legend = Legend::Without) {
    figure.xLabel = picture.sampleTime > 0 ? "frequency (rad/s)" : "frequency (rad/step)";
    figure.x = frequenciesOf(picture);
    figure.logarithmic = LogarithmicAxes::Horizontal;
    figure.layers = layersOf(
        picture,
        [&](const LoopCurve& curve) {
            Points points;
            for (const LoopPoint& point : curve.points) {
                const double value = quantity(point);
                // A phase that wraps round leaves a gap, not a line.
                const bool wraps = !points.y.empty() && std::abs(value - points.y.back()) > 180;
                points.add(point.frequency * perStep(picture), wraps ? NAN : value);
            }
            return points;
        },
        legend);
    figure.layers.insert(figure.layers.begin(), {{{}, Hue::Grey, Qt::DotLine, 0.8},
                                                 {{figure.x.lower / 2, figure.x.upper * 2}, {guide, guide}}});
    return figure;
}

/// A bar from the guide line to the curve.
void markMargin(Figure& figure, const QString& label, double frequency, Interval bar) {
    if (std::isfinite(frequency)) {
        figure.layers.push_back({.stroke = {label, Hue::Red, Qt::SolidLine, 1.6},
                                 .points = {{frequency, frequency}, {bar.lower, bar.upper}},
                                 .parametric = true});
    }
}

Points circle(Complex centre, double radius) {
    constexpr int kCorners = 72;
    Points points;
    for (int corner = 0; corner <= kCorners; ++corner) {
        const Complex point = centre + std::polar(radius, 2 * std::numbers::pi * corner / kCorners);
        points.add(point.real(), point.imag());
    }
    return points;
}

} // namespace

Figure gainFigure(const LoopPicture& picture) {
    const Margins& margins = picture.curves.front().margins;
    Figure figure =
        overFrequency(picture, {.title = "Loop gain", .yLabel = "dB", .y = {-35, 30}}, decibelsOf, 0);
    markMargin(figure, "margin", margins.gainFrequency * perStep(picture),
               {-20 * std::log10(margins.gainUp), 0});
    return figure;
}

Figure phaseFigure(const LoopPicture& picture) {
    const LoopCurve& worst = picture.curves.front();
    const Margins& margins = worst.margins;
    Figure figure =
        overFrequency(picture, {.title = "Loop phase", .yLabel = "degrees", .y = {-360, 0}}, degreesOf, -180);
    if (const auto crossing =
            std::ranges::lower_bound(worst.points, margins.phaseFrequency, {}, &LoopPoint::frequency);
        crossing != worst.points.end()) {
        markMargin(figure, "margin, " + qNumber(margins.phaseDegrees, 2) + "°",
                   margins.phaseFrequency * perStep(picture),
                   {-180, -180 + std::copysign(margins.phaseDegrees, degreesOf(*crossing) + 180)});
    }
    return figure;
}

Figure sensitivityFigure(const LoopPicture& picture) {
    const Margins& margins = picture.curves.front().margins;
    const double highest =
        std::max(margins.sensitivityPeak, picture.pid ? picture.pid->margins.sensitivityPeak : 0);
    Figure figure = overFrequency(
        picture, {.title = "Sensitivity", .yLabel = "|1 / (1 + L)|", .y = {0, std::clamp(highest, 2.0, 6.0)}},
        [](const LoopPoint& point) { return point.sensitivity(); }, 1, Legend::With);
    markMargin(figure, "", margins.peakFrequency * perStep(picture), {1, margins.sensitivityPeak});
    return figure;
}

Figure nyquistFigure(const LoopPicture& picture) {
    const Margins& margins = picture.curves.front().margins;
    Figure figure{.title = "Nyquist",
                  .xLabel = "real part of L",
                  .yLabel = "imaginary part",
                  .x = {-2.2, 1},
                  .y = {-1.5, 0.8}};
    figure.layers = layersOf(
        picture,
        [](const LoopCurve& curve) {
            constexpr double kFarOutside = 50;
            Points points;
            for (const LoopPoint& point : curve.points) {
                if (const Complex gain = point.gain(); std::abs(gain) < kFarOutside) {
                    points.add(gain.real(), gain.imag());
                }
            }
            return points;
        },
        Legend::Without);
    figure.layers.insert(figure.layers.begin(), {{{}, Hue::Grey, Qt::DotLine, 0.8}, circle(0, 1)});
    if (margins.stable) {
        figure.layers.push_back(
            {{"1/Ms", Hue::Red, Qt::SolidLine, 0.7}, circle(-1, 1 / margins.sensitivityPeak)});
    }
    for (FigureLayer& layer : figure.layers) {
        layer.parametric = true;
    }
    figure.layers.push_back({.stroke = {"−1", Hue::Red, Qt::SolidLine, 1.4},
                             .points = {{-1}, {0}},
                             .mark = QCPScatterStyle::ssCross,
                             .size = 8});
    return figure;
}

} // namespace dl
