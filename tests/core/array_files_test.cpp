#include "core/base/files.h"
#include "core/import/table/formats.h"
#include "tests/core/table_fixtures.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <ostream>

using namespace dl;
using namespace dl::test;

class ArrayFilesTest : public QObject {
    Q_OBJECT

    static std::string bytesOf(const std::string& name) { return readFile(labFile(name), SIZE_MAX); }

    static Table tableIn(std::string bytes) {
        Progress progress;
        return table::readContents(std::move(bytes), {}, progress);
    }

    static QString refusalOf(const std::string& bytes) {
        return refusal([&] { tableIn(bytes); });
    }

    static std::string replaced(std::string bytes, const std::string& old, const std::string& fresh) {
        return bytes.replace(bytes.find(old), old.size(), fresh);
    }

private slots:
    void matlabObjectsGiveNamesUnitsAndTimes() {
        for (const char* name : {"objects_v6.mat", "objects_v73.mat"}) {
            const Table table = tableFromFile(labFile(name));
            QCOMPARE(tableText(table),
                     "a_even.Time[s]: 10 10.5 11 | a_even(1)[V]: 1 2 3 | a_even(2)[V]: 4 5 6 | "
                     "b_uneven.Time[minutes]: 0 1 3 | b_uneven.level: 4 5 7 | c_table.t[s]: 0 0.25 0.5 | "
                     "c_table.valve[%]: 1 0 1 | d_timetable.speed[rpm]: 2 4 8 | e_iddata{1}.Time[s]: 0 2 4 | "
                     "e_iddata{1}.Power: 1 2 3 | e_iddata{1}.Höhe[m]: 6 7 8 | e_iddata{2}.Time[s]: 0 2 | "
                     "e_iddata{2}.Power: 4 5 | e_iddata{2}.Höhe[m]: 9 10 | g_out.tout: 0 1 2 | "
                     "g_out.logsout{1}.flow.Time[s]: 0 1 2 | g_out.logsout{1}.flow: 7 8 9 | plain: 1 2");
            DL_VERIFY_CONTAINS(linesText(table.warnings), "“c_table.note” (not numbers), “f_model” (tf)");
            QCOMPARE(table.columns[findColumn(table, "speed").value()].clock, findColumn(table, "c_table.t"));
            QCOMPARE(findColumn(table, "b_uneven"), findColumn(table, "level"));
            const ColumnRoles roles = guessRoles(table);
            QCOMPARE(roles.input + " > " + join(roles.states, ","), "e_iddata{1}.Power > e_iddata{1}.Höhe");
        }
    }

    void objectsThatCannotBeReadSpoilNothing() {
        const Table table =
            tableIn(replaced(bytesOf("objects_v6.mat"), std::string("MCOS\0\0\0\0\0\0\0\0", 12),
                             std::string("JAVA\0\0\0\0\0\0\0\0", 12)));
        QCOMPARE(tableText(table), "plain: 1 2");
        DL_VERIFY_CONTAINS(linesText(table.warnings), "“a_even” (timeseries)");
    }

    void aFileThatMatlabHoldsOpenIsRead() {
        const FixtureFolder folder;
        std::filesystem::copy_file(labFile("objects_v73.mat"), folder / "open.mat");
        const int holder = ::open((folder / "open.mat").c_str(), O_RDWR);
        QCOMPARE(::flock(holder, LOCK_EX), 0);
        QCOMPARE(tableFromFile(folder / "open.mat").columns.back().name, "plain");
        ::close(holder);
    }

    void modelicaVariablesGoByTheirNames() {
        const Table table = tableFromFile(labFile("modelica_res.mat"));
        QCOMPARE(table.columns.size(), 4U);
        QCOMPARE(table.columns[1].name, "heater.u");
        QCOMPARE(table.columns[3].name, "tank.loss");
        QCOMPARE(table.columns[3].values.front(), -51.0);
        DL_VERIFY_CONTAINS(linesText(table.warnings), "Left out as parameters: “p0”");
    }

    void octaveTextGivesEveryRealArray() {
        const Table table = tableFromFile(labFile("octave_types.txt"));
        QCOMPARE(tableText(table),
                 "t: 0 0.5 1 1.5 2 | u: 1 2 _ _ _ | m(1): 1 3 5 | m(2): 2 4 6 | s.a: 1 2 3 | "
                 "s.in.v: 4 5 | a(1).y: 1 2 | a(2).y: 3 4 | c{1}: 1 2 | c{4}: 7 8 9 | b: 1 0 1 | "
                 "g: 5 6 | l: 1 2 3 | last: 8 9");
        DL_VERIFY_CONTAINS(linesText(table.warnings),
                           "“z” (complex matrix), “sp” (sparse matrix), “f” (function");
        DL_VERIFY_CONTAINS(refusalOf(replaced(bytesOf("octave_types.txt"), " 3 4\n", " 3 x\n")),
                           "in line 24, “x”");
        DL_VERIFY_CONTAINS(refusalOf("# name: t\n# type: range\n# base, limit, increment\n0 1e12 1\n"),
                           "limit");
        QCOMPARE(tableText(tableIn("# name: run 7\n# type: step test\nu,y\n1,2\n")), "u: 1 | y: 2");
    }

