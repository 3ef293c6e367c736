#include "core/rig/fmu/co_simulation.h"

#include "core/base/text.h"
#include "core/rig/fmu/fmu_file.h"

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

namespace dl::fmi {
namespace {

// The values and layouts below are those that the standard fixes.

enum class CallStatus : int { Ok, Warning, Discard, Error };

/// The parent shows what this process prints, and gives the last line as the cause of a failure.
void printLog3(void* /*environment*/, CallStatus /*status*/, const char* /*category*/, const char* message) {
    std::puts(message != nullptr ? message : "");
}

void printLog2(void* /*environment*/, const char* /*instance*/, CallStatus /*status*/,
               const char* /*category*/, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    std::vprintf(format != nullptr ? format : "", arguments);
    va_end(arguments);
    std::puts("");
}

struct Callbacks2 {
    decltype(&printLog2) log = printLog2;
    void* (*allocate)(std::size_t, std::size_t) = std::calloc;
    void (*release)(void*) = std::free;
    void* stepFinished = nullptr;
    void* environment = nullptr;
};

std::string fileUri(const std::filesystem::path& path) {
    constexpr std::string_view kPlain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/-_.:";
    constexpr std::string_view kHex = "0123456789ABCDEF";
    // A path of Windows starts with its drive.
    std::string uri = path.has_root_name() ? "file:///" : "file://";
    for (const char letter : path.generic_string()) {
        const auto byte = static_cast<unsigned char>(letter);
        uri += kPlain.find(letter) != std::string_view::npos
                   ? std::string(1, letter)
                   : std::string{'%', kHex[byte / 16], kHex[byte % 16]};
    }
    return uri;
}

/// Calls `use` with a zero of the C type in which such a number is passed.
template <class Use>
void withStorageOf(Type type, Version version, Use use) {
    using Storage = std::tuple<double, float, std::int8_t, std::uint8_t, std::int16_t, std::uint16_t,
                               std::int32_t, std::uint32_t, std::int64_t, std::uint64_t, bool>;
    const Type stored = type == Type::Boolean && version == Version::Two ? Type::Int32 : type;
    int place = 0;
    std::apply([&](auto... zero) { ((place++ == static_cast<int>(stored) ? use(zero) : void()), ...); },
               Storage());
}

platform::SharedLibrary loadedBinary(const std::filesystem::path& file) {
    try {
        return platform::SharedLibrary(file);
    } catch (const std::runtime_error& fault) {
        throw std::runtime_error("The FMU's binary cannot be loaded: " + std::string(fault.what()) + ".");
    }
}

} // namespace

template <class Result, class... Arguments>
Result CoSimulation::call(const std::string& name, Arguments... arguments) {
    void*& function = functions_[name];
    if (function == nullptr) {
        const std::string whole = (version_ == Version::Two ? "fmi2" : "fmi3") + name;
        function = library_.symbol(whole);
        if (function == nullptr) {
            throw std::runtime_error("The FMU's binary lacks the function " + whole + ".");
        }
    }
    return reinterpret_cast<Result (*)(Arguments...)>(function)(arguments...);
}

template <class... Arguments>
void CoSimulation::require(const std::string& name, Arguments... arguments) {
    const auto status = call<CallStatus>(name, instance_, arguments...);
    if (status != CallStatus::Ok && status != CallStatus::Warning) {
        throw std::runtime_error(
            "The FMU " +
            std::string(status == CallStatus::Discard ? "did not complete " : "reported an error in ") +
            name + " at " + roundedText(clock_.now(), 6) + " s.");
    }
}

template <class Stored>
void CoSimulation::transfer(const char* verb, const Variable& variable, Stored& value) {
    constexpr std::size_t kOne = 1;
    const std::string type(nameOf(variable.type));
    if (version_ == Version::Two) {
        require(verb + (variable.type == Type::Float64 ? "Real"
                        : variable.type == Type::Int32 ? "Integer"
                                                       : type),
                &variable.reference, kOne, &value);
    } else {
        require(verb + type, &variable.reference, kOne, &value, kOne);
    }
}

CoSimulation::CoSimulation(const ModelDescription& description, const std::filesystem::path& folder,
                           std::span<const StartValue> startValues)
    : version_(description.version), library_(loadedBinary(folder / binaryPath(description))),
      clock_(description.startTime) {
    instantiate(description, folder / "resources");
    const auto setStartValues = [&](bool ofInputs) {
        for (const StartValue& given : startValues) {
            if ((given.variable.causality == Causality::Input) == ofInputs) {
                setStartValue(given);
            }
        }
    };
    setStartValues(false);
    const bool hasTolerance = description.tolerance.has_value();
    const double tolerance = description.tolerance.value_or(0);
    // No time of ending is given, since a record or a run may be of any length.
    if (version_ == Version::Two) {
        require("SetupExperiment", hasTolerance ? 1 : 0, tolerance, clock_.now(), 0, 0.0);
        require("EnterInitializationMode");
    } else {
        require("EnterInitializationMode", hasTolerance, tolerance, clock_.now(), false, 0.0);
    }
    setStartValues(true);
    require("ExitInitializationMode");
}

void CoSimulation::instantiate(const ModelDescription& description, const std::filesystem::path& resources) {
    constexpr const char* kName = "plant";
    constexpr void* kNone = nullptr;
    if (version_ == Version::Two) {
        constexpr int kCoSimulation = 1;
        static const Callbacks2 callbacks;
        instance_ = call<void*>("Instantiate", kName, kCoSimulation, description.token.c_str(),
                                fileUri(resources).c_str(), &callbacks, 0, 0);
    } else {
        // Not visible, no debug log, no event mode, no early return and no intermediate variables.
        instance_ = call<void*>("InstantiateCoSimulation", kName, description.token.c_str(),
                                (resources / "").string().c_str(), false, false, false, false, kNone,
                                std::size_t{0}, kNone, &printLog3, kNone);
    }
    if (instance_ == nullptr) {
        throw std::runtime_error("The FMU refused to start.");
    }
}

void CoSimulation::setStartValue(const StartValue& given) {
    if (given.variable.type == Type::String) {
        const char* text = given.text.c_str();
        transfer("Set", given.variable, text);
    } else {
        set(given.variable, given.number);
    }
}

double CoSimulation::get(const Variable& variable) {
    double value = 0;
    withStorageOf(variable.type, version_, [&](auto stored) {
        transfer("Get", variable, stored);
        value = static_cast<double>(stored);
    });
    return value;
}

void CoSimulation::set(const Variable& variable, double value) {
    const double held = valuesOf(variable.type).clamp(variable.isReal() ? value : std::round(value));
    withStorageOf(variable.type, version_, [&](auto stored) {
        stored = static_cast<decltype(stored)>(held);
        transfer("Set", variable, stored);
    });
}

void CoSimulation::step(double seconds) {
    bool ended = false;
    if (version_ == Version::Two) {
        require("DoStep", clock_.now(), seconds, 1);
    } else {
        bool event = false;
        bool early = false;
        double reached = 0;
        require("DoStep", clock_.now(), seconds, true, &event, &ended, &early, &reached);
    }
    clock_.advance(seconds);
    if (ended) {
        throw std::runtime_error("The FMU ended its simulation at " + roundedText(clock_.now(), 6) + " s.");
    }
}

void CoSimulation::terminate() {
    require("Terminate");
    call<void>("FreeInstance", instance_);
}

} // namespace dl::fmi
