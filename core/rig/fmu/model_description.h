// What an FMU of FMI 2.0 or 3.0 says of itself in modelDescription.xml.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace dl::fmi {

enum class Version { Two, Three };
enum class Causality { Input, Output, Parameter, Other };
/// As FMI 3.0 names them. Unusable stands for arrays, clocks and binary values.
enum class Type {
    Float64,
    Float32,
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Boolean,
    String,
    Unusable
};

std::string_view nameOf(Type type);

struct Variable {
    std::string name;
    std::string description;
    std::string unit;
    std::string start;
    std::uint32_t reference = 0;
    Causality causality = Causality::Other;
    Type type = Type::Unusable;
    bool takesStartValue = false;

    bool isNumber() const { return type < Type::String; }
    bool isReal() const { return type <= Type::Float32; }
};

struct ModelDescription {
    Version version = Version::Two;
    std::string name;
    std::string identifier; ///< of its binary
    std::string token;      ///< which that binary checks
    double startTime = 0;
    std::optional<double> tolerance;
    std::optional<double> stepSize;
    bool takesAnyStepSize = false;
    std::vector<Variable> variables;
};

/// Its texts are valid UTF-8. Throws InputError, also for a model without co-simulation.
ModelDescription parseModelDescription(std::string_view xml);

/// The folder within the archive that holds the binary for this computer.
std::string binaryFolder(Version version);

} // namespace dl::fmi
