#include "core/design/stored_study.h"

#include "core/import/repair/unwrapping.h"
#include "core/settings/stored_settings.h"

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

void serializeFindings(Archive& archive, Study& study) {
    if (archive.present(study.identification != nullptr)) {
        Identification found = archive.loading() ? Identification() : *study.identification;
        found.serialize(archive, *study.data);
        study.identification = std::make_shared<const Identification>(std::move(found));
    }
    study.observed = archive.present(study.observed == true);
    (archive.loading() ? study.tuned.emplace() : *study.tuned).serialize(archive);
    if (archive.present(study.pidGains.has_value())) {
        (archive.loading() ? study.pidGains.emplace() : *study.pidGains).serialize(archive);
    }
    archive.require(study.identification || !*study.observed, "the observer's model");
    if (archive.loading() && *study.observed) {
        study.observerModel =
            std::make_shared<const ObserverModel>(*study.identification, study.tuned->noise);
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

void serializeStudy(Archive& archive, Study& study) {
    serializeSettings(archive, study.settings);
    serializeData(archive, study.data);
    if (archive.format() > 3) {
        serializeRecordLike(archive, study.validation, *study.data, "the validation data");
    }
    if (archive.format() > 1) {
        serializeFindings(archive, study);
    }
    Calibration calibration = archive.loading() ? Calibration() : study.trainingSet().calibration();
    calibration.serialize(archive, study.observerModel ? study.observerModel->model().linear().order
                                                       : study.data->states.size());
    if (archive.loading()) {
        study.trained.trainingSet = std::make_shared<const TrainingSet>(
            study.observerModel ? estimatedData(study, Progress()) : study.data, calibration);
        archive.require(study.trainingSet().isWellScaled(), "the scaling");
    }
    KernelInverse inverse = archive.loading()
                                ? KernelInverse(study.trained.trainingSet, OnlineEstimates(calibration))
                                : *study.trained.inverse;
    inverse.serialize(archive);
    study.trained.inverse = std::make_shared<const KernelInverse>(std::move(inverse));
}

} // namespace dl
