#include "core/design/findings/second_signal_description.h"

#include "core/base/text.h"
#include "core/model/one_step/one_step_fit.h"

namespace dl {
namespace {

PhysicalPath inPhysicalUnits(const DisturbancePath& path, std::size_t disturbance, const Scaling& scaling,
                             std::size_t tracked, const TrainingData& data) {
    const double rowTime = data.sampleTime > 0 ? data.sampleTime : 1;
    const AxisScale& moved = path.entry == PathEntry::Input ? scaling.input : scaling.states[tracked];
    const auto [slow, quick] = path.lags();
    return {path.entry,
            path.gain * moved.halfRange / scaling.disturbances[disturbance].halfRange,
            {slow * rowTime, quick * rowTime},
            std::max(0.0, path.delay) * rowTime};
}

} // namespace

PhysicalPath physicalPathOf(const Identification& found, const TrainingData& data, std::size_t disturbance) {
    return inPhysicalUnits(found.model.paths[disturbance], disturbance, found.scaling, found.tracked, data);
}

PhysicalPath physicalPathOf(const OneStepFit& fit, const TrainingData& data, std::size_t disturbance) {
    return inPhysicalUnits(fit.fitted.paths[disturbance], disturbance, fit.scaling, fit.tracked, data);
}

double opposingStrengthOf(const Identification& found) {
    const SampledModel model(found.model);
    const StaticNonlinearity& curve = model.inputCurve();
    const double off = found.scaling.input.scaled(0);
    return (curve(off) - curve(-1)) / (off + 1) * (1 - off) / (curve(1) - curve(off));
}

std::vector<std::string> describePaths(std::span<const DisturbancePath> paths, const Scaling& scaling,
                                       std::size_t tracked, const TrainingData& data) {
    const double rowTime = data.sampleTime > 0 ? data.sampleTime : 1;
    const auto time = [&](double value) {
        return roundedText(value) + (data.sampleTime > 0 ? " s" : " steps");
    };
    std::vector<std::string> sentences;
    for (std::size_t index = 0; index < paths.size(); ++index) {
        const PhysicalPath path = inPhysicalUnits(paths[index], index, scaling, tracked, data);
        const Signal& moved = path.entry == PathEntry::Input ? data.input : data.states[tracked];
        std::vector<std::string> dynamics;
        for (const double lag : path.lags) {
            if (lag > rowTime / 2) {
                dynamics.push_back("a lag of " + time(lag));
            }
        }
        if (path.deadTime > rowTime / 2) {
            dynamics.push_back("a dead time of " + time(path.deadTime));
        }
        sentences.push_back("Disturbance " + inQuotes(data.disturbances[index].name) + ": each unit " +
                            (path.entry == PathEntry::Input ? "acts as " : "adds ") + roundedText(path.gain) +
                            (moved.unit.empty() ? "" : " " + moved.unit) +
                            (path.entry == PathEntry::Input ? " of " : " to ") + inQuotes(moved.name) +
                            (dynamics.empty() ? "" : ", after " + join(dynamics, " and ")) + ".");
    }
    return sentences;
}

std::vector<std::string> describeSecondSignals(const Identification& found, const TrainingData& data) {
    std::vector<std::string> sentences = describePaths(found.model.paths, found.scaling, found.tracked, data);
    if (found.model.structure.twoSided) {
        sentences.insert(sentences.begin(), "For each unit, " + inQuotes(data.opposingInput) + " is " +
                                                roundedText(opposingStrengthOf(found), 2) +
                                                " times as strong as " + inQuotes(data.input.name) + ".");
    }
    return sentences;
}

} // namespace dl
