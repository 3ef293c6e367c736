#include "widgets/panels/plant_drawing.h"

#include "widgets/look/look.h"

#include <QPainter>

namespace dl {
PlantDrawing::PlantDrawing(QWidget* parent) : QWidget(parent) {
    setObjectName("plant drawing");
    setAccessibleName("Drawing of the plant");
    setToolTip("The plant now. As in the plots, the tracked state is blue, its target a dashed orange line, "
               "and the input green.");
    setMinimumHeight(100);
}

void PlantDrawing::present(PlantScene scene) {
    scene_ = std::move(scene);
    update();
}

void PlantDrawing::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), currentLook().paper());
    if (scene_.state.empty() || !allFinite(scene_.state)) {
        return;
    }
    // The picture is 300 by 170, with a line of labels above it.
    const double scale = std::min(width() / 300.0, height() / 192.0);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate((width() - 300 * scale) / 2, (height() - 150 * scale) / 2);
    painter.scale(scale, scale);
    QFont font = painter.font();
    font.setPixelSize(currentLook().presenting ? 15 : 12);
    painter.setFont(font);
    drawPlant(painter, scene_);
}

} // namespace dl
