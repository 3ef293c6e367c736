#include "core/exploration/pictures/controller_picture.h"
#include "core/method/3_1_kernel_sum.h"
#include "core/numeric/passes.h"

namespace dl {
namespace {

constexpr std::size_t kMostShown = 2500;

constexpr int kSlicePoints = 160;

const Law& pictured(const Simulation& simulation) {
    const Law& law = simulation.regulator().law();
    return law.traits().learns ? law : *simulation.study().method;
}

State referenceAlong(const Reach& reach, const TrainingSet& trainingSet, int point) {
    return reach.next(
        trainingSet.scaledInputLimits().at(1.2 * (static_cast<double>(point) / kSlicePoints) - 0.1));
}

Points nearbyData(const Simulation& simulation, const State& state, std::size_t axis,
                  std::span<const Sample> samples) {
    constexpr std::size_t kShown = 50;
    const TrainingSet& trainingSet = simulation.study().trainingSet();
    std::vector<std::pair<double, const Sample*>> byDistance;
    for (const Sample& sample : samples) {
        State offset = state;
        std::ranges::transform(state, sample.state, offset.begin(), std::minus());
        byDistance.emplace_back(length(offset, Norm::Euclidean), &sample);
    }
    const std::size_t shown = std::min(kShown, byDistance.size());
    std::ranges::partial_sort(byDistance, byDistance.begin() + shown);

    const Shaper& shaper = simulation.regulator().shaper();
    const Scaling& scaling = trainingSet.calibration().scaling;
    const double drift = shaper.reachFrom(state).drift[axis];
    Points points;
    for (const auto& [distance, sample] : std::span(byDistance).first(shown)) {
        points.add(scaling.states[axis].physical(sample->next[axis] -
                                                 shaper.reachFrom(sample->state).drift[axis] + drift),
                   scaling.input.physical(sample->input));
    }
    return points;
}

} // namespace

ControllerSlice sliceThroughState(const Simulation& simulation) {
    const Study& study = simulation.study();
    const Calibration& calibration = study.calibration();
    const Law& law = pictured(simulation);
    const Tuning& tuning = simulation.options().regulator.tuning;
    const PlantConditions& conditions = simulation.options().plant;
    const State physical = simulation.diverged() ? startOf(*study.plant, study.settings) : simulation.state();
    const State state = simulation.diverged()
                            ? study.analysis->request.start
                            : simulation.regulator().estimator().peek({simulation.trueSignals()}).state;
    const Reach reach = study.shaper->reachFrom(state);

    ControllerSlice slice{.inputLimits = calibration.inputLimits};
    slice.state = std::ranges::max_element(reach.direction, {}, [](double gain) { return std::abs(gain); }) -
                  reach.direction.begin();
    slice.nearbyData = nearbyData(simulation, state, slice.state, study.trainingSet().samples());
    const AxisScale& input = calibration.scaling.input;
    const double target = study.trackedScale().scaled(simulation.options().target.at(simulation.steps()));
    const State wanted = referenceFor(*study.shaper, simulation.options().regulator.reference,
                                      calibration.norm, state, {target})
                             .reference;
    slice.present.add(calibration.scaling.states[slice.state].physical(wanted[slice.state]),
                      input.physical(law.inverseAt(state, wanted, tuning).input));
    for (int index = 0; index <= kSlicePoints; ++index) {
        const double share = static_cast<double>(index) / kSlicePoints;
        const State reference = referenceAlong(reach, study.trainingSet(), index);
        const double x = calibration.scaling.states[slice.state].physical(reference[slice.state]);
        const Decision bounds = law.inverseAt(state, reference, tuning);
        const bool open = bounds.strip.width() >= 0;
        slice.learned.add(x, input.physical(bounds.input));
        slice.envelopeLower.add(x, input.physical(bounds.envelope.lower));
        slice.envelopeUpper.add(x, input.physical(bounds.envelope.upper));
        slice.stripLower.add(x, open ? input.physical(bounds.strip.lower) : NAN);
        slice.stripUpper.add(x, open ? input.physical(bounds.strip.upper) : NAN);
        if (!study.plant->fit && study.seesPlantState() && index % 4 == 0) {
            const double applied = calibration.inputLimits.at(share);
            slice.trueInverse.add(nextState(*study.plant, physical, applied, conditions)[slice.state],
                                  applied);
        }
    }
    return slice;
}

ControllerSlice sliceInTraining(const Simulation& simulation, const Trace& history, std::size_t samples) {
    const Study& study = simulation.study();
    const Calibration& calibration = study.calibration();
    const std::span<const Sample> seen = study.trainingSet().samples().first(samples);
    const State state = simulation.regulator().estimator().peek({simulation.trueSignals()}).state;
    const Reach reach = study.shaper->reachFrom(state);
    PointColumns points(2 * calibration.states() + 1, samples);
    for (const Row& row : inverseRows(seen, calibration.coordinates)) {
        points.append(row);
    }
    const double delta = history.value({Series::Delta}, samples - 1) + calibration.margins.delta;
    const double slope = history.value({Series::GammaStar}, samples - 1) + calibration.margins.gammaStar;

    const ControllerSlice trained = sliceThroughState(simulation);
    ControllerSlice slice{.state = trained.state,
                          .nearbyData = nearbyData(simulation, state, trained.state, seen),
                          .trueInverse = trained.trueInverse,
                          .inputLimits = trained.inputLimits};
    for (int index = 0; index <= kSlicePoints; ++index) {
        const Interval cones = coneBounds(
            points, calibration.coordinates.omega(state, referenceAlong(reach, study.trainingSet(), index)),
            {}, slope, calibration.norm);
        slice.envelopeLower.add(trained.learned.x[index],
                                calibration.scaling.input.physical(cones.lower - delta));
        slice.envelopeUpper.add(trained.learned.x[index],
                                calibration.scaling.input.physical(cones.upper + delta));
    }
    return slice;
}

Points trainingSteps(const TrainingSet& trainingSet, std::size_t state) {
    const AxisScale& scale = trainingSet.calibration().scaling.states[state];
    const std::span<const Sample> samples = trainingSet.samples();
    Points points;
    for (std::size_t index = 0; index < samples.size(); index += 1 + samples.size() / kMostShown) {
        points.add(scale.physical(samples[index].state[state]), scale.physical(samples[index].next[state]));
    }
    return points;
}

DictionaryPicture pictureDictionary(const Simulation& simulation, std::size_t state, std::size_t samples,
                                    std::size_t centres) {
    const TrainingSet& trainingSet = simulation.study().trainingSet();
    const Calibration& calibration = trainingSet.calibration();
    const bool ofCorrection = simulation.study().scheme() == LearningScheme::Residual;
    DictionaryPicture picture{ofCorrection ? 0 : state, ofCorrection ? DictionaryAxis::Rate
                                                        : calibration.coordinates.usesIncrements()
                                                            ? DictionaryAxis::Increment
                                                            : DictionaryAxis::NextValue};
    const AxisScale& scale = calibration.scaling.states[picture.state];
    const auto addTo = [&](Points& points, std::span<const double> omega) {
        if (ofCorrection) {
            points.add(scale.physical(omega[0]), calibration.states() > 1 ? omega[1] : 0);
            return;
        }
        const double next = omega[calibration.states() + state];
        points.add(scale.physical(omega[state]),
                   picture.axis == DictionaryAxis::Increment
                       ? next * calibration.coordinates.incrementScale[state] * scale.halfRange
                       : scale.physical(next));
    };
    const std::span<const Sample> all = trainingSet.samples();
    for (std::size_t index = 0; index < std::min(all.size(), samples); index += 1 + all.size() / kMostShown) {
        addTo(picture.data, calibration.coordinates.omega(all[index].state, all[index].next));
    }
    const KernelSum& held = pictured(simulation).kernels();
    for (std::size_t index = held.firstGaussian(); index < std::min(held.size(), centres); ++index) {
        addTo(index < simulation.study().method->kernels().size() ? picture.trainedCentres
                                                                  : picture.addedCentres,
              held.centreAt(index));
    }
    return picture;
}

} // namespace dl
