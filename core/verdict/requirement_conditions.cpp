#include "core/verdict/requirement_conditions.h"

#include "core/base/text.h"
#include "core/design/findings/next_experiment.h"
#include "core/design/pid_gains.h"
#include "core/design/requirements.h"
#include "core/model/one_step/one_step_fit.h"

namespace dl {
namespace {

/// In percent. Less does not show in a figure with one decimal.
constexpr double kUnseenOvershoot = 0.05;

double signOfLimit(Key key) {
    return key == Key::OutputMin || key == Key::RigMin ? -1 : 1;
}

double extremeOf(Interval outputs, Key limit) {
    return signOfLimit(limit) > 0 ? outputs.upper : outputs.lower;
}

double settlingTimeOf(const StepFigures& figures, const Study& study) {
    return figures.settles ? figures.settlingTime * study.stepTime() : INFINITY;
}

/// How much of a change by a fifth the real plant may well show. A model that misses a tenth of its record,
/// or rests on a thin one, may be off by all of it.
double likelyShareOfChange(const Study& study) {
    constexpr double kPoorFit = 90;
    const FitReport* fit = study.oneStep          ? &study.oneStep->report
                           : study.identification ? &study.identification->fit
                                                  : nullptr;
    return fit == nullptr || isThin(study)
               ? 1
               : Interval{0.1, 1}.clamp((100 - fit->percentOf(study.tracked)) / (100 - kPoorFit));
}

/// A figure to ask for that this one meets.
std::string roundedUpText(double value) {
    const double unit = std::pow(10.0, std::floor(std::log10(value)) - 1);
    return roundedText(unit * std::ceil(1.03 * value / unit), 6);
}

class RequirementWording {
public:
    RequirementWording(const Study& study, const ResponseForecast& forecast)
        : study_(study), forecast_(forecast), signal_(study.data->states[study.tracked]) {}

    Condition of(const Requirement& requirement) const {
        if (std::isnan(requirement.reached)) {
            return {setting(requirement.key).name,
                    Status::Warning,
                    setting(requirement.key).label + " is not judged",
                    "",
                    "Within the limits on " + signal_.name + ", the targets make no step.",
                    {},
                    true};
        }
        Condition made = requirement.key == Key::TuningOvershoot      ? ofOvershoot(requirement)
                         : requirement.key == Key::TuningSettlingTime ? ofSettling(requirement)
                                                                      : ofLimit(requirement);
        made.name = setting(requirement.key).name;
        made.status = requirement.met && !requirement.inDoubt ? Status::Pass : Status::Warning;
        made.title += !requirement.met      ? " is not met"
                      : requirement.inDoubt ? " is met on the models only"
                                            : " is met";
        made.isEvidence = true;
        return made;
    }

    std::optional<Condition> ofTrip(Key key, double limit) const {
        const double sign = signOfLimit(key);
        const double reading = extremeOf(forecast_.wholeRun, key) + sign * forecast_.sensorError;
        if (std::isinf(limit) || sign * reading <= sign * limit) {
            return std::nullopt;
        }
        const Key kept = sign > 0 ? Key::OutputMax : Key::OutputMin;
        const std::string inside =
            roundedText(limit - sign * roundedValue(rangeOf(study_.demands.levels).width() / 50, 1), 6);
        Condition made{setting(key).name, Status::Warning,
                       "The forecast crosses the trip limit of " + amount(limit),
                       signal_.name + " reads " +
                           (std::isinf(reading) ? "without bound"
                                                : (sign > 0 ? "up to " : "down to ") + amount(reading)),
                       "A rig would be stopped. A trip limit does not steer: " + setting(kept).name +
                           " is the limit that the controller keeps."};
        if (sign * forecast_.start > sign * limit) {
            made.advice =
                "A rig would be stopped at once, since the run starts at " + amount(forecast_.start) + ".";
        } else if (sign * study_.settings.numberOr(kept, sign * INFINITY) >= sign * limit) {
            made.fixes = {fixBy((sign > 0 ? "Keep it below " : "Keep it above ") + inside, kept, inside)};
        }
        return made;
    }

private:
    std::string amount(double value) const {
        // Enough digits to tell the signal from its limit.
        const double ratio = std::max(1.0, std::abs(value) / rangeOf(study_.demands.levels).width());
        return roundedText(value, 3 + static_cast<int>(std::min(std::log10(3 * ratio), 12.0))) +
               (signal_.unit.empty() ? "" : " " + signal_.unit);
    }
    std::string stepsJudged() const {
        return ", for steps within " + roundedText(forecast_.steps->levels.lower, 4) + " … " +
               roundedText(forecast_.steps->levels.upper, 4);
    }
    std::string timeUnit() const { return study_.data->sampleTime > 0 ? " s" : " steps"; }
    std::string time(double value) const { return roundedText(value, value < 1000 ? 3 : 4) + timeUnit(); }
    static std::string percent(double value) {
        return std::isinf(value) ? "without bound" : roundedText(std::round(10 * value) / 10) + "%";
    }

