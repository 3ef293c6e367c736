#include "core/import/table/matlab/modelica_result.h"

#include "core/base/text.h"
#include "core/import/table/arrays/workspace_table.h"
#include "core/import/table/limits.h"
#include "core/import/table/matlab/mat_formats.h"
#include "core/import/table/names.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace dl::table {
namespace {

/// A matrix as a list of lines, which a result file may store as rows or as columns.
class MatrixLines {
public:
    MatrixLines(const Variable* matrix, bool areColumns) : areColumns_(areColumns) {
        if (matrix != nullptr && matrix->extents.size() == 2 && !matrix->numbers.empty() &&
            matrix->numbers.size() == elementsIn(matrix->extents)) {
            numbers_ = matrix->numbers;
            count = matrix->extents[areColumns ? 1 : 0];
            length = numbers_.size() / count;
        }
    }

    double at(std::size_t line, std::size_t place) const {
        return numbers_[areColumns_ ? line * length + place : place * count + line];
    }

    std::string text(std::size_t line) const {
        std::vector<double> codes;
        for (std::size_t place = 0; line < count && place < length && at(line, place) != 0; ++place) {
            codes.push_back(at(line, place));
        }
        return textOfCodes(codes);
    }

    std::size_t count = 0;
    std::size_t length = 0;

private:
    std::span<const double> numbers_;
    bool areColumns_;
};

struct ModelicaVariable {
    std::size_t line = 0;
    std::size_t place = 0;
    double sign = 1;
    bool secondary = false; ///< Another name for an earlier variable, or a derivative.
};

/// A description ends in its unit: `Level [m]`, or `Temperature [K|degC]` with the unit for display.
std::string unitInDescription(const std::string& description) {
    const std::size_t open = description.rfind('[');
    if (open == std::string::npos || !description.ends_with(']')) {
        return {};
    }
    return description.substr(open + 1, description.find_first_of("|:]", open) - open - 1);
}

/// An event is stored twice, with the values before it and after it. The later ones hold from then on.
std::vector<double> trajectory(const MatrixLines& rows, const ModelicaVariable& variable) {
    std::vector<double> values;
    for (std::size_t row = 0; row < rows.count; ++row) {
        if (row + 1 == rows.count || rows.at(row + 1, 0) != rows.at(row, 0)) {
            const double value = variable.sign * rows.at(row, variable.place);
            values.push_back(std::isfinite(value) ? value : NAN);
        }
    }
    return values;
}

} // namespace

bool isModelicaResult(const Workspace& workspace) {
    return MatrixLines(workspace.find("Aclass"), false).text(0) == "Atrajectory" &&
           workspace.find("dataInfo") != nullptr;
}

Table tableOfModelicaResult(const Workspace& workspace) {
    const bool transposed = MatrixLines(workspace.find("Aclass"), false).text(3) == "binTrans";
    const MatrixLines names(workspace.find("name"), transposed);
    const MatrixLines descriptions(workspace.find("description"), transposed);
    const MatrixLines places(workspace.find("dataInfo"), transposed);
    const MatrixLines rows(workspace.find("data_2"), transposed);
    if (rows.count == 0 || places.length < 2 || places.count != names.count || names.count > kMaxArrays) {
        failOnDamagedMat("it is a Modelica result without names or values");
    }
    std::vector<ModelicaVariable> variables;
    std::vector<std::string> parameters;
    std::set<std::size_t> taken;
    // Each line gives a variable's matrix, and its place in it from 1, negative for the opposite value.
    for (std::size_t line = 0; line < names.count; ++line) {
        const double place = std::abs(places.at(line, 1));
        if (places.at(line, 0) == 1) {
            parameters.push_back(inQuotes(names.text(line)));
        } else if (std::isnan(place) || place < 1 || place > static_cast<double>(rows.length)) {
            failOnDamagedMat("the values of " + inQuotes(names.text(line)) + " are missing");
        } else if (const auto index = static_cast<std::size_t>(place) - 1; index > 0) {
            variables.push_back({line, index, std::copysign(1, places.at(line, 1)),
                                 !taken.insert(index).second || names.text(line).starts_with("der(")});
        }
    }
    Record record{
        .time =
            Column{.name = "time", .unit = "s", .values = trajectory(rows, {}), .kind = ColumnKind::Clock}};
    const std::size_t room = std::min(kMaxColumns, kMaxCells / rows.count) - 1;
    if (variables.size() > room) {
        std::ranges::stable_partition(variables, std::logical_not(), &ModelicaVariable::secondary);
    }
    for (const ModelicaVariable& variable : variables) {
        if (const std::string name = names.text(variable.line); record.signals.size() < room) {
            record.signals.push_back(
                {name, unitInDescription(descriptions.text(variable.line)), trajectory(rows, variable)});
        } else {
            record.leftOut.push_back(omission(name, "beyond the limit of columns"));
        }
    }
    Table start{.format = "Modelica result"};
    if (!parameters.empty()) {
        start.warnings.push_back("Left out as parameters: " + someOf(parameters) + ".");
    }
    std::vector<Record> records;
    records.push_back(std::move(record));
    return tableOf(std::move(records), std::move(start));
}

} // namespace dl::table
