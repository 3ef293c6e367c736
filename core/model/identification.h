// From a record to models of the plant and of its sensors.
//
// The structure is chosen and first fitted on three quarters of the rows. The last quarter judges that model,
// and only then joins the fit of the one that the controller is built on. A record with few moves of the
// input, such as a step test, has no rows to spare, and is judged as a whole.
//
// A model is fitted by its free run. Where that does not follow the record, or feedback may have biased it,
// the search is repeated by the errors of predictions.
#pragma once

#include "core/model/diagnostics/excitation.h"
#include "core/model/fit_report.h"
#include "core/model/fitting/first_guess.h"
#include "core/model/fitting/uncertainty.h"
#include "core/model/linear/mode.h"

#include <optional>

namespace dl {

/// The experiments of a record that can each get a model of their own.
inline constexpr std::size_t kMostExperiments = 8;
inline constexpr std::size_t kLeastExperimentRows = 200;

/// A model that explains less of its record is not trusted.
inline constexpr double kLeastExplained = 0.4;
/// The same for predictions, of which the loads put much beyond even a perfect model.
inline constexpr double kLeastPredicted = 0.2;

/// It adds to the model. It leads from G(u) to a scaled signal, which for the tracked one lies before H.
struct MissedMode {
    std::size_t signal;
    BoundedMode bounds; ///< in steps of one row
};

struct Identification {
    Scaling scaling; ///< of the measured signals and the input
    std::size_t tracked = 0;
    Judging judging = Judging::LastQuarter;
    Model model;  ///< fitted to all rows
    Model tested; ///< the same structure, without the held-out rows
    /// Another model of the record, to try the controller on: one of another structure where such fits nearly
    /// as well, else `tested`.
    Model validation;
    /// Further models that fit about as well, so that the record cannot rule them out.
    std::vector<Model> plausible;
    std::optional<Uncertainty> uncertainty; ///< of `model`; old sessions have none
    /// Where the record's experiments need different models: those of the others, which one controller must
    /// hold too.
    std::vector<Model> others;
    std::optional<RowRange> experiment; ///< then the rows that `model` is of
    std::size_t rowsPerStep = 1;        ///< how far the rows were thinned for the search
    State noise;                        ///< for each sensor, in physical units: the bound of a uniform error
    State resolution;
    FitReport fit;                    ///< of `tested`, by the measure that decides whether it is usable
    std::optional<double> freeRunFit; ///< in percent, unless the model is fitted by its predictions
    /// The share of the tracked signal's moves that `tested` explains on the judged rows, up to 1. Unlike
    /// a free run's fit it forgives a slow drift. For predictions it is their fit.
    double explained = 0;
    /// The same for its quick moves alone, which show the model even under a drift that dwarfs them.
    double explainedQuickly = 0;
    std::vector<MissedMode> missed; ///< what the residuals of `model` owe to the input

    /// Every different one, with `model` first.
    std::vector<const Model*> allModels() const;

    bool isUsable() const {
        return std::max(explained, explainedQuickly) >= (model.loads ? kLeastPredicted : kLeastExplained);
    }

    /// The RMS error of the tracked sensor, rounding included, in scaled units.
    double sensorError() const;
    /// Whether `tested` is integrating or unstable, so that its run had to lean on the sensor.
    bool leansOnSensor(const TrainingData& data) const;

    /// Sets `missed`. That is too slow for each candidate, so it waits until one is chosen.
    void boundError(const TrainingData& data, const ModelChoice& choice);

    /// `fit`, `explained` and `missed` are computed again from the record.
    void serialize(Archive& archive, const TrainingData& data, const ModelChoice& choice);
};

struct CandidateModel {
    Identification found; ///< its validation model is its `tested`
    double cost = 0;      ///< its mean square error, by which it compares with the others
};

/// A few models that fit comparably, the most likely first. Uses the measured signals of the whole record.
/// Throws InputError when that is too short for any model.
std::vector<CandidateModel> identify(const TrainingData& data, std::size_t tracked, const ModelChoice& choice,
                                     Progress& progress);

/// The same for some rows alone, in the whole record's units.
std::vector<CandidateModel> identifyRows(const TrainingData& data, RowRange rows, std::size_t tracked,
                                         const ModelChoice& choice, Progress& progress);

/// Identification::explained for that model, on those rows.
double explainedOn(Identification found, const TrainingData& data, RowRange rows);

} // namespace dl
