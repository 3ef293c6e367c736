#include "core/import/table/arrays/numpy_reader.h"

#include "core/base/text.h"
#include "core/import/table/arrays/numpy_header.h"
#include "core/import/table/arrays/stored_numbers.h"
#include "core/import/table/arrays/workspace_table.h"
#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

namespace dl::table {
namespace {

constexpr std::string_view kNpyEnding = ".npy";

std::optional<NumberType> numberTypeOf(const NpyField& field) {
    const std::size_t bytes = *field.bytes;
    const std::endian order = field.type.starts_with('>') ? std::endian::big : std::endian::little;
    const char letter = field.letter();
    if (!std::has_single_bit(bytes) || bytes > 8 || (letter == 'f' && bytes < 2) ||
        std::string_view("fiubMm").find(letter) == std::string_view::npos) {
        return std::nullopt;
    }
    const bool isUnsigned = letter == 'u' || letter == 'b';
    return NumberType{letter == 'f' ? NumberKind::Float
                      : isUnsigned  ? NumberKind::Unsigned
                                    : NumberKind::Signed,
                      bytes, order};
}

/// One count of a type such as `<M8[10ms]`. Months and years have no fixed length.
std::optional<double> millisecondsPerCount(std::string_view type) {
    constexpr std::array<std::pair<std::string_view, double>, 11> kUnits{{{"W]", 604'800'000},
                                                                          {"D]", 86'400'000},
                                                                          {"h]", 3'600'000},
                                                                          {"m]", 60'000},
                                                                          {"s]", 1000},
                                                                          {"ms]", 1},
                                                                          {"us]", 1e-3},
                                                                          {"ns]", 1e-6},
                                                                          {"ps]", 1e-9},
                                                                          {"fs]", 1e-12},
                                                                          {"as]", 1e-15}}};
    type.remove_prefix(type.find('[') + 1);
    std::uint32_t multiple = 1;
    type.remove_prefix(std::from_chars(type.data(), type.data() + type.size(), multiple).ptr - type.data());
    for (const auto& [unit, milliseconds] : kUnits) {
        if (type == unit) {
            return multiple * milliseconds;
        }
    }
    return std::nullopt;
}

/// NumPy's last index runs fastest. Only a matrix needs its numbers moved: anything else is a vector or left
/// out.
void putFirstIndexFirst(Variable& array) {
    if (array.extents.size() == 2) {
        const std::vector<double> byRows = array.numbers;
        for (std::size_t index = 0; index < byRows.size(); ++index) {
            array.numbers[index % array.extents[1] * array.extents[0] + index / array.extents[1]] =
                byRows[index];
        }
    }
}

/// The values of one field, packed without a gap between them.
struct NpyValues {
    std::string_view bytes;
    std::vector<std::size_t> extents; ///< without those of 1
    bool byColumns = false;

    void extendBy(std::span<const std::size_t> shape) {
        for (const std::size_t extent : shape) {
            if (extent != 1) {
                extents.push_back(extent);
                // Within a field the order is always by rows.
                byColumns = false;
            }
        }
    }
};

/// A datetime64 or timedelta64 as the object that MATLAB would store.
const Variable& timeObject(const NpyField& field, const NpyValues& values, std::endian order,
                           Workspace& workspace) {
    const std::optional<double> milliseconds = millisecondsPerCount(field.type);
    if (!milliseconds || values.extents.size() > 1) {
        return workspace.make({VariableKind::Unreadable, milliseconds ? "a matrix of times"
                                                         : field.type.ends_with(']')
                                                             ? "steps of the calendar"
                                                             : "times without a unit"});
    }
    constexpr std::uint64_t kNotATime = std::uint64_t{1} << 63U;
    const bool isDate = field.letter() == 'M';
    // Nanoseconds since 1970 have more digits than a double, so dates count from the first of them.
    std::optional<std::uint64_t> first = isDate ? std::nullopt : std::optional<std::uint64_t>(0);
    const auto inMilliseconds = [&](std::uint64_t count) {
        return static_cast<double>(static_cast<std::int64_t>(count)) * *milliseconds;
    };
    Variable& times = workspace.make({.extents = values.extents});
    for (std::size_t at = 0; at < values.bytes.size(); at += *field.bytes) {
        const std::uint64_t count = storedWord(values.bytes.substr(at, *field.bytes), order);
        if (!first && count != kNotATime) {
            first = count;
        }
        times.numbers.push_back(count == kNotATime ? NAN : inMilliseconds(count - *first));
    }
    return workspace.make(
        {.kind = VariableKind::Struct,
         .className = isDate ? "datetime" : "duration",
         .fields = {isDate ? "data" : "millis", "epoch"},
         .children = {&times, &workspace.make({.numbers = {inMilliseconds(first.value_or(0))}})}});
}

const Variable& readNpyField(const NpyField& field, NpyValues values, Workspace& workspace);

const Variable& readNpyRecord(const NpyField& record, const NpyValues& values, Workspace& workspace) {
    Variable& whole = workspace.make({VariableKind::Struct});
    std::size_t offset = 0;
    for (const NpyField& member : record.members) {
        const std::size_t width = *member.bytes * elementsIn(member.shape);
        // Padding between fields has no name.
        if (!member.name.empty() || member.letter() != 'V') {
            std::string own;
            for (std::size_t at = offset; width > 0 && at < values.bytes.size(); at += *record.bytes) {
                own += values.bytes.substr(at, width);
            }
            whole.fields.push_back(member.name);
            whole.children.push_back(
                &readNpyField(member, {own, values.extents, values.byColumns}, workspace));
        }
        offset += width;
    }
    return whole;
}

const Variable& readNpyField(const NpyField& field, NpyValues values, Workspace& workspace) {
    values.extendBy(field.shape);
    if (field.type.empty()) {
        return readNpyRecord(field, values, workspace);
    }
    const std::optional<NumberType> type = numberTypeOf(field);
    if (!type) {
        return workspace.make({VariableKind::Unreadable, "of type " + inQuotes(field.type)});
    }
    workspace.admit(elementsIn(values.extents));
    if (field.letter() == 'M' || field.letter() == 'm') {
        return timeObject(field, values, type->order, workspace);
    }
    Variable& array =
        workspace.make({.extents = values.extents, .numbers = storedNumbers(values.bytes, *type)});
    if (!values.byColumns) {
        putFirstIndexFirst(array);
    }
    return array;
}

/// Takes one array off the front. Where its length is unknown, that takes all the rest.
const Variable& takeNpyArray(std::string_view& bytes, Workspace& workspace) {
    const NpyHeader header = takeNpyHeader(bytes);
    const NpyField& element = header.element;
    if (!element.bytes) {
        const bool hidesMore = std::exchange(bytes, {}).find(kNpySignature) != std::string_view::npos;
        return workspace.make({VariableKind::Unreadable,
                               std::string(element.pickled ? "pickled Python objects, which are never opened"
                                                           : "of an unknown type") +
                                   (hidesMore ? ", and the arrays saved after it" : "")});
    }
    NpyValues values;
    values.extendBy(header.shape);
    values.byColumns = header.byColumns;
    std::vector<std::size_t> extents = header.shape;
    extents.insert(extents.end(), element.shape.begin(), element.shape.end());
    checkTableSize(0, elementsIn(extents));
    const std::size_t length = elementsIn(extents) * *element.bytes;
    if (bytes.size() < length) {
        failOnDamagedNpy("an array runs past its end");
    }
    values.bytes = bytes.substr(0, length);
    bytes.remove_prefix(length);
    return readNpyField(element, std::move(values), workspace);
}

/// Each call of np.save on an open file adds an array. At least one comes back.
std::vector<const Variable*> readNpyArrays(std::string_view bytes, const std::string& shownAs,
                                           Workspace& workspace, const Progress& progress) {
    std::vector<const Variable*> arrays{&takeNpyArray(bytes, workspace)};
    try {
        while (startsLikeNpy(bytes)) {
            progress.throwIfCancelled();
            arrays.push_back(&takeNpyArray(bytes, workspace));
        }
        if (!bytes.empty()) {
            workspace.warnings.push_back(shownAs + " ends in " + std::to_string(bytes.size()) +
                                         " bytes that belong to no array. They are left out.");
        }
    } catch (const InputError& fault) {
        workspace.warnings.push_back(shownAs + " is read only up to array " + std::to_string(arrays.size()) +
                                     ". " + fault.what());
    }
    if (arrays.size() > 1) {
        workspace.warnings.push_back(shownAs + " holds " + std::to_string(arrays.size()) +
                                     " arrays, and each gives columns of its own. If they are pieces of one "
                                     "record, join them with numpy.vstack and save that.");
    }
    return arrays;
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
    bool anyNameless = false;
    for (const Variable* array : readNpyArrays(bytes, "The file", workspace, progress)) {
        const bool hasFields = array->kind == VariableKind::Struct && array->className.empty();
        anyNameless |= !hasFields;
        workspace.entries.push_back(
            {hasFields ? "" : "array " + std::to_string(workspace.entries.size() + 1), array});
    }
    Table table = tableOf(workspace, "NumPy array", progress);
    for (std::size_t index = 0; anyNameless && index < table.columns.size(); ++index) {
        if (std::string& name = table.columns[index].name; name.starts_with("array ")) {
            name = "column " + std::to_string(index + 1);
        }
    }
    return table;
}

Table readNpz(ZipArchive& archive, const Progress& progress) {
    Workspace workspace;
    const std::vector<std::string> names = archive.names();
    for (std::size_t index = 0; index < names.size(); ++index) {
        const std::string name = repairedUtf8(names[index]);
        if (!name.ends_with(kNpyEnding)) {
            workspace.entries.push_back({name, &workspace.make({VariableKind::Unreadable, "no array"})});
            continue;
        }
        // By its place, since an archive that was added to may hold a name twice.
        for (const Variable* array :
             readNpyArrays(archive.unpack(index), inQuotes(name), workspace, progress)) {
            workspace.entries.push_back({name.substr(0, name.size() - kNpyEnding.size()), array});
        }
    }
    return tableOf(workspace, "NumPy archive", progress);
}

} // namespace dl::table
