// What a loop's latest steps say of its model.
#pragma once

#include "core/base/archive.h"
#include "core/control/step_record.h"
#include "core/design/analysis_stage.h"
#include "core/numeric/training_data.h"

namespace dl {

/// The latest steps of a loop, kept so that they can serve as a record. Adding one allocates nothing.
class RecentSteps {
public:
    /// For the measured signals of `like`.
    RecentSteps(const TrainingData& like, std::size_t capacity);

    /// Takes the first of the signals, which are the sensors' readings.
    void add(const WatchedStep& step, double target);
    void clear() { added_ = 0; }

    std::size_t size() const { return std::min(added_, capacity_); }
    bool isFull() const { return added_ >= capacity_; }
    /// Rows count from the oldest.
    WatchedStep at(std::size_t row) const;
    double target(std::size_t row) const { return values_[placeOf(row) + sensors_ + 1]; }

    /// With the names and the clock of `like`.
    TrainingData asRecord(const TrainingData& like) const;

    void serialize(Archive& archive);

private:
    std::size_t width() const { return sensors_ + 2 + disturbances_; }
    std::size_t placeOf(std::size_t row) const { return (added_ - size() + row) % capacity_ * width(); }

    std::size_t sensors_;
    std::size_t disturbances_;
    std::size_t capacity_;
    std::vector<double> values_; ///< a ring of rows: the readings, the input, the target, the disturbances
    std::size_t added_ = 0;
};

struct ModelCheck {
    /// See misfitOf. Nothing without the observer, and where the target has moved too little to tell.
    std::optional<double> misfit;
    /// Whether the signal swings to and fro about a steady target.
    bool hunts = false;

    /// More than loads of the usual size account for.
    bool isPoorFit() const { return misfit > 0.5; }
};

/// Far enough to show the plant above the noise. Needs the observer.
bool targetMoves(const ModelStage& stage, const RecentSteps& steps, RowRange rows);

ModelCheck checkModel(const AnalysisStage& stage, const RecentSteps& steps);

} // namespace dl
