#include "core/exploration/searches/data_advice.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/design/findings/record_findings.h"
#include "core/exploration/data_report.h"
#include "core/verdict/settings_trial.h"

namespace dl {
namespace {

struct Preparation {
    std::size_t every;
    std::size_t lags;
    /// Judged on held-out samples. δ̂ would mislead here: it drops to 0 once added states leave no close
    /// pairs.
    double inverseMiss = INFINITY;
    double fitPercent = NAN;
    double settledError = INFINITY;

    /// Lower is better. Tracking a fitted plant well is worth little if that plant or the inverse is wrong.
    double cost() const {
        constexpr double kGoodError = 0.3;
        const double misfit = std::isnan(fitPercent) ? 1 : std::clamp(1 - fitPercent / 100, 0.0, 1.0);
        const double complexity =
            0.02 * static_cast<double>(lags) + 0.02 * std::log(static_cast<double>(every));
        return inverseMiss + misfit + 0.1 * std::log(std::max(settledError, kGoodError) / kGoodError) +
               complexity;
    }

    std::string figures() const {
        return "the inverse misses by " + roundedText(100 * inverseMiss, 2) + "%, " +
               (std::isnan(fitPercent) ? "no fit" : "fit " + roundedText(fitPercent, 2) + "%") + ", " +
               (std::isfinite(settledError) ? "settled error " + roundedText(settledError, 2) + "%"
                                            : "the run diverges");
    }
};

void measure(Preparation& preparation, const TrialSetup& setup, Progress& progress) {
    Settings settings = withPreparation(setup.settings, preparation.every, preparation.lags);
    settings.reset(Key::RunSteps);
    // A narrow strip is no fault of the data.
    settings.set(Key::Sigma, 1e3);
    try {
        const std::shared_ptr<const Study> study =
            buildStudy(settings, setup.makePlant, progress, setup.cache);
        preparation.inverseMiss = learnabilityOf(*study->trained.inverse).unexplained;
        preparation.fitPercent = study->plant->fit ? study->plant->fit->percentOf(study->tracked) : NAN;
        preparation.settledError = runThrough(study, progress).error();
    } catch (const InputError&) {
        // Too few rows or too many states: the infinite error rules this one out.
    }
}

} // namespace

Settings withPreparation(Settings settings, std::size_t every, std::size_t lags) {
    // The actuator stays what it is in seconds.
    const double longer = static_cast<double>(every) / settings.number(Key::DataEvery);
    if (const std::optional<double> rate = settings.chosen<double>(Key::InputRate)) {
        settings.set(Key::InputRate, setting(Key::InputRate).range.clamp(longer * *rate));
    }
    if (const double cycle = settings.number(Key::InputCycle); cycle > 0) {
        settings.set(Key::InputCycle,
                     Interval{1, setting(Key::InputCycle).range.upper}.clamp(std::round(cycle / longer)));
        if (const double pulse = settings.number(Key::InputLeastPulse); pulse > 1) {
            settings.set(Key::InputLeastPulse,
                         std::min(std::ceil(pulse / longer), settings.number(Key::InputCycle)));
        }
    }
    settings.set(Key::DataEvery, static_cast<double>(every));
    settings.set(Key::DataLags, static_cast<double>(lags));
    for (const Key key :
         {Key::PlantName, Key::PlantTransfer, Key::PlantConstants, Key::PlantInitial, Key::PlantNoise,
          Key::PlantMeasurementNoise, Key::RunEvents, Key::Sigma, Key::GammaDelta}) {
        settings.reset(key);
    }
    return settings;
}

DataAdvice adviseOnData(const TrialSetup& setup, Progress& progress) {
    constexpr std::size_t kEnoughRows = 100;
    constexpr double kWorthwhile = 0.05;
    std::vector<Preparation> tried{
        {setup.settings.count(Key::DataEvery), setup.settings.count(Key::DataLags)}};
    const RecordFindings& findings = setup.base->findings;
    if (findings.data || setup.base->usesObserver) {
        const Simulation start(setup.base);
        const std::optional<Condition> fault =
            findings.data ? findings.data : trialOf(*setup.base, settingsToTry(start), progress).fault;
        return {tried.front().every, tried.front().lags, false,
                fault ? "Thinning and past outputs will not help. " + fault->advice
                      : "The observer finds the hidden states and copes with any sample rate, so these data "
                        "need no thinning and no past outputs."};
    }
    const std::size_t rows = setup.base->data->rows() * tried.front().every;
    for (const std::size_t every : {1, 2, 3, 5, 8, 12, 20}) {
        for (std::size_t lags = 0; lags <= 2 && rows / every >= kEnoughRows; ++lags) {
            if (every != tried.front().every || lags != tried.front().lags) {
                tried.push_back({every, lags});
            }
        }
    }
    forEachInParallel(
        tried.size(), setup.workers, progress,
        [&](std::size_t index, std::size_t /*worker*/, Progress& own) { measure(tried[index], setup, own); });

    const Preparation& now = tried.front();
    const Preparation& best = *std::ranges::min_element(tried, {}, &Preparation::cost);
    const bool observerIsOff = setup.settings.text(Key::Observer) == "off";
    const std::string wayOn = observerIsOff ? "turn the observer on." : "these data need a new experiment.";
    const std::string count = std::to_string(tried.size());
    if (best.inverseMiss >= kHopelessMiss && best.settledError > 2) {
        return {now.every, now.lags, false,
                "None of " + count +
                    " ways of thinning and adding past outputs gives a usable inverse. Check which column is "
                    "the input; if that is right, " +
                    wayOn};
    }
    if (!(best.cost() < now.cost() - kWorthwhile)) {
        return {
            now.every, now.lags, false,
            "Of " + count +
                " ways of thinning and adding past outputs, none is clearly better than the present one (" +
                now.figures() + ")."};
    }
    const bool stillPoor = best.settledError > 2 || !(best.fitPercent >= 50);
    return {best.every, best.lags, true,
            (best.every == 1 ? "Use every row" : "Use one row in " + std::to_string(best.every)) + " with " +
                (best.lags == 0   ? "no past outputs"
                 : best.lags == 1 ? "1 past output"
                                  : std::to_string(best.lags) + " past outputs") +
                ": " + best.figures() + ". Now: " + now.figures() + "." +
                (stillPoor       ? " That is the best of " + count + " tried, and still poor: " + wayOn
                 : observerIsOff ? " Or turn the observer on, which needs neither."
                                 : "")};
}

} // namespace dl
