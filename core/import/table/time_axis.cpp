#include "core/import/table/time_axis.h"

#include "core/base/text.h"
#include "core/import/table/names.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dl::table {

double withSignificantDigits(double value, int digits) {
    return value < 1e7 ? parseNumber(roundedText(value, digits)).value_or(value) : value;
}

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
    unit = unit.empty() ? std::string_view(parts.unit) : unit;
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

std::string durationText(double seconds) {
    constexpr double kDay = 86'400;
    return seconds < 120        ? roundedText(seconds, 2) + " s"
           : seconds < 7200     ? roundedText(seconds / 60, 2) + " min"
           : seconds < 3 * kDay ? roundedText(seconds / 3600, 2) + " h"
                                : roundedText(seconds / kDay, 2) + " days";
}

bool namesTime(std::string_view name) {
    // A MATLAB field goes by the last part of its path.
    const NameAndUnit parts = splitUnit(name);
    const std::vector<std::string> words = wordsOf(parts.name.substr(parts.name.rfind('.') + 1));
    const auto isTimeWord = [](const std::string& word) {
        return isOneOf(word,
                       {"time", "timestamp", "datetime", "date",   "elapsed", "tempo",      "tiempo", "temps",
                        "zeit", "tid",       "tijd",     "czas",   "čas",     "время",      "Время",  "時間",
                        "时间", "millis",    "micros",   "uptime", "uhrzeit", "zeitstempel"});
    };
    const std::string whole = join(words, "");
    if (parts.unit.find('/') != std::string::npos) {
        return std::ranges::any_of(words, isTimeWord) && !isUnit(parts.unit);
    }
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

} // namespace dl::table
