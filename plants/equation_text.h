// Splits typed equations into statements, one a line or between semicolons. # starts a comment.
//
//   x' = …        a continuous state          k = 0.2       a constant
//   x+ = …        a discrete state            flow = …      a shorthand for the lines below
//   feedback = …  the experiment's rough controller, of the states and a setpoint y in −1…1
//   d = measured(-5, 15)   a measured disturbance, with its range
#pragma once

#include "core/base/error.h"
#include "core/base/state.h"
#include "core/settings/key.h"

#include <string_view>
#include <vector>

namespace dl {

/// Bytes of the typed text.
struct TextPlace {
    std::size_t offset = 0;
    std::size_t length = 0;
};

/// A fault at a place in the text of that setting.
class EquationError : public InputError {
public:
    EquationError(std::string_view wholeText, TextPlace place, const std::string& cause,
                  Key key = Key::PlantEquations);
    TextPlace place() const { return place_; }

private:
    TextPlace place_;
};

enum class StatementKind { Rate, NextValue, Constant, Shorthand, Feedback, Measured };

struct Statement {
    StatementKind kind;
    std::string name;
    TextPlace namePlace;
    std::string expression;
    std::size_t expressionOffset;
    Interval range; ///< of a measured disturbance
};

/// Checks all but the expressions themselves. Throws EquationError.
std::vector<Statement> parseStatements(std::string_view text);

} // namespace dl
