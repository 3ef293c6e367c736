// The scenarios that are built into the program.
#pragma once

#include "core/settings/settings.h"

namespace dl {

enum class ExampleKind { Plant, Lesson };

struct Example {
    std::string name;
    ExampleKind kind;
    Settings settings;
};

std::span<const Example> examples();

/// Throws an InputError that lists the names.
Settings exampleSettings(std::string_view name);

} // namespace dl
