#include "core/plant/profile_file.h"

#include "core/base/error.h"
#include "core/import/table/table.h"
#include "core/import/table/time_axis.h"

namespace dl {

Profile readProfile(const std::filesystem::path& file, Progress& progress) {
    const Table table = readTable(file, {}, progress);
    const std::size_t clock = table.timeColumn.value_or(0);
    const auto values = std::ranges::find_if(table.columns, [&](const Column& column) {
        return &column != &table.columns[clock] && column.fault.empty() &&
               column.kind != ColumnKind::ClockPart;
    });
    try {
        if (values == table.columns.end() || !table.columns[clock].fault.empty()) {
            throw InputError("a profile needs a column of times and one of values.");
        }
        const std::vector<double>& times = table.columns[clock].values;
        const std::size_t rows = std::min(times.size(), values->values.size());
        const double unit = table::secondsPerUnit(table.columns[clock]).value_or(1);
        Profile profile;
        for (std::size_t row = 0; row < rows; ++row) {
            profile.push_back({unit * (times[row] - times.front()), values->values[row]});
        }
        validate(profile);
        return profile;
    } catch (const InputError& fault) {
        throw InputError(file.string() + ": " + fault.what());
    }
}

} // namespace dl
