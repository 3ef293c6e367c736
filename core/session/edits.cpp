#include "core/session/edits.h"

namespace dl {
namespace {

bool isAutomaticStrip(const Settings& settings, Key key) {
    return (key == Key::Sigma || key == Key::GammaDelta) && settings.isAutomatic(key);
}

} // namespace

Settings settingsInForce(const Session& session) {
    Settings settings = session.settings;
    for (const Key key : differingKeys(settings, session.simulation.settings())) {
        if (steersRun(key) && !isAutomaticStrip(settings, key)) {
            settings.set(key, session.simulation.settings().value(key));
        }
    }
    return settings;
}

std::vector<Edit> editsFor(const Session& session, const Settings& wanted, std::span<const Key> restated,
                           const Analysis* known, const Progress& progress) {
    std::vector<Edit> edits;
    std::vector<Key> toChoose;
    for (const Setting& row : catalog()) {
        const Key key = row.key;
        const bool asked = steersRun(key) && (wanted.value(key) != session.settings.value(key) ||
                                              std::ranges::count(restated, key) > 0);
        if (asked && isAutomaticStrip(wanted, key)) {
            toChoose.push_back(key);
        } else if (asked && wanted.value(key) != session.simulation.settings().value(key)) {
            edits.push_back({key, wanted.value(key)});
        }
    }
    if (toChoose.empty()) {
        return edits;
    }
    Simulation edited = session.simulation;
    for (const Edit& edit : edits) {
        edited.change(edit.key, edit.value);
    }
    const StripTuning inForce = edited.options().regulator.tuning.strip;
    const auto kept = [&](Key key, double value) {
        return std::ranges::count(toChoose, key) > 0 ? std::nullopt : std::optional(value);
    };
    const bool knownFits = known != nullptr && known->trainingSet == edited.study().trained.trainingSet &&
                           known->request == edited.analysisRequest();
    const std::shared_ptr<const Analysis> fresh = knownFits ? nullptr : edited.currentAnalysis(progress);
    const StripTuning strip =
        chooseStrip(knownFits ? *known : *fresh, edited.premises(), kept(Key::Sigma, inForce.sigma),
                    kept(Key::GammaDelta, inForce.gammaDelta));
    for (const Key key : toChoose) {
        Edit& edit = edits.emplace_back();
        edit.key = key;
        edit.value = key == Key::Sigma ? strip.sigma : strip.gammaDelta;
    }
    return edits;
}

} // namespace dl
