#include "core/design/saved_study.h"

#include "core/design/tasks/one_step_tasks.h"
#include "core/import/repair/unwrapping.h"
#include "core/method/3_5_algorithm_1.h"
#include "core/older/stored_settings.h"

namespace dl {
namespace {

// At worst each sample is a segment of its own, with two rows.
constexpr std::size_t kMaxDataRows = 4 * kMaxSamples;
constexpr std::size_t kMaxRecordRows = 1'000'000'000;

void serializeRows(Archive& archive, TrainingData& data, std::size_t mostRows) {
    const auto serializeSignal = [&](Signal& signal) {
        archive.text(signal.name);
        archive.text(signal.unit);
        signal.values.resize(archive.listLength(signal.values.size(), mostRows));
        archive.numbers(signal.values);
    };
    serializeSignal(data.input);
    archive.list(data.states, kMaxStates, serializeSignal);
    archive.count(data.measuredStates, kMaxStates);
    archive.list(data.breaks, mostRows, [&](std::size_t& row) { archive.count(row, data.rows()); });
    archive.number(data.sampleTime);
    archive.list(data.notes, kMaxListLength, [&](std::string& note) { archive.text(note); });
    if (archive.format() > 3) {
        archive.list(data.bridgedRows, mostRows, [&](std::size_t& row) { archive.count(row, data.rows()); });
        archive.require(std::ranges::is_sorted(data.bridgedRows), "the bridged rows");
        archive.text(data.roleDoubt);
    }
    if (archive.format() > 4) {
        archive.list(data.disturbances, kMaxDisturbances, serializeSignal);
        archive.text(data.opposingInput);
    }
    if (archive.format() > 6) {
        archive.list(data.leftOut, mostRows, [&](LeftOutStretch& stretch) {
            archive.count(stretch.nextRow, data.rows());
            archive.choice(stretch.cause, LeftOutStretch::Cause::Frozen);
            archive.count(stretch.state, kMaxStates);
            stretch.readings.resize(archive.listLength(stretch.readings.size(), kMaxDataRows));
            stretch.inputs.resize(stretch.readings.size());
            archive.numbers(stretch.readings);
            archive.numbers(stretch.inputs);
            archive.require(stretch.state < data.measuredStates && !stretch.readings.empty(),
                            "a stretch that was left out");
        });
        archive.require(std::ranges::is_sorted(data.leftOut, {}, &LeftOutStretch::nextRow),
                        "the stretches that were left out");
    }
    for (Signal& state : data.states) {
        if (archive.format() > 5) {
            archive.number(state.wrapPeriod);
        } else {
            state.wrapPeriod = importing::wrapPeriodIn(data.notes, state.name);
        }
        archive.require(Interval{0, kLargestMagnitude}.contains(state.wrapPeriod), "the period of an angle");
    }
}

void serializeData(Archive& archive, std::shared_ptr<const TrainingData>& held) {
    TrainingData data = archive.loading() ? TrainingData() : *held;
    serializeRows(archive, data, kMaxDataRows);
    if (archive.format() > 1) {
        serializeRecordLike(archive, data.whole, data, "the whole record");
        archive.require(!data.whole || data.whole->rows() >= data.rows(), "the whole record");
    }
    if (archive.loading()) {
        validate(data);
        held = std::make_shared<const TrainingData>(std::move(data));
    }
}

void serializeFindings(Archive& archive, const Settings& settings, SavedResults& saved) {
    if (archive.present(saved.identification != nullptr)) {
        Identification found = archive.loading() ? Identification() : *saved.identification;
        found.serialize(archive, *saved.data, modelChoiceOf(settings));
        saved.identification = std::make_shared<const Identification>(std::move(found));
    }
    saved.usesObserver = archive.present(saved.usesObserver == true);
    (archive.loading() ? saved.tuned.emplace() : *saved.tuned).serialize(archive);
    if (archive.present(saved.pidGains.has_value())) {
        (archive.loading() ? saved.pidGains.emplace() : *saved.pidGains).serialize(archive);
    }
    if (archive.format() > 5 && archive.present(saved.oneStep != nullptr)) {
        OneStepFit fit = archive.loading() ? OneStepFit() : *saved.oneStep;
        fit.serialize(archive, *saved.data);
        archive.require(*saved.usesObserver ? fit.fitted.model.states() <= kMaxOrder
                                            : fit.fitted.model.isMeasuredWhole(),
                        "the one-step model");
        saved.oneStep = std::make_shared<const OneStepFit>(std::move(fit));
        return;
    }
    archive.require(saved.identification || !*saved.usesObserver, "the observer's model");
    if (archive.loading() && *saved.usesObserver) {
        saved.observerModel =
            std::make_shared<const ObserverModel>(*saved.identification, saved.tuned->noise);
    }
}

} // namespace

void serializeRecordLike(Archive& archive, std::shared_ptr<const TrainingData>& held,
                         const TrainingData& data, std::string_view what) {
    if (!archive.present(held != nullptr)) {
        return;
    }
    TrainingData record = archive.loading() ? TrainingData() : *held;
    serializeRows(archive, record, kMaxRecordRows);
    const auto whole = [&](const Signal& signal) {
        return signal.values.size() == record.rows() &&
               length(signal.values, Norm::Infinity) <= kLargestMagnitude;
    };
    const auto sound = [&](const Signal& signal) {
        return whole(signal) && rangeOf(signal.values).width() > 0;
    };
    archive.require(record.rows() > 0 && record.states.size() == data.states.size() &&
                        record.measuredStates == data.measuredStates &&
                        std::ranges::is_sorted(record.breaks) && sound(record.input) &&
                        std::ranges::all_of(record.states, sound) &&
                        record.disturbances.size() == data.disturbances.size() &&
                        std::ranges::all_of(record.disturbances, whole),
                    what);
    held = std::make_shared<const TrainingData>(std::move(record));
}

SavedResults savedResultsOf(const Study& study) {
    return {study.data,           study.validation,
            study.identification, study.usesObserver,
            study.tuned,          study.observerModel,
            study.trained,        study.pidGains,
            study.oneStep,        study.governor.hasLimits() ? std::optional(study.governor) : std::nullopt};
}

void serializeStudy(Archive& archive, Settings& settings, SavedResults& saved) {
    serializeSettings(archive, settings);
    serializeData(archive, saved.data);
    if (archive.format() > 3) {
        serializeRecordLike(archive, saved.validation, *saved.data, "the validation data");
    }
    if (archive.format() > 1) {
        serializeFindings(archive, settings, saved);
    }
    if (archive.format() > 6 && archive.present(saved.governor.has_value())) {
        (archive.loading() ? saved.governor.emplace() : *saved.governor).serialize(archive);
    }
    Calibration calibration = archive.loading() ? Calibration() : saved.trained.trainingSet->calibration();
    calibration.serialize(archive, saved.oneStep         ? saved.oneStep->fitted.model.states()
                                   : saved.observerModel ? saved.observerModel->model().linear().order
                                                         : saved.data->states.size());
    if (archive.loading()) {
        saved.trained.trainingSet = std::make_shared<const TrainingSet>(
            saved.observerModel
                ? estimatedData(*saved.observerModel, *saved.data, mostEstimatedSamples(settings), Progress())
            : saved.oneStep && *saved.usesObserver
                ? estimatedData(saved.oneStep, *saved.data,
                                {saved.tuned->noise, mostEstimatedSamples(settings)})
                : saved.data,
            calibration);
        archive.require(saved.trained.trainingSet->isWellScaled(), "the scaling");
    }
    KernelInverse inverse = archive.loading()
                                ? KernelInverse(saved.trained.trainingSet, OnlineEstimates(calibration))
                                : *saved.trained.inverse;
    inverse.serialize(archive);
    saved.trained.inverse = std::make_shared<const KernelInverse>(std::move(inverse));
}

} // namespace dl
