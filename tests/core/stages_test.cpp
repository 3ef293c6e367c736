#include "tests/support/scenarios.h"

#include "core/base/text.h"
#include "core/design/saved_study.h"
#include "core/session/boost_archive.h"
#include "core/settings/value.h"
#include "core/verdict/run_report.h"
#include "plants/registry.h"

#include <QTemporaryDir>

namespace dl::test {

class StagesTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;

    std::string recordOfHeater(const std::string& name, const std::string& seed) const {
        Progress progress;
        const auto data = buildRecordStage(settingsOf({"plant.transfer=2/(6*s+1)", "plant.period=1",
                                                       "plant.measurement_noise=0.02", "data.samples=240",
                                                       "data.hold=8", "seed=" + seed}),
                                           makePlant, progress)
                              .data;
        std::string text = "time,u,y,twin,draught\n";
        for (std::size_t row = 0; row < data->rows(); ++row) {
            const double output = data->states[0].values[row];
            text += join(Texts{std::to_string(row), exactText(data->input.values[row]), exactText(output),
                               exactText(3 * output + 1), std::to_string(row / 37 % 2)},
                         ",") +
                    "\n";
        }
        std::string path = folder_.filePath(name.c_str()).toStdString();
        writeText(path, text);
        return path;
    }

    /// Any other value of that row. For texts and lists, one that suits the studies of this test.
    std::string otherValue(const Setting& row, const Settings& settings) const {
        const std::map<Key, std::string> chosen{
            {Key::Defaults, "3"},
            {Key::LessonSteps, "Look."},
            {Key::LessonControls, "seed"},
            {Key::PlantName, "sine"},
            {Key::PlantTransfer, "1/(4*s+1)"},
            {Key::PlantEquations, "x+ = 0.5*x + u"},
            {Key::PlantConstants, "outlet=0.11"},
            {Key::PlantSensors, "1"},
            {Key::PlantNoise, "0.002"},
            {Key::PlantMeasurementNoise, "0.004"},
            {Key::PlantResolution, "0.01"},
            {Key::PlantInitial, "0.2"},
            {Key::InputMax, "0.9"},
            {Key::DataLevels, "0.2,0.8,0.4,0.9,0.1"},
            {Key::DataFile, folder_.filePath("other.csv").toStdString()},
            {Key::ValidationFile, folder_.filePath("other.csv").toStdString()},
            {Key::DataInput, "draught"},
            {Key::DataStates, "twin"},
            {Key::DataTime, "time"},
            {Key::DataDisturbances, "draught"},
            {Key::DataOpposingInput, "draught"},
            {Key::DataLastRow, "200"},
            {Key::DataResample, "2"},
            {Key::DataTimeUnit, "ms"},
            {Key::DataPeriod, "0.5"},
            {Key::DataMaxSamples, "150"},
            {Key::ValidationInput, "draught"},
            {Key::ValidationStates, "twin"},
            {Key::Horizon, "50"},
            {Key::ReferenceLevels, "0.15,0.3"},
            {Key::ReferenceProfile, "0:0.1,100:0.3"},
            {Key::RunEvents, "5:plant.gain=0.5"}};
        if (chosen.contains(row.key)) {
            return chosen.at(row.key);
        }
        switch (row.kind) {
        case Kind::Flag:
            return settings.chosen<bool>(row.key).value_or(true) ? "false" : "true";
        case Kind::Choice:
            return row.choices[(settings.choice<std::size_t>(row.key) + 1) % row.choices.size()];
        case Kind::Count:
            return exactText(row.range.clamp(settings.numberOr(row.key, 1) + 1));
        case Kind::Number:
            return exactText(row.range.clamp(0.7 * settings.numberOr(row.key, 0) + 0.1));
        default:
            return "0.1";
        }
    }

