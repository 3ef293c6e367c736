#include "core/platform/exit_guard.h"

#include <cstdlib>
#include <exception>
#include <mutex>
#include <vector>

namespace dl {
namespace {

class ExitActions {
public:
    static ExitActions& instance() {
        // Never destroyed, since it works while the program ends.
        static auto* const actions = new ExitActions;
        return *actions;
    }

    void add(const std::function<void()>* action) {
        const std::scoped_lock lock(mutex_);
        actions_.push_back(action);
    }

    void remove(const std::function<void()>* action) {
        const std::scoped_lock lock(mutex_);
        std::erase(actions_, action);
    }

private:
    ExitActions() {
        std::atexit([] { instance().run(); });
        earlierHandler_ = std::set_terminate([] {
            instance().run();
            instance().earlierHandler_();
        });
    }

    void run() {
        const std::scoped_lock lock(mutex_);
        while (!actions_.empty()) {
            const std::function<void()>* action = actions_.back();
            actions_.pop_back();
            (*action)();
        }
    }

    std::recursive_mutex mutex_; ///< an action may itself end in std::terminate
    std::vector<const std::function<void()>*> actions_;
    std::terminate_handler earlierHandler_;
};

} // namespace

ExitGuard::ExitGuard(std::function<void()> action) : action_(std::move(action)) {
    ExitActions::instance().add(&action_);
}

ExitGuard::~ExitGuard() {
    ExitActions::instance().remove(&action_);
}

} // namespace dl
