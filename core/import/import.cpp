#include "core/import/import.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/repair/covering_segments.h"
#include "core/import/repair/cutting.h"
#include "core/import/repair/stretches.h"
#include "core/import/rows/shared_clock.h"
#include "core/import/table/grid/state_words.h"
#include "core/import/table/names.h"

namespace dl {
namespace importing {
namespace {

constexpr double kSampleTimeTolerance = 0.05;

void checkImportOptions(const ImportOptions& options) {
    if (options.every < 1) {
        throw InputError("data.every must be at least 1.", "data.every");
    }
    if (!std::isfinite(options.resample) || options.resample < 0) {
        throw InputError("data.resample must be a time in seconds, or 0 for no resampling.", "data.resample");
    }
    if (options.maxSamples < kMinSamples || options.maxSamples > kMaxSamples) {
        throw InputError("data.max_samples must lie between " + std::to_string(kMinSamples) + " and " +
                             std::to_string(kMaxSamples) + ".",
                         "data.max_samples");
    }
}

void checkStateCount(std::size_t measured, const ImportOptions& options) {
    const std::size_t withLags = measured * (1 + std::min(options.lags, kMaxStates));
    if (withLags + (options.velocity ? measured : 0) > kMaxStates) {
        const std::string key = measured > kMaxStates   ? "data.states"
                                : withLags > kMaxStates ? "data.lags"
                                                        : "data.velocity";
        throw InputError("With " + countOf(measured, "measured state") + ", " + key +
                             " asks for more than the " + std::to_string(kMaxStates) +
                             " states that are supported.",
                         key);
    }
}

std::string guessNote(const ColumnRoles& given, const RoleChoice& choice) {
    const ColumnRoles& used = choice.roles;
    std::vector<std::string> states;
    std::ranges::transform(used.states, std::back_inserter(states), inQuotes);
    std::vector<std::string> guesses;
    if (given.input.empty()) {
        guesses.push_back(inQuotes(used.input) + " as the input (data.input)");
    }
    if (given.states.empty()) {
        guesses.push_back(join(states, ", ") + (states.size() > 1 ? " as the states" : " as the state") +
                          " (data.states)");
    }
    std::vector<std::string> unused;
    std::ranges::transform(choice.unused, std::back_inserter(unused), inQuotes);
    return "Guessed " + join(guesses, " and ") + "." +
           (unused.empty() ? "" : " Not used: " + table::someOf(unused) + ".");
}

/// Whether the input was switched on as logging began is for the user to say.
void checkInputMoves(const TrainingData& data) {
    const std::vector<double>& values = data.wholeRecord().input.values;
    if (values.size() <= kMinSamples || rangeOf(values).width() > 0) {
        return;
    }
    const bool isOn = values.front() != 0;
    throw InputError("The input " + inQuotes(data.input.name) + " is constant (" +
                         roundedText(values.front(), 6) +
                         " in every row). If it was switched at the first row, with the plant at rest, set "
                         "data.input_before to its earlier value" +
                         (isOn ? ", such as 0" : "") + ". Otherwise nothing can be learned from it.",
                     isOn ? "data.input_before" : "data.input");
}

/// Gathers the experiments, which must agree on their signals and sample time.
class ExperimentJoiner {
public:
    ExperimentJoiner(const ImportOptions& options, ColumnRoles roles)
        : options_(options), roles_(std::move(roles)) {}

    void add(const Table& table, const std::string& prefix, Progress& progress) {
        ChosenColumns columns = chooseColumns(table, roles_);
        checkStateCount(columns.states.size(), options_);
        if (!columns.input->words.empty()) {
            data_.notes.push_back(prefix + table::noteOnWords(*columns.input));
        }
        const std::optional<Table> aligned = onOneRisingClock(table, columns);
        if (data_.states.empty()) {
            data_.input = {columns.input->name, columns.input->unit};
            for (const Column* state : columns.states) {
                data_.states.push_back({state->name, state->unit});
            }
            data_.measuredStates = data_.states.size();
            for (const Column* disturbance : columns.disturbances) {
                data_.disturbances.push_back({disturbance->name, disturbance->unit});
            }
            data_.opposingInput = columns.opposingInput != nullptr ? columns.opposingInput->name : "";
        }
        checkSameSignals(columns);
        Experiment experiment = cutExperiment(aligned ? *aligned : table, columns, options_, progress);
        adoptSampleTime(experiment.sampleTime);
        for (std::size_t state = 0; state < experiment.wrapPeriods.size(); ++state) {
            double& period = data_.states[state].wrapPeriod;
            period = std::max(period, experiment.wrapPeriods[state]);
        }
        std::ranges::move(experiment.segments, std::back_inserter(periods_));
        for (const std::string& note : experiment.notes) {
            data_.notes.push_back(prefix + note);
        }
    }

