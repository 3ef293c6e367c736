#include "tests/core/table_fixtures.h"

#include <sstream>

using namespace dl;
using namespace dl::test;

class ImportTest : public QObject {
    Q_OBJECT

    template <typename Formula>
    static Column columnOf(const std::string& name, std::size_t rows, Formula formula) {
        Column column{.name = name};
        for (std::size_t row = 0; row < rows; ++row) {
            column.values.push_back(formula(static_cast<double>(row)));
        }
        return column;
    }

    /// Row r holds u = r mod 4 and y = r², so that each row of a result shows where it came from.
    static Table squares(std::size_t rows = 100) {
        return {.columns = {columnOf("u", rows, [](double row) { return std::fmod(row, 4); }),
                            columnOf("y", rows, [](double row) { return row * row; })}};
    }

    template <typename Formula>
    static Table timed(Formula timeOfRow, const std::string& unit = "s") {
        Table table = squares();
        table.timeColumn = table.columns.size();
        table.columns.emplace_back(columnOf("t", 100, timeOfRow)).unit = unit;
        return table;
    }

    static QString head(const Signal& signal) { return valuesText(std::span(signal.values).first(3)); }

    static QString guessed(const std::string& text) {
        const ColumnRoles roles = guessRoles(tableFromText(text));
        return QString::fromStdString(roles.input + " > " + join(roles.states, ",") + " @ " + roles.time);
    }

    static QString refusalOf(const Table& table, const ImportOptions& options) {
        return keyedRefusal([&] { imported(table, options); });
    }

private slots:
    void keepsACleanTableAsItIs() {
        const Table table = squares();
        const TrainingData data = imported(table, {.roles = {"u", {"2"}}});
        QCOMPARE(data.input.values, table.columns[0].values);
        QCOMPARE(data.states.at(0).values, table.columns[1].values);
        QVERIFY(data.breaks.empty() && data.notes.empty());
        DL_VERIFY_CONTAINS(linesText(imported(table).notes), "Guessed “u” as the input");
    }

    void guessesRoles() {
        QCOMPARE(guessed("t,level,pump,setpoint,gain,note\n0,1,2,3,1,a\n1,3,5,6,1,b\n"), "pump > level @ t");
        QCOMPARE(guessed("x1,x2,u\n1,2,3\n4,6,8\n"), "u > x1,x2 @ ");
        QCOMPARE(guessed("uA,uB,yA,yB\n1,2,3,4\n5,6,7,8\n"), "uA > yA @ ");
        QCOMPARE(guessed("n,a,b\n1,3,0\n2,5,0\n3,4,0\n4,7,0\n5,6,9\n"), "b > a @ ");
        QCOMPARE(guessed("u,y\n1,(2)\n3,(4)\n7,5\n"), "u > y @ ");
        QCOMPARE(guessed("u,y\n1,2\n3,2\n"), "u >  @ ");
    }

    void findsColumnsLoosely() {
        const Table table = tableFromText("Speed (rpm),a,A\n1,2,3\n");
        QCOMPARE(findColumn(table, "speed").value(), 0U);
        QCOMPARE(findColumn(table, "A").value(), 2U);
        QCOMPARE(findColumn(table, "2").value(), 1U);
        QVERIFY(!findColumn(table, "0") && !findColumn(table, "4") && !findColumn(table, "1.5"));
    }

    void selectsAWholeMatrixByItsName() {
        Table table = squares();
        table.columns[1].name = "y(1)";
        table.columns.push_back(columnOf("y(2)", 100, [](double row) { return -row; }));
        QCOMPARE(head(imported(table, {.roles = {"u", {"y"}}}).states.at(1)), "-0 -1 -2");
        DL_VERIFY_CONTAINS(refusalOf(table, {.roles = {"y", {"u"}}}), "data.input: “y” is a matrix");
    }

