#include "widgets/plots/sweep_plot.h"

#include "core/settings/value.h"
#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

/// Values stand evenly spaced in the order given, since they may be words.
void labelWithValues(QCPAxis* axis, const SweepAxis& varied) {
    const auto ticker = QSharedPointer<QCPAxisTickerText>::create();
    const std::size_t every = 1 + varied.values.size() / 14;
    for (std::size_t index = 0; index < varied.values.size(); index += every) {
        ticker->addTick(static_cast<double>(index), qText(textOf(varied.values[index])));
    }
    axis->setTicker(ticker);
    axis->setRange(-0.5, static_cast<double>(varied.values.size()) - 0.5);
}

QString axisLabelOf(const SweepAxis& varied) {
    return qText(setting(varied.key).label);
}

} // namespace

std::span<const Measure> sweepMeasures() {
    static constexpr std::array<Measure, 9> kMeasures{
        {{"Mean error", "% of the levels' span", [](const Metrics& run) { return run.meanErrorPercent; }},
         {"Jitter", "% of the input's range", [](const Metrics& run) { return run.jitterPercent; }},
         {"Settled error", "% of the levels' span",
          [](const Metrics& run) { return run.settledErrorPercent; }},
         {"RMS error", "the tracked signal's unit", [](const Metrics& run) { return run.rmsError; }},
         {"Overshoot", "% of each step", [](const Metrics& run) { return run.overshootPercent; }},
         {"Settling time", "steps", [](const Metrics& run) { return run.settlingSteps; }},
         {"Input effort", "the input's unit", [](const Metrics& run) { return run.inputEffort; }},
         {"Dictionary size", "centres",
          [](const Metrics& run) { return static_cast<double>(run.dictionary); }},
         {"Empty strips", "steps", [](const Metrics& run) { return static_cast<double>(run.emptyStrips); }}}};
    return kMeasures;
}

SweepPlot::SweepPlot(const QString& name, QWidget* parent) : Plot(name, parent) {
    setCursor(Qt::PointingHandCursor);
}

void SweepPlot::present(Sweep sweep) {
    sweep_ = std::move(sweep);
    recompose();
}

void SweepPlot::setMeasure(const Measure& measure) {
    measure_ = measure;
    recompose();
}

double SweepPlot::valueOf(const Outcome& outcome) const {
    const double value = measure_.of(outcome.metrics);
    return outcome.diverged || std::isnan(value) ? INFINITY : value;
}

double SweepPlot::medianOf(const SweepPoint& point) const {
    std::vector<double> values(point.outcomes.size());
    std::ranges::transform(point.outcomes, values.begin(),
                           [this](const Outcome& outcome) { return valueOf(outcome); });
    return median(values);
}

double SweepPlot::goodnessOf(std::size_t point) const {
    // By ratio, so that like values look alike and one wild point does not wash out the rest. It takes a
    // factor of two to use the whole scale.
    const double floor = medians_.lower > 0 ? 0 : std::max(medians_.upper / 1000, 1e-300);
    const double best = medians_.lower + floor;
    return 1 - std::log((medianOf(sweep_.points[point]) + floor) / best) /
                   std::log(std::max((medians_.upper + floor) / best, 2.0));
}

void SweepPlot::compose() {
    medians_ = kNoRange;
    for (const SweepPoint& point : sweep_.points) {
        medians_ = including(medians_, std::array{medianOf(point)});
    }
    if (sweep_.axes.size() == 1) {
        composeCurve();
    } else if (sweep_.axes.size() == 2) {
        composeHeatMap();
    }
}

