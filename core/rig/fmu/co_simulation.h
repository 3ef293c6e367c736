// A unit's binary, loaded into this process and called through the C interface of FMI 2.0 or 3.0. Only the
// host process makes one. Calls throw std::runtime_error with whole sentences.
#pragma once

#include "core/platform/shared_library.h"
#include "core/rig/fmu/chosen_variables.h"
#include "core/rig/fmu/step_clock.h"

#include <map>

namespace dl::fmi {

class CoSimulation {
public:
    /// Initialises the unit that lies unpacked in that folder.
    CoSimulation(const ModelDescription& description, const std::filesystem::path& folder,
                 std::span<const StartValue> startValues);
    CoSimulation(const CoSimulation&) = delete;
    CoSimulation& operator=(const CoSimulation&) = delete;

    double get(const Variable& variable);
    void set(const Variable& variable, double value);
    void step(double seconds);
    /// Lets the unit close its files. Nothing may be called after it.
    void terminate();

private:
    /// Finds fmi2NAME or fmi3NAME.
    template <class Result, class... Arguments>
    Result call(const std::string& name, Arguments... arguments);
    /// The same on the instance, for a function that returns a status.
    template <class... Arguments>
    void require(const std::string& name, Arguments... arguments);
    /// `verb` is Get or Set.
    template <class Stored>
    void transfer(const char* verb, const Variable& variable, Stored& value);
    void instantiate(const ModelDescription& description, const std::filesystem::path& resources);
    void setStartValue(const StartValue& given);

    Version version_;
    platform::SharedLibrary library_;
    std::map<std::string, void*> functions_;
    void* instance_ = nullptr;
    StepClock clock_;
};

} // namespace dl::fmi
