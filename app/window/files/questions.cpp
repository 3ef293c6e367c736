#include "app/window/files/questions.h"

#include <QMessageBox>
#include <QPushButton>

namespace dl {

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
