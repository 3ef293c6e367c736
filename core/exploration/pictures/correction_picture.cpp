#include "core/exploration/pictures/correction_picture.h"

#include "core/method/3_1_kernel_sum.h"
#include <numeric>

namespace dl {
namespace {

/// The change of the input that makes the recorded plant move most like the present one.
class EquivalentForce {
public:
    EquivalentForce(const Study& study, PlantConditions now)
        : plant_(*study.plant), recorded_(study.recordedConditions()), now_(std::move(now)),
          step_(1e-4 * study.calibration().inputLimits.width()) {
        // A load is the observer's to find, and no part of what the kernels learn.
        recorded_.load = now_.load = 0;
    }

    double at(const State& state, double input) {
        const State usual = nextState(plant_, state, input, recorded_);
        State direction = nextState(plant_, state, input + step_, recorded_);
        State change = nextState(plant_, state, input, now_);
        for (State* each : {&direction, &change}) {
            std::ranges::transform(*each, usual, each->begin(), std::minus());
        }
        const double along = std::inner_product(change.begin(), change.end(), direction.begin(), 0.0) /
                             length(direction, Norm::Euclidean);
        explained_ += along * along;
        whole_ += std::pow(length(change, Norm::Euclidean), 2);
        return step_ * along / length(direction, Norm::Euclidean);
    }

    bool accountsForTheChange() const { return explained_ >= 0.9 * whole_; }

private:
    const Plant& plant_;
    PlantConditions recorded_;
    PlantConditions now_;
    double step_;
    double explained_ = 0;
    double whole_ = 0;
};

void takeMeanOff(std::vector<double>& values) {
    const double mean = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
    std::ranges::transform(values, values.begin(), [mean](double value) { return value - mean; });
}

} // namespace

CorrectionPicture pictureCorrection(const Simulation& simulation, const Progress& progress) {
    assert(simulation.study().scheme() == LearningScheme::Residual);
    constexpr std::size_t kLongestPass = 20'000;
    constexpr std::size_t kPoints = 400;
    const Study& study = simulation.study();
    RunOptions run = simulation.options();
    run.regulator.tuning.learning.mode = LearningMode::Frozen;
    const std::size_t pass = std::min(run.target.cycle(), kLongestPass);
    ClosedLoop loop = closedLoopOf(study);
    loop.regulator.replaceLaw(simulation.regulator().law().clone());
    EquivalentForce force(study, run.plant);
    CorrectionPicture picture;
    // The first pass only brings the loop to the targets.
    for (std::size_t step = 0;
         step < 2 * pass && survivableRange(study, study.tracked).contains(loop.output()); ++step) {
        progress.throwIfCancelled();
        const double input = loop.step(run.target.setpointAt(step), run.regulator, run.plant).input;
        if (step < pass || step % (1 + pass / kPoints) != 0) {
            continue;
        }
        const State& state = loop.regulator.lastState();
        const KernelSum& kernels = loop.regulator.law().kernels();
        picture.learned.add(study.trackedScale().physical(state[study.shaper->tracked()]),
                            study.calibration().scaling.input.halfRange *
                                kernels.valueAt(std::span(state).first(kernels.centres().dimension())));
        if (!study.plant->advance.hasHiddenState() && !study.fromFile) {
            picture.truth.add(loop.output(), force.at(loop.plant.state(), input));
        }
    }
    if (!force.accountsForTheChange()) {
        picture.truth = {};
    }
    takeMeanOff(picture.learned.y);
    takeMeanOff(picture.truth.y);
    return picture;
}

} // namespace dl
