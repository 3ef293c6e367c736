#include "core/table/time_axis.h"

#include "core/base/text.h"
#include "core/table/names.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace dl::table {
namespace {

/// Sheds the noise that subtracting decimal times leaves.
double withSignificantDigits(double value, int digits) {
    return value < 1e7 ? parseNumber(roundedText(value, digits)).value_or(value) : value;
}

/// The value of a column that has one in row 1 only, or the same in every row.
std::optional<double> settingIn(const Column& column) {
    const auto agrees = [&](double value) { return std::isnan(value) || value == column.values.front(); };
    if (column.values.empty() || !std::ranges::all_of(column.values, agrees)) {
        return std::nullopt;
    }
    return column.values.front();
}

bool servesAsTime(const Table& table, std::size_t index, bool isClock) {
    const Column& column = table.columns[index];
    const bool unnamed =
        index == 0 && (column.name == "column 1" || column.name.ends_with("(1)")) && table.columns.size() > 2;
    // T is as often a temperature, and X a position.
    const bool hinted = unnamed || splitUnit(column.name).name == "T" || column.name == "X.Data" ||
                        column.name.ends_with(".X.Data");
    if (!isClock && !hinted && !namesTime(column.name)) {
        return false;
    }
    if (!column.faultKey.empty() && !hinted) {
        return true;
    }
    const std::optional<TimeSteps> steps = measureSteps(column.values);
    if (!steps || !steps->rises || (!column.unit.empty() && hinted && !secondsIn(column.unit))) {
        return false;
    }
    return isClock || !hinted || (steps->even && steps->usual == steps->tick);
}

/// Of a date and a clock time, or a coarse clock and a millisecond counter, the finer one is the time.
std::size_t advancesOf(const Column& column) {
    return std::transform_reduce(column.values.begin() + 1, column.values.end(), column.values.begin(),
                                 std::size_t{0}, std::plus<>(), std::greater<>());
}

} // namespace

double unitImpliedBy(std::optional<double> stated, double step) {
    if (stated && step == 1) {
        return *stated;
    }
    for (const double unit : {1e-3, 1e-6}) {
        if (stated && std::abs(step * unit / *stated - 1) < 0.05) {
            return unit;
        }
    }
    return 1;
}

std::optional<double> sampleTimeFrom(std::string_view name, double value, std::string_view unit) {
    const NameAndUnit parts = splitUnit(name);
    unit = unit.empty() ? parts.unit : unit;
    const std::string key = join(wordsOf(parts.name), "");
    double seconds = 0;
    if (isOneOf(key, {"ts", "dt", "deltat", "deltax", "sampletime", "samplingtime", "sampleinterval",
                      "samplinginterval", "sampleperiod", "samplingperiod"})) {
        seconds = value * (unit.empty() ? 1 : secondsIn(unit).value_or(0));
    } else if (isOneOf(key, {"fs", "samplerate", "samplingrate", "samplefrequency", "samplingfrequency"})) {
        const std::string rate = lowerCase(unit);
        const double hertz = isOneOf(rate, {"", "hz"}) ? 1 : rate == "khz" ? 1e3 : unit == "MHz" ? 1e6 : 0;
        seconds = value * hertz > 0 ? 1 / (value * hertz) : 0;
    }
    return std::isfinite(seconds) && seconds > 0 ? std::optional(seconds) : std::nullopt;
}

bool namesTime(std::string_view name) {
    // A MATLAB field goes by the last part of its path.
    const NameAndUnit parts = splitUnit(name);
    const std::vector<std::string> words = wordsOf(parts.name.substr(parts.name.rfind('.') + 1));
    const auto isTimeWord = [](const std::string& word) {
        return isOneOf(word, {"time", "timestamp", "datetime", "date", "elapsed", "tempo", "tiempo", "temps",
                              "zeit", "tid", "tijd", "czas", "čas", "время", "Время", "時間", "时间",
                              "millis", "micros"});
    };
    const std::string whole = join(words, "");
    const bool isBareT = whole == "t" && (!parts.name.ends_with('T') || secondsIn(parts.unit));
    return std::ranges::any_of(words, isTimeWord) || isBareT || isOneOf(whole, {"tout", "xvalue", "xaxis"}) ||
           (whole.size() > 1 && secondsIn(whole) && whole != "min");
}

