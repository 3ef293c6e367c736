// What the tank plants share. The sizes are those of the Amira DTS200 rig.
#pragma once

#include "core/plant/plant.h"
#include "plants/integration.h"

namespace dl::tanks {

/// Torricelli's law: the flow in m³/s through an open pipe under a head in m.
inline double pipe(double head) {
    return 5e-5 * std::copysign(std::sqrt(19.62 * std::abs(head)), head);
}

inline double drain(double level) {
    return pipe(std::max(level, 0.0));
}

/// The cross-section and the pump's flow come first, then the given valves.
inline std::vector<PlantConstant> constants(std::initializer_list<std::pair<const char*, double>> valves) {
    std::vector<PlantConstant> all{{"area", 0.0154, "m²", {1e-4, 100}}, {"pump", 1e-4, "m³/s", {0, 1}}};
    for (const auto& [name, opening] : valves) {
        all.push_back({name, opening, "", {0, 10}});
    }
    return all;
}

/// Proportional control of the first tank.
inline RoughFeedback feedback(Interval setpoints) {
    return {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                return 0.5 + 5 * (setpoint - x[0]);
            },
            setpoints, 0.4};
}

} // namespace dl::tanks
