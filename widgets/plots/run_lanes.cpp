#include "widgets/plots/run_lanes.h"

#include "core/run/run_log.h"
#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

TraceCurve targetCurve(const Trace& trace, Hue hue) {
    return {
        &trace, {Series::Target}, {"target", hue, Qt::DashLine, hue == Hue::Ink ? 1 : 1.7}, Joining::Held, 1};
}

bool staysNearTargets(const PinnedRun& run) {
    const Trace& trace = run.trace;
    const Interval values = trace.extremes({Series::State, run.tracked}, trace.begin(), trace.end());
    const double start = trace.value({Series::State, run.tracked}, trace.begin());
    const Interval expected =
        hull(trace.extremes({Series::Target}, trace.begin(), trace.end()), {start, start});
    return !run.diverged && values.lower >= expected.at(-0.3) && values.upper <= expected.at(1.3);
}

/// One lane for all, since the plots have no room for four more.
TraceLane disturbanceLane(const Trace& trace, std::span<const Signal> measured) {
    const bool alone = measured.size() == 1;
    TraceLane lane{.title = alone ? qText(measured.front().name) : "Disturbances",
                   .unit = alone ? qText(measured.front().unit) : "",
                   .expected = kNoRange,
                   .height = 0.8};
    for (std::size_t index = 0; index < measured.size(); ++index) {
        const Signal& signal = measured[index];
        lane.expected = hull(lane.expected, rangeOf(signal.values));
        lane.curves.push_back({&trace,
                               {Series::Disturbance, index},
                               {alone ? "measured disturbance" : withUnit(signal.name, signal.unit).left(30),
                                alone ? Hue::Violet : hueOfSeries(index)},
                               Joining::Held});
    }
    return lane;
}

