#include "core/base/files.h"
#include "tests/core/table_fixtures.h"

using namespace dl;
using namespace dl::test;

class LabFilesTest : public QObject {
    Q_OBJECT

private slots:
    void importWithoutSettings_data() {
        QTest::addColumn<QStringList>("expected");
        const QString list = QString::fromStdString(readFile(labFile("expected.csv"), SIZE_MAX));
        for (const QString& line : list.split('\n', Qt::SkipEmptyParts).mid(1)) {
            QTest::newRow(qPrintable(line.section(',', 0, 0))) << line.split(',');
        }
    }

    void importWithoutSettings() {
        QFETCH(QStringList, expected);
        const TrainingData data = imported(tableFromFile(labFile(expected[0].toStdString())));
        QCOMPARE(data.rows(), 240U);
        QCOMPARE(data.input.values.front(), expected[1].toDouble());
        QCOMPARE(data.input.values.back(), expected[2].toDouble());
        QCOMPARE(data.states[0].values.front(), expected[3].toDouble());
        QCOMPARE(data.states[0].values.back(), expected[4].toDouble());
        QCOMPARE(data.states.size(), 1U);
        DL_VERIFY_NEAR(data.sampleTime, expected[5].toDouble(), 1e-9);
    }

    void anErrorCodeIsLeftOutAndNamed() {
        std::vector<double> clean = imported(tableFromFile(labFile("clean.csv"))).states[0].values;
        clean[70] = std::lerp(clean[69], clean[71], 0.5);
        const TrainingData data = imported(tableFromFile(labFile("sensor_spike_one.csv")));
        QCOMPARE(data.states[0].values, clean);
        QCOMPARE(data.bridgedRows, std::vector<std::size_t>{70});
        DL_VERIFY_CONTAINS(linesText(data.notes), "-127 in data row 71");
    }

    void workbooksGiveTheirTimes() {
        for (const std::string name : {"elapsed_ss", "fmt33", "fast", "dot_target", "workbook2", "x000d"}) {
            const Table table = tableFromFile(labFile(name + ".xlsx"));
            QCOMPARE(table.sampleTime.value(), name == "fast" ? 0.00025 : 2.0);
            QCOMPARE(table.columns[1].values.size(), 200U);
            QCOMPARE(table.columns[1].name, name == "x000d" ? "u (V)" : "u");
        }
    }

    void foreignFormatsAreNamed() {
        const FixtureFolder folder;
        for (const auto& [start, advice] : std::vector<std::pair<std::string, QString>>{
                 {"TDSm\x0E", "TDMS format, which is not read. Write it as CSV"},
                 {"\x80\x04\x95", "pickle"},
                 {"\x1F\x8B\x08", "Unpack it"}}) {
            writeFile(folder / "data.csv", [&text = start](std::ostream& out) { out << text; });
            DL_VERIFY_CONTAINS(refusal([&] { tableFromFile(folder / "data.csv"); }), advice);
        }
    }
};

DL_TEST_SUITE(LabFilesTest)
#include "lab_files_test.moc"
