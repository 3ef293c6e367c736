#include "core/control/export/estimator_export.h"

#include "core/control/estimators/direct_measurement.h"
#include "core/control/estimators/observer_estimator.h"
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

std::vector<double> inOrder(const ModelState& state, const LinearPart& linear) {
    return cRow(std::span(state).first(linear.order));
}

CRows rowsOfColumns(const std::array<ModelState, kMaxOrder>& columns, std::size_t order) {
    CRows rows(order);
    for (const ModelState& column : std::span(columns).first(order)) {
        for (std::size_t row = 0; row < order; ++row) {
            rows[row].push_back(column[row]);
        }
    }
    return rows;
}

void emitNonlinearTerms(CProgram& out, const SampledModel& sampled) {
    const Model& model = sampled.model();
    const auto termOf = [&](Effect effect, std::size_t index) {
        const bool always = effect == Effect::Restoring || effect == Effect::Gain;
        const bool used = always ? model.structure.effects.any() : model.structure.has(effect);
        return used ? model.termsOf(effect)[index] : 0;
    };
    out.whole("NONLINEAR", model.structure.effects.any() ? 1 : 0, "whether gain and bias depend on z");
    for (const auto& [effect, name] : {std::pair{Effect::Restoring, "restoring_"},
                                       {Effect::Gain, "gain_"},
                                       {Effect::Damping, "damping_"},
                                       {Effect::Coupling, "coupling_"}}) {
        for (std::size_t index = 0; index < kEffectTerms[static_cast<std::size_t>(effect)]; ++index) {
            out.number(name + std::to_string(index), termOf(effect, index));
        }
    }
    out.number("friction", termOf(Effect::Friction, 0));
    out.number("friction_sharpness", sampled.frictionSharpness());
    out.number("rate_friction", termOf(Effect::RateFriction, 0));
    out.number("rate_friction_sharpness", sampled.rateFrictionSharpness());
    out.number("standstill", sampled.standstill());
    out.list("per_extent", std::array{1 / model.extent[0], 1 / model.extent[1], 1 / model.extent[2]},
             "1 over how far z goes in the record");
}

void emitModel(CProgram& out, const SampledModel& sampled) {
    const Model& model = sampled.model();
    const LinearPart& linear = sampled.linear();
    out.whole("DELAY", sampled.delay(), "the dead time, in steps");
    out.table("transition", rowsOfColumns(linear.columns, linear.order), linear.order);
    out.list("input_effect", inOrder(linear.input, linear));
    out.list("readout", inOrder(linear.output, linear));
    out.whole("SEGMENTS", StaticNonlinearity::kSegments);
    out.whole("INPUT_CURVED", isCurved(sampled.inputCurve()) ? 1 : 0);
    out.list("input_curve", curveKnots(sampled.inputCurve()), "G");
    out.whole("OUTPUT_CURVED", isCurved(sampled.outputCurve()) ? 1 : 0);
    out.list("output_curve", curveKnots(sampled.outputCurve()), "H");
    out.number("stiffness", model.denominator[0], "the w that holds z[0] at 1");
    out.number("force_offset", model.offset);
    emitNonlinearTerms(out, sampled);
    out.addPart(c_template::model);
}

void emitLinearPredictor(CProgram& out, const SampledModel& sampled) {
    // What leaves the running sum must match what the rounded model has made of it.
    LinearPart linear = sampled.linear();
    for (ModelState& column : linear.columns) {
        std::ranges::transform(column, column.begin(),
                               [](double entry) { return static_cast<float>(entry); });
    }
    const auto across = [&](ModelState state, double force) {
        for (std::size_t step = 0; step < sampled.delay(); ++step) {
            state = linear.next(state, force);
        }
        return state;
    };
    std::array<ModelState, kMaxOrder> freeResponse{};
    for (std::size_t axis = 0; axis < linear.order; ++axis) {
        freeResponse[axis][axis] = 1;
        freeResponse[axis] = across(freeResponse[axis], 0);
    }
    out.table("free_response", rowsOfColumns(freeResponse, linear.order), linear.order,
              "What the dead time makes of z, of a w that is held, and of one that acted just before it.");
    out.list("held_response", inOrder(across({}, 1), linear));
    out.list("leaving_response", inOrder(across(linear.input, 0), linear));
    const std::string order = cLength(linear.order);
    out.addPart(c_template::linear_predictor,
                {"float buffer_response" + order + ", fresh_response" + order + ";"});
}

