#include "tests/core/table_fixtures.h"

using namespace dl;
using namespace dl::test;

class MeasurementFilesTest : public QObject {
    Q_OBJECT

    struct Expected {
        std::size_t rows = 0;
        ColumnRoles roles;
        std::string column;
        double first = 0;
        double last = 0;
        double sampleTime = 0;
    };

    static std::map<std::string, Expected> files() {
        return {
            {"Tank2.mat", {7500, {"u", {"y"}}, "u", 0.02370, 2.26203}},
            {"tank2.csv", {7500, {"pump", {"upper", "lower"}}, "upper", 0.30273, 6.26465}},
            {"dataBenchmark.csv", {1024, {"uEst", {"yEst"}}, "yEst", 5.205, 3.6831, 4}},
            {"DATAPRBS.MAT", {500, {"u1", {"z1"}}, "z1", 0.03175, 1.87790}},
            {"data_step_test.csv", {571, {"2", {"3"}, "1"}, "column 3", 299.53, 339.81, 1}},
            {"data_step_test.xlsx", {571, {"2", {"3"}, "1"}, "column 3", 299.53, 339.81, 1}},
            {"PRBS-FS500.csv", {2000, {"u", {"y"}}, "y", 0, 3.88563, 0.002}},
            {"quarter-drone.csv", {6039, {"u_pct", {"angulo_deg"}}, "angulo_deg", 0.38, 2.04, 0.01}},
            {"ball-and-beam-v73.mat",
             {56748, {"Y(1).Data", {"Y(2).Data"}, "X.Data"}, "Y(2).Data", -0.30500, -0.05130, 0.001}},
            {"dspace-bldc.mat",
             {8334,
              {"cigan.Y(3).Data", {"Y(1)", "Y(2)"}, "cigan.X.Data"},
              "cigan.Y(2).Data",
              -47.549,
              174.481,
              0.00072}},
            {"labview.lvm", {16384, {"F", {"m_1", "m_2"}}, "F", 0.05253, 0.052073, 0.000977}},
        };
    }

private slots:
    void readsAndImports_data() {
        QTest::addColumn<QString>("file");
        for (const auto& [name, expected] : files()) {
            QTest::newRow(name.c_str()) << QString::fromStdString(name);
        }
    }

    void readsAndImports() {
        QFETCH(QString, file);
        const std::filesystem::path path = measurementPath(file.toStdString());
        if (!std::filesystem::exists(path)) {
            QSKIP("The public measurement file is absent.");
        }
        const Expected expected = files().at(file.toStdString());
        const Table table = tableFromFile(path);
        QCOMPARE(linesText(table.warnings), "");
        const Column& column = table.columns[findColumn(table, expected.column).value()];
        QCOMPARE(column.name, expected.column);
        QCOMPARE(column.values.size(), expected.rows);
        DL_VERIFY_NEAR(column.values.front(), expected.first, 1e-5 * (1 + std::abs(expected.first)));
        DL_VERIFY_NEAR(column.values.back(), expected.last, 1e-5 * (1 + std::abs(expected.last)));
        DL_VERIFY_NEAR(table.sampleTime.value_or(0), expected.sampleTime, 1e-4 * expected.sampleTime);

        const TrainingData data =
            imported(table, {.roles = expected.roles, .maxSamples = kMaxSamples, .screens = false});
        DL_VERIFY_NEAR(data.sampleTime, expected.sampleTime, 1e-4 * expected.sampleTime);
        QCOMPARE(expected.rows > kMaxSamples ? data.sampleRows().size() : data.rows(),
                 std::min(expected.rows, kMaxSamples));
    }

    void rolesNeedNoSettings() {
        DL_NEED_MEASUREMENTS();
        for (const auto& [name, expected] : std::map<std::string, std::string>{
                 {"ball-and-beam-v73.mat", "Y(1).Data > Y(2).Data"},
                 {"dspace-bldc.mat", "cigan.Y(3).Data > cigan.Y(1).Data, cigan.Y(2).Data"},
                 {"tclab-timeseries.mat", "u1u2(1) > y1y2(1), y1y2(2)"},
                 {"data_step_test.csv", "column 2 > column 3"},
                 {"quarter-drone.csv", "u_pct > angulo_deg"},
                 {"labview.lvm", "F > m_1, m_2"},
                 {"tclab-step.mat", "u1u2(1) > y1y2(1)"},
                 {"DATAPRBS.MAT", "u1 > z1"}}) {
            const ColumnRoles roles = guessRoles(tableFromFile(measurementPath(name)));
            QCOMPARE(roles.input + " > " + join(roles.states, ", "), expected);
        }
    }

    void objectsThatMatlabSavedAreRead() {
        DL_NEED_MEASUREMENTS();
        const Table series = tableFromFile(measurementPath("tclab-timeseries.mat"));
        const Column& first = series.columns[findColumn(series, "y1y2(1)").value()];
        QCOMPARE(first.values.size(), 31'203U);
        QCOMPARE(first.values.front(), 23.0);
        QCOMPARE(series.columns[first.clock.value()].values.back(), 7800.0);
        DL_VERIFY_NEAR(series.columns.back().values.back(), 66.3245, 1e-4);
        QCOMPARE(tableFromFile(measurementPath("tclab-step.mat")).sampleTime.value(), 0.25);

        const QString tables = tableText(tableFromFile(measurementPath("matlab-tables.mat")));
        DL_VERIFY_CONTAINS(tables, "table_var_names.X: 10 20 30 | table_var_names.Y: 100 200 300");
        DL_VERIFY_CONTAINS(tables, "timetable_from_sample_rate.Time[s]: 0 1e-04 2e-04");
        DL_VERIFY_CONTAINS(tables, "timetable_with_attrs.data1[m/s]: 1 2 3");

        const Table beside = tableFromFile(measurementPath("beside-an-object-v73.mat"));
        QCOMPARE(imported(beside).rows(), 200U);
        DL_VERIFY_CONTAINS(linesText(beside.warnings), "“enum_array” (TestClasses.EnumClass)");
    }
};

DL_TEST_SUITE(MeasurementFilesTest)
#include "measurement_files_test.moc"
