// The variables of MATLAB, Octave and NumPy, whatever file they came from.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace dl::table {

enum class VariableKind { Numbers, Complex, Text, Cell, Struct, Unreadable };

struct Variable {
    VariableKind kind = VariableKind::Numbers;
    /// The class of an object, whose properties are the fields of a struct; or what an unreadable one is.
    std::string className;
    std::vector<std::size_t> extents;
    /// With the first index running fastest. The real parts of complex numbers, or the codes of a text.
    std::vector<double> numbers;
    std::vector<std::string> fields;
    /// The cells, or the fields element by element. Objects may share children, and may hold themselves.
    std::vector<const Variable*> children;

    /// Of the first element. MATLAB's classes often end the stored name in `_`. Empty if there is none.
    const Variable& field(std::string_view name) const;
    /// Empty if there is none. Whatever is no cell array counts as its own only cell.
    const Variable& cell(std::size_t index) const;
    /// Empty unless this is a text.
    std::string text() const;
    std::optional<double> scalar() const;
};

/// UTF-8 from the codes of a MATLAB text, which are bytes or UTF-16 units, without the padding at its end.
std::string textOfCodes(std::span<const double> codes);

/// Stops growing just beyond the limit of cells, so that it cannot overflow.
std::size_t elementsIn(std::span<const std::size_t> extents);

/// Owns the variables of a file. Throws InputError as soon as they would exceed the limits.
class Workspace {
public:
    struct Entry {
        std::string name;
        const Variable* variable = nullptr;
    };

    Workspace() = default;
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;

    Variable& make(Variable variable = {});
    /// To be called before room is taken for that many numbers or children.
    void admit(std::size_t cells);
    /// Null if the file has no such variable.
    const Variable* find(std::string_view name) const;

    std::vector<Entry> entries;
    std::deque<Variable> all;
    std::vector<std::string> warnings;

private:
    std::size_t cells_ = 0;
};

} // namespace dl::table
