// The learned controller in two dimensions, in physical units.
#pragma once

#include "core/run/simulation.h"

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

/// The same line while training has seen only the first `samples`, with the estimates that `history` gives
/// for then. It shows the paper's envelope, since a nominal inverse needs all the data, and as yet no
/// controller and no strip.
ControllerSlice sliceInTraining(const Simulation& simulation, const Trace& history, std::size_t samples);

/// What a state is drawn against: its next value, its change in increment coordinates, or for the kernels of
/// a correction its scaled rate.
enum class DictionaryAxis { NextValue, Increment, Rate };

struct DictionaryPicture {
    std::size_t state = 0;
    DictionaryAxis axis = DictionaryAxis::NextValue;
    Points data;
    Points trainedCentres;
    Points addedCentres;
};

/// Of the first `samples` and the first `centres`.
DictionaryPicture pictureDictionary(const Simulation& simulation, std::size_t state,
                                    std::size_t samples = SIZE_MAX, std::size_t centres = SIZE_MAX);

/// Up to a few thousand training samples, as one state against its next value.
Points trainingSteps(const TrainingSet& trainingSet, std::size_t state);

} // namespace dl
