// FMUs as the plant: sound ones, failing ones and hostile archives.
#include "core/rig/fmu/chosen_variables.h"
#include "core/rig/fmu/fmu_file.h"
#include "tests/rig/heater_fmu.h"
#include "tests/rig/linked_rig.h"

#include <QDir>

namespace dl::test {

class FmuLinkTest : public QObject {
    Q_OBJECT

    HeaterFmu second_{fmi::Version::Two};
    HeaterFmu third_{fmi::Version::Three};
    QTemporaryDir scratch_; ///< where the units are unpacked

    static void addVersionRows() {
        QTest::addColumn<bool>("third");
        QTest::newRow("FMI 2.0") << false;
        QTest::newRow("FMI 3.0") << true;
    }
    HeaterFmu& unitOfRow() {
        QFETCH(bool, third);
        return third ? third_ : second_;
    }
    static QString refusalOf(const std::string& file, const Texts& assignments = {"rig.input=Q"}) {
        return refusal([&] { kFmuProtocol.connect(file, settingsOf(assignments)); });
    }
    std::string withDescription(const std::string& before, const std::string& after) {
        FmuEntries entries = second_.entries();
        std::string& xml = entries["modelDescription.xml"];
        xml.replace(xml.find(before), before.size(), after);
        return second_.packed(entries);
    }

private slots:
    void initTestCase() { qputenv("TMPDIR", scratch_.path().toUtf8()); }
    void cleanup() { QVERIFY(QDir(scratch_.path()).isEmpty()); }
    void cleanupTestCase() { qunsetenv("TMPDIR"); }

    void aRecordFollowsTheModelsEquation_data() { addVersionRows(); }
    void aRecordFollowsTheModelsEquation() {
        HeaterFmu& unit = unitOfRow();
        // Three hours of the model's time.
        LinkedRig rig(kFmuProtocol, unit.packed(),
                      {"rig.input=Q", "rig.readings=T,clock[1,2]", "rig.period=2.7", "data.samples=4000",
                       "data.hold=9", "rig.safe_input=3",
                       "rig.parameters=gain=0.25,door=2,chatty=true,label=words"});
        rig.awaitSamples(1);
        rig.news = {};
        rig.record();
        const RigStop stop = rig.awaitStop();
        QCOMPARE(stop.cause, StopCause::Completed);
        QCOMPARE(stop.safeInput, SafeInputFate::Confirmed);
        QCOMPARE(rig.news.samples.size(), 4001U);
        double expected = 21;
        for (double row = 0; const RigSample& sample : rig.news.samples) {
            DL_VERIFY_NEAR(sample.readings[0], expected, 1e-9);
            DL_VERIFY_NEAR(sample.readings[1], 5 + 2.7 * row, 1e-9);
            QCOMPARE(sample.time, 2.7 * row++);
            const double resting = 21 - 2 + 0.25 * sample.input;
            expected = resting + (expected - resting) * std::exp(-2.7 / 10);
        }
        QCOMPARE(rig.news.remarks.front(), "words 1,2,3");
        rig.close();
        QVERIFY(unit.wasTerminated());
    }

    void timeStandsStillUnlessTheRigIsArmed() {
        LinkedRig rig(kFmuProtocol, second_.packed(), {"rig.input=Q", "rig.readings=clock[1,2]"});
        rig.awaitSamples(1);
        QTest::qWait(100);
        rig.hold(40);
        rig.awaitSamples(3);
        QCOMPARE(rig.news.samples[1].readings[0], 5);
        rig.stop();
        const double last = std::exchange(rig.news, {}).samples.back().readings[0];
        QTest::qWait(100);
        rig.hold(40);
        rig.awaitSamples(1);
        QCOMPARE(rig.news.samples.front().readings[0], last + 1);
    }

