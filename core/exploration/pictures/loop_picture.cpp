#include "core/exploration/pictures/loop_picture.h"

#include "core/design/loop_checks.h"

namespace dl {
namespace {

std::vector<LoopCurve> curvesOf(const Regulator& regulator, const RegulatorOptions& options,
                                const ModelSet& set, const Progress& progress) {
    constexpr double kSmoothRatio = 1.08;
    std::vector<LoopCurve> curves;
    for (const LevelModels& each : set) {
        progress.throwIfCancelled();
        const LinearRegulator linear(regulator, options, each.level);
        for (const LinearPlant& plant :
             std::span(each.models).first(linear.isReachable() ? each.models.size() : 0)) {
            curves.push_back({linear.sweep(plant, kSmoothRatio), linear.margins(plant)});
        }
    }
    std::ranges::stable_sort(curves, std::greater(),
                             [](const LoopCurve& curve) { return curve.margins.sensitivityPeak; });
    return curves;
}

} // namespace

LoopPicture pictureLoop(const Study& study, const RunOptions& options, const std::optional<PidGains>& pid,
                        const Progress& progress) {
    const ModelSet set = checkedSetOf(study, checkedLevels(options.target));
    LoopPicture picture{.curves = curvesOf(study.regulatorWith(*study.law), options.regulator, set, progress),
                        .sampleTime = study.data->sampleTime};
    if (pid) {
        LawParts parts = study.lawParts();
        parts.pid = Pid(*pid);
        if (std::vector<LoopCurve> curves =
                curvesOf(study.regulatorWith(*pidLaw(parts)), options.regulator, set, progress);
            !curves.empty()) {
            picture.pid = std::move(curves.front());
        }
    }
    return picture;
}

} // namespace dl
