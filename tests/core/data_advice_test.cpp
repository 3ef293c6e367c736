#include "tests/support/scenarios.h"

#include "core/exploration/data_report.h"
#include "core/exploration/searches/data_advice.h"

namespace dl::test {

class DataAdviceTest : public QObject {
    Q_OBJECT

    static std::string fileSetting(const char* name) { return "data.file=" + measurementPath(name).string(); }

    static Condition findingOn(const Texts& assignments, std::string_view name) {
        const auto study = studyOf(assignments);
        return conditionNamed(dataReport(*study, Simulation(study).options().target.range()), name);
    }

private slots:
    void judgesGeneratedData() {
        for (const char* name : {"excitation", "coverage", "inverse"}) {
            QCOMPARE(findingOn({"plant.name=tank"}, name).status, Status::Pass);
        }
        QCOMPARE(findingOn({"plant.name=tank", "reference.levels=0.2,0.9"}, "coverage").status, Status::Fail);
        QCOMPARE(findingOn({"plant.name=tank", "data.hold=1000"}, "excitation").status, Status::Fail);
        QCOMPARE(findingOn({"plant.name=equations", "plant.equations=x+ = u^2"}, "inverse").status,
                 Status::Fail);
    }

    void tracksTheMeasuredTanks() {
        DL_NEED_MEASUREMENTS();
        const Session session =
            finishedRun(settingsOf({fileSetting("tank2.csv"), "data.input=pump", "data.states=upper,lower",
                                    "data.every=3", "reference.state=2"}));
        QVERIFY(session.simulation.study().plant->fit->percent[1] >= 85);
        QVERIFY(session.simulation.metrics().settledErrorPercent <= 1);
    }

    void isHonestAboutPoorFiles() {
        DL_NEED_MEASUREMENTS();
        const Texts unsignedOutput{fileSetting("DATAPRBS.MAT"), "data.input=u1", "data.states=z1"};
        DL_VERIFY_CONTAINS(QString::fromStdString(findingOn(unsignedOutput, "data").advice),
                           "loses the sign");
        QCOMPARE(findingOn(unsignedOutput, "fit").status, Status::Fail);
        Progress progress;
        QVERIFY(!adviseOnData(trialSetupOf(unsignedOutput), progress).changesSettings);
        const Condition steps = findingOn({fileSetting("data_step_test.csv")}, "excitation");
        QCOMPARE(steps.status, Status::Warning);
        DL_VERIFY_CONTAINS(QString::fromStdString(steps.inequality), "3 distinct levels");
    }

    void blamesTheSettingWhereTheDataWouldDo() {
        DL_NEED_MEASUREMENTS();
        Progress progress;
        const Texts motor{fileSetting("dspace-bldc.mat"), "data.input=Y(3)", "data.states=Y(2)"};
        QVERIFY(finishedRun(settingsOf(motor)).simulation.metrics().settledErrorPercent < 3);
        DL_VERIFY_CONTAINS(
            QString::fromStdString(adviseOnData(trialSetupOf({fileSetting("PRBS-FS500.csv"), "observer=off",
                                                              "model.kind=one-step"}),
                                                progress)
                                       .message),
            "turn the observer on");
    }

    void adviceMendsAMotorSampledTooFast() {
        DL_NEED_MEASUREMENTS();
        Progress progress;
        const TrialSetup setup = trialSetupOf({fileSetting("PRBS-FS500.csv"), "defaults=1"});
        const DataAdvice advice = adviseOnData(setup, progress);
        QVERIFY(advice.changesSettings && advice.every > 1);
        QVERIFY(finishedRun(setup.settings).simulation.metrics().settledErrorPercent > 1);
        QVERIFY(finishedRun(withPreparation(setup.settings, advice.every, advice.lags))
                    .simulation.metrics()
                    .settledErrorPercent < 1);
    }
};

DL_TEST_SUITE(DataAdviceTest)

} // namespace dl::test

#include "data_advice_test.moc"
