#include "widgets/dialogs/form_dialog.h"

#include <QAbstractSpinBox>
#include <QDialogButtonBox>
#include <QKeyEvent>
#include <QLineEdit>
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

void FormDialog::showEvent(QShowEvent* event) {
    QDialog::showEvent(event);
    // Else the focus falls on whichever button comes first, and Enter would press that one.
    if (focusWidget() == nullptr || qobject_cast<QPushButton*>(focusWidget()) != nullptr) {
        setFocus();
    }
}

void FormDialog::keyPressEvent(QKeyEvent* event) {
    // In a field, Enter ends the typing. It must not also close the dialog before that input is checked.
    const bool typing = qobject_cast<QLineEdit*>(focusWidget()) != nullptr ||
                        qobject_cast<QAbstractSpinBox*>(focusWidget()) != nullptr;
    if (!typing || (event->key() != Qt::Key_Return && event->key() != Qt::Key_Enter)) {
        QDialog::keyPressEvent(event);
    }
}

} // namespace dl
