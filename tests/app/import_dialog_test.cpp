#include "tests/app/user.h"

#include "core/base/random.h"
#include "core/base/text.h"
#include "tests/support/signal_records.h"
#include "widgets/look/symbol_text.h"

namespace dl::test {

class ImportDialogTest : public QObject {
    Q_OBJECT

private slots:
    void swappedRolesAreMendedWithOneClick() {
        User user;
        user.drop(sourcePath("tests/data/clean.csv").c_str());
        QVERIFY_THROWS_EXCEPTION(std::exception, user.find("Use the other input"));
        user.choose("role 3", "input");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("role advice"), "may be swapped");
        user.click("Use the other input");
        user.settle();
        user.click("Use these data");
        user.settle();
        QCOMPARE(user.session().settings.text(Key::DataInput), "heater");
        QCOMPARE(user.session().settings.texts(Key::DataStates), Texts{"temp"});
    }

    void anUnusedColumnThatMovesThePlantIsTakenWithOneClick() {
        User user;
        writeText(user.path("lab.csv").toStdString(), csvOfColumns(twoHeaterRecord()));
        user.drop(user.path("lab.csv"));
        user.settle();
        DL_VERIFY_CONTAINS(user.read("disturbance proposal"), "With Q2 the fit rises from");
        user.click("Use as disturbance");
        user.settle();
        QCOMPARE(user.find<QComboBox>("role 3").currentText(), "disturbance");
        user.click("Use these data");
        user.settle();
        user.runToTheEnd();
        QCOMPARE(user.session().trace.record(100).disturbances[0], twoHeaterRecord()[1].values[100]);
    }

    void aCoolerIsPickedAboveItsColumn() {
        User user;
        std::vector<NamedColumn> columns = twoHeaterRecord();
        std::ranges::transform(columns[0].values, columns[1].values.begin(),
                               [](double u) { return std::max(40 - u, 0.0); });
        std::ranges::transform(columns[0].values, columns[0].values.begin(),
                               [](double u) { return std::max(u - 40, 0.0); });
        writeText(user.path("lab.csv").toStdString(), csvOfColumns(columns));
        user.drop(user.path("lab.csv"));
        user.choose("role 2", "input");
        user.choose("role 3", "opposing input");
        user.settle();
        user.click("Use these data");
        user.settle();
        QCOMPARE(user.session().simulation.study().data->opposingInput, "Q2");
        QVERIFY(user.session().simulation.study().calibration().inputLimits.lower < -30);
    }

    void aDoubtfulGuessIsShownBeforeItIsAccepted() {
        User user;
        Random random(5);
        std::string lines = "a,b\n";
        for (int row = 0; row < 300; ++row) {
            lines += exactText(random.uniform(0, 1)) + ',' + exactText(random.uniform(0, 1)) + '\n';
        }
        writeText(user.path("noise.csv").toStdString(), lines);
        user.drop(user.path("noise.csv"));
        DL_VERIFY_CONTAINS(user.read("role advice"), "Check the input");
        DL_VERIFY_CONTAINS(user.read("role advice"), "do not tell whether");
    }

    void aStepAtTheFirstRowIsAgreedWithOneClick() {
        User user;
        std::string lines = "Time,T1,Q1\n";
        for (int row = 0; row < 300; ++row) {
            lines += std::to_string(row) + ',' + roundedText(60 - 40 * std::exp(-row / 50.0), 4) + ",50\n";
        }
        writeText(user.path("step.csv").toStdString(), lines);
        user.drop(user.path("step.csv"));
        DL_VERIFY_CONTAINS(user.read("import fault"), "first row");
        user.click("Yes, it is a step from 0");
        user.settle();
        QVERIFY_THROWS_EXCEPTION(std::exception, user.find("Yes, it is a step from 0"));
        DL_VERIFY_CONTAINS(user.read("import summary"), "30 rows of rest");
        user.click("Use these data");
        user.settle();
        QCOMPARE(user.session().settings.number(Key::DataInputBefore), 0.0);
        QCOMPARE(user.session().simulation.study().data->rows(), 330U);
    }

    void theRecordsLengthFollowsItsTimeUnitAndPeriod() {
        User user;
        Random random(1);
        std::string lines = "t,u,y\n";
        double level = 0;
        for (int row = 0; row < 240; ++row) {
            const int input = row / 20 * 7 % 5;
            lines += std::to_string(250 * row) + ',' + std::to_string(input) + ',' +
                     roundedText(level + random.uniform(-0.01, 0.01), 5) + '\n';
            level += (input - level) / 5;
        }
        writeText(user.path("ticks.csv").toStdString(), lines);
        user.drop(user.path("ticks.csv"));
        user.settle();
        DL_VERIFY_CONTAINS(user.read("import summary"), "This record lasts 17 h.");
        DL_VERIFY_CONTAINS(user.read("import summary"), "may be milliseconds");

        user.choose("data.time_unit", "ms");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("import summary"), "This record lasts 60 s.");
        QVERIFY(!user.read("import summary").contains("may be milliseconds"));

        user.type("data.time", "none");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("import summary"), "no clock");
        user.type("data.period", "5");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("import summary"), "This record lasts 20 min.");
        user.click("Use these data");
        user.settle();
        QCOMPARE(user.session().simulation.study().data->sampleTime, 5.0);
    }

    void jsonDataAreImportedAndAScenarioIsOpened() {
        User user;
        const TrainingData data = *studyOf({"plant.name=tank", "data.samples=300"})->data;
        QJsonArray records;
        for (std::size_t row = 0; row < data.rows(); ++row) {
            records.append(QJsonObject{{"u", data.input.values[row]}, {"y", data.states[0].values[row]}});
        }
        writeText(user.path("runs.json").toStdString(), QJsonDocument(records).toJson().toStdString());
        writeText(user.path("tank.json").toStdString(), R"({"plant.name": "tank"})");
        QCOMPARE(runDirectLoop({"generate", user.path("runs.json"), "--out", user.path("runs.csv")}).status,
                 0);

        user.drop(user.path("tank.json"));
        QCOMPARE(user.session().settings.text(Key::PlantName), "tank");
        user.willName(user.path("runs.json"));
        user.pickFromMenu("Open…");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("import summary"), "JSON");
        user.click("Use these data");
        user.settle();
        QCOMPARE(user.session().simulation.study().data->input.values, data.input.values);
    }

    void aSecondFileSuppliesTheInput() {
        User user;
        const TrainingData data = *studyOf({"plant.name=tank", "data.samples=300"})->data;
        for (const Signal& signal : {data.input, data.states[0]}) {
            std::string lines;
            for (const double value : signal.values) {
                lines += std::to_string(value) + '\n';
            }
            writeText(user.path(qText(signal.name + ".txt")).toStdString(), lines);
        }
        user.drop(user.path("level.txt"));
        DL_VERIFY_CONTAINS(user.read("import fault"), "need an input and a state");
        user.willName(user.path("pump.txt"));
        user.click("Add a file…");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("import summary"), "side by side");
        QCOMPARE(user.find<QComboBox>("role 2").currentText(), "input");
        user.click("Use these data");
        user.settle();
        QCOMPARE(user.session().simulation.study().data->states.at(0).name, "level");
    }
};

DL_TEST_SUITE(ImportDialogTest)

} // namespace dl::test

#include "import_dialog_test.moc"
