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

} // namespace

bool hidesState(const TrainingData& data) {
    constexpr double kSwamped = 0.12;
    constexpr double kLate = 0.25;
    const std::size_t signals = data.measuredStates;
    const Scaling scaling = scalingFor(data, ScalingMode::Auto);
    const std::vector<std::size_t> rows = data.sampleRows();
    std::vector<Sample> samples = samplesOf(data, scaling);
    RidgeRegression regression(termsOf(State(signals), 0).size(), signals);
    for (Sample& sample : samples) {
        sample.state.resize(signals);
        sample.next.resize(signals);
        regression.add(termsOf(sample.state, sample.input), sample.next);
    }
    const std::vector<std::vector<double>> weights = regression.solve(1e-6);

    std::vector<Response> responses(signals);
    double squaredJumps = 0;
    for (std::size_t index = 0; index < samples.size(); ++index) {
        const Sample& sample = samples[index];
        const double jump =
            index > 0 && rows[index - 1] + 1 == rows[index] ? sample.input - samples[index - 1].input : 0;
        squaredJumps += jump * jump;
        const std::array terms{termsOf(sample.state, sample.input), termsOf(sample.state, -1),
                               termsOf(sample.state, 1), termsOf(sample.state, 0)};
        for (std::size_t signal = 0; signal < signals; ++signal) {
            const auto predicted = [&](const std::vector<double>& at) {
                return std::inner_product(at.begin(), at.end(), weights[signal].begin(), 0.0);
            };
            const double miss = sample.next[signal] - predicted(terms[0]);
            responses[signal].squaredMisses += miss * miss;
            responses[signal].missAlongJumps += miss * jump;
            responses[signal].squaredGains += std::pow((predicted(terms[2]) - predicted(terms[1])) / 2, 2);
            responses[signal].squaredBends +=
                std::pow(predicted(terms[3]) - (predicted(terms[2]) + predicted(terms[1])) / 2, 2);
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
