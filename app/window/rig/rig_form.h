// The controls of the Rig tab, in the order in which they are used.
#pragma once

#include "app/window/rig/rig_connection.h"
#include "core/design/findings/next_experiment.h"
#include "widgets/forms/settings_form.h"

class QPushButton;

namespace dl {

class PortRows;

class RigForm : public SettingsForm {
    Q_OBJECT

public:
    explicit RigForm(Context context);

    /// Throws InputError.
    PortChoice portChoice() const;
    /// The document's, but with this form's limits and experiment, which concern the rig and no simulated
    /// plant.
    Settings rigSettings() const;

    /// `connection` is null when there is none.
    void presentConnection(const RigConnection* connection);
    void presentSettings();
    PortRows& ports() const { return *ports_; }

signals:
    void connectWanted();
    void armWanted();
    /// With `rigSettings`, or those changed to the experiment that a button names.
    void recordWanted(const Settings& settings);
    void runWanted();
    void boardStartWanted();
    void inputMoved(double input);

private:
    void addRecordRows();
    /// Nothing unless the record in use is a thin one of a real plant.
    std::optional<ExperimentPlan> advisedExperiment() const;
    void takeEdit(const QString& name, const QString& text, Gesture gesture);
    void takeInput(const QString& text);

    Context context_;
    Settings own_;
    PortRows* ports_;
    QPushButton* connect_;
    QPushButton* startBoard_;
    QPushButton* arm_;
    QPushButton* record_;
    QPushButton* stepTest_;
    QPushButton* relayTest_;
    QPushButton* advised_;
    QPushButton* run_;
    Editor* input_;
    std::optional<Interval> knownInputs_;
    Interval armedLimits_;
    Activity activity_ = Activity::Watching;
};

} // namespace dl
