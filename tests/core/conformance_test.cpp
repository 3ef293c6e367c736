#include "tests/support/scenarios.h"

#include "core/method/4_0_supremum.h"
#include "core/numeric/passes.h"
#include "core/run/outside_loop.h"
#include "core/settings/scenario.h"

#include "core/method/3_5_algorithm_1.h"
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

namespace dl::test {

/// The expected values come from a literal transcription of the paper's algorithms.
class ConformanceTest : public QObject {
    Q_OBJECT

    static std::filesystem::path folder() {
        QFETCH(QString, name);
        return sourcePath("tests/conformance") / name.toStdString();
    }

    static void addCases() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<QString>("path");
        for (const char* name : {"fixed", "short-horizon", "two-states"}) {
            for (const std::string& path : vectorPaths()) {
                QTest::addRow("%s on %s", name, path.c_str()) << name << QString::fromStdString(path);
            }
        }
    }

    static std::shared_ptr<const Study> study() {
        QFETCH(QString, path);
        useVectorPath(path.toStdString());
        return studyOf(loadScenario(folder() / "scenario.json"));
    }

private slots:
    void cleanup() { useVectorPath({}); }

    void trainingMatches_data() { addCases(); }
    void trainingMatches() {
        const auto trained = study();
        const QJsonObject expected =
            QJsonDocument::fromJson(QByteArray::fromStdString(readText(folder() / "trained.json"))).object();
        const Estimates& estimates = trained->calibration().trained;
        DL_VERIFY_NEAR(estimates.delta, expected["delta"].toDouble(), 1e-8);
        DL_VERIFY_NEAR(estimates.gammaStar, expected["gamma_star"].toDouble(), 1e-8);
        DL_VERIFY_NEAR(estimates.gammaG, expected["gamma_g"].toDouble(), 1e-8);
        QCOMPARE(trained->trained.inverse->function().size(), expected["dictionary"].toInteger());
        for (const auto& entry : expected["d0"].toArray()) {
            const QJsonObject known = entry.toObject();
            QCOMPARE(trained->analysis->referenceBound, known["r_bar"].toDouble());
            // Both intervals hold D₀, so they must overlap.
            const Interval bracket = trained->analysis->gap.at(known["x_bar"].toDouble());
            QVERIFY(bracket.lower <= known["between"].toArray()[1].toDouble());
            QVERIFY(bracket.upper >= known["between"].toArray()[0].toDouble());
            QVERIFY(bracket.width() <= 0.02 * bracket.lower);
        }
    }

    void stepsMatch_data() { addCases(); }
    void stepsMatch() {
        OutsideLoop rig{Simulation(study())};
        Progress progress;
        const Table expected = readTable(folder() / "steps.csv", {}, progress);
        const std::size_t states = rig.states();
        QCOMPARE(expected.columns.front().values.size(), 120U);
        for (std::size_t step = 0; step < 120; ++step) {
            std::vector<double> row;
            row.reserve(expected.columns.size());
            for (const Column& column : expected.columns) {
                row.push_back(column.values[step]);
            }
            const StepRecord record =
                rig.follow(std::span(row).subspan(1, states), std::span(row).subspan(1 + states, states));
            const std::array actual{record.input,
                                    record.envelope.lower,
                                    record.envelope.upper,
                                    static_cast<double>(record.action),
                                    static_cast<double>(record.dictionary),
                                    record.delta,
                                    record.gammaStar,
                                    record.gammaG,
                                    record.gammaDelta};
            QCOMPARE(row.size(), 1 + 2 * states + actual.size());
            for (std::size_t index = 0; index < actual.size(); ++index) {
                DL_VERIFY_NEAR(actual[index], row[1 + 2 * states + index], 1e-8);
            }
        }
    }
};

DL_TEST_SUITE(ConformanceTest)

} // namespace dl::test

#include "conformance_test.moc"
