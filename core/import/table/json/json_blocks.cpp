#include "core/import/table/json/json_blocks.h"

#include "core/base/text.h"
#include "core/import/table/grid/cell.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <algorithm>

namespace dl::table {
namespace {

/// Inside a record, a longer array is a series and no vector of readings.
constexpr std::size_t kLongestVector = 20;

std::string joinedPath(const std::string& path, const std::string& key) {
    return path.empty() || key.empty() ? path + key : path + '.' + key;
}

std::string numberedName(const std::string& name, std::size_t index) {
    return name.empty() ? "column " + std::to_string(index + 1)
           : index == 0 ? name
                        : name + " #" + std::to_string(index + 1);
}

class BlockFinder {
public:
    BlockFinder(const JsonTree& tree, const Progress& progress) : tree_(tree), progress_(progress) {}

    JsonContents find() {
        visit(tree_[0].size == 1 ? 1 : 0, {});
        return std::move(contents_);
    }

private:
    /// The values of one signal.
    struct Series {
        std::string path;
        std::vector<std::size_t> values;
    };

    /// pandas writes an array as an object whose keys are the rows' numbers.
    bool isList(std::size_t node) const {
        const JsonNode& own = tree_[node];
        return own.kind == JsonKind::Array || (own.kind == JsonKind::Object && own.size > kLongestVector &&
                                               parseNumber(tree_[node + 1].key));
    }

    bool isFlat(std::size_t node) const { return tree_[node].end - node - 1 == tree_[node].size; }

    /// Whether rows lie inside the node, so that it is more than one row itself.
    bool holdsRows(std::size_t node) const {
        for (std::size_t inner = node; inner < tree_[node].end; ++inner) {
            if (isList(inner) && inner != node && tree_[inner].size > kLongestVector) {
                return true;
            }
        }
        return isList(node) && !isFlat(node) &&
               tree_[node + 1].kind == tree_[tree_.childrenOf(node).back()].kind;
    }

    Field fieldOf(std::size_t node) const { return {tree_[node].text, tree_[node].kind == JsonKind::Number}; }

    void visit(std::size_t node, const std::string& path) {
        std::vector<Series> series;
        gather(node, path, {}, series);
        std::ranges::stable_sort(series, std::greater(),
                                 [](const Series& each) { return each.values.size(); });
        for (auto first = series.begin(); first != series.end();) {
            const auto last = std::find_if(first, series.end(), [&](const Series& each) {
                return each.values.size() != first->values.size();
            });
            // A short list beside the signals holds parameters.
            if (first == series.begin() || first->values.size() > kLongestVector) {
                addSeries({first, last});
            }
            first = last;
        }
    }

    /// Collects the flat arrays below the node, and makes blocks of all other rows.
    void gather(std::size_t node, const std::string& path, std::span<const std::string> headings,
                std::vector<Series>& series) {
        progress_.throwIfCancelled();
        const JsonNode& own = tree_[node];
        if (own.kind == JsonKind::Number && !contents_.sampleTime) {
            contents_.sampleTime = sampleTimeFrom(unescapedJson(own.key), *parseNumber(own.text), {});
        } else if (isList(node) && isFlat(node) && own.size > 1) {
            series.push_back({path, tree_.childrenOf(node)});
        } else if (isList(node) && own.size > 0 && !isFlat(node)) {
            gatherList(node, path, headings, series);
        } else if (own.kind == JsonKind::Object) {
            const std::vector<std::string> names = headingsIn(node);
            for (const std::size_t child : tree_.childrenOf(node)) {
                gather(child, joinedPath(path, unescapedJson(tree_[child].key)), names, series);
            }
        }
    }

    void gatherList(std::size_t node, const std::string& path, std::span<const std::string> headings,
                    std::vector<Series>& series) {
        const std::vector<std::size_t> items = tree_.childrenOf(node);
        const auto isLonger = [&](std::size_t item) {
            return tree_[item].kind == JsonKind::Array && isFlat(item) &&
                   tree_[item].size > std::max(items.size(), kLongestVector);
        };
        const auto parts = static_cast<std::size_t>(
            std::ranges::count_if(items, [this](std::size_t item) { return holdsRows(item); }));
        if (std::ranges::all_of(items, isLonger)) {
            // Time runs along the longer side.
            for (std::size_t index = 0; index < items.size(); ++index) {
                series.push_back({numberedName(path, index), tree_.childrenOf(items[index])});
            }
        } else if (parts == 0 || (2 * parts < items.size() && items.size() > kLongestVector) ||
                   items.size() > kMaxColumns) {
            addRecords(items, path, headings);
        } else {
            for (const std::size_t item : items) {
                if (const std::string name = signalNameIn(item); !name.empty()) {
                    gather(item, joinedPath(path, name), {}, series);
                } else {
                    visit(item, path);
                }
            }
        }
    }

