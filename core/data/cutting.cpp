#include "core/data/cutting.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/data/spikes.h"
#include "core/table/time_axis.h"

namespace dl::importing {
namespace {

// In usual steps. Under an even clock one lost row shows; under an uneven one only a pause does.
constexpr double kJumpInEvenTime = 1.5;
constexpr double kJumpInUnevenTime = 5;
constexpr double kMostResampledRows = 1e7;

Segment rowsInRange(const ChosenColumns& columns, const ImportOptions& options) {
    const std::size_t rows = columns.input->values.size();
    if (options.firstRow < 1 || options.firstRow > rows) {
        throw InputError("data.first_row is " + std::to_string(options.firstRow) +
                             ", but the rows run from 1 to " + std::to_string(rows) + ".",
                         "data.first_row");
    }
    if (options.lastRow != 0 && options.lastRow < options.firstRow) {
        throw InputError("data.last_row lies before data.first_row.", "data.last_row");
    }
    const std::size_t end = options.lastRow == 0 ? rows : std::min(options.lastRow, rows);
    const auto part = [&](const Column* column) {
        return std::vector(column->values.begin() + (options.firstRow - 1), column->values.begin() + end);
    };
    Segment record{.input = part(columns.input)};
    std::ranges::transform(columns.states, std::back_inserter(record.states), part);
    if (columns.time != nullptr) {
        record.time = part(columns.time);
    }
    return record;
}

bool hasGap(const Segment& record, std::size_t row) {
    const auto lacks = [row](const std::vector<double>& values) {
        return !values.empty() && !std::isfinite(values[row]);
    };
    return lacks(record.input) || lacks(record.time) || std::ranges::any_of(record.states, lacks);
}

/// Converts the record's time to seconds and measures its steps.
table::TimeSteps scaleTime(Segment& record, const Column& time, const Table& table, Experiment& experiment) {
    const std::optional<table::TimeSteps> steps = table::measureSteps(record.time);
    if (!steps || !steps->rises) {
        throw InputError(
            "Column " + inQuotes(time.name) +
                " does not rise from row to row, so it cannot be time. Name another in data.time, "
                "or set it to none.",
            "data.time");
    }
    const std::optional<double> unit = table::secondsPerUnit(time);
    const bool ownAxis = table.timeColumn && &table.columns[*table.timeColumn] == &time;
    // For its own time column the reader has settled the unit already.
    const double seconds = unit ? *unit
                           : ownAxis && table.sampleTime
                               ? *table.sampleTime / table::measureSteps(time.values)->usual
                               : table::unitImpliedBy(table.sampleTime, steps->usual);
    if (!unit && std::abs(seconds - 1) < 1e-6 && steps->usual >= 5) {
        experiment.notes.push_back("Column " + inQuotes(time.name) +
                                   " names no unit and was taken as seconds. "
                                   "For milliseconds, end its name with “(ms)”.");
    }
    for (double& value : record.time) {
        value *= seconds;
    }
    return {steps->usual * seconds, steps->tick * seconds, steps->even, steps->rises};
}

void cutAtBreaks(const Segment& record, const Table& table, std::size_t firstRow, double longestStep,
                 Experiment& experiment) {
    std::size_t gaps = 0;
    std::size_t firstGap = 0;
    std::size_t jumps = 0;
    std::size_t firstJump = 0;
    std::size_t begin = 0;
    const auto closeAt = [&](std::size_t end) {
        if (end > begin + 1) {
            experiment.segments.push_back(record.slice(begin, end));
        }
        begin = end;
    };
    for (std::size_t row = 0; row < record.rows(); ++row) {
        if (hasGap(record, row)) {
            firstGap = gaps++ == 0 ? firstRow + row : firstGap;
            closeAt(row);
            ++begin;
        } else if (std::ranges::binary_search(table.breaks, firstRow - 1 + row)) {
            closeAt(row);
        } else if (row > begin && !record.time.empty()) {
            if (const double step = record.time[row] - record.time[row - 1]; step < 0 || step > longestStep) {
                firstJump = jumps++ == 0 ? firstRow + row : firstJump;
                closeAt(row);
            }
        }
    }
    closeAt(record.rows());
    if (gaps > 0) {
        experiment.notes.push_back("Dropped " + countOf(gaps, "row") + " with a gap, first at data row " +
                                   std::to_string(firstGap) + ". No sample is formed across a gap.");
    }
    if (jumps > 0) {
        experiment.notes.push_back("Time jumps or steps back in " + countOf(jumps, "place") +
                                   ", first at data row " + std::to_string(firstJump) +
                                   ". No sample is formed across a jump.");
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

} // namespace

std::string countOf(std::size_t count, const std::string& noun) {
    return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

Experiment cutExperiment(const Table& table, const ChosenColumns& columns, const ImportOptions& options,
                         Progress& progress) {
    Segment record = rowsInRange(columns, options);
    Experiment experiment{.notes = table.warnings};
    dropSpikes(record, columns, options.firstRow, experiment.notes);
    double longestStep = 0;
    if (record.time.size() > 1) {
        const table::TimeSteps steps = scaleTime(record, *columns.time, table, experiment);
        experiment.sampleTime = steps.usual;
        const bool strict = steps.even && options.resample == 0;
        longestStep = steps.tick * (strict ? kJumpInEvenTime : kJumpInUnevenTime);
    } else if (!table.timeColumn || options.roles.time != "none") {
        experiment.sampleTime = table.sampleTime.value_or(0);
    }
    cutAtBreaks(record, table, options.firstRow, longestStep, experiment);
    if (options.resample == 0) {
        noteUnevenTime(experiment);
    } else if (experiment.sampleTime > 0) {
        resampleAll(experiment, options.resample, progress);
    } else {
        throw InputError("Resampling needs a time column; name one in data.time.", "data.resample");
    }
    return experiment;
}

} // namespace dl::importing
