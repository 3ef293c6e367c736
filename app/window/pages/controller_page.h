#pragma once

#include "app/window/pages/page.h"

namespace dl {

class FigurePlot;

/// The learned inverse and its dictionary, as they change.
class ControllerPage : public Page {
    Q_OBJECT

public:
    explicit ControllerPage(const Context& context);

protected:
    void refresh() override;

private:
    void presentCorrection();

    FigurePlot* slice_;
    FigurePlot* correction_;
    FigurePlot* dictionary_;
    std::optional<std::size_t> centresShown_;
    Job correctionJob_;
    bool correctionIsStale_ = false;
};

} // namespace dl
