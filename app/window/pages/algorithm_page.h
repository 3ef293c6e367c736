#pragma once

#include "app/window/pages/page.h"
#include "widgets/plots/figures/algorithm_figures.h"

#include <QVariantAnimation>

class QButtonGroup;
class QLabel;
class QPushButton;

namespace dl {

/// The step that the run will take next, drawn one part of Algorithm 1 at a time.
class AlgorithmPage : public Page {
    Q_OBJECT

public:
    explicit AlgorithmPage(const Context& context);

    void showPart(AlgorithmPart part);

protected:
    void refresh() override;

private:
    void presentPart();

    QButtonGroup* parts_;
    QPushButton* next_;
    QLabel* caption_;
    FigurePlot* plane_;
    FigurePlot* slice_;
    std::optional<AlgorithmPicture> picture_;
    std::shared_ptr<const TrainingData> data_; ///< that the picture is of
    QVariantAnimation projection_;
};

} // namespace dl