    /// Empty where a trial has chosen the loop.
    std::string whyNotTuned() const {
        if (study_.lawKind->needsPidGains) {
            return hasOwnPid(study_.settings) ? "The PID's constants that you gave come first." : "";
        }
        if (!study_.tunesByTrial || !study_.settings.flag(Key::TuningRehearsal)) {
            return "No trial tunes this loop, so the requirement is only checked.";
        }
        for (const Key key : {Key::ShaperInputCost, Key::ShaperRateCost, Key::ObserverLoadNoise,
                              Key::ObserverInputNoise, Key::ReferenceIntegral}) {
            if (!study_.settings.isAutomatic(key)) {
                return "The value that you gave for " + setting(key).name + " comes first.";
            }
        }
        return {};
    }

    std::string whatComesFirst(bool withOvershoot) const {
        return "It gives way to the peak Ms of " + roundedText(study_.demands.sensitivity) +
               (withOvershoot ? ", to the jitter and to the overshoot." : " and to the jitter.");
    }

    static constexpr const char* kModelsDiffer = " The record's models differ, and the feedback cannot make "
                                                 "up for that sooner. A richer record would help.";

    std::string doubtOnRecord() const { return study_.findings.data ? " The model is not trusted." : ""; }

    Condition ofOvershoot(const Requirement& requirement) const {
        const StepForecast& steps = *forecast_.steps;
        Condition made{.title = "Overshoot of at most " + roundedText(requirement.asked) + "%",
                       .inequality =
                           "The worst on any model is " + percent(requirement.reached) + stepsJudged()};
        if (requirement.met) {
            made.advice =
                "Noise and ripple add up to " + percent(100 * steps.noiseShare) +
                " of the smallest step. A plant a fifth stronger or slower than its record reaches " +
                percent(100 * steps.onChangedPlants.overshoot) + "." + doubtOnRecord();
            return made;
        }
        made.advice = whyNotTuned();
        if (made.advice.empty()) {
            made.advice =
                study_.actuator.isRelay() && 100 * steps.noiseShare > requirement.asked
                    ? "The relay's ripple alone is more. A shorter cycle would lower it."
                    : whatComesFirst(false) +
                          (100 * steps.onOwnModel.overshoot <= requirement.asked ? kModelsDiffer : "");
        }
        if (requirement.reached < 90) {
            const std::string reachable = roundedUpText(requirement.reached);
            made.fixes = {fixBy("Allow " + reachable + "%", requirement.key, reachable)};
        }
        return made;
    }

    std::string whyNotSooner(double asked) const {
        const StepForecast& steps = *forecast_.steps;
        if (std::isinf(steps.leastTime)) {
            return "Even the full input does not reach every target.";
        }
        if (const double least = steps.leastTime * study_.stepTime(); least > asked) {
            return "No controller can: even the full input needs " + time(least) + " for the slowest step.";
        }
        if (settlingTimeOf(steps.withoutGovernor, study_) <= asked) {
            return "It gives way to the limit on " + signal_.name + ", which must be approached gently.";
        }
        const std::string notTuned = whyNotTuned();
        return !notTuned.empty()
                   ? notTuned
                   : whatComesFirst(study_.demands.requirements.overshoot.has_value()) +
                         (settlingTimeOf(steps.onOwnModel, study_) <= asked ? kModelsDiffer : "");
    }

    Condition ofSettling(const Requirement& requirement) const {
        const StepForecast& steps = *forecast_.steps;
        Condition made{.title = "Settling within " + time(requirement.asked),
                       .inequality = std::isinf(requirement.reached)
                                         ? "On some model it does not stay within 2% of a step"
                                         : "The slowest on any model takes " + time(requirement.reached)};
        made.inequality += stepsJudged();
        if (requirement.met) {
            const double changed = settlingTimeOf(steps.onChangedPlants, study_);
            made.advice = (steps.noiseShare > kSettlingBand
                               ? "Noise and ripple alone can leave the band of 2% of the smallest step. "
                               : "") +
                          std::string("A plant a fifth stronger or slower than its record ") +
                          (std::isinf(changed) ? "may not settle." : "takes " + time(changed) + ".") +
                          doubtOnRecord();
            return made;
        }
        made.advice = whyNotSooner(requirement.asked);
        if (std::isfinite(requirement.reached)) {
            const std::string reachable = roundedUpText(requirement.reached);
            made.fixes = {fixBy("Allow " + reachable + timeUnit(), requirement.key, reachable)};
        }
        return made;
    }

