// What decides whether a result is computed again. Each slow result comes from a task: a struct that holds
// all that the result depends on, and whose run() reads no settings. A task that equals the one before has
// its result.
#pragma once

#include <map>
#include <memory>
#include <typeindex>

namespace dl {

/// The latest task of each type, with its result. Copies share those.
class StageCache {
public:
    /// Null unless an equal task is kept.
    template <class Task>
    const typename Task::Result* find(const Task& task) const {
        const auto found = entries_.find(typeid(Task));
        const auto* entry =
            found == entries_.end() ? nullptr : static_cast<const Entry<Task>*>(found->second.get());
        return entry != nullptr && entry->task == task ? &entry->result : nullptr;
    }

    template <class Task>
    void keep(const Task& task, typename Task::Result result) {
        entries_[typeid(Task)] = std::make_shared<const Entry<Task>>(Entry<Task>{task, std::move(result)});
    }

private:
    template <class Task>
    struct Entry {
        Task task;
        typename Task::Result result;
    };

    std::map<std::type_index, std::shared_ptr<const void>> entries_;
};

} // namespace dl
