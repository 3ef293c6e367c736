// The variables of an FMU that the settings name.
#pragma once

#include "core/rig/fmu/model_description.h"
#include "core/settings/settings.h"

namespace dl::fmi {

struct StartValue {
    Variable variable;
    double number = 0;
    std::string text; ///< for a string
};

struct ChosenVariables {
    Variable input;
    std::vector<Variable> readings;
    std::vector<StartValue> startValues;
};

/// Those that a variable of this type can be given. Requires a number.
Interval valuesOf(Type type);

/// Joins what the commas of a list have cut out of an element's name, as in x[1,2].
Texts withWholeIndices(const Texts& pieces);

/// From rig.input, rig.readings and rig.parameters. Throws InputError.
ChosenVariables chooseVariables(const ModelDescription& description, const Settings& settings);

} // namespace dl::fmi
