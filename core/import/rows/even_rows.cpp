#include "core/import/rows/even_rows.h"

#include "core/base/text.h"
#include "core/import/rows/logging_style.h"
#include "core/import/signal_steps.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <numeric>

namespace dl::importing {
namespace {

/// The greatest of 1, 2 or 5 times a power of ten, or of the usual parts of an hour, up to that time.
double roundTimeBelow(double seconds) {
    for (const double usual : {3600, 1800, 600, 300, 120, 60, 30}) {
        if (seconds >= usual) {
            return usual * std::floor(seconds / usual);
        }
    }
    const double decade = std::pow(10, std::floor(std::log10(seconds)));
    return decade * (seconds >= 5 * decade ? 5 : seconds >= 2 * decade ? 2 : 1);
}

/// The step at which a signal was polled, if the intervals between its changes are multiples of one.
std::optional<double> pollingStepOf(const std::vector<double>& intervals) {
    const double shortest = quantileOf(intervals, 0.03);
    for (const double parts : {1, 2, 3, 4}) {
        const double step = shortest / parts;
        double time = 0;
        double steps = 0;
        std::size_t multiples = 0;
        for (const double interval : intervals) {
            if (std::abs(std::remainder(interval, step)) <= step / 10) {
                ++multiples;
                time += interval;
                steps += std::round(interval / step);
            }
        }
        if (10 * multiples >= 9 * intervals.size()) {
            return table::withSignificantDigits(time / steps, 4);
        }
    }
    return std::nullopt;
}

/// Signals go by their place: the states, and then the input.
class RowEvener {
public:
    RowEvener(const Table& table, const ChosenColumns& columns)
        : table_(table), columns_(columns), signals_(columns.states), rows_(columns.input->values.size()) {
        signals_.push_back(columns.input);
        if (columns.time != nullptr) {
            times_ = columns.time->values;
        }
        style_ = loggingStyleOf(signals_, times_);
    }

    LoggedRows rows(std::vector<std::string>& notes) {
        for (std::size_t signal = 0; signal < signals_.size(); ++signal) {
            held_.push_back(heldDown(*signals_[signal], times_, style_.signals[signal]));
        }
        if (style_.signals.front() == Logging::Periodic) {
            sampleAtFirstState();
            notes.push_back("The signals are logged in turns or at different rates, and were held onto the "
                            "times of " +
                            inQuotes(signals_.front()->name) + ".");
        } else if (style_.signals.front() == Logging::OnChange && !style_.evenClock) {
            sampleOnEvenClock();
            notes.push_back(heldNote() + ", on an even clock of " + roundedText(step_ * secondsPerUnit()) +
                            " s.");
        } else {
            keepAllRows();
            if (std::ranges::any_of(style_.signals, [](Logging each) { return each != Logging::EveryRow; })) {
                notes.push_back(heldNote() + ".");
            }
        }
        return std::move(result_);
    }

private:
    std::size_t input() const { return signals_.size() - 1; }
    double timeAt(std::size_t row) const { return times_.empty() ? static_cast<double>(row) : times_[row]; }
    double secondsPerUnit() const { return table::secondsPerUnit(*columns_.time).value_or(1); }
    std::vector<double> intervalsOfFirstState() const {
        return intervalsOf(signals_.front()->values, times_);
    }

    std::string heldNote() const {
        std::vector<std::string> names;
        for (std::size_t signal = 0; signal < signals_.size(); ++signal) {
            if (style_.signals[signal] != Logging::EveryRow) {
                names.push_back(inQuotes(signals_[signal]->name));
            }
        }
        return "Logged on change or only now and then: " + table::someOf(names) +
               ". Each value was held until the next";
    }

    void keepAllRows() {
        result_.record.time.assign(times_.begin(), times_.end());
        result_.record.input = std::move(held_.back());
        held_.pop_back();
        result_.record.states = std::move(held_);
        result_.dataRows.resize(rows_);
        std::iota(result_.dataRows.begin(), result_.dataRows.end(), 1);
        result_.breaks = table_.breaks;
    }

    bool continues(std::size_t row) const {
        return row < rows_ && timeAt(row) >= timeAt(row - 1) &&
               !std::ranges::binary_search(table_.breaks, row);
    }

    /// The last row up to that time, from `row` on and before any break.
    std::size_t rowUpTo(double time, std::size_t row) const {
        while (continues(row + 1) && timeAt(row + 1) <= time) {
            ++row;
        }
        return row;
    }

    /// A change within a tenth of a step of either end is put down to the logger's delay.
    double meanInput(std::size_t row, double from, double to) const {
        const std::vector<double>& values = held_[input()];
        const double slack = (to - from) / 10;
        row = rowUpTo(from + slack, row);
        double mean = values[row];
        for (const std::size_t last = rowUpTo(to - slack, row); row < last; ++row) {
            mean += (values[row + 1] - values[row]) * (to - timeAt(row + 1)) / (to - from);
        }
        return mean;
    }

    void addRow(std::size_t row, double time, double drive, std::size_t rowOfOthers) {
        Segment& record = result_.record;
        record.states.resize(input());
        for (std::size_t state = 0; state < input(); ++state) {
            record.states[state].push_back(held_[state][state == 0 ? row : rowOfOthers]);
        }
        record.input.push_back(drive);
        if (!times_.empty()) {
            record.time.push_back(time);
        }
        result_.dataRows.push_back(row + 1);
    }

