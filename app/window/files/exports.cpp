#include "app/window/files/exports.h"

#include "app/report/report_pdf.h"
#include "app/window/files/file_dialogs.h"
#include "app/window/pages/page.h"
#include "core/base/files.h"
#include "core/run/timed_csv.h"
#include "core/settings/scenario.h"
#include "plants/registry.h"
#include "widgets/dialogs/export_dialog.h"

#include <ostream>

namespace dl {
namespace {

auto bytesWriter(const QByteArray& bytes) {
    return [bytes](const std::filesystem::path& file, Progress& /*progress*/) {
        writeFile(file, [&](std::ostream& out) { out.write(bytes.constData(), bytes.size()); });
    };
}

} // namespace

Exports::Exports(const Context& context, std::function<QString()> sessionName)
    : context_(context), sessionName_(std::move(sessionName)) {}

Job& Exports::newJob() {
    jobs_.remove_if([](const Job& job) { return !job.isBusy(); });
    context_.watch(jobs_.emplace_back(Job::WorkAtRisk::File));
    return jobs_.back();
}

void Exports::write(const QString& title, const QString& ending, const Writer& writer) {
    if (const QString path = askToSave(&context_.window, title, sessionName_() + ending); !path.isEmpty()) {
        writeTo(newJob(), path, writer);
    }
}

void Exports::writeTo(Job& job, const QString& path, const Writer& writer) {
    job.start(
        "Exporting",
        [writer, path](Progress& progress) {
            writer(path.toStdString(), progress);
            return path;
        },
        [this](const QString& written) { context_.tell(Hue::Blue, "Exported to " + written + "."); });
}

void Exports::trace() {
    const Session& session = context_.document.session();
    const bool ofRig = context_.checks.rigComesFirst() && session.rigRun;
    write(ofRig ? "Export the rig's trace" : "Export the trace", ofRig ? "-rig-trace.csv" : "-trace.csv",
          [trace = ofRig ? session.rigRun->trace : session.trace,
           period = ofRig ? session.rigRun->sampleTime : session.simulation.study().data->sampleTime](
              const std::filesystem::path& file, Progress& progress) {
              writeFile(file, [&](std::ostream& out) { writeTimedCsv(trace, period, out, progress); });
          });
}

void Exports::trainingData() {
    write("Export the training data", "-data.csv",
          [data = context_.document.study().data](const std::filesystem::path& file, Progress& /*progress*/) {
              writeFile(file, [&](std::ostream& out) { writeTimedCsv(*data, out); });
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

void Exports::report() {
    const QString path = askToSave(&context_.window, "Write the report", sessionName_() + "-report.pdf");
    if (path.isEmpty()) {
        return;
    }
    Job& job = newJob();
    job.start(
        "Preparing the report",
        [session = context_.document.session()](Progress& progress) {
            return gatherLabReport(session, makePlant, progress);
        },
        [this, &job, path, name = sessionName_()](const LabReport& gathered) {
            // Plots are widgets, so only this thread may draw them.
            writeTo(job, path, bytesWriter(reportAsPdf(gathered, name).bytes));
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
        if (!first && shown.isAncestorOf(plot) && plot->isVisibleTo(&shown)) {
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
              bytesWriter(bytes));
    });
    dialog->open();
}

void Exports::copyPlots(QWidget& shown) {
    QGuiApplication::clipboard()->setPixmap(shown.grab());
}

} // namespace dl
