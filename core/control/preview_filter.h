// Preview: the loop is given a weighted sum of the targets to come, in place of the present one,
//
//   previewed(t) = Σ wᵢ · target(t + oᵢ).
//
// The weights undo the loop's own lag. They sum to 1 and lead by that lag, so a ramp is followed with no
// error, and what freedom is left rounds its corners least. They act outside the feedback, and leave the
// margins alone.
#pragma once

#include <span>
#include <vector>

namespace dl {

struct PreviewTap {
    std::size_t offset; ///< in steps
    double weight;
};

struct PreviewFilter {
    std::vector<PreviewTap> taps{{0, 1}};

    /// `targetAfter(steps)` is the target that will be issued so many steps from now.
    template <class TargetAfter>
    double previewed(double target, const TargetAfter& targetAfter) const {
        // As a sum of changes, so that a steady target stays exactly what it is.
        double change = 0;
        for (const PreviewTap& tap : taps) {
            change += tap.weight * (targetAfter(tap.offset) - target);
        }
        return target + change;
    }
};

/// For a loop whose output answers one pulse of the target so, from the step that the target is meant for.
PreviewFilter previewFilterFor(std::span<const double> impulseResponse);

} // namespace dl
