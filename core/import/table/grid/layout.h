// Where the data of a table start, and what the rows above them say.
#pragma once

#include "core/import/table/grid/body_shape.h"
#include "core/import/table/table.h"

namespace dl::table {

/// How the rows were cut, which decides how far their shape can be trusted.
struct GridStyle {
    Separator separator = Separator::Auto; ///< Auto for a worksheet.
    std::string lineWord = "line";         ///< What a message calls a row of the file.
};

struct Layout {
    BodyShape body;
    std::size_t firstDataLine = 0;
    std::vector<Row> headerRows; ///< The names and units as they stand in the file.
    std::vector<std::string> names;
    std::vector<std::string> units;
    std::optional<double> sampleTime; ///< As an instrument's preamble states it.
    std::vector<std::string> warnings;
};

/// Empty if the rows hold no values. Throws InputError when names and values cannot be matched.
std::optional<Layout> findLayout(std::span<const Row> leading, HeaderRow header, const GridStyle& style);

} // namespace dl::table
