#include "core/model/one_step/one_step_fit.h"

#include "core/base/archive.h"
#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/model/fitting/record.h"
#include "core/model/one_step/one_step_judgement.h"

#include <numeric>

namespace dl {
namespace {

constexpr std::size_t kMostHiddenStates = 2;
constexpr double kFirstSharpness = 1.25;
/// The time of the prediction-error method grows with their square.
constexpr std::size_t kMostFilteredWeights = 200;

struct OneStepStructure {
    std::size_t hidden = 0;
    std::size_t delay = 0;
    double lastInput = 0; ///< its share in the first hidden state
    double error = INFINITY;
};

/// Pieces from all over the stretches, with about that many rows in all.
std::vector<Stretch> excerptOf(const std::vector<Stretch>& record, std::size_t mostRows) {
    const std::size_t rows = std::transform_reduce(record.begin(), record.end(), std::size_t{0}, std::plus(),
                                                   [](const Stretch& each) { return each.inputs.size(); });
    if (rows <= mostRows) {
        return record;
    }
    const std::size_t piece = mostRows / 8;
    std::vector<Stretch> excerpt;
    std::size_t seen = 0;
    std::size_t kept = 0;
    for (const Stretch& stretch : record) {
        for (std::size_t first = 0; first < stretch.inputs.size(); first += piece) {
            const std::size_t end = std::min(first + piece, stretch.inputs.size());
            if (kept * rows <= seen * mostRows) {
                excerpt.push_back({{stretch.readings.begin() + first, stretch.readings.begin() + end},
                                   {stretch.inputs.begin() + first, stretch.inputs.begin() + end}});
                kept += end - first;
            }
            seen += end - first;
        }
    }
    return excerpt;
}

/// The first guess at the hidden states: the tracked signal's last change, and the change of that.
class LaggedStates {
public:
    LaggedStates(const std::vector<Stretch>& record, std::size_t tracked, OneStepStructure structure)
        : record_(record), tracked_(tracked), structure_(structure) {
        std::vector<Interval> ranges(structure.hidden, kNoRange);
        forEachRow([&](const Stretch& stretch, std::size_t row) {
            const State state = at(stretch, row);
            for (std::size_t index = 0; index < ranges.size(); ++index) {
                const double value = state[state.size() - ranges.size() + index];
                ranges[index] = hull(ranges[index], {value, value});
            }
        });
        for (std::size_t index = 0; index < ranges.size(); ++index) {
            scales_[index] = {ranges[index].middle(), std::max(ranges[index].width() / 2, 1e-9)};
        }
    }

    double firstHalfRange() const { return scales_[0].halfRange; }

    /// From (x, u) to x⁺ − x.
    RegressionSamples samples() const {
        RegressionSamples samples;
        forEachRow([&](const Stretch& stretch, std::size_t row) {
            const State state = at(stretch, row);
            State& change = samples.outputs.emplace_back(at(stretch, row + 1));
            std::ranges::transform(change, state, change.begin(), std::minus());
            samples.points.push_back(joined(state, State{stretch.acting(row, structure_.delay)}));
        });
        return samples;
    }

    /// From those and the earlier inputs that the hidden states may hold, to the tracked signal's change.
    RegressionSamples screeningSamples() const {
        RegressionSamples samples;
        forEachRow([&](const Stretch& stretch, std::size_t row) {
            Row& point = samples.points.emplace_back(joined(at(stretch, row)));
            for (std::size_t age = 0; age <= structure_.hidden; ++age) {
                point.push_back(stretch.acting(row - age, structure_.delay));
            }
            samples.outputs.push_back(
                {stretch.readings[row + 1][tracked_] - stretch.readings[row][tracked_]});
        });
        return samples;
    }

private:
    State at(const Stretch& stretch, std::size_t row) const {
        const auto changeAt = [&](std::size_t each) {
            return stretch.readings[each][tracked_] - stretch.readings[each - 1][tracked_] +
                   structure_.lastInput * stretch.acting(each - 1, structure_.delay);
        };
        State state = stretch.readings[row];
        for (std::size_t index = 0; index < structure_.hidden; ++index) {
            state.push_back(scales_[index].scaled(changeAt(row) - (index > 0 ? changeAt(row - 1) : 0)));
        }
        return state;
    }

