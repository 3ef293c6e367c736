// An FMU and a PLC on the Rig tab of the real window.
#include "app/window/rig/rig_page.h"
#include "app/window/rig/signals_dialog.h"
#include "core/rig/fmu/fmu_file.h"
#include "tests/app/user.h"
#include "tests/rig/heater_fmu.h"
#include "tests/rig/modbus_plc.h"

namespace dl::test {

class LinkWindowTest : public QObject {
    Q_OBJECT

    HeaterFmu heater_{fmi::Version::Two};

    static QRect cellOf(QTreeWidget& list, const QString& name, int column) {
        const QTreeWidgetItem* row = list.findItems(name, Qt::MatchExactly).at(0);
        list.scrollToItem(row);
        return list.visualRect(list.indexFromItem(row, column));
    }

    static void setParameter(User& user, const QString& name, const QString& value) {
        auto& list = user.find<QTreeWidget>("fmu parameters");
        QTest::mouseClick(list.viewport(), Qt::LeftButton, {}, cellOf(list, name, 1).center());
        QLineEdit* editor = nullptr;
        User::waitFor(
            [&] {
                editor = list.viewport()->findChild<QLineEdit*>();
                return editor != nullptr;
            },
            "the editor");
        QTest::keyClick(editor, Qt::Key_A, Qt::ControlModifier);
        QTest::keyClicks(editor, value);
        QTest::keyClick(editor, Qt::Key_Return);
        User::waitFor([&] { return list.viewport()->findChild<QLineEdit*>() == nullptr; },
                      "the end of the edit");
    }

    static void giveLimitsAndArm(User& user) {
        user.type("rig input.min", "0");
        user.type("rig input.max", "100");
        user.click("Arm");
    }

    static void saveAndReopen(User& user) {
        user.willName(user.path("rig.dls"));
        user.press(Qt::CTRL | Qt::Key_S);
        user.settle();
        User again({.file = user.path("rig.dls").toStdString()});
        again.pickFromMenu("Rig tab");
        again.settle();
        QCOMPARE(again.session().settings.texts(Key::RigReadings),
                 user.session().settings.texts(Key::RigReadings));
    }

private slots:
    void anFmuIsDroppedRecordedDrivenAndExported() {
        User user;
        user.drop(heater_.packed().c_str());
        DL_VERIFY_CONTAINS(QApplication::activeModalWidget()->windowTitle(), "FMU");
        DL_VERIFY_CONTAINS(user.read("signals status"), "Choose the input");
        user.choose("fmu input", "Q (W)");
        auto& readings = user.find<QTreeWidget>("fmu readings");
        const QRect cell = cellOf(readings, "T", 0);
        const QPoint tick(cell.left() + 10, cell.center().y());
        QTest::mouseClick(readings.viewport(), Qt::LeftButton, {}, tick);
        QCOMPARE(user.read("signals status"), "Tick at least one reading.");
        QTest::mouseClick(readings.viewport(), Qt::LeftButton, {}, tick);
        setParameter(user, "gain", "much");
        DL_VERIFY_CONTAINS(user.read("signals status"), "must be a number");
        QVERIFY(!user.find("Connect").isEnabled());
        setParameter(user, "gain", "0,75");
        user.type("rig.period", "0.5");

        user.willAnswer("Cancel");
        user.click("Connect");
        User::waitFor([&] { return user.window.findChild<SignalsDialog*>() == nullptr; }, "the dialog to go");
        user.settle();
        QVERIFY(!heater_.hasRun());
        user.willAnswer("Run it");
        user.click("Connect");
        user.waitForText("rig state", "y = 21");

        giveLimitsAndArm(user);
        user.type("rig data.samples", "500");
        user.click("Record and train");
        user.waitForText("rig message", "The record is complete");
        user.settle();
        const TrainingData& data = *user.window.document().study().data;
        QCOMPARE(data.sampleTime, 0.5);
        // With the model's own gain it could not pass 71.
        QVERIFY(rangeOf(data.states[0].values).upper > 72);
        user.click("Arm");
        user.click("Run on the rig");
        user.waitForText("rig message", "The run is complete");
        user.settle();
        QVERIFY(user.session().rigRun->metrics.settledErrorPercent < 1);
        QCOMPARE(user.clippedButtons(), QStringList());
        user.click("Connect");
        QVERIFY(heater_.wasTerminated());

        user.willName(user.path("oven.fmu"));
        user.pickFromMenu("Controller as an FMU…");
        user.settle();
        QCOMPARE(fmi::FmuFile(user.path("oven.fmu").toStdString()).description().stepSize, 0.5);
        heater_.packed();
        saveAndReopen(user);
        QVERIFY(!heater_.hasRun());
    }

