#include "tests/support/running_rig.h"
#include "tests/support/scenarios.h"

#include "core/plant/short_experiment.h"

namespace dl::test {

class ShortExperimentTest : public QObject {
    Q_OBJECT

    static TrainingData recorded(const Rig& rig, const Texts& settings,
                                 Interval trip = {-INFINITY, INFINITY}) {
        const auto experiment = shortExperimentOf(settingsOf(settings), {rig.limits, 0, trip});
        TrainingData data{.input = {"u"}, .states = {{"y"}}, .measuredStates = 1, .sampleTime = rig.period};
        RunningRig plant(rig, 1, RandomStream::TrainingNoise);
        while (!experiment->isOver()) {
            data.states[0].values.push_back(plant.read());
            data.input.values.push_back(experiment->next(data.states[0].values.back()));
            plant.apply(data.input.values.back(), 0);
        }
        return data;
    }

private slots:
    void quickTestsEndSoonAndGiveAGoodLoop() {
        const Rig& rig = rigNamed("heater");
        const double best = bestPidOn(rig).error;
        for (const std::string kind : {"step", "relay"}) {
            const TrainingData record = recorded(rig, {"data.experiment=" + kind, "data.samples=20000"});
            QVERIFY(record.rows() < (kind == "step" ? 800U : 2500U));
            QCOMPARE(excitationOf(record).moves, kind == "step" ? 1U : 14U);
            QVERIFY(tryOnRig(rig, studyOf(rig, record), 1).error < 1.2 * best);
        }
    }

    void quickTestsStayClearOfTheTripLimits() {
        for (const auto& [name, room] : {std::pair("heater", 10.0),
                                         {"four-lags", 0.3},
                                         {"inverse-response", 0.3},
                                         {"dead-time", 0.4},
                                         {"motor", 40.0}}) {
            const Rig& rig = rigNamed(name);
            const Interval trip{rig.start.back() - room, rig.start.back() + room};
            for (const std::string kind : {"step", "relay"}) {
                const auto highestUnder = [&](Interval limits) {
                    return std::ranges::max(
                        recorded(rig, {"data.experiment=" + kind}, limits).states[0].values);
                };
                QVERIFY2(highestUnder({-INFINITY, INFINITY}) > trip.upper, name);
                QVERIFY2(highestUnder(trip) < trip.upper, name);
            }
        }
    }

    void givenLevelsComeInTurn() {
        const Rig& rig = rigNamed("dead-time");
        QCOMPARE(recorded(rig, {"data.levels=0.5,-1", "data.hold=2"}).input.values,
                 (std::vector<double>{0.5, 0.5, -1, -1}));
        DL_VERIFY_CONTAINS(refusal([&] {
                               recorded(rig, {"data.levels=0,2", "data.hold=5"});
                           }),
                           "2 lies outside the input's limits");
        QCOMPARE(recorded(rig, {"data.levels=0,1", "data.samples=100"}).rows(), 102U);
    }

    void aSimulatedPlantTakesThemToo() {
        for (const char* kind : {"data.experiment=step", "data.experiment=relay"}) {
            const Session run = finishedRun(settingsOf({"plant.name=dead-time", kind}));
            QVERIFY(run.simulation.study().data->rows() < 1000);
            QVERIFY(run.simulation.metrics().settledErrorPercent < 2);
        }
    }
};

DL_TEST_SUITE(ShortExperimentTest)

} // namespace dl::test

#include "short_experiment_test.moc"
