#include "core/base/limits.h"
#include "core/control/laws/law_kinds.h"
#include "core/settings/catalog_row.h"

namespace dl {

std::vector<Setting> modelSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::Observer, "observer", "Observer", Stage::Model)
            .choice("auto on off", "auto")
            .upTo(1, std::string("off"))
            .help(
                "Estimates the states that no sensor shows, and runs the method on those. auto: the data "
                "decide, but off with the preset paper, without shaping, and with past outputs or velocity."),
        Row(Key::ModelKind, "model.kind", "Fitted plant", Stage::Model)
            .choice("auto dynamic one-step", "auto")
            .upTo(1, std::string("one-step"))
            .help("dynamic is the model of fixed structure, and any observer then runs on that. one-step "
                  "predicts each row from the one before. auto: whichever the controller rests on."),
        Row(Key::ModelOrder, "model.order", "Model order", Stage::Model)
            .count({1, kMaxOrder})
            .help("The number of hidden states. Automatic: found from the record."),
        Row(Key::ModelDelay, "model.delay", "Model dead time", Stage::Model)
            .count({0, kMaxDelay})
            .unit("steps")
            .help("The dead time of the model. Automatic: found from the record."),
        Row(Key::ObserverLoadNoise, "observer.load_noise", "Load noise", Stage::Shaper)
            .number({1e-15, 1e12})
            .help("The variance of the load's change in a step, over that of the sensor, both scaled. "
                  "Raising it finds loads sooner and passes more noise. Automatic: by simulated trials."),
        Row(Key::ObserverInputNoise, "observer.input_noise", "Input noise", Stage::Shaper)
            .number(kNotNegative)
            .help("The variance of noise on the input, over that of the sensor, both scaled. Raising it "
                  "trusts the model less. Automatic: by simulated trials."),
        Row(Key::OutputMin, "output.min", "Never below", Stage::Shaper)
            .number(kAnyValue)
            .help(
                "The controller keeps the tracked signal above this, even against the target. A sudden load "
                "can still push it past. Automatic: no limit."),
        Row(Key::OutputMax, "output.max", "Never above", Stage::Shaper)
            .number(kAnyValue)
            .help(
                "The controller keeps the tracked signal below this, even against the target. A sudden load "
                "can still push it past. Automatic: no limit."),
        Row(Key::TuningOvershoot, "tuning.overshoot", "Most overshoot", Stage::Shaper)
            .number({0, 100})
            .unit("%")
            .help("The most overshoot that tuning may allow on any model of the record, as a share of the "
                  "target's step. Automatic: no requirement, and little overshoot is preferred."),
        Row(Key::TuningSettlingTime, "tuning.settling_time", "Settled within", Stage::Shaper)
            .number(kPositive)
            .unit("s")
            .help(
                "The time after a step of the target from which the signal must stay within 2% of that step. "
                "It is in seconds, or in steps where the data have no clock. Automatic: no requirement."),
        Row(Key::TuningJitter, "tuning.jitter", "Calm ↔ fast: input jitter", Stage::Shaper)
            .number({0.01, 50}, 2.0)
            .unit("%")
            .help("The RMS change of a resting input that you accept, as a share of its range. Raising it "
                  "gives a faster, busier loop. It needs shaping, the observer or the PID."),
        Row(Key::TuningSensitivity, "tuning.sensitivity", "Robust ↔ aggressive: peak Ms", Stage::Shaper)
            .number({1.05, 100}, 1.7)
            .upTo(3, 100.0)
            .help("The largest sensitivity peak that tuning may use, for the method and the PID alike. "
                  "Raising it rejects loads sooner, and leaves less room for a plant that differs from its "
                  "record. Up to 3 it is rounded down to 1.05, a tenth from 1.1 to 1.7, 2, 2.5 or 3, unless "
                  "a settling time is required. 100 is no limit."),
        Row(Key::TuningLoad, "tuning.load", "Expected load", Stage::Shaper)
            .number({0, 50}, 8.0)
            .paper(0.0)
            .upTo(1, 0.0)
            .unit("%")
            .help("The load to be ready for, as a share of the input's range. Raising it favours rejecting "
                  "loads over following targets, and widens the automatic σ."),
        Row(Key::TuningRehearsal, "tuning.rehearsal", "Tune by trials", Stage::Shaper)
            .flag(true)
            .paper(false)
            .upTo(1, false)
            .help("Chooses the shaper's and the observer's automatic values by trying the loop on a model of "
                  "the data."),
    };
}

