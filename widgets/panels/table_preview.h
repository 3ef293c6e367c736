#pragma once

#include "core/import/table/table.h"

#include <QTableWidget>

#include <span>

namespace dl {

enum class ColumnRole { Unused, Input, State, Time, Disturbance, OpposingInput };

/// The first rows of a table, with a menu above each column for its role.
class TablePreview : public QTableWidget {
    Q_OBJECT

public:
    explicit TablePreview(QWidget* parent = nullptr);

    void presentTable(const Table& table);
    void presentRoles(std::span<const ColumnRole> roles);

signals:
    void rolePicked(std::size_t column, dl::ColumnRole role);
};

} // namespace dl
