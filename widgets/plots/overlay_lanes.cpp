#include "widgets/plots/overlay_lanes.h"

#include "widgets/look/symbol_text.h"

namespace dl {

void addForecast(std::vector<TraceLane>& lanes, const Trace& forecast, std::size_t tracked,
                 const QString& label, Hue hue) {
    Stroke stroke{label, hue, Qt::SolidLine, 3, 0.35};
    for (TraceLane& lane : lanes) {
        const auto measured = std::ranges::find_if(lane.curves, [&](const TraceCurve& curve) {
            return curve.column.series == Series::Input ||
                   (curve.column.series == Series::State && curve.column.state == tracked);
        });
        if (measured != lane.curves.end()) {
            lane.curves.push_back({.trace = &forecast,
                                   .column = measured->column,
                                   .stroke = stroke,
                                   .joining = measured->joining,
                                   .setsRange = false});
            stroke.label.clear();
        }
    }
}

std::vector<TraceLane> overlayLanes(std::span<const PinnedRun> runs, const std::vector<bool>& shown,
                                    const TrainingData& data) {
    if (runs.empty()) {
        return {};
    }
    std::vector<TraceLane> lanes = comparisonLanes(runs, shown);
    for (std::size_t index = 0; index < runs.size(); ++index) {
        if (const PinnedRun& run = runs[index]; shown[index] && run.forecast) {
            addForecast(lanes, run.forecast->trace, run.tracked, qText(run.name).left(30) + ", forecast",
                        hueOfSeries(index));
        }
    }
    const std::size_t tracked = runs.front().tracked;
    if (tracked < data.states.size() &&
        std::ranges::count(runs, tracked, &PinnedRun::tracked) == std::ssize(runs)) {
        lanes[0].title = qText(data.states[tracked].name);
        lanes[0].unit = qText(data.states[tracked].unit);
    }
    lanes[1].title = qText(data.input.name);
    lanes[1].unit = qText(data.input.unit);
    return lanes;
}

} // namespace dl