    void namesTheSettingAtFault() {
        Table table = squares();
        table.columns.push_back(columnOf("short", 30, [](double row) { return row; }));
        DL_VERIFY_CONTAINS(
            refusalOf(table, {.roles = {"u", {"shirt"}}}),
            "data.states: There is no column “shirt”. Did you mean “short”? The columns are “u”, “y”");
        DL_VERIFY_CONTAINS(refusalOf(table, {.roles = {"u", {"short"}}}), "has 30 rows");
        DL_VERIFY_CONTAINS(refusalOf(table, {.roles = {"u", {"u"}}}), "is the input");
        DL_VERIFY_CONTAINS(refusalOf(table, {.roles = {"u", {"y", "2"}}}), "named twice");
        DL_VERIFY_CONTAINS(refusalOf(table, {.firstRow = 101}), "data.first_row: ");
        DL_VERIFY_CONTAINS(refusalOf(table, {.firstRow = 9, .lastRow = 8}), "data.last_row: ");
        DL_VERIFY_CONTAINS(refusalOf(table, {.resample = 1}), "data.resample: ");
        DL_VERIFY_CONTAINS(refusalOf(table, {.every = 0}), "data.every: ");
        DL_VERIFY_CONTAINS(refusalOf(table, {.every = 50}), "Too few rows");
        DL_VERIFY_CONTAINS(refusalOf(table, {.lags = 8}), "data.lags: ");
        DL_VERIFY_CONTAINS(refusalOf(table, {.lags = 7, .velocity = true}), "data.velocity: ");
        DL_VERIFY_CONTAINS(refusalOf(table, {.maxSamples = 1}), "data.max_samples: ");
        DL_VERIFY_CONTAINS(refusalOf(timed([](double row) { return std::fmod(row, 3); }), {}), "data.time: ");
        DL_VERIFY_CONTAINS(refusalOf(timed([](double row) { return row; }), {.resample = 1e-9}),
                           "10 million rows");
    }

    void mindsTextOnlyInColumnsInUse() {
        std::string text = "u,y,z\n";
        for (int row = 0; row < 30; ++row) {
            text +=
                std::to_string(row % 3) + ',' + std::to_string(row * row) + (row == 10 ? ",oops\n" : ",1\n");
        }
        const Table table = tableFromText(text);
        QCOMPARE(imported(table, {.roles = {"u", {"y"}}}).rows(), 30U);
        DL_VERIFY_CONTAINS(refusalOf(table, {.roles = {"u", {"z"}}}),
                           "data.states: Column “z” cannot be read as numbers: line 12 holds “oops”");
    }

    void formsNoSampleAcrossALongGap() {
        Table table = squares();
        table.columns[0].values[10] = NAN;
        std::fill_n(table.columns[1].values.begin() + 11, 5, NAN);
        table.breaks = {80};
        table.warnings = {"A line was left out."};
        const TrainingData data = imported(table, {.firstRow = 3, .lastRow = 90});
        QCOMPARE(data.breaks, (std::vector<std::size_t>{8, 72}));
        QCOMPARE(data.states[0].values.front(), 4.0);
        QCOMPARE(data.states[0].values.back(), 89.0 * 89);
        DL_VERIFY_CONTAINS(linesText(data.notes), "A line was left out.");
        DL_VERIFY_CONTAINS(linesText(data.notes), "Dropped 6 rows with a gap, first at data row 11");
    }

    void readsItsOwnCsvBack() {
        Table table = squares();
        table.columns[1].name = "=y, \"raw\"";
        table.breaks = {2, 40};
        const TrainingData data = imported(table);
        std::ostringstream csv;
        writeCsv(data, csv);
        const TrainingData again = imported(tableFromText(csv.str()));
        QCOMPARE(again.breaks, table.breaks);
        QCOMPARE(again.input.values, data.input.values);
        QCOMPARE(again.states.at(0).values, data.states[0].values);
        QCOMPARE(again.states[0].name, table.columns[1].name);
    }

    void breaksWhereTimeJumps() {
        const Table table =
            timed([](double row) { return 10 * (row < 30   ? row
                                                : row < 60 ? row + 10
                                                           : row - 60); }, "ms");
        const TrainingData data = imported(table);
        QCOMPARE(data.sampleTime, 0.01);
        QCOMPARE(data.breaks, (std::vector<std::size_t>{30, 60}));
        DL_VERIFY_CONTAINS(linesText(data.notes), "2 places, first at data row 31");
        QVERIFY(imported(table, {.roles = {.time = "none"}}).breaks.empty());
    }

    void resamplesUnevenTime() {
        // The times are 0, 1, 4, 5, 8 and so on.
        const Table table = timed([](double row) { return 2 * row - std::fmod(row, 2); });
        DL_VERIFY_CONTAINS(linesText(imported(table).notes), "Time is uneven: steps run from 1 s to 3 s");
        const TrainingData data = imported(table, {.resample = 2});
        QCOMPARE(data.sampleTime, 2.0);
        QCOMPARE(data.rows(), 99U);
        QCOMPARE(head(data.states[0]), "0 2 4");
        DL_VERIFY_NEAR(data.input.values[0], 0.5, 1e-8);
        QCOMPARE(data.input.values[1], 1.0);
        QVERIFY(!linesText(data.notes).contains("uneven"));
    }

