#include "core/model/model.h"

namespace dl {

void Model::serialize(Archive& archive, std::size_t sensors) {
    const auto serializeModerate = [&](std::span<double> values) {
        archive.numbers(values);
        archive.require(length(values, Norm::Infinity) < 1e30, "a constant of the model");
    };
    archive.count(structure.order, kMaxOrder);
    archive.require(structure.order > 0, "the model's order");
    archive.count(structure.zeros, std::min(kMaxZeros, structure.order - 1));
    archive.count(structure.inputDegree, kMaxCurveDegree);
    archive.count(structure.outputDegree, kMaxCurveDegree);
    std::size_t effects = structure.effects.to_ulong();
    archive.count(effects, (1U << kEffects) - 1);
    structure.effects = effects;

    archive.positive(timeScale);
    std::size_t rows = wholeDelay();
    archive.count(rows, kMaxDelay);
    delay = static_cast<double>(rows);
    for (const std::span<double> values : std::initializer_list<std::span<double>>{
             denominator, numerator, inputShape, outputShape, extent, {&offset, 1}, {&standstill, 1}}) {
        serializeModerate(values);
    }
    std::ranges::for_each(terms, serializeModerate);
    archive.require(std::abs(denominator[structure.order]) > 1e-30 && std::ranges::min(extent) > 1e-30 &&
                        Interval{1e-3, 1e12}.contains(timeScale),
                    "a scale of the model");
    archive.list(sides, sensors - 1, [&](SideSensor& side) {
        archive.count(side.signal, sensors - 1);
        serializeModerate(side.readout);
        for (double* value : {&side.square, &side.offset, &side.keep, &side.miss}) {
            serializeModerate({value, 1});
        }
        archive.require(Interval{0, 1 - 1e-12}.contains(side.keep) && side.miss > 0, "a sensor of the model");
    });
    if (archive.format() > 4) {
        archive.list(paths, kMaxDisturbances, [&](DisturbancePath& path) { path.serialize(archive); });
        archive.flag(structure.twoSided);
        archive.number(kink.position);
        archive.number(kink.logRatio);
    }
    if (archive.format() > 5) {
        archive.choice(structure.hysteresis, HysteresisKind::Partial);
        for (double* value : {&hysteresis.lag, &hysteresis.jump, &hysteresis.share}) {
            serializeModerate({value, 1});
        }
    }
    if (archive.format() > 5 && archive.present(loads.has_value())) {
        LoadModel& held = loads ? *loads : loads.emplace();
        for (double* value : {&held.logWander, &held.logForce, &held.logMemory}) {
            archive.number(*value);
        }
    }
}

} // namespace dl