    void aCrashLeavesTheWindowWorkingAndAKnownFmuIsNotAskedAbout() {
        FmuEntries entries = heater_.entries();
        entries["resources/room.txt"] = "18";
        User user;
        user.drop(heater_.packed(entries).c_str());
        user.choose("fmu input", "Q (W)");
        setParameter(user, "fault", "1");
        user.willAnswer("Run it");
        user.click("Connect");
        user.waitForText("rig state", "y = 18");
        giveLimitsAndArm(user);
        user.waitForText("rig message", "The FMU crashed");
        QVERIFY(!user.window.findChild<RigPage*>()->leftRigUnsafe());
        User::waitFor([&] { return user.find<QPushButton>("Connect").text() == "Connect"; },
                      "the link to close");
        user.click("Connect");
        user.waitForText("rig state", "nothing sent");
    }

    void aPlcIsChosenInTheTableAndArmed() {
        ModbusPlc plc;
        User user;
        user.pickFromMenu("Rig tab");
        user.choose("Protocol", "modbus");
        user.type("Port", plc.address().c_str());
        user.click("Connect");
        DL_VERIFY_CONTAINS(user.read("signals status"), "Type the address for “Input u”");
        user.type("input address", "10");
        user.choose("input type", "float32");
        user.choose("reading 1 table", "input");
        user.type("reading 1 address", "3");
        user.type("reading 1 scale", "0,01");
        user.click("Add a reading");
        user.type("reading 2 address", "4");
        user.waitForText("server reply", "exception 2");
        user.choose("reading 2 table", "input");
        user.choose("reading 2 type", "int32");
        user.choose("reading 2 order", "low first");
        user.type("heartbeat address", "20");
        user.type("rig.period", "0.02");
        user.waitForText("reading 2 value", "70000");
        QCOMPARE(user.read("input value"), "33");
        QCOMPARE(user.read("reading 1 value").toDouble(), plc.temperature.load());
        user.click("Connect");
        user.waitForText("rig state", "nothing sent");
        user.waitForText("rig message", "no authentication");
        QCOMPARE(plc.writes.load(), 0U);
        QCOMPARE(user.session().settings.texts(Key::RigReadings),
                 (Texts{"input:3:int16*0.01", "input:4:int32-swapped"}));

        giveLimitsAndArm(user);
        user.type("rig input", "40");
        User::waitFor([&] { return plc.power == 40 && plc.heartbeat > 2; }, "the input by hand");
        user.click("Stop the rig");
        user.waitForText("rig message", "confirmed the safe input 0");
        QCOMPARE(plc.power.load(), 0);

        user.click("Arm");
        user.type("rig input", "50");
        User::waitFor([&] { return plc.power == 50; }, "the input by hand");
        plc.manner = ModbusPlc::Manner::HangsUpOnce;
        user.waitForText("rig message", "was lost");
        QCOMPARE(plc.power.load(), 0);

        user.click("Connect");
        const std::size_t connections = plc.connections;
        saveAndReopen(user);
        QCOMPARE(plc.connections.load(), connections);

        user.click("Connect");
        writeText(user.path("other.json").toStdString(),
                  R"({"rig.input": "holding:0:int16", "rig.readings": "input:3:int16"})");
        user.drop(user.path("other.json"));
        user.pickFromMenu("Rig tab");
        user.click("Arm");
        user.waitForText("rig message", "other signals than this connection");
    }
};

DL_TEST_SUITE(LinkWindowTest)

} // namespace dl::test

#include "link_window_test.moc"
