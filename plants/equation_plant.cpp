#include "plants/equation_plant.h"

#include "core/base/text.h"
#include "plants/equation_text.h"
#include "plants/integration.h"
#include "plants/registry.h"

#include <muParser.h>

#include <deque>
#include <map>
#include <mutex>
#include <numbers>

namespace dl {
namespace {

/// The compiled statements. Parsers read their variables through pointers, so one thread evaluates at a time.
class Equations {
public:
    Equations(std::string_view text, std::span<const Statement> statements) {
        for (const Statement& statement : statements) {
            if (statement.kind == StatementKind::Constant) {
                constants_.push_back(&(variables_[statement.name] = *parseNumber(statement.expression)));
            } else if (statement.kind == StatementKind::Rate || statement.kind == StatementKind::NextValue) {
                states_.push_back(&variables_[statement.name]);
            }
        }
        // They are passed after the constants.
        for (const Statement& statement : statements) {
            if (statement.kind == StatementKind::Measured) {
                constants_.push_back(&variables_[statement.name]);
            }
        }
        // Before the input and the shorthands exist, since it may use neither.
        for (const Statement& statement : statements) {
            if (statement.kind == StatementKind::Feedback) {
                if (variables_.contains("y")) {
                    throw EquationError(
                        text, statement.namePlace,
                        "“y” is the feedback's setpoint, so nothing else may have that name.");
                }
                feedback_ = &compile(text, statement, {{"y", &setpoint_}});
            }
        }
        input_ = &variables_["u"];
        for (const Statement& statement : statements) {
            if (statement.kind == StatementKind::Shorthand) {
                const mu::Parser& parser = compile(text, statement);
                shorthands_.emplace_back(&variables_[statement.name], &parser);
            }
        }
        for (const Statement& statement : statements) {
            if (statement.kind == StatementKind::Rate || statement.kind == StatementKind::NextValue) {
                results_.push_back(&compile(text, statement));
            }
        }
        if (std::ranges::none_of(
                parsers_, [](const mu::Parser& parser) { return parser.GetUsedVar().contains("u"); })) {
            throw EquationError(text, {}, "no equation uses the input u.");
        }
    }

    bool hasFeedback() const { return feedback_ != nullptr; }

    double feedback(const State& state, double setpoint, std::span<const double> constants) {
        const std::scoped_lock lock(mutex_);
        assign(constants_, constants);
        assign(states_, state);
        setpoint_ = setpoint;
        return feedback_->Eval();
    }

    State advance(const State& state, double input, std::span<const double> constants,
                  std::optional<double> period) {
        const std::scoped_lock lock(mutex_);
        assign(constants_, constants);
        *input_ = input;
        return period ? rungeKutta(state, *period, [this](const State& at) { return evaluate(at); })
                      : evaluate(state);
    }

private:
    static void assign(std::span<double* const> variables, std::span<const double> values) {
        for (std::size_t index = 0; index < variables.size(); ++index) {
            *variables[index] = values[index];
        }
    }

    State evaluate(const State& state) {
        assign(states_, state);
        for (const auto& [variable, parser] : shorthands_) {
            *variable = parser->Eval();
        }
        State result;
        for (const mu::Parser* parser : results_) {
            result.push_back(parser->Eval());
        }
        return result;
    }

    const mu::Parser& compile(std::string_view text, const Statement& statement,
                              const std::map<std::string, double*>& extra = {}) {
        // muParser keeps some of its tables in shared statics.
        static std::mutex compiling;
        const std::scoped_lock lock(compiling);
        mu::Parser& parser = parsers_.emplace_back();
        try {
            parser.DefineConst("pi", std::numbers::pi);
            for (auto& [name, value] : variables_) {
                parser.DefineVar(name, &value);
            }
            for (const auto& [name, variable] : extra) {
                parser.DefineVar(name, variable);
            }
            parser.SetExpr(statement.expression);
            parser.Eval();
        } catch (const mu::Parser::exception_type& error) {
            throw located(text, statement, error);
        }
        if (parser.GetNumResults() != 1) {
            throw EquationError(
                text, {statement.expressionOffset + statement.expression.find(','), 1},
                "a comma only separates the arguments of a function. Write decimals with a point.");
        }
        return parser;
    }

