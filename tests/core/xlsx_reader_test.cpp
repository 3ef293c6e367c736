#include "core/base/files.h"
#include "tests/core/table_fixtures.h"

#include <zip.h>

#include <map>
#include <ostream>

using namespace dl;
using namespace dl::test;

namespace {

using PackageParts = std::map<std::string, std::string>;

/// Sheets are named S1, S2 and so on. Shared string 0 is `u` and 1 is `level`; styles 1 and 2 show times.
PackageParts workbookParts(const std::vector<std::string>& sheetRows) {
    PackageParts parts;
    std::string sheets;
    std::string relations = "<Relationship Id='a' Type='x/styles' Target='styles.xml'/>"
                            "<Relationship Id='b' Type='x/sharedStrings' Target='/xl/strings.xml'/>";
    for (std::size_t index = 0; index < sheetRows.size(); ++index) {
        const QString name = "S" + QString::number(index + 1);
        sheets += QString("<sheet name='%1' r:id='%1'/>").arg(name).toStdString();
        relations +=
            QString("<Relationship Id='%1' Type='x/worksheet' Target='%1.xml'/>").arg(name).toStdString();
        parts["xl/" + name.toStdString() + ".xml"] =
            "<worksheet><sheetData>" + sheetRows[index] + "</sheetData></worksheet>";
    }
    parts["xl/workbook.xml"] = "<workbook><sheets>" + sheets + "</sheets></workbook>";
    parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relations + "</Relationships>";
    parts["xl/strings.xml"] = "<sst><si><t>u</t></si><si><r><t>le</t></r><r><t>vel</t></r></si></sst>";
    parts["xl/styles.xml"] =
        "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='hh:mm:ss.000'/>"
        "<numFmt numFmtId='165' formatCode='[Red]0.0 \"ms\"'/></numFmts><cellXfs><xf numFmtId='0'/>"
        "<xf numFmtId='22'/><xf numFmtId='164'/><xf numFmtId='165'/></cellXfs></styleSheet>";
    return parts;
}

/// A row of stored numbers and inline texts.
std::string sheetRow(const std::vector<std::string>& cells) {
    std::string xml;
    for (const std::string& cell : cells) {
        xml += parseNumber(cell) ? "<c><v>" + cell + "</v></c>"
                                 : "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
    }
    return "<row>" + xml + "</row>";
}

} // namespace

class XlsxReaderTest : public QObject {
    Q_OBJECT

    std::filesystem::path packed(const PackageParts& parts) const {
        std::filesystem::path path = folder_ / "book.xlsx";
        zip_t* archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
        for (const auto& [name, text] : parts) {
            zip_file_add(archive, name.c_str(), zip_source_buffer(archive, text.data(), text.size(), 0), 0);
        }
        zip_close(archive);
        return path;
    }

    Table read(const std::vector<std::string>& sheets, const ReadOptions& options = {}) const {
        return tableFromFile(packed(workbookParts(sheets)), options);
    }

    FixtureFolder folder_;

private slots:
    void readsATableAnywhereOnTheSheet() {
        const Table table =
            read({"<row r='2'><c r='C2' t='inlineStr'><is><t>Run 7</t></is></c></row>"
                  "<row r='4'><c r='C4' t='s'><v>0</v></c><c r='D4' t='s'><v>1</v></c></row>"
                  "<row r='5'><c r='C5'><v>100</v></c><c r='D5'><f>C5/50</f><v>2</v></c></row>"
                  "<row r='6'><c r='D6' s='3'><v>3</v></c></row>"
                  "<row r='9'><c r='C9'><v>1.234</v></c><c r='D9' t='e'><v>#N/A</v></c></row>"});
        QCOMPARE(tableText(table), "u: 100 _ 1.234 | level: 2 3 _");
        QCOMPARE(table.breaks, std::vector<std::size_t>{2});
    }

    void readsNumbersTypedAsText() {
        QCOMPARE(
            tableText(read({sheetRow({"u", "y"}) + sheetRow({"1,5", "2"}) + sheetRow({"1.125", "n/a"})})),
            "u: 1.5 1.125 | y: 2 _");
    }

    void namesTheRowOfTextAndOfAFormulaWithoutValue() {
        const Table table = read({sheetRow({"u", "y"}) + sheetRow({"1", "2"}) + sheetRow({"3", "high"}) +
                                  "<row><c><f>A3+1</f></c><c><v>4</v></c></row>"});
        QCOMPARE(table.columns[0].fault, "row 4 holds “=A3+1”");
        QCOMPARE(table.columns[1].fault, "row 3 holds “high”");
    }

