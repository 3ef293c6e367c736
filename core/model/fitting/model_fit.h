// The constants of a model of given structure, by Levenberg–Marquardt on the error of its free run or, if it
// has loads, of its predictions.
#pragma once

#include "core/base/progress.h"
#include "core/model/fitting/free_run.h"

namespace dl {

struct FitOptions {
    FreeRunOptions run;
    bool movesDelay = true;
    int iterations = 30;
};

struct FittedModel {
    Model model;
    double meanSquare = INFINITY;
    /// How many independent errors the record is worth, since neighbouring ones resemble each other.
    double independentSteps = 1;
    double handicap = 1; ///< for leaning on the sensor, and for hysteresis
    bool converged = false;

    double cost() const { return handicap * meanSquare; }
};

std::size_t constantCount(const Structure& structure);

/// The model as it is, with its error.
FittedModel judged(Model model, const Record& record, const FreeRunOptions& options);

FittedModel fitModel(Model start, const Record& record, const FitOptions& options, const Progress& progress);

/// The fitted model, moved by one standard error along each principal direction of its constants' covariance.
std::vector<Model> deviationsOf(const Model& fitted, const Record& record, const FitOptions& options);

/// The model plus each share of the way to one of the others, which have its structure.
Model movedToward(Model model, std::span<const Model> others, std::span<const double> shares);

} // namespace dl
