#pragma once

#include "core/import/import.h"
#include "core/stability/condition.h"
#include "widgets/dialogs/form_dialog.h"
#include "widgets/forms/settings_form.h"

class QProgressBar;
class QPushButton;

namespace dl {

class Banner;
class DataPlot;
class TablePreview;

/// Shows how a file is read and what would be trained on, and takes corrections to the roles and the format.
class ImportDialog : public FormDialog {
    Q_OBJECT

public:
    explicit ImportDialog(QWidget* parent);

    SettingsForm& form() const { return *form_; }
    TablePreview& preview() const { return *preview_; }

    /// `fraction` is asked while the dialog shows that it is working.
    void watchProgress(const std::function<double()>& fraction);
    void presentWorking();
    void presentData(std::shared_ptr<const TrainingData> data, const QString& remarks,
                     const std::optional<RoleAdvice>& advice);
    /// Asks whether the actuator can give no more than the input of these data. Null hides the row.
    void presentRangeQuestion(const TrainingData* data);
    /// What the unused columns would bring, with a button for the first finding's fix. None hides the row.
    void presentProposal(std::span<const Condition> findings);
    /// While those are being tried.
    void presentSeeking();
    void presentFault(const InputError& fault);

signals:
    void moreFilesWanted();
    void adviceTaken();
    void stepFromZeroAgreed();
    void proposalTaken();
    void rangeChosen(dl::Interval range);

private:
    SettingsForm* form_;
    TablePreview* preview_;
    DataPlot* plot_;
    Banner* fault_;
    QLabel* summary_;
    QProgressBar* progress_;
    Banner* advice_;
    QWidget* adviceRow_;
    QWidget* stepRow_;
    QLabel* proposal_;
    QPushButton* takeProposal_;
    QWidget* proposalRow_;
    QLabel* rangeQuestion_;
    QPushButton* wholePercent_;
    QWidget* rangeRow_;
    Interval recordedInputs_;
};

} // namespace dl
