// Disturbances and opposing inputs on their way from a file to a record.
#include "core/import/import.h"
#include "tests/support/scenarios.h"
#include "tests/support/signal_records.h"

#include <QTemporaryDir>

#include <sstream>

namespace dl::test {

class SecondColumnsTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;

    TrainingData imported(const std::string& text, const ImportOptions& options) const {
        const std::string file = folder_.filePath("record.csv").toStdString();
        writeText(file, text);
        Progress progress;
        return importData(std::array{readTable(file, {}, progress)}, options, progress);
    }
    static QString notesOf(const TrainingData& data) {
        QString notes;
        for (const std::string& note : data.notes) {
            notes += QString::fromStdString(note);
        }
        return notes;
    }

private slots:
    void aMissingOrWildDisturbanceIsHeldAndCostsNoRow() {
        std::vector<NamedColumn> columns = twoHeaterRecord();
        std::vector<double> expected = columns[1].values;
        std::fill_n(columns[1].values.begin() + 300, 40, NAN);
        std::fill_n(expected.begin() + 300, 40, expected[299]);
        columns[1].values[500] = -9999;
        expected[500] = expected[499];
        const TrainingData data = imported(csvOfColumns(columns), {.roles = {.disturbances = {"Q2"}}});
        QCOMPARE(data.input.name, "Q1");
        QCOMPARE(data.states.size(), 1U);
        QCOMPARE(data.disturbances.at(0).values, expected);
        DL_VERIFY_CONTAINS(notesOf(data), "“Q2” is missing or wild in 41 rows, first at data row 301");
    }

    void aDisturbanceKeepsItsPlaceWhereRowsAreCutAndThinned() {
        std::vector<NamedColumn> columns = twoHeaterRecord();
        std::ranges::transform(columns[0].values, columns[1].values.begin(),
                               [](double u) { return 2 * u + 1; });
        std::fill_n(columns[2].values.begin() + 200, 2, NAN);
        std::fill_n(columns[2].values.begin() + 400, 60, NAN);
        const TrainingData data = imported(csvOfColumns(columns), {.roles = {"Q1", {"T1"}, "", {"Q2"}},
                                                                   .firstRow = 7,
                                                                   .resample = 1.5,
                                                                   .every = 2,
                                                                   .maxSamples = 100});
        for (const TrainingData* each : {&data, &data.wholeRecord()}) {
            QVERIFY(!each->breaks.empty());
            QCOMPARE(each->disturbances.at(0).values.size(), each->rows());
            for (std::size_t row = 0; row < each->rows(); ++row) {
                DL_VERIFY_NEAR(each->disturbancesAt(row)[0], 2 * each->input.values[row] + 1, 1e-9);
            }
        }
    }

    void twoActuatorsBecomeOneSignedInputAndAreWrittenAsTwo() {
        std::vector<NamedColumn> columns = twoHeaterRecord();
        std::vector<double> expected;
        columns.push_back({"cooler"});
        for (double& heat : columns[0].values) {
            expected.push_back(heat - 40);
            columns.back().values.push_back(std::min(heat - 40, 0.0));
            heat = std::max(heat - 40, 0.0);
        }
        const ImportOptions options{.roles = {"Q1", {"T1"}, "", {"Q2"}, "cooler"}};
        const TrainingData data = imported(csvOfColumns(columns), options);
        QCOMPARE(data.input.values, expected);
        std::ostringstream written;
        writeCsv(data, written);
        QVERIFY(written.str().starts_with("T1,Q1,cooler,Q2\n"));
        QCOMPARE(imported(written.str(), options).input.values, expected);
        DL_VERIFY_CONTAINS(notesOf(imported(csvOfColumns(columns), {.roles = {"Q1", {"T1"}, "", {}, "Q2"}})),
                           "“Q1” and “Q2” are both on in");
    }

    void wrongRolesAreRefused() {
        std::vector<NamedColumn> columns = twoHeaterRecord();
        for (const char* name : {"a", "b", "c", "d"}) {
            columns.push_back({name, heldLevels(900, 30, columns.size())});
        }
        columns[3].values.assign(900, 5);
        columns[4].values[10] = -50;
        const auto refusalOf = [&, text = csvOfColumns(columns)](const Texts& disturbances,
                                                                 const char* opposing) {
            return refusal([&] { imported(text, {.roles = {"Q1", {"T1"}, "", disturbances, opposing}}); });
        };
        DL_VERIFY_CONTAINS(refusalOf({"Q3"}, ""), "There is no column “Q3”");
        DL_VERIFY_CONTAINS(refusalOf({"Q1"}, ""), "is the input");
        DL_VERIFY_CONTAINS(refusalOf({"T1"}, ""), "has another role");
        DL_VERIFY_CONTAINS(refusalOf({"Q2"}, "Q2"), "has another role");
        DL_VERIFY_CONTAINS(refusalOf({"a"}, ""), "“a” is constant");
        DL_VERIFY_CONTAINS(refusalOf({"Q2", "a", "b", "c", "d"}, ""), "the limit is 4");
        DL_VERIFY_CONTAINS(refusalOf({}, "a"), "never changes");
        DL_VERIFY_CONTAINS(refusalOf({}, "b"), "must be off at 0");
    }
};

DL_TEST_SUITE(SecondColumnsTest)

} // namespace dl::test

#include "second_columns_test.moc"
