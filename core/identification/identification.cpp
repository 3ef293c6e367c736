#include "core/identification/identification.h"

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/identification/neighbours.h"
#include "core/identification/replay.h"
#include "core/identification/search_start.h"
#include "core/identification/sensor_noise.h"
#include "core/identification/structure_search.h"

namespace dl {
namespace {

/// What the last fit can afford in time.
constexpr std::size_t kMostFinalSteps = 12'000;

/// The best model, the best of another order, and the best of ever fewer constants, as far as they fit
/// comparably.
std::vector<const FittedModel*> shortlistOf(std::span<const FittedModel> models) {
    constexpr double kComparable = 3;
    constexpr std::size_t kMost = 4;
    std::vector<const FittedModel*> shortlist{&models.front()};
    const Structure& best = models.front().model.structure;
    std::size_t fewest = constantCount(best);
    bool otherOrder = false;
    for (const FittedModel& each : models) {
        const std::size_t constants = constantCount(each.model.structure);
        const bool differs = !otherOrder && each.model.structure.order != best.order;
        if (each.cost() < kComparable * models.front().cost() && shortlist.size() < kMost &&
            (differs || constants + 3 <= fewest)) {
            shortlist.push_back(&each);
            fewest = std::min(fewest, constants);
            otherOrder = otherOrder || differs;
        }
    }
    return shortlist;
}

/// With a dead time of whole rows, as the controller needs it. Where rows are far apart, a lag takes up the
/// fraction.
FittedModel withWholeDelay(const FittedModel& start, const Record& record, const FreeRunOptions& run,
                           const ModelChoice& choice, const Progress& progress) {
    constexpr double kWorthALag = 1.15;
    const auto fittedAt = [&](Model model, double rows) {
        model.delay = rows;
        return fitModel(std::move(model), record, {run, false, 15}, progress);
    };
    const double delay = Interval{0, kMaxDelay}.clamp(start.model.delay);
    FittedModel best = fittedAt(start.model, std::round(delay));
    const double fraction = delay - std::floor(delay);
    if (Interval{0.2, 0.8}.contains(fraction) && best.cost() > 1.03 * start.cost()) {
        best = std::ranges::min({best, fittedAt(start.model, std::floor(delay) + (fraction < 0.5 ? 1 : 0))},
                                {}, &FittedModel::cost);
        if (!choice.order && start.model.structure.order < kMaxOrder) {
            const FittedModel lagged = fittedAt(withLag(start.model, fraction), std::floor(delay));
            best = kWorthALag * lagged.cost() < best.cost() ? lagged : best;
        }
    }
    return best;
}

/// Fitted once more to the rows before `endRow`, as little thinned as time allows, and with its other
/// sensors.
Model finished(const Model& start, const TrainingData& data, const Identification& found, FreeRunOptions run,
               std::size_t headStart, std::size_t endRow, const Progress& progress) {
    const std::size_t every = std::min(found.rowsPerStep, 1 + endRow / kMostFinalSteps);
    const double finer = static_cast<double>(found.rowsPerStep) / static_cast<double>(every);
    run.skipped = static_cast<std::size_t>(std::ceil(static_cast<double>(run.skipped) * finer));
    run.memory *= finer;
    run.driftTime *= finer;
    Model model =
        fitModel(start,
                 recordOf(data, found.scaling, found.tracked, {endRow, every, kMostFinalSteps, headStart}),
                 {run, false, 10}, progress)
            .model;
    if (data.measuredStates > 1) {
        model.sides =
            fitSideSensors(model, replay(model, data, found.scaling, found.tracked, memoryRows(data)), data,
                           found.scaling, found.tracked, endRow);
    }
    return model;
}

std::vector<std::vector<double>> signalsOf(const Model& model, const Identification& found,
                                           const TrainingData& data) {
    return modelledSignals(model, replay(model, data, found.scaling, found.tracked, memoryRows(data)), data,
                           found.scaling, found.tracked);
}

/// The RMS of what is left when all that lasts longer than `rows` is taken off.
double spreadWithoutDrift(std::span<const double> values, double rows) {
    double drift = values.front();
    double squares = 0;
    for (const double value : values) {
        drift += (value - drift) / (1 + rows);
        squares += std::pow(value - drift, 2);
    }
    return std::sqrt(squares / static_cast<double>(values.size()));
}

void judgeOnHeldOutRows(Identification& found, const TrainingData& data) {
    FitReport report{heldOutFrom(data), signalsOf(found.tested, found, data)};
    for (std::size_t signal = 0; signal < report.predicted.size(); ++signal) {
        std::vector<double>& predicted = report.predicted[signal];
        predicted = {predicted.begin() + report.firstRow, predicted.end()};
        report.percent.push_back(
            fitPercent(std::span(data.states[signal].values).subspan(report.firstRow), predicted));
    }
    const std::vector<double>& measured = data.states[found.tracked].values;
    std::vector<double> errors = report.predicted[found.tracked];
    std::transform(errors.begin(), errors.end(), measured.begin() + report.firstRow, errors.begin(),
                   std::minus());
    const double rows = std::max(20.0, 3 * responseRows(found.tested, static_cast<double>(data.rows()) / 20));
    double unexplained = spreadWithoutDrift(measured, rows);
    if (found.leansOnSensor(data)) {
        // What the model would follow just as well with no input at all is not explained.
        TrainingData idle{.input = {.values = std::vector(data.rows(), found.scaling.input.centre)},
                          .states = data.states,
                          .measuredStates = data.measuredStates,
                          .breaks = data.breaks};
        std::vector<double> misses = signalsOf(found.tested, found, idle)[found.tracked];
        std::ranges::transform(misses, measured, misses.begin(), std::minus());
        unexplained = std::min(unexplained, spreadWithoutDrift(misses, rows));
    }
    found.explained = 1 - spreadWithoutDrift(errors, rows) / unexplained;
    found.fit = std::move(report);
}

void measureSensors(Identification& found, const TrainingData& data) {
    constexpr std::size_t kEnoughRows = 50'000;
    const std::vector<std::vector<double>> modelled = signalsOf(found.model, found, data);
    for (std::size_t signal = 0; signal < modelled.size(); ++signal) {
        const auto readings = std::span(data.states[signal].values).first(std::min(data.rows(), kEnoughRows));
        found.resolution.push_back(resolutionOf(readings));
        found.noise.push_back(noiseOf(readings, modelled[signal], found.resolution.back()));
    }
}

TrainingData rowsOf(const TrainingData& whole, RowRange rows) {
    const auto cut = [&](const Signal& signal) {
        return Signal{
            signal.name, signal.unit, {signal.values.begin() + rows.first, signal.values.begin() + rows.end}};
    };
    TrainingData part{
        .input = cut(whole.input), .measuredStates = whole.measuredStates, .sampleTime = whole.sampleTime};
    std::ranges::transform(whole.states, std::back_inserter(part.states), cut);
    return part;
}

void judgeOnOwnRows(Identification& found, const TrainingData& whole) {
    judgeOnHeldOutRows(found, found.experiment ? rowsOf(whole, *found.experiment) : whole);
    found.fit.firstRow += found.experiment ? found.experiment->first : 0;
}

Scaling scalingOf(const TrainingData& whole) {
    Scaling scaling = scalingFor(whole, ScalingMode::Auto);
    scaling.states.resize(whole.measuredStates);
    return scaling;
}

/// `found` holds the units and the tracked sensor.
std::vector<CandidateModel> searchModels(const TrainingData& whole, Identification found,
                                         const ModelChoice& choice, Progress& progress) {
    const std::size_t tracked = found.tracked;
    SearchStart begun = searchStart(whole, found.scaling, tracked, choice, progress);
    const Record& record = begun.record;
    std::vector<FittedModel>& guesses = begun.guesses;
    found.rowsPerStep = record.rowsPerStep;
    for (FittedModel& guess : guesses) {
        guess.model.standstill = Interval{-1e3, 1e3}.clamp(found.scaling.states[tracked].scaled(0));
    }
    const SearchResult search =
        searchStructures(record, std::move(guesses), choice, firstRunOptions(whole, record), progress);

    const std::vector<const FittedModel*> shortlist = shortlistOf(search.models);
    std::vector<CandidateModel> candidates(shortlist.size(), {found});
    Progress quiet(&progress);
    forEachInParallel(
        candidates.size(), availableCores(), quiet,
        [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
            const FittedModel start = withWholeDelay(*shortlist[index], record, search.run, choice, own);
            Identification& each = candidates[index].found;
            each.model = finished(start.model, whole, found, search.run, record.headStart, whole.rows(), own);
            each.validation = each.tested =
                finished(start.model, whole, found, search.run, record.headStart, heldOutFrom(whole), own);
            candidates[index].cost = start.cost();
            judgeOnHeldOutRows(each, whole);
            measureSensors(each, whole);
        });
    return candidates;
}

} // namespace

std::vector<const Model*> Identification::allModels() const {
    std::vector<const Model*> all{&model, &validation};
    if (tested != validation) {
        all.push_back(&tested);
    }
    for (const Model& other : others) {
        all.push_back(&other);
    }
    return all;
}

double Identification::sensorError() const {
    return std::sqrt(noise[tracked] * noise[tracked] / 3 + resolution[tracked] * resolution[tracked] / 12) /
           scaling.states[tracked].halfRange;
}

bool Identification::leansOnSensor(const TrainingData& data) const {
    return !lastingPoles(tested, memoryRows(data.wholeRecord())).empty();
}

void Identification::transfer(Archive& archive, const TrainingData& data) {
    const std::size_t sensors = data.measuredStates;
    archive.count(tracked, sensors - 1);
    const auto transferModel = [&](Model& each) {
        each.transfer(archive, sensors);
        std::bitset<kMaxStates> covered(1U << tracked);
        std::ranges::for_each(each.sides, [&](const SideSensor& side) { covered.set(side.signal); });
        archive.require(covered.count() == sensors, "the sensors of the model");
    };
    for (Model* each : {&model, &tested, &validation}) {
        transferModel(*each);
    }
    if (archive.format() > 3 && archive.present(experiment.has_value())) {
        RowRange& rows = experiment ? *experiment : experiment.emplace();
        archive.count(rows.end, data.wholeRecord().rows());
        archive.count(rows.first, rows.end);
        archive.require(rows.size() >= kLeastExperimentRows, "the rows of the model");
        archive.list(others, kMostExperiments, transferModel);
    }
    archive.count(rowsPerStep, kMaxCounter);
    for (State* values : {&noise, &resolution}) {
        values->resize(sensors);
        archive.numbers(*values);
        archive.require(std::ranges::min(*values) >= 0, "a sensor's noise");
    }
    if (archive.loading()) {
        scaling = scalingOf(data.wholeRecord());
        judgeOnOwnRows(*this, data.wholeRecord());
    }
}

std::vector<CandidateModel> identify(const TrainingData& data, std::size_t tracked, const ModelChoice& choice,
                                     Progress& progress) {
    return searchModels(data.wholeRecord(), {scalingOf(data.wholeRecord()), tracked}, choice, progress);
}

std::vector<CandidateModel> identifyRows(const TrainingData& data, RowRange rows, std::size_t tracked,
                                         const ModelChoice& choice, Progress& progress) {
    const TrainingData& whole = data.wholeRecord();
    std::vector<CandidateModel> candidates =
        searchModels(rowsOf(whole, rows),
                     {.scaling = scalingOf(whole), .tracked = tracked, .experiment = rows}, choice, progress);
    for (CandidateModel& candidate : candidates) {
        candidate.found.fit.firstRow += rows.first;
    }
    return candidates;
}

double explainedOn(Identification found, const TrainingData& data, RowRange rows) {
    found.experiment = rows;
    judgeOnOwnRows(found, data.wholeRecord());
    return found.explained;
}

} // namespace dl