std::optional<double> secondsPerUnit(const Column& time) {
    if (const std::optional<double> seconds = secondsIn(time.unit)) {
        return seconds;
    }
    const std::vector<std::string> words = wordsOf(time.name);
    if (const auto word = std::find_if(words.rbegin(), words.rend(), secondsIn); word != words.rend()) {
        return secondsIn(*word);
    }
    // Counts since 1970, and a spreadsheet's days since 1900, show their unit by their size.
    const double first = time.values.empty() ? NAN : time.values.front();
    for (const double seconds : {1.0, 1e-3, 1e-6, 1e-9}) {
        if (first * seconds > 1e9 && first * seconds < 4e9) {
            return seconds;
        }
    }
    if (!words.empty() && words.front().starts_with("date") && first > 30'000 && first < 70'000) {
        return secondsIn("day");
    }
    return std::nullopt;
}

std::optional<TimeSteps> measureSteps(std::span<const double> times) {
    std::vector<double> forward;
    std::size_t still = 0;
    std::size_t back = 0;
    for (std::size_t row = 1; row < times.size(); ++row) {
        const double step = times[row] - times[row - 1];
        still += step == 0 ? 1 : 0;
        back += step < 0 ? 1 : 0;
        if (step > 0 && std::isfinite(step)) {
            forward.push_back(step);
        }
    }
    if (forward.empty()) {
        return std::nullopt;
    }
    const auto middle = forward.begin() + (std::ssize(forward) - 1) / 2;
    std::ranges::nth_element(forward, middle);
    const double median = *middle;
    const auto near = [&](double share) {
        return [=](double step) { return std::abs(step - median) <= share * median; };
    };
    const auto count = static_cast<double>(forward.size());
    TimeSteps steps{.even = std::ranges::count_if(forward, near(0.1)) >= 0.95 * count,
                    .rises = back <= 1 + forward.size() / 10 && back < forward.size()};
    // Where steps differ only by rounding, their mean is the more exact.
    const auto rounded = std::ranges::all_of(forward, near(0.005));
    steps.tick = rounded ? withSignificantDigits(std::reduce(forward.begin(), forward.end()) / count, 8)
                         : withSignificantDigits(median, 6);
    const bool coarse = still > forward.size() / 10;
    steps.usual = coarse ? withSignificantDigits(steps.tick * count / (count + static_cast<double>(still)), 3)
                         : steps.tick;
    return steps;
}

void findTimeAxis(Table& table, std::span<const std::size_t> clockColumns) {
    for (std::size_t index = 0; index < table.columns.size(); ++index) {
        const Column& column = table.columns[index];
        if (const std::optional<double> setting = settingIn(column); setting && !table.sampleTime) {
            table.sampleTime = sampleTimeFrom(column.name, *setting, column.unit);
        }
        if (servesAsTime(table, index, std::ranges::binary_search(clockColumns, index)) &&
            (!table.timeColumn || advancesOf(column) > advancesOf(table.columns[*table.timeColumn]))) {
            table.timeColumn = index;
        }
    }
    if (!table.timeColumn) {
        return;
    }
    const Column& time = table.columns[*table.timeColumn];
    const std::optional<TimeSteps> steps = measureSteps(time.values);
    if (steps) {
        const double unit = secondsPerUnit(time).value_or(unitImpliedBy(table.sampleTime, steps->usual));
        table.sampleTime = withSignificantDigits(steps->usual * unit, 8);
    }
}

} // namespace dl::table
