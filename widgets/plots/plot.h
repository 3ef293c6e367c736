// The base of every plot: lanes stacked in one figure, each with its title and legend above it.
// A subclass keeps what it shows and builds its lanes in compose(), so a change of look simply builds them
// anew.
#pragma once

#include "core/exploration/pictures/controller_picture.h"
#include "widgets/look/look.h"
#include "widgets/plots/lane_header.h"

namespace dl {

struct Lane {
    QCPAxisRect* area = nullptr;
    LaneHeader* header = nullptr;
    QCPAxis* x = nullptr;
    QCPAxis* y = nullptr;
};

struct Stroke {
    QString label; ///< empty: not in the legend
    Hue hue = Hue::Blue;
    Qt::PenStyle style = Qt::SolidLine;
    double weight = 1;
    double strength = 1; ///< below 1, the hue is thinned toward the paper
};

/// How a plot is set for print instead of for the screen.
struct PrintStyle {
    double fontPoints = 9;
    std::optional<std::size_t> onlyLane;
};

class Plot : public QCustomPlot {
    Q_OBJECT

public:
    explicit Plot(const QString& name, QWidget* parent = nullptr);

    /// The lanes that can be printed alone.
    virtual QStringList laneTitles() const { return {}; }
    void setPrintStyle(std::optional<PrintStyle> style);

    QSize minimumSizeHint() const override { return {120, 90}; }
    QSize sizeHint() const override { return {300, 220}; }

    /// Lets other threads have the processor between two parts of the picture.
    void setYielding(bool yielding) { yielding_ = yielding; }

protected:
    virtual void compose() = 0;
    void recompose();
    void paintEvent(QPaintEvent* event) override;

    const std::optional<PrintStyle>& printStyle() const { return print_; }
    /// Print is always on white.
    Look look() const { return print_ ? Look() : currentLook(); }
    QFont plotFont() const;
    QPen penOf(const Stroke& stroke) const;

    Lane addLane(const QString& title, const QString& xLabel, const QString& yLabel);
    void addLine(const Lane& lane, const Points& points, const Stroke& stroke);
    /// Through the points in their order.
    void addPath(const Lane& lane, const Points& points, const Stroke& stroke);
    void addMarks(const Lane& lane, const Points& points, const Stroke& stroke,
                  QCPScatterStyle::ScatterShape shape, double size);
    /// The two edges must share their x.
    void addBand(const Lane& lane, const Points& lower, const Points& upper, const Stroke& stroke,
                 double opacity);
    /// `draw` runs at each replot, clipped to the lane, above its grid.
    void addPainting(const Lane& lane, std::function<void(QCPPainter&)> draw);

    static void makeLogarithmic(QCPAxis* axis);
    /// Shows the range with a little air, whatever its size.
    static void fit(QCPAxis* axis, Interval range);

private:
    QCPGraph* addPoints(const Lane& lane, const Points& points);
    /// Qt writes no clipping into SVG, so what spills out of a lane is painted over.
    void maskMargins(QCPPainter& painter) const;
    void styleAxis(QCPAxis* axis, const QString& label);

    std::optional<PrintStyle> print_;
    bool yielding_ = false;
    QCPMarginGroup* margins_;
    std::vector<std::unique_ptr<QCPLayerable>> paintings_;
};

/// Grows a range, which may start as kNoRange, to hold the finite values.
Interval including(Interval range, std::span<const double> values);

} // namespace dl
