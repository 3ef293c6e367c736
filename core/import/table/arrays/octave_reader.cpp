#include "core/import/table/arrays/octave_reader.h"

#include "core/base/text.h"
#include "core/import/table/arrays/workspace_table.h"
#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/text/delimited_rows.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dl::table {
namespace {

/// An editor may have added one.
std::string_view withoutByteOrderMark(std::string_view text) {
    return text.substr(text.starts_with("\uFEFF") ? 3 : 0);
}

class OctaveParser {
public:
    OctaveParser(std::string_view text, Workspace& workspace, const Progress& progress)
        : text_(text), rest_(text), workspace_(workspace), progress_(progress) {}

    enum class Expected { Named, Cell };

    /// Passes over all lines up to the next variable. Empty at the end.
    std::optional<Workspace::Entry> nextVariable(std::size_t depth = 0, Expected expected = Expected::Named) {
        if (depth > kMaxParsedNesting) {
            throw InputError("The file nests structs more than " + std::to_string(kMaxParsedNesting) +
                             " deep, which is the limit.");
        }
        for (; skipSpace(); takeLine(rest_)) {
            if (const std::optional<std::string_view> name = takeKeyword("name")) {
                // Else something before was misread, and all that follows would take its neighbour's place.
                if ((*name == "<cell-element>") != (expected == Expected::Cell)) {
                    fail(expected == Expected::Cell ? "a cell is missing"
                                                    : "a cell belongs to no cell array");
                }
                return Workspace::Entry{repairedUtf8(*name), &readValue(depth)};
            }
        }
        return std::nullopt;
    }

private:
    std::string line() const {
        return std::to_string(std::count(text_.begin(), text_.end() - rest_.size(), '\n') + 1);
    }

    [[noreturn]] void fail(const std::string& cause) const {
        throw InputError("The Octave file is damaged or cut short: in line " + line() + ", " + cause + ".",
                         "data.file");
    }

    /// False at the end.
    bool skipSpace() {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
        return !rest_.empty();
    }

    /// The value of a line such as `# rows: 3`, if that comes next.
    std::optional<std::string_view> takeKeyword(const std::string& keyword) {
        if (!skipSpace() || !rest_.starts_with("# " + keyword + ':')) {
            return std::nullopt;
        }
        return trimmed(takeLine(rest_).substr(keyword.size() + 3));
    }

    std::size_t asCount(double number) const {
        if (!(number >= 0) || number != std::floor(number)) {
            fail("a size is missing");
        }
        return static_cast<std::size_t>(std::min<double>(number, kMaxCells + 1));
    }

    std::size_t takeCount(const std::string& keyword) {
        return asCount(parseNumber(takeKeyword(keyword).value_or("")).value_or(-1));
    }

    double takeNumber() {
        skipSpace();
        const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t\r\n"));
        const std::optional<double> number = parseNumber(word);
        if (!number && !isOneOf(word, {"NaN", "NA", "Inf", "-Inf"})) {
            fail(word.empty() || word == "#" ? "a number is missing"
                                             : inQuotes(repairedUtf8(word.substr(0, 80))) + " is no number");
        }
        rest_.remove_prefix(word.size());
        return number.value_or(NAN);
    }

    bool listsExtents() { return skipSpace() && rest_.starts_with("# ndims:"); }

    std::vector<std::size_t> takeExtents() {
        if (!listsExtents()) {
            return {takeCount("rows"), takeCount("columns")};
        }
        std::vector<std::size_t> extents;
        for (std::size_t left = takeCount("ndims"); left > 0; --left) {
            extents.push_back(asCount(takeNumber()));
        }
        return extents;
    }

    Workspace::Entry takeChild(std::size_t depth, Expected expected = Expected::Named) {
        std::optional<Workspace::Entry> child = nextVariable(depth + 1, expected);
        if (!child) {
            fail("a cell or field is missing");
        }
        return std::move(*child);
    }

    const Variable& readValue(std::size_t depth) {
        progress_.throwIfCancelled();
        std::string_view type = takeKeyword("type").value_or("");
        type.remove_prefix(type.starts_with("global ") ? 7 : 0);
        const bool plain = !type.starts_with("sparse") && type.find("complex") == std::string_view::npos &&
                           type.find("diagonal") == std::string_view::npos && !type.starts_with("perm");
        Variable& variable = workspace_.make();
        if (type.empty()) {
            fail("a type is missing");
        } else if (type.ends_with("string")) {
            skipText(variable);
        } else if (plain && (type.ends_with("scalar") || type == "bool")) {
            variable.numbers = {takeNumber()};
        } else if (plain && type.ends_with("matrix")) {
            readMatrix(variable);
        } else if (type == "range" || type == "double_range") {
            readRange(variable);
        } else if (type == "cell") {
            readCells(variable, depth);
        } else if (type == "lazy_index") {
            // The result of `find` is a wrapper around a variable of its own.
            return *takeChild(depth).variable;
        } else if (isOneOf(type, {"scalar struct", "struct", "class"})) {
            variable.className = repairedUtf8(takeKeyword("classname").value_or(""));
            readFields(variable, depth);
            if (type != "scalar struct") {
                regroupFields(variable);
            }
        } else {
            variable = {VariableKind::Unreadable, repairedUtf8(type.substr(0, 40))};
            skipUnreadable(depth);
        }
        return variable;
    }

