#include "app/cli/subcommands.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/rig/wire_text.h"
#include "core/run/outside_loop.h"
#include "core/run/run_log.h"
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

/// What a line holds, in this order.
struct LineLayout {
    std::size_t states;
    std::size_t disturbances;
    std::size_t targets;
    bool applied;

    std::size_t size() const { return states + disturbances + targets + (applied ? 1 : 0); }
    bool mayBeMissing(std::size_t field) const {
        return (field >= states && field < states + disturbances) || (applied && field + 1 == size());
    }
};

/// A missing number is NaN.
std::vector<double> numbersOf(std::string_view line, const LineLayout& layout, const OutsideLoop& rig) {
    std::vector<double> numbers;
    for (const std::string& field : fieldsOf(line)) {
        const std::optional<double> number = parseNumber(field);
        if (!number && !(layout.mayBeMissing(numbers.size()) && (field.empty() || readingsIn(field)))) {
            throw InputError(field.empty() ? inQuotes(trimmed(line)) + " has an empty field."
                                           : inQuotes(field) + " is not a finite number.");
        }
        numbers.push_back(number.value_or(NAN));
    }
    if (numbers.size() != layout.size()) {
        throw InputError("it holds " + std::to_string(numbers.size()) + " numbers, but needs " +
                         std::to_string(layout.size()) + ": the states" +
                         (layout.disturbances > 0 ? ", then the disturbances" : "") +
                         (layout.targets == 0  ? ""
                          : rig.takesTargets() ? ", then the target"
                                               : ", then the whole reference") +
                         (layout.applied ? ", then the input that was applied." : "."));
    }
    return numbers;
}

StepRecord stepOn(OutsideLoop& rig, std::span<const double> numbers, const LineLayout& layout) {
    const std::span<const double> state = numbers.first(layout.states);
    const std::span<const double> targets =
        numbers.subspan(layout.states + layout.disturbances, layout.targets);
    rig.measure(numbers.subspan(layout.states, layout.disturbances));
    return targets.empty()      ? rig.trackOwnTargets(state)
           : rig.takesTargets() ? rig.track(state, targets.front())
                                : rig.follow(state, targets);
}

/// `warned` keeps a lasting fault from being told again and again.
void watchModel(OutsideLoop& rig, bool& warned, std::ostream& err) {
    if (const std::optional<LearningPause> pause = rig.regulator().law().learningPause();
        pause && pause->steps == 0) {
        err << "Step " << rig.steps() << ": learning is paused, since " << reasonFor(*pause) << ".\n";
    }
    if (rig.retrainIfDue()) {
        err << "Step " << rig.steps() << ": " << rig.retrainer().changes().back().description << ".\n";
    } else if (rig.retrainer().isTimeToCheck(rig.steps())) {
        const std::vector<Condition> warnings = warningsOnModel({rig.retrainer().check()});
        if (!std::exchange(warned, !warnings.empty()) && warned) {
            err << "Step " << rig.steps() << ": " << messageOf(warnings.front()) << '\n';
        }
    }
}

/// `told` counts them, since a caller that never reads these must not be blocked by a full pipe.
void tellWarnings(const OutsideLoop& rig, std::size_t line, std::size_t& told, std::ostream& err) {
    constexpr std::size_t kMostWarnings = 20;
    // Held readings must not use up the room for a lost response.
    const std::size_t most = rig.hasJustLostResponse() ? 2 * kMostWarnings : kMostWarnings;
    for (const std::string& warning : rig.warnings()) {
        if (told < most) {
            err << "Input line " << line << ": " << warning
                << (++told == most ? " No more of these are shown.\n" : "\n");
        }
    }
}

ExitStatus stopControl(const StepRecord& last, const std::string& reason, std::size_t line,
                       const Streams& streams) {
    const bool isSafe = !std::isnan(last.input);
    if (isSafe) {
        streams.out << traceRow(last) << std::flush;
    }
    streams.err << "Input line " << line << ": stopped (no-response). " << reason
                << (isSafe ? " The last row holds the safe input.\n"
                           : " No safe input is known (rig.safe_input): make the plant safe yourself.\n");
    return ExitStatus::NotMet;
}

} // namespace

ExitStatus controlCommand(const Invocation& invocation, const Streams& streams) {
    const Session session = openAndTell(invocation, streams);
    OutsideLoop rig(session.withLearnedState(),
                    noResponseActionOf(session.settings, session.simulation.study()));
    const LineLayout layout{rig.states(), rig.disturbances(),
                            invocation.ownTargets ? 0
                            : rig.takesTargets()  ? 1
                                                  : rig.states(),
                            invocation.applied};
    std::size_t warnings = 0;
    bool warnedOfModel = false;
    streams.out << traceHeader(rig.traceShape()) << std::flush;
    for (std::size_t number = 1; streams.out; ++number) {
        try {
            const std::optional<std::string> line = nextLine(streams.in);
            if (!line) {
                break;
            }
            if (trimmed(*line).empty()) {
                continue;
            }
            const std::vector<double> numbers = numbersOf(*line, layout, rig);
            if (layout.applied) {
                if (!std::isnan(numbers.back())) {
                    rig.noteApplied(numbers.back());
                }
                watchModel(rig, warnedOfModel, streams.err);
            }
            const StepRecord record = stepOn(rig, numbers, layout);
            if (!rig.stopReason().empty()) {
                return stopControl(record, rig.stopReason(), number, streams);
            }
            streams.out << traceRow(record) << std::flush;
            tellWarnings(rig, number, warnings, streams.err);
            if (!layout.applied) {
                watchModel(rig, warnedOfModel, streams.err);
            }
        } catch (const InputError& error) {
            // Going on would pair the next state with an input that was never applied.
            throw InputError("Input line " + std::to_string(number) + ": " + error.what());
        }
    }
    return ExitStatus::Done;
}

} // namespace dl