    void numpyArraysKeepTheirOrderAndType() {
        QCOMPARE(tableText(tableFromFile(labFile("numpy_matrix.npy"))),
                 "column 1: 0.5 1.5 2.5 | column 2: 1 2 3");
        const Table table = tableFromFile(labFile("numpy_types.npz"));
        QCOMPARE(tableText(table),
                 "t: 0 0.5 | T: 7 8 | rows(1): 1 3 5 | rows(2): 2 4 6 | columns(1): 1 3 5 | "
                 "columns(2): 2 4 6 | square(1): 1 3 | square(2): 2 4 | on: 1 0 | "
                 "log.when[s]: 0 0.5 | log.u: 1.5 2.5 | log.y: -2 3");
        DL_VERIFY_CONTAINS(linesText(table.warnings), "“things” (pickled Python objects");
        const std::string matrix = bytesOf("numpy_matrix.npy");
        DL_VERIFY_CONTAINS(refusalOf(matrix.substr(0, matrix.size() - 1)), "cut short");
        DL_VERIFY_CONTAINS(refusalOf(replaced(matrix, "(3, 2), }   ", "(9e9, 2), } ")), "limit");
    }

    void octaveWrappersShiftNothing() {
        const Table table = tableFromFile(labFile("octave_wrappers.txt"));
        QCOMPARE(tableText(table),
                 "hits: 2 3 5 | c{1}: 2 3 | c{2}: 10 20 | c{4}: 30 40 | s.at: 1 3 | s.u: 1 2 3 | "
                 "s.y: 4 5 6 | late: 1000000.5 1000000.6 1000000.7 | hits #2: 7 8");
        DL_VERIFY_CONTAINS(linesText(table.warnings), "“c{3}” (function handle)");
        DL_VERIFY_CONTAINS(linesText(table.warnings), "Saved more than once: “hits”");
        QCOMPARE(tableText(tableIn("\uFEFF" + bytesOf("octave_wrappers.txt"))), tableText(table));
    }

    void octaveSizesThatDoNotFitAreRefused() {
        const std::string text = bytesOf("octave_wrappers.txt");
        DL_VERIFY_CONTAINS(refusalOf(replaced(text, " 10 20\n", " 10 20\n 11 21\n")),
                           "more numbers than its size");
        DL_VERIFY_CONTAINS(refusalOf(replaced(text, "# columns: 4", "# columns: 5")), "a cell is missing");
        DL_VERIFY_CONTAINS(refusalOf(replaced(text, "# columns: 4", "# columns: 3")),
                           "belongs to no cell array");
    }

    void everyArrayOfANumpyFileIsRead() {
        const std::string saves = bytesOf("numpy_saves.npy");
        const Table table = tableIn(saves);
        QCOMPARE(tableText(table), "column 1: 1 2 3 | column 2: 4 6 8 | column 3: 5 7 9 | y: 0.5 1.5 2.5");
        DL_VERIFY_CONTAINS(linesText(table.warnings), "holds 3 arrays");

        const Table cut = tableIn(saves.substr(0, saves.size() - 1));
        QCOMPARE(cut.columns.size(), 3U);
        DL_VERIFY_CONTAINS(linesText(cut.warnings), "only up to array 2");
        DL_VERIFY_CONTAINS(linesText(tableIn(saves + "12345678").warnings),
                           "8 bytes that belong to no array");
        DL_VERIFY_CONTAINS(linesText(tableIn(replaced(saves, "'<i2'", "'|O' ")).warnings),
                           "never opened, and the arrays saved after it");
    }

    void anOddNumpyFieldCostsOnlyItself() {
        const Table table = tableFromFile(labFile("numpy_fields.npy"));
        QCOMPARE(tableText(table), "when[s]: 0 0.01 0.03 | half: -1.5 65504 5.960464477539063e-08 | "
                                   "acc(1): 1 3 5 | acc(2): 2 4 6 | motor.u: 7 8 9 | motor.rpm: 10 11 12 | "
                                   "level: 1 0 1 | \"it's\": 4 5 6 | week[s]: 0 604800 _");
        QCOMPARE(table.columns.front().origin, 1'700'000'000.0);
        DL_VERIFY_CONTAINS(linesText(table.warnings),
                           "“note” (of type “<U2”), “none” (of type “|S0”), "
                           "“z” (of type “<c16”), “month” (steps of the calendar)");
    }

    void numpyArchivesHideNothing() {
        const Table table = tableFromFile(labFile("numpy_added.npz"));
        QCOMPARE(table.columns.size(), 3U);
        // A double cannot tell these dates apart.
        DL_VERIFY_NEAR(table.columns[0].values.at(1), 100e-9, 1e-15);
        QCOMPARE(valuesText(table.columns[1].values) + " | " + valuesText(table.columns[2].values),
                 "1 2 | 3 4");
        DL_VERIFY_CONTAINS(linesText(table.warnings), "Saved more than once: “u”");
        DL_VERIFY_CONTAINS(linesText(table.warnings), "“grid” (a matrix of times)");
    }

    void aCrashOfHdf5BecomesAMessage() {
        // Each attribute says how long its name, its type and its shape are, and HDF5 1.10 believes it.
        const std::string original = bytesOf("objects_v73.mat");
        const FixtureFolder folder;
        int refused = 0;
        for (std::size_t at = original.find("MATLAB_class"); at != std::string::npos && refused < 10;
             at = original.find("MATLAB_class", at + 1)) {
            writeFile(folder / "bad.mat", [&](std::ostream& out) {
                out << std::string(original).replace(at - 4, 4, "\xF0\xFF\xF0\xFF");
            });
            refused += refusal([&] { tableFromFile(folder / "bad.mat"); }).contains("damaged") ? 1 : 0;
        }
        QVERIFY(refused > 0);
        QCOMPARE(tableIn(original).columns.back().name, "plain");
    }
};

DL_TEST_SUITE(ArrayFilesTest)
#include "array_files_test.moc"
