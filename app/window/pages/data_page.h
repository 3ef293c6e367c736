#pragma once

#include "app/window/pages/page.h"
#include "core/exploration/searches/data_advice.h"

class QLabel;
class QPushButton;
class QTabWidget;

namespace dl {

class ConditionList;
class DataPlot;
class ResidualsView;
class TransferRow;
class ValidationView;

/// The training and validation data, the report on them, and advice on thinning and past outputs.
class DataPage : public Page {
    Q_OBJECT

public:
    explicit DataPage(const Context& context);

protected:
    void refresh() override;

private:
    void presentViews();
    void presentModel();
    void presentEstimates();
    void seekAdvice();
    void applyAdvice();

    QTabWidget* views_;
    DataPlot* plot_;
    ValidationView* validation_;
    ResidualsView* residuals_;
    QLabel* model_;
    TransferRow* transfer_;
    QLabel* estimates_;
    ConditionList* findings_;
    QLabel* adviceText_;
    QPushButton* apply_;
    QWidget* adviceRow_;
    std::shared_ptr<const Shaper> shown_; ///< new whenever the data, the plant or the design is

    std::optional<Settings> settingsShown_;
    DataAdvice advice_;

    Job adviceJob_;
};

} // namespace dl
