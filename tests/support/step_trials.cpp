#include "tests/support/step_trials.h"

#include "tests/support/running_rig.h"

namespace dl::test {

std::vector<Numbers> secondPassOn(const Rig& rig, const std::shared_ptr<const Study>& study) {
    RunningRig plant(rig, 1, RandomStream::RunNoise);
    OutsideLoop loop{Simulation(study)};
    std::vector<Numbers> outputs(2 * rig.levels.size());
    for (std::size_t step = 0; step < outputs.size() * rig.hold; ++step) {
        const double reading = plant.read();
        plant.apply(loop.track({&reading, 1}, rig.levels[step / rig.hold % rig.levels.size()]).input, 0);
        outputs[step / rig.hold].push_back(plant.output());
    }
    return {outputs.begin() + std::ssize(rig.levels), outputs.end()};
}

double overshootIn(const Rig& rig, std::span<const Numbers> pass) {
    double before = rig.levels.back();
    double most = 0;
    for (std::size_t index = 0; index < pass.size(); ++index) {
        const double level = rig.levels[index];
        const Interval range = rangeOf(pass[index]);
        most =
            std::max(most, level > std::exchange(before, level) ? range.upper - level : level - range.lower);
    }
    return most / rangeOf(rig.levels).width();
}

} // namespace dl::test
