#include "tests/support/rigs.h"

#include "core/base/text.h"
#include "core/numeric/minimise.h"
#include "core/settings/value.h"
#include "plants/registry.h"
#include "tests/support/running_rig.h"

namespace dl::test {
namespace {

std::vector<double> heldShares(std::size_t rows, std::size_t longest, Random& random) {
    std::vector<double> shares;
    while (shares.size() < rows) {
        const double share = random.uniform(0, 1);
        shares.insert(shares.end(), 1 + random.below(longest), share);
    }
    shares.resize(rows);
    return shares;
}

double loadAt(const Rig& rig, std::size_t step) {
    return step >= 6 * rig.hold && (step + rig.hold / 2) / rig.hold % 2 == 1 ? -0.08 * rig.limits.width() : 0;
}

RigScore scoreOn(const Rig& rig, const std::function<double(const State&, double)>& control,
                 std::uint64_t seed, double gain) {
    RunningRig plant(rig, seed, RandomStream::RunNoise);
    const Target targets{.levels = rig.levels, .hold = rig.hold};
    const double span = rangeOf(rig.levels).width();
    Score score;
    for (std::size_t step = 0; step < 2 * targets.cycle(); ++step) {
        const double input = control(plant.readAll(), targets.at(step));
        plant.apply(input, loadAt(rig, step) + (gain - 1) * (input - rig.limits.middle()));
        if (!(std::abs(plant.output() - targets.at(step)) < 100 * span)) {
            return {};
        }
        score.add({step, targets.at(step), plant.output(), input, span, rig.limits.width()}, targets);
    }
    return {score.metrics().meanErrorPercent, score.metrics().jitterPercent};
}

} // namespace

const Rig& rigNamed(std::string_view name) {
    for (const std::span<const Rig> rigs : {commonRigs(), oddRigs(), nonlinearRigs(), loggedRigs()}) {
        if (const auto found = std::ranges::find(rigs, name, &Rig::name); found != rigs.end()) {
            return *found;
        }
    }
    throw std::logic_error("There is no rig named " + std::string(name));
}

Rig withOneSensor(Rig rig) {
    rig.otherNoise = {};
    return rig;
}

Rig withDeadTime(Rig rig, std::size_t steps) {
    rig.delay = steps;
    rig.hold += 6 * steps;
    rig.rows += 8 * steps;
    return rig;
}

TrainingData recordOf(const Rig& rig, std::uint64_t seed, Experiment experiment) {
    Random random(seed, RandomStream::Excitation);
    std::vector<double> slow = heldShares(rig.rows, rig.dwell, random);
    const std::vector<double> fast = heldShares(rig.rows, std::max<std::size_t>(1, rig.dwell / 12), random);
    if (experiment == Experiment::FourSteps) {
        slow.clear();
        for (const double share : {0.5, 0.8, 0.2, 0.6}) {
            slow.insert(slow.end(), rig.hold, share);
        }
    }
    TrainingData data{.input = {"u"}, .states = {{"y"}}, .measuredStates = 1, .sampleTime = rig.period};
    for (; data.measuredStates <= rig.otherNoise.size(); ++data.measuredStates) {
        data.states.push_back({"x" + std::to_string(data.measuredStates)});
    }
    const std::vector<double>& readings = data.states[0].values;
    RunningRig plant(rig, seed, RandomStream::TrainingNoise);
    for (std::size_t row = 0; row < std::min(rig.rows, slow.size()); ++row) {
        const State all = plant.readAll();
        for (std::size_t sensor = 0; sensor < all.size(); ++sensor) {
            data.states[sensor].values.push_back(all[sensor]);
        }
        double input = rig.limits.at(slow[row]);
        if (const std::optional<RecordFeedback>& feedback = rig.feedback) {
            const double setpoint = rangeOf(rig.levels).at(1.4 * slow[row] - 0.2);
            input = rig.limits.at(0.5 + feedback->dither * (fast[row] - 0.5)) +
                    feedback->gain * (setpoint - readings[row]) -
                    feedback->derivative * (readings[row] - readings[row > 0 ? row - 1 : 0]);
        }
        data.input.values.push_back(rig.limits.clamp(input));
        plant.apply(input, 0);
    }
    return data;
}

std::shared_ptr<const Study> studyOf(const Rig& rig, const TrainingData& record, const Texts& more,
                                     const Study& earlier) {
    Settings settings;
    settings.set(Key::DataFile, Texts{"record"});
    settings.set(Key::InputMin, rig.limits.lower);
    settings.set(Key::InputMax, rig.limits.upper);
    settings.set(Key::ReferenceLevels, rig.levels);
    settings.set(Key::ReferenceHold, static_cast<double>(rig.hold));
    for (const std::string& assignment : more) {
        settings.assign(assignment);
    }
    Progress progress;
    return buildStudy(settings, makePlant, progress,
                      earlier.data ? earlier.cache
                                   : cacheOf({settings, std::make_shared<const TrainingData>(record)}));
}

RigScore tryOnRig(const Rig& rig, const std::function<double(double, double)>& control, std::uint64_t seed,
                  double gain) {
    return scoreOn(
        rig, [&](const State& readings, double target) { return control(readings[0], target); }, seed, gain);
}

RigScore tryOnRig(const Rig& rig, const std::shared_ptr<const Study>& study, std::uint64_t seed,
                  double gain) {
    OutsideLoop loop{Simulation(study)};
    return scoreOn(
        rig, [&](const State& readings, double target) { return loop.track(readings, target).input; }, seed,
        gain);
}

double forecastOf(const Rig& rig, const std::shared_ptr<const Study>& study) {
    Simulation simulation(study);
    for (std::size_t step = 0; step < 12 * rig.hold && !simulation.diverged(); ++step) {
        if (step > 0 && loadAt(rig, step) != loadAt(rig, step - 1)) {
            simulation.change(Key::PlantLoad, loadAt(rig, step));
        }
        simulation.step();
    }
    return simulation.diverged() ? INFINITY : simulation.metrics().meanErrorPercent;
}

RigScore bestPidOn(const Rig& rig) {
    const auto scoreOf = [&](const Constants& values, double gain) {
        // The first constant carries the sign, through a curve that is logarithmic on both sides of 0.
        const double proportional =
            0.01 * std::sinh(values[0]) * rig.limits.width() / rangeOf(rig.levels).width();
        Pid pid({proportional, proportional / std::exp(values[1]), proportional * std::exp(values[2]),
                 1 / (1 + std::exp(-values[3])), values[4] / 4});
        return tryOnRig(
            rig, [&](double reading, double target) { return pid.step(reading, target, rig.limits); }, 1,
            gain);
    };
    const auto cost = [&](const Constants& values) {
        const RigScore plain = scoreOf(values, 1);
        const double loss = std::max(0.0, std::min(scoreOf(values, 1.4).error, 1e4) - 1.25 * plain.error);
        return std::min(1e6, (plain.error + loss) * (1 + 3 * std::max(0.0, plain.jitter / 2 - 1)));
    };
    MinimiseOptions options{
        .bounds = {{-12, 12}, {-3, 14}, {-6, 10}, {-4, 10}, {0, 4}}, .firstStep = 0.7, .evaluations = 200};
    const auto hold = static_cast<double>(rig.hold);
    for (const double gain : {2.5, 4.0, 5.5, 7.0, -2.5, -4.0, -5.5, -7.0}) {
        for (const double reset : {0.02, 0.08, 0.3}) {
            for (const double lead : {0.002, 0.015, 0.06}) {
                options.starts.push_back(
                    {gain, std::log(reset * hold), std::log(lead * hold), std::log(lead * hold / 5), 3});
            }
        }
    }
    options.starts = {minimise(cost, options, Progress())};
    return scoreOf(minimise(cost, options, Progress()), 1);
}

} // namespace dl::test
