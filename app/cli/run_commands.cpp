// The subcommands that answer in JSON.
#include "app/cli/subcommands.h"

#include "app/cli/json_answer.h"
#include "app/cli/output_guard.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/design/findings/description.h"
#include "core/design/findings/model_test.h"
#include "core/design/findings/next_experiment.h"
#include "core/design/findings/one_step_description.h"
#include "core/design/findings/second_signal_description.h"
#include "core/design/findings/signal_findings.h"
#include "core/design/findings/transfer_formula.h"
#include "core/exploration/data_report.h"
#include "core/exploration/learning_effect.h"
#include "core/exploration/pictures/training_history.h"
#include "core/exploration/searches/data_advice.h"
#include "core/exploration/searches/disturbance_search.h"
#include "core/model/one_step/one_step_fit.h"
#include "core/run/timed_csv.h"
#include "core/session/session_file.h"
#include "plants/registry.h"

#include <chrono>

namespace dl {
namespace {

Json jsonOf(std::span<const Condition> conditions) {
    Json list = Json::array();
    for (const Condition& condition : conditions) {
        list.push_back({{"name", condition.name},
                        {"status", nameOf(condition.status)},
                        {"message", messageOf(condition)}});
    }
    return list;
}

Json jsonOf(const std::optional<Robustness>& robustness) {
    const Margins margins = robustness ? robustness->margins : Margins{false, NAN, NAN, NAN, NAN, NAN, NAN};
    return {{"sensitivity_peak", margins.sensitivityPeak},
            {"gain_up", margins.gainUp},
            {"gain_down", margins.gainDown},
            {"phase_degrees", margins.phaseDegrees},
            {"delay_steps", std::min(margins.moreDelay, margins.lessDelay)}};
}

Json jsonOf(std::span<const Requirement> requirements) {
    Json list = Json::array();
    for (const Requirement& each : requirements) {
        list.push_back({{"name", setting(each.key).name},
                        {"asked", each.asked},
                        {"reached", each.reached},
                        {"met", each.met},
                        {"in_doubt", each.inDoubt}});
    }
    return list;
}

Json regionOf(const Report& report) {
    Json region;
    for (const Interval bounds :
         report.proof == Proof::Region ? report.stateBounds : std::vector<Interval>()) {
        region["low"].push_back(bounds.lower);
        region["high"].push_back(bounds.upper);
    }
    return region;
}

void addSecondSignals(Json& answer, const ModelStage& stage, const DisturbanceProposal& proposal) {
    const TrainingData& data = *stage.data;
    for (std::size_t index = 0; index < data.disturbances.size(); ++index) {
        Json disturbance{{"name", data.disturbances[index].name}};
        if (stage.identification || stage.observesOneStep()) {
            const PhysicalPath path = stage.observesOneStep()
                                          ? physicalPathOf(*stage.oneStep, data, index)
                                          : physicalPathOf(*stage.identification, data, index);
            disturbance.update({{"enters", path.entry == PathEntry::Input ? "input" : "output"},
                                {"gain", path.gain},
                                {"lags", path.lags},
                                {"dead_time", path.deadTime}});
        }
        answer["disturbances"].push_back(disturbance);
    }
    if (!data.opposingInput.empty()) {
        answer["opposing_input"] = {
            {"name", data.opposingInput},
            {"strength", stage.structure() != nullptr ? opposingStrengthOf(*stage.structure()) : NAN}};
    }
    if (!proposal.disturbances.empty()) {
        answer["proposed"]["data.disturbances"] = proposal.disturbances;
    }
    if (const std::optional<std::size_t> cycle = suggestedCycle(stage)) {
        answer["proposed"]["input.cycle"] = *cycle;
    }
}

} // namespace

std::string messageOf(const Condition& condition) {
    return condition.title + (condition.inequality.empty() ? "" : ": " + condition.inequality) + "." +
           (condition.advice.empty() ? "" : " " + condition.advice);
}

Session openAndTell(const Invocation& invocation, const Streams& streams) {
    Progress progress;
    Resolved resolved = resolve(invocation.source, progress);
    protectInputs(invocation, resolved.settings);
    const std::size_t savedSteps = resolved.saved ? resolved.saved->simulation.steps() : 0;
    Session session = openSession(std::move(resolved), progress);
    if (session.simulation.steps() < savedSteps) {
        streams.err << "A setting that cannot change during a run was overridden, so the run starts again at "
                       "step 0.\n";
    }
    for (const std::string& note : session.simulation.study().data->notes) {
        streams.err << note << '\n';
    }
    return session;
}

ExitStatus simulateCommand(const Invocation& invocation, const Streams& streams) {
    Progress progress;
    Session session = openAndTell(invocation, streams);
    const Simulation& simulation = session.simulation;
    const std::size_t firstStep = simulation.steps();
    const auto started = std::chrono::steady_clock::now();
    session.runTo(session.runLength(), progress);
    const std::chrono::duration<double, std::micro> elapsed = std::chrono::steady_clock::now() - started;

    if (!invocation.save.empty()) {
        if (const std::string note = saveSession(session, invocation.save, progress); !note.empty()) {
            streams.err << note << '\n';
        }
    }
    if (!invocation.trainingTrace.empty()) {
        writeFile(invocation.trainingTrace, [&](std::ostream& out) {
            writeTrainingCsv(trainingHistory(simulation.firstStudy(), progress), out);
        });
    }
    if (!invocation.trace.empty()) {
        writeFile(invocation.trace, [&](std::ostream& out) {
            writeTimedCsv(session.trace, simulation.study().data->sampleTime, out, progress);
        });
        if (session.trace.begin() > 0) {
            streams.err << "The trace starts at step " << session.trace.begin()
                        << ": earlier steps were beyond the history limit.\n";
        }
    }

    const Report found = weakestReport(simulation, progress);
    const Outcome outcome{simulation.metrics(), found.verdict, simulation.steps(), simulation.diverged()};
    Json answer{{"steps", outcome.steps},
                {"mean_error_percent", outcome.metrics.meanErrorPercent},
                {"jitter_percent", outcome.metrics.jitterPercent},
                {"settled_error_percent", outcome.metrics.settledErrorPercent},
                {"rms_error", outcome.metrics.rmsError},
                {"overshoot_percent", outcome.metrics.overshootPercent},
                {"settling_steps", outcome.metrics.settlingSteps},
                {"input_effort", outcome.metrics.inputEffort},
                {"dictionary", outcome.metrics.dictionary},
                {"empty_strip_steps", outcome.metrics.emptyStrips},
                {"verdict", nameOf(outcome.verdict)},
                {"stop_reason", outcome.stopReason()},
                {"step_microseconds", outcome.steps > firstStep
                                          ? elapsed.count() / static_cast<double>(outcome.steps - firstStep)
                                          : NAN}};
    if (const std::optional<FitReport>& fit = simulation.study().plant->fit) {
        answer["fit_percent"] = fit->percentOf(simulation.study().tracked);
        answer["fit_kind"] = nameOf(fit->kind);
    }
    answer["observer"] = simulation.study().usesObserver;
    answer["pass_errors_percent"] = outcome.metrics.passErrorsPercent;
    const LearningEffect learning = FrozenRepeat(simulation).effectOn(simulation, progress);
    answer["learning"] = {{"state", nameOf(learning.state)},
                          {"removed_error_percent", learning.removedPercent},
                          {"summary", learning.sentence}};
    for (const ModelChange& change : simulation.retrainer().changes()) {
        answer["model_changes"].push_back({{"step", change.step}, {"description", change.description}});
    }
    for (const Condition& warning : found.conditions) {
        if (warning.name == "model" || warning.name == "profile" || warning.name == "learning" ||
            (concernsRequirement(warning) && warning.status == Status::Warning)) {
            streams.err << messageOf(warning) << '\n';
        }
    }
    if (const std::optional<PidGains> gains = simulation.regulator().law().pidGains()) {
        const StandardPid pid = physicalPid(*gains, simulation.study());
        answer["pid"] = {{"gain", pid.gain},
                         {"integral_time", pid.integralTime},
                         {"derivative_time", pid.derivativeTime},
                         {"filter_time", pid.filterTime},
                         {"setpoint_weight", pid.weight},
                         {"ki", pid.integralTime > 0 ? pid.gain / pid.integralTime : 0},
                         {"kd", pid.gain * pid.derivativeTime}};
    }
    if (const std::optional<std::size_t> changed = simulation.plantChangedAt()) {
        answer["guarantee_void_from"] = *changed;
    }
    if (const auto cause = std::ranges::find(found.conditions, found.decidedBy, &Condition::name);
        found.verdict == Verdict::Violated && cause != found.conditions.end()) {
        streams.err << "The verdict is violated. " << messageOf(*cause) << '\n';
    }
    if (outcome.diverged) {
        streams.err << simulation.divergence() << '\n';
    } else if (!simulation.pendingEvents().empty()) {
        streams.err << "The run ended before the event "
                    << inQuotes(textOf(simulation.pendingEvents().front())) << ".\n";
    }
    print(answer, streams);
    return outcome.diverged ? ExitStatus::NotMet : ExitStatus::Done;
}

ExitStatus checkCommand(const Invocation& invocation, const Streams& streams) {
    const Session session = openAndTell(invocation, streams);
    const Simulation& simulation = session.simulation;

    const Report found = reportAhead(simulation, session.runLength(), Progress());
    const HoldOutTest& holdOut = simulation.study().analysis->evidence.holdOut;
    const Calibration& calibration = simulation.study().calibration();
    const Estimates& trained = calibration.trained;
    print({{"verdict", nameOf(found.verdict)},
           {"summary", found.summary},
           {"proof",
            found.proof == Proof::None ? Json() : Json(found.proof == Proof::Region ? "region" : "theorem")},
           {"region", regionOf(found)},
           {"estimates",
            {{"delta", trained.delta},
             {"gamma_star", trained.gammaStar},
             {"gamma_g", trained.gammaG},
             {"epsilon", trained.epsilon}}},
           {"paper_gamma_g", calibration.paperGammaG},
           {"kernel_width", calibration.kernelWidth},
           {"coordinates", calibration.coordinates.usesIncrements() ? "increment" : "plain"},
           {"sigma", found.strip.sigma},
           {"gamma_delta", found.strip.gammaDelta},
           {"gamma_delta_max", found.evaluation.gammaDeltaLimit},
           {"r_bar", found.referenceBound},
           {"x_bar", found.evaluation.xBar},
           {"d0", {found.evaluation.d0.lower, found.evaluation.d0.upper}},
           {"held_out", {{"samples", holdOut.heldOut}, {"misses", holdOut.misses}}},
           {"conditions", jsonOf(found.conditions)},
           {"robustness", jsonOf(found.robustness)},
           {"band", found.band.value_or(NAN)},
           {"requirements", jsonOf(found.requirements)}},
          streams);
    return found.verdict == Verdict::Guaranteed ? ExitStatus::Done : ExitStatus::NotMet;
}

ExitStatus reportCommand(const Invocation& invocation, const Streams& streams) {
    Progress progress;
    const Session session = openAndTell(invocation, streams);
    const Study& study = session.simulation.study();
    const Interval targets = session.simulation.options().target.range();
    std::vector<Condition> findings = dataReport(study, targets);
    const std::optional<Forecast> forecast = forecastFor(study, progress);
    if (forecast) {
        findings.push_back(forecastFinding(*forecast));
    }
    const DisturbanceProposal proposal =
        study.tables
            ? proposeDisturbances(session.settings, *study.tables, progress,
                                  study.identification ? study.identification->freeRunFit : std::nullopt)
            : DisturbanceProposal();
    findings.insert(findings.begin(), proposal.findings.begin(), proposal.findings.end());
    Json answer{{"findings", jsonOf(findings)}};
    answer["observer"] = study.usesObserver;
    answer["input"] = study.data->input.name;
    for (const Signal& state : std::span(study.data->states).first(study.data->measuredStates)) {
        answer["states"].push_back(state.name);
    }
    if (const auto& found = study.identification) {
        const double level = shownLevelOf(*found, study, targets);
        const TransferFunction transfer = transferFunctionAt(level, *found, *study.data);
        answer["model"] = {{"order", found->model.structure.order},
                           {"delay", found->model.wholeDelay()},
                           {"observed", study.observesStructure()},
                           {"description", describeModel(*found, *study.data)},
                           {"numerator", transfer.numerator},
                           {"denominator", transfer.denominator},
                           {"dead_time", transfer.deadTime},
                           {"transfer", transferText(shownTransferFunction(level, *found, *study.data))}};
    }
    if (study.oneStep) {
        answer["one_step_model"] = {{"states", study.oneStep->fitted.model.states()},
                                    {"delay", study.oneStep->fitted.model.delay()},
                                    {"description", describeModel(*study.oneStep, *study.data)}};
    }
    addSecondSignals(answer, study, proposal);
    if (forecast) {
        answer["forecast_percent"] = {forecast->errors.lower, forecast->errors.upper};
    }
    if (const std::optional<ModelTest> test = testOnValidationData(study, study.validation)) {
        answer["validation_fit_percent"] = test->fit.percentOf(study.tracked);
        answer["validation_fit_kind"] = nameOf(test->fit.kind);
    }
    if (!study.findings.data && isThin(study)) {
        const ExperimentPlan plan = nextExperiment(study, targets);
        answer["next_experiment"] = {{"data.levels", plan.levels}, {"data.hold", plan.hold}};
    }
    if (study.tables) {
        const DataAdvice advice = adviseOnData(
            trialSetupOn(session.simulation.sharedStudy(), session.settings, makePlant), progress);
        answer["advice"] = {
            {"message", advice.message}, {"data.every", advice.every}, {"data.lags", advice.lags}};
    }
    print(answer, streams);
    return ExitStatus::Done;
}

} // namespace dl
