#include "core/settings/scenario.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/import/table/encoding.h"
#include "core/settings/value.h"

#include <nlohmann/json.hpp>

#include <set>

namespace dl {
namespace {

using ScenarioJson = nlohmann::ordered_json;

constexpr std::size_t kMaxScenarioBytes = std::size_t{4} << 20U;

ScenarioJson parseFlatObject(std::string_view text) {
    std::set<std::string> seen;
    const auto watch = [&](int depth, ScenarioJson::parse_event_t event, ScenarioJson& parsed) {
        if (event == ScenarioJson::parse_event_t::object_start && depth > 0) {
            throw InputError("A scenario is one flat object of dotted keys such as \"plant.name\"; this one "
                             "nests objects.");
        }
        if (depth > 2) {
            throw InputError("A scenario holds no lists within lists.");
        }
        if (event == ScenarioJson::parse_event_t::key && !seen.insert(parsed.get<std::string>()).second) {
            throw InputError("The key " + inQuotes(parsed.get<std::string>()) + " stands twice.");
        }
        if (seen.size() > 10 * kKeyCount) {
            throw InputError("There are more keys than a scenario can have.");
        }
        return true;
    };
    try {
        ScenarioJson object = ScenarioJson::parse(text, watch, true, true);
        if (!object.is_object()) {
            throw InputError("A scenario must be a JSON object of dotted keys.");
        }
        return object;
    } catch (const ScenarioJson::exception& error) {
        const std::string_view message = error.what();
        throw InputError("Not valid JSON: " + std::string(message.substr(message.find(']') + 2, 300)) + ".");
    }
}

std::string scalarText(const ScenarioJson& item) {
    return item.is_string() ? item.get<std::string>() : item.is_null() ? "auto" : item.dump();
}

Value valueOfJson(const Setting& row, const ScenarioJson& given) {
    const bool listOfTexts = row.kind == Kind::TextList || row.kind == Kind::PathList;
    if (given.is_null() && !row.allowsAutomatic()) {
        refuse(row, "null");
    }
    if (!given.is_array()) {
        const std::string text = scalarText(given);
        // Free text keeps its spaces, and one path its commas.
        if (row.kind == Kind::Text && !row.allowsAutomatic()) {
            return text;
        }
        return row.kind == Kind::PathList && !text.empty() ? Texts{text} : parseValue(row, text);
    }
    Texts parts;
    for (const ScenarioJson& item : given) {
        parts.push_back(scalarText(item));
    }
    if (listOfTexts) {
        return parts;
    }
    if (row.kind != Kind::NumberList && row.kind != Kind::Text) {
        refuse(row, given.dump());
    }
    // JSON has no multi-line strings, so long texts may be written as a list of lines.
    return parseValue(row,
                      join(parts, row.kind == Kind::Text ? "\n" : ";") + (row.kind == Kind::Text ? "" : ";"));
}

ScenarioJson jsonOfValue(const Setting& row, const Value& value) {
    if (row.kind == Kind::Count && std::holds_alternative<double>(value)) {
        return static_cast<std::uint64_t>(std::get<double>(value));
    }
    if (row.kind == Kind::PathList && std::get<Texts>(value).size() == 1) {
        return std::get<Texts>(value).front();
    }
    return std::visit(
        []<class Type>(const Type& held) -> ScenarioJson {
            if constexpr (std::is_same_v<Type, Automatic>) {
                return "auto";
            } else {
                return held;
            }
        },
        value);
}

void rewritePaths(Settings& settings,
                  const std::function<std::filesystem::path(const std::filesystem::path&)>& rewrite) {
    for (const Setting& row : catalog()) {
        if (row.kind == Kind::PathList && !settings.texts(row.key).empty()) {
            Texts paths = settings.texts(row.key);
            for (std::string& path : paths) {
                path = rewrite(path).string();
            }
            settings.set(row.key, paths);
        }
    }
}

/// A relative path that leads from `folder` to `file`, even if the folder is reached through a link.
std::filesystem::path pathFrom(const std::filesystem::path& folder, const std::filesystem::path& file) {
    const std::filesystem::path target = withoutDots(std::filesystem::absolute(file));
    std::filesystem::path asNamed = target.lexically_proximate(folder);
    if (withoutDots(folder / asNamed) == target) {
        return asNamed;
    }
    std::error_code error;
    const std::filesystem::path real = std::filesystem::proximate(target.parent_path(), folder, error);
    return error ? target : (real / target.filename()).lexically_normal();
}

// JSON holds only Unicode, and a file name any bytes. Byte 0xNN of a name that is not UTF-8 is stored as the
// private character U+EFNN, which in UTF-8 is 0xEE, then 0xBE or 0xBF, then the byte's low six bits.
std::string escapedPath(const std::string& path) {
    if (table::repairedUtf8(path) == path && path.find("\xEE\xBE") == std::string::npos &&
        path.find("\xEE\xBF") == std::string::npos) {
        return path;
    }
    std::string escaped;
    for (const char letter : path) {
        if (const auto byte = static_cast<unsigned char>(letter); byte < 0x80) {
            escaped += letter;
        } else {
            escaped += {'\xEE', byte < 0xC0 ? '\xBE' : '\xBF', static_cast<char>(byte & 0xBFU)};
        }
    }
    return escaped;
}

std::string unescapedPath(std::string_view escaped) {
    std::string path;
    while (!escaped.empty()) {
        const bool isByte =
            escaped.size() > 2 && (escaped.starts_with("\xEE\xBE") || escaped.starts_with("\xEE\xBF"));
        path += isByte ? static_cast<char>(escaped[2] | (escaped[1] == '\xBF' ? 0x40 : 0)) : escaped.front();
        escaped.remove_prefix(isByte ? 3 : 1);
    }
    return path;
}

} // namespace

void anchorPaths(Settings& settings, const std::filesystem::path& folder) {
    rewritePaths(settings, [&](const std::filesystem::path& path) { return withoutDots(folder / path); });
}

Settings parseScenario(std::string_view json, const std::filesystem::path& folder) {
    Settings settings;
    const ScenarioJson object = parseFlatObject(json);
    for (const auto& [name, given] : object.items()) {
        if (!name.starts_with(kConstantPrefix)) {
            const Setting& row = settingNamed(name);
            settings.set(row.key, valueOfJson(row, given));
        }
    }
    // Single constants refine the list, wherever they stand in the file.
    for (const auto& [name, given] : object.items()) {
        if (name.starts_with(kConstantPrefix)) {
            settings.setText(name, scalarText(given));
        }
    }
    rewritePaths(settings, [](const std::filesystem::path& path) { return unescapedPath(path.string()); });
    if (!folder.empty()) {
        anchorPaths(settings, folder);
    }
    return settings;
}

Settings loadScenario(const std::filesystem::path& file) {
    const std::string bytes = readFile(file, kMaxScenarioBytes);
    try {
        const table::DecodedText decoded = table::decodeText(bytes, Encoding::Auto);
        // A guessed code page could silently change a path or a column's name.
        if (!decoded.warning.empty()) {
            throw InputError("The text is in a legacy encoding. Save it as UTF-8.");
        }
        return parseScenario(decoded.text, std::filesystem::absolute(file).parent_path());
    } catch (const InputError& error) {
        throw InputError(file.string() + ": " + error.what(), error.settingKey());
    }
}

std::string scenarioText(const Settings& settings, const std::filesystem::path& folder) {
    Settings written = settings;
    if (!folder.empty()) {
        rewritePaths(written, [&](const std::filesystem::path& path) { return pathFrom(folder, path); });
    }
    rewritePaths(written, [](const std::filesystem::path& path) { return escapedPath(path.string()); });
    ScenarioJson object = ScenarioJson::object();
    for (const Setting& row : catalog()) {
        if (written.isGiven(row.key)) {
            object[row.name] = jsonOfValue(row, written.value(row.key));
        }
    }
    return object.dump(2, ' ', false, ScenarioJson::error_handler_t::replace) + "\n";
}

void saveScenario(const Settings& settings, const std::filesystem::path& file) {
    const std::string text =
        scenarioText(settings, withoutDots(std::filesystem::absolute(file)).parent_path());
    writeFile(file, [&](std::ostream& out) { out << text; });
}

} // namespace dl
