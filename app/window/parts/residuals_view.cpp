#include "app/window/parts/residuals_view.h"

#include "core/model/diagnostics/residuals.h"
#include "widgets/look/symbol_text.h"
#include "widgets/plots/figure_plot.h"

#include <QGridLayout>

namespace dl {
namespace {

Points evenlySpaced(std::span<const double> values, double first, double step) {
    Points points;
    for (std::size_t index = 0; index < values.size(); ++index) {
        points.add(first + step * static_cast<double>(index), values[index]);
    }
    return points;
}

Figure correlationFigure(const QString& title, std::span<const double> values, double bound,
                         std::size_t rowsPerLag) {
    const double longest = static_cast<double>(rowsPerLag * std::max<std::size_t>(values.size() - 1, 1));
    const double highest = 1.1 * std::max(length(values, Norm::Infinity), 1.5 * bound);
    return {.title = title,
            .xLabel = "lag in rows",
            .x = {0, longest},
            .y = {std::min(1.1 * std::ranges::min(values), -1.5 * bound), highest},
            .layers = {{.stroke = {"chance, 99%", Hue::Grey},
                        .points = evenlySpaced(std::array{-bound, -bound}, 0, longest),
                        .upperEdge = evenlySpaced(std::array{bound, bound}, 0, longest),
                        .size = 0.25},
                       {.stroke = {"", Hue::Blue},
                        .points = evenlySpaced(values, 0, static_cast<double>(rowsPerLag))}}};
}

} // namespace

ResidualsView::ResidualsView()
    : residuals_(new FigurePlot("Residuals")), autocorrelation_(new FigurePlot("Autocorrelation")),
      inputCorrelation_(new FigurePlot("Correlation with the input")) {
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(0, 0, 0, 0);
    grid->setSpacing(2);
    grid->addWidget(residuals_, 0, 0, 1, 2);
    grid->addWidget(autocorrelation_, 1, 0);
    grid->addWidget(inputCorrelation_, 1, 1);
    for (const int index : {0, 1}) {
        grid->setRowStretch(index, 1);
        grid->setColumnStretch(index, 1);
    }
}

void ResidualsView::present(const ModelTest& test, std::size_t signal, const QString& source) {
    const Residuals found = residualsOf(*test.data, test.fit, signal);
    const Signal& measured = test.data->states[signal];
    const auto first = static_cast<double>(found.firstRow);
    const double highest = 1.1 * std::max(length(found.values, Norm::Infinity), 1e-12);
    residuals_->present({.title = qText(measured.name) + " less the model, on the " + source,
                         .xLabel = "row",
                         .yLabel = qText(measured.unit),
                         .x = {first, first + static_cast<double>(found.values.size())},
                         .y = {-highest, highest},
                         .layers = {{.stroke = {"", Hue::Blue, Qt::SolidLine, 0.5},
                                     .points = evenlySpaced(found.values, first, 1)}}});
    autocorrelation_->present(correlationFigure("With itself", found.autocorrelation,
                                                found.autocorrelationBound, found.rowsPerLag));
    inputCorrelation_->present(correlationFigure("With the input", found.inputCorrelation,
                                                 found.inputCorrelationBound, found.rowsPerLag));
}

} // namespace dl
