// The real program from an FMU's record to an exported FMU, and to a PLC.
#include "core/import/table/zip_archive.h"
#include "tests/rig/heater_fmu.h"
#include "tests/rig/modbus_plc.h"
#include "tests/support/scenarios.h"

#include <QJsonDocument>
#include <QJsonObject>
#include <QXmlStreamReader>

namespace dl::test {

class FmuExportTest : public QObject {
    Q_OBJECT

    Workshop workshop_;
    HeaterFmu heater_{fmi::Version::Two};

    QJsonObject answerOf(const QString& arguments) const {
        return QJsonDocument::fromJson(workshop_.shell(arguments + " 2>said || true").toUtf8()).object();
    }
    QString said() const { return readText(workshop_.path("said")).c_str(); }

private slots:
    void initTestCase() {
        writeText(workshop_.path("plant.fmu"), readText(heater_.packed()));
        writeText(
            workshop_.path("rig.json"),
            R"({"input.min": 0, "input.max": 100, "rig.input": "Q", "rig.period": 0.5, "data.samples": 600})");
        QCOMPARE(
            answerOf(
                "directloop record rig.json --protocol fmu --port plant.fmu --out record.csv")["samples"],
            601);
        workshop_.shell(
            "directloop simulate record.csv --set input.min=0 --set input.max=100 --set reference.levels=45 "
            "--set run.steps=200 --set rig.input=Q --save tuned.dls\n"
            "directloop export tuned.dls --fmu --out . --name oven");
    }

    void aRecordOfAnFmuTrainsAControllerThatDrivesIt() {
        const QJsonObject run = answerOf("directloop drive tuned.dls --protocol fmu --port plant.fmu");
        QCOMPARE(run["stop_reason"], "completed");
        QCOMPARE(run["safe_input"], "confirmed");
        QCOMPARE(run["period_seconds"], 0.5);
        QCOMPARE(run["missed_periods"], 0);
        QVERIFY(run["settled_error_percent"].toDouble(100) < 1);
    }

    void aRecordNeverReplacesItsFmu() {
        answerOf("directloop record rig.json --protocol fmu --port plant.fmu --out plant.fmu");
        DL_VERIFY_CONTAINS(said(), "Will not write over plant.fmu");
        answerOf("directloop inspect plant.fmu");
        DL_VERIFY_CONTAINS(said(), "with the protocol fmu");
    }

    void aPlcIsRecordedFromTheCommandLine() {
        const ModbusPlc plc;
        const QString command =
            "directloop record rig.json --protocol modbus --out plc.csv --set data.samples=100 "
            "--set rig.period=0.005 '--set=rig.readings=input:3:int16*0.01' --port " +
            QString(plc.address().c_str());
        answerOf(command + " '--set=rig.input=holding:10:int16*0.001'");
        DL_VERIFY_CONTAINS(said(), "input.max: the register holding:10:int16*0.001 holds only");
        QCOMPARE(plc.connections.load(), 0U);
        QCOMPARE(answerOf(command + " --set rig.input=holding:10:float32")["safe_input"], "confirmed");
        DL_VERIFY_CONTAINS(said(), "no authentication");
        QVERIFY(plc.power == 0 && plc.temperature > 25);
        QVERIFY(readText(workshop_.path("plc.csv")).starts_with("time,u,y\n0,70,2"));
    }

    void fmpyValidatesItAndFollowsTheProgram() {
        const QString python = qEnvironmentVariable("DIRECTLOOP_FMPY");
        if (python.isEmpty()) {
            QSKIP("DIRECTLOOP_FMPY names no Python with FMPy.");
        }
        // Unlike a rig, an outside loop starts from nothing that it has watched, as an export does.
        writeText(workshop_.path("loop.py"), R"(import math, subprocess
loop = subprocess.Popen("directloop control tuned.dls".split(), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
column, y = loop.stdout.readline().split(",").index("u"), 21
print("x1,u")
for _ in range(200):
    print(y, 45, file=loop.stdin, flush=True)
    u = float(loop.stdout.readline().split(",")[column])
    print(y, u, sep=",")
    y = 21 + u / 2 + (y - 21 - u / 2) * math.exp(-0.05)
)");
        const QString printed =
            workshop_.shell("python3 loop.py > program.csv\n'" + python +
                            "' \"$TOP/tests/rig/units/fmpy_check.py\" oven.fmu program.csv");
        DL_VERIFY_CONTAINS(printed, "all held");
        DL_VERIFY_CONTAINS(printed, "Set the communication step to the controller's period, 0.5 s");
    }

    void theExportRunsAsAPlantHere() {
        // Its own reader stands in for another tool where FMPy is absent. A cold oven gets full power.
        QCOMPARE(
            answerOf(
                "directloop record rig.json --protocol fmu --port oven.fmu --out back.csv --set rig.input=y1 "
                "--set input.min=20 --set input.max=21 --set rig.safe_input=20 --set "
                "rig.parameters=target=60 "
                "--set data.samples=100")["stop_reason"],
            "completed");
        QVERIFY(readText(workshop_.path("back.csv")).ends_with(",100\n"));
    }

    void namesStayTextAndSourcesStandAlone() {
        std::string record = readText(workshop_.path("record.csv"));
        writeText(workshop_.path("odd.csv"),
                  record.replace(0, record.find('\n'), "time,<a>&amp;'u' (W),]]><!--y (°C)"));
        const QJsonObject answer = answerOf(
            "CC=no-such-compiler directloop export odd.csv --fmu --out odd --name odd --set input.min=0 "
            "--set 'title=\"/><x \1*/' --set output.max=60 --set reference.levels=40,50");
        QVERIFY(answer["fmu"] == "odd/odd.fmu" && answer["binary"].isNull());
        DL_VERIFY_CONTAINS(said(), "No C compiler was found. The FMU therefore holds only sources");

        const std::string bytes = readText(workshop_.path("odd/odd.fmu"));
        const Progress progress;
        table::ZipArchive archive(bytes, progress);
        QCOMPARE(archive.names(),
                 (Texts{"modelDescription.xml", "sources/odd.h", "sources/odd.c", "sources/odd_fmu.c"}));
        QXmlStreamReader xml(QByteArray::fromStdString(archive.unpack("modelDescription.xml")));
        QStringList told;
        while (!xml.atEnd()) {
            xml.readNext();
            for (const QXmlStreamAttribute& attribute : xml.attributes()) {
                told << attribute.name().toString() + "=" + attribute.value().toString();
            }
        }
        QVERIFY2(!xml.hasError(), qPrintable(xml.errorString()));
        for (const char* part :
             {"data: \"/><x  */.", "description=<a>&amp;'u' (W), the", "description=]]><!--y (°C), a",
              "unit=°C", "unit=W", "stepSize=0.5", "stay below 60", "Verdict: "}) {
            DL_VERIFY_CONTAINS(told.join('\n'), part);
        }
        for (const char* name : {"odd.h", "odd.c", "odd_fmu.c"}) {
            writeText(workshop_.path(name), archive.unpack(std::string("sources/") + name));
        }
        QCOMPARE(workshop_.shell(
                     "gcc -std=c99 -pedantic -Wall -Wextra -Werror -DFMI2_FUNCTION_PREFIX=odd_ -c odd_fmu.c\n"
                     "nm odd_fmu.o | grep -c ' T odd_fmi2'"),
                 "34\n");
    }
};

DL_TEST_SUITE(FmuExportTest)

} // namespace dl::test

#include "fmu_export_test.moc"
