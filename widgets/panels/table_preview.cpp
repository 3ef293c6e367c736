#include "widgets/panels/table_preview.h"

#include "widgets/look/symbol_text.h"

#include <QComboBox>
#include <QHeaderView>

namespace dl {

TablePreview::TablePreview(QWidget* parent) : QTableWidget(parent) {
    setObjectName("table preview");
    setEditTriggers(NoEditTriggers);
    setSelectionMode(NoSelection);
    setTabKeyNavigation(false);
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
}

void TablePreview::presentTable(const Table& table) {
    constexpr std::size_t kShownRows = 50;
    constexpr std::size_t kShownColumns = 200;
    const int columns = static_cast<int>(std::min(table.columns.size(), kShownColumns));
    clear();
    setColumnCount(columns);
    setRowCount(columns > 0 ? kShownRows + 1 : 0);
    for (int column = 0; column < columns; ++column) {
        const Column& content = table.columns[column];
        setHorizontalHeaderItem(column, new QTableWidgetItem(withUnit(content.name, content.unit).left(60)));
        horizontalHeaderItem(column)->setToolTip(tooltipHtml(
            content.fault.empty() ? QString::number(content.values.size()) + " rows" : qText(content.fault)));
        auto* role = new QComboBox;
        role->setObjectName("role " + QString::number(column + 1));
        role->setAccessibleName("Role of " + qText(content.name));
        role->addItems({"not used", "input", "state", "time", "disturbance", "opposing input"});
        connect(role, &QComboBox::activated, this,
                [this, column](int index) { emit rolePicked(column, static_cast<ColumnRole>(index)); });
        setCellWidget(0, column, role);
        for (std::size_t row = 0; row < std::min(kShownRows, content.values.size()); ++row) {
            auto* cell = new QTableWidgetItem(qNumber(content.values[row], 10));
            cell->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
            setItem(static_cast<int>(row) + 1, column, cell);
        }
    }
    QStringList rowNames{"Role"};
    for (std::size_t row = 1; row <= kShownRows && columns > 0; ++row) {
        rowNames << QString::number(row);
    }
    setVerticalHeaderLabels(rowNames);
    resizeColumnsToContents();
    resizeRowToContents(0);
}

void TablePreview::presentRoles(std::span<const ColumnRole> roles) {
    for (int column = 0; column < std::min(columnCount(), static_cast<int>(roles.size())); ++column) {
        static_cast<QComboBox*>(cellWidget(0, column))->setCurrentIndex(static_cast<int>(roles[column]));
    }
}

} // namespace dl
