#include "core/base/random.h"
#include "core/import/repair/unwrapping.h"
#include "tests/core/table_fixtures.h"

#include <numbers>

using namespace dl;
using namespace dl::test;

class RecordRepairsTest : public QObject {
    Q_OBJECT

    static constexpr std::size_t kRows = 600;
    static constexpr double kStep = 0.5;

    /// Time, steps of the input and a lag's answer, which is rounded to `digit`.
    static Table cleanLog(std::uint64_t seed, double digit = 1.0 / 1024) {
        Random random(seed);
        Table table{.columns = {{"t", "s"}, {"u"}, {"y"}}, .timeColumn = 0};
        double input = 0;
        double state = 0;
        for (std::size_t row = 0; row < kRows; ++row) {
            input = row % 47 == 0 ? std::round(random.uniform(0, 100)) : input;
            table.columns[0].values.push_back(kStep * static_cast<double>(row));
            table.columns[1].values.push_back(input);
            table.columns[2].values.push_back(digit * std::round(state / digit));
            state += (input / 10 - state) / 30;
        }
        return table;
    }

    static void eraseRows(Table& table, std::size_t first, std::size_t count) {
        for (Column& column : table.columns) {
            column.values.erase(column.values.begin() + first, column.values.begin() + first + count);
        }
    }

    static bool changesAt(const Column& column, std::size_t row) {
        return row == 0 || column.values[row] != column.values[row - 1];
    }

    static void compareWithLog(const TrainingData& data, const Table& log, std::size_t rows = kRows) {
        QCOMPARE(data.input.name, "u");
        QVERIFY(data.breaks.empty() && data.bridgedRows.empty());
        QCOMPARE(data.sampleTime, kStep);
        QCOMPARE(valuesText(data.input.values), valuesText(std::span(log.columns[1].values).first(rows)));
        QCOMPARE(valuesText(data.states.at(0).values),
                 valuesText(std::span(log.columns[2].values).first(rows)));
    }

