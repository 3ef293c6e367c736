#include "core/control/export/estimator_export.h"

#include "firmware_templates.h"

namespace dl {

bool hasForcePaths(std::span<const SampledPath> paths) {
    return std::ranges::count(paths, PathEntry::Input, &SampledPath::entry) > 0;
}

void emitDisturbances(CProgram& out, std::span<const SampledPath> sampled, const FeedForward& feedForward,
                      const Scaling& units, const ExportPlan& plan) {
    // As in Regulator::hold: five widths beyond either end of the record.
    constexpr double kUsableWidths = 5.5;
    if (sampled.empty()) {
        out.addPart(c_template::no_disturbances);
        return;
    }
    CRows paths;
    CRows rings;
    CRows records;
    std::size_t effects = 0;
    for (const SampledPath& path : sampled) {
        const Interval range = plan.disturbanceRanges[paths.size()];
        const AxisScale& scale = units.disturbances[paths.size()];
        records.push_back({range.middle(), kUsableWidths * range.width(), 1 / scale.halfRange,
                           scale.scaled(range.middle())});
        paths.push_back({path.gain, path.kept[0], path.kept[1], path.coupling, path.fraction,
                         path.entry == PathEntry::Input ? 1.0 : 0.0});
        rings.push_back({static_cast<double>(effects), static_cast<double>(path.delay + 2)});
        effects += path.delay + 2;
    }
    CRows beyond(paths.size(), std::vector<double>(3));
    CRows taps;
    for (const PathPreview& preview : feedForward.previews) {
        beyond[preview.path] = {preview.ofLags[0], preview.ofLags[1], preview.ofLatest};
        for (const PathPreview::Tap& tap : preview.taps) {
            taps.push_back({static_cast<double>(preview.path), static_cast<double>(tap.ahead), tap.weight});
        }
    }
    out.whole("PATHS", paths.size());
    out.whole("FORCE_PATHS", hasForcePaths(sampled) ? 1 : 0, "whether any adds to the force");
    out.whole("OUTPUT_PATHS", feedForward.previews.size());
    out.table("paths", paths, 6, "The enumerations below name the columns of this and the next two.");
    out.table("rings", rings, 2);
    out.table("records", records, 4);
    out.whole("EFFECT_TAPS", taps.size());
    out.table("effect_taps", taps, 3,
              "The feed-forward of effects that are known: path, steps ahead, weight.");
    out.table("beyond_weights", beyond, 3, "That of later ones, on a path's lags and its latest value.");
    out.number("offset_kept", feedForward.smoothing, "the share of the last feed-forward that stays");
    const std::string each = cLength(paths.size());
    out.addPart(c_template::disturbances,
                {"float held_disturbances" + each + ", last_disturbances" + each + ", lags" + each +
                     "[2]; /* the disturbances */",
                 "float effects" + cLength(effects) + ", feed_forward;", "short oldest_effect" + each + ";"});
}

} // namespace dl
