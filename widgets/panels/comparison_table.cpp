#include "widgets/panels/comparison_table.h"

#include "core/settings/value.h"
#include "widgets/forms/settings_form.h"
#include "widgets/look/look.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/verdict_panel.h"

#include <QHeaderView>
#include <QScrollBar>
#include <QTimer>

namespace dl {
namespace {

QStringList measureCells(const PinnedRun& run) {
    const Metrics& metrics = run.metrics;
    const bool covered = lawKindOf(run.settings).isMethod;
    return {qText(run.name),
            run.diverged ? "diverged" : qPercent(metrics.meanErrorPercent),
            qPercent(metrics.jitterPercent, 2),
            qPercent(metrics.settledErrorPercent),
            qNumber(metrics.rmsError),
            qPercent(metrics.overshootPercent),
            qDuration(metrics.settlingSteps, run.sampleTime),
            qNumber(metrics.inputEffort),
            covered ? QString::number(metrics.dictionary) : "–",
            covered ? QString::number(metrics.emptyStrips) : "–",
            covered ? verdictTitle(run.verdict) : "–"};
}

/// A run's value of a setting at its start, and where edits changed it, its last one.
QString valueText(const PinnedRun& run, Key key) {
    if (key == Key::DataFile) {
        return dataFileNames(run.settings);
    }
    Settings last = run.settings;
    for (const std::string& event : run.settings.texts(Key::RunEvents)) {
        try {
            last.assign(event.substr(event.find(':') + 1));
        } catch (const InputError&) {
            // Only an altered file holds such an event, and it changed nothing.
        }
    }
    const QString first = qText(textOf(run.settings.value(key))).left(40);
    return last.value(key) == run.settings.value(key)
               ? first
               : first + " → " + qText(textOf(last.value(key))).left(40);
}

std::vector<Key> keysThatDiffer(std::span<const PinnedRun> runs) {
    std::vector<Key> keys;
    for (const Setting& row : catalog()) {
        const auto differs = [&](const PinnedRun& run) {
            return run.settings.value(row.key) != runs.front().settings.value(row.key) ||
                   (steersRun(row.key) && valueText(run, row.key) != valueText(runs.front(), row.key));
        };
        if (row.stage != Stage::Nothing && row.key != Key::RunEvents && std::ranges::any_of(runs, differs)) {
            keys.push_back(row.key);
        }
    }
    return keys;
}

} // namespace

std::vector<QStringList> comparisonCells(std::span<const PinnedRun> runs) {
    std::vector<QStringList> rows{{"Run", "Mean\nerror %", "Jitter\n%", "Settled\nerror %", "RMS\nerror",
                                   "Over-\nshoot %", "Settling\nto 5%", "Input\neffort", "Centres",
                                   "Empty\nstrips", "Verdict"}};
    std::ranges::transform(runs, std::back_inserter(rows), measureCells);
    return rows;
}

std::vector<QStringList> differingSettingCells(std::span<const PinnedRun> runs) {
    std::vector<QStringList> rows(runs.size() + 1);
    for (const Key key : keysThatDiffer(runs)) {
        rows.front() << qText(setting(key).label).replace(' ', '\n') +
                            (setting(key).symbol.empty() ? "" : " " + qText(setting(key).symbol).remove('_'));
        for (std::size_t run = 0; run < runs.size(); ++run) {
            rows[run + 1] << valueText(runs[run], key);
        }
    }
    return rows;
}

ComparisonTable::ComparisonTable(QWidget* parent) : QTableWidget(parent) {
    setObjectName("comparison table");
    setSelectionBehavior(SelectRows);
    setTabKeyNavigation(false);
    setHorizontalScrollMode(ScrollPerPixel);
    verticalHeader()->hide();
    connect(this, &QTableWidget::itemChanged, this, [this](const QTableWidgetItem* changed) {
        if (changed->text() != names_[changed->row()]) {
            emit renamed(changed->row(), changed->text());
        } else {
            emit shownRunsChanged();
        }
    });
}

void ComparisonTable::present(std::span<const PinnedRun> runs) {
    const QSignalBlocker quiet(this);
    const std::vector<bool> wasShown = shownRuns();
    const std::vector<QStringList> measures = comparisonCells(runs);
    const std::vector<QStringList> differences = differingSettingCells(runs);
    const QStringList titles = measures.front() + differences.front();
    setColumnCount(static_cast<int>(titles.size()));
    setHorizontalHeaderLabels(titles);
    setRowCount(static_cast<int>(runs.size()));
    names_.clear();
    for (int row = 0; row < rowCount(); ++row) {
        const PinnedRun& run = runs[row];
        names_ << qText(run.name);
        auto* name = new QTableWidgetItem(names_.back());
        name->setData(Qt::DecorationRole, currentLook().colour(hueOfSeries(row)));
        name->setCheckState(wasShown.size() != runs.size() || wasShown[row] ? Qt::Checked : Qt::Unchecked);
        name->setToolTip("Tick to draw the run. Double-click to rename it.");
        setItem(row, 0, name);
        const QStringList cells = measures[row + 1].mid(1) + differences[row + 1];
        for (int column = 0; column < cells.size(); ++column) {
            auto* cell = new QTableWidgetItem(cells[column]);
            cell->setFlags(Qt::ItemIsEnabled | Qt::ItemIsSelectable);
            cell->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
            setItem(row, column + 1, cell);
        }
    }
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
    resizeColumnsToContents();
    updateGeometry();
    if (runs.size() > wasShown.size()) {
        // The newest runs are the last rows. The layout has yet to give the table its height.
        QTimer::singleShot(0, this, &QTableWidget::scrollToBottom);
    }
}

QSize ComparisonTable::sizeHint() const {
    constexpr int kMostRows = 8;
    return {QTableWidget::sizeHint().width(),
            horizontalHeader()->sizeHint().height() + horizontalScrollBar()->sizeHint().height() +
                2 * frameWidth() + std::min(rowCount(), kMostRows) * verticalHeader()->defaultSectionSize()};
}

std::vector<bool> ComparisonTable::shownRuns() const {
    std::vector<bool> shown(rowCount());
    for (int row = 0; row < rowCount(); ++row) {
        shown[row] = item(row, 0)->checkState() == Qt::Checked;
    }
    return shown;
}

std::vector<std::size_t> ComparisonTable::selectedRuns() const {
    std::vector<std::size_t> rows;
    for (const QModelIndex& index : selectionModel()->selectedRows()) {
        rows.push_back(index.row());
    }
    return rows;
}

} // namespace dl
