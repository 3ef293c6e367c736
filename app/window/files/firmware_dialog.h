#pragma once

#include "app/window/context.h"
#include "core/export/firmware_plan.h"
#include "widgets/dialogs/form_dialog.h"

class QCheckBox;
class QComboBox;
class QLabel;
class QSpinBox;

namespace dl {

class SettingsForm;

/// Chooses a board and the room on it, and shows what the controller takes there and what it loses.
class FirmwareDialog : public FormDialog {
    Q_OBJECT

public:
    explicit FirmwareDialog(const Context& context);

    /// Of what is shown. It is there whenever the dialog can be accepted.
    const std::shared_ptr<const FirmwarePlan>& plan() const { return plan_; }
    bool wantsSketch() const;

private:
    const Board& board() const;
    void addSafetyRows();
    void takeSafetyEdit(const QString& name, const QString& text);
    void presentSafety();
    void keepChoices(Document& document) const;
    void takeBoard();
    void replan();
    void present(const FirmwarePlan& plan);
    void showStatus(const QString& html);
    void growToFit();

    Simulation simulation_;
    Settings settings_;
    std::shared_ptr<const FirmwarePlan> plan_;
    QComboBox* board_;
    QSpinBox* ram_;
    QSpinBox* flash_;
    SettingsForm* safety_;
    QCheckBox* sketch_;
    QLabel* sketchNote_;
    QLabel* size_;
    QLabel* cost_;
    QLabel* status_;
    Job planning_;
};

} // namespace dl