    /// The texts of an array such as `columns`, which name the values of the rows beside it.
    std::vector<std::string> headingsIn(std::size_t object) const {
        for (const std::size_t child : tree_.childrenOf(object)) {
            if (isOneOf(lowerCase(tree_[child].key),
                        {"columns", "fields", "header", "headers", "names", "labels"})) {
                return textsOf(child);
            }
        }
        return {};
    }

    /// Empty unless the node is an array of texts that are no numbers.
    std::vector<std::string> textsOf(std::size_t node) const {
        std::vector<std::string> texts;
        for (const std::size_t child : tree_.childrenOf(node)) {
            if (tree_[node].kind != JsonKind::Array || tree_[child].kind != JsonKind::Text ||
                parseCell({tree_[child].text}).isValue()) {
                return {};
            }
            texts.push_back(unescapedJson(tree_[child].text));
        }
        return texts;
    }

    /// Of `{"name": "speed", "values": […]}`. Empty where the object is a whole run, with several signals.
    std::string signalNameIn(std::size_t node) const {
        std::string name;
        std::size_t signals = 0;
        for (const std::size_t child : tree_.childrenOf(node)) {
            const std::string key = lowerCase(tree_[child].key);
            if (tree_[child].kind == JsonKind::Text && isOneOf(key, {"name", "label", "target", "signal"})) {
                name = unescapedJson(tree_[child].text);
            } else if (isList(child) && tree_[child].size > 0 && !namesTime(key)) {
                signals += isFlat(child) || tree_[child + 1].size <= 2 ? 1 : 2;
            }
        }
        return signals == 1 ? name : "";
    }

    /// Rows that an earlier run has under that identity go on after a break.
    KeyedRows& rowsFor(const std::string& identity, const std::string& path, std::size_t line) {
        const auto [place, isNew] = places_.try_emplace(identity, contents_.blocks.size());
        if (isNew) {
            checkTableSize(places_.size(), 0);
            return contents_.blocks.emplace_back(JsonBlock{.path = path}).rows;
        }
        KeyedRows& rows = contents_.blocks[place->second].rows;
        rows.startRow(line);
        return rows;
    }

    void addSeries(std::span<const Series> series) {
        std::string shared = series.front().path.substr(0, series.front().path.rfind('.') + 1);
        std::string identity;
        for (const Series& each : series) {
            while (!each.path.starts_with(shared)) {
                shared.pop_back();
                shared.resize(shared.rfind('.') + 1);
            }
            identity += each.path + '\n';
        }
        KeyedRows& rows =
            rowsFor(identity, shared.substr(0, shared.rfind('.')), tree_[series.front().values.front()].line);
        std::vector<std::size_t> columns;
        for (const Series& each : series) {
            columns.push_back(rows.columnNamed(numberedName(each.path.substr(shared.size()), 0)));
        }
        for (std::size_t row = 0; row < series.front().values.size(); ++row) {
            rows.startRow(tree_[series.front().values[row]].line);
            for (std::size_t index = 0; index < series.size(); ++index) {
                rows.add(columns[index], fieldOf(series[index].values[row]));
            }
        }
    }

    void addRecords(std::span<const std::size_t> records, const std::string& path,
                    std::span<const std::string> headings) {
        const std::vector<std::string> firstRow = textsOf(records.front());
        if (!firstRow.empty()) {
            headings = firstRow;
            records = records.subspan(1);
        }
        if (records.empty()) {
            return;
        }
        KeyedRows& rows = rowsFor(path, path, tree_[records.front()].line);
        auto damaged = std::ranges::lower_bound(tree_.damagedLines, tree_[records.front()].line);
        for (const std::size_t record : records) {
            progress_.throwIfCancelled();
            for (; damaged != tree_.damagedLines.end() && *damaged < tree_[record].line; ++damaged) {
                rows.startRow(*damaged);
            }
            rows.startRow(tree_[record].line);
            if (tree_[record].kind == JsonKind::Array && tree_[record].size == headings.size()) {
                std::size_t index = 0;
                for (const std::size_t child : tree_.childrenOf(record)) {
                    addValues(child, headings[index++], rows);
                }
            } else if (!tree_[record].isScalar()) {
                addValues(record, {}, rows);
            }
        }
    }

    void addValues(std::size_t node, const std::string& name, KeyedRows& rows) const {
        if (tree_[node].isScalar()) {
            rows.add(rows.columnNamed(name), fieldOf(node));
            return;
        }
        std::size_t index = 0;
        for (std::size_t child = node + 1; child < tree_[node].end; child = tree_[child].end) {
            addValues(child,
                      tree_[node].kind == JsonKind::Array ? numberedName(name, index++)
                                                          : joinedPath(name, unescapedJson(tree_[child].key)),
                      rows);
        }
    }

    const JsonTree& tree_;
    const Progress& progress_;
    JsonContents contents_;
    std::map<std::string, std::size_t> places_;
};

} // namespace

JsonContents contentsOf(const JsonTree& tree, const Progress& progress) {
    return BlockFinder(tree, progress).find();
}

} // namespace dl::table
