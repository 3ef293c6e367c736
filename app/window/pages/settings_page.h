#pragma once

#include "app/window/pages/page.h"
#include "widgets/forms/settings_form.h"

class QPushButton;
class QScrollArea;

namespace dl {

class PidRows;

/// The form of all settings, in the order of the work: data, tuning, reference.
class SettingsPage : public Page {
    Q_OBJECT

public:
    explicit SettingsPage(const Context& context);

    /// Returns whether a shown field took the fault.
    bool showFault(const InputError& fault);

signals:
    void dataFileWanted();
    void columnsWanted();
    void equationsWanted();

protected:
    void refresh() override;

private:
    void addDataRows();
    void addTuningRows();
    void addRunRows();
    void takeEdit(const QString& name, const QString& text, Gesture gesture);
    void takeTransfer(const QString& text);
    void presentSource();
    void presentTransfer();
    void presentRanges();

    SettingsForm* form_;
    QScrollArea* scroller_ = nullptr;
    PidRows* pid_ = nullptr;
    QLabel* fileName_;
    QLabel* transferNote_;
    QLabel* jitterNote_;
    QPushButton* columns_;
    QPushButton* generate_;
    QWidget* fileButtons_;
    QPushButton* equations_;
    QPushButton* drawProfile_;
    QString typedTransfer_; ///< while the plant is being trained on
    std::pair<std::size_t, const Analysis*> inForceShown_;
};

std::vector<MenuEntry> stateMenu(const TrainingData& data);

} // namespace dl
