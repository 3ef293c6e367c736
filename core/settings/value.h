// One setting's value: its rule, and its form as text.
#pragma once

#include "core/settings/catalog.h"

namespace dl {

/// What the setting accepts, in words: "a number from 0.05 to 0.999".
std::string ruleOf(const Setting& setting);

/// Throws an InputError that names the setting, the value and the rule.
void validate(const Setting& setting, const Value& value);

/// Reads and validates the text of --set or of a form. Lists are separated by commas.
Value parseValue(const Setting& setting, std::string_view text);

/// The text that parseValue reads back exactly.
std::string textOf(const Value& value);

[[noreturn]] void refuse(const Setting& setting, std::string_view given);

/// Throws an InputError about a value that obeys the setting's own rule but does not fit the rest.
[[noreturn]] void refuseBecause(Key key, const std::string& reason);

} // namespace dl
