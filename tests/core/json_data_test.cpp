#include "core/base/random.h"
#include "core/settings/scenario_or_data.h"
#include "tests/core/table_fixtures.h"
#include "tests/fuzz/soundness.h"
#include "tests/support/scenarios.h"

using namespace dl;
using namespace dl::test;

class JsonDataTest : public QObject {
    Q_OBJECT

    /// With quotation marks for the apostrophes.
    static std::string json(std::string text) {
        std::ranges::replace(text, '\'', '"');
        return text;
    }

    /// The form thirty times, with `#` for the row's number.
    static std::string thirty(const std::string& form, const QString& separator = ",") {
        QStringList items;
        for (int row = 0; row < 30; ++row) {
            items << QString::fromStdString(form).replace('#', QString::number(row));
        }
        return items.join(separator).toStdString();
    }

    static std::string columnNames(const Table& table) {
        std::vector<std::string> names;
        std::ranges::transform(table.columns, std::back_inserter(names), &Column::name);
        return join(names, " ");
    }

private slots:
    void everyFormGivesTheSameTable() {
        for (const std::string& text : std::vector<std::string>{
                 json("[{'t': 0, 'u': 5, 'y': 1.5}, {'u': 6, 't': 2, 'y': null}, {'t': 4, 'u': '7', 'y': "
                      "-2e0}]"),
                 json("{'t': [0, 2, 4], 'u': [5, 6, 7], 'y': [1.5, NaN, -2], 'gains': [1, 2], 'seed': 3}"),
                 json(
                     "{'rig': 'A', 'log': {'data': {'t': [0, 2, 4], 'u': [5, 6, 7], 'y': [1.5, null, -2]}}}"),
                 json("{'rows': [{'t': 0, 'u': 5, 'y': 1.5, 'mode': 'run'}, {'t': 2, 'u': 6}, {'t': 4, 'u': "
                      "7, "
                      "'y': -2},]}"),
                 json("{'columns': ['t', 'u', 'y'], 'values': [[0, 5, 1.5], [2, 6, null], [4, 7, -2]]}"),
                 json("// Run 7\n[['t', '\\u0075', 'y'], [0, 5, 1.5], /* lost */ [2, 6, null], [4, 7, -2]]"),
                 json("{'t':0,'u':5,'y':1.5}\r\n{'t':2,'u':6,'y':null}\r\n{'t':4,'u':7,'y':-2}\r\n")}) {
            const Table table = tableFromText(text);
            QCOMPARE(tableText(table), "t: 0 2 4 | u: 5 6 7 | y: 1.5 _ -2");
            QCOMPARE(table.sampleTime.value(), 2.0);
        }
    }

    void nestedValuesAreNamedByTheirPath() {
        QCOMPARE(tableText(tableFromText(
                     json("[{'at': '2025-01-10T00:00:00Z', 'imu': {'a': [1, 2]}, 'on': true}, {'at': "
                          "'2025-01-10T00:01:00Z', 'imu': {'a': [3, 4]}, 'on': false}]"))),
                 "at[s]: 0 60 | imu.a: 1 3 | imu.a #2: 2 4 | on: 1 0");
        QCOMPARE(columnNames(tableFromText(json("{'u': {") + thirty(json("'#': 1")) + json("}, 'y': {") +
                                           thirty(json("'#': 2")) + "}}")),
                 "u y");
    }

    void runsAreJoinedWithABreak() {
        const std::string run =
            json("{'name': 'run', 'u': [") + thirty("#") + json("], 'y': [") + thirty("1#") + "]}";
        const Table table = tableFromText(json("{'dt': 0.25, 'runs': [") + run + ',' + run + "]}");
        QCOMPARE(columnNames(table), "u y");
        QCOMPARE(table.breaks, std::vector<std::size_t>{30});
        QCOMPARE(table.sampleTime.value(), 0.25);
    }

