#include "app/cli/subcommands.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/rig/wire_text.h"
#include "core/simulation/outside_loop.h"
#include "core/verdict/warnings.h"

#include <istream>
#include <ostream>

namespace dl {
namespace {

constexpr std::size_t kLongestLine = 4096;

/// Nothing at the end of the input.
std::optional<std::string> nextLine(std::istream& in) {
    std::string line;
    for (char letter = 0; in.get(letter);) {
        if (letter == '\n') {
            return line;
        }
        if (line.size() == kLongestLine) {
            throw InputError("it is longer than " + std::to_string(kLongestLine) + " bytes.");
        }
        line += letter;
    }
    return line.empty() ? std::nullopt : std::optional(line);
}

/// Nothing between two commas is a field too.
Texts fieldsOf(std::string_view line) {
    Texts fields;
    for (std::size_t start = 0; start <= line.size();) {
        const std::size_t end = std::min(line.find(',', start), line.size());
        const Texts words = split(line.substr(start, end - start), " \t");
        std::ranges::copy(words.empty() ? Texts(1) : words, std::back_inserter(fields));
        start = end + 1;
    }
    return fields;
}

/// A disturbance may be missing, and is then NaN.
std::vector<double> numbersOf(std::string_view line, const OutsideLoop& rig) {
    std::vector<double> numbers;
    for (const std::string& field : fieldsOf(line)) {
        const std::optional<double> number = parseNumber(field);
        const bool isDisturbance =
            numbers.size() >= rig.states() && numbers.size() < rig.states() + rig.disturbances();
        if (!number && !(isDisturbance && (field.empty() || readingsIn(field)))) {
            throw InputError(field.empty() ? inQuotes(trimmed(line)) + " has an empty field."
                                           : inQuotes(field) + " is not a finite number.");
        }
        numbers.push_back(number.value_or(NAN));
    }
    return numbers;
}

enum class Targets { InLines, Own };

StepRecord stepOn(OutsideLoop& rig, std::span<const double> numbers, Targets targets) {
    const std::size_t states = rig.states();
    const std::size_t wanted = targets == Targets::Own ? 0 : rig.takesTargets() ? 1 : states;
    const std::size_t expected = states + rig.disturbances() + wanted;
    if (numbers.size() != expected) {
        throw InputError("it holds " + std::to_string(numbers.size()) + " numbers, but needs " +
                         std::to_string(expected) + ": the states" +
                         (rig.disturbances() > 0 ? ", then the disturbances" : "") +
                         (wanted == 0          ? "."
                          : rig.takesTargets() ? ", then the target."
                                               : ", then the whole reference."));
    }
    rig.measure(numbers.subspan(states, rig.disturbances()));
    return wanted == 0          ? rig.trackOwnTargets(numbers.first(states))
           : rig.takesTargets() ? rig.track(numbers.first(states), numbers.back())
                                : rig.follow(numbers.first(states), numbers.last(states));
}

/// `warned` keeps a lasting fault from being told again and again.
void watchModel(OutsideLoop& rig, bool& warned, std::ostream& err) {
    if (rig.retrainer().isTimeToCheck(rig.steps())) {
        const std::vector<Condition> warnings = warningsOnModel({rig.retrainer().check()});
        if (!std::exchange(warned, !warnings.empty()) && warned) {
            err << "Step " << rig.steps() << ": " << messageOf(warnings.front()) << '\n';
        }
    }
    if (rig.retrainIfDue()) {
        err << "Step " << rig.steps() << ": " << rig.retrainer().changes().back().description << ".\n";
    }
}

} // namespace

ExitStatus controlCommand(const Invocation& invocation, const Streams& streams) {
    OutsideLoop rig(openAndTell(invocation, streams).withExperience());
    constexpr std::size_t kMostWarnings = 20;
    std::size_t heldWarnings = 0;
    bool warned = false;
    streams.out << traceHeader(rig.traceShape()) << std::flush;
    for (std::size_t number = 1; streams.out; ++number) {
        try {
            const std::optional<std::string> line = nextLine(streams.in);
            if (!line) {
                break;
            }
            if (!trimmed(*line).empty()) {
                const Targets targets = invocation.ownTargets ? Targets::Own : Targets::InLines;
                streams.out << traceRow(stepOn(rig, numbersOf(*line, rig), targets)) << std::flush;
                for (const std::string& warning : rig.warningsOnDisturbances()) {
                    // A caller that never reads these must not be blocked by a full pipe.
                    if (++heldWarnings <= kMostWarnings) {
                        streams.err << "Input line " << number << ": " << warning
                                    << (heldWarnings == kMostWarnings ? " No more of these are shown.\n"
                                                                      : "\n");
                    }
                }
                watchModel(rig, warned, streams.err);
            }
        } catch (const InputError& error) {
            // Going on would pair the next state with an input that was never applied.
            throw InputError("Input line " + std::to_string(number) + ": " + error.what());
        }
    }
    return ExitStatus::Done;
}

} // namespace dl
