#include "core/import/table/arrays/variable.h"

#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"

#include <algorithm>

namespace dl::table {
namespace {

const Variable& noVariable() {
    static const Variable none;
    return none;
}

} // namespace

const Variable& Variable::field(std::string_view name) const {
    const Variable* found = &noVariable();
    for (std::size_t index = 0; index < std::min(fields.size(), children.size()); ++index) {
        const std::string_view own = fields[index];
        const bool matches = own == name || (own.ends_with('_') && own.substr(0, own.size() - 1) == name);
        if (matches && found->numbers.empty() && found->children.empty()) {
            found = children[index];
        }
    }
    return *found;
}

const Variable& Variable::cell(std::size_t index) const {
    if (kind != VariableKind::Cell) {
        return index == 0 ? *this : noVariable();
    }
    return index < children.size() ? *children[index] : noVariable();
}

std::string Variable::text() const {
    constexpr std::size_t kLongestText = 256;
    const std::span<const double> codes = std::span(numbers).first(std::min(numbers.size(), kLongestText));
    return kind == VariableKind::Text ? textOfCodes(codes) : "";
}

std::optional<double> Variable::scalar() const {
    return kind == VariableKind::Numbers && numbers.size() == 1 ? std::optional(numbers.front())
                                                                : std::nullopt;
}

std::string textOfCodes(std::span<const double> codes) {
    std::u32string letters;
    for (const double code : codes) {
        letters += code >= ' ' && code < 0x110000 ? static_cast<char32_t>(code) : U' ';
    }
    letters.erase(letters.find_last_not_of(U' ') + 1);
    const bool areBytes = std::ranges::all_of(letters, [](char32_t letter) { return letter < 256; });
    return areBytes ? repairedUtf8(std::string(letters.begin(), letters.end())) : utf8Of(letters);
}

std::size_t elementsIn(std::span<const std::size_t> extents) {
    std::size_t count = 1;
    for (const std::size_t extent : extents) {
        count = std::min(count * std::min(extent, kMaxCells + 1), kMaxCells + 1);
    }
    return count;
}

Variable& Workspace::make(Variable variable) {
    if (all.size() >= kMaxArrays) {
        throw InputError("The file holds more than a million arrays, which is the limit.", "data.file");
    }
    return all.emplace_back(std::move(variable));
}

void Workspace::admit(std::size_t cells) {
    checkTableSize(0, cells);
    checkTableSize(0, cells_ += cells);
}

const Variable* Workspace::find(std::string_view name) const {
    const auto found = std::ranges::find(entries, name, &Entry::name);
    return found == entries.end() ? nullptr : found->variable;
}

} // namespace dl::table
