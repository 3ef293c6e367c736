#include "core/model/diagnostics/hidden_state.h"

#include "core/numeric/regression.h"
#include "core/numeric/scaling.h"

#include "core/numeric/point_columns.h"
#include <numeric>

namespace dl {
namespace {

/// Sums over the samples, for one signal.
struct Response {
    double squaredMisses = 0;
    double missAlongJumps = 0;
    double squaredGains = 0;
    double squaredBends = 0;
};

/// Of a polynomial in (x, u): all up to the second degree, and the third and fifth powers.
std::vector<double> termsOf(const State& state, double input) {
    const Row causes = joined(state, State{input});
    std::vector<double> terms{1};
    for (std::size_t first = 0; first < causes.size(); ++first) {
        const double cube = causes[first] * causes[first] * causes[first];
        terms.insert(terms.end(), {causes[first], cube, cube * causes[first] * causes[first]});
        for (std::size_t second = first; second < causes.size(); ++second) {
            terms.push_back(causes[first] * causes[second]);
        }
    }
    return terms;
}

std::vector<Sample> samplesOfReadings(const TrainingData& data, const Scaling& scaling) {
    std::vector<Sample> samples = samplesOf(data, scaling);
    for (Sample& sample : samples) {
        sample.state.resize(data.measuredStates);
        sample.next.resize(data.measuredStates);
    }
    return samples;
}

} // namespace

bool hidesState(const TrainingData& data) {
    const Scaling scaling = scalingFor(data, ScalingMode::Auto);
    RidgeRegression regression(termsOf(State(data.measuredStates), 0).size(), data.measuredStates);
    for (const Sample& sample : samplesOfReadings(data, scaling)) {
        regression.add(termsOf(sample.state, sample.input), sample.next);
    }
    return hidesState(data, scaling, [weights = regression.solve(1e-6)](const State& readings, double input) {
        const std::vector<double> terms = termsOf(readings, input);
        State next;
        for (const std::vector<double>& ofSignal : weights) {
            next.push_back(std::inner_product(terms.begin(), terms.end(), ofSignal.begin(), 0.0));
        }
        return next;
    });
}

bool hidesState(const TrainingData& data, const Scaling& scaling, const StepOfReadings& next) {
    constexpr double kSwamped = 0.12;
    constexpr double kLate = 0.25;
    const std::size_t signals = data.measuredStates;
    const std::vector<std::size_t> rows = data.sampleRows();
    const std::vector<Sample> samples = samplesOfReadings(data, scaling);
    std::vector<Response> responses(signals);
    double squaredJumps = 0;
    for (std::size_t index = 0; index < samples.size(); ++index) {
        const Sample& sample = samples[index];
        const double jump =
            index > 0 && rows[index - 1] + 1 == rows[index] ? sample.input - samples[index - 1].input : 0;
        squaredJumps += jump * jump;
        const State foretold = next(sample.state, sample.input);
        const State lowest = next(sample.state, -1);
        const State middle = next(sample.state, 0);
        const State highest = next(sample.state, 1);
        for (std::size_t signal = 0; signal < signals; ++signal) {
            const double miss = sample.next[signal] - foretold[signal];
            responses[signal].squaredMisses += miss * miss;
            responses[signal].missAlongJumps += miss * jump;
            responses[signal].squaredGains += std::pow((highest[signal] - lowest[signal]) / 2, 2);
            responses[signal].squaredBends +=
                std::pow(middle[signal] - (highest[signal] + lowest[signal]) / 2, 2);
        }
    }
    // One signal that shows the input plainly is enough.
    return std::ranges::none_of(responses, [&](const Response& response) {
        const double gain = std::sqrt(response.squaredGains / static_cast<double>(samples.size()));
        return response.squaredMisses < kSwamped * kSwamped * response.squaredGains &&
               response.squaredBends < response.squaredGains &&
               std::abs(response.missAlongJumps) <= kLate * gain * squaredJumps;
    });
}

} // namespace dl
