#include "core/control/direct_measurement.h"
#include "core/control/export/export_plan.h"
#include "core/control/observer_estimator.h"
#include "firmware_templates.h"

namespace dl {
namespace {

std::vector<double> curveKnots(const StaticNonlinearity& curve) {
    std::vector<double> knots;
    for (int knot = 0; knot <= StaticNonlinearity::kSegments; ++knot) {
        knots.push_back(curve(2.0 * knot / StaticNonlinearity::kSegments - 1));
    }
    return knots;
}

void emitModel(CProgram& out, const SampledModel& sampled) {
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

} // namespace

void ObserverEstimator::emitC(CProgram& out, const ExportPlan& plan) const {
    emitModel(out, model_->model());
    const Scaling& units = model_->scaling();
    const ObserverDesign& observer = *model_->observer();
    const std::size_t sensors = plan.sensors;
    out.table("sensor_units", cUnits(std::span(units.states).first(sensors)), 2);
    out.list("model_input_units", cUnits(units.input));
    // Straight from the model's units to the controller's: physical ones can have an offset that costs
    // digits.
    std::vector<AxisScale> states = scaling_.states;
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

    out.whole("LONGEST_GAP", 3, "the bad readings in a row that are bridged");
    out.addPart(c_template::observer, {"float z" + cLength(kMaxOrder) + ", prediction" + cLength(kMaxOrder) +
                                           ", load, usual_innovation; /* the observer */",
                                       "float delay_buffer" + cLength(delay()) + ", last_readings" +
                                           cLength(sensors) + ", biases" + cLength(sensors) + ";",
                                       "int oldest, outliers;"});
}

void DirectMeasurement::emitC(CProgram& out, const ExportPlan& plan) const {
    out.whole("LONGEST_GAP", 0, "the bad readings in a row that are bridged");
    out.whole("LAGS", plan.lags);
    out.number("per_period", plan.velocityStep > 0 ? 1 / plan.velocityStep : 0);
    out.table("state_units", cUnits(scaling_.states), 2);
    out.addPart(c_template::direct_measurement,
                {"float last_signals" + cLength(scaling_.states.size()) + ";"});
}

} // namespace dl
