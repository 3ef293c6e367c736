#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

#include "core/design/findings/description.h"
#include "core/design/findings/model_test.h"
#include "core/model/diagnostics/feedback.h"
#include "core/model/small_signal.h"

namespace dl::test {

/// Records made under feedback while loads were at work, and the measure by which a model is trusted.
class LoggedLoopsTest : public QObject {
    Q_OBJECT

    static Rig shorter(std::string_view name) {
        Rig rig = rigNamed(name);
        rig.rows = 1500;
        return rig;
    }

    static Identification likeliest(const TrainingData& data, const ModelChoice& choice = {}) {
        Progress progress;
        return identify(data, 0, choice, progress).front().found;
    }

private slots:
    void findsARunawayAndItsLoad() {
        const Rig rig = shorter("exotherm");
        const TrainingData record = recordOf(rig, 1);
        const Identification found = likeliest(record);
        QCOMPARE(found.fit.kind, FitKind::Prediction);
        QVERIFY(found.isUsable());
        QCOMPARE(found.model.wholeDelay(), rig.delay);
        const SmallSignalModel linear(found.model, 0);
        QVERIFY(!linear.actsDirectly());
        DL_VERIFY_NEAR(1 / linear.poles().front().real(), 45, 7);
        DL_VERIFY_NEAR(found.sensorError() * found.scaling.states[0].halfRange, rig.noise, 0.2 * rig.noise);
        const LoadModel& loads = *found.model.loads;
        DL_VERIFY_NEAR(found.sensorError() * found.scaling.input.halfRange *
                           std::sqrt(loads.wander() * loads.memory() / 2),
                       rig.wander.size * rig.limits.width(), 1.5);
    }

    void controlsALevelFromItsLog() {
        const Rig rig = shorter("surge-drum");
        const TrainingData record = recordOf(rig, 1);
        const auto study = studyOf(rig, record);
        QVERIFY(!study->findings.data);
        DL_VERIFY_CONTAINS(fitFinding(*study, {})->inequality.c_str(), "rows ahead on the last quarter");
        DL_VERIFY_CONTAINS(describeModel(*study->identification, record).back().c_str(), "Unmeasured load");
        // The best PID that knows the plant has 7.2.
        QVERIFY(tryOnRig(rig, study, 1).error < 8);

        const auto other = std::make_shared<const TrainingData>(recordOf(rig, 2));
        QVERIFY(testOnValidationData(*study, other)->fit.percent[0] > 50);
        QVERIFY(!modelChoiceOf(settingsOf({"defaults=5"})).mayPredict);
    }

    void doesNotTrustASignalThatOnlyForetellsItself() {
        TrainingData record = recordOf(shorter("trolley"), 1);
        record.input = recordOf(shorter("trolley"), 2).input;
        const Identification found = likeliest(record);
        QVERIFY(!found.isUsable() || found.uncertainty->signInDoubt);
        QVERIFY(!found.model.loads);
    }

    void showsTheFitThatDecides() {
        const Identification found = likeliest(recordOf(shorter("trolley"), 1), {.mayPredict = false});
        QVERIFY(found.isUsable() && *found.freeRunFit < 0);
        QCOMPARE(found.fit.kind, FitKind::WithoutDrift);
        QVERIFY(found.fit.percent[0] >= 40);
    }

    void tellsFeedbackByItsAnswerToNoise() {
        Random random(1);
        std::vector<double> noise;
        std::vector<double> open;
        std::vector<double> closed;
        for (int row = 0; row < 500; ++row) {
            noise.push_back(random.uniform(-0.01, 0.01));
            open.push_back(row / 40 % 2 + random.uniform(-0.01, 0.01));
            closed.push_back(open.back() - 2 * noise.back());
        }
        QVERIFY(answersNoise(closed, noise));
        QVERIFY(!answersNoise(open, noise));
    }

    void isSureOfTheSignOfAFreeMass() {
        const Rig gantry{.name = "gantry",
                         .rates =
                             [](const State& x, double u) {
                                 const double rope = x[1] - x[3];
                                 return State{-8 * rope - 0.1 * x[0], x[0], u + 2 * rope, x[2]};
                             },
                         .start = State(4),
                         .period = 0.05,
                         .limits = {-3, 3},
                         .levels = {1, -1},
                         .dwell = 60,
                         .noise = 0.005,
                         .feedback = RecordFeedback{2, 30, 0.05},
                         .rows = 600};
        const Identification found = likeliest(recordOf(gantry, 1), {.order = 2, .mayPredict = false});
        QVERIFY2(found.uncertainty->loopGain < 1.0 / 3, std::to_string(found.uncertainty->loopGain).c_str());
    }

    void doubtsASignThatRestsOnADrift() {
        // A pressure that follows the flow, while the resistance wears away and the flow rises to match.
        Rig rig{.limits = {0, 8}, .levels = {4, 8}, .hold = 100};
        TrainingData shot{.input = {"flow"}, .states = {{"pressure"}}, .measuredStates = 1, .sampleTime = 1};
        Random random(1);
        double pressure = 0.3;
        for (int row = 0; row < 240; ++row) {
            const double flow = row < 40 ? 3.6 - 0.05 * row : row < 50 ? 7 : 1.6 + 0.005 * (row - 50);
            shot.input.values.push_back(flow + random.uniform(-0.05, 0.05));
            shot.states[0].values.push_back(pressure + random.uniform(-0.05, 0.05));
            pressure += 0.06 * (flow - pressure * (0.1 + 0.0015 * row));
        }
        const auto study = studyOf(rig, shot);
        const TransferFunction transfer = transferFunctionAt(6, *study->identification, shot);
        QVERIFY(study->findings.data || transfer.numerator.back() * transfer.denominator.front() > 0);
    }
};

DL_TEST_SUITE(LoggedLoopsTest)

} // namespace dl::test

#include "logged_loops_test.moc"
