// From the columns of one or more files to a training record.
#pragma once

#include "core/import/table/table.h"
#include "core/numeric/training_data.h"

#include <span>

namespace dl {

/// Columns by name, or by number from 1.
struct ColumnRoles {
    std::string input;
    std::vector<std::string> states;
    std::string time; ///< Empty: the table's own time column, if any. "none": ignore time.
    std::vector<std::string> disturbances; ///< These two are never guessed.
    std::string opposingInput;

    bool operator==(const ColumnRoles&) const = default;
};

struct ImportOptions {
    ColumnRoles roles;               ///< An empty input or state list is guessed, and a note says so.
    std::size_t firstRow = 1;        ///< Data rows of each table, from 1.
    std::size_t lastRow = 0;         ///< 0: to the end.
    double resample = 0;             ///< Seconds between rows after resampling uneven time; 0: do not.
    std::size_t every = 1;           ///< Keeps every k-th row and averages the input between them.
    std::size_t lags = 0;            ///< Past values of each measured state, added as states.
    bool velocity = false;           ///< Adds each measured state's backward difference as a state.
    std::size_t maxSamples = 10'000; ///< Beyond this, segments that cover the data are chosen.
    bool unwrap = true;              ///< Makes counters and angles that wrap round continuous.
    /// The input under which the plant rested until the first row. Empty: unknown, unless a warm-up shows it.
    std::optional<double> inputBefore;
    std::string timeUnit;         ///< Of a clock of plain numbers, such as `ms`. Empty: as the file tells.
    std::optional<double> period; ///< Seconds between rows, whatever the file tells.
    /// Leaves out stretches that do not show the plant, moves an input that was logged a row late, and looks
    /// for a warm-up.
    bool screens = true;

    bool operator==(const ImportOptions&) const = default;
};

/// Another reading of a table that the user should weigh.
struct RoleAdvice {
    ColumnRoles roles;
    std::string reason;
};

/// The reason, and the settings that follow the advice.
std::string noteOn(const RoleAdvice& advice);

struct RoleChoice {
    ColumnRoles roles;
    std::vector<std::string> unused;  ///< Signals that guessed states leave out.
    std::optional<RoleAdvice> advice; ///< Where a guess is close, or the roles seem swapped.
};

/// Fills in the input and the states where `given` leaves them empty, by the names and by which column
/// explains which. A role stays empty when no column can fill it.
RoleChoice chooseRoles(const Table& table, const ColumnRoles& given);

/// The roles that the names and values suggest.
ColumnRoles guessRoles(const Table& table);

/// The column that a name or a number from 1 stands for. Where that leaves only one column, the name may
/// differ in case or lack its unit or its outer structs.
std::optional<std::size_t> findColumn(const Table& table, std::string_view nameOrNumber);

/// The table's sample time in seconds, with the corrections of the options.
std::optional<double> sampleTimeOf(const Table& table, const ImportOptions& options);

/// One table of the columns of all, if these are parts of one experiment, such as its input and its output.
std::optional<Table> sideBySide(std::span<const Table> tables, const ColumnRoles& roles);

/// Joins the experiments without forming a sample across two of them or across a long gap, and validates the
/// result. The notes include the tables' warnings. Throws InputError with the key of the setting at fault.
TrainingData importData(std::span<const Table> experiments, const ImportOptions& options, Progress& progress);

} // namespace dl
