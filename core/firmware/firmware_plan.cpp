#include "core/firmware/firmware_plan.h"

#include "core/firmware/sample_subset.h"
#include "core/rig/safety.h"
#include "core/settings/value.h"
#include "core/verdict/run_report.h"
#include "core/verdict/settings_trial.h"

namespace dl {
namespace {

// In floats, for one sensor. They leave 2 KB of 16 for the stack, and 12 KB of 96 for code and libm.
constexpr std::size_t kRamFloats = 14'000 / sizeof(float);
constexpr std::size_t kFlashFloats = 84'000 / sizeof(float);

std::size_t floatsLeft(std::size_t budget, std::size_t used) {
    return budget - std::min(budget, used);
}

/// The points ω that the loop asks the envelope about on its way through the targets.
std::vector<Point> pointsVisited(Simulation simulation, const Progress& progress) {
    constexpr std::size_t kMostSteps = 12'000;
    constexpr std::size_t kMostPoints = 3000;
    // The export is of the model in control, which the steps below must not replace.
    simulation.change(Key::LearningRetrain, std::string("off"));
    const std::shared_ptr<const Study> kept = simulation.sharedStudy();
    const Study& study = *kept;
    const Calibration& calibration = study.design().calibration();
    const std::size_t steps = std::min(kMostSteps, runLengthOf(study, simulation.settings()));
    std::vector<Point> points;
    for (std::size_t step = 0; step < steps && !simulation.diverged() && simulation.sharedStudy() == kept;
         ++step) {
        progress.throwIfCancelled();
        const double target = study.trackedScale().scaled(simulation.step().target);
        if (step % (1 + steps / kMostPoints) == 0) {
            const State& state = simulation.regulator().lastState();
            const Shaped shaped = referenceFor(*study.shaper, simulation.options().regulator.reference,
                                               calibration.norm, state, {target});
            points.push_back(calibration.coordinates.omega(state, shaped.reference));
        }
    }
    return points;
}

std::size_t centreCapacity(const Simulation& simulation) {
    constexpr std::size_t kLeastRoom = 16;
    constexpr std::size_t kUsualRoom = 400;
    const Study& study = simulation.study();
    const Learning& learning = simulation.options().regulator.tuning.learning;
    const KernelSum& kernels = simulation.regulator().law().kernels();
    const std::size_t trained = kernels.size();
    const std::size_t states = study.design().calibration().states();
    // A weight for each centre, and for the residual scheme its share of the observer's error.
    const std::size_t centreFloats = study.scheme() == LearningScheme::Residual ? states + 2 : 1;
    const std::size_t used =
        trained * centreFloats + learning.window * (2 * states + 3) + study.estimator->delay();
    const std::size_t room = floatsLeft(kRamFloats * study.wiring.sensors.size(), used) /
                             (centreFloats + kernels.centres().dimension());
    return trained + (learning.mode == LearningMode::Frozen
                          ? 1
                          : std::clamp(room, kLeastRoom, std::max(kUsualRoom, trained)));
}

Report reportOnExport(const Simulation& simulation, const FirmwarePlan& plan, const Progress& progress) {
    const Study& study = simulation.study();
    const Tuning& tuning = simulation.options().regulator.tuning;
    const bool whole = plan.parts.design == study.trained.design;
    Analysis analysis = analyse(plan.parts.design, *plan.shaper, simulation.analysisRequest(),
                                study.analysis->evidence, progress);
    analysis.loop = simulation.currentAnalysis(progress)->loop;
    const State origin(study.design().calibration().states(), 0.0);
    StripTuning strip{tuning.strip.sigma,
                      simulation.regulator().law().inverseAt(origin, origin, tuning).gammaDelta};
    if (!whole && simulation.settings().isAutomatic(Key::Sigma)) {
        strip.sigma =
            std::max(strip.sigma, chooseStrip(analysis, simulation.premises(), {}, strip.gammaDelta).sigma);
    }
    RunFacts facts = factsOf(simulation);
    facts.trial = [&] { return trialOf(study, settingsToTry(simulation.settings(), strip), progress); };
    return report(analysis, simulation.premises(), strip, facts);
}

} // namespace

FirmwarePlan planFirmware(const Simulation& simulation, const Settings& settings, const Progress& progress) {
    constexpr std::size_t kLeastSamples = 200;
    const Study& study = simulation.study();
    const RegulatorOptions& options = simulation.options().regulator;
    if (!study.lawKind->isMethod) {
        refuseBecause(Key::ControllerKind, "only the kernel controller can be exported as C.");
    }
    const Calibration& calibration = study.design().calibration();

    // Not within the braces below: GCC 12 destroys a nested aggregate twice when a later member throws.
    const double safeInput = safeInputOf(settings, calibration.inputLimits);
    FirmwarePlan plan{.parts = {.design = study.trained.design,
                                .capacity = centreCapacity(simulation),
                                .learning = options.tuning.learning,
                                .hasRun = simulation.steps() > 0,
                                .sensors = study.wiring.sensors.size(),
                                .lags = study.wiring.lags,
                                .velocityStep = study.wiring.velocityStep},
                      .shaper = study.shaper,
                      .safeInput = safeInput};

    const std::size_t states = calibration.states();
    const std::size_t kernels = simulation.regulator().law().kernels().size() +
                                (calibration.about ? calibration.about->nominal.kernels().size() : 0);
    std::size_t flash = floatsLeft(kFlashFloats * study.wiring.sensors.size(), kernels * (2 * states + 1));
    if (auto cut = study.shaper->cutTo(options.reference.shaping ? std::max<std::size_t>(flash / 2, 1) : 0)) {
        plan.shaper = std::move(cut);
    }
    flash = floatsLeft(flash, plan.shaper->tableFloats());
    if (const std::size_t most = std::max(kLeastSamples, flash / (2 * states + 1));
        study.design().samples().size() > most) {
        plan.parts.design =
            withFewerSamples(study.design(), most, pointsVisited(simulation, progress), progress);
    }
    plan.report = reportOnExport(simulation, plan, progress);
    plan.parts.strip = plan.report.strip;
    return plan;
}

} // namespace dl
