#include "widgets/plots/run_lanes.h"

#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

TraceCurve targetCurve(const Trace& trace, Hue hue) {
    return {
        &trace, {Series::Target}, {"target", hue, Qt::DashLine, hue == Hue::Ink ? 1 : 1.7}, Joining::Held, 1};
}

QString markerLabel(const Assignment& change) {
    const Setting* row = findSetting(change.name);
    const std::string name = row == nullptr        ? change.name.substr(change.name.rfind('.') + 1)
                             : row->symbol.empty() ? row->label
                                                   : row->symbol;
    const QString label =
        qText(row != nullptr && row->key == Key::PlantConstants ? change.text : name + " = " + change.text);
    return label.size() > 32 ? label.left(31) + "…" : label;
}

} // namespace

std::vector<TraceLane> runLanes(const Session& session, HiddenStates hidden) {
    const Study& study = session.simulation.study();
    const Trace* trace = &session.trace;
    const bool shaping = session.simulation.options().regulator.reference.shaping;
    std::vector<TraceLane> lanes;
    for (std::size_t state = 0; state < study.data->states.size(); ++state) {
        const Signal& signal = study.data->states[state];
        const bool tracked = state == study.tracked();
        TraceLane& lane = lanes.emplace_back(TraceLane{
            .title = qText(signal.name),
            .unit = qText(signal.unit),
            .curves = {{trace, {Series::State, state}, {study.sensing ? "measured" : "state", Hue::Blue}}},
            .expected = tracked ? session.simulation.options().target.range() : rangeOf(signal.values),
            .keepsExpected = tracked,
            .height = tracked ? 2.0 : 1.1});
        if (tracked) {
            lane.curves.push_back(targetCurve(*trace, Hue::Orange));
        }
        if (study.sensing) {
            lane.curves.insert(
                lane.curves.begin(),
                {trace, {Series::Estimate, state}, {"estimate", Hue::Ink, Qt::SolidLine, 0.7}});
        } else if (shaping || !tracked) {
            lane.curves.push_back(
                {trace, {Series::Reference, state}, {"reference r", Hue::Purple}, Joining::Straight, 1});
        }
    }
    if (const std::size_t count = trace->shape().hidden; count > 0 && hidden == HiddenStates::Shown) {
        TraceLane& lane = lanes.emplace_back(
            TraceLane{.title = "Hidden states, scaled", .expected = {-1, 1}, .height = 1.2});
        for (std::size_t state = 0; state < count; ++state) {
            const bool load = state + 1 == count;
            lane.curves.push_back({trace,
                                   {Series::Hidden, state},
                                   {load ? "load" : "z" + QString(QChar(0x2081 + static_cast<int>(state))),
                                    load ? Hue::Red : hueOfSeries(state)}});
        }
    }
    const auto centres = static_cast<double>(session.simulation.metrics().dictionary);
    const Interval limits = study.design().calibration().inputLimits;
    lanes.push_back({.title = qText(study.data->input.name),
                     .unit = qText(study.data->input.unit),
                     .curves = {{trace, {Series::Input}, {"input", Hue::Green}, Joining::Held}},
                     .strip = trace,
                     .stripLimits = limits,
                     .expected = limits,
                     .height = 1.5});
    lanes.push_back({.title = "Dictionary",
                     .curves = {{trace, {Series::Dictionary}, {"centres", Hue::Purple}, Joining::Held}},
                     .expected = {centres, centres},
                     .counts = true,
                     .height = 0.7});
    lanes.push_back(
        {.title = "Scaled estimates",
         .curves = {{trace, {Series::Delta}, {"δ̂", Hue::Blue}, Joining::Held},
                    {trace, {Series::GammaStar}, {"γ̂*", Hue::Orange}, Joining::Held},
                    {trace, {Series::GammaG}, {"γ̂_g", Hue::Green, Qt::DashLine}, Joining::Held},
                    {trace, {Series::GammaDelta}, {"γ_Δ,t", Hue::Purple, Qt::DotLine}, Joining::Held}},
         .logarithmic = true});
    return lanes;
}

std::vector<TraceLane> comparisonLanes(std::span<const PinnedRun> runs, const std::vector<bool>& shown) {
    TraceLane states{.title = "Tracked state", .height = 2};
    TraceLane inputs{.title = "Input"};
    for (std::size_t index = 0; index < runs.size(); ++index) {
        if (shown[index]) {
            const PinnedRun& run = runs[index];
            const Qt::PenStyle style =
                hueOfSeries(index) == static_cast<Hue>(index) ? Qt::SolidLine : Qt::DotLine;
            states.curves.push_back({&run.trace,
                                     {Series::State, run.tracked},
                                     {qText(run.name).left(30), hueOfSeries(index), style}});
            inputs.curves.push_back(
                {&run.trace, {Series::Input}, {{}, hueOfSeries(index), style}, Joining::Held});
        }
    }
    std::vector<Interval> drawn;
    for (const TraceCurve& run : std::vector(states.curves)) {
        const Interval targets = run.trace->extremes({Series::Target}, run.trace->begin(), run.trace->end());
        if (std::ranges::count(drawn, targets) == 0) {
            states.curves.push_back(targetCurve(*run.trace, Hue::Ink));
            states.curves.back().stroke.label = drawn.empty() ? "target" : "";
            drawn.push_back(targets);
        }
    }
    return {states, inputs};
}

std::vector<Marker> editMarkers(const Simulation& simulation) {
    constexpr std::size_t kOneDrag = 40;
    std::vector<Marker> markers;
    const Event* before = nullptr;
    for (const Event& edit : simulation.edits()) {
        // The many edits of one drag get one marker, at its end.
        if (before != nullptr && before->change.name == edit.change.name &&
            edit.step - before->step <= kOneDrag && markers.back().hue == Hue::Grey) {
            markers.pop_back();
        }
        before = &edit;
        const bool voids =
            simulation.facts().plantChangedAt == edit.step && edit.change.name.starts_with("plant.");
        markers.push_back({edit.step, markerLabel(edit.change) + (voids ? ": guarantee void" : ""),
                           voids ? Hue::Red : Hue::Grey});
    }
    return markers;
}

QString stepLabel(const QString& noun, double sampleTime) {
    return sampleTime > 0 ? noun + " (" + qNumber(sampleTime, 4) + " s each)" : noun;
}

} // namespace dl
