#include "tests/support/scenarios.h"

#include "core/exploration/pictures/training_history.h"
#include "core/plant/data_generation.h"
#include "plants/registry.h"

#include <numbers>
#include <set>

namespace dl::test {

class SimulationTest : public QObject {
    Q_OBJECT

private slots:
    void equalSettingsGiveEqualTraces() {
        const Settings settings =
            settingsOf({"plant.name=duffing", "run.steps=200", "plant.measurement_noise=0.001"});
        QVERIFY(csvOf(finishedRun(settings).trace) == csvOf(finishedRun(settings).trace));
        QVERIFY(csvOf(finishedRun(settings).trace) !=
                csvOf(finishedRun(settings.with(Key::Seed, 2.0)).trace));
    }

    void editsTakeEffectAndReplayExactly() {
        Progress progress;
        Session session(studyOf({"plant.name=tank", "run.events=250:plant.load=0.05"}));
        const Texts edits{"stability.sigma=0.5", "stability.gamma_delta=0.2",  "dictionary.coherence=0.99",
                          "learning.window=40",  "learning.mode=fixed",        "reference.kind=sine",
                          "plant.noise=0.001",   "plant.constants.outlet=0.6", "reference.levels=0.2,0.3"};
        for (const std::string& edit : edits) {
            session.runTo(session.simulation.steps() + 50, progress);
            Settings wanted = session.simulation.settings();
            const Key key = wanted.assign(edit);
            Session untouched = session;
            session.simulation.change(key, wanted.value(key));
            Session changed = session;
            untouched.runTo(session.simulation.steps() + 150, progress);
            changed.runTo(session.simulation.steps() + 150, progress);
            const std::size_t last = changed.trace.end() - 1;
            QVERIFY2(csvOf(changed.trace) != csvOf(untouched.trace) ||
                         changed.trace.record(last).strip != untouched.trace.record(last).strip,
                     edit.c_str());
        }
        session.runTo(1200, progress);
        QCOMPARE(session.simulation.edits().size(), edits.size() + 1);
        QCOMPARE(session.simulation.plantChangedAt(), 250U);
        QVERIFY(csvOf(finishedRun(session.simulation.replaySettings()).trace) == csvOf(session.trace));
    }

    void aFaultyEditChangesNothing() {
        Simulation simulation(studyOf(Texts{}));
        const Settings before = simulation.settings();
        DL_VERIFY_CONTAINS(refusal([&] { simulation.change(Key::PlantNoise, Numbers{1, 2}); }), "2 values");
        QVERIFY(simulation.settings() == before && simulation.edits().empty());
    }

    void aDivergingRunStopsWithItsReason() {
        const Session session = finishedRun(settingsOf({"run.events=20:plant.load=500"}));
        QCOMPARE(session.simulation.steps(), 21U);
        DL_VERIFY_CONTAINS(QString::fromStdString(session.simulation.divergence()),
                           "diverged at step 21: x reached");
    }

    void metricsFollowTheirDefinitions() {
        const Session session = finishedRun(settingsOf({"plant.name=two-tank"}));
        double settled = 0;
        double all = 0;
        double effort = 0;
        double absolute = 0;
        double resting = 0;
        for (std::size_t step = 0; step < 1200; ++step) {
            const StepRecord record = session.trace.record(step);
            const double next = step < 1199 ? session.trace.value({Series::State, 1}, step + 1)
                                            : session.simulation.state()[1];
            all += std::pow(next - record.target, 2) / 1200;
            settled += step >= 600 && step % 100 >= 50 ? std::pow(next - record.target, 2) / 300 : 0;
            absolute += step >= 600 ? std::abs(next - record.target) / 600 : 0;
            resting += step >= 600 && step % 100 >= 85
                           ? std::pow(record.input - session.trace.value({Series::Input}, step - 1), 2) / 90
                           : 0;
            effort += step > 0
                          ? std::pow(record.input - session.trace.value({Series::Input}, step - 1), 2) / 1199
                          : 0;
        }
        const Metrics metrics = session.simulation.metrics();
        DL_VERIFY_NEAR(metrics.settledErrorPercent, 100 * std::sqrt(settled) / (0.32 - 0.14), 1e-10);
        DL_VERIFY_NEAR(metrics.meanErrorPercent, 100 * absolute / (0.32 - 0.14), 1e-10);
        DL_VERIFY_NEAR(metrics.jitterPercent,
                       100 * std::sqrt(resting) / session.simulation.study().plant->inputRange.width(),
                       1e-10);
        DL_VERIFY_NEAR(metrics.rmsError, std::sqrt(all), 1e-12);
        DL_VERIFY_NEAR(metrics.inputEffort, std::sqrt(effort), 1e-12);

        Score score;
        std::size_t step = 0;
        for (const auto& [target, outcome] :
             {std::pair{0.0, 0.0}, {2, 1}, {2, 2.4}, {2, 1.8}, {2, 2.05}, {2, 2}}) {
            score.add({step++, target, outcome, 0, 2}, {.levels = {0, 2}});
        }
        DL_VERIFY_NEAR(score.metrics().overshootPercent, 20, 1e-9);
        QCOMPARE(score.metrics().settlingSteps, 3.0);
    }

