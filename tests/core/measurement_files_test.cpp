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

        const TrainingData data = imported(table, {.roles = expected.roles, .maxSamples = kMaxSamples});
        DL_VERIFY_NEAR(data.sampleTime, expected.sampleTime, 1e-4 * expected.sampleTime);
        QCOMPARE(expected.rows > kMaxSamples ? data.sampleRows().size() : data.rows(),
                 std::min(expected.rows, kMaxSamples));
    }
};

DL_TEST_SUITE(MeasurementFilesTest)
#include "measurement_files_test.moc"
