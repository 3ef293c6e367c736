#include "tests/support/sensor_faults.h"

#include "tests/support/running_rig.h"
#include "tests/support/scenarios.h"

#include <QTemporaryDir>

#include <sstream>

namespace dl::test {

std::optional<std::size_t> stopUnderLoads(const Rig& rig, const Simulation& start, std::uint64_t seed) {
    Random random(seed);
    OutsideLoop loop(start, {.stops = true, .safeInput = 0});
    RunningRig plant(rig, seed, RandomStream::RunNoise);
    const double gain = random.uniform(0.7, 1.3);
    // A rig that needs feedback to be recorded is lost for good once its input has no room left.
    const double largest = (rig.feedback ? 0.15 : 0.4) * rig.limits.width();
    std::vector<double> targets = rig.levels;
    if (!rig.feedback) {
        targets.insert(targets.begin() + 2, rangeOf(rig.levels).at(seed % 2 == 0 ? 3 : -2));
    }
    double load = 0;
    for (const double target : targets) {
        for (std::size_t step = 0; step < 2 * rig.hold; ++step) {
            load = random.below(2 * rig.hold) == 0 ? random.uniform(-largest, largest) : load;
            const double input = loop.track(std::array{plant.read()}, target).input;
            if (!loop.stopReason().empty()) {
                return loop.steps();
            }
            const double added = load + (gain - 1) * (input - rig.limits.middle());
            // No load makes a pump or a heater run backward.
            plant.apply(input, rig.limits.lower == 0 ? std::max(added, -input) : added);
        }
    }
    return std::nullopt;
}

std::optional<std::size_t> stopAfter(SensorFault fault, const Rig& rig, const Simulation& start,
                                     std::uint64_t seed) {
    OutsideLoop loop(start, {.stops = true, .safeInput = 0});
    RunningRig plant(rig, seed, RandomStream::RunNoise);
    Random noise(seed);
    const Interval levels = rangeOf(rig.levels);
    for (std::size_t step = 0; step < rig.hold; ++step) {
        plant.apply(loop.track(std::array{plant.read()}, levels.lower).input, 0);
    }
    double reading = plant.read();
    for (std::size_t step = 0; step < 5 * rig.hold; ++step) {
        if (fault == SensorFault::FrozenInMove && reading < levels.at(1.0 / 3)) {
            reading = plant.read();
        }
        const double error = fault == SensorFault::FrozenNoisy ? noise.uniform(-1.7, 1.7) * rig.noise : 0;
        plant.apply(loop.track(std::array{reading + error}, levels.upper).input, 0);
        if (!loop.stopReason().empty()) {
            return step;
        }
    }
    return std::nullopt;
}

const Rig& slowOven() {
    static const Rig rig{.name = "slow-oven",
                         .rates =
                             [](const State& x, double u) {
                                 return State{(22 + 2.5 * u - x[0]) / 120, (x[0] - x[1]) / 16};
                             },
                         .start = {22, 22},
                         .period = 2,
                         .limits = {0, 100},
                         .levels = {120, 200, 80, 160},
                         .hold = 300,
                         .dwell = 120,
                         .noise = 0.2,
                         .delay = 2,
                         .rows = 1000};
    return rig;
}

const Rig& turret() {
    static const Rig rig{.name = "turret",
                         .rates =
                             [](const State& x, double u) {
                                 return State{(240 * u - x[0]) / 0.12, x[0]};
                             },
                         .start = {0, 0},
                         .period = 0.025,
                         .limits = {-1, 1},
                         .levels = {0, 90},
                         .hold = 150,
                         .dwell = 60,
                         .noise = 0.05,
                         .rows = 1000};
    return rig;
}

double headingOf(double angle) {
    return angle - 360 * std::floor(angle / 360);
}

std::shared_ptr<const Study> turretStudy(const Texts& more) {
    TrainingData record = recordOf(turret(), 4);
    std::ranges::transform(record.states[0].values, record.states[0].values.begin(), headingOf);
    const QTemporaryDir folder;
    const std::string file = folder.filePath("turret.csv").toStdString();
    std::ostringstream csv;
    writeCsv(record, csv);
    writeText(file, csv.str());
    return studyOf(settingsOf(
        more, settingsOf({"data.file=" + file, "data.input=u", "data.states=y", "input.min=-1", "input.max=1",
                          "model.order=2", "model.delay=0", "reference.levels=20,340"})));
}

} // namespace dl::test