QString markerLabel(const Assignment& change) {
    const Setting* row = findSetting(change.name);
    const std::string name = row == nullptr        ? change.name.substr(change.name.rfind('.') + 1)
                             : row->symbol.empty() ? row->label
                                                   : row->symbol;
    if (row != nullptr && row->key == Key::LearningAction) {
        return qText(change.text);
    }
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
        const bool tracked = state == study.tracked;
        TraceLane& lane = lanes.emplace_back(TraceLane{
            .title = qText(signal.name),
            .unit = qText(signal.unit),
            .curves = {{trace,
                        {Series::State, state},
                        {study.estimator->estimatesState() ? "measured" : "state", Hue::Blue}}},
            .expected = tracked ? session.simulation.options().target.range() : rangeOf(signal.values),
            .keepsExpected = tracked,
            .height = tracked ? 2.0 : 1.1});
        if (tracked) {
            lane.curves.push_back(targetCurve(*trace, Hue::Orange));
            lane.limits = limitLinesOf(session.settings);
        }
        if (study.estimator->estimatesState()) {
            lane.curves.insert(
                lane.curves.begin(),
                {trace, {Series::Estimate, state}, {"estimate", Hue::Ink, Qt::SolidLine, 0.7}});
        } else if (shaping || !tracked) {
            lane.curves.push_back(
                {trace, {Series::Reference, state}, {"reference r", Hue::Purple}, Joining::Straight, 1});
        }
    }
    lanes.push_back({.title = "Error",
                     .unit = qText(study.data->states[study.tracked].unit),
                     // No input has acted on the first reading, whose error would flatten all the others.
                     .curves = {{.trace = trace,
                                 .column = {Series::Error},
                                 .stroke = {"reading − target", Hue::Red},
                                 .rangeFrom = 1}},
                     .expected = {-1, 1},
                     .height = 0.9});
    if (const std::size_t count = trace->shape().hidden; count > 0) {
        TraceLane& lane = lanes.emplace_back(TraceLane{.title = kHiddenLane,
                                                       .expected = {-1, 1},
                                                       .height = 1.2,
                                                       .onRequest = hidden == HiddenStates::Hidden});
        for (std::size_t state = 0; state < count; ++state) {
            const bool load = state + 1 == count;
            lane.curves.push_back({trace,
                                   {Series::Hidden, state},
                                   {load ? "load" : "z" + QString(QChar(0x2081 + static_cast<int>(state))),
                                    load ? Hue::Red : hueOfSeries(state)}});
        }
    }
    const auto centres = static_cast<double>(session.simulation.metrics().dictionary);
    const Interval limits = study.calibration().inputLimits;
    lanes.push_back({.title = inputTitle(*study.data),
                     .unit = qText(study.data->input.unit),
                     .curves = {{trace, {Series::Input}, {"input", Hue::Green}, Joining::Held}},
                     .strip = trace,
                     .stripLimits = limits,
                     .emptyStripLabel = shaping && study.law->traits().fallsBack ? "fallback" : "empty",
                     .expected = limits,
                     .height = 1.5});
    if (trace->shape().demands > 0) {
        lanes.back().curves.front().stroke.weight = 0.7;
        lanes.back().curves.insert(
            lanes.back().curves.begin(),
            {trace, {Series::Demand}, {"demand", Hue::Ink, Qt::SolidLine, 0.8}, Joining::Held});
    }
    if (const std::vector<Signal>& measured = study.data->disturbances; !measured.empty()) {
        lanes.push_back(disturbanceLane(*trace, measured));
    }
    // It has something to show when the controller starts out knowing little.
    constexpr std::size_t kFewSamples = 200;
    lanes.push_back({.title = "Inverse's error",
                     .unit = qText(study.data->input.unit),
                     .curves = {{trace, {Series::InverseError}, {"RMS miss before learning", Hue::Violet}}},
                     .height = 0.9,
                     .onRequest = study.trainingSet().samples().size() > kFewSamples});
    lanes.push_back({.title = "Dictionary",
                     .curves = {{trace, {Series::Dictionary}, {"centres", Hue::Purple}, Joining::Held}},
                     .expected = {centres, centres},
                     .counts = true,
                     .height = 0.7});
    lanes.push_back(
        {.title = "Scaled estimates",
         .curves = {{trace, {Series::Delta}, {"noise δ̂", Hue::Blue}, Joining::Held},
                    {trace, {Series::GammaStar}, {"slope γ̂*", Hue::Orange}, Joining::Held},
                    {trace, {Series::GammaG}, {"gain γ̂_g", Hue::Green, Qt::DashLine}, Joining::Held},
                    {trace, {Series::GammaDelta}, {"γ_Δ,t", Hue::Purple, Qt::DotLine}, Joining::Held}},
         .logarithmic = true,
         .height = study.trainingSet().samples().size() > kFewSamples ? 1 : 1.8});
    return lanes;
}

void addTraining(std::vector<TraceLane>& lanes, const Trace& history) {
    constexpr std::array kTrained{Series::State, Series::Input,     Series::Dictionary,
                                  Series::Delta, Series::GammaStar, Series::GammaG};
    for (TraceLane& lane : lanes) {
        for (TraceCurve curve : lane.curves) {
            if (std::ranges::count(kTrained, curve.column.series) > 0) {
                const bool data =
                    curve.column.series == Series::State || curve.column.series == Series::Input;
                curve.trace = &history;
                curve.stroke.weight = data ? 0.6 : 1;
                curve.stroke.strength = data ? 0.5 : 1;
                lane.training.push_back(curve);
            }
        }
    }
}

