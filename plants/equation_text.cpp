#include "plants/equation_text.h"

#include "core/base/state.h"
#include "core/base/text.h"
#include "core/settings/catalog.h"

namespace dl {
namespace {

std::string lineAndColumn(std::string_view text, std::size_t offset, Key key) {
    const std::string_view before = text.substr(0, offset);
    const std::string_view line = before.substr(before.rfind('\n') + 1);
    const auto letters = std::ranges::count_if(
        line, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; });
    const bool oneLine = key != Key::PlantEquations && text.find('\n') == std::string_view::npos;
    return (oneLine ? "" : "line " + std::to_string(std::ranges::count(before, '\n') + 1) + ", ") +
           "column " + std::to_string(letters + 1);
}

constexpr std::string_view kNameLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";

bool isName(std::string_view name) {
    return !name.empty() && name.size() < 64 &&
           name.find_first_not_of(kNameLetters) == std::string_view::npos &&
           (name.front() < '0' || name.front() > '9');
}

/// `part` is a view into `text`.
TextPlace placeOf(std::string_view text, std::string_view part) {
    return {static_cast<std::size_t>(part.data() - text.data()), part.size()};
}

/// The parser would take a lone = as an assignment to a variable.
void refuseSecondEquals(std::string_view text, std::string_view expression) {
    for (std::size_t at = expression.find('='); at != std::string_view::npos;
         at = expression.find('=', at + 1)) {
        if (expression.substr(at).starts_with("==")) {
            ++at;
        } else if (at == 0 || std::string_view("<>!").find(expression[at - 1]) == std::string_view::npos) {
            throw EquationError(text, placeOf(text, expression.substr(at, 1)),
                                "a statement has one “=”. To compare, write “==”.");
        }
    }
}

/// The parser wants a function's bracket right after its name. Moving the bracket over the spaces leaves all
/// else in its place for messages.
std::string withBracketsAtTheirNames(std::string_view expression) {
    std::string moved(expression);
    for (std::size_t open = moved.find('(', 1); open != std::string::npos; open = moved.find('(', open + 1)) {
        const std::size_t last = moved.find_last_not_of(" \t", open - 1);
        if (last != std::string::npos && kNameLetters.find(moved[last]) != std::string_view::npos) {
            std::swap(moved[last + 1], moved[open]);
        }
    }
    return moved;
}

/// Nothing unless the expression calls `measured`.
std::optional<Interval> measuredRangeIn(std::string_view text, std::string_view expression) {
    constexpr std::string_view kWord = "measured";
    const std::string_view call =
        expression.starts_with(kWord) ? trimmed(expression.substr(kWord.size())) : "";
    if (!call.starts_with('(')) {
        return std::nullopt;
    }
    const Texts ends = call.ends_with(')') ? split(call.substr(1, call.size() - 2), ",") : Texts();
    const auto end = [&](std::size_t index) {
        return ends.size() == 2 ? parseNumber(trimmed(ends[index])).value_or(NAN) : NAN;
    };
    if (!(end(0) < end(1)) || length(std::array{end(0), end(1)}, Norm::Infinity) > 1e12) {
        throw EquationError(
            text, placeOf(text, expression),
            "give a measured disturbance its least and greatest value, as in measured(-5, 15).");
    }
    return Interval{end(0), end(1)};
}

Statement parseStatement(std::string_view text, std::string_view statement) {
    const std::size_t equals = statement.find('=');
    if (equals == std::string_view::npos) {
        throw EquationError(text, placeOf(text, statement), "a statement needs “=”, as in x' = u - x.");
    }
    std::string_view name = trimmed(statement.substr(0, equals));
    const std::string_view expression = trimmed(statement.substr(equals + 1));
    StatementKind kind = name == "feedback"        ? StatementKind::Feedback
                         : parseNumber(expression) ? StatementKind::Constant
                                                   : StatementKind::Shorthand;
    for (const std::string_view mark : {"'", "’", "+"}) {
        if (name.ends_with(mark)) {
            kind = mark == "+" ? StatementKind::NextValue : StatementKind::Rate;
            name = trimmed(name.substr(0, name.size() - mark.size()));
            break;
        }
    }
    if (name.ends_with('\'')) {
        throw EquationError(text, placeOf(text, name),
                            "write a second derivative as two states: x' = v and v' = ….");
    }
    if (const std::size_t stars = expression.find("**"); stars != std::string_view::npos) {
        throw EquationError(text, placeOf(text, expression.substr(stars, 2)), "write a power as x^3.");
    }
    if (!isName(name)) {
        throw EquationError(
            text, placeOf(text, statement.substr(0, std::max<std::size_t>(equals, 1))),
            "write a name of letters, digits and _ before “=”, with ' for a rate or + for a next value.");
    }
    if (name == "u" || name == "pi") {
        throw EquationError(text, placeOf(text, name),
                            inQuotes(name) + (name == "u" ? " is the input." : " is taken."));
    }
    if (expression.empty()) {
        throw EquationError(text, placeOf(text, statement.substr(equals, 1)), "nothing follows “=”.");
    }
    refuseSecondEquals(text, expression);
    const std::optional<Interval> range =
        kind == StatementKind::Shorthand ? measuredRangeIn(text, expression) : std::nullopt;
    return {range ? StatementKind::Measured : kind,
            std::string(name),
            placeOf(text, name),
            withBracketsAtTheirNames(expression),
            placeOf(text, expression).offset,
            range.value_or(Interval())};
}

void checkTogether(std::string_view text, std::span<const Statement> statements) {
    constexpr std::size_t kMaxStatements = 200;
    std::optional<StatementKind> timeKind;
    std::size_t states = 0;
    std::size_t disturbances = 0;
    for (auto each = statements.begin(); each != statements.end(); ++each) {
        const auto refuseIf = [&](bool wrong, const std::string& cause) {
            if (wrong) {
                throw EquationError(text, each->namePlace, cause);
            }
        };
        refuseIf(each - statements.begin() == kMaxStatements,
                 "there are more than " + std::to_string(kMaxStatements) + " statements.");
        refuseIf(std::ranges::count(statements.begin(), each, each->name, &Statement::name) > 0,
                 inQuotes(each->name) + " is defined twice.");
        refuseIf(each->kind == StatementKind::Measured && ++disturbances > kMaxDisturbances,
                 "there are more than " + std::to_string(kMaxDisturbances) + " measured disturbances.");
        if (each->kind == StatementKind::Rate || each->kind == StatementKind::NextValue) {
            refuseIf(timeKind.value_or(each->kind) != each->kind,
                     "continuous (') and discrete (+) states cannot be mixed.");
            refuseIf(++states > kMaxStates, "there are more than " + std::to_string(kMaxStates) + " states.");
            timeKind = each->kind;
        }
    }
    if (states == 0) {
        throw EquationError(
            text, {0, 0},
            "there is no state. Write x' = … for a continuous one, or x+ = … for a discrete one.");
    }
}

} // namespace

EquationError::EquationError(std::string_view wholeText, TextPlace place, const std::string& cause, Key key)
    : InputError(setting(key).name + ", " + lineAndColumn(wholeText, place.offset, key) + ": " + cause,
                 setting(key).name),
      place_(place) {}

std::vector<Statement> parseStatements(std::string_view text) {
    std::vector<Statement> statements;
    for (std::size_t start = 0; start < text.size();) {
        const std::size_t end = std::min(text.find_first_of(";\n#", start), text.size());
        if (const std::string_view statement = trimmed(text.substr(start, end - start)); !statement.empty()) {
            statements.push_back(parseStatement(text, statement));
        }
        start = text.substr(end).starts_with('#') ? text.find('\n', end) : end + 1;
    }
    checkTogether(text, statements);
    return statements;
}

} // namespace dl
