// What the tests of data files have in common.
#pragma once

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/import.h"
#include "core/import/table/text/text_reader.h"
#include "tests/support/suite.h"

#include <QTemporaryDir>

namespace dl::test {

inline Table tableFromText(std::string bytes, const ReadOptions& options = {}) {
    Progress progress;
    return table::readText(std::move(bytes), options, progress);
}

inline Table tableFromFile(const std::filesystem::path& path, const ReadOptions& options = {}) {
    Progress progress;
    return readTable(path, options, progress);
}

inline std::filesystem::path labFile(const std::string& name) {
    return sourcePath("tests/data") / name;
}

inline TrainingData imported(const Table& table, const ImportOptions& options = {}) {
    Progress progress;
    return importData({&table, 1}, options, progress);
}

/// Exact, with `_` for a gap.
inline QString valuesText(std::span<const double> values) {
    std::vector<std::string> texts;
    for (const double value : values) {
        texts.push_back(std::isnan(value) ? "_" : exactText(value));
    }
    return QString::fromStdString(join(texts, " "));
}

/// A whole table on one line: `u[V]: 1 2 | y: 3 _ | note: fault`.
inline QString tableText(const Table& table) {
    QStringList columns;
    for (const Column& column : table.columns) {
        const std::string heading = column.name + (column.unit.empty() ? "" : '[' + column.unit + ']');
        columns << QString::fromStdString(heading) + ": " +
                       (column.fault.empty() ? valuesText(column.values) : "fault");
    }
    return columns.join(" | ");
}

inline QString linesText(std::span<const std::string> lines) {
    return QString::fromStdString(join(lines, "\n"));
}

/// The InputError that `action` throws, as `key: message`.
inline QString keyedRefusal(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        return QString::fromStdString(error.settingKey() + ": " + error.what());
    }
    return {};
}

class FixtureFolder {
public:
    std::filesystem::path operator/(const std::string& name) const {
        return std::filesystem::path(folder_.path().toStdString()) / name;
    }

private:
    QTemporaryDir folder_;
};

} // namespace dl::test
