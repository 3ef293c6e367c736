// The plants that a record allows, linearised about each target level.
#pragma once

#include "core/control/shaper.h"
#include "core/method/3_2_envelope.h"
#include "core/plant/linear_plant.h"

namespace dl {

struct OneStepFit;

inline constexpr double kDeadTimeTolerance = 0.25;
inline constexpr double kTimeScaleTolerance = 0.2;

enum class ModelSource {
    Fit,       ///< the models of the record
    Residuals, ///< the controller's own, with the modes that it missed
    Plant,     ///< the equations of the simulated plant, which no tuning may see
};

struct LevelModels {
    double level;                    ///< physical
    std::vector<LinearPlant> models; ///< the controller's own comes first
    /// With more and less dead time, and faster and slower, by the tolerances.
    std::vector<LinearPlant> perturbed;
    ModelSource source = ModelSource::Fit;
};

using ModelSet = std::vector<LevelModels>;

/// Where every model is linear, one level stands for all.
ModelSet identifiedModelSet(const Identification& found, std::span<const double> levels);

/// That set, followed by the model with its missed modes at their bounds, if it has any.
ModelSet withMissedModes(ModelSet set, const Identification& found);

/// Both of its models.
ModelSet oneStepModelSet(const OneStepFit& fit, std::span<const double> levels);
/// The shaper's local models. Data whose next state shows the input leave no doubt about the dead time.
ModelSet localModelSet(const TrainingSet& trainingSet, const Shaper& shaper, std::span<const double> levels);

/// Those as a plant, which the shaper must outlive.
Plant localPlant(const Scaling& scaling, const Shaper& shaper);

/// Up to `most` different levels, spread over the given ones, the lowest and the highest among them.
std::vector<double> spreadLevels(std::span<const double> levels, std::size_t most);

} // namespace dl
