#include "core/method/4_1_training.h"

#include "core/method/3_5_algorithm_1.h"
#include "core/method/additions/sharp_inverse.h"
#include "core/method/additions/warm_start.h"

namespace dl {
namespace {

template <class Convert>
std::vector<Row> rowsOf(std::span<const Sample> samples, Convert convert) {
    std::vector<Row> rows(samples.size());
    std::ranges::transform(samples, rows.begin(), convert);
    return rows;
}

EstimatorOptions estimatorFor(std::span<const Row> rows, std::size_t inputs, const TrainingOptions& options) {
    return {inputs, rows.front().size() - inputs, options.norm,
            options.radius * diameter(rows, inputs, options.norm), options.horizon.value_or(rows.size())};
}

InverseNoise noiseIn(const Coordinates& coordinates, std::span<const Sample> samples,
                     const TrainingOptions& options, const Progress& progress) {
    const std::vector<Row> rows = inverseRows(samples, coordinates);
    const EstimatorOptions estimator = estimatorFor(rows, rows.front().size() - 1, options);
    return {coordinates, estimator.radius, estimateNoise(rows, estimator, progress)};
}

double estimateDisturbance(std::span<const Sample> samples, const TrainingOptions& options,
                           const Progress& progress) {
    const std::vector<Row> rows = rowsOf(
        samples, [](const Sample& sample) { return joined(sample.state, State{sample.input}, sample.next); });
    return estimateNoise(rows, estimatorFor(rows, samples.front().state.size() + 1, options), progress);
}

void calibrateGain(Calibration& calibration, std::span<const Sample> samples, const TrainingOptions& options,
                   const Progress& progress) {
    constexpr double kCloseStates = 0.02;
    constexpr double kDistantInputs = 0.25;
    const std::vector<Row> responses = rowsOf(samples, inputResponse);
    const EstimatorOptions paper = estimatorFor(responses, 1, options);
    LipschitzEstimator paperEstimator(paper);
    paperEstimator.train(responses, progress);
    calibration.paperGammaG = paperEstimator.slope();
    calibration.gainRadius = paper.radius;
    // Both thresholds are shares of a half-range, so that they also suit unscaled data.
    calibration.gainInputGap = kDistantInputs * diameter(responses, 1, Norm::Infinity) / 2;
    if (options.gainEstimator == GainEstimator::Local) {
        const std::vector<Row> rows = rowsOf(samples, [](const Sample& sample) {
            return gainSample(sample.state, sample.input, sample.next);
        });
        const double stateRadius = kCloseStates * diameter(rows, calibration.states(), Norm::Infinity) / 2;
        calibration.gainRadius = widenedStateRadius(
            rows,
            {calibration.states(), options.norm, stateRadius, calibration.gainInputGap, calibration.horizon},
            progress);
    }
}

Estimates marginsFor(const Estimates& trained, const MarginOptions& given) {
    constexpr double kOfNoise = 0.2;
    constexpr double kOfSlope = 0.1;
    return {given.delta.value_or(kOfNoise * trained.delta),
            given.gammaStar.value_or(kOfSlope * trained.gammaStar),
            given.gammaG.value_or(kOfSlope * trained.gammaG),
            given.epsilon.value_or(kOfNoise * trained.epsilon)};
}

/// As (ω, u).
std::vector<Row> warmRows(std::span<const Sample> samples, const TrainingOptions& options,
                          const Calibration& calibration) {
    if (!options.modelled) {
        return inverseRows(samples, calibration.coordinates);
    }
    // The model's steps teach the slope, and some of the record's teach what the observer's corrections look
    // like.
    constexpr std::size_t kRecorded = 1000;
    std::vector<Sample> mixed = samplesOf(*options.modelled, calibration.scaling);
    for (std::size_t index = 0; index < samples.size(); index += 1 + (samples.size() - 1) / kRecorded) {
        mixed.push_back(samples[index]);
    }
    return inverseRows(mixed, calibration.coordinates);
}

Trained started(std::shared_ptr<const TrainingSet> trainingSet, OnlineEstimates estimates,
                const TrainingOptions& options, const Progress& progress) {
    const Calibration& calibration = trainingSet->calibration();
    const auto inverse = std::make_shared<KernelInverse>(trainingSet, std::move(estimates));
    if (options.scheme == LearningScheme::Residual) {
        return {std::move(trainingSet), inverse};
    }
    if (options.warmStart) {
        inverse->startFrom(fitInverse(warmRows(trainingSet->samples(), options, calibration),
                                      calibration.kernelWidth, options.learning.coherence, progress));
    } else {
        inverse->trainByProjections(options.learning, progress);
    }
    return {std::move(trainingSet), inverse};
}

} // namespace

InverseNoise inverseNoise(std::span<const Sample> samples, const TrainingOptions& options,
                          const Progress& progress) {
    if (options.coordinates == CoordinateChoice::Plain) {
        return noiseIn({}, samples, options, progress);
    }
    InverseNoise increment = noiseIn(incrementCoordinates(samples), samples, options, progress);
    if (options.coordinates == CoordinateChoice::Increment) {
        return increment;
    }
    InverseNoise plain = noiseIn({}, samples, options, progress);
    return increment.delta < plain.delta ? increment : plain;
}

NominalEnvelope nominalEnvelope(std::span<const Row> samples, const Calibration& calibration,
                                const MarginOptions& margins, const Progress& progress) {
    return envelopeAbout(Nominal(samples, progress), samples, calibration, margins, progress);
}

NominalEnvelope envelopeAbout(Nominal nominal, std::span<const Row> samples, const Calibration& calibration,
                              const MarginOptions& margins, const Progress& progress) {
    // Even where the data show no slope about f₀, the envelope must widen away from them.
    constexpr double kLeastSlope = 0.02;
    // What f₀ leaves over is nearly flat, so samples further apart still differ by noise alone. With the
    // usual ρ, few pairs would show that noise, and it would pass for slope.
    constexpr double kWiderRadius = 6;
    LipschitzEstimator estimator({2 * calibration.states(), 1, calibration.norm,
                                  kWiderRadius * calibration.inverseRadius, calibration.horizon});
    estimator.train(nominal.residuals(samples), progress);
    const Estimates found{estimator.noise(),
                          std::max(estimator.slope(), kLeastSlope * calibration.trained.gammaStar)};
    const Estimates added = marginsFor(found, margins);
    return {std::move(nominal), found.delta + added.delta, found.gammaStar + added.gammaStar};
}

Trained train(std::shared_ptr<const TrainingData> data, const TrainingOptions& options, Progress& progress) {
    Calibration calibration{.scaling = scalingFor(*data, options.scaling),
                            .norm = options.norm,
                            .inputLimits = options.inputLimits,
                            .gainEstimator = options.gainEstimator};
    // Behind the observer, the record's states are estimates.
    const bool modelLeads = options.modelled && options.widths == KernelWidths::One;
    if (modelLeads) {
        // The loop moves the hidden states further than a gentle record did.
        const Scaling wider = scalingFor(*options.modelled, options.scaling);
        std::copy(wider.states.begin() + 1, wider.states.end(), calibration.scaling.states.begin() + 1);
    }
    const std::vector<Sample> samples = samplesOf(*data, calibration.scaling);
    const std::vector<Sample> modelled =
        modelLeads ? samplesOf(*options.modelled, calibration.scaling) : std::vector<Sample>();
    calibration.horizon = options.horizon.value_or(samples.size());

    const InverseNoise noise = modelled.empty() || options.coordinates == CoordinateChoice::Plain
                                   ? inverseNoise(samples, options, progress)
                                   : noiseIn(incrementCoordinates(modelled), samples, options, progress);
    calibration.coordinates = noise.coordinates;
    calibration.inverseRadius = noise.radius;
    progress.report(0.2);
    calibrateGain(calibration, samples, options, progress);
    progress.report(0.4);

    OnlineEstimates estimates(calibration);
    estimates.train(samples, calibration.coordinates, progress);
    calibration.trained = {estimates.delta(), estimates.gammaStar(), estimates.gammaG(),
                           estimateDisturbance(samples, options, progress)};
    calibration.margins = marginsFor(calibration.trained, options.margins);
    if (options.envelope == EnvelopeKind::Nominal) {
        NominalEnvelope about = nominalEnvelope(inverseRows(samples, calibration.coordinates), calibration,
                                                options.margins, progress);
        if (about.gammaStar < calibration.inflated().gammaStar) {
            calibration.about = std::move(about);
        }
    }
    progress.report(0.7);
    if (options.widths == KernelWidths::ForEachAxis) {
        KernelSum function =
            fitSharpInverse(warmRows(samples, options, calibration), options.learning.coherence, progress);
        calibration.kernelWidth = function.width();
        const auto trainingSet = std::make_shared<const TrainingSet>(std::move(data), calibration);
        const auto inverse = std::make_shared<KernelInverse>(trainingSet, std::move(estimates));
        inverse->startFrom(std::move(function));
        return {trainingSet, inverse};
    }

    calibration.kernelWidth = options.kernelWidth ? *options.kernelWidth
                                                  : chooseKernelWidth(warmRows(samples, options, calibration),
                                                                      options.learning.coherence, progress);
    progress.report(0.85);
    return started(std::make_shared<const TrainingSet>(std::move(data), calibration), std::move(estimates),
                   options, progress);
}

Trained withKernelWidth(const Trained& trained, double width, const TrainingOptions& options,
                        const Progress& progress) {
    return started(std::make_shared<const TrainingSet>(*trained.trainingSet, width),
                   trained.inverse->estimates(), options, progress);
}

} // namespace dl
