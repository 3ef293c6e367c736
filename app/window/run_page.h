#pragma once

#include "app/window/page.h"
#include "widgets/plots/run_lanes.h"

namespace dl {

/// The live plots of the run.
class RunPage : public Page {
    Q_OBJECT

public:
    explicit RunPage(const Context& context);

    TracePlot& plot() const { return *plot_; }

    void showHiddenStates(HiddenStates wanted);

protected:
    void refresh() override;

private:
    /// Before the first step, a move of σ replaces the run but changes nothing that is drawn.
    bool staysBlank() const;
    void startAfresh();
    void followEndlessRun();

    TracePlot* plot_;
    std::optional<std::size_t> markedEdits_;
    std::shared_ptr<const Analysis> blankFor_; ///< the study whose empty plots are on show
    bool endless_ = false;
    HiddenStates hiddenStates_ = HiddenStates::Hidden;
};

} // namespace dl
