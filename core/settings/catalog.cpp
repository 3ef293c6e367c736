#include "core/settings/catalog.h"

#include "core/base/error.h"
#include "core/settings/catalog_row.h"

namespace dl {

std::span<const Setting> catalog() {
    static const std::vector<Setting> all = [] {
        std::vector<Setting> rows;
        for (const auto& part :
             {plantSettings(), dataSettings(), modelSettings(), stabilitySettings(), controllerSettings(),
              pidSettings(), estimationSettings(), runSettings(), rigSettings()}) {
            rows.insert(rows.end(), part.begin(), part.end());
        }
        return rows;
    }();
    return all;
}

const Setting& setting(Key key) {
    return catalog()[static_cast<std::size_t>(key)];
}

const Setting* findSetting(std::string_view name) {
    const auto all = catalog();
    const auto found = std::ranges::find(all, name, &Setting::name);
    return found == all.end() ? nullptr : &*found;
}

const Setting& settingNamed(std::string_view name) {
    if (const Setting* found = findSetting(name)) {
        return *found;
    }
    Texts names;
    for (const Setting& each : catalog()) {
        names.push_back(each.name);
    }
    // A bare last word, such as sigma, is nearer in meaning than in spelling.
    const std::string ending = "." + std::string(name);
    const auto longer =
        std::ranges::find_if(names, [&](const std::string& each) { return each.ends_with(ending); });
    throw InputError("Unknown setting " + inQuotes(name) + ". Did you mean " +
                     (longer != names.end() ? *longer : nearestWord(name, names)) + "?");
}

} // namespace dl
