#include "core/model/one_step/one_step_fit.h"

#include "core/base/archive.h"
#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/model/one_step/hidden_state_fit.h"
#include "core/model/one_step/lagged_states.h"
#include "core/model/one_step/one_step_judgement.h"

namespace dl {
namespace {

/// The tested model, and the one of all rows.
using ModelPair = std::array<StochasticModel, 2>;

std::vector<ModelPair> pairsByRegression(const std::vector<Stretch>& first, const std::vector<Stretch>& all,
                                         std::size_t tracked, const Progress& progress) {
    const std::array samples{laggedSamples(first, tracked, {}), laggedSamples(all, tracked, {})};
    if (samples[0].points.size() < kMinSamples / 2) {
        return {};
    }
    const std::size_t states = samples[0].outputs.front().size();
    const NetworkOptions options{kMostModelKernels, LastAxis::OnGrid, tracked};
    // Kernels cannot fill many axes at once, so there the search starts from none.
    const Row start(states + 1, states < kMaxOrder ? kPlainSharpness : 0);
    const Row sharpness = chooseSharpness(samples[0], start, options, progress);
    ModelPair pair;
    Progress quiet(&progress);
    forEachInParallel(pair.size(), availableCores(), quiet,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& /*own*/) {
                          pair[index] =
                              withFirstNoise(fitNetwork(samples[index], sharpness, options), states, 0);
                      });
    // The first search has to go far, and may leave to one variance what belongs to another.
    for (int search = 0; search < 2; ++search) {
        fitNoise(pair[1], excerptOf(all, 1200), NoiseParts::All, progress);
    }
    pair[0].noise = pair[1].noise;
    return {pair};
}

std::vector<ModelPair> pairsByFilter(const std::vector<Stretch>& first, const std::vector<Stretch>& all,
                                     std::size_t tracked, const Progress& progress) {
    const std::vector<FilteredCandidate> candidates = fitByFilter(first, tracked, progress);
    std::vector<ModelPair> pairs(candidates.size());
    Progress quiet(&progress);
    forEachInParallel(pairs.size(), availableCores(), quiet,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
                          pairs[index].fill(candidates[index].plant);
                          fitWeights(pairs[index][1], all, {candidates[index].precision, 3}, own);
                          centreLoad(pairs[index][1], all);
                      });
    return pairs;
}

void serializeUnits(Archive& archive, Scaling& scaling) {
    const auto serializeAxis = [&](AxisScale& axis) {
        archive.number(axis.centre);
        archive.positive(axis.halfRange);
        archive.require(std::abs(axis.centre) <= kLargestMagnitude && axis.halfRange <= kLargestMagnitude &&
                            axis.halfRange > 1e-18 * std::abs(axis.centre),
                        "the units of the one-step model");
    };
    std::ranges::for_each(scaling.states, serializeAxis);
    serializeAxis(scaling.input);
    std::ranges::for_each(scaling.disturbances, serializeAxis);
}

} // namespace

RestingModel withSteadyStates(StochasticModel plant, std::span<const Stretch> record, std::size_t tracked) {
    std::vector<Row> visited;
    for (const Stretch& stretch : record) {
        filterOver(stretch, plant, [&](const FilteredStep& step) {
            visited.push_back(joined(step.state, State{step.acting}));
        });
    }
    SteadyStates steady(plant.model, tracked, visited);
    return {std::move(plant), std::move(steady)};
}

std::size_t firstJudgedRow(const TrainingData& whole) {
    constexpr std::size_t kMostJudgedRows = 5000;
    return whole.rows() - std::min(whole.rows() - whole.rows() * 3 / 4, kMostJudgedRows);
}

std::vector<OneStepFit> fitOneStepModels(const TrainingData& data, std::size_t tracked, Sensing sensing,
                                         const Progress& progress) {
    constexpr std::size_t kMostRows = 4000;
    const TrainingData& whole = data.wholeRecord();
    const Scaling scaling = scalingFor(whole, ScalingMode::Auto);
    const std::vector<Stretch> first =
        excerptOf(stretchesOf(whole, scaling, 0, whole.rows() * 3 / 4), kMostRows * 3 / 4);
    const std::vector<Stretch> all = excerptOf(stretchesOf(whole, scaling, 0, whole.rows()), kMostRows);
    std::vector<OneStepFit> fits;
    for (ModelPair& pair : (sensing == Sensing::WholeState ? pairsByRegression
                                                           : pairsByFilter)(first, all, tracked, progress)) {
        for (StochasticModel& plant : pair) {
            plant.noise = gaussianNoiseOf(plant.noise);
        }
        OneStepFit fit{scaling, tracked, withSteadyStates(pair[1], all, tracked),
                       withSteadyStates(pair[0], first, tracked)};
        if (fit.fitted.steady.empty()) {
            continue;
        }
        if (fit.tested.steady.empty()) {
            fit.tested.steady = fit.fitted.steady;
        }
        fit.report = fitOf(fit.tested, fit, whole, firstJudgedRow(whole));
        fits.push_back(std::move(fit));
    }
    return fits;
}

void OneStepFit::serialize(Archive& archive, const TrainingData& data) {
    const std::size_t sensors = data.states.size();
    archive.count(tracked, sensors - 1);
    for (RestingModel* each : {&fitted, &tested}) {
        each->model.serialize(archive, sensors);
        each->noise.serialize(archive, each->model);
        each->steady.serialize(archive, each->model, tracked);
        if (archive.format() > 6) {
            archive.list(each->paths, kMaxDisturbances, [&](DisturbancePath& path) {
                path.serialize(archive);
                archive.require(path.entry == PathEntry::Input, "the path of a disturbance");
            });
            archive.require(each->paths.empty() || each->paths.size() == data.disturbances.size(),
                            "the paths of the one-step model");
        }
    }
    archive.require(tested.model.states() == fitted.model.states() &&
                        (fitted.model.isMeasuredWhole() || fitted.model.states() <= kMaxOrder) &&
                        tested.model.delay() == fitted.model.delay(),
                    "the states of the one-step model");
    const TrainingData& whole = data.wholeRecord();
    if (archive.loading()) {
        scaling = scalingFor(whole, ScalingMode::Auto);
    }
    // A model that was refitted to a run keeps the units of its first record.
    if (archive.format() > 6) {
        serializeUnits(archive, scaling);
    }
    if (archive.loading()) {
        report = fitOf(tested, *this, whole, firstJudgedRow(whole));
    }
}

} // namespace dl
