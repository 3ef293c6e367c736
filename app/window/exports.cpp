#include "app/window/exports.h"

#include "app/window/file_dialogs.h"
#include "app/window/page.h"
#include "core/base/files.h"
#include "core/settings/scenario.h"
#include "widgets/dialogs/export_dialog.h"

#include <ostream>

namespace dl {

Exports::Exports(const Context& context, std::function<QString()> sessionName)
    : context_(context), sessionName_(std::move(sessionName)) {}

void Exports::write(const QString& title, const QString& ending, const Writer& writer) {
    QString path = askToSave(&context_.window, title, sessionName_() + ending);
    if (path.isEmpty()) {
        return;
    }
    jobs_.remove_if([](const Job& job) { return !job.isBusy(); });
    context_.watch(jobs_.emplace_back(Job::Stake::File));
    jobs_.back().start(
        "Exporting",
        [writer, path](Progress& progress) {
            writer(path.toStdString(), progress);
            return path;
        },
        [this](const QString& written) { context_.tell(Hue::Blue, "Exported to " + written + "."); });
}

void Exports::trace() {
    write("Export the trace", "-trace.csv",
          [trace = context_.document.session().trace](const std::filesystem::path& file, Progress& progress) {
              writeFile(file, [&](std::ostream& out) { writeCsv(trace, out, progress); });
          });
}

void Exports::trainingData() {
    write("Export the training data", "-data.csv",
          [data = context_.document.study().data](const std::filesystem::path& file, Progress& /*progress*/) {
              writeFile(file, [&](std::ostream& out) { writeCsv(*data, out); });
          });
}

void Exports::settings() {
    write("Export the settings", ".json",
          [settings = context_.document.session().settings](
              const std::filesystem::path& file, Progress& /*progress*/) { saveScenario(settings, file); });
}

void Exports::replay() {
    write("Export the run with its edits", "-run.json",
          [session = context_.document.session()](const std::filesystem::path& file, Progress& /*progress*/) {
              const std::size_t steps =
                  std::clamp<std::size_t>(session.simulation.steps(), session.runLength(), kMaxHistory);
              saveScenario(
                  session.simulation.replaySettings().with(Key::RunSteps, static_cast<double>(steps)), file);
          });
}

void Exports::figure(const QWidget& shown) {
    for (Page* page : context_.window.findChildren<Page*>()) {
        page->catchUp();
    }
    std::vector<FigureSource> sources;
    std::optional<std::size_t> first;
    for (Plot* plot : shown.parentWidget()->findChildren<Plot*>()) {
        if (plot->axisRectCount() == 0) {
            continue;
        }
        if (!first && shown.isAncestorOf(plot)) {
            first = sources.size();
        }
        const QStringList lanes = plot->laneTitles();
        sources.push_back({plot->objectName() + (lanes.isEmpty() ? "" : ": all plots"), plot, std::nullopt});
        for (qsizetype lane = 0; lane < lanes.size(); ++lane) {
            sources.push_back({plot->objectName() + ": " + lanes[lane], plot, lane});
        }
    }
    auto* dialog = new ExportDialog(sources, first.value_or(0), &context_.window);
    connect(dialog, &ExportDialog::copyWanted, this, [dialog] {
        QGuiApplication::clipboard()->setImage(figureImage(dialog->plot(), dialog->options()));
    });
    connect(dialog, &QDialog::accepted, this, [this, dialog] {
        const QByteArray bytes = figureBytes(dialog->plot(), dialog->options(), dialog->format());
        write("Export the plot",
              std::array{".png", ".pdf", ".svg"}[static_cast<std::size_t>(dialog->format())],
              [bytes](const std::filesystem::path& file, Progress& /*progress*/) {
                  writeFile(file, [&](std::ostream& out) { out.write(bytes.constData(), bytes.size()); });
              });
    });
    dialog->open();
}

void Exports::copyPlots(QWidget& shown) {
    QGuiApplication::clipboard()->setPixmap(shown.grab());
}

} // namespace dl
