#include "core/design/tuning_stage.h"

#include "core/base/error.h"
#include "core/control/shapers/local_shaper.h"
#include "core/control/shapers/model_shaper.h"
#include "core/design/tasks/one_step_tasks.h"
#include "core/design/tasks/stage_build.h"
#include "core/settings/value.h"
#include "core/tuning/kernel_tuning.h"
#include "core/tuning/local_tuning.h"
#include "core/tuning/observer_tuning.h"
#include "core/tuning/peak_ladder.h"

namespace dl {
namespace {

struct ObserverTuningTask {
    struct Result {
        TunedConstants tuned;
        std::shared_ptr<const ObserverModel> observer;
    };

    std::shared_ptr<const Identification> found;
    Interval limits;
    Demands demands;
    GivenConstants given;
    bool rehearses;

    bool operator==(const ObserverTuningTask&) const = default;

    Result run(Progress& progress) const {
        progress.report(0);
        const std::size_t hold = identifiedHold(*found, limits, demands);
        const TunedConstants tuned = rehearses ? search(hold, progress) : usualConstants(*found, given, hold);
        return {tuned, std::make_shared<const ObserverModel>(*found, tuned.noise)};
    }

    TunedConstants search(std::size_t hold, Progress& progress) const {
        return tuneObserver(*found, modelTrial(*found, limits, demands, hold, trialStep(*found, hold)),
                            {.given = given, .hold = hold, .checksEachRow = true}, progress);
    }
};

struct EstimatedTrainingTask {
    struct Result {
        Trained trained;
        double detuning = 1;
    };

    std::shared_ptr<const TrainingData> data;
    ObserverTuningTask tuning;
    TrainingOptions training;
    std::size_t mostSamples;
    double trackedRange;

    bool operator==(const EstimatedTrainingTask&) const = default;

    Result run(const ObserverTuningTask::Result& searched, Progress& progress) const {
        constexpr double kWidestKernel = 2.4;
        constexpr std::size_t kLongestKernelTrial = 1500;
        const Identification& found = *tuning.found;
        const auto& [tuned, observer] = searched;
        const std::shared_ptr<const TrainingData> estimated =
            estimatedData(*observer, *data, mostSamples, progress);
        TrainingOptions options = training;
        const ModelLaw law(observer->model(), tuned.costs, found.scaling.input.scaled(options.inputLimits));
        options.modelled = std::make_shared<const TrainingData>(
            modelledSteps(*observer, law, *estimated, rangeOf(tuning.demands.levels), tuned.hold));

        if (options.scheme == LearningScheme::Residual) {
            options.kernelWidth = correctionWidthOf(options, trackedRange);
            return {train(estimated, options, progress)};
        }
        const bool tried = tuning.rehearses && tuned.hold <= kLongestKernelTrial;
        const bool choosesWidth = tried && !options.kernelWidth && options.scaling == ScalingMode::Auto;
        options.kernelWidth = choosesWidth ? kWidestKernel : options.kernelWidth;
        Progress first(progress, 0, 0.3);
        Trained trained = train(estimated, options, first);
        if (!tried) {
            return {trained};
        }
        // Longer holds and other noise than the search has seen.
        const TuningTrial trial =
            modelTrial(found, options.inputLimits, tuning.demands,
                       std::max(tuned.hold, std::min<std::size_t>(tuned.hold * 3 / 2, 400)) + 1, 1);
        const KernelTuning kernels{trial, observer, options};
        if (choosesWidth) {
            trained = kernels.chooseKernels(trained, tuned.costs, progress);
        }
        progress.report(0.8);
        return {trained, tuning.given.inputCost ? 1 : kernels.chooseDetuning(trained, tuned.costs, progress)};
    }
};

struct TrainingTask {
    using Result = Trained;

    std::shared_ptr<const TrainingData> data;
    TrainingOptions options;

    bool operator==(const TrainingTask&) const = default;

    Result run(Progress& progress) const {
        progress.report(0);
        return train(data, options, progress);
    }
};

struct LocalFitTask {
    using Result = std::shared_ptr<const LocalShaper>;

    std::shared_ptr<const TrainingSet> trainingSet;
    LocalShaperOptions options;

    bool operator==(const LocalFitTask&) const = default;

    Result run(Progress& progress) const {
        progress.report(0.7);
        return std::make_shared<const LocalShaper>(*trainingSet, options, progress);
    }
};

struct LocalTuningTask {
    using Result = TunedConstants;

    Trained trained;
    std::shared_ptr<const LocalShaper> fits;
    std::shared_ptr<const Identification> found; ///< may be null
    GivenConstants given;
    bool integrates;
    std::optional<Demands> demands; ///< nothing without a trial

    bool operator==(const LocalTuningTask&) const = default;

