#include "core/import/table/one_clock.h"
#include "tests/core/table_fixtures.h"

#include <numeric>

using namespace dl;
using namespace dl::test;

class ClocksTest : public QObject {
    Q_OBJECT

    static QString timeIn(const std::string& text, const ReadOptions& options = {}) {
        const Table table = tableFromText(text, options);
        return table.timeColumn ? tableText({.columns = {table.columns[*table.timeColumn]}}) : "none";
    }

    /// The rows from `first` to 59 in steps of `every`, as `line` writes them.
    static Table fileOf(const std::string& name, const std::string& header,
                        const std::function<std::string(int)>& line, int first = 0, int every = 1) {
        std::string text = header;
        for (int row = first; row < 60; row += every) {
            text += line(row) + '\n';
        }
        Table table = tableFromText(text);
        table.source = name;
        return table;
    }

    static std::string inputAt(int row) { return std::to_string(row / 2 * 7 % 5); }
    static std::string stateAt(int row) { return std::to_string(row * row % 17); }

    static TrainingData together(const std::vector<Table>& tables, const ImportOptions& options = {}) {
        Progress progress;
        return importData(tables, options, progress);
    }

private slots:
    void fallingTimeIsReversed() {
        const Table table = tableFromText("n,t,y\n1,00:00:01,5\n2,00:00:00,6\n,,\n3,23:59:59,8\n");
        QCOMPARE(tableText(table), "n: 3 2 1 | t[s]: -2 -1 0 | y: 8 6 5");
        QCOMPARE(table.breaks, std::vector<std::size_t>{1});
        DL_VERIFY_CONTAINS(linesText(table.warnings), "reversed");
        QCOMPARE(tableText(tableFromText("time_left,y\n3,1\n2,5\n1,7\n")), "time_left: 3 2 1 | y: 1 5 7");
        const Table unnamed = fileOf("", "a,u,y\n", [](int row) {
            return std::to_string(-row) + ',' + inputAt(row) + ',' + stateAt(row);
        });
        QCOMPARE(imported(unnamed, {.roles = {.time = "a"}}).states[0].values.front(), 59 * 59 % 17);
    }

    void theTrueClockIsChosen() {
        QCOMPARE(timeIn(",Time,y\n0,0,1\n1,5,2\n2,10,4\n"), "Time: 0 5 10");
        QCOMPARE(timeIn("0,0,7,1\n1,0.5,3,2\n2,1,7,4\n"), "column 2: 0 0.5 1");
        QCOMPARE(timeIn("deg_s,rate_deg_s,l_per_min\n1,1,1\n2,2,2\n3,3,3\n"), "none");
        QCOMPARE(tableText(tableFromText("rate_deg_s,a m/s2,t_ms\n1,2,3\n")),
                 "rate_deg_s[deg/s]: 1 | a m/s2[m/s²]: 2 | t_ms[ms]: 3");
    }

    void partsOfAClockAreOne() {
        QCOMPARE(
            timeIn("Date,Time,ms\n2025-03-14,09:00:00,500\n2025-03-14,09:00:01,0\n2025-03-16,09:00:01,250\n"),
            "Time[s]: 0.5 1 172801.25");
        QCOMPARE(timeIn("hour,minute,second,y\n0,59,59,1\n1,0,0,2\n1,0,1,4\n"), "hour[s]: 3599 3600 3601");
        QCOMPARE(timeIn("sec,nanosec,y\n7,500000000,1\n8,0,2\n"), "sec[s]: 7.5 8");
        QCOMPARE(timeIn("Time,ms\n09:00:00,1000\n09:00:01,2000\n09:00:02,3000\n"), "Time[s]: 0 1 2");
    }

    void minutesAndSecondsCanBeChosen() {
        const std::string rows = "59:59,1\n00:00,2\n00:01,3\n";
        QCOMPARE(timeIn("t,y\n" + rows, {.dateOrder = DateOrder::MinutesFirst}), "t[s]: 0 1 2");
        QCOMPARE(timeIn("t (mm:ss),y\n" + rows), "t (mm:ss)[s]: 0 1 2");
        QCOMPARE(timeIn("t,y\n10:30,1\n10:31,2\n"), "t[s]: 0 60");
    }

