// Measured disturbances, from the search for them to the loop that feeds them forward.
#include "core/exploration/searches/disturbance_search.h"
#include "core/run/outside_loop.h"
#include "core/session/session_file.h"
#include "plants/registry.h"
#include "tests/support/scenarios.h"
#include "tests/support/signal_records.h"

#include <QTemporaryDir>

namespace dl::test {

class DisturbancesTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;
    std::shared_ptr<const Study> heaters_;
    Progress progress_;

    Settings settingsFor(const std::vector<NamedColumn>& columns, const Texts& more = {}) const {
        const std::string file = folder_.filePath("record.csv").toStdString();
        writeText(file, csvOfColumns(columns));
        return settingsOf(more, settingsOf({"data.file=" + file, "data.input=Q1", "data.states=T1"}));
    }
    DisturbanceProposal proposalFor(const std::vector<NamedColumn>& columns) {
        const Settings settings = settingsFor(columns);
        return proposeDisturbances(settings, readTables(settings, progress_), progress_);
    }

    /// The largest error after a step of the disturbance. One that is not `measured` reads as before the
    /// step.
    static double peakAfterStep(const std::shared_ptr<const Study>& study, Interval step, double target,
                                bool measured) {
        OutsideLoop loop{Simulation(study)};
        RunningPlant plant = study->plantAtStart();
        PlantConditions conditions = conditionsOf(*study->plant, study->settings);
        Random noise;
        double peak = 0;
        for (int time = 0; time < 900; ++time) {
            conditions.measured = {time < 600 ? step.lower : step.upper};
            loop.measure(measured ? conditions.measured : Disturbances{step.lower});
            plant.advance(loop.track(plant.measure(conditions, noise), target).input, conditions, noise);
            peak = time < 600 ? 0 : std::max(peak, std::abs(plant.trueSignal(0) - target));
        }
        return peak;
    }

private slots:
    void initTestCase() { heaters_ = studyOf(settingsFor(twoHeaterRecord(), {"data.disturbances=Q2"})); }

    void aPathHasItsOwnGainLagAndDeadTime() {
        const Identification& found = *heaters_->identification;
        const DisturbancePath& path = found.model.paths.at(0);
        QCOMPARE(path.entry, PathEntry::Output);
        DL_VERIFY_NEAR(path.gain * found.scaling.states[0].halfRange /
                           found.scaling.disturbances[0].halfRange,
                       0.4, 0.01);
        DL_VERIFY_NEAR(path.lags()[0], 25, 1);
        DL_VERIFY_NEAR(path.delay + path.lags()[1], 12, 0.7);
        QVERIFY(found.fit.percent[0] > 97);
    }

    void anEffectOnTheOutputIsFedForward() {
        const double ratio =
            peakAfterStep(heaters_, {30, 60}, 68, true) / peakAfterStep(heaters_, {30, 60}, 68, false);
        QVERIFY2(ratio < 0.25, qPrintable(QString::number(ratio)));
    }

    void aLoadOnAnIntegratorIsFedForward() {
        const auto tank = studyOf(
            {"plant.name=equations",
             "plant.equations=draw = measured(-0.3, 0.3); level' = 0.2*(u - draw); feedback = y - level",
             "plant.measurement_noise=0.01", "data.samples=1000", "reference.levels=-0.5,0.5"});
        QCOMPARE(tank->identification->model.paths.at(0).entry, PathEntry::Input);
        const double ratio =
            peakAfterStep(tank, {-0.3, 0.3}, 0, true) / peakAfterStep(tank, {-0.3, 0.3}, 0, false);
        QVERIFY2(ratio < 0.4, qPrintable(QString::number(ratio)));
    }

    void aMissingReadingHoldsItsLastValueAndWarnsOnce() {
        OutsideLoop given{Simulation(heaters_)};
        OutsideLoop lacking = given;
        const std::array<double, 5> values{35, NAN, INFINITY, -1e9, 35};
        for (std::size_t step = 0; step < values.size(); ++step) {
            given.measure(std::array{35.0});
            lacking.measure({&values[step], 1});
            const StepRecord held = lacking.track(std::array{60.0}, 61);
            QCOMPARE(held.input, given.track(std::array{60.0}, 61).input);
            QCOMPARE(held.disturbances[0], 35.0);
            QCOMPARE(lacking.warnings().size(), step == 1 ? 1U : 0U);
        }
        DL_VERIFY_CONTAINS(refusal([&] { given.measure(std::array{1.0, 2.0}); }), "the controller has 1");
    }

    void aRunReplaysTheRecordUntilItIsGivenAValue() {
        Simulation run(heaters_);
        for (std::size_t step = 0; step < 200; ++step) {
            QCOMPARE(run.step().disturbances[0], heaters_->data->disturbances[0].values[step]);
        }
        run.change(Key::DisturbanceValues, Numbers{77});
        QCOMPARE(run.step().disturbances[0], 77.0);
        QVERIFY(!run.plantChangedAt());
        DL_VERIFY_CONTAINS(refusal([&] {
                               run.change(Key::DisturbanceValues, Numbers{1, 2});
                           }),
                           "2 values are given");
    }

