#pragma once

#include "core/session/session.h"

namespace dl {

/// The few runs that edits have ended, so that undo and redo can bring them back.
class EndedRuns {
public:
    void keep(const Session& session) {
        constexpr std::size_t kMostKept = 4;
        if (session.trace.empty()) {
            return;
        }
        if (runs_.size() == kMostKept) {
            // A drag of a setting that restarts leaves many short runs, which must not push out a long one.
            runs_.erase(
                std::ranges::min_element(runs_, {}, [](const Session& run) { return run.trace.end(); }));
        }
        runs_.push_back(session);
        runs_.back().pinned.clear();
    }

    /// The latest run that ended under these settings, on these data if they are measured.
    std::optional<Session> take(const Settings& settings, const TrainingData* data) {
        for (auto run = runs_.end(); run != runs_.begin();) {
            --run;
            if (run->settings == settings &&
                (!settings.usesDataFile() || run->simulation.firstStudy().data.get() == data)) {
                Session taken = std::move(*run);
                runs_.erase(run);
                return taken;
            }
        }
        return std::nullopt;
    }

private:
    std::vector<Session> runs_;
};

} // namespace dl
