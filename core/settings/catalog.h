// The one table of settings. It drives the forms, scenarios, --set, validation and the reference page.
#pragma once

#include "core/base/state.h"
#include "core/settings/key.h"

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace dl {

/// The program chooses the value.
using Automatic = std::monostate;
using Numbers = std::vector<double>;
using Texts = std::vector<std::string>;
using Value = std::variant<Automatic, bool, double, std::string, Numbers, Texts>;

enum class Kind { Flag, Count, Number, Choice, Text, NumberList, TextList, PathList };

/// The first result that a change makes stale.
enum class Stage { Table, Import, Validation, Plant, Experiment, Model, Design, Shaper, Run, Nothing };

enum class Change { Restarts, Live };

struct Setting {
    Key key;
    std::string name;
    std::string symbol;
    std::string label;
    Kind kind;
    Stage stage;
    Change change = Change::Restarts;
    Value fallback;
    std::optional<Value> paperFallback;   ///< Where the preset `paper` differs.
    std::optional<Value> earlierFallback; ///< Where `defaults` is at most earlierDefaults.
    std::size_t earlierDefaults = 0;
    Interval range;
    Texts choices; ///< In the order of the matching enum.
    std::string unit;
    std::string help;

    bool allowsAutomatic() const { return std::holds_alternative<Automatic>(fallback); }
};

std::span<const Setting> catalog();
const Setting& setting(Key key);

/// Null for an unknown name.
const Setting* findSetting(std::string_view name);

/// As findSetting, but throws an InputError that suggests the nearest name.
const Setting& settingNamed(std::string_view name);

} // namespace dl
