#pragma once

#include "app/window/pages/page.h"

namespace dl {

class StatePlanePlot;
struct StatePlane;

/// Keeps the state plane in step with the checks and the run.
class StatePlaneView : public Page {
    Q_OBJECT

public:
    explicit StatePlaneView(const Context& context);

protected:
    void refresh() override;

private:
    StatePlanePlot* plot_;
    std::shared_ptr<const Analysis> analysis_;
    std::shared_ptr<const StatePlane> plane_; ///< of that
};

} // namespace dl