void SweepPlot::composeCurve() {
    lane_ = addLane(measure_.name, axisLabelOf(sweep_.axes[0]), measure_.unit);
    labelWithValues(lane_.x, sweep_.axes[0]);
    Points middle;
    Points least;
    Points most;
    for (const SweepPoint& point : sweep_.points) {
        const auto place = static_cast<double>(middle.x.size());
        const auto [best, worst] = std::ranges::minmax(
            point.outcomes, {}, [this](const Outcome& outcome) { return valueOf(outcome); });
        middle.add(place, medianOf(point));
        least.add(place, std::isfinite(valueOf(worst)) ? valueOf(best) : NAN);
        most.add(place, valueOf(worst));
    }
    const Interval errors = including(including(including(kNoRange, least.y), middle.y), most.y);
    if (errors.lower > 0 && errors.upper > 30 * errors.lower) {
        makeLogarithmic(lane_.y);
    }
    fit(lane_.y, errors);
    addBand(lane_, least, most, {"range over the seeds", Hue::Blue}, 0.2);
    addLine(lane_, middle, {"median", Hue::Blue});
    addMarks(lane_, middle, {{}, Hue::Blue}, QCPScatterStyle::ssDisc, 7);
    Points diverged;
    for (std::size_t index = 0; index < most.x.size(); ++index) {
        if (!std::isfinite(most.y[index])) {
            diverged.add(most.x[index], errors.width() >= 0 ? errors.upper : 1);
        }
    }
    if (!diverged.x.empty()) {
        addMarks(lane_, diverged, {"a seed diverged or did not settle", Hue::Red}, QCPScatterStyle::ssCross,
                 9);
    }
}

void SweepPlot::composeHeatMap() {
    lane_ = addLane(QString("%1, median (%2)").arg(measure_.name, measure_.unit), axisLabelOf(sweep_.axes[0]),
                    axisLabelOf(sweep_.axes[1]));
    labelWithValues(lane_.x, sweep_.axes[0]);
    labelWithValues(lane_.y, sweep_.axes[1]);

    lane_.header->add({.label = "least " + qNumber(medians_.lower),
                       .area = look().tint(Hue::Blue, 0.65),
                       .mark = QCPScatterStyle(QCPScatterStyle::ssSquare, look().colour(Hue::Ink), 8)});
    lane_.header->add({.label = "most " + qNumber(medians_.upper), .area = look().tint(Hue::Blue, 0.05)});
    addPainting(lane_, [this](QCPPainter& painter) { paintCells(painter); });
}

void SweepPlot::paintCells(QCPPainter& painter) const {
    const QSizeF size(lane_.area->width() / lane_.x->range().size(),
                      lane_.area->height() / lane_.y->range().size());
    painter.setFont(plotFont());
    painter.setPen(look().colour(Hue::Ink));
    for (std::size_t index = 0; index < sweep_.points.size(); ++index) {
        const double error = medianOf(sweep_.points[index]);
        QRectF cell({}, size - QSizeF(1, 1));
        cell.moveCenter(positionOf(index));
        painter.fillRect(cell, std::isfinite(error) ? look().tint(Hue::Blue, 0.05 + 0.6 * goodnessOf(index))
                                                    : look().tint(Hue::Red, 0.3));
        if (error == medians_.lower && std::isfinite(error)) {
            painter.drawRect(cell.adjusted(1, 1, -2, -2));
        }
        if (const QString text = std::isfinite(error) ? qNumber(error) : "✕";
            symbolTextWidth(plotFont(), text) < cell.width()) {
            painter.drawText(cell, Qt::AlignCenter, text);
        }
    }
}

QPoint SweepPlot::positionOf(std::size_t point) const {
    const std::size_t column = point / rows();
    return QPointF(lane_.x->coordToPixel(static_cast<double>(column)),
                   sweep_.axes.size() > 1 ? lane_.y->coordToPixel(static_cast<double>(point % rows()))
                                          : lane_.area->center().y())
        .toPoint();
}

void SweepPlot::mousePressEvent(QMouseEvent* event) {
    if (sweep_.points.empty() || !lane_.area->rect().contains(event->pos())) {
        return;
    }
    const auto nearest = [](const QCPAxis* axis, double pixel, std::size_t count) {
        return static_cast<std::size_t>(
            std::clamp(std::round(axis->pixelToCoord(pixel)), 0.0, static_cast<double>(count - 1)));
    };
    emit pointPicked(nearest(lane_.x, event->position().x(), sweep_.axes[0].values.size()) * rows() +
                     nearest(lane_.y, event->position().y(), rows()));
}

} // namespace dl
