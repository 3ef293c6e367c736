// Section 3.2, Theorem 3.1. The training samples confine the unknown best inverse f* to the envelope (14):
//
//   f̄(ω) = min (u_k + δ + γ*‖ω − ω_k‖)      f̲(ω) = max (u_k − δ − γ*‖ω − ω_k‖)
//
// A TrainingSet holds them with all that training fixes for good: units, estimates and margins. The envelope
// may also stand about a Nominal. Everything but the data and the input limits is in scaled units.
#pragma once

#include "core/method/2_samples.h"
#include "core/method/additions/nominal.h"

#include <memory>
#include <optional>

namespace dl {

struct Cluster;

struct Estimates {
    double delta = 0;     ///< δ: the noise of the inverse
    double gammaStar = 0; ///< γ*: the slope of the inverse
    double gammaG = 0;    ///< γ_g: the plant's gain from input to next state
    double epsilon = 0;   ///< ε: the plant's disturbance
};

enum class GainEstimator { Local, Paper };

/// An envelope about f₀. Its δ and γ* are those of u − f₀, margins included.
struct NominalEnvelope {
    Nominal nominal;
    double delta = 0;
    double gammaStar = 0;
};

/// The numbers that training chose. With the data they determine the training set.
struct Calibration {
    Scaling scaling;
    Coordinates coordinates;
    Norm norm = Norm::Infinity;
    Interval inputLimits;
    double kernelWidth = 1;

    GainEstimator gainEstimator = GainEstimator::Local;
    std::size_t horizon = 1;
    double inverseRadius = 0; ///< ρ for δ̂
    double gainRadius = 0;    ///< ρ of the paper's γ_g estimator, or the state radius of the local one
    double gainInputGap = 0;

    Estimates trained;
    Estimates margins;
    double paperGammaG = 0; ///< The paper's estimate, whichever estimator is in use.

    std::optional<NominalEnvelope> about; ///< nothing for the paper's envelope

    std::size_t states() const { return scaling.states.size(); }
    /// The trained estimates plus their margins.
    Estimates inflated() const;

    /// The slope of the envelope's cones.
    double envelopeSlope() const { return about ? about->gammaStar : inflated().gammaStar; }
    /// How far the envelope lies beyond those cones.
    double envelopeNoise() const { return about ? about->delta : inflated().delta; }

    void serialize(Archive& archive, std::size_t stateCount);
};

/// What the kernels learn: the whole input, as in the paper, or what a model leaves over.
enum class LearningScheme { WholeInput, Residual };

/// Half the width of the narrowest envelope that has that middle and holds the given one.
inline double spreadAbout(double middle, Interval envelope) {
    return std::max({envelope.upper - middle, middle - envelope.lower, 0.0});
}

class TrainingSet {
public:
    TrainingSet(std::shared_ptr<const TrainingData> data, Calibration calibration);
    TrainingSet(TrainingSet other, double kernelWidth) : TrainingSet(std::move(other)) {
        calibration_.kernelWidth = kernelWidth;
    }

    const TrainingData& data() const { return *data_; }
    const Calibration& calibration() const { return calibration_; }
    std::span<const Sample> samples() const { return samples_; }
    /// The rows (ω, u) on which the cones stand; u is less the nominal inverse, if there is one.
    std::vector<Row> coneRows() const;
    /// The range of each state in the training data.
    std::span<const Interval> stateRanges() const { return stateRanges_; }
    Interval scaledInputLimits() const { return calibration_.scaling.input.scaled(calibration_.inputLimits); }

    /// Whether a state lies within the data, or so little beyond that kernels still reach it.
    bool covers(const State& state) const;
    Interval coveredRange(std::size_t axis) const;

    /// Whether the scaled data are of a size that can be computed with. Only a forged file fails this.
    bool isWellScaled() const;

    /// [f̲, f̄] on the trained estimates plus their margins, as in (28). With `halfSides`, it encloses both
    /// over the box around ω.
    Interval envelope(const Point& omega, std::span<const double> halfSides = {}) const;
    /// (38): the paper's envelope follows the on-line γ̂* down. One about a nominal inverse stays as trained.
    Interval envelopeGiven(double onlineGammaStar, const Point& omega) const;
    /// f̄ − f̲, or with `halfSides` a bound on it over the box.
    double gap(const Point& omega, std::span<const double> halfSides = {}) const {
        return cones(omega, calibration_.envelopeSlope(), halfSides).width();
    }

private:
    Interval cones(const Point& omega, double slope, std::span<const double> halfSides) const;

    std::shared_ptr<const TrainingData> data_;
    Calibration calibration_;
    std::vector<Sample> samples_;
    std::vector<Interval> stateRanges_;
    std::shared_ptr<const std::vector<Cluster>> tree_; ///< over (ω, u)
};

} // namespace dl
