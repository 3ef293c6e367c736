#include "app/document/values_in_force.h"

#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

QString listText(std::span<const double> values) {
    QStringList parts;
    for (const double value : values) {
        parts << qNumber(value, 5);
    }
    return parts.join(", ");
}

} // namespace

EditorStyle usualStyle(Key key) {
    return key == Key::Sigma || key == Key::TuningJitter || key == Key::TuningSensitivity
               ? EditorStyle::LogSlider
           : key == Key::GammaDelta ? EditorStyle::Slider
                                    : EditorStyle::Usual;
}

void presentSliders(SettingsForm& form, const Checks& checks) {
    if (form.has(Key::TuningJitter)) {
        form.editor(Key::TuningJitter).setSliderRange({0.1, 10});
    }
    if (form.has(Key::TuningSensitivity)) {
        form.editor(Key::TuningSensitivity).setSliderRange({1.2, 3});
    }
    const std::shared_ptr<const StabilityMap> map = checks.map();
    for (const Key key : {Key::Sigma, Key::GammaDelta}) {
        if (!form.has(key)) {
            continue;
        }
        if (map) {
            form.editor(key).setSliderRange(
                key == Key::Sigma ? map->sigmas
                                  : Interval{map->gammaDeltas.upper / 500, map->gammaDeltas.upper});
        }
        const auto verdictAt = [&](double value) {
            StripTuning strip = checks.report()->strip;
            (key == Key::Sigma ? strip.sigma : strip.gammaDelta) = value;
            return map->evaluate(strip).verdict;
        };
        form.editor(key).setVerdicts(map && !checks.report()->overruled ? std::function(verdictAt) : nullptr);
    }
}

ValuesInForce valuesInForce(const Simulation& simulation, const Analysis& analysis) {
    const Study& study = simulation.study();
    const Calibration& calibration = study.calibration();
    const RunOptions& run = simulation.options();
    QStringList sensors;
    for (const std::size_t state : study.wiring.sensors) {
        sensors << qText(study.plant->states[state].name);
    }
    ValuesInForce values{{Key::PlantName, qText(study.plant->name)},
                         {Key::PlantPeriod, qNumber(study.plant->period)},
                         {Key::PlantInitial, listText(study.plant->start)},
                         {Key::PlantNoise, listText(study.plant->disturbance)},
                         {Key::PlantSensors, sensors.join(", ")},
                         {Key::PlantMeasurementNoise, listText(run.plant.sensorNoise)},
                         {Key::PlantResolution, listText(study.wiring.resolution)},
                         {Key::PlantDelay, QString::number(study.wiring.delay)},
                         {Key::Coherence, qNumber(run.regulator.tuning.learning.coherence)},
                         {Key::SlabShare, qNumber(run.regulator.tuning.learning.slabShare)},
                         {Key::ReferenceHold, QString::number(run.target.hold)},
                         {Key::RunSteps, QString::number(runLengthOf(study, simulation.settings()))},
                         {Key::InputMin, qNumber(calibration.inputLimits.lower, 5)},
                         {Key::InputMax, qNumber(calibration.inputLimits.upper, 5)},
                         {Key::InputRate, "none"},
                         {Key::OutputMin, "none"},
                         {Key::OutputMax, "none"},
                         {Key::TuningOvershoot, "none"},
                         {Key::TuningSettlingTime, "none"},
                         {Key::DisturbanceValues, "as recorded"},
                         {Key::DataHold, QString::number(study.plant->longestHold)},
                         {Key::Sigma, qNumber(run.regulator.tuning.strip.sigma)},
                         {Key::GammaDelta, qNumber(run.regulator.tuning.strip.gammaDelta)},
                         {Key::ReferenceBound, qNumber(analysis.referenceBound)},
                         {Key::KernelWidth, qNumber(calibration.kernelWidth)},
                         {Key::Horizon, QString::number(calibration.horizon)},
                         {Key::MarginDelta, qNumber(calibration.margins.delta)},
                         {Key::MarginGammaStar, qNumber(calibration.margins.gammaStar)},
                         {Key::MarginGammaG, qNumber(calibration.margins.gammaG)},
                         {Key::MarginEpsilon, qNumber(calibration.margins.epsilon)},
                         {Key::ReferenceState, QString::number(study.tracked + 1)},
                         {Key::ReferenceLevels, listText(study.automaticLevels)},
                         {Key::ReferenceProfile, "ramps between the levels"},
                         {Key::ReferenceValue, qNumber(run.target.manual, 5)},
                         {Key::ReferenceShaping, run.regulator.reference.shaping ? "true" : "false"},
                         {Key::ReferenceIntegral, qNumber(run.regulator.reference.integral)},
                         {Key::ShaperInputCost, qNumber(study.tuned.weightsInForce().input)},
                         {Key::ShaperRateCost, qNumber(study.tuned.costs.rate)},
                         {Key::RunEvents, "300: plant.gain=0.75"}};
    if (const Identification* found = study.structure()) {
        values.insert({{Key::ModelOrder, QString::number(found->model.structure.order)},
                       {Key::ModelDelay, QString::number(found->model.wholeDelay())}});
    }
    if (study.estimator->estimatesState()) {
        values.insert({{Key::ObserverLoadNoise, qNumber(study.tuned.noise.load)},
                       {Key::ObserverInputNoise, qNumber(study.tuned.noise.force)}});
    }
    return values;
}

} // namespace dl
