#include "core/tuning/kernel_tuning.h"

#include "core/base/parallel.h"
#include "core/control/estimators/observer_estimator.h"
#include "core/control/laws/law_kinds.h"
#include "core/control/regulator.h"
#include "core/control/shapers/model_shaper.h"
#include "core/method/3_5_algorithm_1.h"
#include "core/numeric/minimise.h"

namespace dl {

double KernelTuning::cost(const Trained& trained, LqrWeights weights, const Progress& progress) const {
    const Calibration& calibration = trained.trainingSet->calibration();
    // One mode for all, so that a frozen controller is the adaptive one less its learning.
    Learning learning = options.learning;
    learning.mode = LearningMode::Fixed;
    return trial.robustCost(
        {unitsOf(*trained.trainingSet, 0), ObserverEstimator(model, calibration.scaling, Prediction::Rolling),
         std::make_shared<const ModelShaper>(model, calibration.scaling, weights, calibration.inputLimits),
         *kernelLaw({trained.inverse})},
        {.tuning = {.learning = learning, .strip = {.sigma = INFINITY}}}, progress);
}

Trained KernelTuning::chooseKernels(const Trained& widest, LqrWeights weights,
                                    const Progress& progress) const {
    constexpr double kNarrower = 0.72;
    constexpr double kWorthwhile = 0.99;
    constexpr std::size_t kMostCentres = 130; ///< the next narrower width takes two or three times as many
    std::vector<Trained> tried{widest};
    while (tried.size() < 6 && tried.back().inverse->function().size() <= kMostCentres) {
        tried.push_back(withKernelWidth(
            widest, kNarrower * tried.back().trainingSet->calibration().kernelWidth, options, progress));
    }
    std::vector<double> errors(tried.size());
    Progress quiet(&progress);
    forEachInParallel(tried.size(), availableCores(), quiet,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
                          errors[index] = cost(tried[index], weights, own);
                      });
    std::size_t best = 0;
    for (std::size_t index = 1; index < tried.size(); ++index) {
        best = errors[index] < kWorthwhile * errors[best] ? index : best;
    }
    return tried[best];
}

double KernelTuning::chooseDetuning(const Trained& trained, LqrWeights weights,
                                    const Progress& progress) const {
    const auto costOf = [&](const Constants& values) {
        return cost(trained, {values[0] * weights.input, weights.rate}, progress);
    };
    return minimise(
        costOf, {.starts = {{1}, {1.4}, {2}, {3.5}, {8}, {30}}, .bounds = {{1, INFINITY}}, .evaluations = 0},
        progress)[0];
}

} // namespace dl
