#include "core/control/estimators/one_step_observer.h"
#include "core/control/export/estimator_export.h"
#include "core/control/export/inverse_export.h"
#include "core/control/shapers/one_step_shaper.h"

#include "firmware_templates.h"

namespace dl {
namespace {

/// Once, whether the observer or the shaper asks first. `units` are those of inModelUnits.
void emitOneStepModel(CProgram& out, const OneStepFit& fit, const Scaling& units) {
    if (out.hasPart(c_template::one_step_model)) {
        return;
    }
    emitDecay(out);
    const OneStepModel& model = fit.fitted.model;
    const KernelNetwork& network = model.network();
    const std::size_t states = model.states();
    CRows scales = cUnits(units.states);
    scales.push_back(cUnits(units.input));
    out.table("model_units", scales, 2,
              "The controller's units of each state and of the input, in the model's.");
    CRows linear;
    std::ranges::transform(network.linear, std::back_inserter(linear),
                           [](const Row& row) { return cRow(row); });
    out.table("model_linear", linear, states + 2, "On (z, input, 1).");
    Row squares = network.sharpness;
    std::ranges::for_each(squares, [](double& each) { each *= each; });
    out.list("model_sharpness", squares, "1 / width^2 along each state and the input");
    CRows kernels;
    for (const Row& centre : network.centres) {
        kernels.push_back(cRow(joined(std::span(centre).first(states), network.weights[kernels.size()])));
    }
    out.table("model_kernels", kernels, 2 * states, "The centre's state, and a weight for each state.");
    CRows groups;
    for (const OneStepModel::CentreGroup& group : model.groups()) {
        groups.push_back({group.input, static_cast<double>(group.end)});
    }
    out.whole("GROUPS", groups.size());
    out.table("model_groups", groups, 2, "The centres' input, and the end of their rows.");

    const SteadyStates& steady = fit.fitted.steady;
    CRows points;
    for (const SteadyState& point : steady.points()) {
        points.push_back(cRow(joined(point.state, State{point.input})));
    }
    out.whole("LEVELS", points.size());
    out.number("lowest_level", steady.levels().lower);
    out.number("rows_per_level", static_cast<double>(points.size() - 1) / steady.levels().width());
    out.table("steady_states", points, states + 1, "At evenly spaced levels: the state and the input.");
    out.addPart(c_template::one_step_model, {"float load; /* on the input; 0 without the observer */"});
}

} // namespace

void OneStepShaper::emitC(CProgram& out) const {
    emitOneStepModel(out, *fit_, units_);
    const std::size_t states = units_.states.size();
    CRows norms;
    for (const StateMatrix& norm : norms_) {
        norms.emplace_back();
        for (const State& row : std::span(norm).first(states)) {
            norms.back().insert(norms.back().end(), row.begin(), row.end());
        }
    }
    out.table("norms", norms, states * states, "The Riccati solution at each of those levels.");
    out.number("input_weight", costs_.input);
    out.number("longest_lead", costs_.lead, "of the level that it aims at over the present one");
    out.list("model_limits", std::array{limits_.lower, limits_.upper});

    out.whole("HIDDEN_STATES", hasHiddenStates() ? 1 : 0);
    out.number("least_return", kLeastReturn);
    out.list("leading_back", leadingBack_,
             "the inputs below and above the steady states, unless the plant returns");
    out.whole("SEARCH_INTERVALS", search_.intervals);
    out.whole("REFINEMENTS", search_.refinements);
    out.addPart(c_template::one_step_shaper);
}

void OneStepObserver::emitC(CProgram& out, const ExportPlan& plan) const {
    emitOneStepModel(out, *fit_, design_->units);
    emitDisturbances(out, fit_->fitted.sampledPaths(), {}, fit_->scaling, plan);
    const NoiseModel& noise = design_->noise;
    const Row ofStep = joined(noise.states, State{noise.load}, noise.offsets);
    out.whole("DELAY", delay(), "the dead time, in steps");
    out.whole("VALUES", ofStep.size(), "the states, the load and the offsets");
    out.table("sensor_units", cUnits(fit_->scaling.states), 2);
    out.list("model_input_units", cUnits(fit_->scaling.input));
    out.list("sensor_variances", noise.sensors);
    out.list("first_variances", ExtendedKalman::firstVariances(noise));
    out.list("step_variances", ofStep);
    out.number("input_variance", noise.input);
    out.number("relative_variance", noise.relative,
               "of the model's error, as a multiple of the squared step");
    out.list("effect_direction", design_->effectDirection);
    out.whole("KNOWS_REST", 1, "whether resting_input tells anything");
    out.whole("LONGEST_GAP", 3, "the bad readings in a row that are bridged");
    const std::string values = cLength(ofStep.size());
    out.addPart(
        c_template::one_step_observer,
        {"float z" + values + ", covariance" + values + values + ", usual_innovation; /* the observer */",
         "float delay_buffer" + cLength(delay()) + ";", "short outliers;"});
}

} // namespace dl
