#pragma once

#include "app/window/pages/page.h"

class QTabWidget;

namespace dl {

enum class StabilityView { Margins, Theorem };

/// The margins and the proof. It leads with the proof only where one can apply.
class StabilityPage : public Page {
    Q_OBJECT

public:
    explicit StabilityPage(const Context& context);

    void showView(StabilityView view);

protected:
    void refresh() override;

private:
    QTabWidget* views_;
    std::weak_ptr<const TrainingData> chosenFor_;
};

} // namespace dl
