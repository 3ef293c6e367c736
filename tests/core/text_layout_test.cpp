#include "tests/core/table_fixtures.h"

using namespace dl;
using namespace dl::test;

class TextLayoutTest : public QObject {
    Q_OBJECT

    static void addForm(const char* name, const QByteArray& text,
                        const char* expected = "u: 1.5 2 3 | y: -4 5.25 6") {
        QTest::newRow(name) << text << QString::fromUtf8(expected);
    }

private slots:
    void readsEveryForm_data() {
        QTest::addColumn<QByteArray>("text");
        QTest::addColumn<QString>("expected");
        const char* const unnamed = "column 1: 1.5 2 3 | column 2: -4 5.25 6";
        const char* const withUnits = "u[V]: 1.5 2 3 | y[m/s]: -4 5.25 6";
        addForm("commas", "u,y\n1.5,-4\n2,5.25\n3,6\n");
        addForm("padded", "u , y \n 1.5 , -4\n2, 5.25\n3,\t6\n");
        addForm("semicolons", "u;y\n1,5;-4\n2;5,25\n3;6\n");
        addForm("tabs", "u\ty\n1,5\t-4\n2\t5,25\n3\t6\n");
        addForm("spaces", "  u     y\n1.5    -4\n  2  5.25\n  3 \t 6 \n");
        addForm("spaces and decimal commas", "u y\n1,5 -4\n2 5,25\n3 6\n");
        addForm("all quoted", "\"u\",\"y\"\n\"1,5\",\"-4\"\n\"2\",\"5,25\"\n\"3\",\"6\"\n");
        addForm("mixed line ends", "u,y\r\n1.5,-4\r2,5.25\r\r\n3,6");
        addForm("blank lines", "\nu,y\n\n1.5,-4\n  \n2,5.25\n3,6\n\n\n");
        addForm("trailing separators", "u,y,\n1.5,-4,\n2,5.25,,\n3,6\n,,\n");
        addForm("title", "Run 7, tank rig\nOperator,Ada\nGain,2\n\nu,y\n1.5,-4\n2,5.25\n3,6\n");
        addForm("numbers in the preamble", "3,2\nu,y\n1.5,-4\n2,5.25\n3,6\n");
        addForm("separator hint", "sep=;\nu;y\n1.5;-4\n2;5.25\n3;6\n");
        addForm("comments", "# rig, new\nu,y\n% raw, unscaled\n1.5,-4\n// pause\n2,5.25\n3,6\n");
        addForm("header in a comment", "# made by a script\n# u y\n1.5 -4\n2 5.25\n3 6\n");
        addForm("rule", "u    y\n---  ---\n1.5  -4\n2  5.25\n3  6\n");
        addForm("group names", "Inputs,Outputs\nu,y\n1.5,-4\n2,5.25\n3,6\n");
        addForm("half-written row", "u,y\n1.5,-4\n2,5.25\n3,6\n4.");
        addForm("half-written number", "u,y\n1.5,-4\n2,5.25\n3,6\n4,1e-");
        addForm("totals", "u,y\n1.5,-4\n2,5.25\n3,6\nTotal,7.25\nEnd of log\n");
        addForm("no header", "1.5,-4\n2,5.25\n3,6\n", unnamed);
        addForm("title only", "The first run\n1.5 -4\n2 5.25\n3 6\n", unnamed);
        addForm("first line cut", "25\n1.5,-4\n2,5.25\n3,6\n", unnamed);
        addForm("units row", "u,y\nV,m/s\n1.5,-4\n2,5.25\n3,6\n", withUnits);
        addForm("bracketed units row", "u y\n[V] [m/s]\n1.5 -4\n2 5.25\n3 6\n", withUnits);
        addForm("units beside numbers", "u,y\n1.5V,-4 m/s\n2V,5.25 m/s\n3V,6 m/s\n", withUnits);
        addForm("units in names", "u (V) y [m]\n1 2\n3 4\n", "u (V)[V]: 1 3 | y [m][m]: 2 4");
        addForm("names of two words", "pump in   tank level\n1 2\n3 4\n", "pump in: 1 3 | tank level: 2 4");
        addForm("quoted names", "\"a,b;c\",\"say \"\"y\"\"\nnow\"\n1,2\n3,4\n",
                "a,b;c: 1 3 | say \"y\" now: 2 4");
        addForm("equal names", "u,u,u\n1,2,3\n", "u: 1 | u #2: 2 | u #3: 3");
        addForm("numbers as names", ",0,1\n0,1.5,2\n1,2.5,3\n", "column 1: 0 1 | 0: 1.5 2.5 | 1: 2 3");
        addForm("gaps", "u,y\n,1\nNaN,2\n3,#N/A\nNA,4\n5,6\n7,8\n", "u: _ _ 3 _ 5 7 | y: 1 2 _ 4 6 8");
        addForm("short row", "u,y\n1,2\n3\n5,6\n", "u: 1 3 5 | y: 2 _ 6");
        addForm("short row between spaces", "u y\n1 2\n3\n5 6\n", "u: 1 _ 5 | y: 2 _ 6");
        addForm("rows run together", "u,y\n1,2\n3,45,6\n7,8\n", "u: 1 _ 7 | y: 2 _ 8");
        addForm("stray quotation mark", "u,y,note\n1,2,\"5 inch\n3,4,ok\n", "u: 1 3 | y: 2 4 | note: fault");
        addForm("text in the second row", "u,y\n1,2\nbad,bad\n3,4\n5,6\n", "u: fault | y: fault");
        addForm("serial monitor", "Ready!\nu: 1.5 V, y: -4 m/s\nu: 2 V, y: 5.25 m/s\nu: 3 V, y: 6 m/s\n",
                withUnits);
        addForm("text in the first row", "u,y,z\nbad,bad,1\n2,3,4\n5,6,7\n",
                "u: fault | y: fault | z: 1 4 7");
        addForm("foreign units", "Zeit;n;y\nms;U/min;Stk\n1;2;3\n", "Zeit[ms]: 1 | n[U/min]: 2 | y[Stk]: 3");
        addForm("serial plotter", "u:1.5,y:-4\nu:2,y:5.25\nu:3,y:6\n");
        addForm("assignments", "u=1,5 y=-4\nu=2 y=5,25\nu=3 y=6\n");
        addForm("one value a line", "u = 1.5\ny = -4\nu = 2\ny = 5.25\nu = 3\ny = 6\n");
        addForm("monitor joined late", "y:9\nu:1 y:2\nu:3 y:4\n", "u: _ 1 3 | y: 9 2 4");
        addForm("monitor with text", "u:1 y:2\nu:3 y:ERR\nu:5 y:6\n", "u: 1 3 5 | y: fault");
        addForm("stamped labels", "10:00:00.000 -> u:1 y:2\n10:00:00.250 -> u:3 y:4\n",
                "u: 1 3 | y: 2 4 | received[s]: 0 0.25");
        addForm("stamped values", "10:00:00.000 -> u,y\n10:00:01.000 -> 1,2\n10:00:01.500 -> 3,4\n",
                "time[s]: 0 0.5 | u: 1 3 | y: 2 4");
    }