void turnIntoPreview(std::vector<TraceLane>& lanes, const Trace& preview, const Trace* ghost,
                     const QString& ghostLabel) {
    for (TraceLane& lane : lanes) {
        lane.strip = lane.strip != nullptr ? &preview : nullptr;
        std::optional<TraceCurve> earlier;
        for (TraceCurve& curve : lane.curves) {
            const Series series = curve.column.series;
            if (ghost != nullptr &&
                (series == Series::State || series == Series::Input || series == Series::Error)) {
                earlier = {
                    ghost,
                    curve.column,
                    {&lane == &lanes.front() ? ghostLabel : QString(), Hue::Grey, Qt::SolidLine, 1.6, 0.5},
                    curve.joining};
                earlier->setsRange = false;
            }
            curve.trace = &preview;
            curve.stroke.weight *= 0.7;
        }
        if (earlier) {
            lane.curves.push_back(*earlier);
        }
    }
}

std::vector<TraceLane> comparisonLanes(std::span<const PinnedRun> runs, const std::vector<bool>& shown) {
    TraceLane states{.title = "Tracked state", .height = 2};
    TraceLane inputs{.title = "Input"};
    std::vector<bool> tame(runs.size());
    for (std::size_t index = 0; index < runs.size(); ++index) {
        tame[index] = shown[index] && !runs[index].trace.empty() && staysNearTargets(runs[index]);
    }
    const bool anyTame = std::ranges::count(tame, true) > 0;
    for (std::size_t index = 0; index < runs.size(); ++index) {
        if (shown[index] && !runs[index].trace.empty()) {
            const PinnedRun& run = runs[index];
            // One wild run must not flatten the others.
            const bool wild = anyTame && !tame[index];
            const Stroke stroke{qText(run.name).left(30), hueOfSeries(index), Qt::SolidLine, wild ? 0.6 : 1,
                                wild ? 0.55 : 1};
            states.curves.push_back({.trace = &run.trace,
                                     .column = {Series::State, run.tracked},
                                     .stroke = stroke,
                                     .setsRange = !wild});
            inputs.curves.push_back({.trace = &run.trace,
                                     .column = {Series::Input},
                                     .stroke = stroke,
                                     .joining = Joining::Held,
                                     .setsRange = !wild});
            inputs.curves.back().stroke.label.clear();
        }
    }
    // The first curves are drawn on top.
    for (TraceLane* lane : {&states, &inputs}) {
        std::ranges::stable_partition(lane->curves, &TraceCurve::setsRange);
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
    const std::optional<std::size_t> plantChangedAt = simulation.plantChangedAt();
    const RunPeriod& first = simulation.periods().front();
    const bool guaranteed =
        simulation.study().law->traits().keepsStrip &&
        evaluate(*simulation.study().analysis, simulation.premisesOf(first), first.argument.strip).verdict ==
            Verdict::Guaranteed;
    const Event* before = nullptr;
    for (const Event& edit : simulation.edits()) {
        // The many edits of one drag get one marker, at its end.
        if (before != nullptr && before->change.name == edit.change.name &&
            edit.step - before->step <= kOneDrag && markers.back().hue == Hue::Grey) {
            markers.pop_back();
        }
        before = &edit;
        const bool changesPlant = plantChangedAt == edit.step && edit.change.name.starts_with("plant.");
        markers.push_back({edit.step,
                           markerLabel(edit.change) + (changesPlant && guaranteed ? ": guarantee void" : ""),
                           changesPlant ? Hue::Orange : Hue::Grey});
    }
    for (const ModelChange& change : simulation.retrainer().changes()) {
        markers.push_back({change.step, qText(change.description), Hue::Blue});
    }
    if (const std::optional<PausedLearning> paused =
            pausedLearningOf(simulation.regulator(), simulation.options().regulator.tuning.learning)) {
        markers.push_back({paused->step, "learning paused", Hue::Orange});
    }
    std::ranges::stable_sort(markers, {}, &Marker::step);
    return markers;
}

QString inputTitle(const TrainingData& data) {
    return qText(data.input.name + (data.opposingInput.empty() ? "" : " − " + data.opposingInput));
}

QString stepLabel(const QString& noun, double sampleTime) {
    return sampleTime > 0 ? noun + " (" + qNumber(sampleTime, 4) + " s each)" : noun;
}

} // namespace dl
