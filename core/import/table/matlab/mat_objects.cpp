// MathWorks does not document the subsystem. The layout below is the one that the Python package mat-io
// describes (github.com/foreverallama/matio). Whatever does not fit it stays unreadable under its class name.
#include "core/import/table/matlab/mat_formats.h"

#include "core/import/table/arrays/stored_numbers.h"
#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"

#include <algorithm>

namespace dl::table {
namespace {

/// The objects that a reference lists after its mark and its extents, and before its class.
std::span<const double> objectsIn(const Variable& variable) {
    constexpr double kReferenceMark = 0xDD000000;
    const std::span<const double> words = variable.numbers;
    const bool marked =
        words.size() >= 6 && words[0] == kReferenceMark && words[1] >= 2 && words[1] + 4 <= words.size();
    if (!marked) {
        return {};
    }
    const auto rank = static_cast<std::size_t>(words[1]);
    double count = 1;
    for (const double extent : words.subspan(2, rank)) {
        count *= extent;
    }
    const std::span<const double> objects = words.subspan(2 + rank, words.size() - 3 - rank);
    return count == static_cast<double>(objects.size()) ? objects : std::span<const double>();
}

/// The first cell is an index: a version, a count of names, eight offsets, the names, and then regions of
/// words. From the third cell on come the values of properties, and last the defaults of each class.
class Subsystem {
public:
    Subsystem(const std::vector<const Variable*>& cells, std::endian order, Workspace& workspace)
        : cells_(cells), order_(order), workspace_(workspace) {
        for (const double byte : cells.front()->numbers) {
            index_ += static_cast<char>(byte >= 0 && byte < 256 ? static_cast<int>(byte) : 0);
        }
        constexpr std::size_t kNamesOffset = 40;
        const std::size_t end = std::min(regionStart(Region::Classes) * 4, index_.size());
        for (std::size_t at = kNamesOffset; at < end && names_.size() <= std::min(word(1), kMaxArrays);) {
            const std::string_view name = index_.c_str() + at;
            names_.push_back(repairedUtf8(name.substr(0, 256)));
            at += name.size() + 1;
        }
        customLists_ = listsIn(Region::CustomProperties, Region::Objects);
        plainLists_ = listsIn(Region::PlainProperties, Region::DynamicProperties);
    }

    /// Empty if there is no object of that number.
    std::optional<Variable> object(double number) {
        const std::size_t first = regionStart(Region::Objects);
        const std::size_t end = std::min(regionStart(Region::PlainProperties), index_.size() / 4);
        if (const bool listed = number >= 1 && first + 6 * (number + 1) <= end; !listed) {
            return std::nullopt;
        }
        const std::size_t entry = first + 6 * static_cast<std::size_t>(number);
        const std::size_t classEntry = regionStart(Region::Classes) + 4 * word(entry);
        const std::string package = name(word(classEntry));
        Variable object{VariableKind::Struct,
                        (package.empty() ? "" : package + '.') + name(word(classEntry + 1))};
        const bool custom = word(entry + 3) != 0;
        const std::vector<std::size_t>& lists = custom ? customLists_ : plainLists_;
        const std::size_t list = word(entry + (custom ? 3 : 4));
        if (object.className.empty() || list > lists.size()) {
            return std::nullopt;
        }
        if (list > 0) {
            addProperties(object, lists[list - 1]);
        }
        addDefaults(object, cells_.back()->cell(word(entry)));
        return object;
    }

private:
    enum class Region { Classes, CustomProperties, Objects, PlainProperties, DynamicProperties };

    /// Zero beyond the end.
    std::size_t word(std::size_t position) const {
        return position < index_.size() / 4
                   ? storedWord(std::string_view(index_).substr(4 * position, 4), order_)
                   : 0;
    }

    std::size_t regionStart(Region region) const { return word(2 + static_cast<std::size_t>(region)) / 4; }
    std::string name(std::size_t number) const { return number < names_.size() ? names_[number] : ""; }

    /// Each list is a count and that many triples, padded to an even number of words. An empty one leads.
    std::vector<std::size_t> listsIn(Region region, Region next) const {
        std::vector<std::size_t> starts;
        const std::size_t end = std::min(regionStart(next), index_.size() / 4);
        for (std::size_t at = regionStart(region) + 2; at + 3 * word(at) < end;
             at += (3 * word(at) + 2) / 2 * 2) {
            starts.push_back(at);
        }
        return starts;
    }

    void addProperties(Variable& object, std::size_t list) {
        // The middle of a triple tells whether its last word is a name, a cell or the value itself.
        for (std::size_t triple = list + 1; triple < list + 1 + 3 * word(list); triple += 3) {
            const std::size_t value = word(triple + 2);
            const Variable* child = nullptr;
            if (word(triple + 1) == 0) {
                const std::string text = name(value);
                child = &workspace_.make({.kind = VariableKind::Text, .numbers = {text.begin(), text.end()}});
            } else if (word(triple + 1) == 1 && value + 2 < cells_.size()) {
                child = cells_[value + 2];
            } else {
                child = &workspace_.make({.numbers = {static_cast<double>(value)}});
            }
            add(object, name(word(triple)), child);
        }
    }

    void addDefaults(Variable& object, const Variable& defaults) {
        const std::size_t saved = object.fields.size();
        for (std::size_t index = 0; index < std::min(defaults.fields.size(), defaults.children.size());
             ++index) {
            workspace_.admit(saved);
            if (std::count(object.fields.begin(), object.fields.begin() + saved, defaults.fields[index]) ==
                0) {
                add(object, defaults.fields[index], defaults.children[index]);
            }
        }
    }

    void add(Variable& object, const std::string& field, const Variable* value) {
        // Many references may lead to one object, so its names count towards the limit too.
        workspace_.admit(5 + field.size() / 8);
        object.fields.push_back(field);
        object.children.push_back(value);
    }

    std::vector<const Variable*> cells_;
    std::endian order_;
    Workspace& workspace_;
    std::string index_;
    std::vector<std::string> names_{""};
    std::vector<std::size_t> customLists_;
    std::vector<std::size_t> plainLists_;
};

} // namespace

void linkObjects(Workspace& workspace, const std::vector<const Variable*>& cells, std::endian order) {
    if (cells.empty()) {
        return;
    }
    Subsystem subsystem(cells, order, workspace);
    const Variable unknown{VariableKind::Unreadable, "in an unknown layout"};
    // Linking adds variables, none of which is a reference.
    for (std::size_t left = workspace.all.size(); left > 0; --left) {
        Variable& reference = workspace.all[left - 1];
        const std::span<const double> objects = objectsIn(reference);
        if (objects.size() == 1) {
            const std::string className = reference.className;
            reference = subsystem.object(objects.front()).value_or(unknown);
            reference.className =
                reference.kind == VariableKind::Struct || className.empty() ? reference.className : className;
        } else if (!objects.empty()) {
            Variable list{VariableKind::Cell};
            for (const double number : objects) {
                list.children.push_back(&workspace.make(subsystem.object(number).value_or(unknown)));
            }
            reference = std::move(list);
        }
    }
}

void leaveObjectsOut(Workspace& workspace, const InputError& cause) {
    for (Variable& variable : workspace.all) {
        if (!objectsIn(variable).empty()) {
            variable = {VariableKind::Unreadable, "an object"};
        }
    }
    workspace.warnings.push_back(std::string("Objects were left out. ") + cause.what());
}

} // namespace dl::table
