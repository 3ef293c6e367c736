#include "tests/rig/workshop.h"

#include "tests/support/scenarios.h"

#include <QProcess>

namespace dl::test {

QString Workshop::shell(const QString& command) const {
    QProcess process;
    process.setWorkingDirectory(folder_.path());
    process.setProcessChannelMode(QProcess::MergedChannels);
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    environment.insert("TOP", sourcePath("").c_str());
    environment.insert("PATH", DL_BINARY_DIR ":" + environment.value("PATH"));
    process.setProcessEnvironment(environment);
    process.start("sh", {"-ec", command});
    process.closeWriteChannel();
    process.waitForFinished(-1);
    QString printed = process.readAll();
    if (process.exitStatus() != QProcess::NormalExit || process.exitCode() != 0) {
        throw std::runtime_error((command + " failed: " + printed).toStdString());
    }
    return printed;
}

FirmwarePlan planFor(const Simulation& simulation, const BudgetChoice& choice) {
    Settings settings = simulation.settings();
    settings.set(Key::RigSafeInput,
                 settings.numberOr(Key::RigSafeInput, simulation.study().calibration().inputLimits.middle()));
    return planFirmware(simulation, settings, choice, Progress());
}

BudgetChoice uncut() {
    return {&boardNamed("computer")};
}

template <class Function>
Function* CompiledController::function(const char* name) const {
    const QFunctionPointer found = library_.resolve(name);
    if (found == nullptr) {
        throw std::runtime_error(library_.errorString().toStdString());
    }
    return reinterpret_cast<Function*>(found);
}

CompiledController::CompiledController(const Simulation& simulation, const BudgetChoice& choice)
    : plan_(planFor(simulation, choice)), exported_(exportAsC(plan_, "unit")) {
    writeCExport(exported_, workshop_.path());
    writeText(workshop_.path("peek.c"),
              std::string("#include \"unit.c\"\n") +
                  (plan_.study().lawKind->isMethod
                       ? "const float *learned_in(const unit_controller *unit) { return unit->learned; }\n"
                       : ""));
    workshop_.shell("gcc -std=c99 -pedantic -Wall -Wextra -Werror -Wdouble-promotion -O1 -shared -fPIC "
                    "peek.c -o unit.so -lm\n"
                    "g++ -x c++ -pedantic -Wall -Wextra -Werror -D_GLIBCXX_INCLUDE_NEXT_C_HEADERS "
                    "-fsyntax-only unit.c");
    library_.setFileName(workshop_.path("unit.so").c_str());
    // Not zeros, so that a field which init forgets will show.
    memory_.assign(function<unsigned long()>("unit_bytes")() / sizeof(float), NAN);
    function<void(void*)>("unit_init")(memory_.data());
}

std::vector<float> CompiledController::learnedWeights() const {
    const float* first = function<const float*(const void*)>("learned_in")(memory_.data());
    return {first, first + plan_.cut.sizes.capacity};
}

double CompiledController::step(std::span<const double> readings, double target) {
    const std::vector<float> measured(readings.begin(), readings.end());
    beginStep(target);
    return endStep(readings, target,
                   function<float(void*, const float*, float)>("unit_step")(memory_.data(), measured.data(),
                                                                            static_cast<float>(target)));
}

double CompiledController::stepOwn(std::span<const double> readings) {
    const std::vector<float> measured(readings.begin(), readings.end());
    beginStep(function<float(const void*)>("unit_own_target")(memory_.data()));
    return endStep(readings, NAN,
                   function<float(void*, const float*)>("unit_step_own")(memory_.data(), measured.data()));
}

bool CompiledController::findsNoResponse() const {
    return function<int(const void*)>("unit_no_response")(memory_.data()) != 0;
}

void CompiledController::beginStep(double target) {
    if (std::exchange(lastTarget_, target) != target && !underWay_) {
        const auto* bytes = reinterpret_cast<const unsigned char*>(memory_.data());
        underWay_ = {{bytes, bytes + sizeof(float) * memory_.size()}};
    }
}

double CompiledController::endStep(std::span<const double> readings, double target, double input) {
    constexpr std::size_t kReplayed = 30;
    if (underWay_) {
        std::vector<double>& row = underWay_->rows.emplace_back(readings.begin(), readings.end());
        row.insert(row.end(), {target, input});
        if (underWay_->rows.size() == kReplayed) {
            replay_ = *std::exchange(underWay_, std::nullopt);
        }
    }
    return input;
}

} // namespace dl::test