    void signalsMayBringTheirOwnTimes() {
        const Table table =
            tableFromText(json("{'pwm': [[0, 20], [9, 60]], 'level': [") + thirty("[#, 1#]") + "]}");
        const TrainingData data = imported(table, {.roles = {"pwm", {"level"}}});
        QCOMPARE(valuesText(std::span(data.input.values).subspan(7, 4)), "20 20 60 60");
    }

    void aDamagedLineIsABreak() {
        const std::string lines = thirty(json("{'u': #, 'y': 1#}"), "\n");
        const Table table = tableFromText(lines + "\nrebooting\n" + lines + "\n{\"u\": 3");
        QCOMPARE(table.breaks, std::vector<std::size_t>{30});
        DL_VERIFY_CONTAINS(linesText(table.warnings), "line 31 and 1 more");
    }

    void faultsNameTheirPlace() {
        const auto refusalOf = [](const std::string& text) { return refusal([&] { tableFromText(text); }); };
        DL_VERIFY_CONTAINS(refusalOf("[\n{\"u\": 1},\n{\"u\" 2}]"),
                           "line 3, column 6: a colon should stand before “2}]”");
        DL_VERIFY_CONTAINS(refusalOf("{\"u\": [1,\n2"), "line 2, column 2: the file ends");
        DL_VERIFY_CONTAINS(refusalOf(std::string(100'000, '[')), "nested more than 64 deep");
        DL_VERIFY_CONTAINS(refusalOf(json("{'name': 'tank'}")), "holds no data");
        QCOMPARE(tableFromText("[{\"u\": 1},\n{\"u\": \"oops\"},\n{\"u\": 2}]").columns[0].fault,
                 "line 2 holds “oops”");
    }

    void dataAreToldFromScenarios() {
        const FixtureFolder folder;
        const auto isData = [&](const std::string& text) {
            writeText(folder / "file.json", text);
            return holdsJsonData(folder / "file.json");
        };
        for (const std::string& data : std::vector<std::string>{
                 json("[{'u': 1, 'y': 2}]"), json("{'u': [1, 2], 'y': [3, 4]}"), json("[{'u': 1}, {'u'"),
                 json("{'seed': 1, 'data': {'input': [") + thirty("#") + "]}}",
                 thirty(json("{'u': #}"), "\n")}) {
            QVERIFY2(isData(data), data.c_str());
        }
        for (const std::string& scenario :
             std::vector<std::string>{"", "{}", "[1, 2]", json("{'seed': }"), json("{'seed': [1, 2]}"),
                                      json("[{'plant.name': 'tank'}]"),
                                      json("{'reference': {'levels': [1, 2]}, 'plant': {'noise': [1, 2]}}"),
                                      json("{'reference.levls': [") + thirty("#") + "]}"}) {
            QVERIFY2(!isData(scenario), scenario.c_str());
        }
        QVERIFY(!holdsJsonData(folder / "absent.json"));
    }

    void damageNeverGivesAnUnsoundTable() {
        const std::string records = thirty(json("{'t': #, 'u': [#, null], 'y': {'a': 1#}}"));
        const std::vector<std::string> texts{
            '[' + records + ']', json("{'a': [") + thirty("[#, 1#]") + json("], 'b': [[") + records + "]]}",
            thirty(json("{'t': #, 'u': 2#, 'y': '1#'}"), "\n"),
            thirty("Stats #.0: a=# hot: temp=1# pwm=2#", "\n"),
            thirty("[10:00:#] 'A': Sending state 1# V\n[10:01:#] 'B': Sending state #", "\n")};
        constexpr std::string_view kLetters = "[]{},:\"'\\\n 019-e/*";
        Random random(1);
        for (std::size_t trial = 0; trial < 3000; ++trial) {
            std::string text = texts[trial % texts.size()];
            for (std::size_t edits = 1 + random.below(3); edits > 0; --edits) {
                text.replace(random.below(text.size()), random.below(6), random.below(2),
                             kLetters[random.below(kLetters.size())]);
            }
            readSoundly(text);
        }
    }
};

DL_TEST_SUITE(JsonDataTest)
#include "json_data_test.moc"
