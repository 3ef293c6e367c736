#include "core/model/one_step/hidden_state_fit.h"

#include "core/base/parallel.h"
#include "core/model/one_step/lagged_states.h"

namespace dl {
namespace {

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

/// The steps of the states that the filter estimates.
RegressionSamples filteredSamples(const StochasticModel& plant, const std::vector<Stretch>& record) {
    constexpr std::size_t kSettled = 10;
    RegressionSamples samples;
    for (const Stretch& stretch : record) {
        Row last;
        filterOver(stretch, plant, [&](const FilteredStep& step) {
            if (step.row > kSettled) {
                samples.points.push_back(last);
                State& change = samples.outputs.emplace_back(step.state);
                std::ranges::transform(change, last, change.begin(), std::minus());
            }
            last = joined(step.state, State{step.acting + step.load});
        });
    }
    return samples;
}

/// The fit is free to shift and stretch the hidden states. This is the same model with those spanning −1
/// to 1.
void rescaleHiddenStates(FilteredCandidate& candidate, const std::vector<Stretch>& record) {
    OneStepModel& model = candidate.plant.model;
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
        candidate.plant.noise.states[axis] /= scale.halfRange * scale.halfRange;
        candidate.precision[axis] *= scale.halfRange * scale.halfRange;
    }
    model = {network, model.sensors(), model.delay()};
}

NetworkOptions filteredNetworkOptions(std::size_t states) {
    // The time of the prediction-error method grows with their square.
    constexpr std::size_t kMostWeights = 200;
    return {std::min(kMostModelKernels, kMostWeights / states), LastAxis::OnGrid};
}

/// Whether the input is nearly always at one end of its range, as a relay's is.
bool isTwoValued(std::span<const Stretch> record) {
    std::size_t between = 0;
    for (const Stretch& stretch : record) {
        between += std::ranges::count_if(stretch.inputs, [](double input) { return std::abs(input) < 0.95; });
    }
    return 50 * between < rowsOf(record);
}

/// For one structure.
class FilterSearch {
public:
    explicit FilterSearch(const std::vector<Stretch>& record)
        : record_(record), excerpt_(excerptOf(record, 1600)), twoValued_(isTwoValued(record)) {}

    const FilteredCandidate& best() const { return best_; }

    void start(std::size_t tracked, OneStepStructure structure, const Progress& progress) {
        const std::size_t sensors = record_.front().readings.front().size();
        const Row plain(sensors + structure.hidden + 1, kPlainSharpness);
        best_ = regressedOn(laggedSamples(record_, tracked, structure), plain, sensors, structure.delay);
        best_.plant.paths.assign(record_.front().disturbances.size(), {PathEntry::Input, 0, {0, -5}});
        for (std::size_t sensor = 0; sensor < sensors; ++sensor) {
            double& variance = best_.plant.noise.sensors[sensor];
            variance = std::min(variance, whiteNoiseVariance(record_, sensor));
        }
        refine(best_, progress);
        // Noise makes a lag look like a dead time to a regression.
        for (std::size_t delay = structure.delay; delay > 0 && structure.hidden > 0; --delay) {
            FilteredCandidate sooner = best_;
            sooner.plant.model = {best_.plant.model.network(), sensors, delay - 1};
            if (!(gainOf(std::move(sooner), progress) > 0)) {
                break;
            }
        }
        gainOfWidths(
            [&](const RegressionSamples& samples) {
                return chooseSharpness(samples, plain, filteredNetworkOptions(plain.size() - 1), progress);
            },
            progress);
        parts_ = NoiseParts::All;
        refine(best_, progress);
    }

    void tryOtherWidths(const Progress& progress) {
        constexpr double kSharper = 1.6;
        constexpr double kWorthAnother = 0.03;
        constexpr int kMostRounds = 3;
        // Most plants are nearly linear in the input, and kernels along it are then better spent elsewhere.
        for (const double ofInput : {0.0, 0.5}) {
            Row flatter = best_.plant.model.network().sharpness;
            if (flatter.back() > ofInput) {
                flatter[flatter.size() - 1] = ofInput;
                gainOfWidths([&](const RegressionSamples& /*samples*/) { return flatter; }, progress);
            }
        }
        const auto sharper = [&](const RegressionSamples& /*samples*/) {
            Row sharpness = best_.plant.model.network().sharpness;
            for (double& each : std::span(sharpness).first(sharpness.size() - 1)) {
                each = std::max(kSharper * each, kPlainSharpness);
            }
            return sharpness;
        };
        const auto same = [&](const RegressionSamples& /*samples*/) {
            return best_.plant.model.network().sharpness;
        };
        for (int round = 0; round < kMostRounds; ++round) {
            const bool gains = gainOfWidths(sharper, progress) > kWorthAnother ||
                               gainOfWidths(same, progress) > kWorthAnother;
            if (!gains) {
                break;
            }
        }
    }

private:
    FilteredCandidate regressedOn(const RegressionSamples& samples, Row sharpness, std::size_t sensors,
                                  std::size_t delay) const {
        const std::size_t states = samples.outputs.front().size();
        // Between two inputs lies the mean of their effects, where kernels would sag.
        sharpness[states] = twoValued_ ? 0 : sharpness[states];
        const FittedNetwork fit = fitNetwork(samples, sharpness, filteredNetworkOptions(states));
        FilteredCandidate candidate{withFirstNoise(fit, sensors, delay)};
        for (std::size_t state = 0; state < states; ++state) {
            candidate.precision.push_back(fit.ridge[state] / std::pow(fit.error[state], 2));
        }
        return candidate;
    }

