#include "app/window/files/file_dialogs.h"

#include <QFileDialog>
#include <QSettings>

namespace dl {
namespace {

QStringList chosenIn(QFileDialog& dialog) {
    if (dialog.exec() != QDialog::Accepted) {
        return {};
    }
    QSettings().setValue("folder", QFileInfo(dialog.selectedFiles().value(0)).absolutePath());
    return dialog.selectedFiles();
}

QString lastFolder() {
    return QSettings().value("folder", QDir::currentPath()).toString();
}

} // namespace

QStringList askToOpen(QWidget* parent, const QString& title, const QString& filter) {
    QFileDialog dialog(parent, title, lastFolder(), filter);
    dialog.setFileMode(QFileDialog::ExistingFiles);
    return chosenIn(dialog);
}

QString askToSave(QWidget* parent, const QString& title, const QString& suggestion) {
    const QString ending = QFileInfo(suggestion).suffix();
    QFileDialog dialog(parent, title, lastFolder(), ending.toUpper() + " files (*." + ending + ")");
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(ending);
    dialog.selectFile(suggestion);
    return chosenIn(dialog).value(0);
}

} // namespace dl
