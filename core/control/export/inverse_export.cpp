#include "core/control/export/inverse_export.h"

#include "core/control/export/export_plan.h"
#include "core/control/laws/correction.h"
#include "core/control/monitors/learning_monitor.h"
#include "core/method/3_5_algorithm_1.h"
#include "firmware_templates.h"

namespace dl {
namespace {

double kernelSharpness(const KernelSum& function) {
    return 1 / (2 * function.width() * function.width());
}

} // namespace

void emitDecay(CProgram& out) {
    // Beyond the last, a kernel is a ten-millionth of its peak.
    constexpr int kDecays = 64;
    if (out.hasPart(c_template::decay)) {
        return;
    }
    std::vector<double> decays;
    for (int quarter = 0; quarter <= kDecays; ++quarter) {
        decays.push_back(std::exp(-quarter / 4.0));
    }
    out.whole("DECAYS", kDecays);
    out.list("decays", decays, "exp(-i / 4)");
    out.addPart(c_template::decay);
}

void emitEnvelope(CProgram& out, const TrainingSet& trainingSet) {
    const Calibration& calibration = trainingSet.calibration();
    const std::size_t axes = 2 * calibration.states();
    const Nominal nominal = calibration.about ? calibration.about->nominal : Nominal(axes);
    emitDecay(out);
    out.whole("AXES", axes, "of omega");
    out.number("envelope_slope", calibration.envelopeSlope());
    out.number("envelope_noise", calibration.envelopeNoise());
    CRows kernels;
    for (const double weight : nominal.kernels().weights()) {
        kernels.push_back(cRow(joined(nominal.kernels().centres().at(kernels.size()), State{weight})));
    }
    out.whole("NOMINAL_KERNELS", kernels.size());
    out.number("nominal_sharpness", kernelSharpness(nominal.kernels()));
    out.list("nominal_linear", nominal.linear(), "on (omega, 1)");
    out.table("nominal_kernels", kernels, axes + 1,
              "The fixed guess that the envelope lies about: centre, weight.");
    CRows samples;
    std::ranges::transform(trainingSet.coneRows(), std::back_inserter(samples),
                           [](const Row& row) { return cRow(row); });
    out.whole("SAMPLES", samples.size());
    out.table("samples", samples, axes + 1, "Training samples: omega, and the input less that guess.");
    const bool increments = calibration.coordinates.usesIncrements();
    out.whole("INCREMENTS", increments ? 1 : 0);
    out.list("increment_scale",
             increments ? calibration.coordinates.incrementScale : State(calibration.states(), 1.0));
    out.addPart(c_template::envelope);
}

void emitKernels(CProgram& out, const KernelSum& function, const TrainingSet& trainingSet,
                 const ExportPlan& plan) {
    emitEnvelope(out, trainingSet);
    out.number("sigma", plan.strip.sigma);
    out.number("gamma_delta", plan.strip.gammaDelta);
    out.whole("STRIP_ON_MODEL", plan.basis == StripBasis::Model ? 1 : 0);
    CRows covered;
    for (std::size_t axis = 0; axis < trainingSet.calibration().states(); ++axis) {
        covered.push_back({trainingSet.coveredRange(axis).lower, trainingSet.coveredRange(axis).upper});
    }
    out.table("covered", covered, 2, "The range of each state within which the data are trusted.");

    const std::size_t axes = function.centres().dimension();
    out.whole("LEARNS", plan.learning.mode == LearningMode::Frozen ? 0 : 1);
    out.whole("KERNEL_AXES", axes);
    out.whole("TRAINED", function.size(), "centres");
    out.whole("CAPACITY", function.capacity(), "those, and the ones that may be added");
    out.number("kernel_sharpness", kernelSharpness(function), "1 / (2 width^2)");
    out.number("coherence_limit", plan.learning.coherence);
    CRows centres;
    for (std::size_t centre = 0; centre < function.size(); ++centre) {
        centres.push_back(cRow(function.centres().at(centre)));
    }
    const KernelShape& shape = function.shape();
    out.whole("SHAPED", shape.isRound() ? 0 : 1, "whether the next three apply");
    out.list("axis_sharpness", shape.isRound() ? Point(axes, 1.0) : shape.sharpness,
             "by which points are stretched");
    out.list("inverse_linear", shape.isRound() ? Point(axes, 0.0) : shape.linear,
             "slopes that add to the kernels");
    out.number("constant_kernel", shape.constant, "the first kernel's value everywhere");
    out.table("centres", centres, axes);
    out.list("weights", function.size() > 0 ? cRow(function.weights()) : std::vector{0.0});
    out.addPart(c_template::kernels,
                {"float learned" + cLength(function.capacity()) +
                     "; /* what each weight has gained since the export */",
                 "float added" + cLength(function.capacity() - function.size()) + cLength(axes) +
                     "; /* new centres */",
                 "float row" + cLength(function.capacity()) + "; /* the kernels at the latest point */",
                 "short centre_count;"});
}

void emitInverse(CProgram& out, const KernelInverse& inverse, const ExportPlan& plan) {
    const Calibration& calibration = inverse.trainingSet().calibration();
    const Learning& learning = plan.learning;
    const bool learns = learning.mode != LearningMode::Frozen;
    out.whole("WINDOW", learning.window, "the latest samples that are learned from");
    out.number("slab_half_width", inverse.slabHalfWidth(learning));
    out.number("believed_miss", std::min(inverse.believedMiss(learning), 1e30),
               "the most that one sample can teach");
    // A run that has learned has left these behind, and they would only pull it back.
    const std::span<const Sample> samples = inverse.trainingSet().samples();
    CRows slabs;
    for (const Row& row :
         inverseRows(samples.last(plan.hasRun || !learns ? 0 : std::min(learning.window, samples.size())),
                     calibration.coordinates)) {
        slabs.push_back(cRow(row));
    }
    out.whole("FIRST_SLABS", slabs.size());
    out.table("first_slabs", slabs, 2 * calibration.states() + 1,
              "The last training samples, which learning starts with.");
    const std::string window = cLength(learning.window);
    out.addPart(
        c_template::inverse,
        {"float slab_points" + window + cLength(2 * calibration.states()) + "; /* the latest samples */",
         "float slab_inputs" + window + "; /* less what the trained weights give there */",
         "float slab_rows" + window + cLength(inverse.function().capacity()) + ", slab_squares" + window +
             ";",
         "float last_state" + cLength(calibration.states()) + ";", "short slab_count, next_slab;"});
}

void LearningMonitor::emitC(CProgram& out, const KernelSum& kernels, const ExportPlan& plan) const {
    const bool monitored = plan.learning.monitored && plan.learning.mode != LearningMode::Frozen;
    out.whole("MONITORED", monitored ? 1 : 0, "whether learning must earn its place");
    out.whole("EXPORTED_WERE_LEARNED", untaught_.empty() && taught_ ? 1 : 0,
              "whether the exported weights must do so too");
    out.count("SHORTEST_PASS", meter_.shortest());
    out.addPart(
        c_template::learning_monitor,
        {"float best" + cLength(monitored ? kernels.capacity() : 1) + "; /* of `learned` so far */",
         "float usual_error, last_error, least_error, error_limit, unexplained;",
         "float pass_errors, most_errors, highest_target;",
         "uint32_t pass_steps, last_length, longest_pass, steps_to_repeat, since_highest, last_cycle;",
         "short passes_left;",
         "uint8_t doubt, idle, taught, disturbed, pass_kind, moved_in_pass, near_highest;"});
}

void Correction::emitC(CProgram& out, const ExportPlan& plan) const {
    monitor_.emitC(out, kernels_, plan);
    out.whole("FILTER", error_.size, "the observer's states and its load");
    out.whole("MOVING_STEPS", movingSteps_, "for which it learns after the target has moved");
    CRows filter;
    for (std::size_t row = 0; row < error_.size; ++row) {
        filter.push_back(
            cRow(joined(std::span(error_.transition[row]).first(error_.size), State{error_.input[row]})));
    }
    out.table("error_dynamics", filter, error_.size + 1,
              "The observer's error, on (its last value, a force that it does not know of).");
    out.number("relaxation", relaxation_);
    out.number("kernel_width", kernels_.width());
    out.number("rest_rate", restRate_);
    out.number("first_median_miss", kFirstMedianMiss);
    out.number("moving_rate", movingRate_);
    out.addPart(c_template::correction,
                {"float filtered" + cLength(kernels_.capacity()) + cLength(error_.size) +
                     "; /* each kernel through the observer */",
                 "float steady_load, steady_correction, median_miss, lagged_state[2];",
                 "int32_t steps_left, load_steps_left;"});
}

} // namespace dl
