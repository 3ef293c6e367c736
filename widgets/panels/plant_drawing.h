#pragma once

#include "core/base/state.h"

#include <QWidget>

namespace dl {

/// One moment of a run, in physical units.
struct PlantScene {
    std::string plant; ///< its name; an unknown one is drawn as gauges
    QStringList stateNames;
    std::vector<Interval> ranges; ///< of the states in the training data
    State state;
    std::size_t tracked = 0;
    double target = 0;
    double inputShare = 0; ///< from 0 at the least input to 1 at the greatest
};

class PlantDrawing : public QWidget {
    Q_OBJECT

public:
    explicit PlantDrawing(QWidget* parent = nullptr);

    void present(PlantScene scene);
    QSize sizeHint() const override { return {300, 170}; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    PlantScene scene_;
};

} // namespace dl
