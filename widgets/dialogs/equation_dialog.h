#pragma once

#include "core/stability/verdict.h"
#include "widgets/dialogs/form_dialog.h"
#include "widgets/forms/settings_form.h"

class QPlainTextEdit;

namespace dl {

/// An editor for a plant's equations, which underlines a fault at its place.
class EquationDialog : public FormDialog {
    Q_OBJECT

public:
    EquationDialog(const QString& equations, QWidget* parent);

    QString equations() const;
    SettingsForm& form() const { return *form_; }

    void presentChecking();
    void presentValid(const QString& summary);
    /// The place counts bytes of the text as UTF-8. A length of 0 marks nothing.
    void presentFault(const QString& message, std::size_t offset, std::size_t length);

    void reject() override;

signals:
    void typed();

private:
    void presentStatus(Status status, const QString& text);

    QPlainTextEdit* text_;
    SettingsForm* form_;
    QLabel* icon_;
    QLabel* status_;
};

} // namespace dl
