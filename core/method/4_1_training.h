// All that happens for t < 0. Algorithms 2 and 3 see the training data first, and their estimates get the
// margins c of (28). Algorithm 1 then passes over the data once.
#pragma once

#include "core/method/3_2_envelope.h"
#include "core/method/3_5_parameters.h"

namespace dl {

enum class CoordinateChoice { Auto, Plain, Increment };

enum class EnvelopeKind { Nominal, Paper };
/// Of the inverse's kernels. Those with a width for each axis always start warm, and choose their widths
/// themselves.
enum class KernelWidths { One, ForEachAxis };

struct MarginOptions {
    std::optional<double> delta;
    std::optional<double> gammaStar;
    std::optional<double> gammaG;
    std::optional<double> epsilon;

    bool operator==(const MarginOptions&) const = default;
};

struct TrainingOptions {
    Interval inputLimits;
    ScalingMode scaling = ScalingMode::Auto;
    Norm norm = Norm::Infinity;
    CoordinateChoice coordinates = CoordinateChoice::Auto;
    std::optional<double> kernelWidth;
    KernelWidths widths = KernelWidths::One;
    bool warmStart = true;
    Learning learning;
    GainEstimator gainEstimator = GainEstimator::Local;
    std::optional<std::size_t> horizon;
    double radius = 0.01; ///< ρ as a share of the diameter
    MarginOptions margins;
    EnvelopeKind envelope = EnvelopeKind::Paper;
    /// Steps that a model gives, for the warm start alone. The estimates and the envelope never see them.
    std::shared_ptr<const TrainingData> modelled;
    /// For the residual scheme the controller starts with no function, and the kernels' width must be given.
    LearningScheme scheme = LearningScheme::WholeInput;

    bool operator==(const TrainingOptions&) const = default;
};

struct InverseNoise {
    Coordinates coordinates;
    double radius; ///< ρ
    double delta;  ///< δ̂
};

/// The coordinates that the options ask for, and the noise of the inverse in them.
InverseNoise inverseNoise(std::span<const Sample> samples, const TrainingOptions& options,
                          const Progress& progress);

/// Algorithms 2 and 3 on what a nominal inverse leaves over of these samples (ω, u).
NominalEnvelope nominalEnvelope(std::span<const Row> samples, const Calibration& calibration,
                                const MarginOptions& margins, const Progress& progress);
/// The same about a given one.
NominalEnvelope envelopeAbout(Nominal nominal, std::span<const Row> samples, const Calibration& calibration,
                              const MarginOptions& margins, const Progress& progress);

struct Trained {
    std::shared_ptr<const TrainingSet> trainingSet;
    std::shared_ptr<const KernelInverse> inverse;

    bool operator==(const Trained&) const = default;
};

/// The data must be valid.
Trained train(std::shared_ptr<const TrainingData> data, const TrainingOptions& options, Progress& progress);

/// The same estimates and envelope, with the first inverse made anew from kernels of another width.
Trained withKernelWidth(const Trained& trained, double width, const TrainingOptions& options,
                        const Progress& progress);

} // namespace dl
