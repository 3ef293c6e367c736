#include "core/import/table/json/json_reader.h"

#include "core/base/text.h"
#include "core/import/table/json/json_blocks.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"

#include <algorithm>

namespace dl::table {
namespace {

std::string_view afterLeadingComments(std::string_view text) {
    for (text = trimmed(text); startsLineComment(text);) {
        text = trimmed(text.substr(std::min(text.find_first_of("\r\n"), text.size())));
    }
    return text;
}

/// Of a text that starts with a bracket. A log's `[10:00:01]`, `[main]` or `{a=1}` does not.
bool opensLikeJson(std::string_view text) {
    const std::string_view inside = trimmed(text.substr(1));
    return text.front() == '{' ? inside.starts_with('"') || inside.starts_with('/')
                               : inside.starts_with('{') || inside.starts_with('[');
}

/// Whether the fault lies in a first line that is followed by another record.
bool startsWithDamagedLine(std::string_view text, const JsonTree& tree) {
    const std::string_view second = trimmed(text.substr(std::min(text.find_first_of("\r\n"), text.size())));
    return text.starts_with('{') && second.starts_with('{') && tree[0].size == 1 &&
           tree.nodes.size() < kMaxColumns;
}

struct BlockTable {
    std::string path;
    Table table;
};

/// In pairs of time and value, the time has no name.
bool holdsTimedPairs(const Table& table) {
    const Column& first = table.columns.front();
    return table.columns.size() == 2 && first.name == "column 1" &&
           std::ranges::adjacent_find(first.values, std::greater_equal()) == first.values.end();
}

/// The longest block comes first, and lends the whole its time. Each of the others keeps a clock of its own.
Table joinedBlocks(std::vector<BlockTable> blocks) {
    const auto rowsOf = [](const BlockTable& block) { return block.table.columns.front().values.size(); };
    std::ranges::stable_sort(blocks, std::greater(), rowsOf);
    const auto isPairs = [](const BlockTable& block) { return holdsTimedPairs(block.table); };
    if (std::ranges::count_if(blocks, isPairs) > 1 && isPairs(blocks.front())) {
        for (BlockTable& block : blocks) {
            block.table.timeColumn = isPairs(block) ? 0 : block.table.timeColumn;
        }
    }
    // A few records without a time describe the rig.
    constexpr std::size_t kFewRecords = 20;
    const std::size_t longest = rowsOf(blocks.front());
    std::erase_if(blocks, [&](const BlockTable& block) {
        return rowsOf(block) < std::min(longest, kFewRecords) &&
               (!block.table.timeColumn || rowsOf(block) < 2);
    });
    if (blocks.size() == 1) {
        return std::move(blocks.front().table);
    }
    const Table& first = blocks.front().table;
    Table joined{.breaks = first.breaks};
    for (BlockTable& block : blocks) {
        const std::size_t start = joined.columns.size();
        const std::optional<std::size_t> time = block.table.timeColumn;
        const bool holdsOneSignal = time && block.table.columns.size() == 2;
        for (Column& column : block.table.columns) {
            const bool isTime = time == joined.columns.size() - start;
            if (!block.path.empty()) {
                column.name = holdsOneSignal && !isTime ? block.path : block.path + '.' + column.name;
            }
            column.kind = isTime ? ColumnKind::Clock : column.kind;
            column.clock = time ? std::optional(start + *time) : std::nullopt;
            joined.columns.push_back(std::move(column));
        }
        checkTableSize(joined.columns.size(), 0);
        if (time && !joined.timeColumn) {
            joined.timeColumn = start + *time;
            joined.sampleTime = block.table.sampleTime;
        }
        std::ranges::move(block.table.warnings, std::back_inserter(joined.warnings));
    }
    makeNamesUnique(joined.columns);
    return joined;
}

} // namespace

std::optional<Table> readJson(std::string_view text, const ReadOptions& options, Progress& progress) {
    const std::string_view body = afterLeadingComments(text);
    if (!body.starts_with('{') && !body.starts_with('[')) {
        return std::nullopt;
    }
    const JsonTree tree = parseJson(text, options.skipLines, progress);
    if (!tree.fault.empty() && opensLikeJson(body) && !startsWithDamagedLine(body, tree)) {
        throw InputError("The file is not valid JSON in " + tree.fault + ".", "data.file");
    }
    // Lines of JSON among many others are a serial monitor's.
    const std::size_t damaged = tree.damagedLines.size();
    const bool isOneDocument = tree[0].size == 1 && opensLikeJson(body);
    if (!tree.fault.empty() || (isOneDocument ? damaged > 2 : 2 * damaged >= tree[0].size)) {
        return std::nullopt;
    }
    JsonContents contents = contentsOf(tree, progress);
    std::vector<BlockTable> blocks;
    for (JsonBlock& block : contents.blocks) {
        if (std::optional<Table> table = block.rows.read(options, progress)) {
            blocks.push_back({block.path, std::move(*table)});
        }
    }
    if (blocks.empty()) {
        throw InputError(
            "The file is JSON, but holds no data: it has no array of numbers or of records with numbers.",
            "data.file");
    }
    Table table = joinedBlocks(std::move(blocks));
    table.sampleTime = table.sampleTime ? table.sampleTime : contents.sampleTime;
    if (!tree.damagedLines.empty()) {
        const std::size_t more = tree.damagedLines.size() - 1;
        table.warnings.push_back("Left out for not being JSON: line " +
                                 std::to_string(tree.damagedLines.front()) +
                                 (more > 0 ? " and " + std::to_string(more) + " more." : "."));
    }
    return table;
}

} // namespace dl::table
