#include "core/import/repair/cutting.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/repair/late_input.h"
#include "core/import/repair/record_cutter.h"
#include "core/import/repair/spikes.h"
#include "core/import/repair/unwrapping.h"
#include "core/import/repair/warm_up.h"
#include "core/import/rows/second_signals.h"
#include "core/import/rows/time_scale.h"

namespace dl::importing {
namespace {

constexpr double kMostResampledRows = 1e7;

void checkRowRange(std::size_t rows, const ImportOptions& options) {
    if (options.firstRow < 1 || options.firstRow > rows) {
        throw InputError("data.first_row is " + std::to_string(options.firstRow) +
                             ", but the rows run from 1 to " + std::to_string(rows) + ".",
                         "data.first_row");
    }
    if (options.lastRow != 0 && options.lastRow < options.firstRow) {
        throw InputError("data.last_row lies before data.first_row.", "data.last_row");
    }
}

LoggedRows rowsInRange(LoggedRows all, const ImportOptions& options) {
    const auto first = std::ranges::lower_bound(all.dataRows, options.firstRow);
    const auto last =
        options.lastRow == 0 ? all.dataRows.end() : std::ranges::upper_bound(all.dataRows, options.lastRow);
    if (first == all.dataRows.begin() && last == all.dataRows.end()) {
        return all;
    }
    const auto begin = static_cast<std::size_t>(first - all.dataRows.begin());
    LoggedRows part{all.record.slice(begin, last - all.dataRows.begin()), {first, last}};
    for (const std::size_t row : all.breaks) {
        if (row > begin) {
            part.breaks.push_back(row - begin);
        }
    }
    return part;
}

void unwrapAll(LoggedRows& rows, const ChosenColumns& columns, Experiment& experiment) {
    const auto unwrapColumn = [&](std::vector<double>& values, const Column& column, double leastPeriod) {
        const std::optional<Wraps> wraps = unwrap(values, rows.breaks, leastPeriod);
        if (wraps) {
            experiment.notes.push_back(wrapNoteStart(column.name) + periodText(wraps->period) + " in " +
                                       countOf(wraps->count, "place") + ", first at data row " +
                                       std::to_string(rows.dataRows[wraps->firstRow]) +
                                       ", and was unwrapped (data.unwrap).");
        }
        return wraps ? wraps->period : 0;
    };
    for (std::size_t state = 0; state < rows.record.states.size(); ++state) {
        experiment.wrapPeriods.push_back(unwrapColumn(rows.record.states[state], *columns.states[state], 0));
    }
    // A clock that starts again from a lesser count shows a new experiment.
    constexpr double kLeastClockPeriod = 65'536;
    if (columns.time != nullptr && columns.time->kind != ColumnKind::Clock) {
        unwrapColumn(rows.record.time, *columns.time, kLeastClockPeriod);
    }
}

void noteUnevenTime(Experiment& experiment) {
    Interval steps{experiment.sampleTime, experiment.sampleTime};
    for (const Segment& segment : experiment.segments) {
        for (std::size_t row = 1; row < segment.time.size(); ++row) {
            const double step = segment.time[row] - segment.time[row - 1];
            steps = {std::min(steps.lower, step), std::max(steps.upper, step)};
        }
    }
    if (steps.width() > 0.2 * experiment.sampleTime) {
        experiment.notes.push_back("Time is uneven: steps run from " + roundedText(steps.lower) + " s to " +
                                   roundedText(steps.upper) + " s, and were all taken as " +
                                   roundedText(experiment.sampleTime) +
                                   " s. Set data.resample to even them out.");
    }
}

void resampleAll(Experiment& experiment, double step, Progress& progress) {
    double rows = 0;
    for (Segment& segment : experiment.segments) {
        progress.throwIfCancelled();
        for (std::size_t row = segment.time.size(); row < segment.rows(); ++row) {
            segment.time.push_back(static_cast<double>(row) * experiment.sampleTime);
        }
        rows += (segment.time.back() - segment.time.front() + experiment.sampleTime) / step;
        if (!(rows <= kMostResampledRows)) {
            throw InputError(
                "Resampling every " + roundedText(step) +
                    " s gives more than 10 million rows, which is the limit. The data's own step is " +
                    roundedText(experiment.sampleTime) + " s.",
                "data.resample");
        }
        segment = resampled(segment, step);
    }
    experiment.sampleTime = step;
}

void startFromRest(Experiment& experiment, const Column& input, const ImportOptions& options) {
    if (experiment.segments.empty()) {
        return;
    }
    Segment& first = experiment.segments.front();
    const double before = options.inputBefore.value_or(0);
    if (first.input.front() == before ||
        !(options.inputBefore || (options.screens && warmsUpFromOff(first)))) {
        return;
    }
    const std::size_t rows = std::max<std::size_t>(first.rows() / 10, 1);
    experiment.notes.push_back((options.inputBefore ? "" : "This looks like a warm-up from rest. ") +
                               inQuotes(input.name) + " was taken to step from " + roundedText(before, 6) +
                               " to " + roundedText(first.input.front(), 6) +
                               " at the first row (data.input_before), and " + countOf(rows, "row") +
                               " of rest at the first readings were put before it.");
    first = afterRest(first, before, rows);
}

} // namespace

std::string countOf(std::size_t count, const std::string& noun) {
    return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

Experiment cutExperiment(const Table& table, const ChosenColumns& columns, const ImportOptions& options,
                         Progress& progress) {
    checkRowRange(columns.input->values.size(), options);
    Experiment experiment{.notes = table.warnings};
    ChosenColumns logged = columns;
    const std::optional<Column> combined = signedInputOf(columns, experiment.notes);
    logged.input = combined ? &*combined : columns.input;
    const std::optional<Column> clock = withGivenUnit(columns.time, options, experiment.notes);
    logged.time = clock ? &*clock : columns.time;
    LoggedRows rows = rowsInRange(evenRows(table, logged, experiment.notes), options);
    addDisturbances(rows, columns, experiment.notes);
    if (options.unwrap) {
        unwrapAll(rows, columns, experiment);
    }
    dropSpikes(rows.record, columns, rows.dataRows, experiment.notes);
    Pace pace;
    if (rows.record.time.size() > 1) {
        const table::TimeSteps steps =
            scaleTime(rows.record.time, *logged.time, table, options, experiment.notes);
        experiment.sampleTime = steps.usual;
        pace = paceOf(rows.record.time, steps, options);
    } else if (options.period) {
        experiment.sampleTime = *options.period;
    } else if (!table.timeColumn || options.roles.time != "none") {
        experiment.sampleTime = table.sampleTime.value_or(0);
    }
    cutAtBreaks(rows, pace, experiment);
    if (options.screens && isLoggedLate(experiment.segments)) {
        std::ranges::for_each(experiment.segments, advanceInput);
        experiment.notes.push_back(inQuotes(columns.input->name) +
                                   " is logged a row after the readings that it answers, beside those that "
                                   "answer it. It was moved one row earlier.");
    }
    if (options.resample == 0) {
        noteUnevenTime(experiment);
    } else if (experiment.sampleTime > 0) {
        resampleAll(experiment, options.resample, progress);
    } else {
        throw InputError("Resampling needs a time column; name one in data.time, or give data.period.",
                         "data.resample");
    }
    startFromRest(experiment, *columns.input, options);
    return experiment;
}

} // namespace dl::importing
