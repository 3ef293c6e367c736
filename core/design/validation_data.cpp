#include "core/design/validation_data.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/design/options.h"
#include "core/settings/value.h"

namespace dl {
namespace {

/// Columns that are not named go by the names of the training data, and are guessed where the table lacks
/// those.
ImportOptions validationOptionsOf(const Study& study, const Table& table) {
    ImportOptions options = importOptionsOf(study.settings);
    ColumnRoles& roles = options.roles;
    roles.input = study.settings.text(Key::ValidationInput);
    roles.states = study.settings.texts(Key::ValidationStates);
    const auto isInTable = [&](const Signal& signal) { return findColumn(table, signal.name).has_value(); };
    if (roles.input.empty() && isInTable(study.data->input)) {
        roles.input = study.data->input.name;
    }
    if (const auto measured = std::span(study.data->states).first(study.data->measuredStates);
        roles.states.empty() && std::ranges::all_of(measured, isInTable)) {
        std::ranges::transform(measured, std::back_inserter(roles.states), &Signal::name);
    }
    options.firstRow = 1;
    options.lastRow = 0;
    return options;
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

} // namespace

std::shared_ptr<const TrainingData> validationDataOf(const Study& study, const Study& earlier,
                                                     Progress& progress) {
    const Settings& settings = study.settings;
    const Key files = settings.texts(Key::ValidationFile).empty() ? Key::DataFile : Key::ValidationFile;
    if (files == Key::DataFile &&
        (settings.text(Key::ValidationInput).empty() || settings.texts(Key::ValidationStates).empty())) {
        return nullptr;
    }
    if (earlier.validation && study.data == earlier.data &&
        agreeOn(Stage::Validation, settings, earlier.settings)) {
        return earlier.validation;
    }
    progress.report(0);
    const auto tables =
        files == Key::DataFile && study.tables
            ? study.tables
            : std::make_shared<const std::vector<Table>>(readTables(settings, progress, files));
    TrainingData data;
    try {
        data = importData(*tables, validationOptionsOf(study, tables->front()), progress);
    } catch (const InputError& error) {
        throw InputError(std::string("In the validation data: ") + error.what(),
                         setting(error.settingKey() == setting(Key::DataInput).name    ? Key::ValidationInput
                                 : error.settingKey() == setting(Key::DataStates).name ? Key::ValidationStates
                                                                                       : Key::ValidationFile)
                             .name);
    }
    requireLikeTrainingData(data, *study.data);
    return data.whole ? data.whole : std::make_shared<const TrainingData>(std::move(data));
}

} // namespace dl
