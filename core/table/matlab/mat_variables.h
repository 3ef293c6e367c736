// From the tree of a MATLAB variable to columns.
#pragma once

#include "core/table/table.h"

#include <matio.h>

namespace dl::table {

class MatColumns {
public:
    /// Throws InputError if the variable would take the table beyond its limits. Needs no data, only sizes.
    void admit(const matvar_t& variable, std::size_t depth = 0);
    void add(const matvar_t& variable, const std::string& path, const std::string& unit = {});
    Table finish();

private:
    void addFields(const matvar_t& variable, const std::string& path);
    void addNumbers(const matvar_t& variable, const std::string& path, const std::string& unit);

    Table table_;
    std::size_t cells_ = 0;
    std::vector<std::string> unreadable_;
};

} // namespace dl::table