    /// A text may hold line ends, and lines that look like keywords.
    void skipText(Variable& variable) {
        variable.kind = VariableKind::Text;
        const bool inOnePiece = listsExtents();
        for (std::size_t left = inOnePiece ? 1 : takeCount("elements"); left > 0; --left) {
            const std::size_t length = inOnePiece ? elementsIn(takeExtents()) + 1 : takeCount("length");
            rest_.remove_prefix(std::min(length, rest_.size()));
        }
    }

    /// A function handle lists the variables that it captured, or the functions around it. They are not the
    /// file's own.
    void skipUnreadable(std::size_t depth) {
        for (; skipSpace() && !rest_.starts_with("# name:"); takeLine(rest_)) {
            if (rest_.starts_with("# length:")) {
                for (std::size_t left = takeCount("length"); left > 0; --left) {
                    takeChild(depth);
                }
                return;
            }
            if (takeKeyword("subtype") == "scopedfunction") {
                takeLine(rest_);
                readCells(workspace_.make(), depth);
                return;
            }
        }
    }

    void readCells(Variable& variable, std::size_t depth) {
        variable.kind = VariableKind::Cell;
        for (std::size_t left = elementsIn(takeExtents()); left > 0; --left) {
            variable.children.push_back(takeChild(depth, Expected::Cell).variable);
        }
    }

    void readMatrix(Variable& variable) {
        const bool byColumns = listsExtents();
        variable.extents = takeExtents();
        const std::size_t count = elementsIn(variable.extents);
        workspace_.admit(count);
        if (count > rest_.size()) {
            fail("a matrix is larger than the rest of the file");
        }
        variable.numbers.resize(count);
        for (std::size_t index = 0; index < count; ++index) {
            const std::size_t columns = byColumns ? 1 : variable.extents[1];
            variable.numbers[index % columns * (count / columns) + index / columns] = takeNumber();
        }
        // As when rows were added by hand. Had columns been added, every row would be shifted.
        if (skipSpace() && parseNumber(rest_.substr(0, rest_.find_first_of(" \t\r\n")))) {
            fail("a matrix holds more numbers than its size says");
        }
    }

    void readRange(Variable& variable) {
        takeLine(rest_);
        const double base = takeNumber();
        const double limit = takeNumber();
        const double step = takeNumber();
        // The allowance for rounding keeps the end of 0:0.1:0.3, and of 1e6:0.1:1e6+0.7.
        const double allowance = std::min(0.5, 1e-15 * (std::abs(base) + std::abs(limit)) / std::abs(step));
        // With a step of zero the limit is the count.
        const double steps = step == 0 ? limit - 1 : (limit - base) / step + allowance;
        variable.extents = {1, steps >= 0 ? asCount(std::floor(steps) + 1) : 0};
        workspace_.admit(variable.extents[1]);
        for (std::size_t index = 0; index < variable.extents[1]; ++index) {
            variable.numbers.push_back(base + step * static_cast<double>(index));
        }
    }

    void readFields(Variable& variable, std::size_t depth) {
        variable.kind = VariableKind::Struct;
        if (listsExtents()) {
            variable.extents = takeExtents();
        }
        for (std::size_t left = takeCount("length"); left > 0; --left) {
            Workspace::Entry field = takeChild(depth);
            variable.fields.push_back(std::move(field.name));
            variable.children.push_back(field.variable);
        }
    }

    /// A struct array stores each field as a cell array over the elements.
    void regroupFields(Variable& variable) {
        const std::vector<const Variable*> lists = std::exchange(variable.children, {});
        const std::size_t elements = lists.empty() ? 0
                                     : lists.front()->kind == VariableKind::Cell
                                         ? lists.front()->children.size()
                                         : 1;
        workspace_.admit(elements * lists.size());
        for (std::size_t element = 0; element < elements; ++element) {
            for (const Variable* list : lists) {
                variable.children.push_back(&list->cell(element));
            }
        }
    }

    std::string_view text_;
    std::string_view rest_;
    Workspace& workspace_;
    const Progress& progress_;
};

} // namespace

bool startsLikeOctaveText(std::string_view text) {
    text = withoutByteOrderMark(text).substr(0, 4096);
    for (std::string_view line = takeLine(text); line.starts_with('#') || (line.empty() && !text.empty());
         line = takeLine(text)) {
        if (line.starts_with("# name: ") && text.starts_with("# type: ")) {
            const std::string_view type = takeLine(text);
            return text.starts_with("# rows:") || text.starts_with("# ndims:") ||
                   text.starts_with("# elements:") || type.ends_with("scalar") || type.ends_with("range") ||
                   type.ends_with("struct") ||
                   isOneOf(type, {"# type: bool", "# type: lazy_index", "# type: function handle"});
        }
        if (line.starts_with("# Created by Octave") && text.starts_with("# name: ")) {
            return true;
        }
    }
    return false;
}

Table readOctaveText(std::string_view text, const Progress& progress) {
    Workspace workspace;
    OctaveParser parser(withoutByteOrderMark(text), workspace, progress);
    while (std::optional<Workspace::Entry> entry = parser.nextVariable()) {
        workspace.entries.push_back(std::move(*entry));
    }
    return tableOf(workspace, "Octave text", progress);
}

} // namespace dl::table
