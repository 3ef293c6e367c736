// The values a user gave. All others follow the preset. Every stored value obeys its setting's rule.
#pragma once

#include "core/settings/catalog.h"

#include <array>
#include <memory>

namespace dl {

class Settings {
public:
    const Value& value(Key key) const;
    bool isGiven(Key key) const { return given_[static_cast<std::size_t>(key)] != nullptr; }
    bool isAutomatic(Key key) const { return std::holds_alternative<Automatic>(value(key)); }

    /// The value, or nothing when it is automatic.
    template <class Type>
    std::optional<Type> chosen(Key key) const {
        const Type* held = std::get_if<Type>(&value(key));
        return held != nullptr ? std::optional(*held) : std::nullopt;
    }

    bool flag(Key key) const { return std::get<bool>(value(key)); }
    double number(Key key) const { return std::get<double>(value(key)); }
    double numberOr(Key key, double automatic) const { return chosen<double>(key).value_or(automatic); }
    std::size_t count(Key key) const { return static_cast<std::size_t>(number(key)); }
    std::size_t countOr(Key key, std::size_t automatic) const {
        return isAutomatic(key) ? automatic : count(key);
    }
    const std::string& text(Key key) const { return std::get<std::string>(value(key)); }
    const Texts& texts(Key key) const { return std::get<Texts>(value(key)); }

    template <class Enum>
    Enum choice(Key key) const {
        const Texts& choices = setting(key).choices;
        return static_cast<Enum>(std::ranges::find(choices, text(key)) - choices.begin());
    }

    bool usesDataFile() const { return !texts(Key::DataFile).empty(); }

    /// These throw InputError and then change nothing.
    void set(Key key, Value value);
    Key setText(std::string_view name, std::string_view text);
    Key assign(std::string_view nameEqualsText);

    void reset(Key key) { given_[static_cast<std::size_t>(key)].reset(); }

    Settings with(Key key, Value value) const;

    /// With the values in force of these stages' keys and of one more. All other keys are as in new settings,
    /// so what is computed from the result cannot depend on them.
    Settings limitedTo(std::initializer_list<Stage> stages, Key further) const;

    bool operator==(const Settings& other) const;

private:
    /// Shared between copies, so that an edit does not copy a long list of events.
    std::array<std::shared_ptr<const Value>, kKeyCount> given_;
};

/// The keys whose values in force differ.
std::vector<Key> differingKeys(const Settings& first, const Settings& second);

bool agreeOn(Stage stage, const Settings& first, const Settings& second);

struct Assignment {
    std::string name;
    std::string text;

    bool operator==(const Assignment&) const = default;
};

/// Splits NAME=TEXT at the first equals sign.
std::optional<Assignment> splitAssignment(std::string_view nameEqualsText);

/// The value of `plant.name` that `plant.transfer` selects.
inline constexpr std::string_view kTransferPlant = "transfer";

/// Starts the keys that set one plant constant each.
inline constexpr std::string_view kConstantPrefix = "plant.constants.";

} // namespace dl
