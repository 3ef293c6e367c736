// One pass through the stages. Only the files of the stages include this.
#pragma once

#include "core/design/saved_study.h"
#include "core/design/tasks/stage_cache.h"

namespace dl {

struct StageBuild {
    const Settings& settings;
    const StageCache& earlier;
    SavedResults saved; ///< these stand in for the tasks that once gave them
    StageCache cache;   ///< of this pass alone, so that nothing unused stays in memory

    template <class Task>
    const typename Task::Result* find(const Task& task) const {
        const auto* own = cache.find(task);
        return own != nullptr ? own : earlier.find(task);
    }

    /// `tools` are not compared, so they must not change the result. A slow task first asks the Progress
    /// among them.
    template <class Task, class... Tools>
    typename Task::Result resultOf(const Task& task, Tools&&... tools) {
        const auto* known = find(task);
        typename Task::Result result = known != nullptr ? *known : task.run(std::forward<Tools>(tools)...);
        cache.keep(task, result);
        return result;
    }
};

} // namespace dl