    template <class Visit>
    void forEachRow(Visit visit) const {
        for (const Stretch& stretch : record_) {
            for (std::size_t row = structure_.hidden + structure_.delay; row + 1 < stretch.inputs.size();
                 ++row) {
                visit(stretch, row);
            }
        }
    }

    const std::vector<Stretch>& record_;
    std::size_t tracked_;
    OneStepStructure structure_;
    std::array<AxisScale, kMostHiddenStates> scales_;
};

/// Sets the error of a rough fit, and the share of the last input that makes the first hidden state hold its
/// effect.
void screen(OneStepStructure& structure, const std::vector<Stretch>& record, std::size_t tracked) {
    const LaggedStates lagged(record, tracked, structure);
    const RegressionSamples samples = lagged.screeningSamples();
    if (samples.points.size() < 3 * kMinSamples) {
        return;
    }
    const std::size_t sensors = record.front().readings.front().size();
    const std::size_t input = sensors + structure.hidden;
    Row sharpness(samples.points.front().size(), 0.0);
    std::fill_n(sharpness.begin(), std::min(input, sensors + 1), kFirstSharpness);
    sharpness[input] = kFirstSharpness / 2;
    const FittedNetwork fit = fitNetwork(samples, sharpness, {50});
    structure.error = fit.error[0];
    if (structure.hidden > 0) {
        constexpr double kStep = 0.05;
        constexpr std::size_t kEvery = 20;
        double slope = 0;
        double squares = 0;
        for (std::size_t index = 0; index < samples.points.size(); index += kEvery) {
            Row point = samples.points[index];
            const double before = fit.network(point)[0];
            point[sensors] += kStep;
            const double each = (fit.network(point)[0] - before) / (kStep * lagged.firstHalfRange());
            slope += each;
            squares += each * each + 0.02;
        }
        structure.lastInput = fit.network.linear[0][input + 1] * slope / squares;
    }
}

/// The two of the fewest states among those that a rough fit does not rule out, each with its likeliest dead
/// time.
std::vector<OneStepStructure> likelyStructures(const std::vector<Stretch>& record, std::size_t tracked,
                                               const Progress& progress) {
    constexpr double kNotRuledOut = 1.5;
    constexpr double kAsGood = 1.01;
    const std::size_t sensors = record.front().readings.front().size();
    const std::vector<Stretch> excerpt = excerptOf(record, 1200);
    std::vector<OneStepStructure> all;
    for (std::size_t hidden = 0; hidden <= kMostHiddenStates && sensors + hidden <= kMaxOrder; ++hidden) {
        for (std::size_t delay = 0; delay <= kMostOneStepDelay; ++delay) {
            all.push_back({hidden, delay});
        }
    }
    Progress quiet(&progress);
    forEachInParallel(all.size(), availableCores(), quiet,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& /*own*/) {
                          screen(all[index], excerpt, tracked);
                      });
    std::vector<OneStepStructure> likely;
    for (const OneStepStructure& each : all) {
        if (each.delay == 0) {
            likely.push_back(each);
        } else if (kAsGood * each.error < likely.back().error) {
            likely.back() = each;
        }
    }
    const double least = likely.empty() ? 0 : std::ranges::min(likely, {}, &OneStepStructure::error).error;
    std::erase_if(likely, [&](const OneStepStructure& each) { return !(each.error < kNotRuledOut * least); });
    likely.resize(std::min<std::size_t>(likely.size(), 2));
    return likely;
}

StochasticModel withFirstNoise(const FittedNetwork& fit, std::size_t sensors, std::size_t delay) {
    StochasticModel plant{{fit.network, sensors, delay}, {.input = 1e-4, .load = 1e-7, .relative = 1e-4}};
    for (const double error : fit.error) {
        if (plant.noise.sensors.size() < sensors) {
            plant.noise.sensors.push_back(error * error / 3);
        }
        plant.noise.states.push_back(error * error / 10);
    }
    return plant;
}

/// From the median of the fourth differences. Quick moves of the signal make it too large.
double whiteNoiseVariance(const std::vector<Stretch>& record, std::size_t sensor) {
    constexpr double kMedianSquare = 70 * 0.455; ///< for a variance of 1
    constexpr double kLeast = 1e-10;
    std::vector<double> squares;
    for (const Stretch& stretch : record) {
        for (std::size_t row = 4; row < stretch.readings.size(); ++row) {
            const auto at = [&](std::size_t age) { return stretch.readings[row - age][sensor]; };
            squares.push_back(std::pow(at(0) - 4 * at(1) + 6 * at(2) - 4 * at(3) + at(4), 2));
        }
    }
    const auto middle = squares.begin() + std::ssize(squares) / 2;
    std::ranges::nth_element(squares, middle);
    return squares.empty() ? INFINITY : std::max(*middle / kMedianSquare, kLeast);
}

struct FilteredCandidate {
    StochasticModel plant;
    State precision; ///< see WeightFitOptions
    double cost = INFINITY;
};

/// The steps of the states that the filter estimates.
RegressionSamples filteredSamples(const StochasticModel& plant, const std::vector<Stretch>& record) {
    constexpr std::size_t kSettled = 10;
    const OneStepModel& model = plant.model;
    RegressionSamples samples;
    for (const Stretch& stretch : record) {
        Row last;
        filterOver(stretch, plant, [&](std::size_t row, const ExtendedKalman& filter) {
            if (row > kSettled) {
                samples.points.push_back(last);
                State& change = samples.outputs.emplace_back(filter.state());
                std::ranges::transform(change, last, change.begin(), std::minus());
            }
            last = joined(filter.state(), State{stretch.acting(row, model.delay()) + filter.load()});
        });
    }
    return samples;
}

/// The fit is free to shift and stretch the hidden states. This is the same model with those spanning −1
/// to 1.
void rescaleHiddenStates(FilteredCandidate& candidate, const std::vector<Stretch>& record) {
    auto& [model, noise] = candidate.plant;
    const RegressionSamples samples = filteredSamples(candidate.plant, record);
    KernelNetwork network = model.network();
    for (std::size_t axis = model.sensors(); axis < model.states(); ++axis) {
        Interval range = kNoRange;
        for (const Row& point : samples.points) {
            range = hull(range, {point[axis], point[axis]});
        }
        if (!Interval{1e-6, 1e6}.contains(range.width())) {
            continue;
        }
        const AxisScale scale{range.middle(), range.width() / 2};
        network.sharpness[axis] *= scale.halfRange;
        for (std::size_t centre = 0; centre < network.centres.size(); ++centre) {
            network.centres[centre][axis] = scale.scaled(network.centres[centre][axis]);
            network.weights[centre][axis] /= scale.halfRange;
        }
        for (Row& linear : network.linear) {
            linear[linear.size() - 1] += linear[axis] * scale.centre;
            linear[axis] *= scale.halfRange;
        }
        std::ranges::for_each(network.linear[axis], [&](double& weight) { weight /= scale.halfRange; });
        noise.states[axis] /= scale.halfRange * scale.halfRange;
        candidate.precision[axis] *= scale.halfRange * scale.halfRange;
    }
    model = {network, model.sensors(), model.delay()};
}

/// It is as free to leave a constant to the load. This is the same model with a median load of 0.
void centreLoad(StochasticModel& plant, const std::vector<Stretch>& record) {
    std::vector<double> loads;
    for (const Stretch& stretch : record) {
        filterOver(stretch, plant, [&](std::size_t /*row*/, const ExtendedKalman& filter) {
            loads.push_back(filter.load());
        });
    }
    if (!allFinite(loads)) {
        return;
    }
    const auto median = loads.begin() + std::ssize(loads) / 2;
    std::ranges::nth_element(loads, median);
    const std::size_t input = plant.model.states();
    KernelNetwork network = plant.model.network();
    std::ranges::for_each(network.centres, [&](Row& centre) { centre[input] -= *median; });
    std::ranges::for_each(network.linear, [&](Row& linear) { linear[input + 1] += linear[input] * *median; });
    plant.model = {network, plant.model.sensors(), plant.model.delay()};
}

void refine(FilteredCandidate& candidate, const std::vector<Stretch>& record, NoiseParts parts,
            const Progress& progress) {
    // A further state or kernel always fits a little better.
    constexpr double kCostOfState = 0.04;
    constexpr double kCostOfKernel = 3e-4;
    fitNoise(candidate.plant, excerptOf(record, 1600), parts, progress);
    fitWeights(candidate.plant, record, {candidate.precision, 8}, progress);
    rescaleHiddenStates(candidate, record);
    centreLoad(candidate.plant, record);
    const OneStepModel& model = candidate.plant.model;
    candidate.cost = predictionCost(candidate.plant, record) +
                     kCostOfState * static_cast<double>(model.states()) +
                     kCostOfKernel * static_cast<double>(model.network().centres.size());
}

FilteredCandidate regressedOn(const RegressionSamples& samples, std::size_t sensors, std::size_t delay,
                              const Progress& progress) {
    const std::size_t states = samples.outputs.front().size();
    const NetworkOptions options{std::min(kMostModelKernels, kMostFilteredWeights / states),
                                 LastAxis::OnGrid};
    const FittedNetwork fit = fitNetwork(
        samples, chooseSharpness(samples, Row(states + 1, kFirstSharpness), options, progress), options);
    FilteredCandidate candidate{withFirstNoise(fit, sensors, delay)};
    for (std::size_t state = 0; state < states; ++state) {
        candidate.precision.push_back(fit.ridge[state] / std::pow(fit.error[state], 2));
    }
    return candidate;
}

FilteredCandidate fittedByFilter(const std::vector<Stretch>& record, std::size_t tracked,
                                 OneStepStructure structure, const Progress& progress) {
    constexpr double kWorthwhile = 0.005;
    const std::size_t sensors = record.front().readings.front().size();
    FilteredCandidate best =
        regressedOn(LaggedStates(record, tracked, structure).samples(), sensors, structure.delay, progress);
    for (std::size_t sensor = 0; sensor < sensors; ++sensor) {
        double& variance = best.plant.noise.sensors[sensor];
        variance = std::min(variance, whiteNoiseVariance(record, sensor));
    }
    // A regression foretells best if the sensors count as perfect, so their noise is not yet put to the test.
    refine(best, record, NoiseParts::OfPlant, progress);
    const auto improves = [&](FilteredCandidate other) {
        refine(other, record, NoiseParts::OfPlant, progress);
        const bool better = other.cost < best.cost - kWorthwhile;
        best = better ? std::move(other) : best;
        return better;
    };
    // Noise makes a lag look like a dead time to a regression.
    for (std::size_t delay = structure.delay; delay > 0 && structure.hidden > 0; --delay) {
        FilteredCandidate sooner = best;
        sooner.plant.model = {best.plant.model.network(), sensors, delay - 1};
        if (!improves(std::move(sooner))) {
            break;
        }
    }
    refine(best, record, NoiseParts::OfPlant, progress);
    // The filter's states are cleaner than the first guess, and may call for other widths.
    if (const RegressionSamples samples = filteredSamples(best.plant, record);
        std::isfinite(best.cost) && samples.points.size() > kMinSamples) {
        FilteredCandidate anew = regressedOn(samples, sensors, best.plant.model.delay(), progress);
        anew.plant.noise = best.plant.noise;
        improves(std::move(anew));
    }
    refine(best, record, NoiseParts::All, progress);
    return best;
}

RestingModel withSteadyStates(StochasticModel plant, const std::vector<Stretch>& record,
                              std::size_t tracked) {
    std::vector<Row> visited;
    for (const Stretch& stretch : record) {
        filterOver(stretch, plant, [&](std::size_t row, const ExtendedKalman& filter) {
            visited.push_back(joined(filter.state(), State{stretch.acting(row, plant.model.delay())}));
        });
    }
    SteadyStates steady(plant.model, tracked, visited);
    return {std::move(plant), std::move(steady)};
}

/// The tested model, and the one of all rows.
using ModelPair = std::array<StochasticModel, 2>;

std::vector<ModelPair> pairsByRegression(const std::vector<Stretch>& first, const std::vector<Stretch>& all,
                                         std::size_t tracked, const Progress& progress) {
    const std::array samples{LaggedStates(first, tracked, {}).samples(),
                             LaggedStates(all, tracked, {}).samples()};
    if (samples[0].points.size() < kMinSamples / 2) {
        return {};
    }
    const std::size_t states = samples[0].outputs.front().size();
    const NetworkOptions options{kMostModelKernels, LastAxis::OnGrid, tracked};
    // Kernels cannot fill many axes at once, so there the search starts from none.
    const Row start(states + 1, states < kMaxOrder ? kFirstSharpness : 0);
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
    constexpr double kAboutAsLikely = 0.25;
    const std::vector<OneStepStructure> structures = likelyStructures(first, tracked, progress);
    std::vector<FilteredCandidate> candidates(structures.size());
    Progress quiet(&progress);
    forEachInParallel(candidates.size(), availableCores(), quiet,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
                          candidates[index] = fittedByFilter(first, tracked, structures[index], own);
                      });
    std::ranges::stable_sort(candidates, {}, &FilteredCandidate::cost);
    while (!candidates.empty() && !(candidates.back().cost < candidates.front().cost + kAboutAsLikely)) {
        candidates.pop_back();
    }
    std::vector<ModelPair> pairs(candidates.size());
    forEachInParallel(pairs.size(), availableCores(), quiet,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
                          pairs[index].fill(candidates[index].plant);
                          fitWeights(pairs[index][1], all, {candidates[index].precision, 3}, own);
                          centreLoad(pairs[index][1], all);
                      });
    return pairs;
}

} // namespace

