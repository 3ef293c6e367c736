// A folder in which exported C is compiled, loaded and run.
#pragma once

#include "core/export/c_export.h"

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

/// The safe input is the middle of the limits, unless the settings give one.
FirmwarePlan planFor(const Simulation& simulation, const BudgetChoice& choice = {});

/// Room for the whole controller.
BudgetChoice uncut();

/// Steps to repeat on another processor.
struct Replay {
    std::vector<unsigned char> memory; ///< before the first
    /// The readings, the target or NaN for its own, and the input.
    std::vector<std::vector<double>> rows;
};

/// An export named "unit", compiled with every warning as an error, and loaded.
class CompiledController {
public:
    explicit CompiledController(const Simulation& simulation, const BudgetChoice& choice = {});
    ~CompiledController() { library_.unload(); }

    double step(std::span<const double> readings, double target);
    /// Toward the targets that it was exported with.
    double stepOwn(std::span<const double> readings);
    bool findsNoResponse() const;
    const FirmwarePlan& plan() const { return plan_; }
    const CExport& exported() const { return exported_; }
    const Workshop& workshop() const { return workshop_; }
    /// What the exported weights have gained.
    std::vector<float> learnedWeights() const;
    /// The steps after the last move of the target, when it learns and its dictionary is at its largest.
    const Replay& replay() const { return replay_; }

private:
    template <class Function>
    Function* function(const char* name) const;
    void beginStep(double target);
    double endStep(std::span<const double> readings, double target, double input);

    Workshop workshop_;
    FirmwarePlan plan_;
    CExport exported_;
    mutable QLibrary library_;
    std::vector<float> memory_;
    double lastTarget_ = NAN;
    std::optional<Replay> underWay_;
    Replay replay_;
};

} // namespace dl::test
