#pragma once

#include "app/window/context.h"
#include "widgets/dialogs/form_dialog.h"

class QLabel;
class QPlainTextEdit;

namespace dl {

class ProfilePlot;

/// The target's profile as text and as a plot, with the parts that the actuator cannot follow. It opens
/// itself, and edits the document when it is accepted.
class ProfileDialog : public FormDialog {
    Q_OBJECT

public:
    explicit ProfileDialog(const Context& context);

private:
    void writeOut(const Profile& profile);
    void check();
    void readFile();

    std::shared_ptr<const Study> study_;
    Settings settings_;
    StripTuning strip_;
    QPlainTextEdit* text_;
    ProfilePlot* plot_;
    QLabel* status_;
    Job trial_;
    Job reading_;
};

} // namespace dl
