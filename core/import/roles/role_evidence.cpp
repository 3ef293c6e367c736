#include "core/import/roles/role_evidence.h"

#include "core/import/repair/spikes.h"
#include "core/import/repair/unwrapping.h"
#include "core/import/rows/shared_clock.h"
#include "core/import/rows/sparse_columns.h"
#include "core/import/signal_steps.h"

#include <algorithm>
#include <cmath>

namespace dl::importing {
namespace {

constexpr std::size_t kMostTested = 64;
constexpr std::size_t kMostTestedRows = 200'000;

std::vector<std::size_t> testedMembers(std::span<const RoleCandidate> candidates, std::size_t anchor) {
    std::vector<std::size_t> members{anchor};
    for (std::size_t index = 0; index < candidates.size(); ++index) {
        const Column& column = *candidates[index].column;
        if (index != anchor && canShareRows(column, *candidates[anchor].column) && column.fault.empty()) {
            members.push_back(index);
        }
    }
    std::stable_partition(members.begin() + 1, members.end(),
                          [&](std::size_t index) { return candidates[index].hint != NameHint::None; });
    members.resize(std::min(members.size(), kMostTested));
    return members;
}

/// On common rows, without holes and wraps. `breaks` are those of the table, and then those of these rows.
std::vector<std::vector<double>> testedSignals(const Table& table, std::span<const RoleCandidate> candidates,
                                               std::span<const std::size_t> members,
                                               std::vector<std::size_t>& breaks) {
    const Column& anchor = *candidates[members.front()].column;
    const std::span<const double> times = timesOf(anchor, table);
    std::vector<std::vector<double>> signals;
    std::vector<double> busiest;
    bool isSparse = false;
    for (const std::size_t member : members) {
        const Column& column = *candidates[member].column;
        const Column onRows{.values = onRowsOf(anchor, column, table), .outages = column.outages};
        const Logging logging = loggingOf(onRows.values, times);
        isSparse = isSparse || logging != Logging::EveryRow;
        if (std::vector<double> own = intervalsOf(onRows.values, times); own.size() > busiest.size()) {
            busiest = std::move(own);
        }
        std::vector<double>& values = signals.emplace_back(heldDown(onRows, times, logging));
        values.resize(std::min(values.size(), kMostTestedRows));
        values.shrink_to_fit();
        unwrap(values, breaks);
    }
    if (isSparse && !times.empty() && !busiest.empty()) {
        const double step = quantileOf(busiest, isSteady(busiest) ? 0.5 : 0.25);
        const std::vector<std::size_t> rows =
            rowsAtEvenSteps(times.first(signals.front().size()), step, kMostTestedRows);
        for (std::vector<double>& values : signals) {
            std::vector<double> even;
            std::ranges::transform(rows, std::back_inserter(even),
                                   [&](std::size_t row) { return values[row]; });
            values = std::move(even);
        }
        for (std::size_t& row : breaks) {
            row = std::ranges::lower_bound(rows, row) - rows.begin();
        }
    }
    return signals;
}

/// Turns each signal's spikes into gaps, after looking for an impulse among them.
std::vector<std::optional<Impulse>> takeOutSpikes(std::span<std::vector<double>> signals) {
    std::vector<std::optional<Impulse>> impulses;
    for (std::vector<double>& values : signals) {
        impulses.push_back(impulseIn(values));
        for (const std::size_t row : spikeRows(values, kStateSpikeMargin)) {
            values[row] = NAN;
        }
    }
    return impulses;
}

} // namespace

RoleEvidence::RoleEvidence(const Table& table, std::span<const RoleCandidate> candidates, std::size_t anchor)
    : members_(testedMembers(candidates, anchor)), breaks_(table.breaks),
      signals_(testedSignals(table, candidates, members_, breaks_)), impulses_(takeOutSpikes(signals_)),
      influence_(signals_, breaks_) {
    for (std::size_t source = 0; source < members_.size(); ++source) {
        const bool isWorded = candidates[members_[source]].column->kind == ColumnKind::Words;
        shapes_.push_back(isWorded ? Shape::TwoValued : shapeOf(signals_[source]));
        for (std::size_t target = 0; target < members_.size(); ++target) {
            shares_.push_back(source == target ? 0 : influence_.share(source, target));
        }
    }
    std::vector<Shape> settled = shapes_;
    std::vector<bool> stepwise;
    for (std::size_t place = 0; place < settled.size(); ++place) {
        if (settled[place] == Shape::Stairs) {
            settled[place] = leadsASmoothSignal(place) ? Shape::Stepwise : Shape::Smooth;
        }
        stepwise.push_back(settled[place] != Shape::Smooth);
    }
    shapes_ = std::move(settled);
    origins_ = originsOf(signals_, stepwise);
}

bool RoleEvidence::leadsASmoothSignal(std::size_t source) const {
    for (std::size_t target = 0; target < members_.size(); ++target) {
        if (shapes_[target] == Shape::Smooth &&
            acts(members_[source], members_[target]) > 2 * acts(members_[target], members_[source]) + 0.1) {
            return true;
        }
    }
    return false;
}

std::optional<std::size_t> RoleEvidence::placeOf(std::size_t candidate) const {
    const auto found = std::ranges::find(members_, candidate);
    return found == members_.end() ? std::nullopt : std::optional<std::size_t>(found - members_.begin());
}

double RoleEvidence::acts(std::size_t source, std::size_t target) const {
    return tested(source) && tested(target) ? shares_[*placeOf(source) * members_.size() + *placeOf(target)]
                                            : 0;
}

double RoleEvidence::actsBesides(std::size_t source, std::size_t target, std::size_t besides) const {
    return tested(source) && tested(target)
               ? influence_.share(*placeOf(source), *placeOf(target), placeOf(besides))
               : 0;
}

bool RoleEvidence::strikes(std::size_t source, std::size_t target) const {
    return tested(source) && tested(target) && impulses_[*placeOf(source)] &&
           ringsAfter(*impulses_[*placeOf(source)], signals_[*placeOf(target)]);
}

bool RoleEvidence::marksALevelOf(std::size_t flag, std::size_t other) const {
    return shape(flag) == Shape::TwoValued && tested(other) &&
           importing::marksALevelOf(signals_[*placeOf(flag)], signals_[*placeOf(other)]);
}

bool RoleEvidence::keepsTo(std::size_t candidate, double level) const {
    if (!tested(candidate) || shape(candidate) != Shape::Smooth) {
        return false;
    }
    const std::vector<double>& values = signals_[*placeOf(candidate)];
    return std::abs(quantileOf(withoutGaps(values), 0.5) - level) <
           std::min(deviationOf(values) / 4, std::abs(level) / 100);
}

std::optional<std::size_t> RoleEvidence::followerOf(std::size_t setPoint) const {
    std::optional<std::size_t> nearest;
    double least = tested(setPoint) ? 0.7 * deviationOf(signals_[*placeOf(setPoint)]) : 0;
    for (std::size_t place = 0; place < members_.size() && least > 0; ++place) {
        const double distance = distanceOf(signals_[place], signals_[*placeOf(setPoint)]);
        if (members_[place] != setPoint && shapes_[place] == Shape::Smooth &&
            origins_[place] < Origin::Error && distance < least) {
            least = distance;
            nearest = members_[place];
        }
    }
    return nearest;
}

Shape RoleEvidence::shape(std::size_t candidate) const {
    return tested(candidate) ? shapes_[*placeOf(candidate)] : Shape::Smooth;
}

StepResponse RoleEvidence::stepResponse(std::size_t candidate) const {
    return placeOf(candidate) ? stepResponseOf(signals_[*placeOf(candidate)]) : StepResponse();
}

// A smooth signal stays near a set-point, while a third answers their difference. Noise and a relay hide that
// answer from the linear tests, but it then switches more often, or leaps just when the set-point does.
bool RoleEvidence::isSetPoint(std::size_t candidate) const {
    constexpr double kClearShare = 0.2;
    if (!tested(candidate)) {
        return false;
    }
    const std::size_t wanted = *placeOf(candidate);
    const std::vector<double>& levels = signals_[wanted];
    const bool glides = shapes_[wanted] == Shape::Smooth;
    const bool isSet = !glides || movesInRamps(levels);
    const double near = 1.5 * deviationOf(levels);
    const auto follows = [&](std::size_t output) {
        std::ptrdiff_t lead = 0;
        for (std::size_t row = 0; row < levels.size(); ++row) {
            const double error = std::abs(signals_[output][row] - levels[row]);
            lead += (error < near ? 1 : 0) - (error >= near ? 1 : 0);
        }
        return lead > 0;
    };
    const auto controls = [&](std::size_t drive, std::size_t output) {
        const std::vector<double>& values = signals_[drive];
        const double effect = influence_.share(drive, output, wanted);
        if (shapes_[drive] == Shape::TwoValued) {
            return effect > 0 && influence_.share(output, drive, wanted) > 0 &&
                   sizesOfChanges(values).size() > 2 * sizesOfChanges(levels).size() &&
                   !importing::marksALevelOf(values, signals_[output]);
        }
        if (glides) {
            return effect > std::max(isSet ? 0 : kClearShare, 2 * influence_.share(drive, wanted)) &&
                   influence_.share(output, drive, wanted, Timing::AtOnce) > 0;
        }
        // A motor's current leaps with its input too, but leaves that input more to explain.
        if (effect <= influence_.share(wanted, output, drive)) {
            return false;
        }
        const auto stepAt = [&](std::size_t row) { return values[row + 1] - values[row]; };
        const double atChanges = spreadOf(values.size() - 1, [&](std::size_t row) {
            return std::abs(levels[row + 1] - levels[row]) > 0 ? stepAt(row) : NAN;
        });
        return atChanges > 4 * spreadOf(values.size() - 1, stepAt);
    };
    std::vector<std::size_t> drives;
    for (std::size_t drive = 0; drive < members_.size(); ++drive) {
        if (drive != wanted && origins_[drive] != Origin::Model &&
            (isSet ||
             (shapes_[drive] == Shape::Smooth && influence_.shareAtOnce(wanted, drive) > kClearShare))) {
            drives.push_back(drive);
        }
    }
    for (std::size_t output = 0; output < members_.size() && !drives.empty(); ++output) {
        if (output != wanted && shapes_[output] == Shape::Smooth && follows(output) &&
            std::ranges::any_of(
                drives, [&](std::size_t drive) { return drive != output && controls(drive, output); })) {
            return true;
        }
    }
    return false;
}

bool RoleEvidence::repeats(std::size_t first, std::size_t second) const {
    if (!tested(first) || !tested(second)) {
        return false;
    }
    const std::array other{LaggedSignal{{signals_[*placeOf(second)]}}};
    const auto weights = exactRelation(roundedSignalOf(signals_[*placeOf(first)]), other, {}, 1);
    return weights && (weights->front() > 0 || std::abs(weights->back()) < 1e-6);
}

double RoleEvidence::roughness(std::size_t candidate) const {
    if (!tested(candidate)) {
        return 0;
    }
    const std::vector<double>& values = signals_[*placeOf(candidate)];
    const double steps =
        spreadOf(values.size() - 1, [&](std::size_t row) { return values[row + 1] - values[row]; });
    const double share = steps / (2 * deviationOf(values));
    return std::isfinite(share) ? std::min(share, 1.0) : 0;
}

} // namespace dl::importing
