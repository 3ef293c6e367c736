// From data to the first verdict, and sweeps on one core and on two.
#include "tests/benchmarks/measure.h"

#include "core/design/loop_checks.h"
#include "core/exploration/searches/sweep.h"
#include "core/stability/proven_region.h"
#include "tests/support/rigs.h"

namespace dl::bench {
namespace {

void firstVerdict(benchmark::State& state, const char* plant) {
    const double before = residentMebibytes();
    std::optional<Simulation> simulation;
    for (auto _ : state) {
        simulation.emplace(
            studyOf({std::string("plant.name=") + plant, "data.samples=" + std::to_string(state.range(0))}));
        benchmark::DoNotOptimize(reportOn(*simulation, Progress()));
    }
    state.counters["kept_MiB"] = residentMebibytes() - before;
}
BENCHMARK_CAPTURE(firstVerdict, sine, "sine")->Arg(2000)->Arg(20'000)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(firstVerdict, duffing, "duffing")->Arg(2000)->Arg(20'000)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(firstVerdict, three_tank, "three-tank")
    ->Arg(2000)
    ->Arg(20'000)
    ->Unit(benchmark::kMillisecond);

/// For all σ and γ_Δ at once.
void provenRegion(benchmark::State& state, const char* plant) {
    const auto study = studyOf({std::string("plant.name=") + plant});
    const RegionRequest request = regionRequestOf(*study, *study->analysis->request.filteredTargets);
    for (auto _ : state) {
        benchmark::DoNotOptimize(ProvenRegion(request, Progress()));
    }
}
BENCHMARK_CAPTURE(provenRegion, duffing, "duffing")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(provenRegion, two_tank, "two-tank")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(provenRegion, three_tank, "three-tank")->Unit(benchmark::kMillisecond);

/// From a rig's record, through identification and tuning.
void timeRecordToVerdict(benchmark::State& state, const test::Rig& rig) {
    state.SetLabel(rig.name);
    const TrainingData record = test::recordOf(rig, 1);
    for (auto _ : state) {
        resetPeakMemory();
        const Simulation simulation(test::studyOf(rig, record));
        benchmark::DoNotOptimize(reportOn(simulation, Progress()));
        state.counters["peak_MiB"] = peakMebibytes();
    }
}

void nonlinearRecordToVerdict(benchmark::State& state) {
    const test::Rig& rig = test::nonlinearRigs()[state.range(0)];
    timeRecordToVerdict(state, state.range(1) == 0 ? test::withOneSensor(rig) : rig);
}
BENCHMARK(nonlinearRecordToVerdict)
    ->ArgsProduct({benchmark::CreateDenseRange(0, 9, 1), {0, 1}})
    ->MeasureProcessCPUTime()
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

void recordToVerdict(benchmark::State& state) {
    test::Rig rig = test::commonRigs()[state.range(0)];
    rig.rows = state.range(1);
    timeRecordToVerdict(state, rig);
}
BENCHMARK(recordToVerdict)
    ->ArgsProduct({benchmark::CreateDenseRange(0, 9, 1), {3000}})
    ->ArgsProduct({{0, 5, 9}, {1'000'000}})
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

/// What a live edit pays for them. An edit of σ or γ_Δ finds the margins kept, and any other computes them
/// anew.
void marginsAndBand(benchmark::State& state) {
    const test::Rig rig = test::commonRigs()[state.range(0)];
    state.SetLabel(rig.name);
    const Simulation simulation(test::studyOf(rig, test::recordOf(rig, 1)));
    const ModelSet set = checkedSetOf(simulation.study(), checkedLevels(simulation.options().target));
    for (auto _ : state) {
        benchmark::DoNotOptimize(robustnessOf(simulation.regulator(), simulation.options().regulator, set));
        benchmark::DoNotOptimize(evaluate(*simulation.study().analysis, simulation.premises(),
                                          simulation.options().regulator.tuning.strip));
    }
}
BENCHMARK(marginsAndBand)->DenseRange(0, 9)->Iterations(20)->Unit(benchmark::kMillisecond);

void sweepOnTwoCores(benchmark::State& state) {
    TrialSetup setup = test::trialSetupOf({"plant.name=two-tank"});
    for (auto _ : state) {
        const auto timeWith = [&](std::size_t workers) {
            Progress progress;
            setup.workers = workers;
            return microsecondsOf(
                [&] { runSweep(setup, {sweepAxis(Key::Coherence, "0.7,0.8,0.9,0.95")}, 10, progress); });
        };
        // In turns, because a shared machine's speed drifts.
        std::vector<double> ratios(7);
        std::ranges::generate(ratios, [&] { return timeWith(1) / timeWith(2); });
        state.counters = {{"median_ratio", quantile(ratios, 0.5)},
                          {"least_ratio", quantile(ratios, 0)},
                          {"best_ratio", quantile(ratios, 1)}};
    }
}
BENCHMARK(sweepOnTwoCores)->Iterations(1)->Unit(benchmark::kSecond);

} // namespace
} // namespace dl::bench
