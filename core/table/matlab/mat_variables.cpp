#include "core/table/matlab/mat_variables.h"

#include "core/base/text.h"
#include "core/table/encoding.h"
#include "core/table/limits.h"
#include "core/table/names.h"
#include "core/table/time_axis.h"

#include <algorithm>
#include <cmath>

namespace dl::table {
namespace {

std::span<const std::size_t> extentsOf(const matvar_t& variable) {
    return {variable.dims,
            variable.dims == nullptr ? 0 : static_cast<std::size_t>(std::max(variable.rank, 0))};
}

/// Stops growing just beyond the limit, so that it cannot overflow.
std::size_t elementsOf(const matvar_t& variable) {
    std::size_t count = extentsOf(variable).empty() ? 0 : 1;
    for (const std::size_t extent : extentsOf(variable)) {
        count = std::min(count * std::min(extent, kMaxCells + 1), kMaxCells + 1);
    }
    return count;
}

/// The cells of a cell array, or the fields of a struct array element by element. Any may be null.
std::span<matvar_t* const> childrenOf(const matvar_t& variable) {
    if (variable.data == nullptr ||
        (variable.class_type != MAT_C_STRUCT && variable.class_type != MAT_C_CELL)) {
        return {};
    }
    return {static_cast<matvar_t* const*>(variable.data), variable.nbytes / sizeof(matvar_t*)};
}

template <typename Stored>
std::vector<double> widened(const matvar_t& variable) {
    if (variable.data == nullptr || variable.nbytes / sizeof(Stored) < elementsOf(variable)) {
        return {};
    }
    const auto* first = static_cast<const Stored*>(variable.data);
    return std::vector<double>(first, first + elementsOf(variable));
}

std::vector<double> storedNumbers(const matvar_t& variable) {
    switch (variable.data_type) {
    case MAT_T_DOUBLE:
        return widened<double>(variable);
    case MAT_T_SINGLE:
        return widened<float>(variable);
    case MAT_T_INT8:
        return widened<std::int8_t>(variable);
    case MAT_T_UINT8:
    case MAT_T_UTF8:
        return widened<std::uint8_t>(variable);
    case MAT_T_INT16:
        return widened<std::int16_t>(variable);
    case MAT_T_UINT16:
    case MAT_T_UTF16:
        return widened<std::uint16_t>(variable);
    case MAT_T_INT32:
        return widened<std::int32_t>(variable);
    case MAT_T_UINT32:
        return widened<std::uint32_t>(variable);
    case MAT_T_INT64:
        return widened<std::int64_t>(variable);
    case MAT_T_UINT64:
        return widened<std::uint64_t>(variable);
    default:
        return {};
    }
}

std::string fieldName(const matvar_t& parent, std::size_t field) {
    char* const* names = Mat_VarGetStructFieldnames(&parent);
    return names == nullptr || names[field] == nullptr ? "" : repairedUtf8(names[field]);
}

std::string unitText(const matvar_t& variable) {
    constexpr std::size_t kLongestUnitText = 32;
    std::string bytes;
    if (variable.class_type == MAT_C_CHAR && elementsOf(variable) <= kLongestUnitText) {
        for (const double code : storedNumbers(variable)) {
            bytes += code >= ' ' && code < 256 ? static_cast<char>(static_cast<unsigned char>(code)) : '?';
        }
    }
    return repairedUtf8(trimmed(bytes));
}

} // namespace

void MatColumns::admit(const matvar_t& variable, std::size_t depth) {
    if (depth > kMaxNesting) {
        throw InputError("The file nests structs more than " + std::to_string(kMaxNesting) +
                             " deep, which is the limit.",
                         "data.file");
    }
    cells_ += elementsOf(variable);
    checkTableSize(0, cells_);
    for (const matvar_t* child : childrenOf(variable)) {
        if (child != nullptr) {
            admit(*child, depth + 1);
        }
    }
}

void MatColumns::add(const matvar_t& variable, const std::string& path, const std::string& unit) {
    if (variable.class_type == MAT_C_STRUCT) {
        addFields(variable, path);
    } else if (variable.class_type == MAT_C_CELL) {
        std::size_t number = 0;
        for (const matvar_t* cell : childrenOf(variable)) {
            ++number;
            if (cell != nullptr) {
                add(*cell, path + '{' + std::to_string(number) + '}');
            }
        }
    } else if (variable.class_type >= MAT_C_DOUBLE && variable.class_type <= MAT_C_UINT64 &&
               variable.isComplex == 0) {
        addNumbers(variable, path, unit);
    } else if (variable.class_type != MAT_C_CHAR && variable.class_type != MAT_C_EMPTY) {
        unreadable_.push_back(inQuotes(path));
    }
}

void MatColumns::addFields(const matvar_t& variable, const std::string& path) {
    const std::span<matvar_t* const> children = childrenOf(variable);
    const std::size_t fields = Mat_VarGetNumberOfFields(const_cast<matvar_t*>(&variable));
    const std::size_t elements = fields == 0 ? 0 : children.size() / fields;
    for (std::size_t element = 0; element < elements; ++element) {
        const std::span<matvar_t* const> values = children.subspan(element * fields, fields);
        std::string prefix = elements == 1 ? path : path + '(' + std::to_string(element + 1) + ')';
        prefix += prefix.empty() ? "" : ".";
        // dSPACE keeps a signal's unit beside its data.
        std::string unit;
        for (std::size_t field = 0; field < fields; ++field) {
            if (values[field] != nullptr && fieldName(variable, field) == "Unit") {
                unit = unitText(*values[field]);
            }
        }
        for (std::size_t field = 0; field < fields; ++field) {
            if (const std::string name = fieldName(variable, field); values[field] != nullptr) {
                add(*values[field], prefix + name, name == "Data" ? unit : "");
            }
        }
    }
}

void MatColumns::addNumbers(const matvar_t& variable, const std::string& path, const std::string& unit) {
    if (elementsOf(variable) == 0) {
        return;
    }
    // Simulink logs a scalar signal as 1 × 1 × N.
    std::vector<std::size_t> extents;
    std::ranges::copy_if(extentsOf(variable), std::back_inserter(extents),
                         [](std::size_t size) { return size > 1; });
    const std::vector<double> numbers = storedNumbers(variable);
    if (numbers.empty() || extents.size() > 2) {
        unreadable_.push_back(inQuotes(path));
        return;
    }
    const std::string leaf = path.substr(path.rfind('.') + 1);
    if (extents.empty()) {
        table_.sampleTime = table_.sampleTime ? table_.sampleTime : sampleTimeFrom(leaf, numbers.front(), {});
        return;
    }
    // Time runs along the longer side.
    const std::size_t rows = std::ranges::max(extents);
    const std::size_t signals = numbers.size() / rows;
    const bool downColumns = extents.front() == rows;
    checkTableSize(table_.columns.size() + signals, 0);
    for (std::size_t signal = 0; signal < signals; ++signal) {
        Column column{.name = signals == 1 ? path : path + '(' + std::to_string(signal + 1) + ')',
                      .unit = unit.empty() ? std::string(splitUnit(leaf).unit) : unit};
        column.values.reserve(rows);
        for (std::size_t row = 0; row < rows; ++row) {
            const double value = numbers[downColumns ? signal * rows + row : row * signals + signal];
            column.values.push_back(std::isfinite(value) ? value : NAN);
        }
        table_.columns.push_back(std::move(column));
    }
}

Table MatColumns::finish() {
    if (!unreadable_.empty()) {
        constexpr std::size_t kMostNamed = 5;
        const std::span<const std::string> named =
            std::span(unreadable_).first(std::min(kMostNamed, unreadable_.size()));
        table_.warnings.push_back("Left out for not being real vectors or matrices: " + join(named, ", ") +
                                  (named.size() < unreadable_.size() ? " and more." : "."));
    }
    if (table_.columns.empty()) {
        throw InputError(
            "The MATLAB file holds no real vectors or matrices. Objects such as table, timeseries "
            "and iddata cannot be read: save their data as plain arrays.",
            "data.file");
    }
    findTimeAxis(table_);
    return std::move(table_);
}

} // namespace dl::table
