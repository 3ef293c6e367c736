#pragma once

#include "app/window/pages/page.h"
#include "widgets/forms/settings_form.h"

class QPushButton;
class QScrollArea;

namespace dl {

class PidRows;

/// The form of all settings, in the order of the work: data, targets, tuning. What is seldom needed
/// is folded away.
class SettingsPage : public Page {
    Q_OBJECT

public:
    explicit SettingsPage(const Context& context);

    /// Returns whether a shown field took the fault.
    bool showFault(const InputError& fault);
    /// Where a proof is within reach the method's constants lead, and elsewhere the requirements.
    void setProvable(bool provable);

signals:
    void dataFileWanted();
    void columnsWanted();
    void equationsWanted();

protected:
    void refresh() override;

private:
    void addDataRows();
    void addTargetRows();
    void addTuningRows();
    void addFoldedRows();
    void takeEdit(const QString& name, const QString& text, Gesture gesture);
    void takeTransfer(const QString& text);
    void presentSource();
    void presentTransfer();
    void presentRanges();
    void presentRelevantRows(const Settings& settings);

    SettingsForm* form_;
    QScrollArea* scroller_ = nullptr;
    PidRows* pid_ = nullptr;
    QLabel* fileName_;
    QLabel* transferNote_;
    QPushButton* columns_;
    QPushButton* generate_;
    QWidget* fileButtons_;
    QPushButton* equations_;
    QPushButton* drawProfile_;
    bool provable_ = true;
    QString typedTransfer_; ///< while the plant is being trained on
    std::pair<std::size_t, const Analysis*> inForceShown_;
};

std::vector<MenuEntry> stateMenu(const TrainingData& data);

} // namespace dl