    void targetsHaveTheirShapes() {
        Target target{TargetKind::Steps, {1, 3, 2}, 10, 100, 7, {1, 3}};
        QCOMPARE((Numbers{target.at(9), target.at(10), target.at(29), target.at(30)}), (Numbers{1, 3, 2, 1}));
        target.kind = TargetKind::Sine;
        DL_VERIFY_NEAR(target.at(10), 2 + std::sin(0.2 * std::numbers::pi), 1e-12);
        target.kind = TargetKind::Ramp;
        DL_VERIFY_NEAR(target.at(10), 2.4, 1e-12);
        DL_VERIFY_NEAR(target.at(75), 1, 1e-12);
        target.kind = TargetKind::Manual;
        QVERIFY(target.at(5) == 7 && target.range() == (Interval{1, 7}));
    }

    void everyPlantTakesEveryExperiment_data() { addMeasuredPlantRows(); }
    void everyPlantTakesEveryExperiment() {
        QFETCH(QString, plant);
        std::set<std::vector<double>> distinct;
        for (const std::string kind : {"levels", "prbs", "multisine", "chirp", "feedback"}) {
            const Settings settings = settingsOf(
                {"plant.name=" + plant.toStdString(), "data.experiment=" + kind, "data.samples=500"});
            const Plant made = makePlant(settings, nullptr, Progress());
            const TrainingData data = generateData(made, settings, Progress());
            const Interval inputs = rangeOf(data.input.values);
            QCOMPARE(data.sampleRows().size(), 500U);
            QVERIFY(made.inputRange.contains(inputs.lower) && made.inputRange.contains(inputs.upper));
            QCOMPARE(std::set(data.input.values.begin(), data.input.values.end()).size() == 2,
                     kind == "prbs");
            distinct.insert(data.input.values);
        }
        QCOMPARE(distinct.size(), 5U);
    }

    void sensorsShowOnlyWhatTheyAreWiredTo() {
        const Texts plant{"plant.name=equations", "plant.equations=a+ = 0.5*a + u; b+ = 0.8*b + 0.2*a",
                          "plant.noise=0",        "plant.sensors=b",
                          "plant.delay=3",        "plant.resolution=0.01"};
        Progress progress;
        const RecordStage gathered = buildRecordStage(settingsOf(plant), makePlant, progress);
        const TrainingData& data = *gathered.data;
        QCOMPARE(data.states.size(), 1U);
        const std::vector<double>& readings = data.states[0].values;
        for (std::size_t row = 10; row < 500; ++row) {
            DL_VERIFY_NEAR(std::remainder(readings[row], 0.01), 0, 1e-12);
            DL_VERIFY_NEAR(readings[row],
                           1.3 * readings[row - 1] - 0.4 * readings[row - 2] +
                               0.2 * data.input.values[row - 5],
                           2.7 * 0.005);
        }
        DL_VERIFY_CONTAINS(refusal([&] { studyOf(settingsOf({"plant.sensors=c"}, settingsOf(plant))); }),
                           "“c”");
    }

    void theTrainingHistoryEndsWhereTheRunBegins() {
        for (const char* preset : {"preset=paper", "preset=recommended"}) {
            const auto study = studyOf({"plant.name=tank", "data.samples=300", preset});
            const Trace history = trainingHistory(*study, Progress());
            const Estimates& trained = study->calibration().trained;
            QCOMPARE(history.end(), 300U);
            const StepRecord last = history.record(299);
            QCOMPARE(last.delta, trained.delta);
            QCOMPARE(last.gammaStar, trained.gammaStar);
            QCOMPARE(last.gammaG, trained.gammaG);
            QVERIFY(history.record(5).dictionary < last.dictionary && history.record(5).delta < last.delta);
            QVERIFY(Simulation(study).step().dictionary - last.dictionary <= 1);
            QCOMPARE(history.record(17).input, study->data->input.values[17]);
        }
    }

    void anExperimentBeyondTheOperatingRangeIsReported() {
        DL_VERIFY_CONTAINS(QString::fromStdString(
                               studyOf({"plant.name=reactor", "data.experiment=chirp"})->data->notes.at(0)),
                           "the reactor ignited");
        QVERIFY(studyOf({"plant.name=reactor"})->data->notes.empty());
    }

    void aTraceKeepsItsSpikesAndItsLimit() {
        Random random(4);
        Trace trace({}, 2 * Trace::kChunk);
        std::vector<double> inputs;
        for (std::size_t step = 0; step < 5 * Trace::kChunk + 77; ++step) {
            inputs.push_back(random.uniform(-1, 1) * (random.below(500) == 0 ? 100 : 1));
            trace.append({.state = {0.0}, .reference = {0.0}, .input = inputs.back()});
        }
        QCOMPARE(trace.begin(), 3 * Trace::kChunk);
        for (int trial = 0; trial < 500; ++trial) {
            const std::size_t first = trace.begin() + random.below(trace.end() - trace.begin());
            const std::size_t size = 1 + random.below(trace.end() - first);
            QVERIFY(trace.extremes({Series::Input}, first, first + size) ==
                    rangeOf(std::span(inputs).subspan(first, size)));
        }
    }
};

DL_TEST_SUITE(SimulationTest)

} // namespace dl::test

#include "simulation_test.moc"
