// The data rows of a table, without the comments, messages and repeated headers between them.
#pragma once

#include "core/import/table/grid/layout.h"

namespace dl::table {

class BodyRows {
public:
    /// Rewinds the source.
    BodyRows(RowSource& source, const Layout& layout, const GridStyle& style);

    /// False at the end. A row whose values cannot be assigned to columns comes without fields.
    bool next(Row& row);
    /// Whether the row just read does not continue the one before it.
    bool followsBreak() const { return followsBreak_; }
    /// What was left out or read with doubt so far.
    std::vector<std::string> warnings() const;

private:
    struct Oddity {
        std::size_t count = 0;
        std::size_t firstLine = 0;
        std::string firstText;

        void add(const Row& row);
    };

    bool repeatsHeader(const Row& row) const;
    bool isMessage(const Row& row) const;
    bool isSummary(const Row& row) const;
    bool isHalfWritten(const Row& row) const;
    bool isMisshapen(const Row& row) const;
    void remember(const Row& row);

    RowSource& source_;
    const Layout& layout_;
    const GridStyle& style_;
    std::size_t valueWidth_;
    std::size_t rowsRead_ = 0;
    bool followsBreak_ = false;
    bool inSegmentHeader_ = false;
    std::size_t previousFields_ = 0;
    std::size_t lastDecimals_ = 0; ///< Of the previous row's last field.
    std::size_t rowsWithThoseDecimals_ = 0;
    Oddity messages_;
    Oddity summaries_;
    Oddity misshapen_;
    Oddity endingEarly_;
    Oddity halfWritten_;
};

} // namespace dl::table
