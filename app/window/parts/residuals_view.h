#pragma once

#include "core/design/findings/model_test.h"

#include <QWidget>

namespace dl {

class FigurePlot;

/// What the model leaves unexplained of the tracked signal, and its correlation with itself and with the
/// input.
class ResidualsView : public QWidget {
    Q_OBJECT

public:
    ResidualsView();

    /// `source` names the test's data in the title.
    void present(const ModelTest& test, std::size_t signal, const QString& source);

private:
    FigurePlot* residuals_;
    FigurePlot* autocorrelation_;
    FigurePlot* inputCorrelation_;
};

} // namespace dl
