#include "core/plant/target.h"

#include "core/base/text.h"

#include <numbers>

namespace dl {

double Target::at(std::size_t step) const {
    const double phase = static_cast<double>(step % period) / static_cast<double>(period);
    switch (kind) {
    case TargetKind::Steps:
        return levels[step / hold % levels.size()];
    case TargetKind::Sine:
        return swing.clamp(swing.at(0.5 + 0.5 * std::sin(2 * std::numbers::pi * phase)));
    case TargetKind::Ramp:
        // Like the sine, it sets out upward from the middle.
        return swing.clamp(swing.at(std::abs(2 * std::fmod(phase + 0.75, 1.0) - 1)));
    case TargetKind::Profile:
        return valueAt(*profile, static_cast<double>(step % period + 1));
    case TargetKind::Manual:
        break;
    }
    return manual;
}

Setpoint Target::setpointAt(std::size_t step) const {
    const double now = at(step);
    return {now,
            preview ? preview->previewed(now, [&](std::size_t ahead) { return at(step + ahead); }) : now};
}

Interval Target::range() const {
    return kind == TargetKind::Manual ? hull(swing, {manual, manual}) : swing;
}

std::size_t Target::cycle() const {
    return kind == TargetKind::Steps ? hold * levels.size() : kind == TargetKind::Manual ? hold : period;
}

std::vector<double> levelsInside(std::span<const double> values) {
    std::vector<double> sorted(values.begin(), values.end());
    std::ranges::sort(sorted);
    const Interval whole = rangeOf(sorted);
    Interval inside{sorted[sorted.size() / 5], sorted[sorted.size() * 4 / 5]};
    if (inside.width() < whole.width() / 10) {
        inside = {whole.at(0.3), whole.at(0.7)};
    }
    // Enough digits to tell the levels apart, and no more.
    const double size = std::max(std::abs(inside.lower), std::abs(inside.upper));
    const int digits = std::clamp(3 + static_cast<int>(std::log10(size / inside.width())), 3, 15);
    std::vector<double> levels;
    for (const double share : {0.4, 0.8, 0.15, 1.0, 0.6, 0.0}) {
        levels.push_back(roundedValue(inside.at(share), digits));
    }
    return levels;
}

} // namespace dl
