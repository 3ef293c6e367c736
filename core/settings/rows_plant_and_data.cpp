#include "core/base/limits.h"
#include "core/numeric/training_data.h"
#include "core/settings/catalog_row.h"

namespace dl {

std::vector<Setting> plantSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::Preset, "preset", "Preset", Stage::Run)
            .choice("recommended paper", "recommended")
            .help("Supplies the defaults. paper is the published scheme behind a shaper; recommended adds "
                  "what makes it track well."),
        Row(Key::Defaults, "defaults", "Behave as version", Stage::Run)
            .count({1, 7}, 7.0)
            .help("A lower number brings back the defaults and the behaviour of an earlier version of the "
                  "session format. An old session sets this by itself, so that it runs as it did when it was "
                  "saved."),
        Row(Key::Title, "title", "Title", Stage::Nothing).text().live().help("A heading for the notes."),
        Row(Key::Notes, "notes", "Notes", Stage::Nothing)
            .text()
            .live()
            .help("Text shown above the plots, such as what to try in a lesson."),
        Row(Key::LessonSteps, "lesson.steps", "Lesson steps", Stage::Nothing)
            .texts()
            .live()
            .help("What a lesson says at each step. After “=>” a step may name its changes, as KEY=VALUE, "
                  "and its views as show=NAME, between semicolons."),
        Row(Key::LessonControls, "lesson.controls", "Lesson controls", Stage::Nothing)
            .texts()
            .live()
            .help("The keys that presentation mode offers. Empty: σ, γ_Δ and the jitter."),
        Row(Key::Seed, "seed", "Seed", Stage::Experiment)
            .count({0, 1e15}, 1.0)
            .help("The seed of all randomness. Another seed gives other generated data and other noise."),
        Row(Key::PlantName, "plant.name", "Plant", Stage::Plant)
            .text(Automatic())
            .help("A built-in plant, fitted, transfer or equations. Automatic: transfer if a transfer "
                  "function is given, else fitted with a data file, else sine."),
        Row(Key::PlantTransfer, "plant.transfer", "G(s)", Stage::Plant)
            .text()
            .help("The plant as a transfer function with time in seconds, such as "
                  "2*exp(-3*s)/((5*s+1)*(s+1)). Giving it selects that plant, with one sensor and a period, "
                  "noise and experiment that suit it."),
        Row(Key::PlantEquations, "plant.equations", "Equations", Stage::Plant)
            .text()
            .help("The plant named equations, one statement a line or separated by semicolons."),
        Row(Key::PlantPeriod, "plant.period", "Period", Stage::Plant)
            .number({1e-9, 1e9})
            .unit("s")
            .help("The sampling period of a transfer function or of continuous equations. Automatic: 0.1 s "
                  "for equations. For a transfer function it is the data file's, or else about a twentieth "
                  "of the sum of the time constants."),
        Row(Key::PlantInitial, "plant.initial", "Start state", Stage::Plant)
            .numbers(kAnyValue)
            .symbol("x₀")
            .help("The state at step 0, one value for each state."),
        Row(Key::PlantConstants, "plant.constants", "Constants", Stage::Plant)
            .texts()
            .live()
            .help("Physical constants as name=value. The key plant.constants.NAME sets one of them."),
        Row(Key::PlantNoise, "plant.noise", "Disturbance", Stage::Plant)
            .numbers(kNotNegative)
            .live()
            .help("After each step a state moves at random by up to this much. One value, or one for each "
                  "state."),
        Row(Key::PlantSensors, "plant.sensors", "Sensors", Stage::Plant)
            .texts()
            .help("The states that are measured, by name or number from 1. Empty: those that the plant has "
                  "sensors for."),
        Row(Key::PlantMeasurementNoise, "plant.measurement_noise", "Sensor noise", Stage::Plant)
            .numbers(kNotNegative)
            .live()
            .help("The largest random error of a reading. One value, or one for each sensor. Automatic: the "
                  "plant's, or the record's."),
        Row(Key::PlantResolution, "plant.resolution", "Resolution", Stage::Plant)
            .numbers(kNotNegative)
            .help("Readings are rounded to multiples of this; 0 does not round. One value, or one for each "
                  "sensor. Automatic: the plant's, or the record's."),
        Row(Key::PlantDelay, "plant.delay", "Dead time", Stage::Plant)
            .count({0, kMaxDelay})
            .unit("steps")
            .help("How long an input takes to reach the simulated plant. Automatic: the plant's, or the "
                  "record's."),
        Row(Key::PlantGain, "plant.gain", "Actuator gain", Stage::Run)
            .number({-100, 100}, 1.0)
            .live()
            .help("Multiplies the input in the run but not in the training data. Anything but 1 voids the "
                  "guarantee."),
        Row(Key::PlantLoad, "plant.load", "Load", Stage::Run)
            .number(kAnyValue, 0.0)
            .live()
            .help("Adds to the input in the run but not in the training data. Anything but 0 voids the "
                  "guarantee."),
        Row(Key::InputMin, "input.min", "Least input", Stage::Plant)
            .number(kAnyValue)
            .help("The actuator's lower limit. Automatic: the plant's, else the data's."),
        Row(Key::InputMax, "input.max", "Greatest input", Stage::Plant)
            .number(kAnyValue)
            .help("The actuator's upper limit. Automatic: the plant's, else the data's."),
        Row(Key::InputRate, "input.rate", "Rate limit", Stage::Plant)
            .number(kPositive)
            .unit("per step")
            .help("The most that the input may change in one step, in its own unit. Automatic: no limit."),
        Row(Key::InputCycle, "input.cycle", "Relay cycle", Stage::Plant)
            .count({0, 10'000}, 0.0)
            .unit("steps")
            .help("For a relay: the input is then either at its least or at its greatest, and is on for a "
                  "share of each cycle of so many steps. 0: the input can take any value."),
        Row(Key::InputLeastPulse, "input.least_pulse", "Shortest pulse", Stage::Plant)
            .count({1, 10'000}, 1.0)
            .unit("steps")
            .help(
                "The fewest steps for which a relay stays on, or off, to spare a compressor or a contactor. "
                "It cannot exceed the relay's cycle."),
        Row(Key::DisturbanceValues, "disturbance.values", "Measured disturbances", Stage::Run)
            .numbers(kAnyValue)
            .live()
            .help("The value of each measured disturbance in a run. Change it to make a step. Automatic: "
                  "the record's are replayed."),
    };
}

std::vector<Setting> dataSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::DataSamples, "data.samples", "Samples", Stage::Experiment)
            .count({kMinSamples, kMaxSamples}, 2000.0)
            .symbol("N")
            .help("The size of generated data. More samples narrow the envelope and slow each step."),
        Row(Key::DataExperiment, "data.experiment", "Experiment", Stage::Experiment)
            .choice("auto levels prbs multisine chirp feedback step relay", "auto")
            .help("The input that generates data. feedback is a rough controller plus dither, for unstable "
                  "plants. step and relay are quick tests that end by themselves."),
        Row(Key::DataHold, "data.hold", "Longest hold", Stage::Experiment)
            .count({1, 10'000})
            .unit("steps")
            .help("The time scale of the generating input. Raising it reaches further on a slow plant."),
        Row(Key::DataLevels, "data.levels", "Input levels", Stage::Experiment)
            .numbers(kAnyValue)
            .help("The inputs that the experiment holds in turn, each for data.hold steps or an equal share "
                  "of data.samples. Automatic: random ones."),
        Row(Key::DataFile, "data.file", "File", Stage::Table)
            .paths()
            .help("A text table, log, JSON file, .xlsx workbook, or MATLAB, Octave or NumPy file. Several "
                  "files are joined "
                  "as separate experiments, or side by side if their signals differ."),
        Row(Key::DataSeparator, "data.separator", "Separator", Stage::Table)
            .choice("auto comma semicolon tab spaces", "auto")
            .help("What separates the columns of a text table."),
        Row(Key::DataDecimal, "data.decimal", "Decimal mark", Stage::Table)
            .choice("auto point comma", "auto")
            .help("The decimal mark of a text table."),
        Row(Key::DataHeader, "data.header", "Header row", Stage::Table)
            .choice("auto present absent", "auto")
            .help("Whether a row of column names precedes the numbers."),
        Row(Key::DataEncoding, "data.encoding", "Encoding", Stage::Table)
            .choice("auto utf-8 utf-16 windows-1252 windows-1250 windows-1251 mac-roman shift-jis", "auto")
            .help("The character encoding of a text table."),
        Row(Key::DataDateOrder, "data.date_order", "Dates", Stage::Table)
            .choice("auto day-first month-first minutes-first", "auto")
            .help("How to read a date such as 01/02/2024. With minutes-first, 10:30 is minutes and seconds."),
        Row(Key::DataSkipLines, "data.skip_lines", "Skip lines", Stage::Table)
            .count({0, 1e9}, 0.0)
            .help("Lines to ignore at the top of a text table."),
        Row(Key::DataSheet, "data.sheet", "Sheet", Stage::Table)
            .text()
            .help("A workbook's sheet, by name or number from 1. Empty: the first that holds numbers."),
        Row(Key::DataInput, "data.input", "Input", Stage::Import)
            .text()
            .help("The input's column, by name or number from 1. Empty: guessed."),
        Row(Key::DataStates, "data.states", "States", Stage::Import)
            .texts()
            .help("The states' columns, by name or number from 1. Empty: guessed."),
        Row(Key::DataTime, "data.time", "Time", Stage::Import)
            .text()
            .help("The time column, by name or number from 1, or none. Empty: guessed."),
        Row(Key::DataTimeUnit, "data.time_unit", "Time unit", Stage::Import)
            .choice("auto s ms us min h", "auto")
            .help("The unit of a time column that holds plain numbers. With auto, the file tells it, or else "
                  "it is seconds."),
        Row(Key::DataPeriod, "data.period", "Period", Stage::Import)
            .number({1e-9, 1e9})
            .unit("s")
            .help("The time between the rows of a file without a clock. It also overrules a clock's usual "
                  "step. Automatic: as the file tells, or else all figures are in steps."),
        Row(Key::DataDisturbances, "data.disturbances", "Disturbances", Stage::Import)
            .texts()
            .help("Up to four columns that are measured and move the plant, but are not the controller's to "
                  "set. They enter the model and are fed forward."),
        Row(Key::DataOpposingInput, "data.opposing_input", "Opposing input", Stage::Import)
            .text()
            .help("The column of a second actuator that works against the first, such as a cooler. The input "
                  "is then signed, and is negative where that one is on. For generated data it names that "
                  "actuator."),
        Row(Key::DataInputBefore, "data.input_before", "Input before", Stage::Import)
            .number(kAnyValue)
            .help("The input under which the plant rested until the first row. Give it for a step that was "
                  "made as logging began. Automatic: unknown, unless the record is a warm-up."),
        Row(Key::DataUnwrap, "data.unwrap", "Unwrap", Stage::Import)
            .flag(true)
            .help("Makes a counter or an angle continuous where it wraps round."),
        Row(Key::DataFirstRow, "data.first_row", "First row", Stage::Import)
            .count({1, 1e9}, 1.0)
            .help("The first data row to use."),
        Row(Key::DataLastRow, "data.last_row", "Last row", Stage::Import)
            .count({0, 1e9}, 0.0)
            .unit("0 = end")
            .help("The last data row to use. 0: to the end."),
        Row(Key::DataResample, "data.resample", "Resample", Stage::Import)
            .number({0, 1e9}, 0.0)
            .unit("s, 0 = no")
            .help("Makes uneven time even, with this much between rows. 0: leaves the rows as they are."),
        Row(Key::DataEvery, "data.every", "Use every", Stage::Import)
            .count({1, 1e6}, 1.0)
            .unit("rows")
            .help("Thins the rows and averages the input between them. Raise it when one step barely "
                  "shows the input."),
        Row(Key::DataLags, "data.lags", "Past outputs", Stage::Import)
            .count({0, kMaxStates - 1}, 0.0)
            .help("Adds this many past values of each state as states. Raise it when not all states are "
                  "measured."),
        Row(Key::DataVelocity, "data.velocity", "Add velocity", Stage::Import)
            .flag(false)
            .help("Adds each state's change from the row before as a state."),
        Row(Key::DataMaxSamples, "data.max_samples", "Most samples", Stage::Import)
            .count({kMinSamples, kMaxSamples}, 10'000.0)
            .help("From a longer file, segments that cover the data are chosen up to this size."),
        Row(Key::ValidationFile, "data.validation_file", "Validation file", Stage::Validation)
            .paths()
            .help("Measurements that only test the model. They are read as the training file is. Empty: "
                  "other columns of that file, if any are named."),
        Row(Key::ValidationInput, "data.validation_input", "Validation input", Stage::Validation)
            .text()
            .help("The input's column in the validation data. Empty: named as in the training data."),
        Row(Key::ValidationStates, "data.validation_states", "Validation states", Stage::Validation)
            .texts()
            .help("The states' columns in the validation data. Empty: named as in the training data."),
    };
}

} // namespace dl
