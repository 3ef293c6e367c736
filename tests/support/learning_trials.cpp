#include "tests/support/learning_trials.h"

#include "core/base/text.h"
#include "tests/support/running_rig.h"

namespace dl::test {
namespace {

Rig underForce(Rig rig, const std::function<double(const State&)>& force) {
    rig.rates = [rates = rig.rates, force](const State& x, double u) { return rates(x, u - force(x)); };
    rig.substeps = 4;
    return rig;
}

Rig slowedBy(Rig rig, double factor) {
    rig.rates = [rates = rig.rates, factor](const State& x, double u) {
        State slower = rates(x, u);
        std::ranges::transform(slower, slower.begin(), [factor](double rate) { return rate / factor; });
        return slower;
    };
    return rig;
}

} // namespace

std::vector<double> passErrorsOn(const Rig& rig, OutsideLoop& loop, std::size_t period, std::size_t passes,
                                 std::uint64_t seed, const std::function<double(std::size_t)>& load) {
    RunningRig plant(rig, seed, RandomStream::RunNoise);
    std::vector<double> errors(passes);
    for (std::size_t step = 0; step < passes * period; ++step) {
        const StepRecord done = loop.trackOwnTargets(std::array{plant.read()});
        plant.apply(done.input, load ? load(step) : 0);
        errors[step / period] += 100 * std::abs(plant.output() - done.target) /
                                 (static_cast<double>(period) * rangeOf(rig.levels).width());
    }
    return errors;
}

Texts rampsFor(const Rig& rig) {
    Profile profile{{0, 0}, {0.8, 0.7}, {1.2, 0.7}, {1.5, 1}, {1.8, 1}, {2.7, 0}, {3, 0}};
    for (ProfilePoint& point : profile) {
        point = {point.time * static_cast<double>(rig.hold) * rig.period,
                 rangeOf(rig.levels).at(point.value)};
    }
    return {"reference.kind=profile", "reference.profile=" + join(textsOf(profile), ",")};
}

double errorOnRamps(const Rig& rig, const std::shared_ptr<const Study>& study, std::uint64_t seed) {
    OutsideLoop loop{Simulation(study)};
    return passErrorsOn(rig, loop, 3 * rig.hold, 2, seed).back();
}

Texts RepeatedForce::settings() const {
    const Interval levels = rangeOf(rig.levels);
    return {"reference.kind=sine", "reference.period=" + std::to_string(period),
            "reference.levels=" + exactText(levels.at(0.1)) + "," + exactText(levels.at(0.9))};
}

std::vector<RepeatedForce> repeatedForces() {
    const Rig& servo = rigNamed("servo");
    return {
        {"payload", underForce(servo, [](const State& x) { return 0.2 * std::sin(1.5 * x[1]); }), 200},
        {"cogging", underForce(servo, [](const State& x) { return 0.1 * std::sin(5 * x[1]); }), 300},
        {"friction", underForce(servo, [](const State& x) { return 0.15 * std::tanh(x[0] / 0.3); }), 200}};
}

std::vector<Rig> changedRigs() {
    Rig delayed = rigNamed("dead-time");
    delayed.delay = 26;
    return {delayed, slowedBy(rigNamed("four-lags"), 1.6), slowedBy(rigNamed("resonant"), 1.3),
            slowedBy(rigNamed("arm"), 1 / 1.3)};
}

RetrainedScore tryWithRetraining(const Rig& rig, const std::shared_ptr<const Study>& study,
                                 std::uint64_t seed) {
    // The loop that a serial rig runs, which here waits for each retraining so that the result repeats.
    Simulation run = Simulation(study).handedOver();
    const RigScore score = tryOnRig(
        rig,
        [&](double reading, double /*target*/) {
            const double input = run.stepOn({reading}).input;
            run.awaitRetraining(Progress());
            run.retrainIfDue();
            return input;
        },
        seed);
    return {score.error, run.retrainer().changes().size()};
}

} // namespace dl::test
