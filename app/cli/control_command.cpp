#include "app/cli/subcommands.h"

#include "core/base/error.h"
#include "core/base/text.h"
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

std::vector<double> numbersOf(std::string_view line) {
    if (split(line, ",").size() != static_cast<std::size_t>(std::ranges::count(line, ',')) + 1) {
        throw InputError(inQuotes(trimmed(line)) + " has an empty field.");
    }
    std::vector<double> numbers;
    for (const std::string& field : split(line, ", \t")) {
        const std::optional<double> number = parseNumber(field);
        if (!number) {
            throw InputError(inQuotes(field) + " is not a finite number.");
        }
        numbers.push_back(*number);
    }
    return numbers;
}

StepRecord stepOn(OutsideLoop& rig, std::span<const double> numbers) {
    const std::size_t states = rig.states();
    const std::size_t expected = states + (rig.takesTargets() ? 1 : states);
    if (numbers.size() != expected) {
        throw InputError("it holds " + std::to_string(numbers.size()) + " numbers, but needs " +
                         std::to_string(expected) +
                         (rig.takesTargets() ? ": the states, then the target."
                                             : ": the states, then the whole reference."));
    }
    return rig.takesTargets() ? rig.track(numbers.first(states), numbers.back())
                              : rig.follow(numbers.first(states), numbers.subspan(states));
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
    bool warned = false;
    streams.out << traceHeader(rig.traceShape()) << std::flush;
    for (std::size_t number = 1; streams.out; ++number) {
        try {
            const std::optional<std::string> line = nextLine(streams.in);
            if (!line) {
                break;
            }
            if (!trimmed(*line).empty()) {
                const std::vector<double> numbers = numbersOf(*line);
                streams.out << traceRow(invocation.ownTargets ? rig.trackOwnTargets(numbers)
                                                              : stepOn(rig, numbers))
                            << std::flush;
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
