#include "tests/support/scenarios.h"

#include "core/base/text.h"

namespace dl::test {

/// What the envelope and the strip do for a loop under faults.
class ProtectionTest : public QObject {
    Q_OBJECT

    /// At the same states for both envelopes, which two runs would not visit.
    static double widestGap(const Settings& settings) { return studyOf(settings)->analysis->operatingGap; }

    /// The RMS error over the second halves of the levels, from that step on.
    static double settledFrom(const Session& session, std::size_t first) {
        const std::size_t hold = session.simulation.options().target.hold;
        double squares = 0;
        double count = 0;
        for (std::size_t step = first; step < session.trace.end(); ++step) {
            if (step % hold > hold / 2) {
                squares += std::pow(session.trace.value({Series::Error}, step), 2);
                ++count;
            }
        }
        return std::sqrt(squares / count);
    }

private slots:
    void theNominalEnvelopeIsAtMostHalfAsWide() {
        for (const std::string plant :
             {"tank", "two-tank", "three-tank", "duffing", "inverted-pendulum", "reactor"}) {
            // With a given r̄ the strip stands on the envelope.
            const Settings settings = settingsOf({"plant.name=" + plant, "stability.reference_bound=100"});
            QVERIFY2(widestGap(settings) <= widestGap(settingsOf({"envelope=paper"}, settings)) / 2,
                     plant.c_str());
        }
    }

    void theLoopSurvivesAFaultySensorOnlyWithTheStrip() {
        const Settings faulty =
            settingsOf({"plant.name=tank", "kernel.width=1",
                        "run.events=230:plant.measurement_noise=0.1,530:plant.measurement_noise=0"});
        for (const double seed : {1, 2, 3}) {
            const Session guarded = finishedRun(faulty.with(Key::Seed, seed));
            QVERIFY(guarded.trace.extremes({Series::StripAction}, 230, 400).upper > 0);
            QVERIFY(guarded.simulation.metrics().settledErrorPercent < 0.5);
            QVERIFY(finishedRun(faulty.with(Key::Seed, seed).with(Key::Sigma, 10.0))
                        .simulation.metrics()
                        .settledErrorPercent > 5);
        }
    }

    void theUsualKernelsSurviveItEvenWithoutTheStrip() {
        QVERIFY(finishedRun(
                    settingsOf({"plant.name=tank", "stability.sigma=10",
                                "run.events=230:plant.measurement_noise=0.1,530:plant.measurement_noise=0"}))
                    .simulation.metrics()
                    .settledErrorPercent < 0.5);
    }

    void anOutlierDoesNotStay_data() { addPlantRows(); }
    void anOutlierDoesNotStay() {
        QFETCH(QString, plant);
        const Session usual = finishedRun(settingsOf({"plant.name=" + plant.toStdString()}));
        Progress progress;
        Session disturbed(std::make_shared<const Study>(usual.simulation.study()));
        disturbed.runTo(250, progress);
        const Study& study = usual.simulation.study();
        disturbed.simulation.change(Key::PlantMeasurementNoise,
                                    Numbers{0.75 * study.signalRanges[study.tracked].width() / 2});
        disturbed.runTo(252, progress);
        disturbed.simulation.change(Key::PlantMeasurementNoise,
                                    study.settings.value(Key::PlantMeasurementNoise));
        disturbed.runTo(disturbed.runLength(), progress);
        QVERIFY(csvOf(disturbed.trace) != csvOf(usual.trace));
        QVERIFY(settledFrom(disturbed, 502) <= 1.5 * settledFrom(usual, 502));
        QVERIFY(disturbed.simulation.metrics().meanErrorPercent <=
                1.5 * usual.simulation.metrics().meanErrorPercent);
    }

    void thePaperKeepsItsOutlier() {
        const Trace trace =
            finishedRun(
                settingsOf({"preset=paper",
                            "run.events=250:plant.measurement_noise=3,252:plant.measurement_noise=0"}))
                .trace;
        QVERIFY(trace.value({Series::Delta}, 1199) > 2 * trace.value({Series::Delta}, 249));
    }
};

DL_TEST_SUITE(ProtectionTest)

} // namespace dl::test

#include "protection_test.moc"
