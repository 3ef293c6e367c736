// What a model leaves unexplained, and whether a pattern is left in that.
#pragma once

#include "core/model/fit_report.h"
#include "core/numeric/training_data.h"

namespace dl {

struct Residuals {
    std::size_t firstRow = 0;
    std::vector<double> values; ///< measured less modelled, in the signal's unit
    /// Both for lags of 0, `rowsPerLag`, and so on. In the second the input comes first.
    std::vector<double> autocorrelation;
    std::vector<double> inputCorrelation;
    std::size_t rowsPerLag = 1;
    /// What chance stays within 99 times in 100: for white residuals, and for residuals as slow as these
    /// that owe nothing to the input.
    double autocorrelationBound = 0;
    double inputCorrelationBound = 0;

    /// Then the model has missed a part of what the input does.
    bool followInput() const { return length(inputCorrelation, Norm::Infinity) > inputCorrelationBound; }
};

/// `fit` is of rows of `data`.
Residuals residualsOf(const TrainingData& data, const FitReport& fit, std::size_t signal);

} // namespace dl
