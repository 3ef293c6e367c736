#include "tests/support/scenarios.h"

#include "core/exploration/searches/trials.h"
#include "plants/registry.h"

namespace dl::test {

class TrackingTest : public QObject {
    Q_OBJECT

private slots:
    void meetsItsGoalAndSettlesAsCloseAsThePid_data() { addMeasuredPlantRows(); }
    void meetsItsGoalAndSettlesAsCloseAsThePid() {
        QFETCH(QString, plant);
        const std::map<QString, double> goals{{"sine", 0.7},      {"tank", 0.12},
                                              {"two-tank", 0.35}, {"three-tank", 0.35},
                                              {"duffing", 0.12},  {"inverted-pendulum", 0.12},
                                              {"reactor", 0.2}};
        // The PID is met with no limit on the margins. What that limit costs stands in docs/results.md.
        const std::array<Texts, 3> variants{
            {{}, {"tuning.sensitivity=100"}, {"tuning.sensitivity=100", "controller=pid"}}};
        std::vector<Settings> trials;
        for (int seed = 1; seed <= 10; ++seed) {
            for (const Texts& variant : variants) {
                trials.push_back(settingsOf(variant, settingsOf({"plant.name=" + plant.toStdString(),
                                                                 "seed=" + std::to_string(seed)})));
            }
        }
        Progress progress;
        const std::vector<Outcome> outcomes = runTrials({.makePlant = makePlant}, trials, progress);
        std::array<std::vector<double>, 3> errors;
        for (std::size_t index = 0; index < outcomes.size(); ++index) {
            errors[index % variants.size()].push_back(outcomes[index].error());
            if (index % variants.size() == 0) {
                QCOMPARE(outcomes[index].verdict,
                         plant == "reactor" ? Verdict::OperatingRegion : Verdict::Guaranteed);
            }
        }
        const auto& [usual, unlimited, pid] = errors;
        QVERIFY2(median(usual) <= goals.at(plant), qPrintable(QString::number(median(usual))));
        QVERIFY(
            std::ranges::all_of(errors.front(), [&](double error) { return error <= 3 * goals.at(plant); }));
        const double ratio = median(unlimited) / median(pid);
        QVERIFY2(ratio <= 1.05, qPrintable(QString::number(ratio)));
    }
};

DL_TEST_SUITE(TrackingTest)

} // namespace dl::test

#include "tracking_test.moc"