    Condition ofLimit(const Requirement& requirement) const {
        const Key key = requirement.key;
        const double sign = signOfLimit(key);
        const auto passes = [&](Interval outputs) {
            return sign * extremeOf(outputs, key) > sign * requirement.asked;
        };
        const auto reaches = [&](Interval outputs) {
            return std::isinf(extremeOf(outputs, key)) ? "any level" : amount(extremeOf(outputs, key));
        };
        Condition made{.title = (sign > 0 ? "Never above " : "Never below ") + amount(requirement.asked),
                       .inequality =
                           "On the models, " + signal_.name + " reaches " + reaches(forecast_.outputs),
                       .advice = "Targets beyond " + amount(extremeOf(study_.governor.resting(), key)) +
                                 " give way to it."};
        if (!requirement.met) {
            made.advice += " The actuator is too weak for that, or the loop swings too much.";
        } else if (passes(forecast_.outputsOnChangedPlants)) {
            made.advice += " A plant a fifth stronger or slower than its record reaches " +
                           reaches(forecast_.outputsOnChangedPlants) + ".";
        }
        if (requirement.met && passes(forecast_.outputsUnderLoad)) {
            made.advice += " A sudden load of " + roundedText(100 * study_.demands.load) + "% takes it to " +
                           reaches(forecast_.outputsUnderLoad) + ".";
        }
        if (sign * forecast_.start > sign * requirement.asked) {
            made.advice += " The run starts beyond it, at " + amount(forecast_.start) +
                           ", and is judged once it is inside.";
        }
        made.advice += doubtOnRecord();
        return made;
    }

    const Study& study_;
    const ResponseForecast& forecast_;
    const Signal& signal_;
};

} // namespace

std::vector<Requirement> requirementsOf(const Study& study, const ResponseForecast& forecast) {
    std::vector<Requirement> found;
    // `atWorst` is what is reached with all that the models leave out.
    const auto add = [&](Key key, double reached, double atWorst) {
        if (const std::optional<double> asked = study.settings.chosen<double>(key)) {
            const double sign = signOfLimit(key);
            const double most = sign * *asked + (key == Key::TuningOvershoot ? kUnseenOvershoot : 0);
            const bool met = sign * reached <= most;
            found.push_back(
                {key, *asked, reached, met, met && (!(sign * atWorst <= most) || study.findings.data)});
        }
    };
    for (const Key key : {Key::OutputMin, Key::OutputMax}) {
        add(key, extremeOf(forecast.outputs, key), extremeOf(forecast.outputsOnChangedPlants, key));
    }
    if (const std::optional<StepForecast>& steps = forecast.steps) {
        const StepFigures& found = steps->onModels;
        const StepFigures worse = worseOf(found, steps->onChangedPlants);
        const double share = likelyShareOfChange(study);
        add(Key::TuningOvershoot, 100 * found.overshoot,
            100 * (std::lerp(found.overshoot, worse.overshoot, share) + steps->noiseShare));
        add(Key::TuningSettlingTime, settlingTimeOf(found, study),
            steps->noiseShare > kSettlingBand
                ? INFINITY
                : study.stepTime() * std::lerp(found.settlingTime, worse.settlingTime, share));
    } else {
        add(Key::TuningOvershoot, NAN, NAN);
        add(Key::TuningSettlingTime, NAN, NAN);
    }
    return found;
}

std::vector<Condition> requirementConditions(const Study& study, std::vector<Requirement> requirements,
                                             const ResponseForecast& forecast) {
    const RequirementWording wording(study, forecast);
    std::vector<Condition> conditions;
    std::ranges::stable_sort(requirements, {}, &Requirement::met);
    conditions.reserve(requirements.size());
    for (const Requirement& requirement : requirements) {
        conditions.push_back(wording.of(requirement));
    }
    return conditions;
}

std::vector<Condition> tripConditions(const Study& study, Interval trip, const ResponseForecast& forecast) {
    const RequirementWording wording(study, forecast);
    std::vector<Condition> conditions;
    for (const auto& [key, limit] : {std::pair(Key::RigMin, trip.lower), {Key::RigMax, trip.upper}}) {
        if (std::optional<Condition> crossed = wording.ofTrip(key, limit)) {
            conditions.push_back(std::move(*crossed));
        }
    }
    return conditions;
}

bool concernsRequirement(const Condition& condition) {
    return std::ranges::any_of(kForecastKeys, [&](Key key) { return setting(key).name == condition.name; });
}

} // namespace dl
