// The Arduino sketch, run on this computer.
#include "tests/rig/workshop.h"
#include "tests/support/suite.h"

namespace dl::test {
namespace {

class SketchTest : public QObject {
    Q_OBJECT

    Workshop workshop_;
    const QString record_ = "./board directloop record --set input.min=30 --set input.max=100 --set "
                            "data.samples=20 --set rig.timeout=60 --out rig.csv ";

private slots:
    void initTestCase() {
        workshop_.shell("g++ -std=c++17 -I\"$TOP/resources/arduino/directloop_line\" "
                        "\"$TOP/tests/rig/boards/arduino_stand_in.cc\" -o board");
    }

    void noPieceOfItsOwnEchoIsAnAnswer() {
        for (int cut = 0; cut < 10; ++cut) {
            // The ends of its lines, and then their beginnings followed by a line end.
            const QString ends = QString("echo %1 99\\n").arg(cut);
            QCOMPARE(workshop_.shell("printf '40\\n" + ends + ends + "' | ./board"), "102/3 0/6 0/9 ");
            const QString beginnings = QString("echo 0 %1\\n\\n").arg(cut);
            QCOMPARE(workshop_.shell("printf '" + beginnings + "' | ./board"), "0/3 0/6 ");
        }
    }

    void drivesTwoOpposingActuators() {
        QCOMPARE(workshop_.shell(
                     "sed 's/kOpposingPin = -1/kOpposingPin = 10/; s/kLeastInput = 0/kLeastInput = -50/' "
                     "\"$TOP/resources/arduino/directloop_line/directloop_line.ino\" >directloop_line.ino\n"
                     "g++ -std=c++17 -I. \"$TOP/tests/rig/boards/arduino_stand_in.cc\" -o two\n"
                     "printf '40,0\\n0,10\\n30\\n5,\\n' | ./two"),
                 "102/3 -51/6 0/9 0/12 ");
    }

    void confirmsTheSafeInput() {
        const QString printed = workshop_.shell(record_ + "--set rig.safe_input=20 --port");
        DL_VERIFY_CONTAINS(printed, "The device confirmed the safe input 20.");
        DL_VERIFY_CONTAINS(printed, "status 0, duty 51");
        QVERIFY2(!printed.contains("rig: directloop"), qPrintable(printed));
    }

    void doesNotConfirmASafeInputBeyondItsOwnLimits() {
        const QString printed = workshop_.shell(record_ + "--set rig.safe_input=-5 --port");
        DL_VERIFY_CONTAINS(printed, "did not confirm the safe input -5");
        DL_VERIFY_CONTAINS(printed, "directloop input 0.000000");
        DL_VERIFY_CONTAINS(printed, "status 1, duty 0");
    }
};

DL_TEST_SUITE(SketchTest)

} // namespace
} // namespace dl::test

#include "sketch_test.moc"
