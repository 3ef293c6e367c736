#include "core/design/record_stage.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/design/tasks/stage_build.h"
#include "core/older/behaviour.h"
#include "core/plant/data_generation.h"
#include "core/settings/value.h"

namespace dl {
namespace {

struct ReadingTask {
    using Result = SharedTables;

    Key namedBy;
    Texts paths;
    ReadOptions options;

    bool operator==(const ReadingTask&) const = default;

    std::vector<Table> read(Progress& progress) const {
        std::vector<Table> tables;
        for (const std::string& path : paths) {
            try {
                tables.push_back(readTable(path, options, progress));
            } catch (const InputError& error) {
                throw InputError(error.what(), error.settingKey().empty() || namedBy != Key::DataFile
                                                   ? setting(namedBy).name
                                                   : error.settingKey());
            }
        }
        return tables;
    }
    Result run(Progress& progress) const {
        return std::make_shared<const std::vector<Table>>(read(progress));
    }
};

ReadingTask readingTaskOf(const Settings& settings, Key files = Key::DataFile) {
    return {files, settings.texts(files), readOptionsOf(settings)};
}

struct ImportTask {
    using Result = std::shared_ptr<const TrainingData>;

    ReadingTask files;
    ImportOptions options;

    bool operator==(const ImportTask&) const = default;

    Result run(StageBuild& build, Progress& progress) const {
        progress.report(0);
        return std::make_shared<const TrainingData>(
            importData(*build.resultOf(files, progress), options, progress));
    }
};

ImportTask importTaskOf(const Settings& settings) {
    return {readingTaskOf(settings), importOptionsOf(settings)};
}

void requireLikeTrainingData(const TrainingData& validation, const TrainingData& training) {
    if (validation.measuredStates != training.measuredStates) {
        refuseBecause(Key::ValidationStates,
                      "the number of measured states is " + std::to_string(validation.measuredStates) +
                          " here, but " + std::to_string(training.measuredStates) + " in the training data.");
    }
    if (validation.disturbances.size() != training.disturbances.size()) {
        refuseBecause(Key::ValidationFile, "it has another number of disturbances than the training data.");
    }
    if (validation.sampleTime > 0 && training.sampleTime > 0 &&
        std::abs(validation.sampleTime / training.sampleTime - 1) > 0.05) {
        refuseBecause(Key::ValidationFile, "its sample time is " + roundedText(validation.sampleTime) +
                                               " s, but that of the training data is " +
                                               roundedText(training.sampleTime) +
                                               " s. Set data.resample to give both one.");
    }
}

struct ValidationTask {
    using Result = std::shared_ptr<const TrainingData>;

    Result training;
    ImportTask source; ///< with the validation's own input and states, which may be empty

    bool operator==(const ValidationTask&) const = default;

    /// Columns that are not named go by the names of the training data, and are guessed where the table lacks
    /// those.
    ImportOptions optionsFor(const Table& table) const {
        ImportOptions options = source.options;
        ColumnRoles& roles = options.roles;
        const auto isInTable = [&](const Signal& signal) {
            return findColumn(table, signal.name).has_value();
        };
        if (roles.input.empty() && isInTable(training->input)) {
            roles.input = training->input.name;
        }
        if (const auto measured = std::span(training->states).first(training->measuredStates);
            roles.states.empty() && std::ranges::all_of(measured, isInTable)) {
            std::ranges::transform(measured, std::back_inserter(roles.states), &Signal::name);
        }
        return options;
    }

    Result run(const StageBuild& build, Progress& progress) const {
        progress.report(0);
        const SharedTables* known = build.find(source.files);
        const SharedTables tables = known != nullptr ? *known : source.files.run(progress);
        TrainingData data;
        try {
            data = importData(*tables, optionsFor(tables->front()), progress);
        } catch (const InputError& error) {
            throw InputError(std::string("In the validation data: ") + error.what(),
                             setting(error.settingKey() == setting(Key::DataInput).name ? Key::ValidationInput
                                     : error.settingKey() == setting(Key::DataStates).name
                                         ? Key::ValidationStates
                                         : Key::ValidationFile)
                                 .name);
        }
        requireLikeTrainingData(data, *training);
        return data.whole ? data.whole : std::make_shared<const TrainingData>(std::move(data));
    }
};

struct PlantTask {
    using Result = std::shared_ptr<const Plant>;

    Settings settings;
    Measured measured;

    bool operator==(const PlantTask&) const = default;

    Result run(const PlantFactory& makePlant, const Progress& progress) const {
        progress.throwIfCancelled();
        return std::make_shared<const Plant>(
            makePlant(settings, measured.data ? &measured : nullptr, progress));
    }
};

struct ExperimentTask {
    using Result = std::shared_ptr<const TrainingData>;

