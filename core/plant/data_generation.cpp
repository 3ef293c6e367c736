#include "core/plant/data_generation.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/plant/plant_settings.h"
#include "core/plant/running_plant.h"
#include "core/plant/short_experiment.h"
#include "core/settings/value.h"

#include <numbers>

namespace dl {
namespace {

using InputSource = std::function<double(std::size_t step, const State& measured)>;

struct ExcitationOptions {
    Interval range;
    std::size_t longestHold;
    std::size_t steps;
    Random random;
};

InputSource heldLevels(ExcitationOptions options, ExperimentKind kind) {
    return [options, kind, level = 0.0, until = std::size_t{0}](std::size_t step,
                                                                const State& /*measured*/) mutable {
        if (step >= until) {
            const double share = options.random.uniform(0, 1);
            level = options.range.at(kind == ExperimentKind::Prbs ? std::round(share) : share);
            until = step + 1 + options.random.below(options.longestHold);
        }
        return level;
    };
}

/// In cycles a step: from a few swings in the whole record up to one in about two holds.
Interval frequencyBand(const ExcitationOptions& options) {
    const double highest = 0.9 / static_cast<double>(options.longestHold + 1);
    return {std::min(4.0 / static_cast<double>(options.steps), highest / 10), highest};
}

InputSource multisine(ExcitationOptions options) {
    constexpr int kTones = 24;
    const Interval band = frequencyBand(options);
    std::vector<double> wave(options.steps + 1);
    for (int tone = 0; tone < kTones; ++tone) {
        const double frequency = band.at((tone + options.random.uniform(0, 1)) / kTones);
        const double phase = options.random.uniform(0, 1);
        for (std::size_t step = 0; step < wave.size(); ++step) {
            wave[step] += std::sin(2 * std::numbers::pi * (frequency * static_cast<double>(step) + phase));
        }
    }
    return [range = options.range, swing = rangeOf(wave), wave](std::size_t step, const State& /*measured*/) {
        return range.at((wave[step] - swing.lower) / swing.width());
    };
}

InputSource chirp(ExcitationOptions options) {
    const double start = options.random.uniform(0, 1);
    return [options, band = frequencyBand(options), phase = start](std::size_t step,
                                                                   const State& /*measured*/) mutable {
        phase += band.lower * std::pow(band.upper / band.lower,
                                       static_cast<double>(step) / static_cast<double>(options.steps));
        return options.range.at(0.5 + 0.5 * std::sin(2 * std::numbers::pi * phase));
    };
}

InputSource ditheredFeedback(ExcitationOptions options, const RoughFeedback& feedback,
                             const std::vector<double>& constants) {
    constexpr std::size_t kStepsPerSetpoint = 25;
    if (!feedback.law) {
        refuseBecause(Key::DataExperiment,
                      "this plant has no feedback law. Add a line “feedback = …” to its equations.");
    }
    return [options, feedback, constants, setpoint = 0.0](std::size_t step, const State& measured) mutable {
        if (step % kStepsPerSetpoint == 0) {
            setpoint = options.random.uniform(feedback.setpoints.lower, feedback.setpoints.upper);
        }
        return options.range.clamp(feedback.law(measured, setpoint, constants) +
                                   options.random.uniform(-feedback.dither, feedback.dither));
    };
}

InputSource excitationFor(const Plant& plant, const Settings& settings) {
    // Limits wider than the plant's own leave the controller more room, but do not widen the experiment.
    const Interval limits = inputLimitsOf(plant, settings);
    const Interval shared{std::max(limits.lower, plant.inputRange.lower),
                          std::min(limits.upper, plant.inputRange.upper)};
    const ExcitationOptions options{
        shared.width() > 0 ? shared : limits, settings.countOr(Key::DataHold, plant.longestHold),
        settings.count(Key::DataSamples), Random(settings.count(Key::Seed), RandomStream::Excitation)};
    const auto asked = settings.choice<ExperimentKind>(Key::DataExperiment);
    switch (const ExperimentKind kind = asked == ExperimentKind::Auto ? plant.experiment : asked) {
    case ExperimentKind::Multisine:
        return multisine(options);
    case ExperimentKind::Chirp:
        return chirp(options);
    case ExperimentKind::Feedback:
        return ditheredFeedback(options, plant.feedback, trainingConditionsOf(plant, settings).constants);
    default:
        return heldLevels(options, kind);
    }
}

/// Unless the plant knows better, random levels that last somewhat longer than those of the input.
std::vector<double> courseOf(const MeasuredDisturbance& disturbance, std::size_t steps, std::size_t hold,
                             Random& random) {
    if (disturbance.course) {
        return disturbance.course(steps, random);
    }
    std::vector<double> values;
    while (values.size() < steps) {
        const double level = disturbance.range.at(random.uniform(0, 1));
        values.insert(values.end(), 1 + random.below(std::max(3 * hold, steps / 40)), level);
    }
    return values;
}

void noteOperatingLimit(const OperatingLimit& limit, const Signal& state, TrainingData& data) {
    const auto beyond =
        std::ranges::find_if(state.values, [&](double value) { return !limit.range.contains(value); });
    if (beyond != state.values.end()) {
        data.notes.push_back(
            "The experiment left the operating range at step " +
            std::to_string(beyond - state.values.begin()) + ": " + limit.consequence + " (" + state.name +
            " = " + roundedText(*beyond, 4) +
            "). That spoils the scaling and the controller. Use the feedback experiment, or another seed.");
    }
}

} // namespace

TrainingData generateData(const Plant& plant, const Settings& settings, const Progress& progress) {
    PlantConditions conditions = trainingConditionsOf(plant, settings);
    const std::unique_ptr<ShortExperiment> test =
        shortExperimentOf(settings, {inputLimitsOf(plant, settings),
                                     plant.steadyInput ? plant.steadyInput(startOf(plant, settings)) : 0});
    const InputSource excite =
        test
            ? [&](std::size_t /*step*/, const State& measured) { return test->next(measured[plant.tracked]); }
            : excitationFor(plant, settings);
    const Wiring wiring = wiringOf(plant, settings);
    Random noise(settings.count(Key::Seed), RandomStream::TrainingNoise);

    TrainingData data{.input = {plant.input.name, plant.input.unit},
                      .measuredStates = wiring.sensors.size(),
                      .sampleTime = plant.period,
                      .opposingInput = settings.text(Key::DataOpposingInput)};
    std::vector<std::vector<double>> courses;
    Random weather(settings.count(Key::Seed), RandomStream::Disturbances);
    for (const MeasuredDisturbance& each : plant.measured) {
        data.disturbances.push_back({each.quantity.name, each.quantity.unit});
        courses.push_back(courseOf(each, settings.count(Key::DataSamples) + 1,
                                   settings.countOr(Key::DataHold, plant.longestHold), weather));
    }
    const Actuator actuator = actuatorOf(settings);
    const Interval limits = inputLimitsOf(plant, settings);
    RunningActuator actuation;
    for (const std::size_t state : wiring.sensors) {
        data.states.push_back({plant.states[state].name, plant.states[state].unit});
    }
    const std::size_t watched = plant.operatingLimit ? plant.operatingLimit->state : 0;
    Signal limited{plant.states[watched].name};
    RunningPlant running(plant, wiring, startOf(plant, settings));
    for (std::size_t step = 0; test ? !test->isOver() : step <= settings.count(Key::DataSamples); ++step) {
        progress.throwIfCancelled();
        State state = running.state();
        if (!allFinite(state) || length(state, Norm::Infinity) > kLargestMagnitude) {
            refuseBecause(Key::DataExperiment,
                          "the plant diverged at step " + std::to_string(step) +
                              " of the experiment. An unstable plant needs the feedback experiment.");
        }
        const State measured = running.measure(conditions, noise);
        // The rough feedback of an experiment may use states that the controller will not see.
        for (std::size_t sensor = 0; sensor < measured.size(); ++sensor) {
            data.states[sensor].values.push_back(measured[sensor]);
            state[wiring.sensors[sensor]] = measured[sensor];
        }
        limited.values.push_back(state[watched]);
        data.input.values.push_back(actuation.apply(excite(step, state), actuator, limits));
        conditions.measured = {};
        for (std::size_t index = 0; index < courses.size(); ++index) {
            conditions.measured.push_back(courses[index][step % courses[index].size()]);
            data.disturbances[index].values.push_back(conditions.measured.back());
        }
        running.advance(data.input.values.back(), conditions, noise);
    }
    if (plant.operatingLimit) {
        noteOperatingLimit(*plant.operatingLimit, limited, data);
    }
    validate(data);
    return data;
}

} // namespace dl
