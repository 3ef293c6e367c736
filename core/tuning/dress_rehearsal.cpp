#include "core/tuning/dress_rehearsal.h"

#include "core/base/parallel.h"
#include "core/control/law_kinds.h"
#include "core/control/model_shaper.h"
#include "core/control/observer_estimator.h"
#include "core/control/regulator.h"
#include "core/tuning/minimise.h"

namespace dl {

ControlLaw wholeLoop(const Trained& trained, const std::shared_ptr<const ObserverModel>& observerModel,
                     LqrWeights costs, Learning learning) {
    const Calibration& calibration = trained.design->calibration();
    // One mode for all, so that a frozen controller is the adaptive one less its learning.
    learning.mode = LearningMode::Fixed;
    const RegulatorOptions options{.tuning = {.learning = learning, .strip = {.sigma = INFINITY}}};
    return [options, &units = observerModel->scaling(), tracked = observerModel->tracked(),
            regulator = Regulator(unitsOf(*trained.design, 0),
                                  ObserverEstimator(observerModel, calibration.scaling, Prediction::Rolling),
                                  std::make_shared<const ModelShaper>(observerModel, calibration.scaling,
                                                                      costs, calibration.inputLimits),
                                  *kernelLaw({trained.controller}))](const State& readings,
                                                                     double target) mutable {
        return units.input.scaled(
            regulator.track({units.physical(readings)}, units.states[tracked].physical(target), options)
                .input);
    };
}

Trained DressRehearsal::chooseKernels(const Trained& widest, LqrWeights costs,
                                      const Progress& progress) const {
    constexpr double kNarrower = 0.72;
    constexpr double kWorthwhile = 0.99;
    constexpr std::size_t kMostCentres = 130; ///< the next narrower width takes two or three times as many
    std::vector<Trained> tried{widest};
    while (tried.size() < 6 && tried.back().controller->function().size() <= kMostCentres) {
        tried.push_back(withKernelWidth(widest, kNarrower * tried.back().design->calibration().kernelWidth,
                                        options, progress));
    }
    std::vector<double> errors(tried.size());
    Progress quiet(&progress);
    forEachInParallel(tried.size(), availableCores(), quiet,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& /*own*/) {
                          errors[index] =
                              rehearsal.cost(wholeLoop(tried[index], observerModel, costs, options.learning));
                      });
    std::size_t best = 0;
    for (std::size_t index = 1; index < tried.size(); ++index) {
        best = errors[index] < kWorthwhile * errors[best] ? index : best;
    }
    return tried[best];
}

double DressRehearsal::chooseDetuning(const Trained& trained, LqrWeights costs,
                                      const Progress& progress) const {
    const auto costOf = [&](const Constants& values) {
        return rehearsal.cost(
            wholeLoop(trained, observerModel, {values[0] * costs.input, costs.rate}, options.learning));
    };
    return minimise(
        costOf, {.starts = {{1}, {1.4}, {2}, {3.5}, {8}, {30}}, .bounds = {{1, INFINITY}}, .evaluations = 0},
        progress)[0];
}

} // namespace dl