    static std::size_t rowsUpToLastChange(const Table& log) {
        std::size_t rows = kRows;
        while (!changesAt(log.columns[1], rows - 1) && !changesAt(log.columns[2], rows - 1)) {
            --rows;
        }
        return rows;
    }

private slots:
    void missedRowsAreBridgedButAreNoSamples() {
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            const Table log = cleanLog(seed);
            Table table = log;
            Random random(seed);
            std::vector<std::size_t> lost;
            for (std::size_t first = kRows - 20; first > 40; first -= 10 + random.below(30)) {
                const std::size_t count = 1 + random.below(5);
                if (seed % 2 == 0) {
                    eraseRows(table, first, count);
                } else {
                    std::fill_n(table.columns[2].values.begin() + first, count, NAN);
                }
                for (std::size_t row = first + count; row-- > first;) {
                    lost.insert(lost.begin(), row);
                }
            }
            const TrainingData data = imported(table);
            QVERIFY(data.breaks.empty());
            QCOMPARE(data.rows(), kRows);
            QCOMPARE(data.bridgedRows, lost);
            DL_VERIFY_CONTAINS(linesText(data.notes), "Bridged " + QString::number(lost.size()));
            for (const std::size_t row : lost) {
                DL_VERIFY_NEAR(data.states[0].values[row], log.columns[2].values[row], 0.5);
                QCOMPARE(data.input.values[row],
                         seed % 2 == 0 ? data.input.values[row - 1] : log.columns[1].values[row]);
            }
            for (const std::size_t row : data.sampleRows()) {
                QCOMPARE(data.states[0].values[row], log.columns[2].values[row]);
                QCOMPARE(data.states[0].values[row + 1], log.columns[2].values[row + 1]);
            }
        }
    }

    void bridgedRowsKeepTheirMarkThroughLaterSteps() {
        Table table = cleanLog(1);
        eraseRows(table, 100, 2);
        QCOMPARE(imported(table, {.every = 2}).bridgedRows, std::vector<std::size_t>{50});
        QCOMPARE(imported(table, {.lags = 1}).bridgedRows, (std::vector<std::size_t>{99, 100, 101}));
        QCOMPARE(imported(table, {.inputBefore = -1}).bridgedRows, (std::vector<std::size_t>{160, 161}));
        QCOMPARE(imported(table, {.maxSamples = 200}).whole->bridgedRows,
                 (std::vector<std::size_t>{100, 101}));
    }

    void longGapsAndLeapsStillCut() {
        Table table = cleanLog(1);
        eraseRows(table, 100, 6);
        QCOMPARE(imported(table).breaks, std::vector<std::size_t>{100});
        table = cleanLog(1);
        eraseRows(table, 100, 1);
        std::ranges::for_each(std::span(table.columns[2].values).subspan(100),
                              [](double& value) { value += 5; });
        QCOMPARE(imported(table).breaks, std::vector<std::size_t>{100});
    }

    void aLateStampIsNoMissedRow() {
        Table table = cleanLog(1);
        table.columns[0].values[100] += 0.7 * kStep;
        compareWithLog(imported(table), table);
    }

    void aFalseFirstReadingIsLeftOut() {
        Table table = cleanLog(1);
        table.columns[2].values.front() = 5;
        QCOMPARE(imported(table).rows(), kRows - 1);
    }

    void unchangedCellsAreHeld() {
        for (std::uint64_t seed = 0; seed < 10; ++seed) {
            const Table log = cleanLog(seed, 0.125);
            Table table = log;
            for (const std::size_t column : {1U, 2U}) {
                for (std::size_t row = 0; row < kRows; ++row) {
                    table.columns[column].values[row] =
                        changesAt(log.columns[column], row) ? log.columns[column].values[row] : NAN;
                }
            }
            compareWithLog(imported(table), log);
            DL_VERIFY_CONTAINS(linesText(imported(table).notes), "on change");
            QCOMPARE(imported(table, {.firstRow = 11}).input.values.front(), log.columns[1].values[10]);
        }
    }

    void signalsThatTakeTurnsShareARow() {
        const Table log = cleanLog(1);
        for (const double delay : {0.0, 0.004, 0.2}) {
            std::string inputFirst = "t (s),u,y\n";
            std::string stateFirst = inputFirst;
            for (std::size_t row = 0; row < kRows; ++row) {
                const double time = log.columns[0].values[row];
                const std::string input = ',' + exactText(log.columns[1].values[row]) + ",\n";
                const std::string state = ",," + exactText(log.columns[2].values[row]) + '\n';
                inputFirst.append(exactText(time))
                    .append(input)
                    .append(exactText(time + delay))
                    .append(state);
                stateFirst.append(exactText(time))
                    .append(state)
                    .append(exactText(time + delay))
                    .append(input);
            }
            compareWithLog(imported(tableFromText(inputFirst)), log);
            compareWithLog(imported(tableFromText(stateFirst)), log);
        }
    }

    void logsOnChangeGetAnEvenClock() {
        for (std::uint64_t seed = 0; seed < 10; ++seed) {
            const Table log = cleanLog(seed, 0.25);
            std::string tagged = "tag,value,time (s)\n";
            std::string fullRows = "time (s),u,y\n";
            for (std::size_t row = 0; row < kRows; ++row) {
                const auto cell = [&](std::size_t column) {
                    return exactText(log.columns[column].values[row]);
                };
                for (const std::size_t column : {1U, 2U}) {
                    tagged += changesAt(log.columns[column], row)
                                  ? log.columns[column].name + ',' + cell(column) + ',' + cell(0) + '\n'
                                  : "";
                }
                const bool changes = changesAt(log.columns[1], row) || changesAt(log.columns[2], row);
                fullRows += changes ? cell(0) + ',' + cell(1) + ',' + cell(2) + '\n' : "";
            }
            for (const std::string& text : {tagged, fullRows}) {
                const TrainingData data = imported(tableFromText(text));
                compareWithLog(data, log, rowsUpToLastChange(log));
                DL_VERIFY_CONTAINS(linesText(data.notes), "on an even clock of 0.5 s");
            }
        }
    }

    void aSwitchBetweenTwoReadingsCountsInPart() {
        std::string text = "time (s),tag,value\n0,heater,off\n103,heater,on\n252,heater,off\n256,heater,on\n";
        for (int row = 0; row < 40; ++row) {
            text += std::to_string(10 * row) + ",room," + std::to_string(row * row) + '\n';
        }
        const TrainingData data = imported(tableFromText(text), {.roles = {"heater", {"room"}}});
        QCOMPARE(data.sampleTime, 10.0);
        DL_VERIFY_NEAR(data.input.values[10], 0.7, 1e-9);
        DL_VERIFY_NEAR(data.input.values[25], 0.6, 1e-9);
    }

    void aSensorThatIsUnavailableIsNotHeld() {
        std::string text = "time (s),tag,value\n0,heater,off\n333,heater,on\n";
        for (int row = 0; row < 60; ++row) {
            text += std::to_string(row * row) + ",room," + (row == 50 ? "unavailable" : std::to_string(row)) +
                    '\n';
        }
        QVERIFY(!imported(tableFromText(text), {.roles = {"heater", {"room"}}}).bridgedRows.empty());
    }

    void countersAndAnglesAreUnwrapped() {
        for (const double period : {2 * std::numbers::pi, 360.0, 1024.0, 65'536.0, 4'294'967'296.0}) {
            for (std::uint64_t seed = 0; seed < 10; ++seed) {
                Table table = cleanLog(seed);
                const double lowest = seed % 2 == 0 ? 0 : -period / 2;
                std::vector<double> positions;
                double position = period / 4;
                for (double& value : table.columns[2].values) {
                    position += (value - 2) * period / 100;
                    const double read =
                        positions.emplace_back(period > 360 ? std::round(position) : position);
                    value = read - period * std::floor((read - lowest) / period);
                }
                const TrainingData data = imported(table);
                DL_VERIFY_CONTAINS(linesText(data.notes), "wrap");
                for (std::size_t row = 0; row < kRows; ++row) {
                    DL_VERIFY_NEAR(data.states[0].values.at(row), positions[row], 1e-9 * period);
                }
                QCOMPARE(imported(table, {.unwrap = false}).states[0].values, table.columns[2].values);
            }
        }
    }

    void whatMerelyJumpsIsNotUnwrapped() {
        for (const double top : {1.0, 6.28, 255.0, 359.0, 1023.0, 65'535.0}) {
            for (const double noise : {0.0, 0.01}) {
                for (const double pace : {1.0, 0.97, 0.6}) {
                    Random random(1);
                    std::vector<double> values;
                    double level = 0;
                    for (std::size_t row = 0; row < kRows; ++row) {
                        level += pace * ((row % 40 < 20 ? 0 : top) - level);
                        const double read = std::clamp(level + top * random.uniform(-noise, noise), 0.0, top);
                        values.push_back(top > 7 ? std::round(read) : read);
                    }
                    QVERIFY(!importing::unwrap(values, {}));
                }
            }
        }
    }

    void aMillisecondCounterThatOverflowsIsOneClock() {
        const Table log = cleanLog(1);
        Table table = log;
        table.columns[0].unit = "ms";
        for (double& time : table.columns[0].values) {
            time = std::fmod(1000 * time, 65'536);
        }
        compareWithLog(imported(table), log);
    }
};

DL_TEST_SUITE(RecordRepairsTest)
#include "record_repairs_test.moc"
