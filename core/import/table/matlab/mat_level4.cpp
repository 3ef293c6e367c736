// Version 4: matrices one after another, each behind five words and its name.
#include "core/import/table/matlab/mat_formats.h"

#include "core/import/table/arrays/stored_numbers.h"
#include "core/import/table/encoding.h"

#include <array>

namespace dl::table {
namespace {

struct Level4Header {
    NumberType type;
    VariableKind kind = VariableKind::Numbers;
    bool hasImaginaryParts = false;
    std::vector<std::size_t> extents;
    std::string_view name;
    std::size_t bytes = 0;
};

std::optional<Level4Header> level4Header(std::string_view bytes, std::endian order) {
    constexpr std::size_t kNameOffset = 20;
    if (bytes.size() <= kNameOffset) {
        return std::nullopt;
    }
    const auto word = [&](std::size_t index) { return storedWord(bytes.substr(4 * index, 4), order); };
    // The digits of the first word give the byte order, a zero, the precision and the kind.
    const std::size_t digits = word(0) - (order == std::endian::big ? 1000 : 0);
    const std::size_t end = kNameOffset + word(4);
    if (digits > 52 || digits % 10 > 2 || word(3) > 1 || word(4) < 2 || end > bytes.size() ||
        bytes[end - 1] != 0) {
        return std::nullopt;
    }
    using enum NumberKind;
    constexpr std::array<NumberType, 6> kTypes{
        {{Float, 8}, {Float, 4}, {Signed, 4}, {Signed, 2}, {Unsigned, 2}, {Unsigned, 1}}};
    constexpr std::array kKinds{VariableKind::Numbers, VariableKind::Text, VariableKind::Unreadable};
    const std::string_view name = bytes.substr(kNameOffset);
    return Level4Header{{kTypes[digits / 10].kind, kTypes[digits / 10].bytes, order},
                        kKinds[digits % 10],
                        word(3) == 1,
                        {word(1), word(2)},
                        name.substr(0, name.find('\0')),
                        end};
}

std::optional<Level4Header> level4Header(std::string_view bytes) {
    const std::optional<Level4Header> little = level4Header(bytes, std::endian::little);
    return little ? little : level4Header(bytes, std::endian::big);
}

} // namespace

bool startsLikeMatLevel4(std::string_view head) {
    return level4Header(head.substr(0, 128)).has_value();
}

void loadMatLevel4(std::string_view bytes, Workspace& workspace, const Progress& progress) {
    while (bytes.find_first_not_of('\0') != std::string_view::npos) {
        progress.throwIfCancelled();
        const std::optional<Level4Header> header = level4Header(bytes);
        if (!header) {
            failOnDamagedMat("a variable has no header");
        }
        workspace.admit(elementsIn(header->extents));
        const std::size_t realBytes = elementsIn(header->extents) * header->type.bytes;
        const std::size_t end = header->bytes + realBytes * (header->hasImaginaryParts ? 2 : 1);
        if (end > bytes.size()) {
            failOnDamagedMat("a variable runs past its end");
        }
        const Variable& variable =
            workspace.make({header->hasImaginaryParts ? VariableKind::Complex : header->kind,
                            header->kind == VariableKind::Unreadable ? "sparse" : "", header->extents,
                            storedNumbers(bytes.substr(header->bytes, realBytes), header->type)});
        workspace.entries.push_back({repairedUtf8(header->name), &variable});
        bytes.remove_prefix(end);
    }
}

} // namespace dl::table
