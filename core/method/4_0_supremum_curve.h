// Section 4. The right side of (27) for every x̄, so that a check of σ is a look-up.
#pragma once

#include "core/method/4_0_supremum.h"

namespace dl {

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
