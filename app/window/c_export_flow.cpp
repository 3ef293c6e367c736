#include "app/window/c_export_flow.h"

#include "app/window/file_dialogs.h"
#include "core/firmware/c_export.h"
#include "widgets/look/symbol_text.h"

#include <QFileInfo>
#include <QMessageBox>

namespace dl {

void askAndExportC(const Context& context) {
    const QFileInfo source(askToSave(&context.window, "Export the controller as C", "controller.c"));
    if (source.filePath().isEmpty()) {
        return;
    }
    const QString stem = source.path() + "/" + source.completeBaseName();
    // The dialog has asked only about the file that it named.
    const auto wouldSurprise = [&](const QString& file) {
        return file != source.filePath() && !source.exists() && QFileInfo::exists(file);
    };
    if (wouldSurprise(stem + ".h") || wouldSurprise(stem + ".c")) {
        QMessageBox question(QMessageBox::Warning, "Export the controller as C",
                             "A .c or .h file named " + stem + " is there. Replace it?",
                             QMessageBox::Yes | QMessageBox::Cancel, &context.window);
        question.setTextFormat(Qt::PlainText);
        if (question.exec() != QMessageBox::Yes) {
            return;
        }
    }
    auto* job = new Job;
    job->setParent(&context.window);
    context.watch(*job);
    QObject::connect(job, &Job::failed, job, &QObject::deleteLater);
    QObject::connect(job, &Job::cancelled, job, &QObject::deleteLater);
    job->start(
        "Exporting",
        [simulation = context.document.simulation(), settings = context.document.session().settings,
         name = source.completeBaseName().toStdString(),
         folder = source.path().toStdString()](Progress& progress) {
            const CExport exported = exportAsC(simulation, settings, name, progress);
            writeCExport(exported, folder);
            return exported.verdict;
        },
        [context, stem, job](Verdict verdict) {
            context.tell(verdict == Verdict::Violated ? Hue::Orange : Hue::Blue,
                         "Exported to " + stem + ".c and .h. The verdict of the exported controller is " +
                             qText(nameOf(verdict)) + ".");
            job->deleteLater();
        });
}

} // namespace dl
