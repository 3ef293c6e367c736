#include "core/firmware/c_constants.h"

#include "core/codegen/c_text.h"
#include "core/control/model_shaper.h"
#include "core/firmware/sample_subset.h"

namespace dl {
namespace {

std::vector<double> cRow(std::span<const double> values) {
    return {values.begin(), values.end()};
}

std::vector<double> cUnits(AxisScale scale) {
    return {scale.centre, scale.halfRange};
}

CRows cUnits(std::span<const AxisScale> scales) {
    CRows rows;
    std::ranges::transform(scales, std::back_inserter(rows), [](AxisScale scale) { return cUnits(scale); });
    return rows;
}

double kernelSharpness(const KernelSum& function) {
    return 1 / (2 * function.width() * function.width());
}

std::vector<double> curveKnots(const StaticNonlinearity& curve) {
    std::vector<double> knots;
    for (int knot = 0; knot <= StaticNonlinearity::kSegments; ++knot) {
        knots.push_back(curve(2.0 * knot / StaticNonlinearity::kSegments - 1));
    }
    return knots;
}

void defineLoop(CConstants& out, const Simulation& simulation) {
    const Study& study = simulation.study();
    const Calibration& calibration = study.design().calibration();
    const ReferenceOptions& reference = simulation.options().regulator.reference;
    const std::size_t sensors = study.wiring.sensors.size();
    out.whole("SENSORS", sensors);
    out.whole("TRACKED_SENSOR", study.tracked() % sensors);
    out.whole("STATES", calibration.states());
    out.whole("TRACKED", study.shaper->tracked(), "the state that follows the target");
    out.whole("AXES", 2 * calibration.states(), "of omega");
    out.whole("EUCLIDEAN", calibration.norm == Norm::Euclidean ? 1 : 0, "else the maximum norm");
    out.whole("SHAPING", reference.shaping ? 1 : 0);
    out.whole("BOUNDED", reference.shaping && reference.bound ? 1 : 0,
              "whether references are held to reference_bound");
    out.whole("LONGEST_GAP", study.sensing ? 3 : 0, "the bad readings in a row that are bridged");
    out.number("reference_bound", reference.bound.value_or(0));
    out.number("integral_gain", reference.integral);
    out.number("largest_shift", study.design().stateRanges()[study.shaper->tracked()].width() / 2);
    out.list("input_units", cUnits(calibration.scaling.input));
    out.list("target_units", cUnits(study.trackedScale()));
    CRows spans;
    for (const Interval range : std::span(study.signalRanges).first(sensors)) {
        spans.push_back({range.middle(), range.width() / 2});
    }
    out.table("sensor_spans", spans, 2,
              "The training data's centre and half range, which tell an absurd reading.");
}

void defineModel(CConstants& out, const SampledModel& sampled) {
    const Model& model = sampled.model();
    const auto termsOf = [&](Effect effect) {
        const bool always = effect == Effect::Restoring || effect == Effect::Gain;
        const bool used = always ? model.structure.effects.any() : model.structure.has(effect);
        std::vector<double> terms = used ? cRow(model.termsOf(effect)) : std::vector<double>();
        terms.resize(kEffectTerms[static_cast<std::size_t>(effect)]);
        return terms;
    };
    out.whole("HIDDEN", kMaxOrder, "entries of z; those beyond STATES stay 0");
    out.whole("DELAY", sampled.delay(), "the dead time, in steps");
    out.whole("SEGMENTS", StaticNonlinearity::kSegments);
    CRows transition(kMaxOrder);
    for (const ModelState& column : sampled.linear().columns) {
        for (std::size_t row = 0; row < kMaxOrder; ++row) {
            transition[row].push_back(column[row]);
        }
    }
    out.table("transition", transition, kMaxOrder);
    out.list("input_effect", sampled.linear().input);
    out.list("readout", sampled.linear().output);
    out.list("input_curve", curveKnots(sampled.inputCurve()), "G");
    out.list("output_curve", curveKnots(sampled.outputCurve()), "H");
    out.number("stiffness", model.denominator[0], "the w that holds z[0] at 1");
    out.number("force_offset", model.offset);
    out.list("extent", model.extent, "how far z goes in the record");
    out.list("restoring", termsOf(Effect::Restoring));
    out.list("gain_terms", termsOf(Effect::Gain));
    out.list("damping", termsOf(Effect::Damping));
    out.list("coupling", termsOf(Effect::Coupling));
    out.list("friction", std::array{termsOf(Effect::Friction)[0], sampled.frictionSharpness()},
             "size, sharpness");
    out.list("rate_friction", std::array{termsOf(Effect::RateFriction)[0], sampled.rateFrictionSharpness()});
    out.number("standstill", sampled.standstill());
}

void defineObserver(CConstants& out, const Study& study) {
    const Scaling& units = study.sensing->scaling();
    const ObserverDesign& observer = *study.sensing->observer();
    const std::size_t sensors = study.wiring.sensors.size();
    out.table("sensor_units", cUnits(std::span(units.states).first(sensors)), 2);
    out.list("model_input_units", cUnits(units.input));
    // Straight from the model's units to the controller's: physical ones can have an offset that costs
    // digits.
    std::vector<AxisScale> states = study.design().calibration().scaling.states;
    const AxisScale& tracked = units.states[observer.tracked];
    states[0] = {tracked.scaled(states[0].centre), states[0].halfRange / tracked.halfRange};
    out.table("state_units", cUnits(states), 2, "In the model's units.");

    const auto gainRow = [](const FilterGain& gain) { return cRow(joined(gain.state, State{gain.load})); };
    CRows gains(sensors, gainRow({}));
    CRows readouts(sensors, cRow(ModelState{}));
    std::vector<double> squares(sensors);
    std::vector<double> offsets(sensors);
    std::vector<double> keeps(sensors);
    gains[observer.tracked] = gainRow(observer.gains.front());
    std::size_t index = 0;
    for (const SideSensor& side : observer.model.model().sides) {
        gains[side.signal] = gainRow(observer.gains[++index]);
        readouts[side.signal] = cRow(side.readout);
        squares[side.signal] = side.square;
        offsets[side.signal] = side.offset;
        keeps[side.signal] = side.keep;
    }
    out.table("filter_gains", gains, kMaxOrder + 1, "For each sensor: on z, and then on the load.");
    out.table("side_readout", readouts, kMaxOrder);
    out.list("side_square", squares);
    out.list("side_offset", offsets);
    out.list("side_keep", keeps);
    out.number("bias_rate", observer.biasRate);

    const ModelLaw& law = dynamic_cast<const ModelShaper&>(*study.shaper).law();
    out.list("feedback", law.gain(), "the shaper's gain on z");
    out.list("curved_limits", std::array{law.curvedLimits().lower, law.curvedLimits().upper});
}

void defineLocalShaper(CConstants& out, const Study& study, const LocalShaper& shaper) {
    const std::size_t states = study.design().calibration().states();
    out.whole("LAGS", study.wiring.lags);
    out.number("per_period", study.wiring.velocityStep > 0 ? 1 / study.wiring.velocityStep : 0);
    out.table("state_units", cUnits(study.design().calibration().scaling.states), 2);
    CRows steady;
    for (std::size_t axis = 0; axis < states; ++axis) {
        steady.push_back(
            {shaper.steadyState(0)[axis], shaper.steadyState(1)[axis] - shaper.steadyState(0)[axis]});
    }
    out.table("steady_state", steady, 2, "The reference without shaping, on (1, target).");
    out.list("shaper_limits", std::array{shaper.inputRange().lower, shaper.inputRange().upper});
    CRows anchors;
    CRows inputs;
    CRows moves;
    for (const LocalLaw& law : shaper.laws()) {
        anchors.push_back(cRow(law.anchor));
        inputs.push_back(cRow(joined(law.input, State{law.inputPerTarget})));
        for (std::size_t axis = 0; axis < states; ++axis) {
            moves.push_back(cRow(joined(law.drift[axis], State{law.direction[axis]})));
        }
    }
    out.whole("LAWS", anchors.size());
    out.table("law_anchors", anchors, states, "The state about which each local law was fitted.");
    out.table("law_inputs", inputs, states + 2, "Its input, on (1, state, target).");
    out.table("law_moves", moves, states + 2, "Each axis of its next state, on (1, state, input).");
}

void defineInverse(CConstants& out, const Simulation& simulation, const FirmwarePlan& plan) {
    const Calibration& calibration = plan.design->calibration();
    const KernelSum& function = simulation.regulator().controller().function();
    const Learning& learning = simulation.options().regulator.tuning.learning;
    const bool increments = calibration.coordinates.usesIncrements();
    out.whole("LEARNS", learning.mode == LearningMode::Frozen ? 0 : 1);
    out.whole("WINDOW", learning.window, "the latest samples that are learned from");
    out.whole("TRAINED", function.size(), "centres");
    out.whole("CAPACITY", plan.capacity, "those, and the ones that may be added");
    out.whole("INCREMENTS", increments ? 1 : 0);
    out.list("increment_scale",
             increments ? calibration.coordinates.incrementScale : State(calibration.states(), 1.0));
    out.number("kernel_sharpness", kernelSharpness(function), "1 / (2 width^2)");
    out.number("coherence_limit", learning.coherence);
    out.number("slab_half_width", plan.slabHalfWidth);
    out.number("believed_miss", plan.believedMiss, "the most that one sample can teach");
    CRows centres;
    for (std::size_t centre = 0; centre < function.size(); ++centre) {
        centres.push_back(cRow(function.centres().at(centre)));
    }
    // A run that has learned has left these behind, and they would only pull it back.
    const std::span<const Sample> samples = simulation.study().design().samples();
    CRows slabs;
    for (const Row& row :
         inverseRows(samples.last(simulation.steps() > 0 ? 0 : std::min(learning.window, samples.size())),
                     calibration.coordinates)) {
        slabs.push_back(cRow(row));
    }
    out.whole("FIRST_SLABS", slabs.size());
    out.table("first_slabs", slabs, 2 * calibration.states() + 1,
              "The last training samples, which learning starts with.");
    out.table("centres", centres, 2 * calibration.states());
    out.list("weights", function.size() > 0
                            ? std::vector(function.weights().begin(), function.weights().end())
                            : std::vector{0.0});
}

void defineStrip(CConstants& out, const FirmwarePlan& plan) {
    const Calibration& calibration = plan.design->calibration();
    const std::size_t axes = 2 * calibration.states();
    const Nominal nominal = calibration.about ? calibration.about->nominal : Nominal(axes);
    out.number("sigma", plan.report.strip.sigma);
    out.number("gamma_delta", plan.report.strip.gammaDelta);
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
    std::ranges::transform(plan.design->coneRows(), std::back_inserter(samples),
                           [](const Row& row) { return cRow(row); });
    out.whole("SAMPLES", samples.size());
    out.table("samples", samples, axes + 1, "Training samples: omega, and the input less that guess.");
}

} // namespace

std::string cConstantsOf(const Simulation& simulation, const FirmwarePlan& plan) {
    const Study& study = simulation.study();
    CConstants out;
    defineLoop(out, simulation);
    if (study.sensing) {
        defineModel(out, study.sensing->model());
        defineObserver(out, study);
    } else {
        defineLocalShaper(out, study, *plan.localShaper);
    }
    defineInverse(out, simulation, plan);
    defineStrip(out, plan);
    return out.text();
}

} // namespace dl
