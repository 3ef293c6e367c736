#include "core/design/analysis_stage.h"

#include "core/design/loop_checks.h"
#include "core/design/tasks/stage_build.h"
#include "core/method/3_1_kernel_sum.h"
#include "core/model/diagnostics/hidden_state.h"
#include "core/stability/proven_region.h"

namespace dl {
namespace {

std::optional<LoopGains> loopGainsOf(const DesignStage& design, const Analysis& analysis,
                                     const Progress& progress) {
    // There the kernels are the loop's integrator, so no response without them is worth the name.
    if (design.usesObserver && design.scheme() == LearningScheme::WholeInput) {
        return std::nullopt;
    }
    const Interval targets = design.trackedScale().physical(analysis.request.targets);
    const std::optional<DisturbanceGains> gains = disturbanceGainsOf(
        design.regulatorWith(*design.method),
        {{.learning = {.mode = LearningMode::Frozen}}, analysis.request.reference, design.actuator},
        modelSetOf(design, spreadLevels(std::array{targets.lower, targets.middle(), targets.upper}, 3)),
        2 * design.tuned.hold, progress);
    if (!gains) {
        return std::nullopt;
    }
    LoopGains found{.output = gains->output, .state = gains->state, .ripple = gains->ripple};
    for (const OperatingPoint& point : analysis.operating) {
        found.largestState = std::max(found.largestState, point.stateNorm);
        if (design.scheme() == LearningScheme::WholeInput) {
            const double input = design.method->kernels().valueAt(point.omega);
            found.outside = std::max(found.outside, std::abs(input - point.envelope.clamp(input)));
        }
    }
    return found;
}

/// A file need not be a record of the plant that the settings name.
bool plantKeepsBounds(const ModelStage& model) {
    if (!model.stepBounds || !model.fromFile || model.plant->name == kFittedPlant) {
        return true;
    }
    const TrainingData& data = *model.data;
    const std::vector<std::size_t>& sensors = model.wiring.sensors;
    std::size_t misses = 0;
    for (std::size_t row = 0; row < data.rows(); ++row) {
        Sample step{data.stateAt(row), model.inputLimits.clamp(data.input.values[row])};
        State state = model.start;
        for (std::size_t sensor = 0; sensor < sensors.size(); ++sensor) {
            state[sensors[sensor]] = step.state[sensor];
        }
        const State next = nextState(*model.plant, state, step.input, model.conditions);
        for (const std::size_t axis : sensors) {
            step.next.push_back(next[axis] + (row % 2 == 0 ? 1 : -1) * model.conditions.disturbance[axis]);
        }
        misses += model.stepBounds->envelope.admits(step) ? 0 : 1;
    }
    return misses <= HoldOutTest::mostMissesAmong(data.rows());
}

struct HoldOutTask {
    using Result = HoldOutTest;

    std::shared_ptr<const TrainingSet> trainingSet;
    TrainingOptions options;

    bool operator==(const HoldOutTask&) const = default;

    Result run(Progress& progress) const {
        progress.report(0);
        return validateOnHeldOut(*trainingSet, options, progress);
    }
};

struct RecordFaultTask {
    struct Result {
        std::optional<Condition> fault;
        bool wholeState;
        bool keepsBounds;
    };

    ModelStage model;

    bool operator==(const RecordFaultTask&) const = default;

    Result run(const Progress& progress) const {
        progress.throwIfCancelled();
        return {faultOfData(model),
                model.seesPlantState() &&
                    !(model.identification && model.fromFile && hidesState(*model.data)),
                plantKeepsBounds(model)};
    }
};

struct FindingsTask {
    using Result = RecordFindings;

    TuningStage tuning;
    std::shared_ptr<const TrainingData> validation;
    std::optional<Condition> fault;
    Interval targets;

    bool operator==(const FindingsTask&) const = default;

    Result run(const Progress& progress) const {
        progress.throwIfCancelled();
        return {plantMisfitOf(tuning), fault, doubtOnRoles(*tuning.data),
                warningsOnRecord(tuning, validation, fault, targets)};
    }
};

struct AnalysisTask {
    using Result = std::shared_ptr<const Analysis>;

    DesignStage design;
    AnalysisRequest request;
    Evidence evidence;

    bool operator==(const AnalysisTask&) const = default;

    Result run(Progress& progress) const {
        progress.report(0.5);
        return analysisOf(design, request, evidence, progress);
    }
};

} // namespace

RegionRequest regionRequestOf(const DesignStage& design, Interval filteredTargets) {
    const Calibration& calibration = design.calibration();
    return {
        {design.stepBounds->envelope, *design.shaper, calibration.scaling, calibration.norm, filteredTargets},
        design.stepBounds->heldOut,
        design.plantAtStart().trueSignals()};
}

std::shared_ptr<const Analysis> analysisOf(const DesignStage& design, const AnalysisRequest& request,
                                           const Evidence& evidence, const Progress& progress) {
    Analysis analysis = analyse(design.trained.trainingSet, *design.shaper, request, evidence, progress);
    analysis.loop = loopGainsOf(design, analysis, progress);
    if (request.filteredTargets && design.stepBounds) {
        analysis.region =
            std::make_shared<const ProvenRegion>(regionRequestOf(design, *request.filteredTargets), progress);
    }
    return std::make_shared<const Analysis>(std::move(analysis));
}

AnalysisStage analysisStageOf(const DesignStage& design, Interval targets, const AnalysisRequest& request,
                              StageBuild& build, Progress& progress) {
    const auto [fault, wholeState, keepsBounds] = build.resultOf(RecordFaultTask{design}, progress);
    const Evidence evidence{
        build.resultOf(HoldOutTask{design.trained.trainingSet, design.training}, progress), wholeState,
        design.scheme(), keepsBounds};
    const auto validation = design.retrained ? nullptr : validationDataOf(design, build, progress);
    return {design, validation, build.resultOf(FindingsTask{design, validation, fault, targets}, progress),
            build.resultOf(AnalysisTask{design, request, evidence}, progress)};
}

} // namespace dl