    void readsEveryForm() {
        QFETCH(QByteArray, text);
        QFETCH(QString, expected);
        QCOMPARE(tableText(tableFromText(text.toStdString())), expected);
    }

    void readsLabViewSegments() {
        const std::string segment =
            "Channels\t2\t\t\nSamples\t2\t2\t\nY_Unit_Label\tV\tm\t\nX_Dimension\tTime\tTime\t\n"
            "X0\t0\t0\t\nDelta_X\t0,25\t0,25\t\n***End_of_Header***\t\t\t\nX_Value\tu\ty\tComment\n"
            "\t1,5\t2\n\t3\t4\n\t5\t6\n\t7\t8\n";
        const Table table =
            tableFromText("LabVIEW Measurement\t\nSeparator\tTab\n***End_of_Header***\t\n\t\n" + segment +
                          "\t\n" + segment);
        DL_VERIFY_CONTAINS(tableText(table), "u[V]: 1.5 3 5 7 1.5 3 5 7 | y[m]: 2 4 6 8 2 4 6 8");
        QCOMPARE(table.breaks, std::vector<std::size_t>{4});
        QCOMPARE(table.sampleTime.value(), 0.25);
    }

    void readsOscilloscopes() {
        const Table stated =
            tableFromText("Model,X1\nSample Interval,2e-3\nRecord Length,2\n\nCH1,CH2\n1,2\n3,4\n");
        QCOMPARE(tableText(stated), "CH1: 1 3 | CH2: 2 4");
        QCOMPARE(stated.sampleTime.value(), 0.002);
        const Table numbered = tableFromText("x-axis,1,2\nsecond,Volt,Volt\n-1E-3,5,6\n+1E-3,7,8\n");
        QCOMPARE(tableText(numbered), "x-axis[second]: -0.001 0.001 | 1[Volt]: 5 7 | 2[Volt]: 6 8");
        QCOMPARE(numbered.sampleTime.value(), 0.002);
        const Table counted = tableFromText("X,CH1,Start,Increment,\nSequence,Volt,-1,2e-3,\n0,5,\n1,7,\n");
        DL_VERIFY_CONTAINS(tableText(counted), "CH1[Volt]: 5 7");
        QCOMPARE(counted.sampleTime.value(), 0.002);
        const Table beside = tableFromText("Record Length,4,,0,5\nSource,CH1,,1,6\n,,,2,7\n,,,3,8\n,,,4,9\n");
        DL_VERIFY_CONTAINS(tableText(beside), "column 4: 0 1 2 3 4 | column 5: 5 6 7 8 9");
    }

