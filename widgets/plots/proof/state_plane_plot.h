#pragma once

#include "core/exploration/pictures/state_plane.h"
#include "widgets/plots/plot.h"

namespace dl {

/// The data, the steady states, the proven region or its leaks, and the moving state.
class StatePlanePlot : public Plot {
    Q_OBJECT

public:
    using Plot::Plot;

    /// A null plane shows nothing. Without a layer the region leaks. One that is not `proven` is drawn faint.
    void present(std::shared_ptr<const StatePlane> plane, std::optional<std::size_t> layer, bool proven);
    /// Its last point is the present state.
    void setPath(Points path);

    /// Of the region as it is drawn.
    std::size_t cellsShown() const { return cellsShown_; }
    bool showsLeaks() const { return plane_ && !layer_; }
    const Points& path() const { return path_; }

protected:
    void compose() override;

private:
    Hue regionHue() const;
    void paintCells();
    void paintPath(QCPPainter& painter) const;

    std::shared_ptr<const StatePlane> plane_;
    std::optional<std::size_t> layer_;
    bool proven_ = false;
    Points path_;
    QImage cells_;
    std::size_t cellsShown_ = 0;
    Lane lane_;
};

} // namespace dl
