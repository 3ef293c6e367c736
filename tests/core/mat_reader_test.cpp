#include "core/base/files.h"
#include "tests/core/table_fixtures.h"

#include <matio.h>

#include <future>
#include <ostream>

using namespace dl;
using namespace dl::test;

class MatReaderTest : public QObject {
    Q_OBJECT

    template <typename Stored = double>
    static matvar_t* array(const char* name, std::vector<std::size_t> extents, std::vector<Stored> values,
                           matio_classes kind = MAT_C_DOUBLE, matio_types type = MAT_T_DOUBLE) {
        return Mat_VarCreate(name, kind, type, static_cast<int>(extents.size()), extents.data(),
                             values.data(), 0);
    }

    /// `values` holds the fields of the first element, then those of the second, and so on.
    static matvar_t* structure(const char* name, std::vector<const char*> fields,
                               const std::vector<matvar_t*>& values) {
        std::array<std::size_t, 2> extents{1, values.size() / fields.size()};
        matvar_t* parent = Mat_VarCreateStruct(name, 2, extents.data(), fields.data(), fields.size());
        for (std::size_t i = 0; i < values.size(); ++i) {
            Mat_VarSetStructFieldByIndex(parent, i % fields.size(), i / fields.size(), values[i]);
        }
        return parent;
    }

    // The name has no extension, because content decides the format.
    std::filesystem::path saved(const std::vector<matvar_t*>& variables, mat_ft version = MAT_FT_MAT5,
                                matio_compression compression = MAT_COMPRESSION_ZLIB) {
        std::filesystem::path path = folder_ / std::to_string(++files_);
        mat_t* file = Mat_CreateVer(path.c_str(), nullptr, version);
        for (matvar_t* variable : variables) {
            Mat_VarWrite(file, variable, compression);
            Mat_VarFree(variable);
        }
        Mat_Close(file);
        return path;
    }

    FixtureFolder folder_;
    int files_ = 0;

private slots:
    void readsVectorsAndMatricesOfEveryVersion() {
        for (const mat_ft version : {MAT_FT_MAT4, MAT_FT_MAT5, MAT_FT_MAT73}) {
            const Table table =
                tableFromFile(saved({array("a", {1, 3}, {0.1, NAN, 3}), array("b", {2, 1}, {4, 5}),
                                     array("c", {2, 3}, {1, 2, 3, 4, 5, 6}),
                                     array("d", {3, 2}, {1, 2, 3, 4, 5, 6}), array("fs", {1, 1}, {50})},
                                    version));
            QCOMPARE(tableText(table),
                     "a: 0.1 _ 3 | b: 4 5 | c(1): 1 3 5 | c(2): 2 4 6 | d(1): 1 2 3 | d(2): 4 5 6");
            QCOMPARE(table.sampleTime.value(), 0.02);
        }
    }

    void widensIntegersAndSingles() {
        const Table table =
            tableFromFile(saved({array<std::int16_t>("a", {1, 2}, {-3, 4}, MAT_C_INT16, MAT_T_INT16),
                                 array<float>("b", {1, 1, 2}, {0.5F, -8}, MAT_C_SINGLE, MAT_T_SINGLE),
                                 array<std::uint8_t>("c", {2, 1}, {200, 1}, MAT_C_DOUBLE, MAT_T_UINT8)}));
        QCOMPARE(tableText(table), "a: -3 4 | b: 0.5 -8 | c: 200 1");
    }

    void namesFieldsByTheirPath() {
        const auto recording = [](const char* name) {
            const auto unit = [](char letter) {
                return array<char>(nullptr, {1, 1}, {letter}, MAT_C_CHAR, MAT_T_UINT8);
            };
            return structure(name, {"X", "Y"},
                             {structure(nullptr, {"Data"}, {array(nullptr, {1, 3}, {0, 0.5, 1})}),
                              structure(nullptr, {"Data", "Unit"},
                                        {array(nullptr, {1, 3}, {1, 2, 3}), unit('V'),
                                         array(nullptr, {1, 3}, {4, 5, 6}), unit('m')})});
        };
        for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
            const Table table = tableFromFile(saved({recording("rig")}, version));
            QCOMPARE(tableText(table),
                     "rig.X.Data: 0 0.5 1 | rig.Y(1).Data[V]: 1 2 3 | rig.Y(2).Data[m]: 4 5 6");
            QCOMPARE(table.sampleTime.value(), 0.5);
            QCOMPARE(findColumn(table, "Y(2)").value(), 2U);
        }
        const Table table = tableFromFile(saved({recording("measurement_of_monday")}));
        QCOMPARE(table.columns[1].name, "Y(1).Data");
        QCOMPARE(findColumn(table, "measurement_of_monday.Y(1).Data").value(), 1U);
    }

    void saysWhatItLeavesOut() {
        const auto cube = [] { return array("cube", {2, 2, 2}, std::vector<double>(8)); };
        DL_VERIFY_CONTAINS(linesText(tableFromFile(saved({cube(), array("u", {1, 2}, {1, 2})})).warnings),
                           "“cube”");
        DL_VERIFY_CONTAINS(refusal([&] { tableFromFile(saved({cube()})); }), "no real vectors or matrices");
    }

    void refusesAFileCutShort() {
        for (const mat_ft version : {MAT_FT_MAT4, MAT_FT_MAT5, MAT_FT_MAT73}) {
            const auto path = saved({array("u", {1, 2}, {1, 2}), array("y", {1, 500}, std::vector(500, 1.5))},
                                    version, MAT_COMPRESSION_NONE);
            std::filesystem::resize_file(path, std::filesystem::file_size(path) - 1000);
            DL_VERIFY_CONTAINS(refusal([&] { tableFromFile(path); }), "damaged or cut short");
        }
    }

    void refusesAWrongChecksum() {
        const auto path = saved({array("u", {1, 2}, {1, 2})});
        std::string bytes = readFile(path, SIZE_MAX);
        ++bytes.back();
        writeFile(path, [&](std::ostream& out) { out << bytes; });
        DL_VERIFY_CONTAINS(refusal([&] { tableFromFile(path); }), "does not unpack");
    }

    void refusesBeyondItsLimits() {
        matvar_t* nested = array(nullptr, {1, 2}, {1, 2});
        for (int depth = 0; depth < 20; ++depth) {
            nested = structure("s", {"s"}, {nested});
        }
        DL_VERIFY_CONTAINS(refusal([&] { tableFromFile(saved({nested})); }), "more than 16 deep");
        const auto wide = saved({array("m", {1025, 1025}, std::vector<double>(1025 * 1025))});
        DL_VERIFY_CONTAINS(refusal([&] { tableFromFile(wide); }), "more than 1024 columns");
        const Table crowded = tableFromFile(
            saved({array("m", {1024, 1024}, std::vector<double>(1024 * 1024)), array("u", {1, 2}, {1, 2})}));
        QCOMPARE(tableText(crowded), "u: 1 2");
    }

    void readsFromSeveralThreads() {
        const auto path = saved({array("u", {1, 3}, {1, 2, 3})}, MAT_FT_MAT73);
        std::vector<std::future<Table>> readers(8);
        std::ranges::generate(
            readers, [&] { return std::async(std::launch::async, [&] { return tableFromFile(path); }); });
        for (std::future<Table>& reader : readers) {
            QCOMPARE(tableText(reader.get()), "u: 1 2 3");
        }
    }
};

DL_TEST_SUITE(MatReaderTest)
#include "mat_reader_test.moc"
