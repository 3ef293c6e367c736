#include "core/model/identification.h"

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/model/diagnostics/feedback.h"
#include "core/model/diagnostics/input_effect.h"
#include "core/model/diagnostics/judgement.h"
#include "core/model/diagnostics/model_error.h"
#include "core/model/diagnostics/replay.h"
#include "core/model/diagnostics/sensor_noise.h"
#include "core/model/fitting/neighbours.h"
#include "core/model/fitting/prediction.h"
#include "core/model/fitting/search_start.h"
#include "core/model/fitting/structure_search.h"
#include "core/model/fitting/uncertainty.h"
#include "core/model/small_signal.h"

namespace dl {
namespace {

/// What the last fit can afford in time.
constexpr std::size_t kMostFinalSteps = 12'000;

/// The best model, the best of another order, and the best of ever fewer constants, as far as they fit
/// comparably.
std::vector<const FittedModel*> shortlistOf(std::span<const FittedModel> models) {
    // The errors of predictions are mostly noise.
    const double comparable = models.front().model.loads ? 1.03 : 3;
    constexpr std::size_t kMost = 4;
    std::vector<const FittedModel*> shortlist{&models.front()};
    const Structure& best = models.front().model.structure;
    std::size_t fewest = constantCount(best);
    bool otherOrder = false;
    for (const FittedModel& each : models) {
        const std::size_t constants = constantCount(each.model.structure);
        const bool differs = !otherOrder && each.model.structure.order != best.order;
        if (each.cost() < comparable * models.front().cost() && shortlist.size() < kMost &&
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
    const double worthALag = start.model.loads ? 1.01 : 1.15;
    const double worthATry = start.model.loads ? 1.002 : 1.03;
    const auto fittedAt = [&](Model model, double rows) {
        model.delay = rows;
        return fitModel(std::move(model), record, {run, false, 15}, progress);
    };
    const double delay = Interval{0, kMaxDelay}.clamp(start.model.delay);
    FittedModel best = fittedAt(start.model, std::round(delay));
    const double fraction = delay - std::floor(delay);
    if (Interval{0.2, 0.8}.contains(fraction) && best.cost() > worthATry * start.cost()) {
        best = std::ranges::min({best, fittedAt(start.model, std::floor(delay) + (fraction < 0.5 ? 1 : 0))},
                                {}, &FittedModel::cost);
        if (!choice.order && start.model.structure.order < kMaxOrder) {
            const FittedModel lagged = fittedAt(withLag(start.model, fraction), std::floor(delay));
            best = worthALag * lagged.cost() < best.cost() ? lagged : best;
        }
    }
    return best;
}

/// The last fit of a candidate: to the rows before `endRow`, as little thinned as time allows.
class FinalFit {
public:
    FinalFit(const TrainingData& data, const Identification& found, const SearchResult& search, RecordCut cut)
        : data_(data), found_(found), endRow_(cut.endRow), run_(search.run) {
        // Predictions over shorter steps would tell of the sensor's own filter, and not of the plant.
        cut.rowsPerStep = cut.criterion == Criterion::Prediction
                              ? found.rowsPerStep
                              : std::min(found.rowsPerStep, 1 + cut.endRow / kMostFinalSteps);
        cut.mostSteps = kMostFinalSteps;
        record_ = recordOf(data, found.scaling, found.tracked, cut);
        const double finer = static_cast<double>(found.rowsPerStep) / static_cast<double>(cut.rowsPerStep);
        run_.skipped = static_cast<std::size_t>(std::ceil(static_cast<double>(run_.skipped) * finer));
        run_.mostSkipped = run_.mostSkipped < SIZE_MAX ? record_.stepsBeforeFirstMove() / 2 : SIZE_MAX;
        run_.memory *= finer;
        run_.driftTime *= finer;
    }

    /// With its other sensors.
    Model from(const Model& start, const Progress& progress) const {
        Model model = fitModel(start, record_, {run_, false, 10}, progress).model;
        if (data_.measuredStates > 1) {
            const Replay run =
                replay(model, data_, found_.scaling, found_.tracked, memoryRows(data_, found_.judging));
            model.sides = fitSideSensors(model, run, data_, found_.scaling, found_.tracked, endRow_);
        }
        return model;
    }

    std::vector<Model> deviationsAbout(const Model& fitted, const ModelChoice& choice) const {
        FitOptions options{run_, !choice.delay};
        if (choice.prefersLags) {
            // A lag far below one step does what a little dead time does. With both free, neither is known.
            options.movesDelay =
                options.movesDelay && std::ranges::none_of(polesOf(fitted), [&](std::complex<double> pole) {
                    return std::abs(pole) * static_cast<double>(record_.rowsPerStep) > 2;
                });
            // A run feels no more dead time than it skips.
            const double steps = std::max(0.0, record_.stepsBeyondHeadStart(fitted.delay));
            options.run.skipped = std::max(run_.skipped, 1 + static_cast<std::size_t>(steps));
        }
        return deviationsOf(fitted, record_, options);
    }

private:
    const TrainingData& data_;
    const Identification& found_;
    std::size_t endRow_;
    FreeRunOptions run_;
    Record record_;
};

/// The shape of a few steps can be had in many nonlinear ways, which part company beyond them.
Nonlinearities nonlinearitiesShownBy(const Excitation& excitation) {
    return excitation.moves >= kMovesToSpareRows ? Nonlinearities::All
           : excitation.levels > 2               ? Nonlinearities::Static
                                                 : Nonlinearities::None;
}

/// A single step shows little of a linear model's offset, so models that differ in gain could rest far from
/// where the record does. These get the input of `model` at that scaled level.
void shareRestWith(const Model& model, double level, std::span<Model> others) {
    const auto restingInput = [level](const Model& each) {
        const SampledModel sampled(each);
        return sampled.steadyInput(sampled.steadyStateAt(level));
    };
    for (Model& other : others) {
        other.offset += restingInput(other) - restingInput(model);
    }
}

/// Friction is held over a row. If it turns round so sharply that one row of it reverses the motion, the
/// model chatters at rest as no plant does, and no loop looks stable on it.
void softenFriction(Model& model) {
    constexpr double kChatters = 1.5;
    if (!model.structure.has(Effect::RateFriction)) {
        return;
    }
    const auto braking = [&] {
        const SampledModel sampled(model);
        return std::abs(2 * model.termsOf(Effect::RateFriction)[0] * sampled.rateFrictionSharpness() *
                        sampled.linear().input[1] / model.extent[1]);
    };
    double& sharpness = model.terms[static_cast<std::size_t>(Effect::RateFriction)][1];
    if (braking() > kChatters) {
        // The sharpness goes with the hyperbolic tangent of this constant.
        sharpness = std::min(sharpness, 3.0);
        while (sharpness > -3 && braking() > 1) {
            sharpness -= 0.05;
        }
    }
}

/// Whether chance could have put the best model ahead of one that acts the other way round. Spare constants
/// can turn any model round beyond the end of the record, so they have their price.
bool hasAlternativeOfOppositeSign(std::span<const FittedModel> models, const ModelChoice& choice) {
    constexpr double kThreeSigmaSquared = 9;
    const FittedModel& best = models.front();
    const bool direct = SmallSignalModel(best.model, 0).actsDirectly();
    const std::size_t needed = constantCount(best.model.structure);
    const double price = choice.weighsSteps ? std::log(best.independentSteps) : 0;
    return std::ranges::any_of(models, [&](const FittedModel& each) {
        const auto spare =
            static_cast<double>(std::max(constantCount(each.model.structure), needed) - needed);
        return best.independentSteps * std::log(each.cost() / best.cost()) + price * spare <
                   kThreeSigmaSquared &&
               SmallSignalModel(each.model, 0).actsDirectly() != direct;
    });
}

void measureSensors(Identification& found, const TrainingData& data) {
    constexpr std::size_t kEnoughRows = 50'000;
    const std::vector<std::vector<double>> modelled = signalsOf(found.model, found, data);
    for (std::size_t signal = 0; signal < modelled.size(); ++signal) {
        const auto readings = std::span(data.states[signal].values).first(std::min(data.rows(), kEnoughRows));
        found.resolution.push_back(resolutionOf(readings));
        found.noise.push_back(noiseOf(readings, modelled[signal], found.resolution.back()));
    }
    if (found.model.loads) {
        found.noise[found.tracked] *= std::sqrt(sensorShareOfErrors(found.model));
    }
}

TrainingData rowsOf(const TrainingData& whole, RowRange rows) {
    const auto cut = [&](const Signal& signal) {
        return Signal{
            signal.name, signal.unit, {signal.values.begin() + rows.first, signal.values.begin() + rows.end}};
    };
    TrainingData part{.input = cut(whole.input),
                      .measuredStates = whole.measuredStates,
                      .sampleTime = whole.sampleTime,
                      .opposingInput = whole.opposingInput};
    std::ranges::transform(whole.disturbances, std::back_inserter(part.disturbances), cut);
    std::ranges::transform(whole.states, std::back_inserter(part.states), cut);
    return part;
}

void judgeOnOwnRows(Identification& found, const TrainingData& whole) {
    judge(found, found.experiment ? rowsOf(whole, *found.experiment) : whole);
    found.fit.firstRow += found.experiment ? found.experiment->first : 0;
}

Scaling scalingOf(const TrainingData& whole) {
    Scaling scaling = scalingFor(whole, ScalingMode::Auto);
    scaling.states.resize(whole.measuredStates);
    if (!whole.opposingInput.empty()) {
        // The input curve can bend only at a knot, so one must lie at 0.
        const double spacing = 2 * scaling.input.halfRange / StaticNonlinearity::kSegments;
        scaling.input.centre = spacing * std::round(scaling.input.centre / spacing);
    }
    return scaling;
}

/// `found` holds the units, the tracked sensor and the way of judging.
std::vector<CandidateModel> judgedCandidates(const TrainingData& whole, Identification found,
                                             const ModelChoice& choice, Criterion criterion,
                                             Progress& progress) {
    const std::size_t tracked = found.tracked;
    const bool holdsOut = found.judging == Judging::LastQuarter;
    const std::optional<TrainingData> longer =
        holdsOut ? std::nullopt : std::optional(withLongerRest(whole, tracked));
    const TrainingData& fitted = longer ? *longer : whole;
    SearchStart begun =
        searchStart(fitted, found.judging, found.scaling, tracked, choice, criterion, progress);
    const Record& record = begun.record;
    std::vector<FittedModel>& guesses = begun.guesses;
    found.rowsPerStep = record.rowsPerStep;
    for (FittedModel& guess : guesses) {
        guess.model.standstill = Interval{-1e3, 1e3}.clamp(found.scaling.states[tracked].scaled(0));
    }
    const Nonlinearities sought =
        choice.relay ? Nonlinearities::None : nonlinearitiesShownBy(excitationOf(whole));
    const SearchResult search = searchStructures(record, std::move(guesses), choice, sought,
                                                 firstRunOptions(fitted, found.judging, record), progress);
    const FinalFit onAllRows(
        fitted, found, search,
        {.endRow = fitted.rows(), .headStart = record.headStart, .criterion = criterion});
    const FinalFit beforeJudging(
        fitted, found, search,
        {.endRow = fittedRows(fitted, found.judging), .headStart = record.headStart, .criterion = criterion});
    const bool signInDoubt =
        hasAlternativeOfOppositeSign(search.models, choice) ||
        ((excitationOf(whole).moves < kMovesToSpareRows || criterion == Criterion::Prediction) &&
         couldBeDriftAlone(search.models.front().model, record, search.run));

    const std::vector<const FittedModel*> shortlist = shortlistOf(search.models);
    std::vector<CandidateModel> candidates(shortlist.size(), {found});
    Progress quiet(&progress);
    forEachInParallel(
        candidates.size(), availableCores(), quiet,
        [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
            const FittedModel start = withWholeDelay(*shortlist[index], record, search.run, choice, own);
            Identification& each = candidates[index].found;
            each.model = onAllRows.from(start.model, own);
            each.validation = each.tested = holdsOut ? beforeJudging.from(start.model, own) : each.model;
            const std::vector<Model> deviations = onAllRows.deviationsAbout(each.model, choice);
            each.uncertainty = uncertaintyOf(each.model, deviations, static_cast<double>(whole.rows()));
            each.uncertainty->signInDoubt = signInDoubt;
            each.plausible = plausibleModels(each.model, deviations, static_cast<double>(whole.rows()));
            if (choice.prefersLags && sought == Nonlinearities::None) {
                shareRestWith(each.model, record.pieces.front().output.front(), each.plausible);
            }
            if (choice.prefersLags) {
                std::ranges::for_each(each.plausible, softenFriction);
                for (Model* model : {&each.model, &each.tested, &each.validation}) {
                    softenFriction(*model);
                }
            }
            candidates[index].cost = start.cost();
            judge(each, whole);
            measureSensors(each, whole);
        });
    return candidates;
}

std::vector<CandidateModel> candidatesBy(Criterion criterion, const TrainingData& whole, Identification found,
                                         const ModelChoice& choice, Progress& progress) {
    found.judging = judgingFor(whole, found.tracked);
    std::vector<CandidateModel> candidates = judgedCandidates(whole, found, choice, criterion, progress);
    // A model that fails where it had to extrapolate shows only that those rows could not be spared.
    if (found.judging == Judging::LastQuarter && lastQuarterGoesBeyond(whole, found.tracked) &&
        std::ranges::none_of(candidates, &Identification::isUsable, &CandidateModel::found)) {
        found.judging = Judging::WholeRecord;
        return judgedCandidates(whole, found, choice, criterion, progress);
    }
    return candidates;
}

/// A plant that does not settle by itself cannot have been recorded otherwise.
bool isUnderFeedback(const Identification& found, const TrainingData& whole) {
    const std::size_t first = found.fit.firstRow;
    std::vector<double> misses = found.fit.predicted[found.tracked];
    std::ranges::transform(misses, std::span(whole.states[found.tracked].values).subspan(first),
                           misses.begin(), std::minus());
    return found.leansOnSensor(whole) || answersNoise(std::span(whole.input.values).subspan(first), misses);
}

std::vector<CandidateModel> searchModels(const TrainingData& whole, const Identification& found,
                                         ModelChoice choice, Progress& progress) {
    constexpr double kClearLead = 20;
    choice.relay = choice.heedsRelay ? relayCycleOf(whole, found.tracked) : std::nullopt;
    std::vector<CandidateModel> running = candidatesBy(Criterion::FreeRun, whole, found, choice, progress);
    const Identification& best = running.front().found;
    // A resonance may have followed a ripple in place of the few steps under it.
    if (choice.prefersLags && !choice.order && excitationOf(whole).moves < kMovesToSpareRows &&
        best.model.structure.order > 1 && !(*best.freeRunFit > 100 * kLeastExplained) &&
        directionOfSteps(whole, found.tracked)) {
        ModelChoice lag = choice;
        lag.order = 1;
        Progress quiet(&progress);
        std::vector<CandidateModel> plain = candidatesBy(Criterion::FreeRun, whole, found, lag, quiet);
        return *plain.front().found.freeRunFit > *best.freeRunFit + kClearLead ? plain : running;
    }
    // A few moves of the input cannot tell a load from the plant.
    if (!choice.mayPredict || excitationOf(whole).moves < kMovesToSpareRows) {
        return running;
    }
    const bool closedLoop = isUnderFeedback(best, whole);
    // Leaning on the sensor flatters a fit.
    const double enough = best.leansOnSensor(whole) ? 90 : closedLoop ? 80 : 50;
    // Without feedback, a drift of the signal lowers that fit and leaves the model right.
    const bool onlyDrifts = !closedLoop && std::max(best.explained, best.explainedQuickly) >= 0.8;
    if (onlyDrifts || (best.isUsable() && *best.freeRunFit >= enough)) {
        return running;
    }
    Progress quiet(&progress);
    std::vector<CandidateModel> predicting = candidatesBy(Criterion::Prediction, whole, found, choice, quiet);
    const Identification& rival = predicting.front().found;
    if (rival.uncertainty->signInDoubt) {
        return running;
    }
    if (rival.isUsable()) {
        // Without feedback a free run is unbiased, and gives way only where loads are plainly what it lacks.
        return closedLoop || 100 * rival.explained > *best.freeRunFit + kClearLead ? predicting : running;
    }
    // Under feedback, a free run may have fitted the inverse of the controller.
    for (CandidateModel& each : running) {
        each.found.uncertainty->signInDoubt |= SmallSignalModel(each.found.model, 0).actsDirectly() !=
                                               SmallSignalModel(rival.model, 0).actsDirectly();
    }
    return running;
}

} // namespace

std::vector<const Model*> Identification::allModels() const {
    std::vector<const Model*> all{&model};
    const auto add = [&](const Model& other) {
        if (std::ranges::none_of(all, [&](const Model* held) { return *held == other; })) {
            all.push_back(&other);
        }
    };
    add(validation);
    add(tested);
    std::ranges::for_each(plausible, add);
    std::ranges::for_each(others, add);
    return all;
}

double Identification::sensorError() const {
    return std::sqrt(noise[tracked] * noise[tracked] / 3 + resolution[tracked] * resolution[tracked] / 12) /
           scaling.states[tracked].halfRange;
}

bool Identification::leansOnSensor(const TrainingData& data) const {
    return !lastingPoles(tested, memoryRows(data.wholeRecord(), judging)).empty();
}

void Identification::boundError(const TrainingData& data, const ModelChoice& choice) {
    const TrainingData& whole = data.wholeRecord();
    // In a relay's cycle, the harmonics of any nonlinearity look just like modes.
    const auto modesIn = [&](const TrainingData& rows) {
        return choice.heedsRelay && relayCycleOf(rows, tracked) ? std::vector<MissedMode>()
                                                                : missedModesOf(*this, rows);
    };
    missed = experiment ? modesIn(rowsOf(whole, *experiment)) : modesIn(whole);
    // Dry friction damps a swing by its size, so an error in it looks like a second mode beside the model's
    // own. That is no mode of the plant at rest, where the margins are taken.
    if (choice.forgivesFriction && model.structure.has(Effect::RateFriction)) {
        for (const std::complex<double> pole : polesOf(model)) {
            std::erase_if(missed, [&](const MissedMode& each) {
                return Interval{0.5, 1.5}.contains(each.bounds.likeliest.frequency / pole.imag());
            });
        }
    }
}

void Identification::serialize(Archive& archive, const TrainingData& data, const ModelChoice& choice) {
    const std::size_t sensors = data.measuredStates;
    archive.count(tracked, sensors - 1);
    const auto serializeModel = [&](Model& each) {
        each.serialize(archive, sensors);
        std::bitset<kMaxStates> covered(1U << tracked);
        std::ranges::for_each(each.sides, [&](const SideSensor& side) { covered.set(side.signal); });
        archive.require(covered.count() == sensors, "the sensors of the model");
        archive.require(each.paths.size() == data.disturbances.size(), "the disturbances of the model");
    };
    for (Model* each : {&model, &tested, &validation}) {
        serializeModel(*each);
    }
    if (archive.format() > 3) {
        archive.choice(judging, Judging::WholeRecord);
        archive.list(plausible, kMostPlausibleModels, serializeModel);
        if (archive.present(uncertainty.has_value())) {
            (uncertainty ? *uncertainty : uncertainty.emplace()).serialize(archive);
        }
    }
    if (archive.format() > 3 && archive.present(experiment.has_value())) {
        RowRange& rows = experiment ? *experiment : experiment.emplace();
        archive.count(rows.end, data.wholeRecord().rows());
        archive.count(rows.first, rows.end);
        archive.require(rows.size() >= kLeastExperimentRows, "the rows of the model");
        archive.list(others, kMostExperiments, serializeModel);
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
        boundError(data, choice);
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
    found.judging = judgingFor(rowsOf(data.wholeRecord(), rows), found.tracked);
    judgeOnOwnRows(found, data.wholeRecord());
    return found.explained;
}

} // namespace dl