    /// What a study saves, what it says and how it runs, or why it is refused.
    static std::string outcomeOf(const Settings& settings, const StageCache& earlier) {
        Progress progress;
        std::string outcome;
        const QString refused = refusal([&] {
            Session session(buildStudy(settings, makePlant, progress, earlier));
            const Study& study = session.simulation.study();
            outcome = writeArchive([own = study.settings, saved = savedResultsOf(study)](
                                       Archive& archive) mutable { serializeStudy(archive, own, saved); },
                                   0, progress);
            const Report report = reportSoFar(session.simulation, *study.analysis);
            for (const Condition& condition : report.conditions) {
                outcome += condition.title + condition.inequality + condition.advice;
            }
            session.runTo(40, progress);
            outcome += exactText(report.evaluation.xBar) + exactText(study.findings.plantMisfit) +
                       std::to_string(study.preview->taps.size()) + csvOf(session.trace);
        });
        return refused.isEmpty() ? outcome : "refused: " + refused.toStdString();
    }

private slots:
    void aReusedResultEqualsAFreshOne_data() {
        QTest::addColumn<Texts>("base");
        QTest::addColumn<bool>("everyKey");
        const std::string file = "data.file=" + recordOfHeater("record.csv", "1");
        recordOfHeater("other.csv", "2");
        QTest::newRow("generated, without the observer")
            << Texts{"plant.name=tank", "data.samples=150", "controller=pid", "tuning.rehearsal=false"}
            << true;
        Texts observed{file,
                       "data.input=u",
                       "data.states=y",
                       "model.order=1",
                       "model.delay=0",
                       "data.validation_input=u",
                       "data.validation_states=y"};
        // Trials are slow, and so meet only the keys of the tuning.
        QTest::newRow("with the observer and trials") << observed << false;
        observed.emplace_back("tuning.rehearsal=false");
        QTest::newRow("from a file, with the observer") << observed << true;
    }

    void aReusedResultEqualsAFreshOne() {
        QFETCH(const Texts, base);
        QFETCH(const bool, everyKey);
        const auto first = studyOf(base);
        QCOMPARE(first->usesObserver, first->fromFile);
        std::size_t built = 0;
        std::size_t refused = 0;
        for (const Setting& row : catalog()) {
            if (!everyKey && row.stage != Stage::Shaper && row.key != Key::ReferenceLevels) {
                continue;
            }
            const Settings edited =
                settingsOf({row.name + "=" + otherValue(row, first->settings)}, first->settings);
            QVERIFY2(!differingKeys(edited, first->settings).empty(), row.name.c_str());
            const std::string fresh = outcomeOf(edited, {});
            QVERIFY2(outcomeOf(edited, first->cache) == fresh, row.name.c_str());
            ++(fresh.starts_with("refused") ? refused : built);
        }
        QVERIFY2(built > 4 * refused, std::to_string(built).c_str());
    }

    void anEditRecomputesOnlyTheStagesAfterIt() {
        Progress progress;
        const auto first = studyOf({"plant.name=two-tank"});
        const auto after = [&](const char* edit) {
            return buildStudy(settingsOf({edit}, first->settings), makePlant, progress, first->cache);
        };
        QVERIFY(after("stability.sigma=0.3")->analysis == first->analysis);
        QVERIFY(after("reference.levels=0.2")->analysis != first->analysis &&
                after("reference.levels=0.2")->trained.trainingSet == first->trained.trainingSet);
        QVERIFY(after("reference.state=1")->shaper != first->shaper &&
                after("reference.state=1")->data == first->data);
        QVERIFY(after("norm=2")->trained.trainingSet != first->trained.trainingSet &&
                after("norm=2")->oneStep == first->oneStep);
        QVERIFY(after("seed=2")->data != first->data);
    }

    void whatASessionSavedStandsUntilItsOwnInputsChange() {
        Progress progress;
        const auto first = studyOf({"data.file=" + recordOfHeater("record.csv", "1"), "data.input=u",
                                    "data.states=y", "observer=on", "controller=pid"});
        // As if an earlier release had tuned them otherwise.
        SavedResults saved = savedResultsOf(*first);
        saved.tuned->costs.input *= 2;
        saved.pidGains->proportional *= 0.5;
        const auto reopened = restoreStudy(first->settings, saved, makePlant, progress);
        const auto after = [&](const std::string& edit) {
            return buildStudy(settingsOf({edit}, first->settings), makePlant, progress, reopened->cache);
        };
        for (const std::string& edit : Texts{"stability.sigma=0.3", "plant.noise=0.001",
                                             "data.validation_file=" + recordOfHeater("other.csv", "2")}) {
            const auto edited = after(edit);
            QVERIFY2(edited->tuned == saved.tuned && edited->pidGains == saved.pidGains &&
                         edited->trained == first->trained,
                     edit.c_str());
        }
        QVERIFY(after("tuning.jitter=1")->pidGains != saved.pidGains);
    }
};

DL_TEST_SUITE(StagesTest)

} // namespace dl::test

#include "stages_test.moc"
