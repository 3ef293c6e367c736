#include "core/design/findings/description.h"

#include "core/base/text.h"
#include "core/design/findings/one_step_description.h"
#include "core/design/findings/second_signal_description.h"
#include "core/design/pid_gains.h"
#include "core/design/targets.h"
#include "core/model/diagnostics/judgement.h"
#include "core/model/fitting/free_run.h"
#include "core/model/small_signal.h"

#include <numbers>

namespace dl {
namespace {

std::string unitAfter(const Signal& signal) {
    return signal.unit.empty() ? "" : " " + signal.unit;
}

std::string ratioUnit(const Signal& above, const Signal& below) {
    return unitAfter(above) + (below.unit.empty() ? "" : " per " + below.unit);
}

class Describer {
public:
    Describer(const Identification& found, const TrainingData& data)
        : found_(found), data_(data), signal_(data.states[found.tracked]), sampled_(found.model),
          linear_(SmallSignalModel(found.model, 0).linear),
          longest_(static_cast<double>(data.wholeRecord().rows())) {}

    std::string gain() const {
        if (!lastingPoles(linear_, longest_).empty()) {
            return "Gain: none at rest, since the plant does not settle by itself.";
        }
        const double middle = gainAround(0);
        const Interval all = rangeOf(std::array{gainAround(-0.6), middle, gainAround(0.6)});
        const bool varies = all.width() > 0.3 * std::abs(middle) && all.lower * all.upper > 0;
        return "Gain: " +
               (varies ? roundedText(all.lower, 2) + " to " + roundedText(all.upper, 2)
                       : roundedText(middle)) +
               ratioUnit(signal_, data_.input) +
               (leavesSignInDoubt(found_, data_) ? " (even its sign is in doubt)" : within(errors_.gain)) +
               (middle < 0 ? ", so more input lowers the signal." : ".");
    }

    std::string dynamics() const {
        const std::vector<std::complex<double>> poles = SmallSignalModel(found_.model, 0).poles();
        Texts parts;
        for (std::size_t index = 0; index < poles.size(); ++index) {
            const std::complex<double> pole = poles[index];
            const std::string error = within(errors_.speeds[index]);
            if (std::abs(pole) * longest_ < 1) {
                parts.emplace_back("an integrator");
            } else if (pole.imag() > 0.5 * std::abs(pole)) {
                parts.push_back("a swing of period " + time(2 * std::numbers::pi / pole.imag()) + error +
                                " with damping " + roundedText(-pole.real() / std::abs(pole), 2) +
                                (found_.uncertainty ? " ± " + roundedText(errors_.dampings[index], 1) : ""));
            } else if (pole.imag() >= -0.5 * std::abs(pole)) {
                parts.push_back(pole.real() < 0 ? "a time constant of " + time(1 / std::abs(pole)) + error
                                                : "a runaway that doubles in " +
                                                      time(std::numbers::ln2 / pole.real()) + error);
            }
        }
        const bool wrongWay = std::ranges::any_of(zerosOf(linear_), [&](std::complex<double> zero) {
            return zero.imag() == 0 && zero.real() > 0 && zero.real() * linear_.timeScale < 4;
        });
        return "Order " + std::to_string(poles.size()) + ": " + join(parts, ", ") +
               (wrongWay ? ". It first moves the wrong way." : ".");
    }

    std::string deadTime() const {
        const std::size_t steps = found_.model.wholeDelay();
        return "Dead time: " +
               (steps == 0             ? "none"
                : data_.sampleTime > 0 ? time(found_.model.delay) + " (" + std::to_string(steps) +
                                             (steps == 1 ? " step)" : " steps)")
                                       : time(found_.model.delay)) +
               (errors_.delay > 0 ? ", give or take " + time(roundedValue(std::max(errors_.delay, 0.5), 1))
                                  : "") +
               ".";
    }

    std::string sensor() const {
        const double resolution = found_.resolution[found_.tracked];
        return "Noise: " + roundedText(found_.noise[found_.tracked] / std::sqrt(3.0), 2) +
               unitAfter(signal_) + " RMS" +
               (resolution > 0 ? ", read in steps of " + roundedText(resolution) + unitAfter(signal_) : "") +
               ".";
    }

    /// Requires a model with loads.
    std::string loads() const {
        const LoadModel& loads = *found_.model.loads;
        const double memory = std::min(loads.memory(), longest_);
        const double size = found_.sensorError() * std::sqrt(loads.wander() * memory / 2 + loads.force());
        return "Unmeasured load: like " + roundedText(size * found_.scaling.input.halfRange, 2) +
               unitAfter(data_.input) + " RMS of the input, lasting about " + time(roundedValue(memory, 1)) +
               ".";
    }