    Result run(const Progress& progress) const {

        const TrainingSet& set = *trained.trainingSet;
        TunedConstants constants = usualDirectConstants(given, set.calibration().states(), integrates);
        if (demands) {
            progress.throwIfCancelled();
            constants.hold = found && found->isUsable()
                                 ? identifiedHold(*found, set.calibration().inputLimits, *demands)
                                 : localHold(localSurrogates(set, *fits), rangeOf(demands->levels));
            tuneLocally(constants, *trained.inverse, *fits, localTrial(set, *fits, *demands, constants.hold),
                        given, progress);
        }
        return constants;
    }
};

GivenConstants givenConstantsOf(const Settings& settings) {
    return {settings.chosen<double>(Key::ShaperInputCost), settings.chosen<double>(Key::ShaperRateCost),
            settings.chosen<double>(Key::ObserverLoadNoise),
            settings.chosen<double>(Key::ObserverInputNoise)};
}

/// The first few of the user's levels, as far as the data reach, or a linear model. Where those hardly
/// differ, levels inside the data.
std::vector<double> trialLevels(const ModelStage& model, const Settings& settings) {
    constexpr std::size_t kLevels = 6;
    const Interval data = model.signalRanges[model.tracked];
    const double beyond =
        model.observesStructure() && model.identification->model.structure.isLinear() ? 5 : 0.25;
    const Numbers given = settings.chosen<Numbers>(Key::ReferenceLevels).value_or(model.automaticLevels);
    std::vector<double> levels;
    for (std::size_t index = 0; index < kLevels; ++index) {
        levels.push_back(Interval{data.at(-beyond), data.at(1 + beyond)}.clamp(given[index % given.size()]));
    }
    return rangeOf(levels).width() > data.width() / 50 ? levels : levelsForRecord(model);
}

Demands demandsOf(const TuningStage& tuning, const Settings& settings) {
    const bool missedModes = tuning.identification && !tuning.identification->missed.empty();
    const auto inUnitsOf = [&](Key key, double unit) {
        const std::optional<double> given = settings.chosen<double>(key);
        return given ? std::optional(*given / unit) : std::nullopt;
    };
    Demands demands{
        trialLevels(tuning, settings),
        settings.number(Key::TuningJitter) / 100,
        settings.number(Key::TuningLoad) / 100,
        settings.number(Key::TuningSensitivity),
        tuning.actuator,
        missedModes ? tuning.behaviour.modelError : ModelError::Respected,
        {inUnitsOf(Key::TuningOvershoot, 100), inUnitsOf(Key::TuningSettlingTime, tuning.stepTime())},
        tuning.behaviour.tunesGently};
    // Between two rungs nothing is tuned again.
    demands.sensitivity = tunedPeakOf(demands);
    return demands;
}

TrainingOptions trainingOptionsOf(const TuningStage& tuning, const Settings& settings) {
    return {
        .inputLimits = tuning.inputLimits,
        .scaling = settings.choice<ScalingMode>(Key::Scaling),
        .norm = settings.choice<Norm>(Key::Norm),
        .coordinates = settings.choice<CoordinateChoice>(Key::Coordinates),
        .kernelWidth = settings.chosen<double>(Key::KernelWidth),
        .warmStart = settings.flag(Key::WarmStart),
        .learning = learningOf(tuning, settings),
        .gainEstimator = settings.choice<GainEstimator>(Key::GainEstimator),
        .horizon = settings.chosen<double>(Key::Horizon),
        .radius = settings.number(Key::Radius),
        .margins = {settings.chosen<double>(Key::MarginDelta), settings.chosen<double>(Key::MarginGammaStar),
                    settings.chosen<double>(Key::MarginGammaG), settings.chosen<double>(Key::MarginEpsilon)},
        .envelope = settings.choice<EnvelopeKind>(Key::Envelope),
        .scheme = tuning.scheme()};
}

void tuneWithObserver(TuningStage& tuning, StageBuild& build, Progress& progress) {
    const Settings& settings = build.settings;
    const SavedResults& saved = build.saved;
    const EstimatedTrainingTask task{tuning.data,
                                     {tuning.identification, tuning.inputLimits, tuning.demands,
                                      givenConstantsOf(settings), settings.flag(Key::TuningRehearsal)},
                                     tuning.training,
                                     mostEstimatedSamples(settings),
                                     tuning.signalRanges[tuning.tracked].width()};
    if (saved.observerModel) {
        build.cache.keep(task.tuning, {*saved.tuned, saved.observerModel});
        build.cache.keep(task, {saved.trained, saved.tuned->detuning});
    }
    Progress searching(progress, 0, 0.3);
    Progress training(progress, 0.3, 1);
    const ObserverTuningTask::Result searched = build.resultOf(task.tuning, searching);
    const EstimatedTrainingTask::Result learned = build.resultOf(task, searched, training);
    tuning.tuned = searched.tuned;
    tuning.tuned.detuning = learned.detuning;
    tuning.observerModel = searched.observer;
    tuning.trained = learned.trained;
}

void tuneOnOneStepModel(TuningStage& tuning, StageBuild& build, Progress& progress) {
    const Settings& settings = build.settings;
    const SavedResults& saved = build.saved;
    const OneStepDemands asked{tuning.oneStep, tuning.inputLimits, tuning.demands, givenConstantsOf(settings),
                               settings.flag(Key::TuningRehearsal) && tuning.shapesReference};
    const auto tuned = [&](const auto& task) {
        if (saved.tuned) {
            build.cache.keep(task, *saved.tuned);
        }
        return build.resultOf(task, progress);
    };
    const auto trained = [&](const OneStepTrainingTask& task) {
        if (saved.trained.inverse) {
            build.cache.keep(task, saved.trained);
        }
        return build.resultOf(task, progress);
    };
    if (tuning.usesObserver) {
        tuning.tuned = tuned(OneStepObserverTask{asked});
        tuning.trained = trained({tuning.oneStep, tuning.data, tuning.training,
                                  Estimation{tuning.tuned.noise, mostEstimatedSamples(settings)}});
    } else {
        tuning.trained = trained({tuning.oneStep, tuning.data, tuning.training});
        // Measured data leave the model biased, which only integral action removes.
        tuning.tuned =
            tuned(DirectLoopTask{asked, tuning.trained.inverse, tuning.shapesReference && tuning.fromFile});
    }
}

void tuneWithLocalFits(TuningStage& tuning, StageBuild& build, Progress& progress) {
    const Settings& settings = build.settings;
    const TrainingTask training{tuning.data, tuning.training};
    if (build.saved.trained.inverse) {
        build.cache.keep(training, build.saved.trained);
    }
    Progress first(progress, 0, 0.7);
    tuning.trained = build.resultOf(training, first);
    tuning.localFits = build.resultOf(
        LocalFitTask{tuning.trained.trainingSet, {tuning.tracked, settings.count(Key::ShaperNeighbours)}},
        progress);
    // Measured data leave the shaper's local models biased, which only integral action removes.
    const LocalTuningTask search{tuning.trained,
                                 tuning.localFits,
                                 tuning.identification,
                                 givenConstantsOf(settings),
                                 tuning.shapesReference && tuning.fromFile,
                                 tuning.tunesByTrial ? std::optional(tuning.demands) : std::nullopt};
    if (build.saved.tuned) {
        build.cache.keep(search, *build.saved.tuned);
    }
    tuning.tuned = build.resultOf(search, progress);
}

} // namespace

Learning learningOf(const TuningStage& tuning, const Settings& settings) {
    // The observer has taken the noise off already, and a dead zone would leave part of each load unlearned.
    const double slabShare = tuning.usesObserver ? 0 : 0.1;
    const double coherence = tuning.scheme() == LearningScheme::Residual ? 0.8
                             : tuning.usesObserver                       ? 0.95
                                                                         : 0.9;
    return {settings.choice<LearningMode>(Key::LearningMode),
            settings.numberOr(Key::Coherence, coherence),
            settings.count(Key::LearningWindow),
            settings.numberOr(Key::SlabShare, slabShare),
            settings.flag(Key::RejectOutliers),
            behaviourOf(settings).monitorsLearning,
            behaviourOf(settings).skipsFirstLoads};
}

std::size_t mostEstimatedSamples(const Settings& settings) {
    // More would slow each step and teach nothing new, since neighbouring estimates are much alike.
    return std::min<std::size_t>(3600, settings.count(Key::DataMaxSamples));
}

std::shared_ptr<const TrainingData> estimatedData(const ObserverModel& observer, const TrainingData& record,
                                                  std::size_t mostSamples, const Progress& progress) {
    progress.throwIfCancelled();
    return validEstimates(observer.estimatedRecord(record, mostSamples, progress));
}

double correctionWidthOf(const TrainingOptions& options, double trackedRange) {
    // Fine enough for friction and cogging, with some hundred centres.
    return options.kernelWidth.value_or((options.scaling == ScalingMode::Auto ? 2 : trackedRange) / 40);
}

std::shared_ptr<const TrainingData> validEstimates(TrainingData data) {
    try {
        validate(data);
    } catch (const InputError& fault) {
        refuseBecause(Key::Observer,
                      std::string("the states that it estimates from this record are of no use. ") +
                          fault.what());
    }
    return std::make_shared<const TrainingData>(std::move(data));
}

TuningStage tuningStageOf(const ModelStage& model, StageBuild& build, Progress& progress) {
    const Settings& settings = build.settings;
    TuningStage tuning{model, behaviourOf(settings)};
    tuning.shapesReference = settings.chosen<bool>(Key::ReferenceShaping)
                                 .value_or(model.plant->needsShaping || model.usesObserver);
    tuning.tunesByTrial =
        model.usesObserver || (settings.flag(Key::TuningRehearsal) && tuning.shapesReference);
    tuning.demands = demandsOf(tuning, settings);
    tuning.training.scheme = model.usesObserver && tuning.shapesReference ? tuning.behaviour.behindObserver
                                                                          : LearningScheme::WholeInput;
    tuning.training = trainingOptionsOf(tuning, settings);
    (model.oneStep        ? tuneOnOneStepModel
     : model.usesObserver ? tuneWithObserver
                          : tuneWithLocalFits)(tuning, build, progress);
    if (model.retrained) {
        tuning.tuned.hold = model.retrained->hold;
    }
    return tuning;
}

} // namespace dl
