// A folder in which exported C is compiled, loaded and run.
#pragma once

#include "core/firmware/c_export.h"

#include <QLibrary>
#include <QTemporaryDir>

namespace dl::test {

class Workshop {
public:
    /// A command for sh, in the folder. Returns all that it printed, and throws with that if it fails.
    QString shell(const QString& command) const;
    std::filesystem::path path(const std::string& name = {}) const {
        return folder_.filePath(name.c_str()).toStdString();
    }

private:
    QTemporaryDir folder_;
};

/// An export named "unit", compiled with every warning as an error, and loaded.
class CompiledController {
public:
    /// The safe input is the middle of the limits, unless the settings give one.
    explicit CompiledController(const Simulation& simulation);
    ~CompiledController() { library_.unload(); }

    double step(std::span<const double> readings, double target);
    /// Toward the targets that it was exported with.
    double stepOwn(std::span<const double> readings);
    const CExport& exported() const { return exported_; }
    const Workshop& workshop() const { return workshop_; }
    /// What the exported weights have gained.
    std::vector<float> learnedWeights() const;
    /// The first steps, as rows of C: the readings, the target and the input.
    const std::string& replay() const { return replay_; }

private:
    Workshop workshop_;
    CExport exported_;
    QLibrary library_;
    std::vector<float> memory_;
    float (*step_)(void*, const float*, float) = nullptr;
    const float* (*learnedIn_)(const void*) = nullptr;
    std::size_t steps_ = 0;
    std::string replay_;
};

struct CortexFigures {
    int flash;
    int ram; ///< with the stack
    int meanInstructions;
    int mostInstructions;
    double differenceFromHost; ///< as a share of the input's range
};

/// Links it as bare firmware, and replays its first steps under QEMU.
CortexFigures runOnCortexM4(const CompiledController& controller);

} // namespace dl::test
