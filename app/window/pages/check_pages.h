// The docks on the right: the verdict, the map and the plant.
#pragma once

#include "app/window/pages/page.h"

class QLabel;

namespace dl {

class MapPlot;
class PlantDrawing;
class VerdictPanel;

class VerdictPage : public Page {
    Q_OBJECT

public:
    explicit VerdictPage(const Context& context);

protected:
    void refresh() override;

private:
    QLabel* subject_;
    VerdictPanel* panel_;
};

class MapPage : public Page {
    Q_OBJECT

public:
    MapPage(const Context& context, const QString& name);

protected:
    void refresh() override;

private:
    MapPlot* plot_;
};

class PlantPage : public Page {
    Q_OBJECT

public:
    explicit PlantPage(const Context& context);

protected:
    void refresh() override;

private:
    QLabel* subject_;
    PlantDrawing* drawing_;
};

} // namespace dl