void emitPredictor(CProgram& out, const SampledModel& sampled, const ExportPlan& plan) {
    if (predictsInClosedForm(sampled)) {
        emitLinearPredictor(out, sampled);
        return;
    }
    out.whole("PREDICTED_INPUTS", plan.predictedInputs);
    out.addPart(c_template::rolling_predictor,
                {"float pass" + cLength(sampled.linear().order) + ", pass_load, predicted_load;",
                 "short inputs_left;"});
}

} // namespace

bool isCurved(const StaticNonlinearity& curve) {
    return curveKnots(curve) != curveKnots(StaticNonlinearity());
}

bool predictsInClosedForm(const SampledModel& model) {
    return model.model().structure.effects.none() && !hasForcePaths(model.paths()) && model.delay() > 3;
}

void ObserverEstimator::emitC(CProgram& out, const ExportPlan& plan) const {
    emitModel(out, model_->model());
    emitDisturbances(out, model_->model().paths(), feedForward_, model_->scaling(), plan);
    emitPredictor(out, model_->model(), plan);
    const LinearPart& linear = model_->model().linear();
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

    const auto gainRow = [&](const FilterGain& gain) {
        return cRow(joined(inOrder(gain.state, linear), State{gain.load}));
    };
    CRows gains(sensors, gainRow({}));
    CRows readouts(sensors, inOrder({}, linear));
    std::vector<double> squares(sensors);
    std::vector<double> offsets(sensors);
    std::vector<double> keeps(sensors);
    gains[observer.tracked] = gainRow(observer.gains.front());
    std::size_t index = 0;
    for (const SideSensor& side : observer.model.model().sides) {
        gains[side.signal] = gainRow(observer.gains[++index]);
        readouts[side.signal] = inOrder(side.readout, linear);
        squares[side.signal] = side.square;
        offsets[side.signal] = side.offset;
        keeps[side.signal] = side.keep;
    }
    out.table("filter_gains", gains, linear.order + 1, "For each sensor: on z, and then on the load.");
    out.table("side_readout", readouts, linear.order);
    out.list("side_square", squares);
    out.list("side_offset", offsets);
    out.list("side_keep", keeps);
    out.number("bias_rate", observer.biasRate);

    out.whole("KNOWS_REST", 1, "whether resting_input tells anything");
    out.whole("LONGEST_GAP", 3, "the bad readings in a row that are bridged");
    out.addPart(c_template::observer,
                {"float z" + cLength(linear.order) + ", prediction" + cLength(linear.order) +
                     ", load, usual_innovation; /* the observer */",
                 "float delay_buffer" + cLength(delay()) + ", last_readings" + cLength(sensors) + ", biases" +
                     cLength(sensors) + ";",
                 "short oldest, outliers;"});
}

void DirectMeasurement::emitC(CProgram& out, const ExportPlan& plan) const {
    out.addPart(c_template::no_model);
    out.addPart(c_template::no_disturbances);
    out.whole("LAGS", plan.lags);
    out.number("per_period", plan.velocityStep > 0 ? 1 / plan.velocityStep : 0);
    out.table("state_units", cUnits(scaling_.states), 2);
    out.addPart(c_template::direct_measurement,
                {"float last_signals" + cLength(scaling_.states.size()) + ";"});
}

} // namespace dl
