#include "core/exploration/searches/stored_sweep.h"

#include "core/session/boost_archive.h"
#include "core/session/container.h"
#include "core/settings/value.h"

namespace dl {
namespace {

/// The session format in which the measures are written here.
constexpr int kSweepFormat = 2;
static_assert(kSessionFormat == 6, "If the measures have changed since, record the format in the text.");

void serializeSweep(Archive& archive, Sweep& sweep) {
    std::size_t points = 1;
    archive.list(sweep.axes, 2, [&](SweepAxis& axis) {
        std::string name = archive.loading() ? "" : setting(axis.key).name;
        archive.text(name);
        archive.text(axis.constant);
        axis.key = settingNamed(name).key;
        archive.list(axis.values, kMaxSweepRuns, [&](Value& value) {
            std::string written = textOf(value);
            archive.text(written);
            value = axis.constant.empty() ? parseValue(setting(axis.key), written) : written;
        });
        points *= axis.values.size();
    });
    archive.count(sweep.firstSeed, kMaxCounter);
    archive.list(sweep.points, kMaxSweepRuns, [&](SweepPoint& point) {
        archive.list(point.outcomes, kMaxSweepRuns, [&](Outcome& outcome) {
            outcome.metrics.serialize(archive);
            archive.choice(outcome.verdict, Verdict::Undecided);
            archive.count(outcome.steps, kMaxCounter);
            archive.flag(outcome.diverged);
        });
        archive.require(!point.outcomes.empty(), "a point of the sweep");
    });
    archive.require(points > 0 && points == sweep.points.size(), "the size of the sweep");
    for (std::size_t index = 0; index < points && archive.loading(); ++index) {
        std::size_t rest = index;
        for (std::size_t axis = sweep.axes.size(); axis-- > 0;) {
            const std::vector<Value>& values = sweep.axes[axis].values;
            sweep.points[index].values.insert(sweep.points[index].values.begin(),
                                              values[rest % values.size()]);
            rest /= values.size();
        }
    }
}

} // namespace

std::string sweepText(const Sweep& sweep) {
    Progress progress;
    return writeArchive([copy = sweep](Archive& archive) mutable { serializeSweep(archive, copy); }, 0,
                        progress);
}

Sweep sweepFromText(std::string_view text) {
    Sweep sweep;
    Progress progress;
    readArchive(
        text, kSweepFormat, [&](Archive& archive) { serializeSweep(archive, sweep); }, progress);
    return sweep;
}

} // namespace dl
