#include "core/design/stored_study.h"

#include "core/import/repair/unwrapping.h"
#include "core/settings/stored_settings.h"

namespace dl {
namespace {

// At worst each sample is a segment of its own, with two rows.
constexpr std::size_t kMaxDataRows = 4 * kMaxSamples;
constexpr std::size_t kMaxRecordRows = 1'000'000'000;

void transferRows(Archive& archive, TrainingData& data, std::size_t mostRows) {
    const auto transferSignal = [&](Signal& signal) {
        archive.text(signal.name);
        archive.text(signal.unit);
        signal.values.resize(archive.listLength(signal.values.size(), mostRows));
        archive.numbers(signal.values);
    };
    transferSignal(data.input);
    archive.list(data.states, kMaxStates, transferSignal);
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
        archive.list(data.disturbances, kMaxDisturbances, transferSignal);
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

void transferData(Archive& archive, std::shared_ptr<const TrainingData>& held) {
    TrainingData data = archive.loading() ? TrainingData() : *held;
    transferRows(archive, data, kMaxDataRows);
    if (archive.format() > 1) {
        transferRecordLike(archive, data.whole, data, "the whole record");
        archive.require(!data.whole || data.whole->rows() >= data.rows(), "the whole record");
    }
    if (archive.loading()) {
        validate(data);
        held = std::make_shared<const TrainingData>(std::move(data));
    }
}

void transferFindings(Archive& archive, Study& study) {
    if (archive.present(study.identification != nullptr)) {
        Identification found = archive.loading() ? Identification() : *study.identification;
        found.transfer(archive, *study.data);
        study.identification = std::make_shared<const Identification>(std::move(found));
    }
    study.observed = archive.present(study.observed == true);
    (archive.loading() ? study.tuned.emplace() : *study.tuned).transfer(archive);
    if (archive.present(study.pidGains.has_value())) {
        (archive.loading() ? study.pidGains.emplace() : *study.pidGains).transfer(archive);
    }
    archive.require(study.identification || !*study.observed, "the observer's model");
    if (archive.loading() && *study.observed) {
        study.observerModel =
            std::make_shared<const ObserverModel>(*study.identification, study.tuned->noise);
    }
}

} // namespace

void transferRecordLike(Archive& archive, std::shared_ptr<const TrainingData>& held, const TrainingData& data,
                        std::string_view what) {
    if (!archive.present(held != nullptr)) {
        return;
    }
    TrainingData record = archive.loading() ? TrainingData() : *held;
    transferRows(archive, record, kMaxRecordRows);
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

void transferStudy(Archive& archive, Study& study) {
    transferSettings(archive, study.settings);
    transferData(archive, study.data);
    if (archive.format() > 3) {
        transferRecordLike(archive, study.validation, *study.data, "the validation data");
    }
    if (archive.format() > 1) {
        transferFindings(archive, study);
    }
    Calibration calibration = archive.loading() ? Calibration() : study.design().calibration();
    calibration.transfer(archive, study.observerModel ? study.observerModel->model().linear().order
                                                      : study.data->states.size());
    if (archive.loading()) {
        study.trained.design = std::make_shared<const Design>(
            study.observerModel ? estimatedData(study, Progress()) : study.data, calibration);
        archive.require(study.design().isWellScaled(), "the scaling");
    }
    Controller controller = archive.loading() ? Controller(study.trained.design, OnlineEstimates(calibration))
                                              : *study.trained.controller;
    controller.transfer(archive);
    study.trained.controller = std::make_shared<const Controller>(std::move(controller));
}

} // namespace dl
