#include "tests/app/user.h"

namespace dl::test {
namespace {

class FirmwareDialogTest : public QObject {
    Q_OBJECT

    static void saveCutAs(User& user, const QString& file) {
        user.waitForText("export status", "The verdict");
        user.willName(user.path(file));
        user.click("Save…");
        user.settle();
    }

private slots:
    void cleanup() { QSettings().remove("board"); }

    void exportsCFromTheMenu() {
        User user;
        user.pickFromMenu("Controller as C…");
        saveCutAs(user, "pump.c");
        user.waitForText("message", "Exported");
        DL_VERIFY_CONTAINS(readText(user.path("pump.h").toStdString()).c_str(), "float pump_step(");
        user.pickFromMenu("Controller as C…");
        saveCutAs(user, "my pump.c");
        user.waitForText("message", "not a C identifier");
    }

    void asksForTheSafeInputAndFitsASmallScreen() {
        User user({.example = "tank", .overrides = {"input.min=0.1"}});
        user.pickFromMenu("Controller as C…");
        user.waitForText("export status", "give the input that is safe");
        QVERIFY(!user.find("Save…").isEnabled());
        QVERIFY(!user.find("rig.max").isEnabled());

        user.type("rig.safe_input", "off");
        DL_VERIFY_CONTAINS(user.read("fault"), "Safe input");
        user.type("rig.safe_input", "0.0625");
        user.choose("board", "Arduino Uno");
        user.click("sketch");
        user.type("rig.max", "0.875");
        user.waitForText("export status", "The verdict");
        QVERIFY(QApplication::activeModalWidget()->height() < 680);
        QVERIFY(user.session().settings.isAutomatic(Key::RigSafeInput));

        saveCutAs(user, "pump.ino");
        DL_VERIFY_CONTAINS(readText(user.path("pump/pump.h").toStdString()).c_str(), "safe at 0.0625");
        DL_VERIFY_CONTAINS(readText(user.path("pump/pump.ino").toStdString()).c_str(), "kTripAbove = 0.875");
        QCOMPARE(user.session().settings.numberOr(Key::RigSafeInput, NAN), 0.0625);
    }

    void showsTheCutBeforeAnythingIsNamed() {
        User user({.example = "tank"});
        user.pickFromMenu("Controller as C…");
        QVERIFY(!user.find("sketch").isEnabled());
        user.choose("board", "Arduino Uno");
        user.waitForText("export size", "of the 1,024 bytes");
        DL_VERIFY_CONTAINS(user.read("export size"), "at 16 MHz");
        DL_VERIFY_CONTAINS(user.read("export cost"), "Band");

        user.type("ram", "200");
        user.waitForText("export status", "Its smallest form needs");
        QVERIFY(!user.find("Save…").isEnabled());

        user.type("ram", "900");
        user.click("sketch");
        saveCutAs(user, "pump.ino");
        user.waitForText("message", "Fit pump_wiring.h");
        DL_VERIFY_CONTAINS(readText(user.path("pump/pump.h").toStdString()).c_str(), "of the 900 bytes");
        QVERIFY(QFile::exists(user.path("pump/pump.ino")));
    }

    void warnsOfAKeptWiringThatScalesByTheLimits() {
        User user({.example = "tank", .overrides = {"controller=pid"}});
        QVERIFY(QDir().mkpath(user.path("pump")));
        writeText(user.path("pump/pump_wiring.h").toStdString(), "float share = input / pump_INPUT_MAX;");
        user.pickFromMenu("Controller as C…");
        user.choose("board", "Arduino Uno");
        user.click("sketch");
        saveCutAs(user, "pump.ino");
        user.waitForText("message", "gives full power");
    }

    void refusesASketchThatCannotKeepItsPeriod() {
        User user({.overrides = {"plant.transfer=1/(0.05*s+1)", "plant.period=0.002", "controller=pid"}});
        user.pickFromMenu("Controller as C…");
        user.choose("board", "Arduino Uno");
        user.click("sketch");
        user.waitForText("export status", "cannot keep the period of 2 ms");
        QVERIFY(!user.find("Save…").isEnabled());
        user.click("sketch");
        saveCutAs(user, "fast.c");
        user.waitForText("message", "Exported");
    }
};

DL_TEST_SUITE(FirmwareDialogTest)

} // namespace
} // namespace dl::test

#include "firmware_dialog_test.moc"
