#include "core/settings/settings.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/settings/value.h"

namespace dl {

const Value& Settings::value(Key key) const {
    if (const std::shared_ptr<const Value>& given = given_[static_cast<std::size_t>(key)]) {
        return *given;
    }
    if (key == Key::PlantName && !text(Key::PlantTransfer).empty()) {
        static const Value transfer = std::string(kTransferPlant);
        return transfer;
    }
    const Setting& row = setting(key);
    if (row.paperFallback && text(Key::Preset) == "paper") {
        return *row.paperFallback;
    }
    return row.earlierFallback && count(Key::Defaults) <= row.earlierDefaults ? *row.earlierFallback
                                                                              : row.fallback;
}

void Settings::set(Key key, Value value) {
    validate(setting(key), value);
    given_[static_cast<std::size_t>(key)] = std::make_shared<const Value>(std::move(value));
    // Both keys select a plant, and the one that is given later decides.
    if (key == Key::PlantTransfer && !text(key).empty()) {
        reset(Key::PlantName);
    } else if (key == Key::PlantName && isAutomatic(key) && !text(Key::PlantTransfer).empty()) {
        reset(key);
    } else if (key == Key::PlantName && chosen<std::string>(key) != kTransferPlant) {
        reset(Key::PlantTransfer);
    }
}

Key Settings::setText(std::string_view name, std::string_view text) {
    if (!name.starts_with(kConstantPrefix)) {
        const Setting& row = settingNamed(name);
        set(row.key, parseValue(row, text));
        return row.key;
    }
    const std::string constant(name.substr(kConstantPrefix.size()));
    const std::optional<double> number = parseTypedNumber(text);
    if (!number) {
        refuseBecause(Key::PlantConstants,
                      inQuotes(constant) + " is " + inQuotes(text) + ", but must be a number.");
    }
    Texts constants = texts(Key::PlantConstants);
    std::erase_if(constants, [&](const std::string& each) { return each.starts_with(constant + "="); });
    constants.push_back(constant + "=" + exactText(*number));
    set(Key::PlantConstants, constants);
    return Key::PlantConstants;
}

Key Settings::assign(std::string_view nameEqualsText) {
    const std::optional<Assignment> assignment = splitAssignment(nameEqualsText);
    if (!assignment) {
        throw InputError(inQuotes(nameEqualsText) + " is not of the form key=value.");
    }
    return setText(assignment->name, assignment->text);
}

Settings Settings::with(Key key, Value value) const {
    Settings changed = *this;
    changed.set(key, std::move(value));
    return changed;
}

Settings Settings::limitedTo(std::initializer_list<Stage> stages, Key further) const {
    Settings limited;
    for (const Key key : differingKeys(*this, limited)) {
        if (key == further || std::ranges::count(stages, setting(key).stage) > 0) {
            limited.given_[static_cast<std::size_t>(key)] = std::make_shared<const Value>(value(key));
        }
    }
    return limited;
}

bool Settings::operator==(const Settings& other) const {
    return std::ranges::equal(given_, other.given_, [](const auto& own, const auto& others) {
        return own == others || (own && others && *own == *others);
    });
}

std::vector<Key> differingKeys(const Settings& first, const Settings& second) {
    std::vector<Key> keys;
    for (const Setting& row : catalog()) {
        const Value& value = first.value(row.key);
        if (const Value& other = second.value(row.key); &value != &other && value != other) {
            keys.push_back(row.key);
        }
    }
    return keys;
}

bool agreeOn(Stage stage, const Settings& first, const Settings& second) {
    return std::ranges::none_of(differingKeys(first, second),
                                [&](Key key) { return setting(key).stage == stage; });
}

std::optional<Assignment> splitAssignment(std::string_view nameEqualsText) {
    const std::size_t equals = nameEqualsText.find('=');
    if (equals == std::string_view::npos) {
        return std::nullopt;
    }
    return Assignment{std::string(trimmed(nameEqualsText.substr(0, equals))),
                      std::string(trimmed(nameEqualsText.substr(equals + 1)))};
}

} // namespace dl
