#include "core/import/table/arrays/workspace_table.h"

#include "core/base/text.h"
#include "core/import/table/arrays/object_records.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <algorithm>
#include <map>

namespace dl::table {
namespace {

class RecordFinder {
public:
    explicit RecordFinder(const Progress& progress) : progress_(progress) {}

    void visit(const Variable& variable, const std::string& path, const std::string& unit = {}) {
        progress_.throwIfCancelled();
        if (++visits_ > 2 * kMaxArrays) {
            throw InputError("The file's objects lead to more than two million arrays, which is the limit.");
        }
        if (std::ranges::count(ancestors_, &variable) > 0) {
            return;
        }
        if (ancestors_.size() > kMaxNesting) {
            leaveOut(path, "nested more than " + std::to_string(kMaxNesting) + " deep");
            return;
        }
        ancestors_.push_back(&variable);
        if (!variable.className.empty()) {
            visitObject(variable, path);
        } else if (variable.kind == VariableKind::Struct) {
            visitFields(variable, path);
        } else if (variable.kind == VariableKind::Cell) {
            for (std::size_t index = 0; index < variable.children.size(); ++index) {
                visit(*variable.children[index], path + '{' + std::to_string(index + 1) + '}');
            }
        } else if (variable.kind != VariableKind::Text && !variable.numbers.empty()) {
            visitArray(variable, path, unit);
        }
        ancestors_.pop_back();
    }

    std::vector<Record> records;
    std::optional<double> sampleTime;

private:
    void leaveOut(const std::string& path, const std::string& reason) {
        records.push_back({.leftOut = {omission(path, reason)}});
    }

    void keep(Record record) {
        for (const Column& signal : record.signals) {
            checkTableSize(0, cells_ += signal.values.size());
        }
        checkTableSize(0, cells_ += record.time ? record.time->values.size() : 0);
        records.push_back(std::move(record));
    }

    void visitObject(const Variable& object, const std::string& path) {
        const std::size_t before = records.size();
        if (object.className == "Simulink.SimulationOutput" ||
            object.className.starts_with("Simulink.SimulationData.")) {
            visitContainer(object, path);
        }
        for (Record& record : recordsOfObject(object, path)) {
            if (!record.signals.empty() || !record.leftOut.empty()) {
                keep(std::move(record));
            }
        }
        if (records.size() == before) {
            leaveOut(path, object.className);
        }
    }

    /// Simulink wraps what it logs in layers, which mean nothing to the user and stay out of the path.
    void visitContainer(const Variable& container, const std::string& path) {
        const Variable& saved = container.field("any").fields.empty() ? container : container.field("any");
        const std::string name = saved.field("Name").text();
        const bool addsToPath = !name.empty() && !('.' + path).ends_with('.' + name);
        for (const std::string_view layer : {"Data", "Storage", "Elements", "Values"}) {
            visit(saved.field(layer), addsToPath ? std::string(path).append(".").append(name) : path);
        }
    }

    void visitFields(const Variable& variable, const std::string& path) {
        const std::size_t fields = variable.fields.size();
        const std::size_t elements = fields == 0 ? 0 : variable.children.size() / fields;
        const std::size_t unitField = std::ranges::find(variable.fields, "Unit") - variable.fields.begin();
        for (std::size_t element = 0; element < elements; ++element) {
            const auto values = std::span(variable.children).subspan(element * fields, fields);
            std::string prefix = elements == 1 ? path : path + '(' + std::to_string(element + 1) + ')';
            prefix += prefix.empty() ? "" : ".";
            for (std::size_t field = 0; field < fields; ++field) {
                // dSPACE keeps a signal's unit beside its data.
                const bool hasUnit = variable.fields[field] == "Data" && unitField < fields;
                visit(*values[field], prefix + variable.fields[field],
                      hasUnit ? values[unitField]->text() : "");
            }
        }
    }

    void visitArray(const Variable& array, const std::string& path, const std::string& unit) {
        // Simulink logs a scalar signal as 1 × 1 × N.
        std::vector<std::size_t> extents = array.extents;
        std::erase(extents, 1);
        const std::string leaf = path.substr(path.rfind('.') + 1);
        if (extents.size() > 2) {
            leaveOut(path, "more than two dimensions");
        } else if (!extents.empty()) {
            // Time runs along the longer side.
            const std::size_t rows = std::ranges::max(extents);
            Record record{.path = path};
            addSignals(record, array, rows, extents.front() == rows ? TimeIndex::First : TimeIndex::Last,
                       {.name = path, .unit = unit.empty() ? splitUnit(leaf).unit : unit});
            keep(std::move(record));
        } else if (!sampleTime && array.scalar()) {
            sampleTime = sampleTimeFrom(leaf, *array.scalar(), {});
        }
    }

    const Progress& progress_;
    std::vector<const Variable*> ancestors_;
    std::size_t visits_ = 0;
    std::size_t cells_ = 0;
};

/// Saving again at the end of a file repeats names. Octave and NumPy would load only the last of each.
void warnOfRepeatedNames(const Workspace& workspace, std::vector<std::string>& warnings) {
    std::map<std::string_view, std::size_t> uses;
    std::vector<std::string> repeated;
    for (const Workspace::Entry& entry : workspace.entries) {
        if (!entry.name.empty() && ++uses[entry.name] == 2) {
            repeated.push_back(inQuotes(entry.name));
        }
    }
    if (!repeated.empty()) {
        warnings.push_back("Saved more than once: " + someOf(repeated) +
                           ". The name stands for the first, and the later ones end in #2, #3 and so on.");
    }
}

} // namespace

Table tableOf(const Workspace& workspace, const std::string& format, const Progress& progress) {
    RecordFinder finder(progress);
    for (const auto& [name, variable] : workspace.entries) {
        // A recorder names its one struct after the file, which is too long to repeat in every column.
        constexpr std::size_t kLongestKeptRoot = 16;
        const bool soleStruct = workspace.entries.size() == 1 && variable->kind == VariableKind::Struct &&
                                variable->className.empty();
        finder.visit(*variable, soleStruct && name.size() > kLongestKeptRoot ? "" : name);
    }
    Table start{.sampleTime = finder.sampleTime, .format = format, .warnings = workspace.warnings};
    warnOfRepeatedNames(workspace, start.warnings);
    return tableOf(std::move(finder.records), std::move(start));
}

} // namespace dl::table
