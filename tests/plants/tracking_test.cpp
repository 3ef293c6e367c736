#include "tests/support/scenarios.h"

#include "core/exploration/searches/sweep.h"

namespace dl::test {

class TrackingTest : public QObject {
    Q_OBJECT

private slots:
    void meetsItsGoalOverTenSeeds_data() { addMeasuredPlantRows(); }
    void meetsItsGoalOverTenSeeds() {
        QFETCH(QString, plant);
        const std::map<QString, double> goals{{"sine", 0.7},      {"tank", 0.12},
                                              {"two-tank", 0.35}, {"three-tank", 0.35},
                                              {"duffing", 0.12},  {"inverted-pendulum", 0.12},
                                              {"reactor", 0.2}};
        Progress progress;
        const SweepPoint seeds =
            runSweep(trialSetupOf({"plant.name=" + plant.toStdString()}), {}, 10, progress).points.front();
        QVERIFY2(seeds.medianError() <= goals.at(plant), qPrintable(QString::number(seeds.medianError())));
        for (const Outcome& outcome : seeds.outcomes) {
            QVERIFY(outcome.error() <= 3 * goals.at(plant));
            QCOMPARE(outcome.verdict, plant == "reactor" ? Verdict::OperatingRegion : Verdict::Guaranteed);
        }
    }

    // With no limit on the margins. What that limit costs stands in docs/results.md.
    void settlesAsCloseAsThePid_data() { addMeasuredPlantRows(); }
    void settlesAsCloseAsThePid() {
        QFETCH(QString, plant);
        Progress progress;
        const Sweep both =
            runSweep(trialSetupOf({"plant.name=" + plant.toStdString(), "tuning.sensitivity=100"}),
                     {sweepAxis(Key::ControllerKind, "kernel,pid")}, 10, progress);
        const double ratio = both.points[0].medianError() / both.points[1].medianError();
        QVERIFY2(ratio <= 1.05, qPrintable(QString::number(ratio)));
    }
};

DL_TEST_SUITE(TrackingTest)

} // namespace dl::test

#include "tracking_test.moc"