    void refine(FilteredCandidate& candidate, const Progress& progress) const {
        // A further state or weight always fits a little better.
        constexpr double kCostOfState = 0.04;
        constexpr double kCostOfWeight = 1; ///< over the whole record
        fitNoise(candidate.plant, excerpt_, parts_, progress);
        fitPaths(candidate.plant, excerpt_, progress);
        fitWeights(candidate.plant, record_, {candidate.precision, 8}, progress);
        rescaleHiddenStates(candidate, record_);
        centreLoad(candidate.plant, record_);
        const OneStepModel& model = candidate.plant.model;
        const double weightsAReading = static_cast<double>(model.network().centres.size() * model.states()) /
                                       static_cast<double>(rowsOf(record_) * model.sensors());
        candidate.cost = predictionCost(candidate.plant, record_) +
                         kCostOfState * static_cast<double>(model.states()) + kCostOfWeight * weightsAReading;
    }

    /// Refines that one, and keeps it if it is better. Returns by how much it is, or 0.
    double gainOf(FilteredCandidate other, const Progress& progress) {
        constexpr double kWorthwhile = 0.005;
        refine(other, progress);
        const double gain = best_.cost - other.cost;
        if (!(gain > kWorthwhile)) {
            return 0;
        }
        best_ = std::move(other);
        return gain;
    }

    /// The same for a regression on the filter's states. `widths` gives the sharpness for those samples.
    template <class Widths>
    double gainOfWidths(const Widths& widths, const Progress& progress) {
        const RegressionSamples samples = filteredSamples(best_.plant, record_);
        if (!std::isfinite(best_.cost) || samples.points.size() <= kMinSamples) {
            return 0;
        }
        const OneStepModel& model = best_.plant.model;
        FilteredCandidate anew = regressedOn(samples, widths(samples), model.sensors(), model.delay());
        anew.plant.noise = best_.plant.noise;
        anew.plant.paths = best_.plant.paths;
        return gainOf(std::move(anew), progress);
    }

    const std::vector<Stretch>& record_;
    std::vector<Stretch> excerpt_;
    bool twoValued_;
    /// A regression foretells best if the sensors count as perfect, so at first their noise is not put to the
    /// test.
    NoiseParts parts_ = NoiseParts::OfPlant;
    FilteredCandidate best_;
};

} // namespace

std::vector<FilteredCandidate> fitByFilter(const std::vector<Stretch>& record, std::size_t tracked,
                                           const Progress& progress) {
    constexpr double kAboutAsLikely = 0.1;
    const std::vector<OneStepStructure> structures = likelyStructures(record, tracked, progress);
    std::vector<FilterSearch> searches(structures.size(), FilterSearch(record));
    Progress quiet(&progress);
    forEachInParallel(searches.size(), availableCores(), quiet,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
                          searches[index].start(tracked, structures[index], own);
                      });
    // The fewest states come first. They get the long search unless more have a clear lead.
    constexpr double kClearLead = 0.1;
    if (!searches.empty()) {
        const bool fewestWillDo = searches.front().best().cost < searches.back().best().cost + kClearLead;
        (fewestWillDo ? searches.front() : searches.back()).tryOtherWidths(progress);
    }
    std::vector<FilteredCandidate> candidates;
    std::ranges::transform(searches, std::back_inserter(candidates), &FilterSearch::best);
    std::ranges::stable_sort(candidates, {}, &FilteredCandidate::cost);
    while (!candidates.empty() && !(candidates.back().cost < candidates.front().cost + kAboutAsLikely)) {
        candidates.pop_back();
    }
    return candidates;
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

void centreLoad(StochasticModel& plant, std::span<const Stretch> record) {
    std::vector<double> loads;
    for (const Stretch& stretch : record) {
        filterOver(stretch, plant, [&](const FilteredStep& step) { loads.push_back(step.load); });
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

} // namespace dl
