#include "core/design/automatic_levels.h"

#include "core/plant/target.h"

namespace dl {

std::vector<double> levelsForRecord(const TrainingData& data, std::size_t signal,
                                    const Identification* found) {
    constexpr int kTried = 100;
    if (found == nullptr || found->judging != Judging::WholeRecord || found->tracked != signal ||
        !found->isUsable()) {
        return levelsInside(data.states[signal].values);
    }
    const SampledModel model(found->model);
    std::vector<double> all;
    std::vector<double> held;
    for (int index = 0; index <= kTried; ++index) {
        const double level = Interval{-1, 1}.at(static_cast<double>(index) / kTried);
        all.push_back(found->scaling.states[signal].physical(level));
        if (std::abs(model.steadyInput(model.steadyStateAt(level))) <= 1) {
            held.push_back(all.back());
        }
    }
    return levelsInside(held.size() > kTried / 10 ? held : all);
}

} // namespace dl
