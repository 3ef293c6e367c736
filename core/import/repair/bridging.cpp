#include "core/import/repair/bridging.h"

#include "core/import/signal_steps.h"

#include <cmath>

namespace dl::importing {

BridgeBuilder::BridgeBuilder(const Segment& record) : record_(record) {
    for (const std::vector<double>& values : record.states) {
        brisk_.push_back(quantileOf(sizesOfChanges(values), 0.99));
    }
}

bool BridgeBuilder::canBridge(std::size_t before, std::size_t after, std::size_t missing) const {
    // A state that leaps across the hole shows another experiment, and no lost rows.
    for (std::size_t state = 0; state < brisk_.size(); ++state) {
        const std::vector<double>& values = record_.states[state];
        if (std::abs(values[after] - values[before]) > 2 * static_cast<double>(missing + 1) * brisk_[state]) {
            return false;
        }
    }
    return missing <= kLongestBridge;
}

void BridgeBuilder::bridge(std::size_t before, std::size_t after, std::size_t missing, Segment& onto) const {
    const bool rowsAreThere = after - before - 1 == missing;
    for (std::size_t count = 1; count <= missing; ++count) {
        const double share = static_cast<double>(count) / static_cast<double>(missing + 1);
        const auto between = [&](const std::vector<double>& values) {
            return std::lerp(values[before], values[after], share);
        };
        const auto loggedOr = [&](const std::vector<double>& values, double guess) {
            return rowsAreThere && std::isfinite(values[before + count]) ? values[before + count] : guess;
        };
        onto.bridged.push_back(onto.rows());
        onto.input.push_back(loggedOr(record_.input, onto.input.back()));
        for (std::size_t state = 0; state < onto.states.size(); ++state) {
            onto.states[state].push_back(loggedOr(record_.states[state], between(record_.states[state])));
        }
        for (std::size_t index = 0; index < onto.disturbances.size(); ++index) {
            onto.disturbances[index].push_back(
                loggedOr(record_.disturbances[index], onto.disturbances[index].back()));
        }
        if (!record_.time.empty()) {
            onto.time.push_back(between(record_.time));
        }
    }
}

} // namespace dl::importing
