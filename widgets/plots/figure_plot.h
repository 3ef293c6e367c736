// A plot of one lane that is described by value, and the figures made that way.
#pragma once

#include "core/exploration/pictures/correction_picture.h"
#include "core/exploration/searches/remedy.h"
#include "core/stability/map.h"
#include "widgets/plots/limit_lines.h"

namespace dl {

struct FigureLayer {
    Stroke stroke;
    Points points;
    Points upperEdge;                                             ///< when given, a band up from `points`
    QCPScatterStyle::ScatterShape mark = QCPScatterStyle::ssNone; ///< when given, marks instead of a line
    double size = 0;                                              ///< of a mark, or the opacity of a band
    bool parametric = false; ///< a line through the points in their order, whatever their x
};

enum class LogarithmicAxes { None, Horizontal, Both };

struct Figure {
    QString title;
    QString xLabel;
    QString yLabel;
    Interval x = kNoRange;
    Interval y = kNoRange;
    LogarithmicAxes logarithmic = LogarithmicAxes::None;
    std::vector<FigureLayer> layers; ///< from the back to the front
    std::vector<LimitLine> limits;
};

class FigurePlot : public Plot {
    Q_OBJECT

public:
    using Plot::Plot;

    void present(Figure figure);

protected:
    void compose() override;
    /// Without an area while there is no figure.
    const Lane& lane() const { return lane_; }

private:
    Figure figure_;
    Lane lane_;
};

Figure sigmaFigure(const SigmaCurve& curve, Interval sigmas, double currentSigma);
Figure widestGapFigure(const Remedy& remedy, const Points& trainingSteps, const Signal& signal,
                       std::size_t state);
Figure sliceFigure(const ControllerSlice& slice, const TrainingData& data);
Figure dictionaryFigure(const DictionaryPicture& picture, const TrainingData& data);

Figure correctionFigure(const CorrectionPicture& picture, const Signal& tracked, const Signal& input);
Figure passErrorsFigure(const Metrics& metrics);

} // namespace dl
