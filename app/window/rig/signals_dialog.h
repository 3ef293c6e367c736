#pragma once

#include "core/settings/settings.h"
#include "widgets/dialogs/form_dialog.h"

class QLabel;

namespace dl {

class SettingsForm;

/// Chooses the signals of a link that is not serial, and its period.
class SignalsDialog : public FormDialog {
    Q_OBJECT

public:
    /// With what was chosen in place of their own.
    Settings appliedTo(Settings settings) const;

protected:
    SignalsDialog(const QString& title, Settings settings, QWidget* parent);

    /// Puts `choices` between that plain text and the period, and checks them.
    void layOut(const QString& introduction, QWidget* choices, const QString& periodNote);
    /// Call it on each edit.
    void check();
    /// Sets the keys from the widgets. Throws InputError where those will not do.
    virtual void takeChoices(Settings& settings) = 0;

private:
    Settings settings_;
    SettingsForm* period_;
    QLabel* status_;
};

} // namespace dl
