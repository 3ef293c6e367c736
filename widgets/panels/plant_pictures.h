#pragma once

#include "core/base/state.h"

#include <QPainter>
#include <QStringList>

namespace dl {

/// One moment of a run, in physical units.
struct PlantScene {
    std::string plant; ///< its name; an unknown one is drawn as gauges
    QStringList stateNames;
    std::vector<Interval> ranges; ///< of the states in the training data
    State state;
    std::vector<double> constants;
    std::size_t tracked = 0;
    double target = 0;
    double inputShare = 0;           ///< from 0 at the least input to 1 at the greatest
    std::vector<double> delayBuffer; ///< the inputs within the dead time, the newest first, as such shares
    double phase = 0;                ///< rises with the steps, for what turns
    Disturbances disturbances;
};

/// Of the scene's canvas, which is 300 units wide. Gauges need less than a picture.
double canvasHeightOf(const PlantScene& scene);
void drawPlant(QPainter& painter, const PlantScene& scene);

} // namespace dl
