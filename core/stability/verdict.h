// Holds a design against the conditions of the paper's theorem, and against its other premises as far as data
// can show them.
#pragma once

#include "core/method/4_0_conditions.h"
#include "core/stability/analysis.h"

namespace dl {

enum class Verdict { Guaranteed, OperatingRegion, Violated, Undecided };
/// What a guarantee rests on.
enum class Proof { None, Theorem, Region };
enum class Status { Pass, Fail, Undecided, Warning };

/// Whether the first promises less than the second.
bool isWeaker(Verdict first, Verdict second);

std::string_view nameOf(Verdict verdict);
std::string_view nameOf(Status status);

/// All that the conditions take besides the analysis, σ and γ_Δ.
struct Premises {
    Guesses guesses;
    double startNorm = 0; ///< ‖x₀‖
    double load = 0;      ///< the share of the input's range that an automatic σ leaves room for
    State start;          ///< x₀ as it was measured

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

    std::optional<std::size_t> layer; ///< of the ProvenRegion that covers the strip and x₀
    Status regionHoldOut = Status::Fail;

    Proof proof = Proof::None;
    Verdict verdict = Verdict::Violated;
};

double gammaDeltaLimit(const Analysis& analysis, const Guesses& guesses);

/// The formula of x̄, with ‖h_x‖₁ for γ_g λ₂ and the loop's own response for the references' share.
double stateBound(const LoopGains& gains, StripTuning strip);

/// How far learning can move the tracked signal from the response without it, in its unit: ‖h_y‖₁ (σ + γ_Δ
/// x̄). It holds on the models, near each target, while the input is within its limits. Nothing where nothing
/// bounds it.
std::optional<double> bandOf(const Analysis& analysis, StripTuning strip);

/// A look-up of well under a microsecond.
Evaluation evaluate(const Analysis& analysis, const Premises& premises, StripTuning strip);

/// The same as if no region had closed.
Evaluation withoutRegion(Evaluation found);

/// The lowest run of σ for which `holds` is true of the evaluation, to about 1%.
std::optional<Interval> sigmasWhere(const Analysis& analysis, const Premises& premises, double gammaDelta,
                                    bool (*holds)(const Evaluation&));

std::optional<Interval> guaranteedSigmas(const Analysis& analysis, const Premises& premises,
                                         double gammaDelta);

/// Fills in what the user left automatic: guaranteed values where such exist, else operating-region ones.
StripTuning chooseStrip(const Analysis& analysis, const Premises& premises, std::optional<double> sigma,
                        std::optional<double> gammaDelta);

} // namespace dl
