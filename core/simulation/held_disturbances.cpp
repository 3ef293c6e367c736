#include "core/simulation/held_disturbances.h"

#include "core/base/text.h"

namespace dl {

std::vector<std::string> newlyHeldDisturbances(const Regulator& regulator, const TrainingData& data) {
    std::vector<std::string> sentences;
    for (std::size_t index = 0; index < data.disturbances.size(); ++index) {
        if (regulator.stepsHeld()[index] == 1) {
            sentences.push_back("The reading of " + inQuotes(data.disturbances[index].name) +
                                " is missing, not finite or far outside the record. It is held at " +
                                roundedText(regulator.disturbances()[index], 6) + " until it returns.");
        }
    }
    return sentences;
}

} // namespace dl
