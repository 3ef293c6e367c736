#include "core/exploration/pictures/training_history.h"

#include "core/base/text.h"

#include "core/control/estimators/one_step_observer.h"
#include "core/method/3_5_algorithm_1.h"
#include <ostream>
#include <set>

namespace dl {
namespace {

/// Each centre is the ω of the sample that brought it. Those that the model's steps brought were there
/// before.
std::vector<std::size_t> dictionarySizes(const KernelSum& function, std::span<const Row> samples) {
    std::set<std::vector<double>> centres;
    for (std::size_t index = 0; index < function.size(); ++index) {
        const Row centre = function.centreAt(index);
        centres.emplace(centre.begin(), centre.end());
    }
    std::vector<std::size_t> sizes;
    std::size_t brought = 0;
    for (const Row& sample : samples) {
        brought += centres.erase({sample.begin(), sample.begin() + function.centres().dimension()});
        sizes.push_back(brought);
    }
    for (std::size_t& size : sizes) {
        size += function.size() - brought;
    }
    return sizes;
}

} // namespace

Trace trainingHistory(const Study& study, const Progress& progress) {
    const TrainingSet& trainingSet = study.trainingSet();
    const std::span<const Sample> samples = trainingSet.samples();
    const std::vector<Row> rows = inverseRows(samples, trainingSet.calibration().coordinates);
    const std::vector<std::size_t> sizes = dictionarySizes(study.method->kernels(), rows);
    const std::vector<std::size_t> sampleRows = trainingSet.data().sampleRows();
    std::vector<std::size_t> kept =
        study.observerModel ? study.observerModel->keptRows(*study.data, mostEstimatedSamples(study.settings))
                            : std::vector<std::size_t>();
    if (study.observesOneStep()) {
        estimatedRecord(study.oneStep, study.tuned.noise, *study.data, mostEstimatedSamples(study.settings),
                        &kept);
    }
    const TrainingData& measured = study.usesObserver ? study.data->wholeRecord() : *study.data;

    Trace history({measured.states.size()});
    OnlineEstimates estimates(trainingSet.calibration());
    for (std::size_t index = 0; index < samples.size(); ++index) {
        progress.throwIfCancelled();
        estimates.add(samples[index], rows[index]);
        const std::size_t row = study.usesObserver ? kept[sampleRows[index]] : sampleRows[index];
        history.append({.state = measured.stateAt(row),
                        .reference = State(measured.states.size(), NAN),
                        .target = NAN,
                        .input = measured.input.values[row],
                        .envelope = {NAN, NAN},
                        .strip = {NAN, NAN},
                        .dictionary = sizes[index],
                        .delta = estimates.delta(),
                        .gammaStar = estimates.gammaStar(),
                        .gammaG = estimates.gammaG(),
                        .gammaDelta = NAN,
                        .error = NAN,
                        .inverseError = NAN});
    }
    return history;
}

void writeTrainingCsv(const Trace& history, std::ostream& out) {
    out << "t,dictionary,delta,gamma_star,gamma_g\n";
    for (std::size_t index = 0; index < history.end(); ++index) {
        out << '-' << std::to_string(history.end() - index);
        for (const Series series : {Series::Dictionary, Series::Delta, Series::GammaStar, Series::GammaG}) {
            out << ',' << exactText(history.value({series}, index));
        }
        out << '\n';
    }
}

} // namespace dl
