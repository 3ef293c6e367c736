// What a session is called, where Save writes it, and how much of it is there.
#pragma once

#include "app/document/document.h"

#include <filesystem>

namespace dl {

/// The name under which a session's view keeps the sweep.
inline constexpr const char* kSweepView = "sweep";

struct SaveState {
    QString name;      ///< without folder and ending
    QString path;      ///< empty until the session has a file of its own
    std::string stamp; ///< of that file when it was last read or written here
    std::optional<Revision> saved;

    /// Whether another window or program has written the file since.
    bool changedElsewhere() const;
};

/// Tells two versions of a file apart. Empty if there is no such file.
std::string stampOf(const std::filesystem::path& file);

/// Whether it has a pinned run, a rig's run or a sweep.
bool holdsResults(const Session& session);

/// Adds to a session's view what recovering it needs.
Session markedForRecovery(Session session, const SaveState& state);
/// Reads that back. Nothing of a recovered session counts as saved.
SaveState recoveredState(Session& session);

} // namespace dl
