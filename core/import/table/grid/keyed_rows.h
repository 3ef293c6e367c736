// Rows whose values come with their names, in any order and number, as in JSON and in some logs.
#pragma once

#include "core/import/table/grid/rows.h"
#include "core/import/table/table.h"

#include <deque>
#include <map>

namespace dl::table {

class KeyedRows : public RowSource {
public:
    /// A new name gets a new column. Throws InputError beyond the limit of columns.
    std::size_t columnNamed(const std::string& name, std::string_view unit = {});
    /// A row that stays empty is a break.
    void startRow(std::size_t line);
    /// To the latest row. The text must outlive this.
    void add(std::size_t column, Field field);
    bool latestRowHolds(std::size_t column) const;

    std::size_t rows() const { return starts_.size(); }
    const std::vector<std::string>& names() const { return names_; }

    /// Leaves out the columns of mere text. Empty if no row holds a value.
    std::optional<Table> read(const ReadOptions& options, Progress& progress);

    void rewind() override { next_ = 0; }
    bool next(Row& row) override;
    double shareRead() const override;

private:
    struct Entry {
        std::size_t column = 0;
        Field field;
    };

    struct Start {
        std::size_t line = 0;
        std::size_t entry = 0;
    };

    std::map<std::string, std::size_t> columns_;
    std::vector<std::string> names_;
    std::vector<std::string> units_;
    std::deque<Entry> entries_;
    std::deque<Start> starts_;
    std::size_t next_ = 0;
};

} // namespace dl::table
