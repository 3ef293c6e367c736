#include "core/import/table/arrays/object_records.h"

#include "core/import/table/limits.h"
#include "core/import/table/names.h"

#include <algorithm>
#include <cmath>

namespace dl::table {
namespace {

std::size_t leadingExtent(const Variable& array) {
    return array.extents.empty() ? 0 : array.extents.front();
}

Column timeColumn(std::string name, std::string unit, std::vector<double> times) {
    std::ranges::replace_if(
        times, [](double time) { return std::isinf(time); }, NAN);
    return {.name = std::move(name),
            .unit = unit.empty() || secondsIn(unit) == 1.0 ? "s" : std::move(unit),
            .values = std::move(times),
            .kind = ColumnKind::Clock};
}

/// None unless the step is positive.
std::vector<double> evenTimes(double start, std::optional<double> step, std::size_t rows) {
    std::vector<double> times(step > 0.0 ? rows : 0);
    for (std::size_t row = 0; row < times.size(); ++row) {
        times[row] = start + *step * static_cast<double>(row);
    }
    return times;
}

Record timeseriesRecord(const Variable& series, const std::string& path) {
    const Variable& data = series.field("Data");
    const Variable& timing = series.field("TimeInfo");
    std::vector<double> times = series.field("Time").numbers;
    if (times.empty()) {
        times = timing.field("Time").numbers;
    }
    const double length = timing.field("Length").scalar().value_or(0);
    if (times.empty() && length >= 1 && length <= static_cast<double>(data.numbers.size())) {
        times = evenTimes(timing.field("Start").scalar().value_or(0), timing.field("Increment").scalar(),
                          static_cast<std::size_t>(length));
    }
    const std::string name = series.field("Name").text();
    const bool addsToPath = !isOneOf(name, {"", "unnamed"}) && !('.' + path).ends_with('.' + name);
    // Simulink keeps the unit in an object of its own.
    const Variable& unit = series.field("DataInfo").field("Units");
    // An array of three dimensions has time last, whatever its flag says.
    const bool timeFirst = data.extents.size() <= 2 && leadingExtent(data) == times.size();
    Record record{.path = path};
    addSignals(
        record, data, times.size(), timeFirst ? TimeIndex::First : TimeIndex::Last,
        {.name = addsToPath ? path + '.' + name : path, .unit = unit.text() + unit.field("Name").text()});
    record.time = timeColumn(path + ".Time", timing.field("Units").text(), std::move(times));
    return record;
}

struct IddataFields {
    std::string_view data;
    std::string_view names;
    std::string_view units;
    char letter;
    ColumnKind kind;
};

void addChannels(Record& record, const Variable& object, std::size_t experiment, const IddataFields& fields) {
    const Variable& data = object.field(fields.data).cell(experiment);
    if (data.numbers.empty()) {
        return;
    }
    const std::size_t first = record.signals.size();
    addSignals(record, data, leadingExtent(data), TimeIndex::First,
               {.name = record.path + '.' + std::string(fields.data), .kind = fields.kind});
    for (std::size_t channel = 0; first + channel < record.signals.size(); ++channel) {
        const std::string name = object.field(fields.names).cell(channel).text();
        Column& signal = record.signals[first + channel];
        signal.name = record.path + '.' + (name.empty() ? fields.letter + std::to_string(channel + 1) : name);
        signal.unit = object.field(fields.units).cell(channel).text();
    }
}

std::vector<Record> iddataRecords(const Variable& object, const std::string& path) {
    if (lowerCase(object.field("Domain").text()).starts_with("freq")) {
        return {{.leftOut = {omission(path, "in the frequency domain")}}};
    }
    const std::size_t experiments =
        std::clamp<std::size_t>(object.field("OutputData").children.size(), 1, kMaxColumns);
    std::vector<Record> records;
    std::size_t cells = 0;
    for (std::size_t index = 0; index < experiments; ++index) {
        Record& record = records.emplace_back();
        record.path = experiments == 1 ? path : path + '{' + std::to_string(index + 1) + '}';
        addChannels(record, object, index, {"InputData", "InputName", "InputUnit", 'u', ColumnKind::Input});
        addChannels(record, object, index,
                    {"OutputData", "OutputName", "OutputUnit", 'y', ColumnKind::Output});
        if (record.signals.empty()) {
            continue;
        }
        const std::size_t rows = record.signals.front().values.size();
        checkTableSize(0, cells += rows * record.signals.size());
        std::vector<double> times = object.field("SamplingInstants").cell(index).numbers;
        if (const std::optional<double> step = object.field("Ts").cell(index).scalar();
            times.size() != rows) {
            times =
                evenTimes(object.field("Tstart").cell(index).scalar().value_or(step.value_or(0)), step, rows);
        }
        if (!times.empty()) {
            record.time =
                timeColumn(record.path + ".Time", object.field("TimeUnit").text(), std::move(times));
        }
    }
    return records;
}

/// A regular timetable stores only its start and its step.
std::optional<Column> rowTimesOf(const Variable& stored, std::size_t rows, const std::string& name) {
    if (!stored.className.empty()) {
        return clockOf(stored, name);
    }
    const std::optional<double> rate = stored.field("sampleRate").scalar();
    std::optional<Column> clock = clockOf(stored.field("origin"), name);
    if (!clock || clock->values.size() != 1 || !(rate > 0.0)) {
        return std::nullopt;
    }
    Column times = timeColumn(name, "s", evenTimes(clock->values.front(), 1 / *rate, rows));
    times.origin = clock->origin;
    return times;
}

Record tableRecord(const Variable& table, const Variable& names, const Variable& units,
                   const std::string& path) {
    Record record{.path = path};
    const std::vector<const Variable*>& columns = table.field("data").children;
    for (std::size_t index = 0; index < std::min(columns.size(), kMaxColumns + 1); ++index) {
        const Variable& column = *columns[index];
        const std::string heading = names.cell(index).text();
        const std::string name = std::string(path).append(".").append(heading);
        const std::string unit = units.cell(index).text();
        if (std::optional<Column> clock = clockOf(column, name)) {
            checkRoomInRecord(record, clock->values.size());
            record.signals.push_back(std::move(*clock));
        } else {
            addSignals(record, column, leadingExtent(column), TimeIndex::First,
                       {.name = name, .unit = unit.empty() ? splitUnit(heading).unit : unit});
        }
    }
    return record;
}

Record timetableRecord(const Variable& table, const std::string& path) {
    Record record = tableRecord(table, table.field("varNames"), table.field("varUnits"), path);
    if (!record.signals.empty()) {
        const std::string heading = table.field("dimNames").cell(0).text();
        const std::string name = path + '.' + (heading.empty() ? "Time" : heading);
        record.time = rowTimesOf(table.field("rowTimes"), record.signals.front().values.size(), name);
        if (!record.time) {
            record.leftOut.push_back(omission(name, "steps of the calendar"));
        }
    }
    return record;
}

} // namespace

std::optional<Column> clockOf(const Variable& object, const std::string& name) {
    const bool isDate = object.className == "datetime";
    std::vector<double> times = object.field(isDate ? "data" : "millis").numbers;
    if ((!isDate && object.className != "duration") || times.empty()) {
        return std::nullopt;
    }
    const auto first = std::ranges::find_if(times, [](double time) { return std::isfinite(time); });
    const double origin = isDate && first != times.end() ? *first : 0;
    for (double& time : times) {
        time = (time - origin) / 1000;
    }
    Column clock = timeColumn(name, "s", std::move(times));
    // NumPy's dates count from an epoch of their own, and MATLAB's from 1970.
    clock.origin = (origin + object.field("epoch").scalar().value_or(0)) / 1000;
    return clock;
}

std::vector<Record> recordsOfObject(const Variable& object, const std::string& path) {
    if (object.kind != VariableKind::Struct) {
        return {};
    }
    // A class with its own way of saving keeps its fields in one property.
    const Variable& saved = object.field("any").fields.empty() ? object : object.field("any");
    if (object.className == "iddata") {
        return iddataRecords(saved, path);
    }
    std::vector<Record> records;
    if (object.className == "timeseries") {
        records.push_back(timeseriesRecord(saved, path));
    } else if (object.className == "table") {
        records.push_back(
            tableRecord(saved, saved.field("varnames"), saved.field("props").field("VariableUnits"), path));
    } else if (object.className == "timetable") {
        records.push_back(timetableRecord(saved, path));
    } else if (std::optional<Column> clock = clockOf(object, path); clock && clock->values.size() > 1) {
        records.push_back({.path = path, .signals = {std::move(*clock)}});
    }
    return records;
}

} // namespace dl::table
