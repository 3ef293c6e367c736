// The conditions of the paper's stability theorem, with γ_g and ε inflated by their margins:
//
//   0 < γ_Δ < 1 / (γ_g λ₂)
//   x̄ = (λ₁ r̄ + γ_g λ₂ σ + λ₂ ε + β) / (1 − γ_g λ₂ γ_Δ)
//   σ > D₀(x̄) / 2
//
// and its other premises, as far as data can show them. σ raises x̄ and x̄ raises D₀, so the valid σ are
// bounded on both sides, and often there are none.
#pragma once

#include "core/stability/analysis.h"

namespace dl {

enum class Verdict { Guaranteed, OperatingRegion, Violated, Undecided };
enum class Status { Pass, Fail, Undecided, Warning };

/// Whether the first promises less than the second.
bool isWeaker(Verdict first, Verdict second);

std::string_view nameOf(Verdict verdict);
std::string_view nameOf(Status status);

/// The constants of the unknown best inverse, which no data reveal.
struct Guesses {
    double lambda1 = 1.05;
    double lambda2 = 1.05;
    double beta = 0;

    bool operator==(const Guesses&) const = default;
};

/// All that the conditions take besides the analysis, σ and γ_Δ.
struct Premises {
    Guesses guesses;
    double startNorm = 0; ///< ‖x₀‖
    double load = 0;      ///< the share of the input's range that an automatic σ leaves room for

    bool operator==(const Premises&) const = default;
};

struct Evaluation {
    double gammaDeltaLimit = 0;
    double xBar = 0; ///< infinite when γ_Δ is invalid
    Interval d0;
    Interval inputsNeeded; ///< encloses the envelope ± (γ_Δ x̄ + σ)

    Status gammaDelta = Status::Fail;
    Status sigma = Status::Fail;
    Status start = Status::Fail;
    Status reference = Status::Fail;
    Status dataRange = Status::Fail;
    Status inputRange = Status::Fail;
    Status wholeState = Status::Fail;
    Status holdOut = Status::Fail;
    Status operating = Status::Fail;
    Verdict verdict = Verdict::Violated;
};

double gammaDeltaLimit(const Analysis& analysis, const Guesses& guesses);

/// x̄, or infinity when γ_Δ is not valid.
double stateBound(const Estimates& inflated, const Guesses& guesses, StripTuning strip,
                  double referenceBound);

/// The same formula, with ‖h_x‖₁ for γ_g λ₂ and the loop's own response for the references' share.
double stateBound(const LoopGains& gains, StripTuning strip);

/// How far learning can move the tracked signal from the response without it, in its unit: ‖h_y‖₁ (σ + γ_Δ
/// x̄). It holds on the models, near each target, while the input is within its limits. Nothing where nothing
/// bounds it.
std::optional<double> bandOf(const Analysis& analysis, StripTuning strip);

/// A look-up of well under a microsecond.
Evaluation evaluate(const Analysis& analysis, const Premises& premises, StripTuning strip);

/// The lowest run of σ for which `holds` is true of the evaluation, to about 1%.
std::optional<Interval> sigmasWhere(const Analysis& analysis, const Premises& premises, double gammaDelta,
                                    bool (*holds)(const Evaluation&));

std::optional<Interval> guaranteedSigmas(const Analysis& analysis, const Premises& premises,
                                         double gammaDelta);

/// Fills in what the user left automatic: guaranteed values where such exist, else operating-region ones.
StripTuning chooseStrip(const Analysis& analysis, const Premises& premises, std::optional<double> sigma,
                        std::optional<double> gammaDelta);

} // namespace dl
