#include "app/window/c_export_flow.h"

#include "app/window/file_dialogs.h"
#include "app/window/questions.h"
#include "core/firmware/c_export.h"
#include "widgets/look/symbol_text.h"

#include <QFile>
#include <QFileInfo>

namespace dl {
namespace {

bool isExportedHeader(const QString& path) {
    QFile file(path);
    return QFileInfo(path).isFile() && file.open(QIODevice::ReadOnly) &&
           file.read(400).contains(": a controller that DirectLoop learned from data.");
}

} // namespace

void askAndExportC(const Context& context) {
    const QFileInfo source(askToSave(&context.window, "Export the controller as C", "controller.c"));
    if (source.filePath().isEmpty()) {
        return;
    }
    const QString stem = source.path() + "/" + source.completeBaseName();
    // The dialog has asked only about the file that it named. That answer covers a header from an earlier
    // export too.
    for (const QString& file : {stem + ".h", stem + ".c"}) {
        const bool covered = file == source.filePath() || (source.exists() && isExportedHeader(file));
        if (!covered && QFileInfo::exists(file) &&
            !agreesTo(context.window, "The export also writes " + file + ", which exists. Replace it?",
                      "&Replace")) {
            return;
        }
    }
    auto* job = new Job(Job::Stake::File);
    job->setParent(&context.window);
    context.watch(*job);
    QObject::connect(job, &Job::failed, job, &QObject::deleteLater);
    QObject::connect(job, &Job::cancelled, job, &QObject::deleteLater);
    job->start(
        "Exporting",
        [simulation = context.document.session().withExperience(),
         settings = context.document.session().settings, name = source.completeBaseName().toStdString(),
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
