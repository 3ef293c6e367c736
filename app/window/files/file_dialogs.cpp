#include "app/window/files/file_dialogs.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>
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

Answer ask(QWidget& window, const QString& question, const std::array<QString, 3>& answers) {
    QMessageBox box(QMessageBox::Question, "DirectLoop", question, QMessageBox::NoButton, &window);
    box.setTextFormat(Qt::PlainText);
    QPushButton* yes = answers[0].isEmpty() ? nullptr : box.addButton(answers[0], QMessageBox::AcceptRole);
    const QPushButton* no = box.addButton(answers[1], QMessageBox::DestructiveRole);
    QPushButton* cancel = box.addButton(answers[2], QMessageBox::RejectRole);
    box.setEscapeButton(cancel);
    box.setDefaultButton(yes != nullptr ? yes : cancel);
    box.exec();
    if (yes != nullptr && box.clickedButton() == yes) {
        return Answer::Yes;
    }
    return box.clickedButton() == no ? Answer::No : Answer::Cancel;
}

bool agreesTo(QWidget& window, const QString& question, const QString& loss) {
    return ask(window, question, {QString(), loss, "&Cancel"}) == Answer::No;
}

} // namespace dl
