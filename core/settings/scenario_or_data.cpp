#include "core/settings/scenario_or_data.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/table/encoding.h"
#include "core/import/table/json/json_tree.h"
#include "core/numeric/training_data.h"
#include "core/settings/catalog.h"

#include <fstream>

namespace dl {
namespace {

std::string headOfFile(const std::filesystem::path& file) {
    constexpr std::size_t kHeadBytes = std::size_t{256} << 10U;
    std::string head(kHeadBytes, '\0');
    std::ifstream in(file, std::ios::binary);
    in.read(head.data(), std::ssize(head));
    head.resize(in.gcount());
    return head;
}

/// Like `plant.name`, even if the part after the point is misspelt.
bool startsLikeASetting(std::string_view key) {
    const std::string_view group = key.substr(0, key.find('.') + 1);
    return !group.empty() && std::ranges::any_of(catalog(), [group](const Setting& row) {
        return row.name.starts_with(group);
    });
}

/// 1 for each short list of numbers that is no setting, and 2 for each longer one or list of rows.
std::size_t weightOfSeries(const table::JsonTree& tree, std::size_t node, const std::string& path) {
    const table::JsonNode& own = tree[node];
    if (own.isScalar() || own.end == node + 1) {
        return 0;
    }
    const table::JsonNode& first = tree[node + 1];
    const bool isList = own.kind == table::JsonKind::Array || parseNumber(first.key);
    if (isList && own.size >= kMinSamples) {
        return 2;
    }
    if (findSetting(path) != nullptr && isList) {
        return 0;
    }
    if (isList) {
        return first.isScalar() ? (first.kind == table::JsonKind::Number ? 1 : 0) : 2;
    }
    std::size_t weight = 0;
    for (const std::size_t child : tree.childrenOf(node)) {
        weight += weightOfSeries(tree, child,
                                 std::string(path.empty() ? path : path + '.').append(tree[child].key));
    }
    return weight;
}

} // namespace

bool holdsJsonData(const std::filesystem::path& file) {
    if (std::error_code error; !std::filesystem::is_regular_file(file, error)) {
        return false;
    }
    try {
        const std::string text = table::decodeText(headOfFile(file), Encoding::Auto).text;
        const table::JsonTree tree = table::parseJson(text, 0, Progress());
        if (tree.nodes.size() < 3) {
            return false;
        }
        // A scenario may have been wrapped in brackets by mistake.
        const std::size_t outermost = tree[1].kind == table::JsonKind::Array ? 2 : 1;
        for (const std::size_t member : tree.childrenOf(outermost)) {
            if (startsLikeASetting(tree[member].key)) {
                return false;
            }
        }
        return tree[0].size > 2 || weightOfSeries(tree, 1, {}) >= 2;
    } catch (const InputError&) {
        return false;
    }
}

} // namespace dl
