#pragma once

#include "widgets/panels/plant_pictures.h"

#include <QWidget>

namespace dl {

class PlantDrawing : public QWidget {
    Q_OBJECT

public:
    explicit PlantDrawing(QWidget* parent = nullptr);

    void present(PlantScene scene);
    QSize sizeHint() const override { return {300, 170}; }
    /// At which the drawing fills that width.
    int heightAt(int width) const;

signals:
    void proportionsChanged();

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    PlantScene scene_;
};

} // namespace dl
