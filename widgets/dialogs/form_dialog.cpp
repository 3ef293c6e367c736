#include "widgets/dialogs/form_dialog.h"

#include <QDialogButtonBox>
#include <QKeyEvent>
#include <QPushButton>

namespace dl {

FormDialog::FormDialog(const QString& title, const QString& acceptText, QWidget* parent)
    : QDialog(parent), buttons_(new QDialogButtonBox(this)),
      accept_(buttons_->addButton(acceptText, QDialogButtonBox::AcceptRole)) {
    setWindowTitle(title);
    setAttribute(Qt::WA_DeleteOnClose);
    accept_->setObjectName(acceptText);
    accept_->setDefault(true);
    buttons_->addButton("Cancel", QDialogButtonBox::RejectRole)->setObjectName("Cancel");
    connect(buttons_, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons_, &QDialogButtonBox::rejected, this, &QDialog::reject);
}

void FormDialog::setAcceptable(bool acceptable) {
    accept_->setEnabled(acceptable);
}

void FormDialog::keyPressEvent(QKeyEvent* event) {
    // Enter ends the typing in a field. It must not also close the dialog before that input is checked.
    if (event->key() != Qt::Key_Return && event->key() != Qt::Key_Enter) {
        QDialog::keyPressEvent(event);
    }
}

} // namespace dl