    void spreadsRowsUnderACoarseClock() {
        const Table table = timed([](double row) { return std::floor(row / 4); });
        QVERIFY(imported(table).breaks.empty());
        DL_VERIFY_NEAR(imported(table).sampleTime, 0.25, 0.01);
        QCOMPARE(imported(table, {.resample = 0.25}).states[0].values, table.columns[1].values);
    }

    void averagesTheInputWhenThinning() {
        const TrainingData data = imported(timed([](double row) { return row; }), {.every = 2});
        QCOMPARE(head(data.input), "0.5 2.5 0.5");
        QCOMPARE(head(data.states[0]), "0 4 16");
        QCOMPARE(data.sampleTime, 2.0);
    }

    void addsPastOutputsAndVelocityWithinEachSegment() {
        Table table = timed([](double row) { return row / 2; });
        table.breaks = {50};
        const TrainingData data = imported(table, {.lags = 2, .velocity = true});
        QCOMPARE(data.measuredStates, 1U);
        QCOMPARE(head(data.input), "2 3 0");
        QCOMPARE(valuesText(data.stateAt(0)), "4 1 0 6");
        QCOMPARE(data.breaks, std::vector<std::size_t>{48});
        QCOMPARE(valuesText(data.stateAt(48)), "2704 2601 2500 206");
        QCOMPARE(data.states[2].name, "y[t-2]");
    }

    void joinsExperiments() {
        Progress progress;
        std::vector<Table> tables{squares(30), squares(40)};
        std::ranges::reverse(tables[1].columns);
        const TrainingData data = importData(tables, {}, progress);
        QCOMPARE(data.breaks, std::vector<std::size_t>{30});
        QCOMPARE(data.states[0].values.back(), 39.0 * 39);
        tables[0].sampleTime = 1;
        tables[1].sampleTime = 2;
        tables[1].source = "b.csv";
        DL_VERIFY_CONTAINS(keyedRefusal([&] { importData(tables, {}, progress); }), "data.resample: b.csv: ");
        QCOMPARE(importData(tables, {.resample = 1}, progress).rows(), 30U + 79U);
        tables[0].columns[0].unit = "V";
        tables[1].columns[1].unit = "mV";
        DL_VERIFY_CONTAINS(refusal([&] { importData(tables, {}, progress); }), "in “mV” here, but in “V”");
    }

    void keepsTheSegmentsThatCoverTheData() {
        // The rig idles but for 500 rows. The tiny slope of y tells each row's place.
        const auto active = [](double row) { return row >= 60'000 && row < 60'500; };
        const Table table{
            .columns = {columnOf("u", 100'000, [&](double row) { return active(row) ? std::sin(row) : 0; }),
                        columnOf("y", 100'000, [](double row) { return row / 1024; })}};
        const TrainingData data = imported(table, {.maxSamples = 2100});
        QCOMPARE(data.sampleRows().size(), 2100U);
        QCOMPARE(std::ranges::count_if(data.input.values, [](double value) { return value != 0; }), 500);
        QVERIFY(std::ranges::is_sorted(data.states[0].values) && data.breaks.size() < 9);
        for (const std::size_t row : data.sampleRows()) {
            QCOMPARE(data.states[0].values[row + 1] - data.states[0].values[row], 1.0 / 1024);
        }
        DL_VERIFY_CONTAINS(linesText(data.notes), "Of 99999 samples, 2100 were kept");
    }

    void filledInRowsAreNotCountedAsKept() {
        const auto withGaps = [](double row) { return std::fmod(row, 10) == 5 ? NAN : std::sin(row / 50); };
        const Table table{.columns = {columnOf("u", 5000, [](double row) { return std::fmod(row, 7); }),
                                      columnOf("y", 5000, withGaps)}};
        const TrainingData data = imported(table, {.maxSamples = 1000});
        const std::size_t kept = data.sampleRows().size();
        QVERIFY(kept < 900);
        DL_VERIFY_CONTAINS(linesText(data.notes), QString("%1 were kept").arg(kept));
    }
};

DL_TEST_SUITE(ImportTest)
#include "import_test.moc"