    void longTablesGetAColumnForEachTag() {
        const auto spread = [](const std::string& rows) {
            return tableText(tableFromText("time,tag,value\n" + rows));
        };
        const QString both = "time: 0 1 2 | y: 5 6 8 | u: 1 0 1";
        QCOMPARE(spread("0,y,5\n0.01,u,1\n1,y,6\n1.02,u,0\n1.99,u,1\n2,y,8\n"), both);
        QCOMPARE(spread("0,y,5\n1,y,6\n2,y,8\n0,u,ON\n1,u,OFF\n2,u,ON\n"), both);
        QCOMPARE(spread("2,y,8\n2,u,1\n1,y,6\n1,u,0\n0,y,5\n0,u,1\n"), both);
        QCOMPARE(spread("0,y,5\n1,y,6\n1,u,7\n2,y,8\n3,y,9\n3,s,RUN\n3,u,2\n4,y,1\n"),
                 "time: 0 1 2 3 4 | y: 5 6 8 9 1 | u: _ 7 7 2 2 | s: fault");
        QCOMPARE(tableText(tableFromText("t,id,val,unit\n0,1,5,V\n0,2,6,K\n1,1,7,V\n1,2,8,K\n")),
                 "t: 0 1 | id 1[V]: 5 7 | id 2[K]: 6 8");
    }

    void phasesAreNoTags() {
        QCOMPARE(tableText(tableFromText("t,mode,y\n0,a,5\n1,a,6\n2,b,8\n3,b,9\n4,a,7\n5,a,5\n")),
                 "t: 0 1 2 3 4 5 | mode: fault | y: 5 6 8 9 7 5");
        QCOMPARE(tableText(tableFromText("name,t,u,value\na,0,1,5\na,1,3,6\nb,0,2,8\nb,1,7,9\n")),
                 "name: fault | t: 0 1 0 1 | u: 1 3 2 7 | value: 5 6 8 9");
    }

    void aSignalThatStopsIsNotHeld() {
        std::vector<double> clock(30);
        std::iota(clock.begin(), clock.end(), 0);
        const std::span<const double> early = std::span(clock).first(26);
        const std::vector<double> held = table::heldOnto(clock, {early, early});
        QCOMPARE(valuesText(std::span(held).last(6)), "24 25 25 _ _ _");
    }

    void filesWithoutTimeStandSideBySide() {
        const TrainingData data = together({fileOf("y.txt", "", stateAt), fileOf("u.txt", "", inputAt)});
        QCOMPARE(data.input.name + data.states.at(0).name, "uy");
        QCOMPARE(data.rows(), 60U);
        DL_VERIFY_CONTAINS(refusal([] {
                               together({fileOf("y.txt", "", stateAt, 5), fileOf("u.txt", "", inputAt)},
                                        {.roles = {"u", {"y"}}});
                           }),
                           "“y” has 55 rows, but “u” has 60");
    }

    void filesWithClocksMeetOnTheStates() {
        const auto stamped = [](const auto& value) {
            return [&value](int row) {
                return "09:00:" + std::to_string(100 + row).substr(1) + ',' + value(row);
            };
        };
        const TrainingData data = together({fileOf("pump.csv", "time,value\n", stamped(inputAt), 0, 2),
                                            fileOf("level.csv", "time,value\n", stamped(stateAt), 3)});
        QCOMPARE(data.input.name, "pump");
        QCOMPARE(data.sampleTime, 1.0);
        QCOMPARE(data.rows(), 57U);
        for (int row = 3; row < 60; ++row) {
            QCOMPARE(exactText(data.input.values[row - 3]) + exactText(data.states[0].values[row - 3]),
                     inputAt(row) + stateAt(row));
        }
    }

    void experimentsWithOtherNamesStillJoinByNumber() {
        const auto both = [](int row) { return inputAt(row) + ',' + stateAt(row); };
        QCOMPARE(
            together({fileOf("a", "u1,y1\n", both), fileOf("b", "u2,y2\n", both)}, {.roles = {"1", {"2"}}})
                .rows(),
            120U);
    }
};

DL_TEST_SUITE(ClocksTest)
#include "clocks_test.moc"
