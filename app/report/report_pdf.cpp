#include "app/report/report_pdf.h"

#include "app/report/report_text.h"
#include "widgets/look/symbol_text.h"
#include "widgets/plots/data_plot.h"
#include "widgets/plots/figures/loop_figures.h"
#include "widgets/plots/figures/step_figures.h"
#include "widgets/plots/overlay_lanes.h"

#include <QDate>

namespace dl {
namespace {

void addBlocks(PdfPages& pages, const QStringList& blocks, double fontPoints = PdfPages::kBodyPoints) {
    for (const QString& block : blocks) {
        pages.addHtml(block, fontPoints);
    }
}

void addFigures(PdfPages& pages, std::span<const Figure> figures, double millimetresHigh) {
    QWidget owner;
    std::vector<Plot*> plots;
    for (const Figure& figure : figures) {
        auto* plot = new FigurePlot(figure.title, &owner);
        plot->present(figure);
        plots.push_back(plot);
    }
    pages.addPlots(plots, millimetresHigh);
}

/// In millimetres, with the time axis.
double heightOfLanes(std::size_t lanes) {
    return 12 + 18 * static_cast<double>(lanes);
}

void addRecordPlot(PdfPages& pages, const LabReport& report) {
    const Study& study = report.session.simulation.study();
    DataPlot plot("Record");
    report.fit ? plot.present(report.fit->data, report.fit->fit) : plot.present(study.data);
    pages.addPlots(std::array<Plot*, 1>{&plot}, heightOfLanes(study.data->measuredStates + 1));
}

void addSteps(PdfPages& pages, const StepPicture& steps, const Settings& settings) {
    const std::vector<NamedResponses> named = namedResponses(steps, "This controller", nullptr);
    std::array<Figure, 4> figures = stepFigures(steps, named);
    figures[0] = withCorridor(figures[0], steps.plan, settings);
    figures[1].limits = figures[0].limits;
    addFigures(pages, std::span(figures).first(2), 42);
    addFigures(pages, std::span(figures).last(2), 36);
    pages.addHtml(symbolHtml(shortened(stepPlanText(steps), 400)));
    std::vector<QStringList> cells = stepMeasureCells(steps, named);
    cells.front().replaceInStrings("-\n", "").replaceInStrings("\n", " ");
    pages.addHtml(printedTable(cells));
}

void addRunPlot(PdfPages& pages, const Session& session) {
    std::vector<TraceLane> lanes = runLanes(session, HiddenStates::Hidden);
    std::erase_if(lanes, [](const TraceLane& lane) { return lane.onRequest; });
    const double height = heightOfLanes(lanes.size());
    TracePlot plot("Run");
    plot.setPeriod(session.simulation.study().data->sampleTime);
    plot.setMarkers(editMarkers(session.simulation));
    plot.setLanes(std::move(lanes), "step");
    pages.addPlots(std::array<Plot*, 1>{&plot}, height);
}

void addComparisonPlot(PdfPages& pages, const LabReport& report) {
    const TrainingData& data = *report.session.simulation.study().data;
    TracePlot plot("Comparison");
    plot.setPeriod(data.sampleTime);
    plot.setLanes(overlayLanes(report.comparison, std::vector(report.comparison.size(), true), data), "step");
    pages.addPlots(std::array<Plot*, 1>{&plot}, 62);
}

} // namespace

PdfFile reportAsPdf(const LabReport& report, const QString& name) {
    constexpr qsizetype kLongestTitle = 200;
    constexpr qsizetype kLongestNotes = 2000;
    const Settings& settings = report.session.settings;
    const QString title =
        shortened(settings.text(Key::Title).empty() ? name : qText(settings.text(Key::Title)), kLongestTitle);
    PdfPages pages(title, "DirectLoop " DL_VERSION " · " + QDate::currentDate().toString(Qt::ISODate));
    pages.addHtml("<b>Control design report: " + symbolHtml(title) + "</b>", 15);
    if (!settings.text(Key::Notes).empty()) {
        pages.addHtml(symbolHtml(shortened(qText(settings.text(Key::Notes)), kLongestNotes)));
    }

    pages.addHeading("1  Record");
    addBlocks(pages, recordBlocks(report));
    addRecordPlot(pages, report);
    pages.addHeading("2  Model and fit");
    addBlocks(pages, modelBlocks(report));
    pages.addHeading("3  Tuning");
    addBlocks(pages, tuningBlocks(report));
    pages.addHeading("4  Verdict");
    addBlocks(pages, verdictBlocks(report));

    pages.keepTogether(72);
    pages.addHeading("5  Margins");
    if (!report.loop.curves.empty()) {
        addFigures(
            pages,
            std::array{gainFigure(report.loop), phaseFigure(report.loop), sensitivityFigure(report.loop)},
            44);
    }
    addBlocks(pages, marginsBlocks(report));
    pages.keepTogether(112);
    pages.addHeading("6  Step responses");
    addSteps(pages, report.steps, report.session.simulation.settings());
    pages.addHeading("7  Run");
    addRunPlot(pages, report.session);
    addBlocks(pages, runBlocks(report));
    pages.keepTogether(95);
    pages.addHeading("8  Comparison");
    addComparisonPlot(pages, report);
    addBlocks(pages, comparisonBlocks(report), PdfPages::kSmallPoints);
    return pages.finish();
}

} // namespace dl
