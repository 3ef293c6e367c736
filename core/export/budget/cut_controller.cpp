#include "core/export/budget/cut_controller.h"

#include "core/control/export/estimator_export.h"
#include "core/control/shapers/one_step_shaper.h"
#include "core/design/loop_checks.h"
#include "core/export/budget/dictionary_search.h"
#include "core/export/budget/smaller_model.h"
#include "core/export/budget/subsets.h"
#include "core/export/target_export.h"
#include "core/method/3_5_algorithm_1.h"

namespace dl {
namespace {

/// The run as it stands, as a study to start from. Of its schedule, only the changes of the plant stay.
Study studyInForce(const Simulation& simulation) {
    Study study = simulation.study();
    const StripTuning strip = simulation.options().regulator.tuning.strip;
    study.settings = simulation.settings().with(Key::LearningRetrain, std::string("off"));
    setWithinRange(study.settings, Key::Sigma, strip.sigma);
    setWithinRange(study.settings, Key::GammaDelta, strip.gammaDelta);
    study.conditions = trainingConditionsOf(*study.plant, study.settings);
    study.events.clear();
    std::ranges::copy_if(simulation.pendingEvents(), std::back_inserter(study.events),
                         [](const Event& event) { return event.change.name.starts_with("plant."); });
    std::unique_ptr<Law> law = simulation.regulator().law().clone();
    law->restart();
    study.law = std::move(law);
    // A board has no room for the tables that keep a proven region.
    study.stepBounds.reset();
    return study;
}

/// Firmware refines no estimates, so the slabs and γ_Δ stay as the run has left them.
void fixEstimates(Study& study, const Tuning& tuning) {
    if (tuning.learning.mode != LearningMode::Adaptive || !study.lawKind->isMethod) {
        return;
    }
    const KernelInverse& inverse = study.law->inverse();
    const State origin(study.calibration().states(), 0.0);
    setWithinRange(study.settings, Key::GammaDelta, study.law->inverseAt(origin, origin, tuning).gammaDelta);
    if (const double noise = study.calibration().inflated().delta;
        noise > 0 && study.scheme() == LearningScheme::WholeInput) {
        setWithinRange(study.settings, Key::SlabShare, inverse.slabHalfWidth(tuning.learning) / noise);
    }
    study.settings.set(Key::LearningMode, std::string("fixed"));
}

void countPaths(LoopShape& shape, std::span<const SampledPath> paths) {
    shape.paths = paths.size();
    for (const SampledPath& path : paths) {
        shape.forcePaths += path.entry == PathEntry::Input ? 1 : 0;
        shape.pathDelays += path.delay;
    }
}

LoopShape loopShapeOf(const Study& study, const RunOptions& options) {
    const Calibration& calibration = study.calibration();
    const Actuator& actuator = options.regulator.actuator;
    // A PID needs the observer only for the input from which a rate limit starts.
    const bool estimates = study.lawKind->basis != LawBasis::Reading || std::isfinite(actuator.rate);
    LoopShape shape{.basis = study.lawKind->basis,
                    .sensors = study.wiring.sensors.size(),
                    .states = calibration.states(),
                    .delay = estimates ? study.estimator->delay() : 0,
                    .previewTaps = study.preview->taps.size(),
                    .targetPoints = cornersOf(options.target).size(),
                    .sineTarget = options.target.kind == TargetKind::Sine,
                    .euclidean = calibration.norm == Norm::Euclidean,
                    .observer = study.usesObserver && estimates,
                    .wraps = std::ranges::any_of(study.data->states,
                                                 [](const Signal& signal) { return signal.wrapPeriod > 0; }),
                    .actuator = !actuator.isIdeal(),
                    .leastPulse = actuator.leastPulse > 1,
                    .governor = options.regulator.governor.hasLimits(),
                    .hysteresis =
                        study.lawKind->basis != LawBasis::Reading && !study.estimator->hysteresis().isNone(),
                    .residual = study.scheme() == LearningScheme::Residual,
                    .stripOnModel = options.regulator.tuning.basis == StripBasis::Model,
                    .learns = options.regulator.tuning.learning.mode != LearningMode::Frozen,
                    .monitored = options.regulator.tuning.learning.monitored};
    shape.oneStep = study.oneStep != nullptr;
    if (shape.oneStep && (shape.observer || steersByShaper(study))) {
        const OneStepModel& model = study.oneStep->fitted.model;
        shape.modelKernels = model.network().centres.size();
        const InputSearch search = inputSearchFor(*study.oneStep);
        shape.triedInputs = (search.intervals > 0 ? search.intervals + 2 : 0) + search.refinements +
                            (model.states() > model.sensors() ? 2 : 1);
        // A model that is cut may fill its grid of inputs where the whole one did not.
        shape.inputGroups = std::max(gridValuesFor(model.network().sharpness.back()), model.groups().size());
        if (shape.observer) {
            countPaths(shape, study.oneStep->fitted.sampledPaths());
        }
    } else if (shape.observer) {
        const SampledModel& model = study.observerModel->model();
        shape.closedFormPredictor = predictsInClosedForm(model);
        shape.nonlinearTerms = model.model().structure.effects.any();
        shape.curves = (isCurved(model.inputCurve()) ? 1 : 0) + (isCurved(model.outputCurve()) ? 1 : 0);
        countPaths(shape, model.paths());
    }
    if (study.lawKind->isMethod) {
        const KernelSum& kernels = study.law->kernels();
        shape.shapedKernels = !kernels.shape().isRound();
        shape.learnedCentres =
            shape.residual && shape.learns ? learnedCentresOf(kernels).size() : kernels.size();
    }
    return shape;
}

/// A report that nobody asked for must not crowd out the controller's tables. A PID has none.
bool hasAmpleRoomToWatch(LoopShape shape, const Budget& budget) {
    constexpr double kMostShare = 0.1;
    const Processor& processor = *budget.board->processor;
    const Footprint& room = budget.room;
    shape.watchesResponse = true;
    return shape.basis == LawBasis::Reading
               ? footprintOf(shape, {}, processor).fitsIn(room)
               : responseMonitorOn(processor).fitsIn(
                     {kMostShare * room.ram, kMostShare * room.flash, kMostShare * room.work});
}

std::size_t floatsOfLocalLaw(const Shaper& shaper) {
    const std::shared_ptr<const Shaper> single = shaper.cutTo(0);
    return single ? single->tableFloats() : 0;
}

TableSizes wholeSizesOf(const Study& study, const LoopShape& shape) {
    const Calibration& calibration = study.calibration();
    const bool rolls = study.behaviour.prediction == Prediction::Rolling;
    TableSizes whole;
    if (shape.oneStep) {
        whole.modelKernels = shape.observer || shape.basis >= LawBasis::Shaper
                                 ? std::max(shape.modelKernels, kMostSteadyLevels)
                                 : 0;
    } else if (shape.basis >= LawBasis::Shaper && !shape.observer) {
        whole.localLaws =
            steersByShaper(study) ? study.shaper->tableFloats() / floatsOfLocalLaw(*study.shaper) : 1;
    } else if (shape.observer && !shape.closedFormPredictor) {
        whole.predictedInputs = rolls ? std::min(shape.delay, RollingPredictor::kInputsAStep) : shape.delay;
    }
    if (shape.basis >= LawBasis::Envelope) {
        whole.nominalKernels = calibration.about ? calibration.about->nominal.kernels().size() : 0;
        whole.samples = study.trainingSet().samples().size();
    }
    if (shape.basis == LawBasis::Kernels) {
        whole.capacity = shape.learns ? kMaxCentres : std::min(study.law->kernels().size() + 1, kMaxCentres);
        whole.window = shape.residual ? 0 : shape.learns ? study.settings.count(Key::LearningWindow) : 1;
    }
    return whole;
}

/// Where σ must cover the envelope, and where the run has met it.
std::vector<Point> pointsThatMatter(const Analysis& analysis, const std::vector<Row>& path) {
    constexpr std::size_t kMostOfEach = 400;
    std::vector<Point> points;
    for (const OperatingPoint& point : evenlyThinned(analysis.operating, kMostOfEach)) {
        points.push_back(point.omega);
    }
    for (const Row& omega : evenlyThinned(path, kMostOfEach)) {
        points.emplace_back(omega.begin(), omega.end());
    }
    return points;
}

/// Cuts all but the dictionary, and analyses the loop anew if that has changed it.
void cutAroundLaw(Study& study, const TrainingData& recorded, const TableSizes& whole,
                  const TableSizes& sizes, const std::vector<Row>& path, const Progress& progress) {
    if (sizes.predictedInputs < whole.predictedInputs) {
        study.estimator = study.estimator->cutTo(sizes.predictedInputs);
    }
    if (sizes.modelKernels < whole.modelKernels) {
        study.buildPartsOn(
            withFewerKernels(*study.oneStep, recorded, study.inputLimits, sizes.modelKernels, progress));
    }
    if (sizes.localLaws > 0) {
        study.shaper =
            study.shaper->cutTo(sizes.localLaws > 1 ? sizes.localLaws * floatsOfLocalLaw(*study.shaper) : 0);
    }
    Evidence evidence = study.analysis->evidence;
    std::shared_ptr<const TrainingSet>& trainingSet = study.trained.trainingSet;
    if (sizes.nominalKernels < whole.nominalKernels) {
        trainingSet =
            withSimplerNominal(*trainingSet, sizes.nominalKernels, study.training.margins, progress);
        // That test was of another envelope.
        evidence.holdOut = {};
    }
    if (sizes.samples < whole.samples) {
        // Learning starts from the slabs of the last samples.
        trainingSet =
            withFewerSamples(*trainingSet, {sizes.samples, std::min(whole.window, sizes.samples / 8)},
                             pointsThatMatter(*study.analysis, path), progress);
    }
    if (trainingSet != study.analysis->trainingSet || sizes.localLaws < whole.localLaws ||
        sizes.modelKernels < whole.modelKernels) {
        study.trained.inverse =
            std::make_shared<const KernelInverse>(trainingSet, study.law->inverse().estimates());
        study.analysis = analysisOf(study, study.analysis->request, evidence, progress);
    }
}

/// An automatic σ follows the envelope, where that has widened.
void widenStrip(Study& study, const Premises& premises) {
    const double gammaDelta = study.settings.number(Key::GammaDelta);
    setWithinRange(study.settings, Key::Sigma,
                   std::max(study.settings.number(Key::Sigma),
                            chooseStrip(*study.analysis, premises, {}, gammaDelta).sigma));
}

std::shared_ptr<const Study> withFreshCaches(Study study) {
    study.trials = std::make_shared<TrialCache>();
    study.robustness = std::make_shared<RobustnessCache>();
    return std::make_shared<const Study>(std::move(study));
}

} // namespace

bool steersByShaper(const Study& study) {
    return study.shapesReference || study.lawKind->basis == LawBasis::Shaper;
}

CutController cutToFit(const Simulation& simulation, const Budget& budget, ResponseWatch watch,
                       const Progress& progress) {
    Study study = studyInForce(simulation);
    RunOptions options = simulation.options();
    LoopShape shape = loopShapeOf(study, options);
    shape.watchesResponse = watch == ResponseWatch::Required || hasAmpleRoomToWatch(shape, budget);
    // Learning that is not monitored would drift, so a board without room for both gets neither.
    const bool learningLeftOut = study.lawKind->isMethod && shape.learns &&
                                 !smallestFormFits(shape, wholeSizesOf(study, shape), budget);
    if (learningLeftOut) {
        options.regulator.tuning.learning.mode = LearningMode::Frozen;
        const bool watchesResponse = shape.watchesResponse;
        shape = loopShapeOf(study, options);
        shape.watchesResponse = watchesResponse;
    }
    const TableSizes whole = wholeSizesOf(study, shape);
    const TableAllocation allocation(shape, whole, budget);

    Analysis withoutRegion = *simulation.currentAnalysis(progress);
    withoutRegion.region.reset();
    withoutRegion.request.filteredTargets.reset();
    study.analysis = std::make_shared<const Analysis>(std::move(withoutRegion));
    const TrialRun wholeRun = trialRunOf(study, progress);
    fixEstimates(study, simulation.options().regulator.tuning);
    if (learningLeftOut) {
        study.settings.set(Key::LearningMode, std::string("frozen"));
    }
    const auto cutTo = [&](const TableSizes& sizes) {
        Study cut = study;
        // A retrained model still holds over the first record, of which its own rows show only a part.
        cutAroundLaw(cut, simulation.firstStudy().trainingSet().data(), whole, sizes, wholeRun.path,
                     progress);
        if (cut.trained.trainingSet != study.trained.trainingSet &&
            simulation.settings().isAutomatic(Key::Sigma) &&
            options.regulator.tuning.basis == StripBasis::Envelope) {
            widenStrip(cut, simulation.premises());
        }
        return cut;
    };

    if (!study.lawKind->isMethod) {
        Study cut = cutTo(allocation.sizes());
        cut.law = cut.lawKind->make(cut.lawParts(cut.pidGains));
        const TrialErrors errors = trialRunOf(cut, progress).errors;
        return {withFreshCaches(std::move(cut)), shape, allocation.sizes(), errors, wholeRun.errors};
    }
    DictionarySearch search(study, shape, wholeRun, progress);
    search.tryWithin(cutTo(allocation.sizes()), allocation);
    // A guarantee rests on the envelope, and is not given up for a smaller error.
    const bool guaranteed =
        evaluate(*study.analysis, simulation.premises(), simulation.options().regulator.tuning.strip)
            .verdict == Verdict::Guaranteed;
    if (const TableAllocation learning = allocation.favouringDictionary();
        !search.isDone() && !guaranteed && learning.sizes() != allocation.sizes()) {
        search.tryWithin(cutTo(learning.sizes()), learning);
    }
    DictionarySearch::Finding found = search.best();
    if (!shape.residual) {
        // There the loop's gains depend on the kernels.
        const Analysis& analysis = *found.study.analysis;
        found.study.analysis = analysisOf(found.study, analysis.request, analysis.evidence, progress);
    }
    return {withFreshCaches(std::move(found.study)),
            shape,
            found.sizes,
            found.errors,
            wholeRun.errors,
            learningLeftOut};
}

} // namespace dl