std::vector<Stretch> stretchesOf(const TrainingData& data, const Scaling& scaling, std::size_t first,
                                 std::size_t end) {
    std::vector<Stretch> stretches;
    for (const RowRange rows : segmentsOf(data, end)) {
        Stretch stretch;
        for (std::size_t row = std::max(first, rows.first); row < rows.end; ++row) {
            stretch.readings.push_back(scaling.scaled(data.stateAt(row)));
            stretch.inputs.push_back(scaling.input.scaled(data.input.values[row]));
        }
        if (!stretch.inputs.empty()) {
            stretches.push_back(std::move(stretch));
        }
    }
    return stretches;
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
    for (const ModelPair& pair : (sensing == Sensing::WholeState ? pairsByRegression : pairsByFilter)(
             first, all, tracked, progress)) {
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
    }
    archive.require(tested.model.states() == fitted.model.states() &&
                        (fitted.model.isMeasuredWhole() || fitted.model.states() <= kMaxOrder) &&
                        tested.model.delay() == fitted.model.delay(),
                    "the states of the one-step model");
    if (const TrainingData& whole = data.wholeRecord(); archive.loading()) {
        scaling = scalingFor(whole, ScalingMode::Auto);
        report = fitOf(tested, *this, whole, firstJudgedRow(whole));
    }
}

} // namespace dl
