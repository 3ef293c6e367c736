#include "core/base/random.h"
#include "core/import/table/inspection.h"
#include "tests/core/table_fixtures.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QStringEncoder>

#include <bit>

using namespace dl;
using namespace dl::test;

class TextValuesTest : public QObject {
    Q_OBJECT

    /// The fields as the first of two columns between tabs.
    static Column columnOf(const std::vector<std::string>& fields, const ReadOptions& options = {}) {
        return tableFromText("a\tb\n" + join(fields, "\t1\n") + "\t1\n", options).columns.front();
    }

    static QString read(const std::vector<std::string>& fields, const ReadOptions& options = {}) {
        const Column column = columnOf(fields, options);
        return column.fault.empty() ? valuesText(column.values)
                                    : QString::fromStdString(column.faultKey + ": " + column.fault);
    }

    static std::string encoded(const QString& text, QStringConverter::Encoding encoding) {
        return QByteArray(QStringEncoder(encoding).encode(text)).toStdString();
    }

    static double anyFiniteNumber(Random& random) {
        const double bits = std::bit_cast<double>(random.next());
        const std::array choices{std::isfinite(bits) ? bits : 0, random.uniform(-1, 1),
                                 std::round(random.uniform(-1e6, 1e6)) / 1000,
                                 std::round(random.uniform(-999, 999))};
        return choices[random.below(choices.size())];
    }

private slots:
    void readsNotationsOfNumbers() {
        QCOMPARE(read({"+1", "−2.5", ".5", "1E+2", "1.5D-1"}), "1 -2.5 0.5 100 0.15");
        QCOMPARE(read({"1,234.5", "1,000", "2,000,000"}), "1234.5 1000 2000000");
        QCOMPARE(read({"1.234,5", "1.000", "2,125"}), "1234.5 1000 2.125");
        QCOMPARE(read({"1\u00A0234,5", "1'000", "1,5e3"}), "1234.5 1000 1500");
        QCOMPARE(read({"1.234", "2.345"}), "1.234 2.345");
        QCOMPARE(read({"1,234", "2,345", "0,125"}), "1.234 2.345 0.125");
        QCOMPARE(tableText(tableFromText("u;y\n1,234;2,345\n")), "u: 1.234 | y: 2.345");
    }

    void asksWhereANumberHasTwoReadings() {
        DL_VERIFY_CONTAINS(read({"999", "1,001"}), "data.decimal: line 3 holds “1,001”");
        DL_VERIFY_CONTAINS(read({"999", "1.001"}), "data.decimal: line 3");
        DL_VERIFY_CONTAINS(read({"2,5", "1.001"}), "data.decimal: line 3");
        QCOMPARE(read({"999", "1,001"}, {.decimal = DecimalMark::Point}), "999 1001");
        QCOMPARE(read({"999", "1,001"}, {.decimal = DecimalMark::Comma}), "999 1.001");
        DL_VERIFY_CONTAINS(read({"1.5"}, {.decimal = DecimalMark::Comma}), "data.decimal: line 2");
    }

    void neverTakesPartOfAFieldForItsNumber() {
        for (const std::string text :
             {"12abc", "1.2.3", "0x10", "1-2", "1 2", "(3)", "1e999", "12,34,5", "5 mV"}) {
            DL_VERIFY_CONTAINS(read({"1", "2", text, "4"}),
                               QString::fromStdString("line 4 holds “" + text + "”"));
        }
        DL_VERIFY_CONTAINS(read({"1 V", "900 mV", "2 V"}), "line 3 holds “900 mV”, whose unit");
    }

    void readsClockTimesAndDatesAsSeconds() {
        QCOMPARE(read({"23:59:59.5", "00:00:00,25", "0:00:01"}), "0 0.75 1.5");
        QCOMPARE(read({"11:59:59 AM", "12:00:00 PM", "1:00:00 PM"}), "0 1 3601");
        QCOMPARE(read({"59:59.5", "00:00.5"}), "0 1");
        QCOMPARE(read({"2024-02-28T23:59:59.999Z", "2024-02-29 00:00:00"}), "0 0.001");
        QCOMPARE(read({"2024-03-31T01:59:59+01:00", "2024-03-31T03:00:00+02:00"}), "0 1");
        QCOMPARE(read({"01.02.2024", "02.02.2024"}), "0 86400");
        QCOMPARE(read({"31-Jan-2024 12:00", "Feb 1, 2024 12:00"}), "0 86400");
        QCOMPARE(read({"12/01/2024", "13/01/2024"}), "0 86400");
        QCOMPARE(read({"1/12/24", "1/13/24"}), "0 86400");
        QCOMPARE(read({"01/02/2024 10:00:00", "01/02/2024 10:00:02"}), "0 2");
        DL_VERIFY_CONTAINS(linesText(tableFromText("t,y\n10:30,1\n10:31,2\n").warnings), "hours and minutes");
    }

    void asksWhereADateHasTwoReadings() {
        const std::vector<std::string> dates{"01/02/2024", "02/02/2024"};
        DL_VERIFY_CONTAINS(read(dates), "data.date_order: line 2 holds “01/02/2024”");
        QCOMPARE(read(dates, {.dateOrder = DateOrder::DayFirst}), "0 86400");
        QCOMPARE(read(dates, {.dateOrder = DateOrder::MonthFirst}), "0 2678400");
    }

