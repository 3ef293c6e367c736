#include "core/exploration/forecast.h"

#include "core/design/run_options.h"
#include "core/loop/trial.h"
#include "core/plant/model_plant.h"

namespace dl {

std::optional<Forecast> forecastFor(const Study& study, const Progress& progress) {
    constexpr std::size_t kLongestPass = 300'000;
    if (!study.usesObserver || !study.plant->advance.hasHiddenState() || !study.shapesReference) {
        return std::nullopt;
    }
    const RunOptions run = runOptionsOf(study, study.settings);
    const std::size_t pass = std::min(run.target.cycle(), kLongestPass);
    const Trial trial{.target = run.target,
                      .steps = 2 * pass,
                      .options = run.regulator,
                      .conditions = run.plant,
                      .survives = survivableRange(study, study.tracked)};
    const std::shared_ptr<const Law> law = study.lawKind->isMethod ? shaperLaw(study.lawParts()) : study.law;
    const double span = run.target.range().width() > 0 ? run.target.range().width()
                                                       : study.signalRanges[study.tracked].width();
    Forecast forecast{kNoRange};
    for (const Model* model : study.identification->allModels()) {
        Plant plant = *study.plant;
        moveAs(plant, SampledModel(*model), *study.identification);
        Wiring wiring = wiringOf(plant, study.settings);
        wiring.replayed = study.wiring.replayed;
        double sum = 0;
        const bool holds = runTrial({study.regulatorWith(*law),
                                     {plant, wiring, startOf(plant, study.settings)},
                                     Random(study.settings.count(Key::Seed), RandomStream::RunNoise)},
                                    trial, progress, [&](const TrialStep& done) {
                                        sum += done.step < pass ? 0 : std::abs(done.output - done.target);
                                    });
        const double error = holds ? 100 * sum / (span * static_cast<double>(pass)) : INFINITY;
        forecast.errors = hull(forecast.errors, {error, error});
        ++forecast.models;
    }
    return forecast;
}

} // namespace dl