std::vector<Setting> stabilitySettings() {
    using Row = CatalogRow;
    return {
        Row(Key::Sigma, "stability.sigma", "Strip allowance", Stage::Run)
            .number({1e-12, 1e6})
            .symbol("σ")
            .live()
            .help("How far the input may stray from the unknown best inverse. Raising it widens the strip, "
                  "but also the state bound x̄."),
        Row(Key::GammaDelta, "stability.gamma_delta", "Strip slope", Stage::Run)
            .number({1e-12, 1e6})
            .symbol("γ_Δ")
            .live()
            .help("Further allowance in proportion to ‖x‖. Raising it widens the strip away from the centre, "
                  "and x̄ grows without bound near its limit."),
        Row(Key::Lambda1, "stability.lambda1", "Reference gain", Stage::Run)
            .number({1e-3, 1e3}, 1.05)
            .symbol("λ₁")
            .live()
            .help("A guess at the best inverse's gain from reference to state. Raising it is more cautious "
                  "and raises x̄."),
        Row(Key::Lambda2, "stability.lambda2", "Disturbance gain", Stage::Run)
            .number({1e-3, 1e3}, 1.05)
            .symbol("λ₂")
            .live()
            .help("A guess at the best inverse's gain from disturbance to state. Raising it raises x̄ and "
                  "lowers the limit on γ_Δ."),
        Row(Key::Beta, "stability.beta", "Offset", Stage::Run)
            .number({0, 1e6}, 0.0)
            .symbol("β")
            .live()
            .help("A guess at the best inverse's constant offset. Raising it raises x̄."),
        Row(Key::ReferenceBound, "stability.reference_bound", "Reference bound", Stage::Run)
            .number({1e-9, 1e6})
            .symbol("r̄")
            .live()
            .help("The radius of the ball of references. Raising it raises x̄ and D₀. When given, shaped "
                  "references are held inside it."),
    };
}

std::vector<Setting> controllerSettings() {
    using Row = CatalogRow;
    std::string laws;
    for (const LawKind& kind : lawKinds()) {
        laws.append(kind.name).append(" ");
    }
    return {
        Row(Key::ControllerKind, "controller", "Controller", Stage::Run)
            .choice(laws, "kernel")
            .help("kernel is the method. The others are baselines made from the same data, and pid can also "
                  "take your own gains."),
        Row(Key::LearningMode, "learning.mode", "Mode", Stage::Design)
            .choice("frozen fixed adaptive", "adaptive")
            .live()
            .help("frozen stops learning after training. fixed learns with the trained estimates. adaptive "
                  "follows the on-line estimates."),
        Row(Key::LearningRetrain, "learning.retrain", "Retrain", Stage::Run)
            .choice("off auto", "off")
            .live()
            .help("auto identifies the plant anew from the run's latest samples when they no longer fit the "
                  "model, and takes the new controller if that is clearly better. It needs the observer."),
        Row(Key::LearningAction, "learning.action", "Action", Stage::Run)
            .choice("none forget undo-retraining", "none")
            .live()
            .help("For events: it acts once, at its step. forget drops what the kernels have learned in the "
                  "run. undo-retraining returns to the model before the last retraining."),
        Row(Key::Coherence, "dictionary.coherence", "Coherence", Stage::Design)
            .number({0.05, 0.999})
            .paper(0.9)
            .upTo(1, 0.9)
            .symbol("μ̄")
            .live()
            .help("A point becomes a centre when no kernel exceeds this there. Raising it gives more centres "
                  "and a finer fit. Automatic: 0.9, or 0.8 with the observer."),
        Row(Key::LearningWindow, "learning.window", "Window", Stage::Design)
            .count({1, kMaxWindow}, 10.0)
            .symbol("q")
            .live()
            .help("How many of the latest samples each update projects on. Raising it learns more smoothly "
                  "and more slowly."),
        Row(Key::KernelWidth, "kernel.width", "Kernel width", Stage::Design)
            .number({1e-6, 1e6})
            .paper(1.0)
            .symbol("w")
            .help(
                "Raising it gives fewer, smoother kernels that reach further beyond the data. Automatic: "
                "a fortieth of the tracked signal's range with the observer, else chosen on held-out data."),
        Row(Key::Scaling, "scaling", "Scaling", Stage::Design)
            .choice("auto none", "auto")
            .help("auto maps the training range of each signal to −1…1. Tuning values are in those units."),
        Row(Key::Norm, "norm", "Norm", Stage::Design)
            .choice("inf 2", "inf")
            .help("The norm of all distances and bounds. Kernels always use the 2-norm."),
        Row(Key::Coordinates, "coordinates", "Coordinates", Stage::Design)
            .choice("auto plain increment", "auto")
            .paper(std::string("plain"))
            .help("increment describes a step by its change of state, which suits slow plants. auto takes "
                  "whichever gives the smaller δ̂."),
        Row(Key::WarmStart, "learning.warm_start", "Warm start", Stage::Design)
            .flag(true)
            .paper(false)
            .help("Fits the first weights by ridge regression instead of one pass of projections."),
        Row(Key::SlabShare, "learning.slab_share", "Slab share", Stage::Design)
            .number({0, 10})
            .paper(1.0)
            .upTo(1, 0.1)
            .live()
            .help("The share of the noise bound within which a sample counts as fitted. Raising it ignores "
                  "more noise and leaves more error. Automatic: 0.1, or 0 with the observer."),
        Row(Key::RejectOutliers, "learning.forget_glitches", "Reject outliers", Stage::Design)
            .flag(true)
            .paper(false)
            .upTo(1, false)
            .live()
            .help("Keeps the slabs no wider than the trained δ allows, and limits what one sample can teach. "
                  "Otherwise one bad reading spoils the learning for good."),
        Row(Key::Envelope, "envelope", "Envelope", Stage::Design)
            .choice("nominal paper", "nominal")
            .paper(std::string("paper"))
            .upTo(1, std::string("paper"))
            .help("nominal bounds only what a fitted inverse leaves over, which is much narrower. paper "
                  "bounds the whole inverse."),
    };
}

