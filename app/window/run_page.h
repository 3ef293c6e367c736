#pragma once

#include "app/window/page.h"

namespace dl {

class TracePlot;

/// The live plots of the run.
class RunPage : public Page {
    Q_OBJECT

public:
    explicit RunPage(const Context& context);

    TracePlot& plot() const { return *plot_; }

protected:
    void refresh() override;

private:
    void startAfresh();
    void followEndlessRun();

    TracePlot* plot_;
    std::optional<std::size_t> markedEdits_;
    bool endless_ = false;
};

} // namespace dl
