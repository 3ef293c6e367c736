#include "tests/support/scenarios.h"

#include "core/design/findings/model_test.h"
#include "core/exploration/data_report.h"
#include "core/model/diagnostics/residuals.h"
#include "core/session/session_file.h"
#include "core/settings/scenario.h"
#include "plants/registry.h"

#include <QTemporaryDir>

namespace dl::test {

class ValidationTest : public QObject {
    Q_OBJECT

    /// Columns u and y of a lag with dead time, and uVal and yVal of the same with another input and that
    /// gain.
    std::string fileWith(const std::string& name, double gain,
                         const std::string& header = "u,y,uVal,yVal") const {
        Random random(5);
        std::array<std::vector<double>, 2> inputs;
        std::array<double, 2> outputs{};
        std::string text = header + "\n";
        for (std::size_t row = 0; row < 900; ++row) {
            for (const std::size_t part : {0, 1}) {
                std::vector<double>& input = inputs[part];
                input.push_back(row % 23 == 0 ? random.uniform(-1, 1) : input.back());
                text += std::to_string(input.back()) + "," +
                        std::to_string(outputs[part] + random.uniform(-0.01, 0.01)) +
                        (part == 0 ? "," : "\n");
                outputs[part] +=
                    ((part == 0 ? 1 : gain) * (row < 4 ? 0 : input[row - 4]) - outputs[part]) / 12;
            }
        }
        std::string path = folder_.filePath(name.c_str()).toStdString();
        writeText(path, text);
        return path;
    }

    static Settings validating(const std::string& file) {
        return settingsOf({"data.file=" + file, "data.input=u", "data.states=y", "data.validation_input=uVal",
                           "data.validation_states=yVal"});
    }

    QTemporaryDir folder_;

private slots:
    void correlationsFollowTheirFormula() {
        const TrainingData data{.input = {.values = {9, 1, -1, 1, -1, 1, -1, 1, -1}},
                                .states = {{.values = {9, 4, 3, 3, 2, 3, 3, 3, 3}}}};
        const Residuals found = residualsOf(data, {1, {std::vector(8, 3.0)}}, 0);
        QCOMPARE(found.values, (std::vector<double>{1, 0, 0, -1, 0, 0, 0, 0}));
        DL_VERIFY_NEAR(found.autocorrelation[0], 1, 1e-12);
        DL_VERIFY_NEAR(found.autocorrelation[1], 0, 1e-12);
        DL_VERIFY_NEAR(found.inputCorrelation[0], (1 + 1) / std::sqrt(2.0 * 8), 1e-12);
        DL_VERIFY_NEAR(found.inputCorrelation[1], -1 / std::sqrt(2.0 * 8), 1e-12);
        DL_VERIFY_NEAR(found.autocorrelationBound, 2.58 / std::sqrt(8.0), 1e-12);
    }

    void otherColumnsTestTheModelAndChangeNothing() {
        const std::string file = fileWith("same.csv", 1);
        const auto plain = studyOf({"data.file=" + file, "data.input=u", "data.states=y"});
        Progress progress;
        const auto study = buildStudy(validating(file), makePlant, progress, plain->cache);
        QVERIFY(study->law == plain->law && !plain->validation);
        const ModelTest test = testOnValidationData(*study, study->validation).value();
        QVERIFY(test.fit.percent[0] > 95 && test.data->states[0].name == "yVal");
        QCOMPARE(conditionNamed(dataReport(*study, {-0.3, 0.3}), "validation").status, Status::Pass);
    }

    void anotherPlantIsSaidBesideTheVerdict() {
        const auto study = studyOf(validating(fileWith("other.csv", 3)));
        DL_VERIFY_CONTAINS(
            QString::fromStdString(conditionNamed(dataReport(*study, {-0.3, 0.3}), "validation").advice),
            "residuals follow the input");
        QCOMPARE(conditionNamed(reportOf(Simulation(study)).conditions, "validation").status,
                 Status::Warning);
    }

    void aFileIsKeptInTheSessionAndFoundFromAScenario() {
        const std::string other = fileWith("second.csv", 1, "a,b,u,y");
        const Settings settings =
            settingsOf({"data.file=" + fileWith("first.csv", 1), "data.input=u", "data.states=y",
                        "data.validation_file=" + other, "run.steps=5"});
        const std::string scenario = folder_.filePath("scenario.json").toStdString();
        saveScenario(settings, scenario);
        DL_VERIFY_CONTAINS(QString::fromStdString(readText(scenario)), "\"second.csv\"");
        const Session session = finishedRun(loadScenario(scenario));
        const std::string saved = folder_.filePath("saved.dls").toStdString();
        Progress progress;
        saveSession(session, saved, progress);
        std::filesystem::remove(other);
        const Session opened = loadSession(saved, makePlant, progress);
        QCOMPARE(testOnValidationData(opened.simulation.study(), opened.simulation.study().validation)
                     .value()
                     .fit.percent,
                 testOnValidationData(session.simulation.study(), session.simulation.study().validation)
                     .value()
                     .fit.percent);
    }

    void faultsNameTheValidationData() {
        const Settings settings = validating(fileWith("faults.csv", 1));
        DL_VERIFY_CONTAINS(refusal([&] { studyOf(settingsOf({"data.validation_input=nothing"}, settings)); }),
                           "In the validation data: There is no column “nothing”");
        DL_VERIFY_CONTAINS(refusal([&] { studyOf(settingsOf({"data.validation_states=y,yVal"}, settings)); }),
                           "is 2 here, but 1 in the training data");
        DL_VERIFY_CONTAINS(
            refusal([&] { studyOf(settingsOf({"data.validation_file=absent.csv"}, settings)); }),
            "absent.csv");
    }
};

DL_TEST_SUITE(ValidationTest)

} // namespace dl::test

#include "validation_test.moc"
