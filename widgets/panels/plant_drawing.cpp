#include "widgets/panels/plant_drawing.h"

#include "widgets/look/look.h"

#include <QPainter>

namespace dl {
namespace {

constexpr double kCanvasWidth = 300;
constexpr double kLabelsHeight = 22; ///< a line above the canvas

} // namespace

PlantDrawing::PlantDrawing(QWidget* parent) : QWidget(parent) {
    setObjectName("plant drawing");
    setAccessibleName("Drawing of the plant");
    setToolTip("The plant now. As in the plots, the tracked state is blue, its target a dashed orange line, "
               "and the input green.");
    setMinimumHeight(60);
}

void PlantDrawing::present(PlantScene scene) {
    const double before = canvasHeightOf(std::exchange(scene_, std::move(scene)));
    if (canvasHeightOf(scene_) != before) {
        emit proportionsChanged();
    }
    update();
}

int PlantDrawing::heightAt(int width) const {
    return qRound(width * (canvasHeightOf(scene_) + kLabelsHeight) / kCanvasWidth);
}

void PlantDrawing::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), currentLook().paper());
    if (scene_.state.empty() || !allFinite(scene_.state)) {
        return;
    }
    const double whole = canvasHeightOf(scene_) + kLabelsHeight;
    const double scale = std::min(width() / kCanvasWidth, height() / whole);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate((width() - kCanvasWidth * scale) / 2,
                      (height() - whole * scale) / 2 + (kLabelsHeight - 1) * scale);
    painter.scale(scale, scale);
    QFont font = painter.font();
    font.setPixelSize(currentLook().presenting ? 15 : 12);
    painter.setFont(font);
    drawPlant(painter, scene_);
}

} // namespace dl