    void aSavedRunGoesOnExactly() {
        const Settings settings = heaters_->settings.with(Key::InputCycle, 6.0).with(Key::InputRate, 9.0);
        Session session(buildStudy(settings, makePlant, progress_, heaters_->cache));
        session.runTo(123, progress_);
        const std::string file = folder_.filePath("run.dls").toStdString();
        saveSession(session, file, progress_);
        Session reopened = loadSession(file, makePlant, progress_);
        session.runTo(300, progress_);
        reopened.runTo(300, progress_);
        QVERIFY(csvOf(reopened.trace) == csvOf(session.trace));
        DL_VERIFY_CONTAINS(QString::fromStdString(csvOf(session.trace)).section('\n', 0, 0),
                           ",load,d1,demand");
    }

    void withoutTheObserverItSaysThatTheyGoUnused() {
        const auto study = buildStudy(heaters_->settings.with(Key::Observer, std::string("off")), makePlant,
                                      progress_, heaters_->cache);
        QCOMPARE(conditionNamed(study->findings.warnings, "disturbance").title,
                 "The measured disturbances go unused");
    }

    void onlyWhatMovesThePlantIsProposed() {
        std::vector<NamedColumn> columns = twoHeaterRecord();
        const std::vector<double> output = columns[2].values;
        columns.push_back({"T2", readingsOfSum(laggedResponse(columns[0].values, 0.1, 70, 5),
                                               laggedResponse(columns[1].values, 0.6, 20, 2), 8)});
        columns.push_back({"probe", readingsOfSum(output, output, 9)});
        columns.push_back({"setpoint", laggedResponse(columns[1].values, 0.4, 25, 12)});
        columns.push_back({"traffic", heldLevels(900, 70, 10)});
        const DisturbanceProposal proposal = proposalFor(columns);
        QCOMPARE(proposal.disturbances, Texts{"Q2"});
        QVERIFY2(QString::fromStdString(proposal.findings.at(0).title)
                     .contains(QRegularExpression("^With Q2 the fit rises from \\d+% to (9\\d|100)%$")),
                 proposal.findings.at(0).title.c_str());
        columns.erase(columns.begin() + 1);
        QCOMPARE(QString::fromStdString(join(proposalFor(columns).disturbances, ", ")), "");
    }

    void theOutdoorTemperatureIsNoClock() {
        std::vector<NamedColumn> columns = twoHeaterRecord();
        columns[1].name = "T_out";
        const Settings settings = settingsFor(columns, {"data.input=", "data.states="});
        QCOMPARE(proposeDisturbances(settings, readTables(settings, progress_), progress_, 30).disturbances,
                 Texts{"T_out"});
    }

    void signalsThatMovedTogetherCannotBeToldApart() {
        std::vector<NamedColumn> columns = twoHeaterRecord();
        std::ranges::transform(
            columns[0].values, columns[1].values.begin(),
            [random = Random(5)](double u) mutable { return 100 - u / 2 + random.uniform(-0.5, 0.5); });
        columns[2].values = readingsOfSum(laggedResponse(columns[0].values, 0.6, 40, 3),
                                          laggedResponse(columns[1].values, 0.4, 25, 12), 3);
        const DisturbanceProposal proposal = proposalFor(columns);
        QCOMPARE(proposal.disturbances, Texts());
        QCOMPARE(proposal.findings.at(0).title, "The record cannot tell “Q1” and “Q2” apart");
        const Report report = reportOf(Simulation(studyOf(settingsFor(columns, {"data.disturbances=Q2"}))));
        QCOMPARE(report.verdict, Verdict::Violated);
        QCOMPARE(conditionNamed(report.conditions, "data").title, proposal.findings.at(0).title);
    }

    void aTypedDisturbanceNeedsItsRange() {
        const auto refusalOf = [](const std::string& equations) {
            return refusal([&] {
                studyOf({"plant.name=equations", "plant.equations=x' = u - x; " + equations});
            });
        };
        DL_VERIFY_CONTAINS(refusalOf("d = measured(3)"), "column 17: give a measured disturbance its least");
        DL_VERIFY_CONTAINS(refusalOf("d = measured(3, 1)"), "least and greatest");
        DL_VERIFY_CONTAINS(refusalOf("a = measured(0,1); b = measured(0,1); c = measured(0,1); d = "
                                     "measured(0,1); e = measured(0,1)"),
                           "more than 4 measured");
    }
};

DL_TEST_SUITE(DisturbancesTest)

} // namespace dl::test

#include "disturbances_test.moc"
