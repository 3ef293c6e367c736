#pragma once

#include "app/window/pages/page.h"
#include "core/exploration/searches/auto_tune.h"
#include "core/exploration/searches/sweep.h"

class QComboBox;
class QLabel;
class QLineEdit;
class QSpinBox;

namespace dl {

class SweepPlot;
class TracePlot;

/// Sweeps over one or two settings, and auto-tune.
class SweepPage : public Page {
    Q_OBJECT

public:
    explicit SweepPage(const Context& context);

    /// The results as a text for the session, or an empty one.
    const std::string& stored() const { return stored_; }

signals:
    /// A sweep has ended after the user left its plant or file.
    void sweptLate(const std::string& subject, const std::string& stored);

protected:
    void refresh() override {}

private:
    struct AxisRow {
        QComboBox* key;
        QLineEdit* values;
    };

    static AxisRow makeAxisRow(const QString& name, bool optional);
    /// Says so if a sweep or auto-tune is under way.
    bool refuseWhileBusy();
    void startSweep();
    void takeSweep(Sweep sweep, const std::string& subject, const QString& plant);
    void adoptPoint(std::size_t point);
    void startAutoTune();
    void adoptTuning(const Settings& from, const TuningResult& result);
    void presentSweep(Sweep sweep);
    void presentTuning(std::vector<PinnedRun> runs);
    void restoreSweep();
    void followSubject();
    void say(const QString& text);

    std::array<AxisRow, 2> axes_;
    QSpinBox* seeds_;
    QLabel* status_;
    SweepPlot* plot_;
    TracePlot* tuningPlot_;
    std::vector<PinnedRun> beforeAndAfter_;
    std::string stored_;
    std::string subject_;
    std::map<std::string, Sweep> putAside_;
    Job job_{Job::WorkAtRisk::Result};
};

} // namespace dl
