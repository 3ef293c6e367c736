#include "tests/core/table_fixtures.h"

using namespace dl;
using namespace dl::test;

class LogLinesTest : public QObject {
    Q_OBJECT

    /// Three lines, in which {i} counts 1 2 3, {y} is 20.5 21.5 -3.25 and {u} is 51 7 60.
    static std::string linesLike(const QString& form) {
        std::string text;
        for (int line = 0; line < 3; ++line) {
            text += QString(form)
                        .replace("{i}", QString::number(line + 1))
                        .replace("{y}", std::array{"20.5", "21.5", "-3.25"}[line])
                        .replace("{u}", std::array{"51", "7", "60"}[line])
                        .toStdString() +
                    '\n';
        }
        return text;
    }

    static void addForm(const char* form, const char* expected) {
        QTest::newRow(QByteArray(form).toPercentEncoding(" :=,[](){}"))
            << QString::fromUtf8(form) << QString::fromUtf8(expected);
    }

private slots:
    void everyNumberGetsAColumn_data() {
        QTest::addColumn<QString>("form");
        QTest::addColumn<QString>("expected");
        const char* const stamped = "temp: Y | pwm: U | received[s]: 0 1 2";
        addForm("2025-03-14 09:00:0{i},123 - INFO - rig - temp={y} pwm={u}", stamped);
        addForm("[09:00:0{i}.250] INFO ctrl: temp: {y} pwm: {u}", stamped);
        addForm("9:00:0{i} PM temp {y} pwm={u}", stamped);
        addForm("09:00:0{i} INFO rig: {y},{u}", "rig: Y | rig #2: U | received[s]: 0 1 2");
        addForm("[09:00:0{i}] {y};{u}", "value: Y | value #2: U | received[s]: 0 1 2");
        addForm("[00:00:0{i}.250,000] <inf> main: {y}, {u}", "main: Y | main #2: U | received[s]: 0 1 2");
        addForm("\x1B[0;32mI ({i}00) main: temp: {y}\x1B[0m", "temp: Y | millis: 100 200 300");
        addForm("[INFO] [{i}.5] [node]: temp={y}", "temp: Y | timestamp: 1.5 2.5 3.5");
        addForm("INFO:root:temp={y} pwm={u}", "temp: Y | pwm: U");
        addForm("temp {y} C pwm {u} %", "temp[C]: Y | pwm[%]: U");
        addForm("Temp = {y} Motor speed = {u} rpm", "Temp: Y | Motor speed[rpm]: U");
        addForm("Pull: {y}kp, Flow: {u}m3/h", "Pull[kp]: Y | Flow[m3/h]: U");
        addForm("ok B:{y} /35.0 B@:{u} @:0", "B: Y | B target: 35 35 35 | B@: U | @: 0 0 0");
        addForm("T(°C):{y} x[0]={u} 1st:{i}", "T(°C)[°C]: Y | x[0]: U | 1st: 1 2 3");
        addForm("a:\u00A0{y}\u00A0b: {i}'000", "a: Y | b: 1000 2000 3000");
        addForm("X:{y}Y:{u}", "X: Y | Y: U");
        addForm("Tank 1 level: {y}, Tank 2 level: {u}", "Tank 1 level: Y | Tank 2 level: U");
        addForm("step {i} temp={y}", "step: 1 2 3 | temp: Y");
        addForm("{i} | temp: {y} | fan=ON", "value: 1 2 3 | temp: Y | fan: 1 1 1");
        addForm(R"({"a":[{i},{u}],"mode":"run","y":{y}})", "a: 1 2 3 | a #2: U | y: Y");
        addForm("temp,{y},pwm,{u}", "column 1: fault | temp: Y | column 3: fault | pwm: U");
    }

    void everyNumberGetsAColumn() {
        QFETCH(QString, form);
        QFETCH(QString, expected);
        const Table table = tableFromText(linesLike(form));
        QCOMPARE(tableText(table), expected.replace(": Y", ": 20.5 21.5 -3.25").replace(": U", ": 51 7 60"));
        QCOMPARE(linesText(table.warnings), "");
    }