    void findsTheSampleTime() {
        const auto sampleTime = [](const std::string& text) {
            return tableFromText(text).sampleTime.value_or(0);
        };
        QCOMPARE(sampleTime("t,u\n0.1,1\n0.2,1\n0.3,1\n"), 0.1);
        QCOMPARE(sampleTime("u,Time (ms)\n1,10\n1,30\n"), 0.02);
        QCOMPARE(sampleTime("millis,u\n10,1\n30,1\n"), 0.02);
        QCOMPARE(sampleTime("timestamp,u\n1700000000000,1\n1700000000050,1\n"), 0.05);
        QCOMPARE(
            sampleTime("date,clock,u\n2024-01-01,23:59:58,1\n2024-01-02,00:00:00,1\n2024-01-02,00:00:02,1\n"),
            2.0);
        QCOMPARE(sampleTime("u,y,fs\n1,2,500\n3,4,\n"), 0.002);
        QCOMPARE(sampleTime("u y Ts\n1 2 4\n3 4\n5 6\n"), 4.0);
        QCOMPARE(sampleTime("# Ts = 10 ms\nu,y\n1,2\n"), 0.01);
        QCOMPARE(sampleTime("# Ts = 0.02\ntime,y\n0,2\n20,3\n"), 0.02);
        QCOMPARE(sampleTime("# Ts = 0.01\ntime,y\n0,2\n0.06,3\n"), 0.06);
        QCOMPARE(sampleTime("T,u\n20,1\n20.1,1\n20.9,1\n23,1\n"), 0.0);
        QCOMPARE(sampleTime("Ts,u\n20,1\n21,1\n"), 0.0);
    }

    void readsUnicodeInEveryForm() {
        const QString text = "Höhe\t°\n1\t2\n3\t4\n";
        for (const auto encoding :
             {QStringConverter::Utf8, QStringConverter::Utf16LE, QStringConverter::Utf16BE}) {
            for (const QString& mark : {QString(), QString(QChar::ByteOrderMark)}) {
                QCOMPARE(tableText(tableFromText(encoded(mark + text, encoding))), "Höhe: 1 3 | °: 2 4");
            }
        }
    }

    void readsCodePages() {
        const auto name = [](const std::string& bytes, Encoding encoding) {
            return tableFromText(bytes + ",y\n1,2\n", {.encoding = encoding}).columns.front().name;
        };
        QCOMPARE(name("H\xF6he", Encoding::Auto), "Höhe");
        QCOMPARE(name("H\xF6he \xC3\xA4", Encoding::Auto), "Höhe ä");
        QCOMPARE(name("x\x81", Encoding::Windows1252), "x\uFFFD");
        QCOMPARE(name("\xE8!", Encoding::Windows1250), "č!");
        QCOMPARE(name("\xD2\xEE\xEA", Encoding::Windows1251), "Ток");
        QCOMPARE(name("H\x9Ahe", Encoding::MacRoman), "Höhe");
        QCOMPARE(name("\x89\xB7\x93\x78", Encoding::ShiftJis), "温度");
        DL_VERIFY_CONTAINS(linesText(tableFromText("\xF6,y\n1,2\n").warnings), "data.encoding");
    }

    void roundTripsAnyNumbersInAnyDialect() {
        Random random(7);
        for (int trial = 0; trial < 300; ++trial) {
            const std::string separator = std::array{",", ";", "\t", "  "}[random.below(4)];
            const std::string end = std::array{"\n", "\r\n", "\r"}[random.below(3)];
            const char mark = separator != "," && random.below(2) == 0 ? ',' : '.';
            std::vector<std::vector<double>> columns(2 + random.below(4));
            std::vector<std::string> fields(columns.size(), "name");
            std::string text = random.below(2) == 0 ? "" : join(fields, separator) + end;
            for (std::size_t rows = 20 + random.below(20); rows > 0; --rows) {
                for (std::size_t column = 0; column < columns.size(); ++column) {
                    fields[column] = exactText(columns[column].emplace_back(anyFiniteNumber(random)));
                    std::ranges::replace(fields[column], '.', mark);
                }
                text += join(fields, separator) + end;
            }
            const Table table = tableFromText(text);
            QVERIFY2(std::ranges::equal(table.columns, columns, {}, &Column::values), text.c_str());
        }
    }

    void describesTheTableAsJson() {
        const std::string json = inspectionJson(tableFromText("t_ms,y,note\n0,1.5,a\n10,,b\n20,3,c\n"));
        const QJsonDocument document = QJsonDocument::fromJson(QByteArray::fromStdString(json));
        QCOMPARE(document["sample_time"].toDouble(), 0.01);
        QCOMPARE(document["format"].toString(), "Text separated by commas, UTF-8, names in line 1");
        QCOMPARE(document["columns"][0]["unit"].toString(), "ms");
        QCOMPARE(document["columns"][1].toObject(),
                 (QJsonObject{
                     {"name", "y"}, {"unit", ""}, {"rows", 3}, {"gaps", 1}, {"first", 1.5}, {"last", 3}}));
        QVERIFY(document["columns"][2]["first"].isNull());
        QCOMPARE(document["warnings"], QJsonValue(QJsonArray()));
    }
};

DL_TEST_SUITE(TextValuesTest)
#include "text_values_test.moc"
