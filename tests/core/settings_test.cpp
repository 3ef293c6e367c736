#include "tests/support/scenarios.h"

#include "core/base/text.h"
#include "core/settings/reference_page.h"
#include "core/settings/scenario.h"
#include "core/settings/value.h"

#include <QTemporaryDir>

namespace dl::test {

class SettingsTest : public QObject {
    Q_OBJECT

private slots:
    void tableIsInTheOrderOfItsKeys() {
        QCOMPARE(catalog().size(), kKeyCount);
        for (std::size_t index = 0; index < kKeyCount; ++index) {
            const Setting& row = catalog()[index];
            QCOMPARE(static_cast<std::size_t>(row.key), index);
            QCOMPARE(findSetting(row.name), &row);
            QVERIFY2(parseValue(row, textOf(row.fallback)) == row.fallback, row.name.c_str());
        }
    }

    void referencePageIsCurrent() {
        QVERIFY2(readText(sourcePath("docs/settings.md")) == settingsPage(),
                 "Run: directloop settings > docs/settings.md");
    }

    void givenValuesWinOverThePreset() {
        QVERIFY(Settings().isAutomatic(Key::SlabShare));
        QCOMPARE(settingsOf({"defaults=1"}).number(Key::SlabShare), 0.1);
        QCOMPARE(settingsOf({"preset=paper"}).number(Key::SlabShare), 1.0);
        QCOMPARE(settingsOf({"learning.slab_share=0.3", "preset=paper"}).number(Key::SlabShare), 0.3);
    }

    void numbersReadTheSameAsTyped() {
        QCOMPARE(settingsOf({"stability.sigma=0,125"}).number(Key::Sigma), 0.125);
        QCOMPARE(settingsOf({"stability.sigma= 1e-3 "}).number(Key::Sigma), 0.001);
        QCOMPARE(*settingsOf({"reference.levels=1,-2.5"}).chosen<Numbers>(Key::ReferenceLevels),
                 (Numbers{1, -2.5}));
        QCOMPARE(*settingsOf({"reference.levels=0,5; −1,5"}).chosen<Numbers>(Key::ReferenceLevels),
                 (Numbers{0.5, -1.5}));
        DL_VERIFY_CONTAINS(refusal([] { settingsOf({"reference.levels=0,5 1,5"}); }), "semicolons");
        DL_VERIFY_CONTAINS(refusal([] { settingsOf({"data.samples=2,000"}); }), "a whole number");
    }

    void scenariosRoundTrip() {
        const Settings settings =
            settingsOf({"plant.name=tank", "plant.constants.outlet=0.123456789012345678",
                        "reference.levels=0.1,0.30000000000000004", "notes=a \"b\"\n<c>", "data.states=a,2",
                        "run.steps=100000", "reference.shaping=false", "kernel.width=auto",
                        "run.events=300:plant.gain=0.75", "data.file=/some/where.csv"});
        QVERIFY(parseScenario(scenarioText(settings)) == settings);
        QVERIFY(parseScenario(scenarioText(settings, "/some/folder"), "/some/folder") == settings);
        DL_VERIFY_CONTAINS(QString::fromStdString(scenarioText(settings, "/some/folder")),
                           "\"../where.csv\"");
    }

    void scenarioFilesMayBeUtf16ButNotInACodePage() {
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("scenario.json").toStdString();
        const std::u16string wide = u"\uFEFF{\"title\": \"Übung\"}";
        writeText(file, {reinterpret_cast<const char*>(wide.data()), 2 * wide.size()});
        QCOMPARE(loadScenario(file).text(Key::Title), "Übung");
        writeText(file, "{\"title\": \"f\xFCr\"}");
        DL_VERIFY_CONTAINS(refusal([&] { loadScenario(file); }), "Save it as UTF-8");
    }

    void faultsNameTheirCause_data() {
        QTest::addColumn<QString>("json");
        QTest::addColumn<QString>("cause");
        QTest::newRow("near key") << R"({"kernel.widht": 1})"
                                  << "Did you mean kernel.width?";
        QTest::newRow("short key") << R"({"sigma": 1})"
                                   << "Did you mean stability.sigma?";
        QTest::newRow("range") << R"({"dictionary.coherence": 1.5})"
                               << "is “1.5”, but must be a number from 0.05 to 0.999";
        QTest::newRow("fraction") << R"({"learning.window": 2.5})"
                                  << "a whole number";
        QTest::newRow("choice") << R"({"learning.mode": "fast"})"
                                << "one of frozen, fixed, adaptive";
        QTest::newRow("list") << R"({"seed": [1, 2]})"
                              << "seed is";
        QTest::newRow("twice") << R"({"seed": 1, "seed": 2})"
                               << "stands twice";
        QTest::newRow("nested") << R"({"plant": {"name": "tank"}})"
                                << "flat object";
        QTest::newRow("syntax") << "{\n\"seed\": }"
                                << "line 2";
        QTest::newRow("plant") << R"({"plant.name": "tnak"})"
                               << "Did you mean tank?";
        QTest::newRow("constant") << R"({"plant.constants.mass": 1})"
                                  << "It has state_gain, ripple";
        QTest::newRow("limits") << R"({"input.min": 5})"
                                << "must be below";
        QTest::newRow("state") << R"({"reference.state": 2})"
                               << "there is no state 2";
        QTest::newRow("noise") << R"({"plant.noise": [1, 2]})"
                               << "2 values are given";
        QTest::newRow("event") << R"({"run.events": ["5: kernel.width=2"]})"
                               << "cannot change during a run";
        QTest::newRow("late event") << R"({"run.events": ["900: plant.constants.mass=2"]})"
                                    << "has no constant";
        QTest::newRow("fitted") << R"({"plant.name": "fitted"})"
                                << "needs a data file";
    }
    void faultsNameTheirCause() {
        QFETCH(QString, json);
        QFETCH(QString, cause);
        DL_VERIFY_CONTAINS(refusal([&] { studyOf(parseScenario(json.toStdString())); }), cause);
    }

    void exactTextRoundTrips() {
        Random random(1);
        for (int trial = 0; trial < 10'000; ++trial) {
            const double value = std::ldexp(random.uniform(-1, 1), static_cast<int>(random.below(600)) - 300);
            QVERIFY(parseNumber(exactText(value)) == value);
        }
    }

    void csvCellsStayText() {
        QCOMPARE(csvCell("=1+1"), "'=1+1");
        QCOMPARE(csvCell("a,\"b\""), "\"a,\"\"b\"\"\"");
        QCOMPARE(csvCell("-2.5"), "-2.5");
    }
};

DL_TEST_SUITE(SettingsTest)

} // namespace dl::test

#include "settings_test.moc"
