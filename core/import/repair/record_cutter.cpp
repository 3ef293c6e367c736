#include "core/import/repair/record_cutter.h"

#include "core/import/repair/bridging.h"

namespace dl::importing {
namespace {

// In usual steps. Under an even clock one lost row shows; under an uneven one only a pause does.
constexpr double kJumpInEvenTime = 1.5;
constexpr double kJumpInUnevenTime = 5;

bool hasGap(const Segment& record, std::size_t row) {
    const auto lacks = [row](const std::vector<double>& values) {
        return !values.empty() && !std::isfinite(values[row]);
    };
    return lacks(record.input) || lacks(record.time) || std::ranges::any_of(record.states, lacks);
}

/// Whether the clock ticks evenly but for lost rows, of which there may be many.
bool losesWholeSteps(std::span<const double> times, const table::TimeSteps& steps) {
    std::size_t single = 0;
    std::size_t whole = 0;
    for (std::size_t row = 1; row < times.size(); ++row) {
        const double ticks = (times[row] - times[row - 1]) / steps.tick;
        const bool isWhole = ticks > 0.5 && std::abs(ticks - std::round(ticks)) <= 0.25;
        whole += isWhole ? 1 : 0;
        single += isWhole && ticks < 1.5 ? 1 : 0;
    }
    return steps.usual == steps.tick &&
           (steps.even || (10 * whole >= 9 * times.size() && 10 * single >= 6 * times.size()));
}

/// How often something was met, and in which data row first.
struct Tally {
    std::size_t count = 0;
    std::size_t firstRow = 0;

    void add(std::size_t dataRow, std::size_t times = 1) {
        firstRow = count == 0 ? dataRow : firstRow;
        count += times;
    }

    std::string place() const { return ", first at data row " + std::to_string(firstRow) + "."; }
};

class RecordCutter {
public:
    RecordCutter(const LoggedRows& rows, Pace pace) : rows_(rows), pace_(pace), bridges_(rows.record) {}

    void cut(Experiment& experiment) {
        std::optional<std::size_t> previous;
        for (std::size_t row = 0; row < rows_.record.rows(); ++row) {
            if (hasGap(rows_.record, row)) {
                continue;
            }
            if (!previous || !join(*previous, row)) {
                drop(previous ? *previous + 1 : 0, row);
                startSegment();
            }
            append(row);
            previous = row;
        }
        drop(previous ? *previous + 1 : 0, rows_.record.rows());
        std::erase_if(segments_, [](const Segment& segment) { return segment.samples() == 0; });
        experiment.segments = std::move(segments_);
        report(experiment.notes);
    }

private:
    /// Fills in what is missing between two whole rows. False if the record must be cut there.
    bool join(std::size_t before, std::size_t after) {
        const auto nextBreak = std::ranges::upper_bound(rows_.breaks, before);
        if (nextBreak != rows_.breaks.end() && *nextBreak <= after) {
            return false;
        }
        const std::optional<std::size_t> missing = rowsMissing(before, after);
        if (missing == 0U) {
            drop(before + 1, after);
            return true;
        }
        if (missing && bridges_.canBridge(before, after, *missing)) {
            bridges_.bridge(before, after, *missing, segments_.back());
            bridged_.add(rows_.dataRows[before + 1], *missing);
            return true;
        }
        if (after == before + 1) {
            jumps_.add(rows_.dataRows[after]);
        }
        return false;
    }

    /// Empty where time steps back, or jumps by what cannot be counted in rows.
    std::optional<std::size_t> rowsMissing(std::size_t before, std::size_t after) const {
        const std::vector<double>& time = rows_.record.time;
        const std::size_t incomplete = after - before - 1;
        const double step = time.empty() ? 0 : time[after] - time[before];
        if (step < 0) {
            return std::nullopt;
        }
        if (pace_.tick == 0) {
            return step <= pace_.longestStep * static_cast<double>(incomplete + 1) ? std::optional(incomplete)
                                                                                   : std::nullopt;
        }
        // A row that was only stamped late is followed by a short step.
        const bool late = after + 1 < time.size() && time[after + 1] >= time[after] &&
                          time[after + 1] - time[before] < 2.5 * pace_.tick;
        if (incomplete == 0 && (step <= pace_.longestStep || late)) {
            return 0;
        }
        return static_cast<std::size_t>(std::clamp(std::round(step / pace_.tick), 1.0, 1e9)) - 1;
    }

    void startSegment() { segments_.push_back(rows_.record.slice(0, 0)); }

    void append(std::size_t row) {
        const Segment& record = rows_.record;
        Segment& segment = segments_.back();
        segment.input.push_back(record.input[row]);
        for (std::size_t state = 0; state < record.states.size(); ++state) {
            segment.states[state].push_back(record.states[state][row]);
        }
        for (std::size_t index = 0; index < record.disturbances.size(); ++index) {
            segment.disturbances[index].push_back(record.disturbances[index][row]);
        }
        if (!record.time.empty()) {
            segment.time.push_back(record.time[row]);
        }
    }

    void drop(std::size_t begin, std::size_t end) {
        if (end > begin) {
            dropped_.add(rows_.dataRows[begin], end - begin);
        }
    }

    void report(std::vector<std::string>& notes) const {
        if (bridged_.count > 0) {
            notes.push_back("Bridged " + countOf(bridged_.count, "missing row") + bridged_.place() +
                            " The states were interpolated there, and the input was held.");
        }
        if (dropped_.count > 0) {
            notes.push_back("Dropped " + countOf(dropped_.count, "row") + " with a gap" + dropped_.place() +
                            " No sample is formed across a gap.");
        }
        if (jumps_.count > 0) {
            notes.push_back("Time jumps or steps back in " + countOf(jumps_.count, "place") + jumps_.place() +
                            " No sample is formed across a jump.");
        }
    }

    const LoggedRows& rows_;
    Pace pace_;
    BridgeBuilder bridges_;
    std::vector<Segment> segments_;
    Tally bridged_;
    Tally dropped_;
    Tally jumps_;
};

} // namespace

Pace paceOf(std::span<const double> times, const table::TimeSteps& steps, const ImportOptions& options) {
    if (options.resample > 0) {
        return {.longestStep = steps.tick * kJumpInUnevenTime};
    }
    if (losesWholeSteps(times, steps)) {
        return {steps.tick * kJumpInEvenTime, steps.tick};
    }
    return {.longestStep = steps.tick * (steps.even ? kJumpInEvenTime : kJumpInUnevenTime)};
}

void cutAtBreaks(const LoggedRows& rows, Pace pace, Experiment& experiment) {
    RecordCutter(rows, pace).cut(experiment);
}

} // namespace dl::importing
