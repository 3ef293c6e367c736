#include "core/tuning/observer_tuning.h"

#include "core/base/text.h"
#include "core/control/observer.h"
#include "core/tuning/minimise.h"

namespace dl {
namespace {

/// Like the kernel inverse, it takes some steps to learn a load.
struct ObservedLoop {
    Observer observer;
    ModelLaw law;
    double learned = 0;

    double operator()(const State& readings, double target) {
        constexpr double kLearningRows = 3;
        observer.correct(readings);
        learned += (observer.load() - learned) / (1 + kLearningRows / law.model().rowsPerStep());
        const ModelState ahead = observer.prediction();
        const double input = law.inputFor(ahead, law.move(ahead, target, observer.load()).force - learned);
        observer.advance(input);
        return input;
    }
};

/// The constants that give the law and the filter about these bandwidths, in radians a row.
Constants logarithmsFor(const Model& model, double lawFrequency, double filterFrequency) {
    const double plant = gainAt(model, filterFrequency);
    return {2 * std::log(gainAt(model, lawFrequency)), 2 * std::log(0.4 / (lawFrequency * model.timeScale)),
            2 * std::log(filterFrequency / plant), 2 * std::log(0.5 / plant)};
}

TunedConstants constantsOf(const Constants& logarithms, const GivenConstants& given, std::size_t hold) {
    const auto chosen = [&](std::size_t index) {
        return std::exp(Interval{-27, 27}.clamp(logarithms[index]));
    };
    return {{given.inputCost.value_or(chosen(0)), given.rateCost.value_or(chosen(1))},
            1,
            {given.loadNoise.value_or(chosen(2)), given.inputNoise.value_or(chosen(3))},
            0,
            hold};
}

} // namespace

std::size_t holdFor(const Identification& found, Interval inputLimits, Interval levels) {
    const auto patience = static_cast<std::size_t>(
        std::min(found.model.delay + 30 * found.model.timeScale, kMaxHistory / 100.0));
    const std::size_t crossing = crossingSteps(modelCast(found, inputLimits, 1),
                                               found.scaling.states[found.tracked].scaled(levels), patience);
    constexpr double kCrossings = 7;
    return static_cast<std::size_t>(
        std::max<double>(kUsualHold, roundedValue(kCrossings * static_cast<double>(crossing), 2)));
}

double rehearsalStep(const Identification& found, std::size_t hold) {
    constexpr double kMostSteps = 800;
    constexpr double kMostWork = 8000; ///< the hold times the dead time, in steps
    const auto rows = static_cast<double>(hold);
    return std::ceil(std::max(rows / kMostSteps, std::sqrt(rows * found.model.delay / kMostWork)));
}

Rehearsal modelRehearsal(const Identification& found, Interval inputLimits, const Demands& demands,
                         std::size_t hold, double rowsPerStep) {
    return {modelCast(found, inputLimits, rowsPerStep), demands,
            static_cast<std::size_t>(static_cast<double>(hold) / rowsPerStep)};
}

ControlLaw quickLoop(const Identification& found, TunedConstants constants, const Cast& cast) {
    // Over a longer step the load wanders further, and the sensor's noise averages out.
    constants.noise.load *= cast.rowsPerStep * cast.rowsPerStep;
    const SampledModel model(found.model, cast.rowsPerStep);
    return ObservedLoop{Observer(std::make_shared<const ObserverDesign>(model, found.tracked, constants.noise,
                                                                        found.sensorError())),
                        ModelLaw(model, constants.costs, cast.inputLimits)};
}

TunedConstants usualConstants(const Identification& found, const GivenConstants& given, std::size_t hold) {
    const double frequency = 15 / static_cast<double>(hold);
    return constantsOf(logarithmsFor(found.model, frequency, frequency), given, hold);
}

TunedConstants tuneObserver(const Identification& found, const Rehearsal& rehearsal,
                            const ObserverSearch& search, const Progress& progress) {
    const GivenConstants& given = search.given;
    const std::size_t hold = search.hold;
    const double rowsPerStep = rehearsal.cast().rowsPerStep;
    MinimiseOptions options{.firstStep = 1.5, .evaluations = search.evaluations};
    for (const double pace : {4, 10, 25, 60, 150}) {
        const double frequency = std::min(pace / static_cast<double>(hold), 1.5 / rowsPerStep);
        for (const double share : {0.4, 1.0}) {
            options.starts.push_back(logarithmsFor(found.model, frequency, share * frequency));
        }
    }
    for (const std::optional<double>& fixed :
         {given.inputCost, given.rateCost, given.loadNoise, given.inputNoise}) {
        options.bounds.push_back(fixed ? Interval() : Interval{-27, 27});
    }
    const auto costOf = [&](const Constants& logarithms) {
        return rehearsal.cost(quickLoop(found, constantsOf(logarithms, given, hold), rehearsal.cast()));
    };
    return constantsOf(minimise(costOf, options, progress), given, hold);
}

} // namespace dl
