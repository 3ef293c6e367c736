// The step responses of several controllers side by side, as figures and as a table.
#pragma once

#include "core/exploration/pictures/step_picture.h"
#include "widgets/plots/figure_plot.h"

namespace dl {

struct NamedResponses {
    Stroke stroke;
    const StepResponses* responses;
};

/// The picture's own, then those of an earlier setting if there are any, then the PID's.
std::vector<NamedResponses> namedResponses(const StepPicture& picture, const QString& ownName,
                                           const StepResponses* before);

/// The tracked signal after the target's step and after the load's, then the input after each.
std::array<Figure, 4> stepFigures(const StepPicture& picture, std::span<const NamedResponses> named);

/// The first of those, with the limits of these settings, and shaded where their requirements forbid the
/// response to go.
Figure withCorridor(Figure figure, const StepPlan& plan, const Settings& settings);

/// What is stepped, and how far. Plain text.
QString stepPlanText(const StepPicture& picture);

/// A row of titles, then one for each controller. Plain text.
std::vector<QStringList> stepMeasureCells(const StepPicture& picture, std::span<const NamedResponses> named);

} // namespace dl
