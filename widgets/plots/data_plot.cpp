#include "widgets/plots/data_plot.h"

#include "widgets/look/symbol_text.h"
#include "widgets/plots/run_lanes.h"

namespace dl {
namespace {

/// What one lane shows of the stretches that were left out, in rows that count them too.
struct LeftOutCourse {
    Points line;
    Points lower;
    Points upper;
    Interval range; ///< of the signal and of these
    std::size_t rows = 0;
};

/// With no state, it is that of the input.
LeftOutCourse leftOutCourseOf(const TrainingData& data, std::optional<std::size_t> state) {
    LeftOutCourse course{.range = rangeOf((state ? data.states[*state] : data.input).values)};
    const auto valuesOf = [&](const LeftOutStretch& stretch) {
        return !state                   ? std::span(stretch.inputs)
               : state == stretch.state ? std::span(stretch.readings)
                                        : std::span<const double>();
    };
    for (const LeftOutStretch& stretch : data.leftOut) {
        course.range = including(course.range, valuesOf(stretch));
    }
    for (const LeftOutStretch& stretch : data.leftOut) {
        const auto first = static_cast<double>(stretch.nextRow + course.rows);
        course.rows += stretch.readings.size();
        const auto last = static_cast<double>(stretch.nextRow + course.rows - 1);
        double row = first;
        for (const double value : valuesOf(stretch)) {
            course.line.add(row++, value);
        }
        course.line.add(last + 0.5, NAN);
        for (const double edge : {first, last, last + 0.5}) {
            course.lower.add(edge, edge > last ? NAN : course.range.at(-1));
            course.upper.add(edge, edge > last ? NAN : course.range.at(2));
        }
    }
    return course;
}

} // namespace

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
    auto stretch = data_->leftOut.begin();
    std::size_t skipped = 0;
    for (std::size_t row = firstRow; row < firstRow + values.size(); ++row) {
        for (; stretch != data_->leftOut.end() && stretch->nextRow <= row; ++stretch) {
            skipped += stretch->readings.size();
        }
        if (std::ranges::binary_search(data_->breaks, row)) {
            points.add(static_cast<double>(row + skipped) - 0.5, NAN);
        }
        points.add(static_cast<double>(row + skipped), values[row - firstRow]);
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
    const auto finish = [&](const Lane& lane, std::optional<std::size_t> state) {
        const LeftOutCourse course = leftOutCourseOf(*data_, state);
        if (course.rows > 0) {
            addBand(lane, course.lower, course.upper, {"", Hue::Orange}, 0.15);
            addLine(lane, course.line, {state == 0U ? "left out" : "", Hue::Orange, Qt::SolidLine, thin});
        }
        fit(lane.y, course.range);
        return course.rows;
    };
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
        finish(lane, state);
    }
    for (const Signal& signal : data_->disturbances) {
        const Lane& lane = lanes.emplace_back(addLane(qText(signal.name), {}, qText(signal.unit)));
        addLine(lane, pointsOf(signal.values, 0), {"measured disturbance", Hue::Violet, Qt::SolidLine, thin});
        fit(lane.y, rangeOf(signal.values));
    }
    const Lane& input = lanes.emplace_back(
        addLane(inputTitle(*data_), stepLabel("row", data_->sampleTime), qText(data_->input.unit)));
    addLine(input, pointsOf(data_->input.values, 0), {"input", Hue::Green, Qt::SolidLine, thin});
    const std::size_t leftOut = finish(input, std::nullopt);

    QList<QCPAxis*> rows;
    std::ranges::transform(lanes, std::back_inserter(rows), &Lane::x);
    for (const Lane& lane : lanes) {
        lane.x->setRange(0, static_cast<double>(data_->rows() + leftOut - 1));
        lane.area->setRangeDragAxes(rows, {});
        lane.area->setRangeZoomAxes(rows, {});
    }
}

void DataPlot::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    recompose();
}

} // namespace dl