    explicit ExperimentTask(const Settings& all)
        : settings(all.limitedTo({Stage::Plant, Stage::Experiment}, Key::DataOpposingInput)) {}

    Settings settings;

    bool operator==(const ExperimentTask&) const = default;

    /// The plant follows from those settings.
    Result run(const Plant& plant, Progress& progress) const {
        return std::make_shared<const TrainingData>(generateData(plant, settings, progress));
    }
};

void keepRecord(StageCache& cache, const Settings& settings,
                const std::shared_ptr<const TrainingData>& data) {
    settings.usesDataFile() ? cache.keep(importTaskOf(settings), data)
                            : cache.keep(ExperimentTask(settings), data);
}

} // namespace

ReadOptions readOptionsOf(const Settings& settings) {
    return {settings.choice<Separator>(Key::DataSeparator),
            settings.choice<DecimalMark>(Key::DataDecimal),
            settings.choice<HeaderRow>(Key::DataHeader),
            settings.choice<Encoding>(Key::DataEncoding),
            settings.choice<DateOrder>(Key::DataDateOrder),
            settings.count(Key::DataSkipLines),
            settings.text(Key::DataSheet)};
}

ImportOptions importOptionsOf(const Settings& settings) {
    return {.roles = {settings.text(Key::DataInput), settings.texts(Key::DataStates),
                      settings.text(Key::DataTime), settings.texts(Key::DataDisturbances),
                      settings.text(Key::DataOpposingInput)},
            .firstRow = settings.count(Key::DataFirstRow),
            .lastRow = settings.count(Key::DataLastRow),
            .resample = settings.number(Key::DataResample),
            .every = settings.count(Key::DataEvery),
            .lags = settings.count(Key::DataLags),
            .velocity = settings.flag(Key::DataVelocity),
            .maxSamples = settings.count(Key::DataMaxSamples),
            .unwrap = settings.flag(Key::DataUnwrap),
            .inputBefore = settings.chosen<double>(Key::DataInputBefore),
            .timeUnit = settings.text(Key::DataTimeUnit) == "auto" ? "" : settings.text(Key::DataTimeUnit),
            .period = settings.chosen<double>(Key::DataPeriod),
            .screens = behaviourOf(settings).screensRecord};
}

std::vector<Table> readTables(const Settings& settings, Progress& progress) {
    return readingTaskOf(settings).read(progress);
}

StageCache cacheOf(const KnownRecord& record) {
    StageCache cache;
    keepRecord(cache, record.settings, record.data);
    if (record.tables) {
        cache.keep(readingTaskOf(record.settings), record.tables);
    }
    return cache;
}

std::shared_ptr<const Plant> plantOf(StageBuild& build, const Measured& measured,
                                     const PlantFactory& makePlant, const Progress& progress) {
    return build.resultOf(PlantTask{build.settings.limitedTo({Stage::Plant}, Key::DataFile), measured},
                          makePlant, progress);
}

RecordStage recordStageOf(StageBuild& build, const PlantFactory& makePlant, Progress& progress) {
    if (build.saved.data) {
        keepRecord(build.cache, build.settings, build.saved.data);
    }
    if (build.settings.usesDataFile()) {
        return {true, build.resultOf(importTaskOf(build.settings), build, progress)};
    }
    return {false, build.resultOf(ExperimentTask(build.settings), *plantOf(build, {}, makePlant, progress),
                                  progress)};
}

SharedTables tablesAtHand(StageBuild& build) {
    const ReadingTask task = readingTaskOf(build.settings);
    Progress unused;
    return build.find(task) != nullptr ? build.resultOf(task, unused) : nullptr;
}

std::shared_ptr<const TrainingData> validationDataOf(const RecordStage& record, StageBuild& build,
                                                     Progress& progress) {
    const Settings& settings = build.settings;
    const Key files = settings.texts(Key::ValidationFile).empty() ? Key::DataFile : Key::ValidationFile;
    ValidationTask task{record.data, {readingTaskOf(settings, files), importOptionsOf(settings)}};
    ImportOptions& options = task.source.options;
    options.roles.input = settings.text(Key::ValidationInput);
    options.roles.states = settings.texts(Key::ValidationStates);
    options.firstRow = 1;
    options.lastRow = 0;
    if (!record.fromFile ||
        (files == Key::DataFile && (options.roles.input.empty() || options.roles.states.empty()))) {
        return nullptr;
    }
    if (build.saved.validation) {
        build.cache.keep(task, build.saved.validation);
    }
    return build.resultOf(task, build, progress);
}

RecordStage buildRecordStage(const Settings& settings, const PlantFactory& makePlant, Progress& progress,
                             const StageCache& earlier) {
    StageBuild build{settings, earlier};
    return recordStageOf(build, makePlant, progress);
}

} // namespace dl