    std::string nonlinearity() const {
        constexpr std::array<const char*, kEffects> kNames{"a curved restoring force",
                                                           "a gain that varies with the signal",
                                                           "damping that varies",
                                                           "coupled rates",
                                                           "friction where the signal turns",
                                                           "friction where the motion turns"};
        const Structure& structure = found_.model.structure;
        Texts parts;
        if (structure.hysteresis != HysteresisKind::None) {
            parts.push_back(describeHysteresis(found_, data_));
        }
        if (structure.inputDegree > 0) {
            parts.emplace_back("a curved actuator");
        }
        if (structure.outputDegree > 0) {
            parts.emplace_back("a curved output");
        }
        for (std::size_t effect = 0; effect < kEffects; ++effect) {
            if (structure.effects[effect]) {
                parts.emplace_back(kNames[effect]);
            }
        }
        return "Nonlinearity: " + (parts.empty() ? "none found" : join(parts, ", ")) + ".";
    }

private:
    std::string time(double rows) const {
        return data_.sampleTime > 0 ? roundedText(rows * data_.sampleTime) + " s"
                                    : roundedText(rows) + " steps";
    }

    /// A standard error that is given as a share.
    std::string within(double share) const {
        return !found_.uncertainty ? ""
               : share > 0.7       ? " (barely known)"
                             : " ± " + roundedText(std::max(100 * share, 0.1), share < 0.1 ? 1 : 2) + "%";
    }

    double gainAround(double level) const {
        constexpr double kStep = 0.15;
        const auto inputAt = [&](double at) {
            return sampled_.inputCurve().inverse(sampled_.steadyInput(sampled_.steadyStateAt(at)));
        };
        return 2 * kStep / (inputAt(level + kStep) - inputAt(level - kStep)) *
               found_.scaling.states[found_.tracked].halfRange / found_.scaling.input.halfRange;
    }

