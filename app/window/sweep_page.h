#pragma once

#include "app/window/page.h"
#include "core/exploration/auto_tune.h"

class QComboBox;
class QLabel;
class QLineEdit;
class QSpinBox;

namespace dl {

class SweepPlot;

/// Sweeps over one or two settings, and auto-tune.
class SweepPage : public Page {
    Q_OBJECT

public:
    explicit SweepPage(const Context& context);

protected:
    void refresh() override {}

private:
    struct AxisRow {
        QComboBox* key;
        QLineEdit* values;
    };

    static AxisRow makeAxisRow(const QString& name, bool optional);
    void startSweep();
    void adoptPoint(std::size_t point);
    void startAutoTune();
    void adoptTuning(const Settings& from, const TuningResult& result);
    void say(const QString& text);

    std::array<AxisRow, 2> axes_;
    QSpinBox* seeds_;
    QLabel* status_;
    SweepPlot* plot_;
    Job job_;
};

} // namespace dl
