// What the parts of a regulator need to write themselves as C.
#pragma once

#include "core/control/export/c_text.h"
#include "core/method/3_2_envelope.h"
#include "core/method/3_5_parameters.h"

namespace dl {

struct ExportPlan {
    Learning learning;
    StripTuning strip;
    StripBasis basis = StripBasis::Envelope;
    bool hasRun = false;
    std::size_t predictedInputs = 0; ///< the most of those on their way that a step runs the model through
    std::size_t sensors = 1;
    std::size_t lags = 0;                    ///< the earlier readings that are part of the state
    double velocityStep = 0;                 ///< 0: their rates are not
    std::vector<Interval> disturbanceRanges; ///< physical, in the training data
};

inline std::vector<double> cRow(std::span<const double> values) {
    return {values.begin(), values.end()};
}

inline std::vector<double> cUnits(AxisScale scale) {
    return {scale.centre, scale.halfRange};
}

inline CRows cUnits(std::span<const AxisScale> scales) {
    CRows rows;
    std::ranges::transform(scales, std::back_inserter(rows), [](AxisScale scale) { return cUnits(scale); });
    return rows;
}

} // namespace dl
