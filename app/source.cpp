#include "app/source.h"

#include "app/examples.h"
#include "core/session/edits.h"
#include "core/session/session_file.h"
#include "core/settings/scenario.h"
#include "core/settings/scenario_or_data.h"
#include "plants/registry.h"

namespace dl {

bool isDataFile(const std::filesystem::path& file) {
    const bool isJson = file.extension() == ".json" || file.extension() == ".JSON";
    return !file.empty() && !isSessionFile(file) && (!isJson || holdsJsonData(file));
}

Resolved resolve(const Source& source, Progress& progress) {
    Resolved resolved;
    if (!source.example.empty()) {
        resolved.settings = exampleSettings(source.example);
    } else if (isSessionFile(source.file)) {
        resolved.settings = resolved.saved.emplace(loadSession(source.file, makePlant, progress)).settings;
    } else if (isDataFile(source.file)) {
        resolved.settings.set(Key::DataFile, Texts{std::filesystem::absolute(source.file).string()});
    } else if (!source.file.empty()) {
        resolved.settings = loadScenario(source.file);
    }
    for (const std::string& assignment : source.overrides) {
        if (resolved.overridden.emplace_back(resolved.settings.assign(assignment)) == Key::DataFile) {
            anchorPaths(resolved.settings, std::filesystem::current_path());
        }
    }
    return resolved;
}

Session openSession(Resolved resolved, Progress& progress) {
    if (!resolved.saved) {
        return Session(buildStudy(resolved.settings, makePlant, progress));
    }
    Session session = std::move(*resolved.saved);
    const Simulation& simulation = session.simulation;
    if (simulation.steps() > 0 && runSurvives(session.settings, resolved.settings)) {
        for (const Edit& edit : editsFor(session, resolved.settings, resolved.overridden)) {
            session.simulation.change(edit.key, edit.value);
        }
        session.settings = resolved.settings;
    } else {
        session.restart(buildStudy(resolved.settings, makePlant, progress, simulation.firstStudy().cache));
    }
    return session;
}

} // namespace dl
