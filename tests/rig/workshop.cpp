#include "tests/rig/workshop.h"

#include "core/codegen/c_text.h"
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

CompiledController::CompiledController(const Simulation& simulation) {
    Settings settings = simulation.settings();
    settings.set(
        Key::RigSafeInput,
        settings.numberOr(Key::RigSafeInput, simulation.study().design().calibration().inputLimits.middle()));
    exported_ = exportAsC(simulation, settings, "unit", Progress());
    writeCExport(exported_, workshop_.path());
    writeText(workshop_.path("peek.c"), "#include \"unit.h\"\nconst float *learned_in(const unit_controller "
                                        "*unit) { return unit->learned; }\n");
    workshop_.shell("gcc -std=c99 -pedantic -Wall -Wextra -Werror -Wdouble-promotion -O2 -shared -fPIC "
                    "unit.c peek.c -o unit.so -lm\n"
                    "g++ -x c++ -pedantic -Wall -Wextra -Werror -c unit.c");
    library_.setFileName(workshop_.path("unit.so").c_str());
    step_ = reinterpret_cast<decltype(step_)>(library_.resolve("unit_step"));
    if (step_ == nullptr) {
        throw std::runtime_error(library_.errorString().toStdString());
    }
    learnedIn_ = reinterpret_cast<decltype(learnedIn_)>(library_.resolve("learned_in"));
    // Not zeros, so that a field which init forgets will show.
    memory_.assign(reinterpret_cast<unsigned long (*)()>(library_.resolve("unit_bytes"))() / sizeof(float),
                   NAN);
    reinterpret_cast<void (*)(void*)>(library_.resolve("unit_init"))(memory_.data());
}

std::vector<float> CompiledController::learnedWeights() const {
    const float* first = learnedIn_(memory_.data());
    return {first, first + exported_.centres};
}

double CompiledController::step(std::span<const double> readings, double target) {
    constexpr std::size_t kReplayed = 30;
    const std::vector<float> measured(readings.begin(), readings.end());
    const double input = step_(memory_.data(), measured.data(), static_cast<float>(target));
    if (const Row row = joined(readings, State{target, input});
        steps_++ < kReplayed && length(row, Norm::Euclidean) < 1e30) {
        replay_ += "{";
        for (const double value : row) {
            replay_ += cFloat(value) + ",";
        }
        replay_ += "},\n";
    }
    return input;
}

double CompiledController::stepOwn(std::span<const double> readings) {
    const std::vector<float> measured(readings.begin(), readings.end());
    return reinterpret_cast<float (*)(void*, const float*)>(library_.resolve("unit_step_own"))(
        memory_.data(), measured.data());
}

CortexFigures runOnCortexM4(const CompiledController& controller) {
    const Workshop& workshop = controller.workshop();
    writeText(workshop.path("replay.inc"), controller.replay());
    const QStringList sizes = workshop
                                  .shell("arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfloat-abi=hard "
                                         "-mfpu=fpv4-sp-d16 -std=c99 -pedantic -Wall -Wextra "
                                         "-Werror -O2 -I. --specs=nano.specs -nostartfiles -Wl,--gc-sections "
                                         "-T \"$TOP/tests/rig/boards/cortex_m4.ld\" "
                                         "\"$TOP/tests/rig/boards/cortex_m4.c\" unit.c -lm -o unit.elf\n"
                                         "arm-none-eabi-size unit.elf | tail -1")
                                  .simplified()
                                  .split(' ');
    const QString printed =
        workshop.shell("qemu-system-arm -M mps2-an386 -display none -serial none -monitor none -nic none "
                       "-semihosting -icount shift=0 -kernel unit.elf 2>&1 | tail -1");
    const QStringList run = printed.simplified().split(' ');
    if (run.size() != 4) {
        throw std::runtime_error("The firmware printed: " + printed.toStdString());
    }
    return {sizes[0].toInt() + sizes[1].toInt(), sizes[1].toInt() + sizes[2].toInt() + run[2].toInt(),
            run[0].toInt(), run[1].toInt(), run[3].toDouble() / 1e6};
}

} // namespace dl::test
