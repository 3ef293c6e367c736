#include "core/table/arrays/numpy_reader.h"

#include "core/base/text.h"
#include "core/table/arrays/stored_numbers.h"
#include "core/table/arrays/workspace_table.h"
#include "core/table/encoding.h"
#include "core/table/limits.h"
#include "core/table/names.h"

#include <algorithm>
#include <cmath>

namespace dl::table {
namespace {

constexpr std::string_view kNpySignature = "\x93NUMPY";
constexpr std::string_view kNpyEnding = ".npy";

[[noreturn]] void failOnDamagedNpy(const std::string& cause) {
    throw InputError("The NumPy file is damaged or cut short (" + cause + ").", "data.file");
}

struct NpyField {
    std::string name;
    std::string type; ///< Such as `<f8`.

    char letter() const { return type.size() > 1 ? type[1] : '?'; }
    std::size_t bytes() const {
        const double size = type.size() > 2 ? parseNumber(type.substr(2, type.find('[') - 2)).value_or(0) : 0;
        return static_cast<std::size_t>(std::clamp(size, 0.0, 1e6)) * (letter() == 'U' ? 4 : 1);
    }
};

/// The header is a Python dictionary: {'descr': '<f8', 'fortran_order': False, 'shape': (240, 3), }.
struct NpyHeader {
    std::vector<NpyField> fields; ///< None if they nest or are arrays themselves.
    bool structured = false;
    bool byColumns = false;
    std::vector<std::size_t> shape;
};

std::string_view entryOf(std::string_view dictionary, const std::string& key) {
    const std::size_t found = dictionary.find('\'' + key + "':");
    if (found == std::string_view::npos) {
        failOnDamagedNpy("its header lacks " + key);
    }
    return trimmed(dictionary.substr(found + key.size() + 3));
}

/// Takes the text in quotation marks at the front, and the comma after it.
std::optional<std::string> takePythonText(std::string_view& text) {
    const std::size_t close =
        text.starts_with('\'') || text.starts_with('"') ? text.find(text.front(), 1) : 0;
    if (close == 0 || close == std::string_view::npos) {
        return std::nullopt;
    }
    const std::string_view inside = text.substr(1, close - 1);
    text.remove_prefix(std::min(text.find_first_not_of(", ", close + 1), text.size()));
    return repairedUtf8(inside);
}

std::vector<NpyField> fieldsInList(std::string_view list) {
    std::vector<NpyField> fields;
    for (list.remove_prefix(1); list.starts_with('(');) {
        list.remove_prefix(1);
        const std::optional<std::string> name = takePythonText(list);
        const std::optional<std::string> type = takePythonText(list);
        if (!name || !type || !list.starts_with(')')) {
            return {};
        }
        fields.push_back({*name, *type});
        checkTableSize(fields.size(), 0);
        list.remove_prefix(std::min(list.find_first_not_of("), "), list.size()));
    }
    return fields;
}

NpyHeader takeNpyHeader(std::string_view& bytes) {
    const std::size_t start = bytes.size() > 6 && bytes[6] == 1 ? 10 : 12;
    const std::size_t length =
        bytes.size() < start ? 0 : storedWord(bytes.substr(8, start - 8), std::endian::little);
    if (!startsLikeNpy(bytes) || bytes.size() < start + length) {
        failOnDamagedNpy("its header is not whole");
    }
    const std::string_view dictionary = bytes.substr(start, length);
    bytes.remove_prefix(start + length);
    std::string_view type = entryOf(dictionary, "descr");
    NpyHeader header{.structured = type.starts_with('['),
                     .byColumns = entryOf(dictionary, "fortran_order").starts_with("True")};
    header.fields = header.structured ? fieldsInList(type)
                                      : std::vector<NpyField>{{"", takePythonText(type).value_or("")}};
    const std::string_view shape = entryOf(dictionary, "shape");
    for (const std::string& part : split(shape.substr(0, shape.find(')')), "(,L")) {
        const double extent = parseNumber(part).value_or(-1);
        if (extent < 0) {
            failOnDamagedNpy("its shape holds " + inQuotes(repairedUtf8(part)));
        }
        header.shape.push_back(static_cast<std::size_t>(std::min<double>(extent, kMaxCells + 1)));
    }
    return header;
}

std::optional<NumberType> numberTypeOf(const NpyField& field) {
    const std::size_t bytes = field.bytes();
    const std::endian order = field.type.starts_with('>') ? std::endian::big : std::endian::little;
    const char letter = field.letter();
    if (!std::has_single_bit(bytes) || bytes > 8 || (letter == 'f' && bytes < 4) ||
        std::string_view("fiubMm").find(letter) == std::string_view::npos) {
        return std::nullopt;
    }
    const bool isUnsigned = letter == 'u' || letter == 'b';
    return NumberType{letter == 'f' ? NumberKind::Float
                      : isUnsigned  ? NumberKind::Unsigned
                                    : NumberKind::Signed,
                      bytes, order};
}

/// A datetime64 or timedelta64 as the object that MATLAB would store.
const Variable& timeObject(Variable& counts, const NpyField& field, Workspace& workspace) {
    const std::vector<std::string> parts = split(field.type, "[]");
    const std::optional<double> seconds = secondsIn(parts.back() == "m"   ? "min"
                                                    : parts.back() == "D" ? "day"
                                                                          : parts.back());
    if (!seconds) {
        return counts = {VariableKind::Unreadable, "steps of the calendar"};
    }
    constexpr double kNotATime = -0x1p63;
    for (double& count : counts.numbers) {
        count = count == kNotATime ? NAN : count * (*seconds * 1000);
    }
    const bool isDate = field.letter() == 'M';
    return workspace.make({.kind = VariableKind::Struct,
                           .className = isDate ? "datetime" : "duration",
                           .fields = {isDate ? "data" : "millis"},
                           .children = {&counts}});
}

/// NumPy's last index runs fastest. Only a matrix needs its numbers moved: anything else is a vector or left
/// out.
void putFirstIndexFirst(Variable& array) {
    std::erase(array.extents, 1);
    if (array.extents.size() == 2) {
        const std::vector<double> byRows = array.numbers;
        for (std::size_t index = 0; index < byRows.size(); ++index) {
            array.numbers[index % array.extents[1] * array.extents[0] + index / array.extents[1]] =
                byRows[index];
        }
    }
}

const Variable& readNpyArray(std::string_view bytes, Workspace& workspace) {
    const NpyHeader header = takeNpyHeader(bytes);
    if (std::ranges::count(header.fields, 'O', &NpyField::letter) > 0) {
        return workspace.make({VariableKind::Unreadable, "pickled Python objects, which are never opened"});
    }
    if (header.fields.empty() || std::ranges::count(header.fields, 0, &NpyField::bytes) > 0) {
        return workspace.make({VariableKind::Unreadable, "nested fields or an unknown type"});
    }
    std::size_t stride = 0;
    for (const NpyField& field : header.fields) {
        stride += field.bytes();
    }
    const std::size_t count = elementsIn(header.shape);
    workspace.admit(count * header.fields.size());
    if (bytes.size() < count * stride) {
        failOnDamagedNpy("an array runs past its end");
    }
    bytes = bytes.substr(0, count * stride);
    Variable& whole = workspace.make({VariableKind::Struct});
    for (const NpyField& field : header.fields) {
        const std::optional<NumberType> type = numberTypeOf(field);
        Variable& array = workspace.make({.extents = header.shape});
        if (!type) {
            array = {VariableKind::Unreadable, "of type " + inQuotes(field.type)};
        } else {
            array.numbers = storedNumbers(bytes, *type, stride);
        }
        if (!header.byColumns) {
            putFirstIndexFirst(array);
        }
        const bool isTime = type && (field.letter() == 'M' || field.letter() == 'm');
        // Padding between fields has no name.
        if (!header.structured || !field.name.empty()) {
            whole.fields.push_back(field.name);
            whole.children.push_back(isTime ? &timeObject(array, field, workspace) : &array);
        }
        bytes.remove_prefix(std::min(field.bytes(), bytes.size()));
    }
    return header.structured ? whole : *whole.children.front();
}

} // namespace

bool startsLikeNpy(std::string_view bytes) {
    return bytes.starts_with(kNpySignature);
}

bool holdsNumpyArrays(const ZipArchive& archive) {
    return std::ranges::any_of(archive.names(),
                               [](const std::string& name) { return name.ends_with(kNpyEnding); });
}

Table readNpy(std::string_view bytes, const Progress& progress) {
    Workspace workspace;
    const Variable& array = readNpyArray(bytes, workspace);
    const bool hasFields = array.kind == VariableKind::Struct && array.className.empty();
    workspace.entries.push_back({hasFields ? "" : "array", &array});
    Table table = tableOf(workspace, "NumPy array", progress);
    for (std::size_t index = 0; !hasFields && index < table.columns.size(); ++index) {
        table.columns[index].name = "column " + std::to_string(index + 1);
    }
    return table;
}

Table readNpz(ZipArchive& archive, const Progress& progress) {
    Workspace workspace;
    for (const std::string& name : archive.names()) {
        const bool isArray = name.ends_with(kNpyEnding);
        workspace.entries.push_back(
            {repairedUtf8(name.substr(0, name.size() - (isArray ? kNpyEnding.size() : 0))),
             isArray ? &readNpyArray(archive.unpack(name), workspace)
                     : &workspace.make({VariableKind::Unreadable, "no array"})});
    }
    return tableOf(workspace, "NumPy archive", progress);
}

} // namespace dl::table
