#include "widgets/plots/data_plot.h"

#include "widgets/look/symbol_text.h"
#include "widgets/plots/run_lanes.h"

namespace dl {

DataPlot::DataPlot(const QString& name, QWidget* parent) : Plot(name, parent) {
    setInteractions(QCP::iRangeDrag | QCP::iRangeZoom);
}

void DataPlot::present(std::shared_ptr<const TrainingData> data, std::optional<FitReport> fit) {
    data_ = std::move(data);
    fit_ = std::move(fit);
    recompose();
}

Points DataPlot::pointsOf(std::span<const double> values, std::size_t firstRow) const {
    Points points;
    for (std::size_t row = firstRow; row < firstRow + values.size(); ++row) {
        if (std::ranges::binary_search(data_->breaks, row)) {
            points.add(static_cast<double>(row) - 0.5, NAN);
        }
        points.add(static_cast<double>(row), values[row - firstRow]);
    }
    return points;
}

void DataPlot::compose() {
    if (!data_) {
        return;
    }
    // Thousands of points are drawn, which only a thin pen does quickly.
    const double thin = 1 / look().lineWidth();
    std::vector<Lane> lanes;
    for (std::size_t state = 0; state < data_->measuredStates; ++state) {
        const Signal& signal = data_->states[state];
        const Lane& lane = lanes.emplace_back(addLane(qText(signal.name), {}, qText(signal.unit)));
        addLine(lane, pointsOf(signal.values, 0), {"measured", Hue::Blue, Qt::SolidLine, thin});
        if (fit_) {
            const QString measure =
                fit_->kind == FitKind::FreeRun || state != fit_->tracked ? "fit" : qText(measureOf(*fit_));
            addLine(lane, pointsOf(fit_->predicted[state], fit_->firstRow),
                    {(fit_->firstRow > 0 ? "model on the last quarter: " : "model: ") + measure + " " +
                         qNumber(fit_->percent[state], 2) + "%",
                     Hue::Red, Qt::SolidLine, thin});
        }
        fit(lane.y, rangeOf(signal.values));
    }
    for (const Signal& signal : data_->disturbances) {
        const Lane& lane = lanes.emplace_back(addLane(qText(signal.name), {}, qText(signal.unit)));
        addLine(lane, pointsOf(signal.values, 0), {"measured disturbance", Hue::Violet, Qt::SolidLine, thin});
        fit(lane.y, rangeOf(signal.values));
    }
    const Lane& input = lanes.emplace_back(
        addLane(inputTitle(*data_), stepLabel("row", data_->sampleTime), qText(data_->input.unit)));
    addLine(input, pointsOf(data_->input.values, 0), {"input", Hue::Green, Qt::SolidLine, thin});
    fit(input.y, rangeOf(data_->input.values));

    QList<QCPAxis*> rows;
    std::ranges::transform(lanes, std::back_inserter(rows), &Lane::x);
    for (const Lane& lane : lanes) {
        lane.x->setRange(0, static_cast<double>(data_->rows() - 1));
        lane.area->setRangeDragAxes(rows, {});
        lane.area->setRangeZoomAxes(rows, {});
    }
}

void DataPlot::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    recompose();
}

} // namespace dl
