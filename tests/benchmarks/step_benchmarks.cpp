// The control step, timed one step at a time in closed loop, beside the plain implementation.
#include "tests/benchmarks/measure.h"

#include "core/numeric/passes.h"
#include "tests/support/plain_controller.h"
#include "tests/support/rigs.h"

#include "core/method/3_5_algorithm_1.h"
#include <numeric>

namespace dl::bench {
namespace {

constexpr std::size_t kWarmUp = 1200;

/// Two states, q = 10, adaptive, and about 150 centres.
Texts usualSize(std::int64_t samples) {
    return {"plant.name=duffing", "kernel.width=0.5", "data.samples=" + std::to_string(samples)};
}

/// The states and references of a closed-loop run, in scaled units.
std::vector<std::array<State, 2>> recordedRun(Simulation simulation, std::size_t steps) {
    const Scaling& scaling = simulation.study().calibration().scaling;
    std::vector<std::array<State, 2>> run;
    while (run.size() < steps) {
        const StepRecord record = simulation.step();
        run.push_back({scaling.scaled(record.state), scaling.scaled(record.reference)});
    }
    return run;
}

template <class AnyController>
std::vector<double> stepTimes(AnyController& controller, std::span<const std::array<State, 2>> run,
                              const Tuning& tuning, double* allocated = nullptr) {
    std::vector<double> times;
    times.reserve(run.size());
    for (const std::array<State, 2>& step : run) {
        const std::size_t before = allocations();
        times.push_back(
            microsecondsOf([&] { benchmark::DoNotOptimize(controller.step(step[0], step[1], tuning)); }));
        if (allocated != nullptr && times.size() > kWarmUp) {
            *allocated += allocations() > before ? 1 : 0;
        }
    }
    times.erase(times.begin(), times.begin() + kWarmUp);
    return times;
}

void controllerStep(benchmark::State& state, Norm norm) {
    Texts settings = usualSize(state.range(0));
    settings.insert(settings.end(), {"estimation.gain=paper", "learning.warm_start=false",
                                     norm == Norm::Infinity ? "norm=inf" : "norm=2"});
    const Simulation simulation(studyOf(settings));
    const Tuning& tuning = simulation.options().regulator.tuning;
    const auto run = recordedRun(simulation, kWarmUp + 12'000);
    for (auto _ : state) {
        test::PlainController plain(simulation.study().trainingSet(), tuning.learning);
        const double baseline = quantile(stepTimes(plain, run, tuning), 0.5);
        state.counters["baseline_us"] = baseline;
        state.counters["centres"] = static_cast<double>(plain.centres());
        for (const std::string& path : vectorPaths()) {
            useVectorPath(path);
            KernelInverse fast = *simulation.study().trained.inverse;
            double allocating = 0;
            const std::vector<double> times = stepTimes(fast, run, tuning, &allocating);
            state.counters["ratio_" + path] = baseline / quantile(times, 0.5);
            if (path == vectorPaths().front()) {
                state.counters["median_us"] = quantile(times, 0.5);
                state.counters["p999_us"] = quantile(times, 0.999);
                state.counters["worst_us"] = quantile(times, 1);
                state.counters["allocating_steps"] = allocating;
            }
        }
        useVectorPath({});
    }
}
BENCHMARK_CAPTURE(controllerStep, norm_inf, Norm::Infinity)
    ->Arg(2000)
    ->Arg(20'000)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(controllerStep, norm_2, Norm::Euclidean)
    ->Arg(2000)
    ->Arg(20'000)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

/// The actuator weakens again and again, so that δ̂ rises, at N̄ = 20,000.
void risingEstimate(benchmark::State& state, const char* plant) {
    const auto study = studyOf({std::string("plant.name=") + plant, "data.samples=20000", "stability.sigma=2",
                                "run.events=200:plant.gain=0.9,1500:plant.gain=0.7,3000:plant.gain=0.5"});
    for (auto _ : state) {
        Simulation simulation(study);
        std::vector<double> rises;
        StepRecord record = simulation.step();
        while (simulation.steps() < 4500 && !simulation.diverged()) {
            const double before = record.delta;
            if (const double time = microsecondsOf([&] { record = simulation.step(); });
                record.delta > before) {
                rises.push_back(time / 1000);
            }
        }
        state.counters["rises"] = static_cast<double>(rises.size());
        state.counters["worst_ms"] = rises.empty() ? NAN : quantile(rises, 1);
    }
}
BENCHMARK_CAPTURE(risingEstimate, sine, "sine")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(risingEstimate, tank, "tank")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(risingEstimate, duffing, "duffing")->Iterations(1)->Unit(benchmark::kSecond);

/// The recommended preset with its shaper and the plant, against the controller's share of it.
void wholeStep(benchmark::State& state) {
    const Simulation start(studyOf(usualSize(2000)));
    const auto run = recordedRun(start, kWarmUp + 12'000);
    for (auto _ : state) {
        KernelInverse controller = *start.study().trained.inverse;
        const double alone = quantile(stepTimes(controller, run, start.options().regulator.tuning), 0.5);
        struct {
            Simulation simulation;
            StepRecord step(const State& /*unused*/, const State& /*unused*/, const Tuning& /*unused*/) {
                return simulation.step();
            }
        } whole{start};
        double allocating = 0;
        const double together = quantile(stepTimes(whole, run, {}, &allocating), 0.5);
        state.counters = {{"controller_us", alone},
                          {"whole_us", together},
                          {"ratio", together / alone},
                          {"allocating_steps", allocating}};
    }
}
BENCHMARK(wholeStep)->Iterations(1)->Unit(benchmark::kSecond);

/// Two passes over the targets from step 0: observer, forecast, shaper, controller and the fitted plant. The
/// run repeats exactly, so the least of a step's times is that step's own, without the machine's
/// interruptions.
void timeObservedSteps(benchmark::State& state, const test::Rig& rig) {
    constexpr int kRepeats = 9;
    const auto study = test::studyOf(rig, test::recordOf(rig, 1));
    state.SetLabel(rig.name + ", dead time " + std::to_string(study->estimator->delay()));
    for (auto _ : state) {
        std::vector<double> times(12 * rig.hold, INFINITY);
        double allocating = 0;
        for (int repeat = 0; repeat < kRepeats; ++repeat) {
            Simulation simulation(study);
            for (double& time : times) {
                const std::size_t before = allocations();
                time = std::min(time, microsecondsOf([&] { benchmark::DoNotOptimize(simulation.step()); }));
                allocating += allocations() > before ? 1.0 / kRepeats : 0;
            }
        }
        state.counters = {
            {"mean_us", std::reduce(times.begin(), times.end()) / static_cast<double>(times.size())},
            {"p99_us", quantile(times, 0.99)},
            {"worst_us", quantile(times, 1)},
            {"over_10_us",
             static_cast<double>(std::ranges::count_if(times, [](double us) { return us > 10; }))},
            {"allocating_steps", allocating}};
    }
}

void observedStep(benchmark::State& state) {
    timeObservedSteps(state, test::commonRigs()[state.range(0)]);
}
BENCHMARK(observedStep)->DenseRange(0, 9)->Iterations(1)->Unit(benchmark::kSecond);

void observedStepOnOddRig(benchmark::State& state) {
    timeObservedSteps(state, test::oddRigs()[state.range(0)]);
}
// Without the last two, which cannot be controlled.
BENCHMARK(observedStepOnOddRig)->DenseRange(0, 24)->Iterations(1)->Unit(benchmark::kSecond);

void stepOnNonlinearRig(benchmark::State& state) {
    const test::Rig& rig = test::nonlinearRigs()[state.range(0)];
    timeObservedSteps(state, state.range(1) == 0 ? test::withOneSensor(rig) : rig);
}
BENCHMARK(stepOnNonlinearRig)
    ->ArgsProduct({benchmark::CreateDenseRange(0, 9, 1), {0, 1}})
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

void observedStepBehindDeadTime(benchmark::State& state) {
    timeObservedSteps(state, test::withDeadTime(test::rigNamed("cone-tank"), state.range(0)));
}
BENCHMARK(observedStepBehindDeadTime)->Arg(300)->Arg(1500)->Iterations(1)->Unit(benchmark::kSecond);

} // namespace
} // namespace dl::bench
