#pragma once

#include "app/window/page.h"
#include "core/exploration/data_advice.h"

class QLabel;
class QPushButton;

namespace dl {

class ConditionList;
class DataPlot;

/// The training data, the report on them, and advice on thinning and past outputs.
class DataPage : public Page {
    Q_OBJECT

public:
    explicit DataPage(const Context& context);

protected:
    void refresh() override;

private:
    void presentModel();
    void presentEstimates();
    void seekAdvice();
    void applyAdvice();

    DataPlot* plot_;
    QLabel* model_;
    QLabel* estimates_;
    ConditionList* findings_;
    QLabel* adviceText_;
    QPushButton* apply_;
    QWidget* adviceRow_;
    std::shared_ptr<const Shaper> shown_; ///< new whenever the data, the plant or the design is

    DataAdvice advice_;

    Job adviceJob_;
};

} // namespace dl