    void aUnitWithOneStepSizeStartsAgainForAnother_data() { addVersionRows(); }
    void aUnitWithOneStepSizeStartsAgainForAnother() {
        QFETCH(bool, third);
        LinkedRig rig(kFmuProtocol, unitOfRow().packed(),
                      {"rig.input=Q", "rig.readings=clock[1,2]", "data.samples=100", "data.hold=9"});
        rig.hold(40);
        rig.awaitSamples(5);
        rig.set(Key::RigPeriod, 0.25);
        rig.record();
        QCOMPARE(rig.awaitStop().cause, StopCause::Completed);
        const auto record = std::span(rig.news.samples).last(101);
        QCOMPARE(record.back().readings[0] - record.front().readings[0], 25);
        QCOMPARE(record.front().readings[0] == 5, third);
    }

    void aFailingUnitIsAMessage_data() {
        QTest::addColumn<bool>("third");
        QTest::addColumn<int>("fault");
        QTest::addColumn<QString>("cause");
        QTest::addColumn<QString>("words");
        QTest::newRow("crash") << false << 1 << "disconnected"
                               << "The FMU crashed: Aborted.";
        QTest::newRow("hang") << true << 2 << "silence"
                              << "The FMU hangs";
        QTest::newRow("error, FMI 2.0") << false << 3 << "fault"
                                        << "DoStep at 25 s. Its last message was \"the solver gave up\"";
        QTest::newRow("error, FMI 3.0") << true << 3 << "fault"
                                        << "DoStep at 25 s. Its last message was \"the solver gave up\"";
        QTest::newRow("exit") << false << 4 << "disconnected"
                              << "The FMU ended its process.";
        QTest::newRow("not a number") << false << 5 << "not-finite"
                                      << "is not finite";
    }
    void aFailingUnitIsAMessage() {
        QFETCH(int, fault);
        QFETCH(QString, cause);
        QFETCH(QString, words);
        HeaterFmu& unit = unitOfRow();
        LinkedRig rig(
            kFmuProtocol, unit.packed(),
            {"rig.input=Q", "rig.timeout=2", "rig.parameters=faultTime=25,fault=" + std::to_string(fault)});
        rig.record();
        const RigStop stop = rig.awaitStop();
        QCOMPARE(nameOf(stop.cause), cause.toStdString());
        DL_VERIFY_CONTAINS(stop.reason.c_str(), words);
        QVERIFY(!stop.isUnsafe() && rig.news.samples.size() > 20);
        rig.close();
        QVERIFY(unit.hasRun() && !unit.processIsAlive());
    }

    void tripLimitsAndMissingReadingsStopIt() {
        LinkedRig rig(kFmuProtocol, second_.packed(), {"rig.input=Q", "rig.max=40"});
        rig.record();
        const RigStop trip = rig.awaitStop();
        QVERIFY(trip.cause == StopCause::Trip && trip.safeInput == SafeInputFate::Confirmed);
        rig.set(Key::ReferenceState, 2.0);
        rig.record();
        DL_VERIFY_CONTAINS(rig.awaitStop().reason.c_str(), "this needs reading 2");
    }

    void aBinaryThatCannotStartIsNamed() {
        const auto reasonOf = [](const std::string& file) -> QString {
            return LinkedRig(kFmuProtocol, file, {"rig.input=Q"}).awaitClosing().reason.c_str();
        };
        DL_VERIFY_CONTAINS(reasonOf(withDescription("{heater}", "{other}")), "refused to start");
        FmuEntries entries = second_.entries();
        std::string& binary = entries[fmi::binaryFolder(fmi::Version::Two) + "/heater.so"];
        binary = third_.entries().at(fmi::binaryFolder(fmi::Version::Three) + "/heater.so");
        DL_VERIFY_CONTAINS(reasonOf(second_.packed(entries)), "lacks the function fmi2Instantiate");
        binary = "text";
        DL_VERIFY_CONTAINS(reasonOf(second_.packed(entries)), "cannot be loaded");
    }

