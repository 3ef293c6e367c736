#include "tests/support/stress.h"

#include "core/exploration/searches/trials.h"
#include "tests/support/running_rig.h"

#include <set>

namespace dl::test {
namespace {

Rig faster(Rig rig, double factor) {
    rig.rates = [rates = rig.rates, factor](const State& state, double input) {
        State scaled = rates(state, input);
        std::ranges::for_each(scaled, [&](double& rate) { rate *= factor; });
        return scaled;
    };
    return rig;
}

Rig delayedBy(Rig rig, std::size_t steps) {
    rig.delay = steps;
    return rig;
}

double loadOf(Upset upset, double input, Interval limits) {
    switch (upset) {
    case Upset::LoadUp:
        return 0.4 * limits.width();
    case Upset::LoadDown:
        return -0.4 * limits.width();
    case Upset::PowerCut:
        return std::max(limits.lower, 0.0) - input;
    case Upset::Jammed:
        return limits.upper - input;
    default:
        return 0;
    }
}

} // namespace

std::vector<StressCase> stressCasesOf(const Rig& rig) {
    const std::size_t quarter = std::max<std::size_t>(1, (rig.delay + 2) / 4);
    std::vector<StressCase> cases{{"gain 1.8", rig, 1.8},
                                  {"faster", faster(rig, 1.2)},
                                  {"slower", faster(rig, 1 / 1.2)},
                                  {"later", delayedBy(rig, rig.delay + quarter)},
                                  {"load up", rig, 1, Upset::LoadUp},
                                  {"load down", rig, 1, Upset::LoadDown},
                                  {"far target", rig, 1, Upset::FarTarget}};
    if (rig.delay > 3) {
        cases.push_back({"earlier", delayedBy(rig, rig.delay - quarter)});
    }
    if (!rig.feedback) {
        cases.insert(cases.end(), {{"power cut", rig, 1, Upset::PowerCut},
                                   {"jammed", rig, 1, Upset::Jammed},
                                   {"sensor stuck", rig, 1, Upset::SensorStuck}});
    }
    return cases;
}

bool comesToRest(const StressCase& tried, const Simulation& start, std::uint64_t seed) {
    const Rig& rig = tried.rig;
    const Interval span = rangeOf(rig.levels);
    const std::size_t hold = 3 * rig.hold / 2;
    const std::size_t judged = hold / 6;
    OutsideLoop loop(start);
    RunningRig plant(rig, seed, RandomStream::RunNoise);
    double reading = 0;
    double input = 0;
    for (std::size_t turn = 0; const std::size_t level : {0, 1, 0, 3, 2}) {
        const Upset upset = turn == 1 ? tried.upset : Upset::None;
        const double target = upset == Upset::FarTarget ? span.at(2.5) : rig.levels[level];
        double error = 0;
        double squaredChanges = 0;
        for (std::size_t step = 0; step < hold; ++step) {
            reading = upset == Upset::SensorStuck ? reading : plant.read();
            if (!(std::abs(reading) < 1e30)) {
                return false;
            }
            const double before = std::exchange(input, loop.track({&reading, 1}, target).input);
            plant.apply(input,
                        loadOf(upset, input, rig.limits) + (tried.gain - 1) * (input - rig.limits.middle()));
            if (step + judged >= hold) {
                error += std::abs(plant.output() - target) / static_cast<double>(judged);
                squaredChanges += std::pow(input - before, 2) / static_cast<double>(judged);
            }
        }
        const bool atRest =
            error < 0.03 * span.width() && std::sqrt(squaredChanges) < 0.05 * rig.limits.width();
        if (turn++ >= 2 && !atRest) {
            return false;
        }
    }
    return true;
}

Texts lostCases(const Rig& rig, const Simulation& start, std::uint64_t seed) {
    Texts lost;
    for (const StressCase& tried : stressCasesOf(rig)) {
        if (!comesToRest(tried, start, seed)) {
            lost.push_back(tried.name);
        }
    }
    return lost;
}

double measuredSensitivityPeak(const Rig& rig, const Simulation& start) {
    constexpr int kLines = 100;
    const std::size_t period = std::max<std::size_t>(1024, 4 * rig.hold);
    const auto phasor = [&](long line, std::size_t step) {
        return std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(line * step % period) /
                                   static_cast<double>(period));
    };
    std::set<long> lines;
    for (int index = 0; index < kLines; ++index) {
        lines.insert(std::lround(std::pow(0.49 * static_cast<double>(period), index / (kLines - 1.0))));
    }
    const double amplitude = 0.002 * rig.limits.width() / std::sqrt(static_cast<double>(lines.size()) / 2);
    std::vector<double> probe(period);
    Random random;
    for (const long line : lines) {
        for (std::size_t step = 0, shift = random.below(period); step < period; ++step) {
            probe[step] += amplitude * phasor(line, step + shift).real();
        }
    }
    Rig clean = rig;
    clean.noise = clean.resolution = 0;
    std::vector<double> acting(period);
    // The mean of two runs with opposite sines is free of any drift.
    for (const double sign : {1, -1}) {
        RunningRig plant(clean, 0, RandomStream::RunNoise);
        OutsideLoop loop(start);
        for (std::size_t step = 0; step < 4 * period; ++step) {
            const double reading = plant.read();
            const double input = loop.track({&reading, 1}, median(rig.levels)).input;
            plant.apply(input, sign * probe[step % period]);
            acting[step % period] +=
                step < 3 * period ? 0 : (sign * input + probe[(step + rig.delay) % period]) / 2;
        }
    }
    double peak = 0;
    for (const long line : lines) {
        Complex sum;
        for (std::size_t step = 0; step < period; ++step) {
            sum += acting[step] * phasor(line, step);
        }
        peak = std::max(peak, 2 * std::abs(sum) / static_cast<double>(period) / amplitude);
    }
    return peak;
}

} // namespace dl::test