    void sampleAtFirstState() {
        const auto firstValueOf = [this](std::size_t signal) {
            const std::vector<double>& values = signals_[signal]->values;
            return std::ranges::find_if(values, [](double value) { return std::isfinite(value); }) -
                   values.begin();
        };
        step_ = quantileOf(intervalsOfFirstState(), 0.5);
        // Of two values that are half a step away, the file's order tells which belongs to the row.
        const double late = step_ * (firstValueOf(0) < firstValueOf(input()) ? 0.51 : 0.49);
        std::size_t previous = 0;
        for (std::size_t row = 0; row < rows_; ++row) {
            if (!std::isfinite(signals_.front()->values[row])) {
                continue;
            }
            const auto nextBreak = std::ranges::upper_bound(table_.breaks, previous);
            const bool paused = times_.empty() && static_cast<double>(row - previous) > 2.5 * step_;
            if (result_.record.rows() > 0 &&
                (paused || (nextBreak != table_.breaks.end() && *nextBreak <= row))) {
                result_.breaks.push_back(result_.record.rows());
            }
            const double now = timeAt(row);
            // Rows that share one reading of a coarse clock must not take each other's values.
            const auto lastOfTurn = [&] {
                std::size_t last = row;
                while (continues(last + 1) && timeAt(last + 1) <= now + late &&
                       !std::isfinite(signals_.front()->values[last + 1])) {
                    ++last;
                }
                return last;
            }();
            const bool sharesTime = continues(lastOfTurn + 1) && timeAt(lastOfTurn + 1) == now;
            addRow(row, now,
                   style_.inputInTurns || sharesTime ? held_[input()][lastOfTurn]
                                                     : meanInput(row, now, now + step_),
                   lastOfTurn);
            previous = row;
        }
    }

    double stepOfEvenClock() const {
        constexpr double kMostRows = 2e6;
        constexpr double kMostRowsPerValue = 30;
        const std::vector<double> own = intervalsOfFirstState();
        const double usual = quantileOf(own, 0.5);
        double duration = 0;
        for (const double interval : own) {
            duration += std::min(interval, kLongestSilence * usual);
        }
        const double finest = std::max(usual / kMostRowsPerValue, duration / kMostRows);
        const std::optional<double> polled = pollingStepOf(own);
        return polled && *polled >= finest
                   ? *polled
                   : roundTimeBelow(std::max(usual / 2, finest) * secondsPerUnit()) / secondsPerUnit();
    }

    void sampleOnEvenClock() {
        step_ = stepOfEvenClock();
        const std::vector<double>& state = held_.front();
        const double usual = quantileOf(intervalsOfFirstState(), 0.5);
        const double leap = 4 * quantileOf(sizesOfChanges(state), 0.95);
        const auto isLogged = [this](std::size_t row) {
            return std::ranges::any_of(
                signals_, [row](const Column* signal) { return std::isfinite(signal->values[row]); });
        };
        std::size_t first = 0;
        std::size_t latest = 0;
        for (std::size_t row = 1; row <= rows_; ++row) {
            // Silence means rest, unless the state comes back from it far away: then the logger was off.
            const double silence = continues(row) ? (timeAt(row) - timeAt(latest)) / usual : INFINITY;
            if (silence > kLongestSilence || (silence > 5 && std::abs(state[row] - state[row - 1]) > leap)) {
                addEvenRows(first, continues(row) ? latest : row - 1);
                first = row;
            }
            latest = row < rows_ && (row == first || isLogged(row)) ? row : latest;
        }
    }

    void addEvenRows(std::size_t first, std::size_t last) {
        // The clock starts with a reading, so that it meets the later ones.
        while (first < last && !std::isfinite(signals_.front()->values[first])) {
            ++first;
        }
        const double steps = std::round((timeAt(last) - timeAt(first)) / step_);
        if (!(steps >= 1)) {
            return;
        }
        if (result_.record.rows() > 0) {
            result_.breaks.push_back(result_.record.rows());
        }
        table::checkTableSize(0, result_.record.rows() + static_cast<std::size_t>(std::min(steps, 1e9)));
        std::size_t row = first;
        for (std::size_t count = 0; count <= static_cast<std::size_t>(steps); ++count) {
            const double now = timeAt(first) + static_cast<double>(count) * step_;
            row = rowUpTo(now, row);
            const std::size_t nearest = rowUpTo(now + 0.49 * step_, row);
            addRow(nearest, now, meanInput(row, now, now + step_), nearest);
        }
    }

    /// In usual intervals of the first state.
    static constexpr double kLongestSilence = 1000;

    const Table& table_;
    const ChosenColumns& columns_;
    std::vector<const Column*> signals_;
    std::size_t rows_;
    std::span<const double> times_;
    LoggingStyle style_;
    std::vector<std::vector<double>> held_;
    double step_ = 0;
    LoggedRows result_;
};

} // namespace

LoggedRows evenRows(const Table& table, const ChosenColumns& columns, std::vector<std::string>& notes) {
    return RowEvener(table, columns).rows(notes);
}

} // namespace dl::importing