std::vector<Setting> pidSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::PidGain, "pid.gain", "Gain", Stage::Run)
            .number(kAnyValue)
            .symbol("Kp")
            .help("The proportional gain of your own PID in standard form, in units of the input per unit of "
                  "the tracked signal. It is negative where more input lowers the signal. Automatic: tuned."),
        Row(Key::PidIntegralTime, "pid.integral_time", "Integral time", Stage::Run)
            .number(kNotNegative)
            .symbol("Ti")
            .unit("s")
            .help("In seconds, or in steps where the data have no clock. 0 turns the integral action off. "
                  "Automatic: tuned."),
        Row(Key::PidDerivativeTime, "pid.derivative_time", "Derivative time", Stage::Run)
            .number(kNotNegative)
            .symbol("Td")
            .unit("s")
            .help("In the same unit. The derivative acts on the measurement alone, and 0 gives a PI "
                  "controller. Automatic: tuned."),
        Row(Key::PidFilterTime, "pid.filter_time", "Filter time", Stage::Run)
            .number(kNotNegative)
            .symbol("Tf")
            .unit("s")
            .help("The time constant of the derivative's low-pass filter, which is Td/N where a controller "
                  "has a filter divisor N. 0 is no filter. Automatic: tuned."),
        Row(Key::PidSetpointWeight, "pid.setpoint_weight", "Set-point weight", Stage::Run)
            .number({0, 1})
            .symbol("b")
            .help("The share of the target that the proportional term sees. 1 is the textbook PID, and less "
                  "gives less overshoot. Automatic: tuned."),
    };
}

std::vector<Setting> estimationSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::GainEstimator, "estimation.gain", "Gain estimator", Stage::Design)
            .choice("local paper", "local")
            .paper(std::string("paper"))
            .help("How γ_g is estimated: local compares samples at close states; paper counts all state "
                  "variation as noise."),
        Row(Key::Horizon, "estimation.horizon", "Memory horizon", Stage::Design)
            .count({1, kMaxHorizon})
            .symbol("N̄")
            .help("How many past samples the estimators compare with. Raising it remembers longer and slows "
                  "each step. Automatic: N."),
        Row(Key::Radius, "estimation.radius", "Noise radius", Stage::Design)
            .number({1e-6, 1}, 0.01)
            .symbol("ρ")
            .help("Samples closer than this share of the data's diameter count as the same point. Raising it "
                  "raises δ̂ and lowers γ̂*."),
        Row(Key::MarginDelta, "margin.delta", "Margin on δ̂", Stage::Design)
            .number({0, 1e6})
            .help("Added to δ̂. Raising it widens the envelope. Automatic: 20% of the estimate."),
        Row(Key::MarginGammaStar, "margin.gamma_star", "Margin on γ̂*", Stage::Design)
            .number({0, 1e6})
            .help("Added to γ̂*. Raising it widens the envelope between samples. Automatic: 10% of the "
                  "estimate."),
        Row(Key::MarginGammaG, "margin.gamma_g", "Margin on γ̂_g", Stage::Design)
            .number({0, 1e6})
            .help("Added to γ̂_g. Raising it lowers the limit on γ_Δ. Automatic: 10% of the estimate."),
        Row(Key::MarginEpsilon, "margin.epsilon", "Margin on ε̂", Stage::Design)
            .number({0, 1e6})
            .help("Added to ε̂. Raising it raises x̄. Automatic: 20% of the estimate."),
    };
}