    static EquationError located(std::string_view text, const Statement& statement,
                                 const mu::Parser::exception_type& error) {
        const std::size_t last = statement.expression.size() - 1;
        const std::size_t position = std::min(static_cast<std::size_t>(std::max(error.GetPos(), 0)), last);
        const std::string token(trimmed(error.GetToken()));
        // The position is that of the token's start for some faults, and of its end for others.
        const std::size_t found =
            token.empty() ? std::string::npos : statement.expression.rfind(token, position);
        const TextPlace place = found == std::string::npos
                                    ? TextPlace{statement.expressionOffset + position, 1}
                                    : TextPlace{statement.expressionOffset + found, token.size()};
        switch (error.GetCode()) {
        case mu::ecUNASSIGNABLE_TOKEN:
            return {text, place,
                    inQuotes(token) +
                        " is not a state, a constant, a function or a shorthand defined above."};
        case mu::ecUNEXPECTED_EOF:
            return {text, place, "the expression ends too early."};
        case mu::ecMISSING_PARENS:
            return {text, place, "a closing parenthesis is missing."};
        case mu::ecUNEXPECTED_VAR:
        case mu::ecUNEXPECTED_VAL:
        case mu::ecUNEXPECTED_FUN:
            return {text, place, "an operator such as * is missing before " + inQuotes(token) + "."};
        default:
            return {text, place,
                    error.GetMsg().substr(0, std::min(error.GetMsg().find(" at "), std::size_t{200})) + "."};
        }
    }

    std::mutex mutex_;
    std::map<std::string, double> variables_;
    std::deque<mu::Parser> parsers_;
    std::vector<double*> states_;
    std::vector<double*> constants_;
    double* input_ = nullptr;
    double setpoint_ = 0;
    std::vector<std::pair<double*, const mu::Parser*>> shorthands_;
    std::vector<const mu::Parser*> results_;
    const mu::Parser* feedback_ = nullptr;
};

} // namespace

Plant equationPlant(std::string_view text, double period, Interval inputRange) {
    const std::vector<Statement> statements = parseStatements(text);
    const auto equations = std::make_shared<Equations>(text, statements);
    Plant plant{.name = std::string(kEquationPlant), .inputRange = inputRange};
    std::optional<double> heldFor;
    for (const Statement& statement : statements) {
        if (statement.kind == StatementKind::Constant) {
            plant.constants.push_back({statement.name, *parseNumber(statement.expression)});
        } else if (statement.kind == StatementKind::Measured) {
            plant.measured.push_back({{statement.name, ""}, statement.range});
        } else if (statement.kind == StatementKind::Rate || statement.kind == StatementKind::NextValue) {
            plant.states.push_back({statement.name, ""});
            heldFor = statement.kind == StatementKind::Rate ? std::optional(period) : std::nullopt;
        }
    }
    plant.period = heldFor.value_or(0);
    plant.start = plant.disturbance = State(plant.states.size(), 0.0);
    plant.advance = [equations, heldFor](const State& state, double input,
                                         std::span<const double> constants) {
        return equations->advance(state, input, constants, heldFor);
    };
    if (equations->hasFeedback()) {
        plant.experiment = ExperimentKind::Feedback;
        plant.feedback = {
            [equations](const State& state, double setpoint, std::span<const double> constants) {
                return equations->feedback(state, setpoint, constants);
            },
            {-1, 1},
            inputRange.width() / 4};
    }
    return plant;
}

Plant typedPlant(const Settings& settings, const Measured* measured, const Progress& /*progress*/) {
    const Interval inputs = measured != nullptr ? rangeOf(measured->data->input.values) : Interval{-1, 1};
    return equationPlant(
        settings.text(Key::PlantEquations), settings.numberOr(Key::PlantPeriod, kEquationPeriod),
        {settings.numberOr(Key::InputMin, inputs.lower), settings.numberOr(Key::InputMax, inputs.upper)});
}

} // namespace dl