    void breaksWhereTheRecordIsInterrupted() {
        const Table table = tableFromText("u,y\n1,1\n,\n2,2\nu,y\n3,3\nRestarting\n4,4\n#5,5\n6,6\n\n7,7\n");
        QCOMPARE(valuesText(table.columns[0].values), "1 2 3 4 6 7");
        QCOMPARE(table.breaks, (std::vector<std::size_t>{1, 2, 3, 4}));
        DL_VERIFY_CONTAINS(linesText(table.warnings), "line 7 (“Restarting”)");
    }

    void dropsALastNumberThatLacksDigits() {
        const std::string rows = "u,y\n" + QByteArray("1,12.50\n").repeated(12).toStdString();
        QCOMPARE(tableFromText(rows + "1,12.75").columns[1].values.back(), 12.75);
        const Table cut = tableFromText(rows + "1,1");
        QCOMPARE(cut.columns[1].values.size(), 12U);
        DL_VERIFY_CONTAINS(linesText(cut.warnings), "half written: line 14");
    }

    void followsTheOptions() {
        QCOMPARE(tableText(tableFromText("10,20\n1,2\n", {.header = HeaderRow::Present})), "10: 1 | 20: 2");
        QCOMPARE(tableText(tableFromText("u,y\n1,2\n", {.header = HeaderRow::Absent})),
                 "column 1: 1 | column 2: 2");
        QCOMPARE(tableText(tableFromText("u\n1,5\n2,5\n", {.separator = Separator::Semicolon})),
                 "u: 1.5 2.5");
        const Table skipped = tableFromText("7,7\n7,7\nu,y\n1,2\n3,4\n5,x\n", {.skipLines = 2});
        QCOMPARE(tableText(skipped), "u: 1 3 5 | y: fault");
        QCOMPARE(skipped.columns[1].fault, "line 6 holds “x”");
    }

    void refusesWhatIsNoTable() {
        const auto refusalOf = [](const std::string& text, const ReadOptions& options = {}) {
            return keyedRefusal([&] { tableFromText(text, options); });
        };
        DL_VERIFY_CONTAINS(refusalOf(" \n"), "data.file: The file is empty");
        DL_VERIFY_CONTAINS(refusalOf("u,y\n"), "no data rows");
        DL_VERIFY_CONTAINS(refusalOf("1,2\nu,y\n"), "no data rows");
        DL_VERIFY_CONTAINS(refusalOf(std::string(100, '\1')), "not a text table");
        DL_VERIFY_CONTAINS(refusalOf("u,y\n1,5,2,5\n3,5,4,5\n"), "2 names, but the rows have 4");
        DL_VERIFY_CONTAINS(refusalOf("1,2\n", {.skipLines = 5}), "data.skip_lines: ");
        DL_VERIFY_CONTAINS(refusalOf("1;2\n", {.separator = Separator::Tab}), "data.separator: ");
        DL_VERIFY_CONTAINS(refusalOf(QByteArray("1,").repeated(2000).toStdString()),
                           "more than 1024 columns");
    }

    void stopsWhenCancelled() {
        Progress progress;
        progress.cancel();
        QVERIFY_THROWS_EXCEPTION(Cancelled, table::readText("u,y\n1,2\n", {}, progress));
    }
};

DL_TEST_SUITE(TextLayoutTest)
#include "text_layout_test.moc"
