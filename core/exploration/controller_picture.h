// The learned controller in two dimensions, in physical units.
#pragma once

#include "core/simulation/simulation.h"

namespace dl {

struct Points {
    std::vector<double> x;
    std::vector<double> y;

    void add(double atX, double atY) {
        x.push_back(atX);
        y.push_back(atY);
    }
};

/// The input against the wanted next state, along the line of next states that the present one can reach.
struct ControllerSlice {
    std::size_t state = 0; ///< the one shown: that which the input moves most
    Points learned;
    Points envelopeLower;
    Points envelopeUpper;
    Points stripLower; ///< both are NaN where the strip is empty
    Points stripUpper;
    Points present;     ///< the reference for the target in force, with the learned input
    Points nearbyData;  ///< shifted to the present state by the local model
    Points trueInverse; ///< empty for a fitted plant
    Interval inputLimits;
};

ControllerSlice sliceThroughState(const Simulation& simulation);

/// One state against its next value, or against its change in increment coordinates.
struct DictionaryPicture {
    std::size_t state = 0;
    bool increments = false;
    Points data;
    Points trainedCentres;
    Points addedCentres;
};

DictionaryPicture pictureDictionary(const Simulation& simulation, std::size_t state);

/// Up to a few thousand training samples, as one state against its next value.
Points trainingSteps(const Design& design, std::size_t state);

} // namespace dl
