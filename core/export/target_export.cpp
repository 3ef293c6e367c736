#include "core/export/target_export.h"

#include "firmware_templates.h"

namespace dl {

CRows cornersOf(const Target& target) {
    CRows points;
    const auto add = [&](std::size_t step) {
        if (const auto time = static_cast<double>(step + 1); points.empty() || time > points.back()[0]) {
            points.push_back({time, target.at(step)});
        }
    };
    if (target.kind == TargetKind::Sine) {
        return {{0, target.swing.middle()}, {1, target.swing.width() / 2}};
    }
    if (target.kind == TargetKind::Profile) {
        for (const ProfilePoint& point : *target.profile) {
            points.push_back({point.time, point.value});
        }
        return points;
    }
    // Both steps about each corner, of which a ramp has one in every quarter at most.
    const std::size_t parts = target.kind == TargetKind::Ramp ? 4 : target.cycle() / target.hold;
    for (std::size_t part = 0; part <= parts; ++part) {
        const std::size_t corner = part * target.cycle() / parts;
        add(std::max<std::size_t>(corner, 1) - 1);
        add(corner);
        add(corner + 1);
    }
    return points;
}

void emitTargets(CProgram& out, const Target& target, const PreviewFilter& preview) {
    constexpr std::size_t kLongestPass = 2'000'000'000;
    const CRows points = cornersOf(target);
    CRows taps;
    for (const PreviewTap& tap : preview.taps) {
        taps.push_back({static_cast<double>(tap.offset), tap.weight});
    }
    out.whole("TAPS", taps.size());
    out.table("preview_taps", taps, 2, "Steps ahead, and the weight of the target then.");
    out.whole("PREVIEWS", target.preview ? 1 : 0, "whether its own targets are anticipated");
    out.whole("SINE", target.kind == TargetKind::Sine ? 1 : 0);
    out.whole("POINTS", points.size());
    out.table("own_points", points, 2,
              "Its own targets: steps and values, joined by lines. For a sine, middle and amplitude.");
    out.count("PASS", std::min(target.cycle(), kLongestPass), "the steps until they repeat");
    out.addPart(c_template::targets, {"uint32_t step_in_pass;"});
}

} // namespace dl
