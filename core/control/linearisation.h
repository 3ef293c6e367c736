// The parts of a regulator for small signals about a steady state.
#pragma once

#include "core/method/2_samples.h"
#include "core/model/linear/transfer_matrix.h"

#include <functional>

namespace dl {

/// The small-signal counterpart of Estimate.
struct EstimatePhasors {
    Phasors state;
    Complex load;
    Complex reading;
};

/// From the physical input and readings.
using LinearEstimator =
    std::function<EstimatePhasors(const Frequency&, Complex input, const Phasors& readings)>;

/// By how much a scaled input misses the law's equation. That is written with no pole on or outside the unit
/// circle, and with the factor 1 on the present input, as core/model/linear/margins.h requires.
using LinearLaw =
    std::function<Complex(const Frequency&, Complex input, const EstimatePhasors&, Complex target)>;

/// Of one output of a shaper.
struct ShaperSlopes {
    State state;
    double load = 0;
    double target = 0;

    Complex at(const EstimatePhasors& estimate, Complex wanted) const {
        Complex sum = load * estimate.load + target * wanted;
        for (std::size_t axis = 0; axis < state.size(); ++axis) {
            sum += state[axis] * estimate.state[axis];
        }
        return sum;
    }
};

struct LinearShaper {
    State steadyState;
    State steadyReference;
    double steadyInput = 0;
    bool reachable = true; ///< within the input limits
    ShaperSlopes input;
    std::vector<ShaperSlopes> reference;
};

/// u = v
LinearLaw linearShaperLaw(const LinearShaper& shaper);

/// An inverse u = f(ω).
struct InverseToLinearise {
    std::function<double(const Point& omega)> function;
    Coordinates coordinates;
    double step; ///< of ω, over which its slopes are taken
    /// Near one point, learning shifts f by its mean miss on this many latest samples. 0: it does not learn.
    std::size_t window = 0;
};

LinearLaw linearInverseLaw(const LinearShaper& shaper, const InverseToLinearise& inverse);

} // namespace dl
