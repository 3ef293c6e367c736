#pragma once

#include "app/window/pages/page.h"
#include "app/window/parts/pid_beside.h"
#include "core/control/laws/pid.h"
#include "widgets/forms/settings_form.h"

class QPushButton;

namespace dl {

/// Adds the PID's constants to a form, to be typed in standard or in parallel form. The widget itself goes
/// below them, and shows the resulting PID in both forms, with its margins.
class PidRows : public Page {
    Q_OBJECT

public:
    PidRows(const Context& context, SettingsForm& form);

    /// What the constants that are not typed came to.
    ValuesInForce valuesInForce() const;

signals:
    void gainsChanged();

protected:
    void refresh() override;

private:
    enum class Term { Proportional, Integral, Derivative };

    /// All that the margins depend on.
    struct Subject {
        std::shared_ptr<const Shaper> shaper; ///< new whenever the models are
        std::optional<PidGains> gains;
        std::vector<double> levels;

        bool operator==(const Subject&) const = default;
    };

    void takeParallel(Term term, const QString& text);
    Settings withParallel(Term term, double value) const;
    void presentFields();
    void presentMargins();

    SettingsForm& form_;
    Editor* formChoice_ = nullptr;
    bool parallel_ = false;
    std::array<Editor*, 3> terms_{}; ///< Kp, Ki and Kd
    QLabel* gains_;
    QLabel* margins_;
    QPushButton* retune_;
    std::optional<StandardPid> shown_;
    Subject subject_;
    PidBeside beside_;
    Job marginsJob_;
};

} // namespace dl
