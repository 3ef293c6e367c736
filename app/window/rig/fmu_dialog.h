#pragma once

#include "app/window/rig/signals_dialog.h"
#include "core/rig/fmu/model_description.h"

class QComboBox;
class QTreeWidget;
class QTreeWidgetItem;

namespace dl {

/// Lists an FMU's variables, to pick its input and its readings and to set its parameters. It runs nothing.
class FmuDialog : public SignalsDialog {
    Q_OBJECT

public:
    FmuDialog(fmi::ModelDescription description, const Settings& settings, QWidget* parent);

private:
    void listInputs(const Settings& settings);
    void listReadings(const Settings& settings);
    void listParameters(const Settings& settings);
    void takeTick(QTreeWidgetItem* item);
    void numberReadings();
    void takeChoices(Settings& settings) override;

    fmi::ModelDescription description_;
    QComboBox* input_;
    QTreeWidget* readings_;
    QTreeWidget* parameters_;
    std::vector<QTreeWidgetItem*> ticked_; ///< in the order of the readings
};

} // namespace dl