    TrainingData finish(Progress& progress) {
        data_.sampleTime *= static_cast<double>(options_.every);
        nameDerivedStates();
        for (Segment& segment : periods_) {
            progress.throwIfCancelled();
            if (options_.every > 1) {
                segment = thinned(segment, options_.every);
            }
            if (data_.states.size() > data_.measuredStates) {
                const double step = data_.sampleTime > 0 ? data_.sampleTime : 1;
                segment = withHistory(segment, options_.lags, options_.velocity, step);
            }
        }
        std::erase_if(periods_, [](const Segment& segment) { return segment.samples() == 0; });
        if (options_.screens) {
            data_.leftOut = leaveOutStretches(periods_, data_.measuredStates);
        }
        TrainingData whole = withRows(data_);
        if (!whole.leftOut.empty()) {
            data_.notes.push_back(whole.notes.emplace_back(noteOnStretches(whole)));
        }
        if (whole.rows() - periods_.size() <= options_.maxSamples) {
            return whole;
        }
        data_.leftOut.clear();
        data_.whole = std::make_shared<const TrainingData>(std::move(whole));
        periods_ = coveringSegments(periods_, options_.maxSamples, progress);
        TrainingData data = withRows(std::move(data_));
        // A step from or to a filled-in row is no sample.
        const std::size_t kept = data.sampleRows().size();
        data.notes.push_back("Of " + std::to_string(data.whole->sampleRows().size()) + " samples, " +
                             std::to_string(kept) + " were kept (data.max_samples" +
                             (kept < options_.maxSamples ? ", which counts filled-in rows too" : "") +
                             "), in " + countOf(periods_.size(), "run") +
                             " of rows chosen to cover the states and the input.");
        return data;
    }

private:
    void checkSameSignals(const ChosenColumns& columns) const {
        if (columns.states.size() != data_.measuredStates) {
            throw InputError("data.states selects " + countOf(columns.states.size(), "column") +
                                 " here, but " + std::to_string(data_.measuredStates) + " in the first file.",
                             "data.states");
        }
        if (columns.disturbances.size() != data_.disturbances.size()) {
            throw InputError(
                "data.disturbances selects another number of columns here than in the first file.",
                "data.disturbances");
        }
        const auto checkUnit = [](const Column& column, const Signal& first, const std::string& key) {
            if (!column.unit.empty() && !first.unit.empty() && column.unit != first.unit) {
                throw InputError("Column " + inQuotes(column.name) + " is in " + inQuotes(column.unit) +
                                     " here, but in " + inQuotes(first.unit) + " in the first file.",
                                 key);
            }
        };
        checkUnit(*columns.input, data_.input, "data.input");
        for (std::size_t state = 0; state < columns.states.size(); ++state) {
            checkUnit(*columns.states[state], data_.states[state], "data.states");
        }
        for (std::size_t index = 0; index < columns.disturbances.size(); ++index) {
            checkUnit(*columns.disturbances[index], data_.disturbances[index], "data.disturbances");
        }
    }

    void adoptSampleTime(double sampleTime) {
        if (data_.sampleTime == 0) {
            data_.sampleTime = sampleTime;
        } else if (sampleTime > 0 && std::abs(sampleTime / data_.sampleTime - 1) > kSampleTimeTolerance) {
            throw InputError("The sample time is " + roundedText(sampleTime) + " s here, but " +
                                 roundedText(data_.sampleTime) +
                                 " s before. Set data.resample to give all files one.",
                             "data.resample");
        }
    }

    void nameDerivedStates() {
        const std::vector<Signal> measured = data_.states;
        for (std::size_t lag = 1; lag <= options_.lags; ++lag) {
            for (const Signal& state : measured) {
                data_.states.push_back(
                    {state.name + "[t-" + std::to_string(lag) + "]", state.unit, {}, state.wrapPeriod});
            }
        }
        if (options_.velocity) {
            const std::string per = data_.sampleTime > 0 ? "/s" : "/step";
            for (const Signal& state : measured) {
                data_.states.push_back({state.name + " rate", state.unit.empty() ? "" : state.unit + per});
            }
        }
    }

    TrainingData withRows(TrainingData data) const {
        for (const Segment& segment : periods_) {
            if (data.rows() > 0) {
                data.breaks.push_back(data.rows());
            }
            for (const std::size_t row : segment.bridged) {
                data.bridgedRows.push_back(data.rows() + row);
            }
            std::ranges::copy(segment.input, std::back_inserter(data.input.values));
            for (std::size_t state = 0; state < data.states.size(); ++state) {
                std::ranges::copy(segment.states[state], std::back_inserter(data.states[state].values));
            }
            for (std::size_t index = 0; index < data.disturbances.size(); ++index) {
                std::ranges::copy(segment.disturbances[index],
                                  std::back_inserter(data.disturbances[index].values));
            }
        }
        return data;
    }

    const ImportOptions& options_;
    ColumnRoles roles_;
    TrainingData data_;
    std::vector<Segment> periods_;
};

} // namespace
} // namespace importing

TrainingData importData(std::span<const Table> experiments, const ImportOptions& options,
                        Progress& progress) {
    if (experiments.empty()) {
        throw InputError("No data file is given.", "data.file");
    }
    importing::checkImportOptions(options);
    const std::optional<Table> joined = sideBySide(experiments, options.roles);
    if (joined) {
        experiments = {&*joined, 1};
    }
    const RoleChoice choice = chooseRoles(experiments.front(), options.roles);
    importing::ExperimentJoiner joiner(options, choice.roles);
    for (std::size_t index = 0; index < experiments.size(); ++index) {
        progress.report(static_cast<double>(index) / static_cast<double>(experiments.size() + 1));
        const Table& table = experiments[index];
        const std::string name = table.source.empty() ? "File " + std::to_string(index + 1) : table.source;
        const std::string prefix = experiments.size() > 1 ? name + ": " : "";
        try {
            joiner.add(table, prefix, progress);
        } catch (const InputError& error) {
            throw InputError(prefix + error.what(), error.settingKey());
        }
    }
    TrainingData data = joiner.finish(progress);
    if (choice.advice) {
        data.notes.insert(data.notes.begin(), noteOn(*choice.advice));
        data.roleDoubt = options.roles.input.empty() ? choice.advice->reason : "";
    }
    if (options.roles.input.empty() || options.roles.states.empty()) {
        data.notes.insert(data.notes.begin(), importing::guessNote(options.roles, choice));
    }
    importing::checkInputMoves(data);
    validate(data);
    requireMovingDisturbances(data);
    progress.report(1);
    return data;
}

} // namespace dl
