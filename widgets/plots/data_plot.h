#pragma once

#include "core/plant/plant.h"
#include "widgets/plots/plot.h"

namespace dl {

/// A record, with the model's free run over the rows that judge it.
class DataPlot : public Plot {
    Q_OBJECT

public:
    explicit DataPlot(const QString& name, QWidget* parent = nullptr);

    /// Null data clear the plot.
    void present(std::shared_ptr<const TrainingData> data, std::optional<FitReport> fit = {});

protected:
    void compose() override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;

private:
    Points pointsOf(std::span<const double> values, std::size_t firstRow) const;

    std::shared_ptr<const TrainingData> data_;
    std::optional<FitReport> fit_;
};

} // namespace dl
