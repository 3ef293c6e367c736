// Section 4. D₀ of (24) is a supremum of the envelope over the set (25), ‖x‖ ≤ x̄ and ‖r‖ ≤ r̄. This brackets
// it by branch and bound.
//
// A sampled maximum lies below the supremum and so could pass a violated condition. Here the lower end is a
// value that is attained, and the upper end holds on every box of a partition of the domain.
#pragma once

#include "core/base/progress.h"
#include "core/method/3_2_envelope.h"

namespace dl {

enum class Objective {
    Gap,          ///< f̄ − f̲, whose supremum is D₀
    Upper,        ///< f̄
    NegatedLower, ///< −f̲
};

struct Supremum {
    double radius = 0; ///< x̄
    Interval bracket;
    State state; ///< with `reference`, where the lower end is attained
    State reference;
};

struct SupremumSearch {
    Objective objective = Objective::Gap;
    double referenceBound = 0;
    double relativeTolerance = 0.008;
    double absoluteTolerance = 0;
    std::size_t mostSplits = 20'000; ///< then the bracket stays wider than asked, but still holds
};

/// `inner`, the result for a smaller radius, leaves only the shell between the two to search.
Supremum bracketSupremum(const TrainingSet& trainingSet, const SupremumSearch& search, double radius,
                         const Supremum* inner, const Progress& progress);

// Section 4. The right side of (27) for every x̄, so that a check of σ is a look-up.

/// The supremum as a function of x̄. It grows with x̄, no faster than the envelope's slope allows, so
/// brackets at some radii bound it at all of them.
class SupremumCurve {
public:
    SupremumCurve(const TrainingSet& trainingSet, Objective objective, double referenceBound,
                  const Progress& progress);

    Interval at(double radius) const;
    /// The computed supremum whose radius is nearest below.
    const Supremum& below(double radius) const;

private:
    Interval between(const Supremum& inner, const Supremum& outer, double radius) const;
    bool isLoose(const Supremum& inner, const Supremum& outer) const;

    double steepest_;
    std::vector<Supremum> knots_;
};

/// The largest x̄ whose ball lies within the range of the training data, or 0.
double dataRadius(const TrainingSet& trainingSet);

} // namespace dl
