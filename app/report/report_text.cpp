#include "app/report/report_text.h"

#include "app/document/values_in_force.h"
#include "core/base/text.h"
#include "core/design/findings/description.h"
#include "core/design/findings/transfer_formula.h"
#include "core/design/pid_gains.h"
#include "core/settings/value.h"
#include "core/verdict/region_conditions.h"
#include "core/verdict/robustness_conditions.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/comparison_table.h"
#include "widgets/panels/measures_text.h"
#include "widgets/panels/verdict_panel.h"

namespace dl {
namespace {

QString sentences(const QStringList& parts) {
    constexpr qsizetype kLongestParagraph = 3000;
    return symbolHtml(shortened(parts.join(' '), kLongestParagraph));
}

QString signalText(const Signal& signal) {
    const Interval range = rangeOf(signal.values);
    return shortened(qText(signal.name), 60) + " (" + qNumber(range.lower) + " to " + qNumber(range.upper) +
           (signal.unit.empty() ? "" : " " + shortened(qText(signal.unit), 20)) + ")";
}

/// Its status in a word, so that it reads in black and white too.
QString conditionHtml(const Condition& condition) {
    const bool evidence = condition.isEvidence && condition.status == Status::Pass;
    const char* word = evidence ? "evidence"
                                : std::array{"holds", "fails", "open",
                                             "warning"}[static_cast<std::size_t>(condition.status)];
    QString details = condition.inequality.empty() ? QString() : qText(condition.inequality) + ".";
    details += condition.advice.empty() ? QString() : " " + withLabels(condition.advice);
    return QString("<table cellspacing='0' cellpadding='0'><tr><td width='62' style='color:%1'><b>%2</b></td>"
                   "<td><b>%3.</b> %4</td></tr></table>")
        .arg(Look().colour(evidence ? Hue::Blue : hueOf(condition.status)).name(), word,
             sentences({qText(condition.title)}), sentences({details}));
}

/// As in the window: where the theorem cannot apply, or a region stands in its place, its conditions say
/// nothing.
bool isWorthPrinting(const Condition& condition, const Report& verdict) {
    const std::string& name = condition.name;
    if (condition.isEvidence || condition.status == Status::Warning || name == verdict.decidedBy ||
        name == kRobustnessCondition || name == "plant") {
        return true;
    }
    return verdict.seeksRegion ? name == kRegionCondition || name == kRegionHoldOutCondition
                               : verdict.whyNoTheorem.empty() || name == kHoldOutCondition ||
                                     name == kOperatingCondition || name == "gamma_delta";
}

/// Those that shape this kind of controller, then any other that the user gave.
std::vector<Key> reportedKeys(const Study& study, const Settings& settings) {
    std::vector<Key> keys{Key::ControllerKind, Key::Preset, Key::InputMin, Key::InputMax};
    if (study.tunesByTrial || study.lawKind->needsPidGains) {
        keys.insert(keys.end(), {Key::TuningJitter, Key::TuningSensitivity, Key::TuningLoad});
    }
    if (study.law->traits().keepsStrip) {
        keys.insert(keys.end(), {Key::Sigma, Key::GammaDelta, Key::LearningMode, Key::Coherence,
                                 Key::LearningWindow, Key::KernelWidth, Key::ReferenceIntegral});
    }
    for (const Setting& row : catalog()) {
        const bool toldElsewhere = row.stage == Stage::Nothing || row.stage <= Stage::Validation ||
                                   row.key == Key::PlantName || std::ranges::count(keys, row.key) > 0;
        if (!toldElsewhere && settings.value(row.key) != Settings().value(row.key)) {
            keys.push_back(row.key);
        }
    }
    return keys;
}

QString pidHtml(const QString& name, const PidGains& gains, const DesignStage& stage) {
    return "<b>" + name + ".</b> " +
           sentences({"Standard form: " + qText(describePid(gains, stage)) + ".",
                      "Parallel form: " + qText(describeParallelPid(gains, stage)) + "."});
}

QString pidName(const Study& study) {
    return hasOwnPid(study.settings) ? "Your PID" : "Tuned PID";
}

QStringList marginCells(const QString& name, const Margins& margins, double sampleTime) {
    if (!margins.stable) {
        return {name, "unstable", "–", "–", "–", "–"};
    }
    const double delay = std::min(margins.moreDelay, margins.lessDelay);
    return {name,
            qNumber(margins.sensitivityPeak),
            std::isinf(margins.gainUp) ? "no limit" : "×" + qNumber(margins.gainUp),
            margins.gainDown > 0 ? "×" + qNumber(margins.gainDown) : "no limit",
            std::isinf(margins.phaseDegrees) ? "no limit" : qNumber(margins.phaseDegrees) + "°",
            std::isinf(delay) ? "no limit" : qDuration(delay, sampleTime)};
}

} // namespace

QString shortened(const QString& text, qsizetype most) {
    const QString line = text.simplified();
    return line.size() > most ? line.left(most - 1) + "…" : line;
}

QString printedTable(std::span<const QStringList> rows) {
    return tableHtml(rows, Look().tint(Hue::Ink, 0.1));
}

QStringList recordBlocks(const LabReport& report) {
    const Study& study = report.session.simulation.study();
    const TrainingData& data = study.data->wholeRecord();
    QStringList signalTexts;
    for (const Signal& state : std::span(data.states).first(data.measuredStates)) {
        signalTexts << signalText(state);
    }
    for (const Signal& disturbance : data.disturbances) {
        signalTexts << "the disturbance " + signalText(disturbance);
    }
    const QString source =
        study.retrained ? "The record is of the run itself, on which the controller was retrained."
        : study.fromFile
            ? "The record is from " + dataFileNames(study.settings) + "."
            : "The record was generated on the simulated plant “" + qText(study.plant->name) + "”.";
    QStringList parts{
        source,
        "It has " + QString::number(data.rows()) + " rows" +
            (data.sampleTime > 0 ? ", " + qNumber(data.sampleTime, 4) + " s apart." : ", and no clock."),
        "The input is " + signalText(data.input) +
            (data.opposingInput.empty()
                 ? ""
                 : ", which is negative where “" + qText(data.opposingInput) + "” is on") +
            ", and the record measures " + signalTexts.join(", ") + ".",
        withLabels(join(study.data->notes, " "))};
    return {sentences(parts)};
}

QStringList modelBlocks(const LabReport& report) {
    const Simulation& simulation = report.session.simulation;
    const Study& study = simulation.study();
    QStringList blocks;
    const DesignDescription design = describeDesign(study);
    QStringList parts{qText(design.headline), qText(join(design.model, " "))};
    if (const Identification* found = study.structure(); found != nullptr && found->isUsable()) {
        const double level = shownLevelOf(*found, study, simulation.options().target.range());
        blocks << "<b>G(s) = " +
                      symbolHtml(qText(transferFormula(shownTransferFunction(level, *found, *study.data)))) +
                      "</b> " +
                      sentences({"about " + qText(study.data->states[found->tracked].name) + " = " +
                                 qNumber(level) +
                                 (study.data->sampleTime > 0 ? ", with time in seconds."
                                                             : ", with time in rows.")});
    }
    if (report.fit) {
        parts << "The model's " + qText(measureOf(report.fit->fit)) +
                     (report.fit->fit.firstRow > 0 ? " over the last quarter of the rows"
                                                   : " over the record") +
                     " is " + qNumber(report.fit->fit.percentOf(study.tracked), 2) + "%.";
    }
    if (report.validation) {
        parts << "On the validation data its fit is " +
                     qNumber(report.validation->fit.percentOf(study.tracked), 2) + "%.";
    }
    const Estimates& trained = study.calibration().trained;
    parts << QString("The method's estimates, in scaled units, are δ̂ = %1, γ̂* = %2, γ̂_g = %3 and ε̂ = %4.")
                 .arg(qNumber(trained.delta), qNumber(trained.gammaStar), qNumber(trained.gammaG),
                      qNumber(trained.epsilon));
    blocks << sentences(parts);
    for (const Condition& finding : report.findings) {
        // The notes stand with the record.
        if (finding.status != Status::Pass && finding.name != "note") {
            blocks << conditionHtml(finding);
        }
    }
    return blocks;
}

QStringList tuningBlocks(const LabReport& report) {
    constexpr std::size_t kColumns = 3;
    const Simulation& simulation = report.session.simulation;
    const Study& study = simulation.study();
    const Settings& settings = simulation.settings();
    const ValuesInForce automatic = valuesInForce(simulation, *study.analysis);
    QStringList cells{"Observer: <b>" + QString(study.usesObserver ? "on" : "off") + "</b>"};
    for (const Key key : reportedKeys(study, settings)) {
        const Setting& row = setting(key);
        const bool chosen = settings.isAutomatic(key) && automatic.contains(key);
        const bool inSteps = row.unit == "s" && key != Key::PlantPeriod && study.data->sampleTime == 0;
        const std::string unit = inSteps ? "steps" : row.unit;
        if (key != Key::Observer) {
            cells << symbolHtml(qText(row.label + (row.symbol.empty() ? "" : " " + row.symbol))) + ": <b>" +
                         symbolHtml(shortened(chosen ? automatic.at(key) : qText(textOf(settings.value(key))),
                                              100)) +
                         "</b>" + (unit.empty() ? "" : " " + symbolHtml(qText(unit))) +
                         (chosen ? " (auto)" : "");
        }
    }
    constexpr qsizetype kCellsInBlock = 10 * kColumns;
    QStringList blocks;
    for (qsizetype first = 0; first < cells.size(); first += kCellsInBlock) {
        QString html = "<table width='100%' cellspacing='0' cellpadding='0'>";
        std::size_t column = 0;
        for (const QString& cell : cells.mid(first, kCellsInBlock)) {
            html += QString(column++ % kColumns == 0 ? "<tr>" : "") + "<td width='33%'>" + cell + "</td>";
        }
        blocks << html + "</table>";
    }
    if (const std::optional<PidGains> gains = report.pid ? report.pid : study.pidGains) {
        blocks << pidHtml(pidName(study) + (report.pid ? ", for comparison" : ""), *gains, study);
    }
    return blocks;
}

QStringList verdictBlocks(const LabReport& report) {
    const Report& verdict = report.verdict;
    const Hue hue = verdict.loopHolds ? hueOf(Status::Warning) : hueOf(verdict.verdict);
    const QString name = verdictTitle(verdict.verdict);
    const QString headline = headlineOf(verdict);
    QStringList blocks{
        QString("<table width='100%' cellspacing='0' cellpadding='4' bgcolor='%1'><tr><td><b>%2.</b> %3"
                "</td></tr></table>")
            .arg(Look().tint(hue, 0.2).name(), symbolHtml(headline == name ? name : name + ": " + headline),
                 sentences({qText(verdict.summary), (verdict.whyNoTheorem.empty() || verdict.seeksRegion
                                                         ? ""
                                                         : "The theorem cannot apply here. ") +
                                                        qText(verdict.whyNoTheorem)}))};
    for (const Condition& condition : verdict.conditions) {
        if (isWorthPrinting(condition, verdict)) {
            blocks << conditionHtml(condition);
        }
    }
    const Guesses& guesses = report.session.simulation.options().guesses;
    const QString premises =
        verdict.seeksRegion
            ? "It requires that the whole state is measured, and that the model's error bounds hold, as the "
              "held-out steps test. The region is DirectLoop's extension, not the paper's theorem."
            : QString("It rests on estimates from a finite record, and on the guesses λ₁ = %1, λ₂ = %2 and β "
                      "= %3, which no data can confirm.")
                  .arg(qNumber(guesses.lambda1), qNumber(guesses.lambda2), qNumber(guesses.beta));
    blocks
        << "<b>Provisos.</b> " +
               sentences(
                   {"The verdict is on the simulated run.", premises,
                    "It holds while the plant behaves as it did in the record. Only “Guaranteed” is a proof; "
                    "“Operating region”, the margins and the band are evidence from samples and models."});
    return blocks;
}

QStringList marginsBlocks(const LabReport& report) {
    if (!report.robustness) {
        return {"The input can hold none of the targets, so the loop has no margins there."};
    }
    const Study& study = report.session.simulation.study();
    std::vector<QStringList> rows{
        {"At worst over targets and models", "Sensitivity peak Ms", "More gain", "Less gain", "Phase margin",
         "Delay margin"},
        marginCells("This controller", report.robustness->margins, study.data->sampleTime)};
    if (report.loop.pid) {
        rows.push_back(marginCells(pidName(study) + ", at its highest peak", report.loop.pid->margins,
                                   study.data->sampleTime));
    }
    return {printedTable(rows)};
}

QStringList runBlocks(const LabReport& report) {
    const Simulation& simulation = report.session.simulation;
    const Study& study = simulation.study();
    return {sentences(
        {"Simulated for " + qDuration(static_cast<double>(simulation.steps()), study.data->sampleTime) +
             (study.plant->fit ? " on the plant that was fitted to the record: "
                               : " on the plant “" + qText(study.plant->name) + "”: ") +
             measuresText(simulation.metrics(), simulation.diverged()) + ".",
         qText(simulation.divergence()),
         "Errors are shares of the targets' span. Jitter is the RMS change of the resting input, as a "
         "share of its range."})};
}

QStringList comparisonBlocks(const LabReport& report) {
    std::vector<QStringList> measures = comparisonCells(report.comparison);
    const std::vector<QStringList> differences = differingSettingCells(report.comparison);
    QStringList remarks;
    for (std::size_t run = 0; run < report.comparison.size(); ++run) {
        QString& name = measures[run + 1].front();
        name = shortened(name, 40);
        QStringList differing;
        for (qsizetype key = 0; run > 0 && key < differences.front().size(); ++key) {
            if (differences[run + 1][key] != differences[1][key]) {
                differing << differences.front()[key].simplified() + " = " + differences[run + 1][key];
            }
        }
        const QString remark = (differing.isEmpty() ? QString() : differing.join(", ") + ". ") +
                               remarkOn(report.comparison[run]);
        if (!remark.isEmpty()) {
            remarks << "<b>" + symbolHtml(name) + ":</b> " + sentences({shortened(remark, 400)});
        }
    }
    return QStringList{printedTable(measures)} + remarks;
}

} // namespace dl