    void aUnitThatCannotRunHereIsRefusedWithItsCause() {
        DL_VERIFY_CONTAINS(refusalOf(withDescription("<CoSimulation", "<ModelExchange")),
                           "offers only model exchange");
        DL_VERIFY_CONTAINS(refusalOf(withDescription("\"2.0\"", "\"1.0\"")), "Export it for FMI 2.0 or 3.0");
        DL_VERIFY_CONTAINS(refusalOf(withDescription("<TypeDefinitions>", "<<")),
                           "Line 4 of its modelDescription.xml");
        DL_VERIFY_CONTAINS(refusalOf(withDescription("Reference=\"3\"", "Reference=\"-3\"")),
                           "no valid valueReference");
        const std::string xml = second_.entries().at("modelDescription.xml");
        DL_VERIFY_CONTAINS(
            refusalOf(second_.packed({{"modelDescription.xml", xml}, {"binaries\\win64\\heater.dll", "MZ"}})),
            "It has binaries for “win64”");
        DL_VERIFY_CONTAINS(refusalOf(second_.packed({{"heater/modelDescription.xml", xml}})),
                           "holds no modelDescription");
        DL_VERIFY_CONTAINS(refusalOf(sourcePath("README.md")), "no zip archive");
    }

    void aHostileArchiveIsNotUnpacked() {
        const std::string outside = scratch_.filePath("outside").toStdString();
        for (const std::string& name :
             Texts{"../../outside", "resources/../../../outside", "..\\..\\outside", outside, "C:/outside"}) {
            FmuEntries entries = second_.entries();
            entries[name] = "harm";
            DL_VERIFY_CONTAINS(refusalOf(second_.packed(entries)), "leads outside the archive");
            QVERIFY(!second_.hasRun());
        }
        FmuEntries linked = second_.entries();
        linked["door"] = scratch_.path().toStdString();
        linked["door/outside"] = "harm";
        DL_VERIFY_CONTAINS(refusalOf(second_.packed(linked, {"door"})), "“door/outside” cannot be unpacked");
        DL_VERIFY_CONTAINS(refusalOf(withDescription("Identifier=\"heater", "Identifier=\"../../../heater")),
                           "no binary");
    }

    void anArchiveBeyondTheLimitIsRefusedByWhatItStates() {
        const std::string file = second_.packed();
        std::string bytes = readText(file);
        // The unpacked size of the directory's last entry becomes 1 GiB.
        bytes.replace(bytes.rfind("PK\1\2") + 24, 4, std::string("\0\0\0\x40", 4));
        writeText(file, bytes);
        DL_VERIFY_CONTAINS(refusal([&] { const fmi::FmuFile unit(file); }), "more than 512 MiB");
    }

    void wrongNamesAndValuesAreRefusedBeforeItRuns() {
        const std::string file = third_.packed();
        for (const auto& [assignment, words] : std::initializer_list<std::pair<const char*, const char*>>{
                 {"rig.input=", "choose one of the FMU's inputs: “Q”, “door”"},
                 {"rig.input=T", "“T” is no input"},
                 {"rig.readings=sensor.t", "Did you mean “sensor.T”?"},
                 {"rig.readings=profile", "not a single number"},
                 {"rig.readings=T,T,T,T,T,T,T,T,T", "from 1 to 8"},
                 {"rig.parameters=T=3", "does not let “T” be set"},
                 {"rig.parameters=gain", "name=value"},
                 {"rig.parameters=fault=256", "a whole number from 0 to 255"},
                 {"rig.parameters=chatty=2", "true or false"}}) {
            DL_VERIFY_CONTAINS(refusalOf(file, {"rig.input=Q", assignment}), words);
        }
        QVERIFY(!third_.hasRun());
    }

    void unitsComeFromTheDeclaredType() {
        const fmi::ChosenVariables chosen =
            fmi::chooseVariables(fmi::FmuFile(second_.packed()).description(), settingsOf({"rig.input=Q"}));
        QCOMPARE(chosen.input.unit, "W");
        QCOMPARE(chosen.readings.at(0).unit, "degC");
    }
};

DL_TEST_SUITE(FmuLinkTest)

} // namespace dl::test

#include "fmu_link_test.moc"