std::vector<Setting> runSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::ReferenceKind, "reference.kind", "Signal", Stage::Run)
            .choice("steps sine ramp manual profile", "steps")
            .live()
            .help("steps visits the levels in turn. sine and ramp swing between the lowest and the highest. "
                  "manual holds a value. profile follows times and values."),
        Row(Key::ReferenceState, "reference.state", "Tracked state", Stage::Shaper)
            .count({1, kMaxStates})
            .help("The state that follows the target, from 1."),
        Row(Key::ReferenceLevels, "reference.levels", "Levels", Stage::Run)
            .numbers(kAnyValue)
            .live()
            .help("The targets, in physical units, repeated. Automatic: levels well inside the data."),
        Row(Key::ReferenceHold, "reference.hold", "Hold", Stage::Run)
            .count({1, 1e9})
            .upTo(1, 100.0)
            .unit("steps")
            .live()
            .help("How long each level lasts. Automatic: 100, or longer for a slow plant."),
        Row(Key::ReferencePeriod, "reference.period", "Period", Stage::Run)
            .count({2, 1e9}, 400.0)
            .unit("steps")
            .live()
            .help("The length of one swing of a sine or ramp."),
        Row(Key::ReferenceValue, "reference.value", "Target", Stage::Run)
            .number(kAnyValue)
            .live()
            .help("The manual target, in physical units. Automatic: the first level."),
        Row(Key::ReferenceProfile, "reference.profile", "Profile", Stage::Run)
            .texts()
            .live()
            .help("Pairs time:value, in seconds, or in steps where the data have no clock. Straight lines "
                  "join them, and the whole repeats. Empty: ramps between the levels."),
        Row(Key::ReferencePreview, "reference.preview", "Look ahead", Stage::Run)
            .choice("off moving always", "moving")
            .paper(std::string("off"))
            .upTo(3, std::string("off"))
            .live()
            .help("moving looks ahead along profiles, ramps and sines, and so follows them without lag. "
                  "always sets out before a step too."),
        Row(Key::ReferenceShaping, "reference.shaping", "Shaping", Stage::Shaper)
            .flag(Automatic())
            .help("Turns the target into a whole next state that one input can reach. Automatic: on, except "
                  "for the plants sine and motor when they run without the observer."),
        Row(Key::ReferenceIntegral, "reference.integral", "Integral gain", Stage::Run)
            .number({0, 1})
            .paper(0.0)
            .live()
            .help("Shifts the target by this share of the error each step. Raising it removes offsets "
                  "sooner, with more overshoot. Automatic: by simulated trials; without that, 0.05 with a "
                  "data file "
                  "and shaping, else 0."),
        Row(Key::ShaperInputCost, "shaper.input_cost", "Input cost", Stage::Shaper)
            .number(kPositive)
            .help("The shaper's price on input. Raising it approaches the target more gently. Automatic: by "
                  "simulated trials; without that, 0.01, or 1e-6 for one state."),
        Row(Key::ShaperRateCost, "shaper.rate_cost", "Rate cost", Stage::Shaper)
            .number(kNotNegative)
            .help("The shaper's price on the tracked signal's rate of change. Raising it damps overshoot. "
                  "Automatic: by simulated trials."),
        Row(Key::ShaperNeighbours, "shaper.neighbours", "Neighbours", Stage::Shaper)
            .count({10, 1000}, 60.0)
            .help("How many nearby samples each of the shaper's local models is fitted to. Those serve only "
                  "under the preset paper, in older sessions, and where no one-step model can be fitted."),
        Row(Key::RunSteps, "run.steps", "Run length", Stage::Nothing)
            .count({1, kMaxHistory})
            .upTo(1, 1200.0)
            .unit("steps")
            .live()
            .help("The step at which the run ends. Automatic: 1,200, or twelve holds for a slow plant."),
        Row(Key::RunEndless, "run.endless", "Run without end", Stage::Nothing)
            .flag(false)
            .live()
            .help("The window ignores the run length and keeps going. Subcommands still stop at the run "
                  "length."),
        Row(Key::RunEvents, "run.events", "Scheduled events", Stage::Run)
            .texts()
            .help("Changes at given steps, each as STEP: KEY=VALUE, such as 300: plant.gain=0.75."),
    };
}

} // namespace dl
