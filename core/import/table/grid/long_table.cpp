#include "core/import/table/grid/long_table.h"

#include "core/base/text.h"
#include "core/import/table/grid/body_rows.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/one_clock.h"
#include "core/import/table/time_axis.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <utility>

namespace dl::table {
namespace {

struct TagRows {
    std::string_view name;
    std::string_view unit;
    ColumnSurvey survey;
    std::vector<double> times;
};

class TagSorter {
public:
    TagSorter(const Column& time, const LongColumns& columns, const SurveyedRows& rows,
              const Progress& progress)
        : time_(time), columns_(columns), rows_(rows), progress_(progress) {}

    /// False if there are too many tags, or if they follow each other in time like the phases of an
    /// experiment.
    bool survey() {
        std::size_t changes = 0;
        const TagRows* previous = nullptr;
        forEachRow([&](const Row& row, double time) {
            if (places_.size() < kMaxColumns &&
                places_.try_emplace(row.at(columns_.tag), tags_.size()).second) {
                tags_.push_back({row.at(columns_.tag), columns_.unit ? row.at(*columns_.unit) : ""});
            }
            if (places_.size() < kMaxColumns) {
                TagRows& tag = tags_[places_[row.at(columns_.tag)]];
                tag.survey.add(row.fields[columns_.value]);
                tag.times.push_back(time);
                changes += std::exchange(previous, &tag) != &tag ? 1 : 0;
            }
        });
        if (tags_.size() < 2 || places_.size() == kMaxColumns || busiest().times.size() < 2) {
            return false;
        }
        // Phases and remarks change now and then, and never go back in time.
        std::vector<double> times = time_.values;
        std::erase_if(times, [](double time) { return std::isnan(time); });
        const bool inOrder = std::ranges::is_sorted(times) || std::ranges::is_sorted(times, std::greater());
        const bool interleaved = columns_.namedAsTags ? changes > times.size() - busiest().times.size()
                                                      : 2 * changes > times.size();
        const auto [start, end] = std::ranges::minmax(busiest().times);
        const auto meets = [span = std::pair(start, end)](const TagRows& tag) { return overlaps(tag, span); };
        const bool restarts = !inOrder && (columns_.namedAsTags || changes == tags_.size());
        return (interleaved || restarts) && std::ranges::count_if(tags_, meets) > 1;
    }

    std::vector<Column> columns() {
        std::vector<double> clock = busiest().times;
        std::ranges::sort(clock);
        if (std::vector<double> all = allTimes();
            !fitOnto(clock) && (tags_.size() + 1) * all.size() <= kMaxCells) {
            keepsAllTimes_ = true;
            clock = std::move(all);
        }
        checkTableSize(tags_.size() + 1, (tags_.size() + 1) * clock.size());
        std::vector<ColumnReader> readers;
        readers.reserve(tags_.size());
        for (const TagRows& tag : tags_) {
            readers.emplace_back(tag.survey, rows_.marks, rows_.options, rows_.style, tag.times.size());
        }
        forEachRow([&](const Row& row, double) {
            readers[places_[row.at(columns_.tag)]].add(row.fields[columns_.value], row.line);
        });
        std::vector<Column> columns{{time_.name, time_.unit, clock, "", "", ColumnKind::Clock, time_.origin}};
        for (std::size_t index = 0; index < tags_.size(); ++index) {
            TagRows& tag = tags_[index];
            Column& column = columns.emplace_back(readers[index].finish());
            if (falls(tag.times)) {
                std::ranges::reverse(tag.times);
                std::ranges::reverse(column.values);
            }
            column.name = tag.name;
            column.unit = !column.unit.empty() ? column.unit
                          : !tag.unit.empty()  ? std::string(tag.unit)
                                               : splitUnit(tag.name).unit;
            if (keepsAllTimes_) {
                placeOnRows(column, tag.times, clock);
            } else {
                column.values = heldOnto(clock, {tag.times, column.values});
            }
        }
        return columns;
    }

    const TagRows& busiest() const {
        return *std::ranges::max_element(tags_, {}, [](const TagRows& tag) { return tag.times.size(); });
    }

    std::size_t rowsLeftOut() const { return rowsLeftOut_; }
    bool keepsAllTimes() const { return keepsAllTimes_; }

private:
    std::vector<double> allTimes() const {
        std::vector<double> times;
        for (const TagRows& tag : tags_) {
            std::ranges::copy(tag.times, std::back_inserter(times));
        }
        std::ranges::sort(times);
        times.erase(std::ranges::unique(times).begin(), times.end());
        return times;
    }

