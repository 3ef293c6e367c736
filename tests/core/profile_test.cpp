#include "core/plant/profile_file.h"
#include "core/verdict/settings_trial.h"
#include "tests/support/learning_trials.h"
#include "tests/support/scenarios.h"

#include <QTemporaryDir>

namespace dl::test {

/// Profiles, and the preview of targets that are known ahead.
class ProfileTest : public QObject {
    Q_OBJECT

    StageReuse reuse_;

    static double meanErrorOf(const Texts& settings) {
        return finishedRun(settingsOf(settings)).simulation.metrics().meanErrorPercent;
    }

private slots:
    void joinsItsPointsInSecondsAndRepeats() {
        // A step of the tank lasts 10 s, and the target of a step is for the next one.
        const Target target = Simulation(studyOf({"plant.name=tank", "reference.kind=profile",
                                                  "reference.profile=20:0.2, 60 : 0.3;100:0.1"}))
                                  .options()
                                  .target;
        const Numbers expected{0.2, 0.2, 0.225, 0.25, 0.275, 0.3, 0.25, 0.2, 0.15, 0.1};
        QCOMPARE(target.cycle(), expected.size());
        for (std::size_t step = 0; step < 25; ++step) {
            DL_VERIFY_NEAR(target.at(step), expected[step % expected.size()], 1e-12);
        }
        QVERIFY(target.range() == (Interval{0.1, 0.3}));
    }

    void aFaultyProfileIsRefusedWithItsPlace() {
        const auto first = studyOf({"plant.name=tank"});
        for (const auto& [text, cause] : {std::pair("0:1,5", "point 2 is “5”"),
                                          {"0:1,5:nan", "point 2"},
                                          {"0:1,9:2,9:3", "point 3 at 9 follows"},
                                          {"0:1", "needs 2 to"},
                                          {"-1:1,50:2", "point 1 needs a time"},
                                          {"0:1,4:2", "must last from 2"},
                                          {"0:1,1e12:2", "must last from 2"}}) {
            Simulation run(first);
            run.apply({"reference.kind", "profile"});
            const QString message = refusal([&, given = text] { run.apply({"reference.profile", given}); });
            DL_VERIFY_CONTAINS(message, cause);
            QVERIFY(message.startsWith("reference.profile") && run.edits().size() == 1);
        }
    }

    void isReadFromADataFile() {
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("kiln.csv").toStdString();
        Progress progress;
        writeText(file, "time (min);target (°C)\n1;20\n3;150,5\n4;90\n");
        QVERIFY(readProfile(file, progress) == (Profile{{0, 20}, {120, 150.5}, {180, 90}}));
        writeText(file, "target\n20\n30\n");
        DL_VERIFY_CONTAINS(refusal([&] { readProfile(file, progress); }),
                           "kiln.csv: a profile needs a column of times");
    }

    void theFilterLeavesNoLagOnARamp() {
        Random random(5);
        for (int trial = 0; trial < 20; ++trial) {
            // A dead time and two equal lags, with a gain that is a little off.
            const auto delay = static_cast<std::size_t>(random.uniform(0, 50));
            const double pole = random.uniform(0.1, 0.97);
            std::vector<double> impulse(2000);
            for (std::size_t age = 0; delay + age < impulse.size(); ++age) {
                impulse[delay + age] =
                    1.01 * (1 - pole) * (1 - pole) * static_cast<double>(age + 1) * std::pow(pole, age);
            }
            const PreviewFilter filter = previewFilterFor(impulse);
            const double lead =
                filter.previewed(0, [](std::size_t steps) { return static_cast<double>(steps); });
            DL_VERIFY_NEAR(lead, static_cast<double>(delay) + 2 * pole / (1 - pole), 1e-6);
            QCOMPARE(filter.previewed(0.3, [](std::size_t /*steps*/) { return 0.3; }), 0.3);
            QVERIFY(std::ranges::all_of(filter.taps,
                                        [](const PreviewTap& tap) { return std::abs(tap.weight) < 3; }));
        }
    }

    void rampsAreFollowedAcrossADeadTime() {
        const Rig& rig = rigNamed("dead-time");
        const TrainingData record = recordOf(rig, 7);
        const auto study = studyOf(rig, record, rampsFor(rig));
        const auto errorWith = [&](Texts more) {
            std::ranges::copy(rampsFor(rig), std::back_inserter(more));
            return errorOnRamps(rig, studyOf(rig, record, more, *study), 7);
        };
        QVERIFY(errorWith({}) <= 0.35 && errorWith({"reference.preview=off"}) > 3);
        QVERIFY(errorWith({"controller=pid"}) < errorWith({"controller=pid", "reference.preview=off"}) / 5);
    }

    void aSineIsFollowedWithEveryStateMeasuredToo() {
        QVERIFY(meanErrorOf({"plant.name=duffing", "reference.kind=sine"}) <
                meanErrorOf({"plant.name=duffing", "reference.kind=sine", "reference.preview=off"}) / 3);
    }

    void stepsAreAnticipatedOnlyOnRequest() {
        const auto first = studyOf({"plant.name=dead-time"});
        const auto targetUnder = [&](const char* choice) {
            Simulation run(first);
            run.apply({"reference.preview", choice});
            return run.options().target;
        };
        const std::size_t before = targetUnder("moving").hold - 5;
        QCOMPARE(targetUnder("moving").setpointAt(before).previewed, targetUnder("moving").at(before));
        QVERIFY(std::abs(targetUnder("always").setpointAt(before).previewed -
                         targetUnder("always").at(before)) > 0.05);
        for (const char* literal : {"preset=paper", "defaults=3"}) {
            QVERIFY(!Simulation(studyOf({"plant.name=tank", "reference.kind=sine", literal}))
                         .options()
                         .target.preview);
        }
    }

    void whatTheActuatorCannotFollowIsNamed() {
        // The tank drains by at most 3 mm in a second.
        const Simulation hurried(studyOf({"plant.name=tank", "reference.kind=profile",
                                          "reference.profile=0:0.1,600:0.35,1000:0.35,1020:0.1,2000:0.1"}));
        const std::vector<Interval> parts =
            unreachablePartsOf(hurried.study(), hurried.options(), Progress());
        QCOMPARE(parts.size(), 1U);
        QVERIFY(parts[0].contains(102) && parts[0].lower > 95 && parts[0].upper < 120);
        QCOMPARE(conditionNamed(reportOf(hurried).conditions, "profile").status, Status::Warning);
        const Simulation easy(studyOf(
            {"plant.name=tank", "reference.kind=profile", "reference.profile=0:0.1,600:0.35,2000:0.1"}));
        QCOMPARE(std::ranges::count(reportOf(easy).conditions, "profile", &Condition::name), 0);
    }
};

DL_TEST_SUITE(ProfileTest)

} // namespace dl::test

#include "profile_test.moc"
