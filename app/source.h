// Where a session comes from: a scenario, a saved session or an example, with overrides.
#pragma once

#include "core/session/session.h"

#include <filesystem>

namespace dl {

struct Source {
    std::filesystem::path file;
    std::string example;
    Texts overrides; ///< key=value

    bool isEmpty() const { return file.empty() && example.empty() && overrides.empty(); }
};

/// The settings of a source and, for a saved session, the session as it was saved.
struct Resolved {
    Settings settings;
    std::vector<Key> overridden;
    std::optional<Session> saved;

    /// The parts that need not be computed again.
    StageCache earlier() const { return saved ? saved->simulation.firstStudy().cache : StageCache(); }
};

/// Whatever is neither a scenario nor a session. A .json file goes by its contents.
bool isDataFile(const std::filesystem::path& file);

/// These throw InputError.
Resolved resolve(const Source& source, Progress& progress);

/// A saved run goes on, with the overrides as edits, unless one of them needs a new start.
Session openSession(Resolved resolved, Progress& progress);

} // namespace dl
