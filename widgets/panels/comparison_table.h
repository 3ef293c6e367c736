#pragma once

#include "core/session/session.h"

#include <QTableWidget>

namespace dl {

/// A row of titles, then one for each run: its name and its measures.
std::vector<QStringList> comparisonCells(std::span<const PinnedRun> runs);
/// The same for the settings in which the runs differ, without their names.
std::vector<QStringList> differingSettingCells(std::span<const PinnedRun> runs);

/// One row for each pinned run: its measures, and the settings in which the runs differ.
class ComparisonTable : public QTableWidget {
    Q_OBJECT

public:
    explicit ComparisonTable(QWidget* parent = nullptr);

    void present(std::span<const PinnedRun> runs);
    /// Whose boxes are ticked.
    std::vector<bool> shownRuns() const;
    std::vector<std::size_t> selectedRuns() const;
    /// Tall enough for the baselines and a few pinned runs.
    QSize sizeHint() const override;

signals:
    void shownRunsChanged();
    void renamed(std::size_t run, const QString& name);

private:
    QStringList names_;
};

} // namespace dl
