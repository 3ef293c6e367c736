// How well the loop would track on each of the models that the record allows.
#pragma once

#include "core/design/study.h"

namespace dl {

struct Forecast {
    /// Of the mean error in % of the targets' span, over the second pass. Infinite where a loop is lost.
    Interval errors;
    std::size_t models = 0;
};

/// Before any learning. Nothing unless the plant is the fitted one, behind the observer.
std::optional<Forecast> forecastFor(const Study& study, const Progress& progress);

} // namespace dl