    void readsDatesAsSeconds() {
        const auto row = [](double seconds) {
            return "<row><c s='1'><v>" + exactText(45000.75 + seconds / 86400) + "</v></c><c s='2'><v>" +
                   exactText(seconds / 86400) + "</v></c></row>";
        };
        const Table table = read({row(0) + row(0.1) + row(0.2)});
        QCOMPARE(tableText(table), "column 1[s]: 0 0.1 0.2 | column 2[s]: 0 0.1 0.2");
        QCOMPARE(table.sampleTime.value(), 0.1);
    }

    void choosesTheSheet() {
        const auto rowsOf = [](const std::string& value) {
            return sheetRow({value, "1"}) + sheetRow({value, "2"}) + sheetRow({value, "3"});
        };
        const std::vector<std::string> sheets{sheetRow({"Gain", "2"}), rowsOf("5"), rowsOf("6"), ""};
        QCOMPARE(read(sheets).columns[0].values[0], 5.0);
        QCOMPARE(read(sheets, {.sheet = "S3"}).columns[0].values[0], 6.0);
        QCOMPARE(read(sheets, {.sheet = "3"}).columns[0].values[0], 6.0);
        DL_VERIFY_CONTAINS(keyedRefusal([&] { read(sheets, {.sheet = "Log"}); }),
                           "data.sheet: There is no sheet “Log”. The sheets are “S1”");
        DL_VERIFY_CONTAINS(refusal([&] { read(sheets, {.sheet = "S4"}); }), "holds no numbers");
    }

    void readsALongSheetWithPrefixedTags() {
        constexpr int kRows = 30'000;
        std::string rows;
        std::vector<double> expected;
        for (int row = 0; row < kRows; ++row) {
            rows +=
                "<x:row><x:c><x:v>" + exactText(expected.emplace_back(row / 7.0)) + "</x:v></x:c></x:row>";
        }
        PackageParts parts = workbookParts({""});
        parts["xl/S1.xml"] = "<x:worksheet><x:sheetData>" + rows + "</x:sheetData></x:worksheet>";
        QCOMPARE(tableFromFile(packed(parts)).columns[0].values, expected);
    }

    void refusesWhatIsNoSoundWorkbook() {
        DL_VERIFY_CONTAINS(refusal([&] {
                               tableFromFile(packed({{"content.xml", "<a/>"}}));
                           }),
                           "not an .xlsx");
        DL_VERIFY_CONTAINS(refusal([&] {
                               tableFromFile(packed({{"mimetype", "a"}}));
                           }),
                           ".ods, which is not read");
        DL_VERIFY_CONTAINS(refusal([&] { read({"<row><c></row>"}); }), "damaged");
        DL_VERIFY_CONTAINS(refusal([&] { read({"<row><c t='s'><v>9</v></c></row>"}); }), "damaged");
        const auto path = packed(workbookParts({sheetRow({"1", "2"})}));
        std::filesystem::resize_file(path, 200);
        DL_VERIFY_CONTAINS(refusal([&] { tableFromFile(path); }), "cut short");
        writeFile(path, [](std::ostream& out) { out << "\xD0\xCF\x11\xE0"; });
        DL_VERIFY_CONTAINS(keyedRefusal([&] { tableFromFile(path); }), "data.file: The file is an old .xls");
    }

    void refusesBeyondItsLimits() {
        DL_VERIFY_CONTAINS(
            refusal([&] { read({"<row><c r='A1'><v>1</v></c><c r='XFD1'><v>1</v></c></row>"}); }),
            "1024 columns");
        const auto path = packed(workbookParts({sheetRow({"1", "2"})}));
        // The unpacked size stands 22 bytes before the name, in the zip directory at the file's end.
        std::string bytes = readFile(path, SIZE_MAX);
        bytes[bytes.rfind("xl/S1.xml") - 22 + 3] = '\x7F';
        writeFile(path, [&](std::ostream& out) { out << bytes; });
        DL_VERIFY_CONTAINS(refusal([&] { tableFromFile(path); }), "unpacks to more than 512 MiB");
        std::filesystem::resize_file(path, std::size_t{513} << 20U);
        DL_VERIFY_CONTAINS(refusal([&] { tableFromFile(path); }), "the limit is 512 MiB");
    }
};

DL_TEST_SUITE(XlsxReaderTest)
#include "xlsx_reader_test.moc"