    const Identification& found_;
    const TrainingData& data_;
    const Signal& signal_;
    SampledModel sampled_;
    Model linear_;
    double longest_;
    Uncertainty errors_ = found_.uncertainty.value_or(Uncertainty());
};

} // namespace

std::string describeHysteresis(const Identification& found, const TrainingData& data) {
    const Hysteresis hysteresis = found.model.hysteresis.times(found.scaling.input.halfRange);
    const auto size = [&](double value) { return roundedText(value, 2) + unitAfter(data.input); };
    const std::string band = size(hysteresis.band()) + " in " + inQuotes(data.input.name);
    switch (found.model.structure.hysteresis) {
    case HysteresisKind::Backlash:
        return "backlash of " + band;
    case HysteresisKind::Stiction:
        return "stiction of " + band + " with a slip of " + size(hysteresis.jump);
    case HysteresisKind::Partial:
        return "hysteresis of " + size(hysteresis.share * hysteresis.band()) + " in " +
               inQuotes(data.input.name);
    default:
        return {};
    }
}

Texts describeModel(const Identification& found, const TrainingData& data) {
    const Describer describer(found, data);
    Texts sentences{describer.gain(), describer.dynamics(), describer.deadTime(), describer.sensor(),
                    describer.nonlinearity()};
    if (found.model.loads) {
        sentences.push_back(describer.loads());
    }
    std::ranges::move(describeSecondSignals(found, data), std::back_inserter(sentences));
    if (found.experiment) {
        sentences.push_back(
            "The experiments need " + std::to_string(found.others.size() + 1) +
            " different models, and the controller must hold them all. This is that of rows " +
            std::to_string(found.experiment->first + 1) + " to " + std::to_string(found.experiment->end) +
            ".");
    }
    if (found.rowsPerStep > 1) {
        sentences.push_back("The search averaged " + std::to_string(found.rowsPerStep) +
                            " rows at a time; the controller acts on every row.");
    }
    return sentences;
}

TransferFunction transferFunctionAt(double level, const Identification& found, const TrainingData& data) {
    const AxisScale& output = found.scaling.states[found.tracked];
    return transferFunctionOf({found.model, output.scaled(level)}, found.scaling.input, output,
                              data.sampleTime > 0 ? data.sampleTime : 1);
}

double shownLevelOf(const Identification& found, const ModelStage& stage, Interval targets) {
    return found.tracked == stage.tracked ? targets.middle() : found.scaling.states[found.tracked].centre;
}

TransferFunction shownTransferFunction(double level, const Identification& found, const TrainingData& data) {
    TransferFunction transfer = transferFunctionAt(level, found, data);
    std::vector<double>& below = transfer.denominator;
    const auto integrators = std::ranges::count_if(
        SmallSignalModel(found.model, found.scaling.states[found.tracked].scaled(level)).poles(),
        [rows = static_cast<double>(data.wholeRecord().rows())](std::complex<double> pole) {
            return std::abs(pole) * rows < 1;
        });
    std::fill_n(below.rbegin(), integrators, 0.0);
    const double unit = std::copysign(below.rbegin()[integrators], below.front());
    for (std::vector<double>* polynomial : {&transfer.numerator, &below}) {
        for (double& coefficient : *polynomial) {
            coefficient = coefficient == 0 || unit == 0 ? coefficient : coefficient / unit;
        }
    }
    return transfer;
}

StandardPid physicalPid(const PidGains& gains, const DesignStage& stage) {
    // Typed values come back as they were typed, without the rounding errors of scaling.
    constexpr int kDigits = 12;
    const StandardPid pid = standardFormOf(gains);
    const auto time = [&](double steps) { return roundedValue(steps * stage.stepTime(), kDigits); };
    return {roundedValue(pid.gain / pidGainScale(stage), kDigits), time(pid.integralTime),
            time(pid.derivativeTime), time(pid.filterTime), pid.weight};
}

std::string describePid(const PidGains& gains, const DesignStage& stage) {
    const StandardPid pid = physicalPid(gains, stage);
    const std::string time = stage.data->sampleTime > 0 ? " s" : " steps";
    Texts parts{"Kp = " + roundedText(pid.gain) +
                ratioUnit(stage.data->input, stage.data->states[stage.tracked])};
    if (pid.integralTime > 0) {
        parts.push_back("Ti = " + roundedText(pid.integralTime) + time);
    }
    if (pid.derivativeTime > 0) {
        parts.push_back("Td = " + roundedText(pid.derivativeTime) + time);
    }
    if (pid.derivativeTime > 0 && pid.filterTime > 0) {
        parts.push_back("Tf = " + roundedText(pid.filterTime) + time);
    }
    return join(parts, ", ") + ", set-point weight " + roundedText(pid.weight, 2);
}

std::string describeParallelPid(const PidGains& gains, const DesignStage& stage) {
    const StandardPid pid = physicalPid(gains, stage);
    const bool clock = stage.data->sampleTime > 0;
    Texts parts{"Kp = " + roundedText(pid.gain)};
    if (pid.integralTime > 0) {
        parts.push_back("Ki = " + roundedText(pid.gain / pid.integralTime) + (clock ? " /s" : " /step"));
    }
    if (pid.derivativeTime > 0) {
        parts.push_back("Kd = " + roundedText(pid.gain * pid.derivativeTime) + (clock ? " s" : " steps"));
    }
    return join(parts, ", ");
}

DesignDescription describeDesign(const ModelStage& stage) {
    if (const Identification* found = stage.structure()) {
        return {stage.usesObserver  ? "The observer is on, with this model."
                : found->isUsable() ? "The observer is off. A model of the record:"
                                    : "No model fits the record. The best attempt:",
                describeModel(*found, *stage.data)};
    }
    if (!stage.oneStep) {
        return {"The controller is learned straight from the samples, with no model."};
    }
    return {stage.usesObserver ? "The observer is on, with a one-step model."
                               : "The shaper uses a one-step model.",
            describeModel(*stage.oneStep, *stage.data)};
}

std::string describeChange(const Identification& before, const Identification& after,
                           const TrainingData& data) {
    constexpr double kWorthTelling = 0.1;
    const double level = after.scaling.states[after.tracked].centre;
    const TransferFunction old = transferFunctionAt(level, before, data);
    const TransferFunction now = transferFunctionAt(level, after, data);
    const auto timeScaleOf = [](const TransferFunction& each) {
        // The geometric mean of the time constants, where there is no integrator.
        const std::size_t order = each.denominator.size() - (std::abs(each.denominator.back()) > 0 ? 1 : 2);
        return std::pow(std::abs(each.denominator.front() / each.denominator[order]),
                        1 / static_cast<double>(std::max<std::size_t>(order, 1)));
    };
    Texts changes;
    if (std::abs(after.model.delay - before.model.delay) >
        std::max(1.5, kWorthTelling * before.model.delay)) {
        changes.push_back("dead time " + roundedText(old.deadTime) + " → " + roundedText(now.deadTime) +
                          (data.sampleTime > 0 ? " s" : " steps"));
    }
    // A model that does not settle has no gain at rest to compare.
    if (!before.leansOnSensor(data) && !after.leansOnSensor(data)) {
        for (const auto& [name, factor] : {std::pair("gain ×", now.numerator.back() / old.numerator.back()),
                                           std::pair("time scale ×", timeScaleOf(now) / timeScaleOf(old))}) {
            if (std::abs(factor - 1) > kWorthTelling) {
                changes.push_back(name + roundedText(factor, 2));
            }
        }
    }
    return changes.empty() ? "other dynamics" : join(changes, ", ");
}

} // namespace dl
