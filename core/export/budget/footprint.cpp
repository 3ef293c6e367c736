#include "core/export/budget/footprint.h"
#include "core/export/budget/smaller_model.h"

#include <algorithm>
#include <cmath>

namespace dl {
namespace {

/// The same on every processor. A division counts as three operations.
struct CodeTally {
    double operations = 0;
    double memoryFloats = 0;
    double stackFloats = 0;
    double tableFloats = 0;
    double codeBytes = 0; ///< on an AVR

    void add(const CodeTally& each, std::size_t count = 1) {
        for (const auto part : {&CodeTally::operations, &CodeTally::memoryFloats, &CodeTally::stackFloats,
                                &CodeTally::tableFloats, &CodeTally::codeBytes}) {
            this->*part += static_cast<double>(count) * each.*part;
        }
    }
};

constexpr double kDecayOperations = 15;
constexpr CodeTally kResponseMonitor{
    .operations = 55, .memoryFloats = 12, .tableFloats = 12, .codeBytes = 2750};

void addStep(CodeTally& tally, const LoopShape& shape) {
    tally.add({.operations = 40, .memoryFloats = 4, .tableFloats = 4, .codeBytes = 2000});
    tally.add({.operations = 90, .memoryFloats = 4, .codeBytes = 1300}, shape.actuator ? 1 : 0);
    tally.add({.operations = 10, .memoryFloats = 2, .codeBytes = 400}, shape.leastPulse ? 1 : 0);
    tally.add({.operations = 85, .memoryFloats = 4, .stackFloats = 2, .codeBytes = 1500},
              shape.governor ? 1 : 0);
    tally.add({.operations = 30, .memoryFloats = 4, .codeBytes = 1000}, shape.hysteresis ? 1 : 0);
    tally.add({.operations = 6, .tableFloats = 2}, shape.sensors);
    tally.add({.tableFloats = 2}, shape.targetPoints + shape.previewTaps);
    const double lookUp = 20 + (shape.sineTarget ? 12 : 2 * std::log2(shape.targetPoints + 1));
    tally.add({.operations = lookUp}, shape.previewTaps + 1);
}

void addSupervisor(CodeTally& tally, const LoopShape& shape) {
    tally.add({.memoryFloats = 1, .codeBytes = 450});
    tally.add(kResponseMonitor, shape.watchesResponse ? 1 : 0);
    tally.add({.operations = 4, .memoryFloats = 1, .tableFloats = 1}, shape.sensors + shape.paths);
    tally.add({.operations = 20.0 * static_cast<double>(shape.sensors + shape.previewTaps + 2),
               .memoryFloats = 2,
               .codeBytes = 1000},
              shape.wraps ? 1 : 0);
}

/// Returns the operations of one look at the known force.
double addDisturbances(CodeTally& tally, const LoopShape& shape) {
    tally.add({.memoryFloats = 1}, shape.pathDelays);
    // A path has up to eight taps, and each look into its ring is worth about six operations.
    const double knownForce = shape.forcePaths > 0 ? 2.0 * shape.paths + 6.0 * shape.forcePaths : 0;
    tally.add({.operations = 160, .memoryFloats = 6.5, .tableFloats = 39}, shape.paths);
    tally.add({.operations = 3 * knownForce + 40, .memoryFloats = 1, .stackFloats = 6, .codeBytes = 1800},
              shape.paths > 0 ? 1 : 0);
    return knownForce;
}

void addObserver(CodeTally& tally, const LoopShape& shape, const TableSizes& sizes) {
    const auto order = static_cast<double>(shape.states);
    const double push = 2 * order * (order + 1);
    const double drive = shape.nonlinearTerms ? 65 + 2 * order : 0;
    tally.add({.operations = 90 + 30 * order + 2 * push + 3 * drive,
               .memoryFloats = 6 + 4 * order,
               .stackFloats = 2 * order,
               .tableFloats = 8 + order * (order + 5),
               .codeBytes = order == 1 ? 1900 : 2300 + 250 * order});
    tally.add(
        {.operations = 15 + 6 * order, .memoryFloats = 2, .stackFloats = 2, .tableFloats = 6 + 2 * order},
        shape.sensors);
    tally.add({.codeBytes = 900}, shape.sensors > 1 ? 1 : 0);
    tally.add({.codeBytes = 1200}, shape.nonlinearTerms ? 1 : 0);
    tally.add({.operations = 80, .tableFloats = 33, .codeBytes = 450}, shape.curves);
    tally.add({.memoryFloats = 1}, shape.delay);
    const double knownForce = addDisturbances(tally, shape);
    if (shape.closedFormPredictor) {
        tally.add({.operations = 3 * push + 5 * order, .tableFloats = order * (order + 2), .codeBytes = 400});
    } else {
        tally.add({.operations = push + drive + 3 + knownForce},
                  sizes.predictedInputs + (sizes.predictedInputs < shape.delay ? 1 : 0));
    }
}

void addLocalShaper(CodeTally& tally, const LoopShape& shape, const TableSizes& sizes) {
    const auto states = static_cast<double>(shape.states);
    tally.add({.operations = 10 + states * (14 + 2 * states),
               .memoryFloats = states,
               .tableFloats = 2 + 4 * states,
               .codeBytes = 1300});
    tally.add({.operations = 3 * states + 3, .tableFloats = states + (states + 1) * (states + 2)},
              sizes.localLaws);
}

void addOneStepShaper(CodeTally& tally, const LoopShape& shape, const TableSizes& sizes) {
    const auto states = static_cast<double>(shape.states);
    const auto groups = static_cast<double>(std::min(shape.inputGroups, sizes.modelKernels));
    const auto tries = static_cast<double>(shape.triedInputs);
    const double kernel = 4 * states + kDecayOperations + 2;
    tally.add(
        {.operations =
             70 + states * (24 + 5 * states) +
             tries * (16 + states * (9 + 4 * states) + groups * (kDecayOperations + 8 + 4 * states)),
         .memoryFloats = 1 + states,
         .stackFloats = 12 + states * (groups + states + 6),
         .tableFloats = 10 + states * (states + 7) + 2 * groups + (shape.basis == LawBasis::Shaper ? 66 : 0),
         .codeBytes =
             tries == 0 ? 1300
                        : (states == 1 ? 2700.0 : 3800.0) + (groups > 1 ? 300 : 0) + (tries > 4 ? 400 : 0)});
    tally.add({.operations = kernel + 2 * states, .tableFloats = 2 * states},
              std::min(sizes.modelKernels, shape.modelKernels));
    tally.add({.tableFloats = 1 + states + (tries > 0 ? states * states : 0)},
              steadyLevelsFor(sizes.modelKernels));
}

void addOneStepObserver(CodeTally& tally, const LoopShape& shape, const TableSizes& sizes) {
    const auto states = static_cast<double>(shape.states);
    const double values = states + 1 + static_cast<double>(shape.sensors > 1 ? shape.sensors : 0);
    const auto groups = static_cast<double>(std::min(shape.inputGroups, sizes.modelKernels));
    const double kernel = kDecayOperations + 3 + states * (8 + 2 * states);
    // A relay asks for the effect of three inputs.
    const std::size_t steps = 1 + shape.delay + (shape.actuator ? 4 : 0);
    tally.add({.operations = 60 + 4 * states * (states + 2) * values,
               .memoryFloats =
                   2 + values * (values + 1) + static_cast<double>(std::max<std::size_t>(shape.delay, 1)),
               .stackFloats = 4,
               .tableFloats = 4 + 2 * values + states,
               .codeBytes = 3700});
    tally.add({.operations = addDisturbances(tally, shape)}, shape.delay);
    tally.add({.operations = 14 + values * (values + 8), .tableFloats = 3}, shape.sensors);
    tally.add({.operations = 10 + states * (8 + 3 * states) + groups * (kDecayOperations + 8) +
                             kernel * static_cast<double>(std::min(sizes.modelKernels, shape.modelKernels))},
              steps);
}

void addEnvelope(CodeTally& tally, const LoopShape& shape, const TableSizes& sizes) {
    const auto axes = static_cast<double>(2 * shape.states);
    tally.add({.operations = 6 + 4 * axes,
               .stackFloats = 2 * axes,
               .tableFloats = 66 + 2 * axes,
               .codeBytes = 1400});
    tally.add({.operations = 3 * axes + kDecayOperations + 3, .tableFloats = axes + 1}, sizes.nominalKernels);
    tally.add({.operations = shape.euclidean ? 3 * axes + 12 : 2.5 * axes + 7, .tableFloats = axes + 1},
              sizes.samples);
}

void addKernels(CodeTally& tally, const LoopShape& shape, const TableSizes& sizes) {
    const auto states = static_cast<double>(shape.states);
    const auto axes = static_cast<double>(shape.kernelAxes());
    const double kernel = 3 * axes + kDecayOperations + 2;
    const std::size_t given = shape.givenCentres(sizes.capacity);
    tally.add(
        {.operations = 20 + 4 * states, .memoryFloats = 1, .tableFloats = 2 * states, .codeBytes = 1900});
    tally.add({.operations = kernel + 2, .memoryFloats = 2}, sizes.capacity);
    tally.add({.operations = 2, .tableFloats = axes + 1}, given);
    tally.add({.memoryFloats = axes}, std::max<std::size_t>(sizes.capacity - given, 1));
    if (shape.learns && shape.monitored) {
        // The step that ends a pass also shrinks or copies the weights.
        tally.add({.operations = 54, .memoryFloats = 17, .stackFloats = 4, .codeBytes = 2100});
        tally.add({.operations = 8, .memoryFloats = 1}, sizes.capacity);
    } else {
        tally.add({.memoryFloats = 18});
    }
    const double learns = shape.learns ? 1 : 0;
    if (shape.residual) {
        const double filter = states + 1;
        tally.add({.operations = 60 + 8 * states,
                   .memoryFloats = 7,
                   .stackFloats = 2 * filter,
                   .tableFloats = filter * (filter + 1),
                   .codeBytes = learns * 2280});
        tally.add({.operations = learns * (kernel + 8 + 2 * filter * (filter + 1)), .memoryFloats = filter},
                  sizes.capacity);
    } else {
        tally.add({.operations = 20 + 4 * states,
                   .memoryFloats = 2 + states,
                   .stackFloats = 8,
                   .codeBytes = 1100 + learns * 1200});
        tally.add({.operations = 6 * axes + 4, .tableFloats = 2 * axes, .codeBytes = 300},
                  shape.shapedKernels ? 1 : 0);
        tally.add({.operations = 2, .codeBytes = 150}, shape.stripOnModel ? 1 : 0);
        tally.add({.operations = learns * (kernel + 10)}, sizes.capacity);
        tally.add({.operations = learns * (2 * kernel + 20),
                   .memoryFloats = axes + 2,
                   .stackFloats = 1,
                   .tableFloats = axes + 1},
                  sizes.window);
        tally.add({.operations = learns * 4, .memoryFloats = 1}, sizes.window * sizes.capacity);
    }
}

} // namespace

std::size_t LoopShape::givenCentres(std::size_t capacity) const {
    return std::min(learnedCentres, learns ? capacity - std::max<std::size_t>(capacity / 8, 1) : capacity);
}

Footprint responseMonitorOn(const Processor& processor) {
    return {sizeof(float) * kResponseMonitor.memoryFloats,
            std::ceil(sizeof(float) * kResponseMonitor.tableFloats +
                      processor.codeScale * kResponseMonitor.codeBytes),
            std::ceil(processor.workOfOperation * kResponseMonitor.operations)};
}

Footprint footprintOf(const LoopShape& shape, const TableSizes& sizes, const Processor& processor) {
    CodeTally tally;
    addStep(tally, shape);
    addSupervisor(tally, shape);
    if (shape.basis == LawBasis::Reading) {
        tally.add({.operations = 30, .memoryFloats = 4, .tableFloats = 35, .codeBytes = 1200});
    } else {
        const auto states = static_cast<double>(shape.states);
        tally.add({.operations = 15 + 10 * states,
                   .memoryFloats = 4,
                   .stackFloats = 5 + 2 * states,
                   .codeBytes = 300});
    }
    if (shape.oneStep) {
        if (shape.observer) {
            addOneStepObserver(tally, shape, sizes);
        }
        if (shape.observer || shape.basis >= LawBasis::Shaper) {
            addOneStepShaper(tally, shape, sizes);
        }
    } else if (shape.observer) {
        addObserver(tally, shape, sizes);
    } else if (shape.basis >= LawBasis::Shaper) {
        addLocalShaper(tally, shape, sizes);
    }
    if (shape.basis >= LawBasis::Envelope) {
        addEnvelope(tally, shape, sizes);
    }
    if (shape.basis == LawBasis::Kernels) {
        addKernels(tally, shape, sizes);
    } else if (shape.basis != LawBasis::Reading) {
        tally.add({.codeBytes = 500});
    }
    return {sizeof(float) * (tally.memoryFloats + tally.stackFloats) + processor.stackBytes,
            std::ceil(sizeof(float) * tally.tableFloats + processor.codeScale * tally.codeBytes +
                      processor.arithmeticBytes + (shape.sineTarget ? processor.sineBytes : 0)),
            std::ceil(processor.workOfOperation * tally.operations)};
}

} // namespace dl
