#include "app/examples.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/settings/scenario.h"

#include <QDir>

namespace dl {
namespace {

void readExamples(const QString& folder, ExampleKind kind, std::vector<Example>& found) {
    QFileInfoList entries = QDir(folder).entryInfoList(QDir::Files, QDir::Name);
    // Lesson 10 comes after lesson 9.
    std::ranges::stable_sort(
        entries, {}, [](const QFileInfo& entry) { return entry.baseName().section('-', 1, 1).toInt(); });
    for (const QFileInfo& entry : entries) {
        QFile file(entry.filePath());
        file.open(QIODevice::ReadOnly);
        found.push_back({entry.baseName().toStdString(), kind, parseScenario(file.readAll().toStdString())});
    }
}

} // namespace

std::span<const Example> examples() {
    static const std::vector<Example> all = [] {
        std::vector<Example> found;
        readExamples(":/examples", ExampleKind::Plant, found);
        readExamples(":/lessons", ExampleKind::Lesson, found);
        return found;
    }();
    return all;
}

Settings exampleSettings(std::string_view name) {
    Texts names;
    for (const Example& example : examples()) {
        if (example.name == name) {
            return example.settings;
        }
        names.push_back(example.name);
    }
    throw InputError("There is no example " + inQuotes(name) + ". Did you mean " + nearestWord(name, names) +
                     "? The examples are " + join(names, ", ") + ".");
}

} // namespace dl