    /// Whether holding all tags onto the clock keeps the moments at which they changed: it ticks steadily,
    /// and a tag that does not is logged at its ticks.
    bool fitOnto(std::span<const double> clock) const {
        constexpr std::size_t kConvincingTimes = 20;
        const std::optional<TimeSteps> steps = measureSteps(clock);
        if (clock.size() < kConvincingTimes || !steps || steps->usual != steps->tick) {
            return true;
        }
        const auto isOnATick = [&](double time) {
            const auto tick = std::ranges::lower_bound(clock, time - steps->usual / 10);
            return tick == clock.end() || tick == clock.begin() || *tick <= time + steps->usual / 10;
        };
        return steps->even && std::ranges::all_of(tags_, [&](const TagRows& tag) {
                   std::vector<double> times = tag.times;
                   std::ranges::sort(times);
                   return (times.size() >= kConvincingTimes &&
                           measureSteps(times).value_or(TimeSteps()).even) ||
                          std::ranges::all_of(times, isOnATick);
               });
    }

    static void placeOnRows(Column& column, std::span<const double> times, std::span<const double> clock) {
        std::vector<double> placed(clock.size(), NAN);
        for (std::size_t index = 0; index < times.size(); ++index) {
            const std::size_t row = std::ranges::lower_bound(clock, times[index]) - clock.begin();
            placed[row] = column.values[index];
            if (std::isnan(placed[row])) {
                column.outages.push_back(row);
            }
        }
        std::ranges::sort(column.outages);
        column.values = std::move(placed);
    }

    static bool overlaps(const TagRows& tag, std::pair<double, double> span) {
        const auto [first, last] = std::ranges::minmax(tag.times);
        return first < span.second && last >= span.first;
    }

    template <typename Visit>
    void forEachRow(Visit visit) {
        BodyRows body(rows_.source, rows_.layout, rows_.style);
        rowsLeftOut_ = 0;
        std::size_t index = 0;
        for (Row row; body.next(row); ++index) {
            progress_.throwIfCancelled();
            row.fields.resize(rows_.columns.size());
            if (!std::isnan(time_.values[index]) && !row.at(columns_.tag).empty()) {
                visit(row, time_.values[index]);
            } else {
                ++rowsLeftOut_;
            }
        }
    }

    const Column& time_;
    LongColumns columns_;
    const SurveyedRows& rows_;
    const Progress& progress_;
    std::map<std::string_view, std::size_t> places_;
    std::deque<TagRows> tags_;
    std::size_t rowsLeftOut_ = 0;
    bool keepsAllTimes_ = false;
};

} // namespace

bool spreadLongTable(Table& table, const SurveyedRows& rows, const Progress& progress) {
    for (const LongColumns& reading : longReadingsOf(table, rows)) {
        TagSorter sorter(table.columns[reading.time], reading, rows, progress);
        if (!sorter.survey()) {
            continue;
        }
        std::vector<std::string> leftOut;
        for (std::size_t index = 0; index < table.columns.size(); ++index) {
            if (index != reading.time && index != reading.tag && index != reading.value &&
                index != reading.unit && table.columns[index].kind != ColumnKind::ClockPart) {
                leftOut.push_back(inQuotes(table.columns[index].name));
            }
        }
        std::vector<Column> columns = sorter.columns();
        // A bare number would be taken for a column's place.
        for (Column& column : std::span(columns).subspan(1)) {
            column.name.insert(0, parseNumber(column.name) ? table.columns[reading.tag].name + ' ' : "");
        }
        const std::string times = sorter.keepsAllTimes() ? "with values at the times at which it was logged"
                                                         : "held onto the times of the most frequent, " +
                                                               inQuotes(sorter.busiest().name);
        table.warnings.push_back("Each " + inQuotes(table.columns[reading.tag].name) + " became a column, " +
                                 times + "." +
                                 (leftOut.empty() ? "" : " Left out: " + someOf(leftOut) + "."));
        if (sorter.rowsLeftOut() > 0) {
            table.warnings.push_back(
                "Rows left out for having no time or tag: " + std::to_string(sorter.rowsLeftOut()) + ".");
        }
        table.columns = std::move(columns);
        table.breaks.clear();
        table.format += ", a row for each tag and time";
        makeNamesUnique(table.columns);
        return true;
    }
    return false;
}

} // namespace dl::table