    void aPrintersStatsAreFoundAmongOtherLines() {
        std::string text;
        for (int line = 0; line < 3000; ++line) {
            text += "max_accel = 3000\n";
        }
        const Table table = tableFromText(
            text +
            linesLike("Stats 10{i}.0: gcodein=0  heater_bed: temp=22.000 sysload=0.5 extruder: temp={y} "
                      "pwm={u}\nwebhooks client 28: New connection"));
        QCOMPARE(tableText(table),
                 "time[s]: 101 102 103 | gcodein: 0 0 0 | heater_bed temp: 22 22 22 | sysload: "
                 "0.5 0.5 0.5 | extruder temp: 20.5 21.5 -3.25 | extruder pwm: 51 7 60");
        QVERIFY(table.breaks.empty() && table.sampleTime == 1);
    }

    void linesThatNameOneSignalShareARow() {
        QCOMPARE(tableText(tableFromText(
                     linesLike("[09:00:0{i}][D][dallas:143]: 'Tom's bath': Got Temperature=99.0°C\n"
                               "[09:00:0{i}][D][sensor:094]: 'Tom's bath': Sending state {y} °C with 1 "
                               "decimals of accuracy\n"
                               "[09:00:0{i}][D][wifi:012]: Connected\n"
                               "[09:00:0{i}][D][switch:055]: 'Relay': Sending state ON"))),
                 "received[s]: 0 1 2 | Tom's bath[°C]: 20.5 21.5 -3.25 | Relay: 1 1 1");
        for (const char* form : {"[S][sensor]: 'y' >> {y}\n[S][sensor]: 'u' >> {u}",
                                 "Item \"y\" changed from 1 to {y}\nItem \"u\" changed from 2 to {u}"}) {
            QCOMPARE(tableText(tableFromText(linesLike(form))), "y: 20.5 21.5 -3.25 | u: 51 7 60");
        }
    }

    void sourcesThatTakeTurnsStayApart() {
        for (const char* form : {"[left] speed={y}\n[right] speed={u}", "left speed {y}\nright speed {u}"}) {
            QCOMPARE(tableText(tableFromText(linesLike(form))),
                     "left speed: 20.5 21.5 -3.25 | right speed: 51 7 60");
        }
    }

    void numbersThatGetNoColumnAreNamed() {
        const auto warningsOn = [](const std::string& text) {
            return linesText(tableFromText(text).warnings);
        };
        DL_VERIFY_CONTAINS(warningsOn(linesLike("y={y} reg=0x{u}F")),
                           "left out: line 1 (“y=20.5 reg=0x51F”) and 2 more");
        DL_VERIFY_CONTAINS(warningsOn(linesLike("y={y} u={u} S{i}")), "left out: line 2");
        DL_VERIFY_CONTAINS(warningsOn(linesLike("y={y}") + "y=1 gain=4\n"), "left out: line 4");
        DL_VERIFY_CONTAINS(warningsOn("a,b,c\n" + linesLike("rig {y},{u},{i}")), "Column “a” cannot be used");
    }

    void chatterBetweenTheLinesBreaksNothing() {
        const std::string lines = linesLike("ok\nT:{y} @:{u}");
        QCOMPARE(valuesText(tableFromText(lines + lines + lines + lines).columns[1].values),
                 "51 7 60 51 7 60 51 7 60 51 7 60");
    }

    void remarksDoNotMakeATableALog() {
        QCOMPARE(tableText(tableFromText("u,note,more\n" + linesLike("{u},gain=3,mode=2"))),
                 "u: 51 7 60 | note: fault | more: fault");
    }

    void anUnknownUnitMustBeThatOfEveryRow() {
        QCOMPARE(tableText(tableFromText("a\tb\n1.5kp\t1.5k\n2kp\t900\n0\t2k\n")),
                 "a[kp]: 1.5 2 0 | b[k]: fault");
    }

    void switchesAreOneAndZero() {
        QCOMPARE(tableText(tableFromText("a,b,c,y\nON,True,50,1\noff,FALSE,OFF,2\nOn,true,70,3\n")),
                 "a: 1 0 1 | b: 1 0 1 | c: fault | y: 1 2 3");
    }
};

DL_TEST_SUITE(LogLinesTest)
#include "log_lines_test.moc"
