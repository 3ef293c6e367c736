#include "core/rig/fmu/fmu_process.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"
#include "core/rig/fmu/co_simulation.h"
#include "core/settings/scenario.h"

#include <cstdio>
#include <cstdlib>

namespace dl::fmi {
namespace {

constexpr std::string_view kHostArgument = "--host-of-an-fmu";
constexpr const char* kUnitFolder = "unit";
constexpr const char* kSettingsFile = "settings.json";
// Answers share their stream with all that the unit prints, and start with one of these.
constexpr std::string_view kValuesMark = "\x01values ";
constexpr std::string_view kFailureMark = "\x01"
                                          "failure ";

void sendAnswer(const platform::ParentProgram& parent, std::string_view mark, const std::string& text) {
    std::fflush(stdout);
    parent.write("\n" + std::string(mark) + text + "\n");
}

/// A request is the input and the length of a step, or the input alone. An empty one ends the simulation.
void serveRequests(const platform::ParentProgram& parent) {
    const std::filesystem::path folder = std::filesystem::absolute(kUnitFolder);
    const ModelDescription description =
        parseModelDescription(readFile(folder / "modelDescription.xml", table::kMaxFileBytes));
    const ChosenVariables chosen = chooseVariables(description, loadScenario(kSettingsFile));
    CoSimulation unit(description, folder, chosen.startValues);
    const auto answerWith = [&](std::span<const Variable> variables) {
        Texts values;
        for (const Variable& variable : variables) {
            const double value = unit.get(variable);
            values.push_back(std::isfinite(value) ? exactText(value) : "nan");
        }
        sendAnswer(parent, kValuesMark, join(values, ","));
    };
    answerWith(chosen.readings);
    while (const std::optional<State> request = readingsIn(parent.readLine().value_or(""))) {
        unit.set(chosen.input, (*request)[0]);
        if (request->size() > 1) {
            unit.step((*request)[1]);
            answerWith(chosen.readings);
        } else {
            answerWith({&chosen.input, 1});
        }
    }
    unit.terminate();
}

} // namespace

void hostFmuIfAsked(std::span<char* const> arguments) {
    if (arguments.size() != 2 || arguments[1] != kHostArgument) {
        return;
    }
    const platform::ParentProgram parent;
    try {
        serveRequests(parent);
    } catch (const std::exception& fault) {
        sendAnswer(parent, kFailureMark, fault.what());
    }
    std::fflush(nullptr);
    // The unit's own threads may still run, so nothing is destroyed.
    std::_Exit(0);
}

FmuProcess::FmuProcess(const FmuFile& file, const Settings& settings)
    : timeout_(settings.numberOr(Key::RigTimeout, kUsualTimeout)) {
    try {
        file.unpack(folder_.emplace().path() / kUnitFolder);
        Settings variables;
        for (const Key key : {Key::RigInput, Key::RigReadings, Key::RigParameters}) {
            variables.set(key, settings.value(key));
        }
        saveScenario(variables, folder_->path() / kSettingsFile);
        restart();
    } catch (const std::system_error& fault) {
        throw InputError("Cannot start the FMU in the folder for temporary files: " + fault.code().message() +
                         ".");
    }
}

FmuProcess::~FmuProcess() {
    constexpr double kSecondsToEnd = 1;
    if (host_ && !isBusy()) {
        host_->write("\n");
        const double deadline = steadySeconds() + kSecondsToEnd;
        while (steadySeconds() < deadline && host_->read(kSecondsToEnd / 100)) {
        }
    }
}

void FmuProcess::restart() {
    // Loading its libraries may take far longer than a step.
    constexpr double kMoreSecondsToStart = 10;
    host_.emplace(Texts{platform::ownProgram(), std::string(kHostArgument)}, folder_->path());
    splitter_ = {};
    askedAt_ = steadySeconds() + kMoreSecondsToStart;
}

void FmuProcess::step(double input, double seconds) {
    ask(exactText(input) + "," + exactText(seconds));
}

void FmuProcess::setInput(double input) {
    ask(exactText(input));
}

void FmuProcess::ask(const std::string& request) {
    if (!host_) {
        throw LinkLost("The FMU is no longer running.");
    }
    host_->write(request + "\n");
    askedAt_ = steadySeconds();
    lastRemark_.clear();
}

std::optional<State> FmuProcess::answer(double patience, Texts& remarks) {
    constexpr std::size_t kLongestRemark = 300;
    const std::optional<std::string> bytes = host_->read(patience);
    std::optional<State> values;
    for (const std::string& line : splitter_.take(bytes.value_or("\n"))) {
        if (line.starts_with(kFailureMark)) {
            fail(table::repairedUtf8(line.substr(kFailureMark.size())), StopCause::Fault);
        } else if (line.starts_with(kValuesMark)) {
            values = readingsIn(line.substr(kValuesMark.size()));
        } else if (!trimmed(line).empty()) {
            lastRemark_ = remarks.emplace_back(shownLine(trimmed(line), kLongestRemark));
        }
    }
    if (values) {
        askedAt_.reset();
    } else if (!bytes) {
        const std::string how = host_->failure();
        fail(how.empty() ? "The FMU ended its process." : "The FMU crashed: " + how + ".",
             StopCause::Disconnected);
    } else if (steadySeconds() - *askedAt_ > timeout_) {
        fail("The FMU hangs: it gave no answer within rig.timeout, " + roundedText(timeout_) +
                 " s, and was ended.",
             StopCause::Silence);
    }
    return values;
}

void FmuProcess::fail(const std::string& reason, StopCause cause) {
    host_.reset();
    askedAt_.reset();
    throw LinkLost(reason + (lastRemark_.empty() ? "" : " Its last message was \"" + lastRemark_ + "\"."),
                   cause);
}

} // namespace dl::fmi
