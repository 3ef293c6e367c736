// A model for small moves about one level, and the constants by which an engineer knows it.
#pragma once

#include "core/model/sampled_model.h"
#include "core/numeric/scaling.h"

namespace dl {

struct SmallSignalModel {
    /// With the nonlinear terms and curves replaced by their mean slopes around that scaled level.
    SmallSignalModel(const Model& model, double level);

    /// From the scaled input to the scaled signal, dead time included, at a frequency in radians a row.
    std::complex<double> responseAt(double frequency) const;
    double staticGain() const { return curveSlopes / linear.denominator[0]; }
    /// The slowest first, in 1/row.
    std::vector<std::complex<double>> poles() const;
    /// Whether more input raises the signal, which a controller must know above all.
    bool actsDirectly() const { return linear.denominator[linear.structure.order] > 0; }

    Model linear;
    double curveSlopes = 1; ///< the product of those that stand outside the linear part
};

/// G(s) in physical units, with the highest power first. Time is in seconds, or in rows without a clock.
struct TransferFunction {
    std::vector<double> numerator;
    std::vector<double> denominator;
    double deadTime = 0;
};

/// The denominator's constant is 1, unless that is an integrator's. `rowTime` is the length of a row.
TransferFunction transferFunctionOf(const SmallSignalModel& model, const AxisScale& input,
                                    const AxisScale& output, double rowTime);

} // namespace dl
