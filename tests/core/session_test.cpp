#include "tests/support/scenarios.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/session/container.h"
#include "core/session/session_file.h"
#include "plants/registry.h"
#include "tests/support/german_locale.h"
#include "tests/support/rigs.h"

#include <QTemporaryDir>
#include <csignal>
#include <sys/resource.h>

namespace dl::test {

class SessionTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;
    Progress progress_;

    std::filesystem::path file() const { return folder_.filePath("session.dls").toStdString(); }

    Session reopened(const Session& session) {
        saveSession(session, file(), progress_);
        return loadSession(file(), makePlant, progress_);
    }

    QString refusalOf(std::string_view bytes) {
        writeText(file(), bytes);
        return refusal([&] { loadSession(file(), makePlant, progress_); });
    }

    /// Small, so that a mutation often hits structure rather than bulk.
    std::string smallFile(const std::string& plant) {
        Session session = finishedRun(
            settingsOf({"plant.name=" + plant, plant == "dead-time" ? "data.samples=300" : "data.samples=24",
                        "run.steps=6", "run.events=3:learning.window=4,9:plant.gain=0.5",
                        plant == "sine" ? "preset=paper" : "preset=recommended"}));
        session.pinned.push_back(session.pin("kept", Verdict::Violated));
        session.view["tab"] = "1";
        saveSession(session, file(), progress_);
        return readText(file());
    }

    static std::string mutated(std::string contents, Random& random) {
        const std::size_t at = random.below(contents.size());
        // The first digit of the next number that stands alone.
        const std::size_t number = std::min(contents.find(' ', at), contents.size() - 1) + 1;
        switch (random.below(6)) {
        case 0:
            return contents.erase(at, 1 + random.below(8));
        case 1:
            return contents.insert(
                number, std::array{"1", "99999", "18446744073709551615", "-", "0 "}[random.below(5)]);
        case 2:
            return contents.replace(number, 1, 1, static_cast<char>('0' + random.below(10)));
        case 3:
            return contents.replace(at, 1, 1, static_cast<char>(random.below(256)));
        default:
            return contents.replace(at, 1, 1, "ABfg09+/Qw"[random.below(10)]);
        }
    }

private slots:
    void keepsBridgedRowsAndTheDoubtOnRoles() {
        Random random(5);
        std::string text = "t,a,b\n";
        for (int row = 0; row < 200; row += row == 99 ? 2 : 1) {
            text += std::to_string(row) + ',' + exactText(random.uniform(0, 1)) + ',' +
                    exactText(random.uniform(0, 1)) + '\n';
        }
        const QTemporaryDir elsewhere;
        const std::string log = elsewhere.filePath("log.csv").toStdString();
        writeText(log, text);
        const Session session(studyOf({"data.file=" + log, "observer=off"}));
        const TrainingData data = *reopened(session).simulation.study().data;
        QCOMPARE(data.bridgedRows, std::vector<std::size_t>{100});
        DL_VERIFY_CONTAINS(QString::fromStdString(data.roleDoubt), "do not tell whether");
    }

    void continuesBitForBit_data() {
        addMeasuredPlantRows();
        QTest::newRow("dead-time") << "dead-time";
    }
    void continuesBitForBit() {
        QFETCH(QString, plant);
        const StageReuse reuse;
        for (const char* variant : {"learning.mode=frozen", "learning.mode=fixed", "learning.mode=adaptive",
                                    "preset=paper", "controller=pid"}) {
            const Settings settings = settingsOf({"plant.name=" + plant.toStdString(), variant,
                                                  "data.samples=500", "reference.integral=0.02",
                                                  "run.events=300:learning.window=25,700:plant.gain=0.9"});
            Session half(studyOf(settings));
            Session straight = half;
            straight.runTo(1200, progress_);
            half.runTo(600, progress_);
            Session resumed = reopened(half);
            resumed.runTo(1200, progress_);
            QVERIFY2(csvOf(resumed.trace) == csvOf(straight.trace), variant);
            QCOMPARE(exactText(resumed.simulation.metrics().rmsError),
                     exactText(straight.simulation.metrics().rmsError));
        }
    }

    void aFittedPlantGoesOnBitForBit() {
        const Rig& rig = rigNamed("valve");
        Session half(studyOf(rig, recordOf(rig, 2)));
        Session straight = half;
        straight.runTo(600, progress_);
        half.runTo(333, progress_);
        Session resumed = reopened(half);
        resumed.runTo(600, progress_);
        QVERIFY(resumed.simulation.study().usesObserver);
        QVERIFY(csvOf(resumed.trace) == csvOf(straight.trace));
    }

    void keepsEverythingWithoutItsDataFile() {
        const std::filesystem::path source = folder_.filePath("rig.csv").toStdString();
        writeFile(source, [](std::ostream& out) {
            writeCsv(*studyOf({"plant.name=two-tank", "data.samples=400"})->data, out);
        });
        Session session = finishedRun(
            settingsOf({"data.file=" + source.string(), "data.input=3", "data.states=1,2", "run.steps=100"}));
        session.pinned.push_back(session.pin("<b>mine</b> ü\n", Verdict::OperatingRegion));
        session.view = {{"tab", "2"}};
        session.simulation.change(Key::Sigma, 0.7);
        session.settings.set(Key::Sigma, 0.7);
        std::filesystem::remove(source);

        Session loaded = reopened(session);
        QVERIFY(loaded.settings == session.settings && loaded.view == session.view);
        QCOMPARE(loaded.pinned.at(0).name, session.pinned[0].name);
        QVERIFY(csvOf(loaded.pinned[0].trace) == csvOf(session.trace));
        QCOMPARE(textOf(loaded.simulation.edits()[0]), "100: stability.sigma=0.7");
        loaded.runTo(200, progress_);
        session.runTo(200, progress_);
        QVERIFY(csvOf(loaded.trace) == csvOf(session.trace));
        QVERIFY(buildStudy(settingsOf({"norm=2", "seed=4"}, loaded.settings), makePlant, progress_,
                           loaded.simulation.study().cache) != nullptr);
    }

    void reopensARunThatEndedInNanOrInfinity() {
        for (const std::string term : {"sqrt(k)", "1/(k+1)"}) {
            const Session session =
                finishedRun(settingsOf({"plant.name=equations", "plant.equations=k = 0; x+ = u + " + term,
                                        "data.samples=100", "run.events=10:plant.constants.k=-1"}));
            QVERIFY(!std::isfinite(session.simulation.state()[0]));
            DL_VERIFY_CONTAINS(QString::fromStdString(reopened(session).simulation.divergence()),
                               "no longer a finite number");
        }
    }

    void aRunWhoseStateWouldNotLoadIsKeptAsAPinnedRun() {
        Session session = finishedRun(settingsOf({"plant.name=sine", "data.samples=100", "run.steps=50"}));
        session.pinned.push_back(session.pin("kept", Verdict::Violated));
        session.simulation.change(Key::Sigma, 0.7);
        session.settings.set(Key::Sigma, 0.7);
        session.simulation.passOver({{NAN}, 0});
        const Session loaded = reopened(session);
        QVERIFY(loaded.settings == session.settings && loaded.trace.empty());
        QCOMPARE(loaded.simulation.options().regulator.tuning.strip.sigma, 0.7);
        QCOMPARE(loaded.pinned.at(0).name, "kept");
        QVERIFY(csvOf(loaded.pinned.at(1).trace) == csvOf(session.trace));
        DL_VERIFY_CONTAINS(QString::fromStdString(saveSession(session, file(), progress_)), "“rescued run”");
    }

    void whatWouldNotLoadIsNeverWritten() {
        const std::string old = smallFile("sine");
        Session session = loadSession(file(), makePlant, progress_);
        for (std::size_t entry = 0; entry <= kMaxListLength; ++entry) {
            session.view[std::to_string(entry)] = "";
        }
        DL_VERIFY_CONTAINS(refusal([&] { saveSession(session, file(), progress_); }), "would not open again");
        QVERIFY(readText(file()) == old);
    }

    void doesNotDependOnTheLocale() {
        const std::string usual = smallFile("tank");
        const GermanLocale german;
        QVERIFY(smallFile("tank") == usual);
        QCOMPARE(refusalOf(usual), "");
    }

    void opensFormatOne() {
        Session session = loadSession(sourcePath("tests/sessions/format-1.dls"), makePlant, progress_);
        QCOMPARE(session.simulation.steps(), 150U);
        QCOMPARE(session.settings.text(Key::PlantName), "two-tank");
        QCOMPARE(session.pinned.size(), 1U);
        QCOMPARE(session.view.at("tab"), "0");
        session.runTo(300, progress_);
        const Table expected = readTable(sourcePath("tests/sessions/format-1-trace.csv"), {}, progress_);
        for (std::size_t step = 0; step < 300; ++step) {
            DL_VERIFY_NEAR(session.trace.value({Series::Input}, step),
                           expected.columns[*findColumn(expected, "u")].values.at(step), 1e-7);
        }
    }

    void anOldSessionKeepsItsDefaults() {
        const Session old = loadSession(sourcePath("tests/sessions/format-1.dls"), makePlant, progress_);
        const Settings again = reopened(old).settings;
        QCOMPARE(again.count(Key::Defaults), 1U);
        QCOMPARE(again.text(Key::Observer), "off");
        QCOMPARE(Settings().text(Key::Observer), "auto");
    }

    void opensLaterFormats_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<unsigned>("defaults");
        QTest::addColumn<unsigned>("steps");
        QTest::addColumn<unsigned>("delay");
        QTest::newRow("2") << "format-2" << 2U << 150U << 16U;
        QTest::newRow("2, whole forecast") << "format-2-long-dead-time" << 2U << 151U << 220U;
        QTest::newRow("3, rolling forecast") << "format-3" << 3U << 151U << 220U;
        QTest::newRow("4, learned correction") << "format-4" << 4U << 150U << 16U;
        QTest::newRow("5, disturbance and relay") << "format-5" << 5U << 150U << 0U;
        QTest::newRow("6, monitored learning") << "format-6" << 6U << 150U << 16U;
        QTest::newRow("7, governor and least pulse") << "format-7" << 7U << 150U << 16U;
    }
    void opensLaterFormats() {
        QFETCH(QString, name);
        QFETCH(unsigned, defaults);
        QFETCH(unsigned, steps);
        QFETCH(unsigned, delay);
        const std::string stem = "tests/sessions/" + name.toStdString();
        Session session = reopened(loadSession(sourcePath(stem + ".dls"), makePlant, progress_));
        QCOMPARE(session.settings.count(Key::Defaults), defaults);
        QCOMPARE(session.simulation.steps(), steps);
        QVERIFY(session.simulation.study().usesObserver);
        QCOMPARE(session.simulation.study().identification->model.wholeDelay(), delay);
        session.runTo(300, progress_);
        const Table expected = readTable(sourcePath(stem + "-trace.csv"), {}, progress_);
        for (std::size_t step = 0; step < 300; ++step) {
            DL_VERIFY_NEAR(session.trace.value({Series::Input}, step),
                           expected.columns[*findColumn(expected, "u")].values.at(step), 1e-7);
        }
    }

    void opensAOneStepModel_data() {
        QTest::addColumn<QString>("name");
        QTest::newRow("in the paper's loop") << "format-6-one-step";
        QTest::newRow("with its observer") << "format-6-one-step-observer";
        QTest::newRow("with a proven region") << "format-7-region";
    }
    void opensAOneStepModel() {
        QFETCH(QString, name);
        const std::string stem = "tests/sessions/" + name.toStdString();
        Session session = reopened(loadSession(sourcePath(stem + ".dls"), makePlant, progress_));
        QVERIFY(session.simulation.study().oneStep);
        QCOMPARE(session.simulation.study().usesObserver, name.endsWith("observer"));
        session.runTo(150, progress_);
        const Table expected = readTable(sourcePath(stem + "-trace.csv"), {}, progress_);
        for (std::size_t step = 0; step < 150; ++step) {
            DL_VERIFY_NEAR(session.trace.value({Series::Input}, step),
                           expected.columns[*findColumn(expected, "u")].values.at(step), 1e-6);
        }
    }

    void saysWhatIsWrongWithAFile() {
        const std::string whole = smallFile("sine");
        for (const std::size_t size :
             {std::size_t{0}, std::size_t{5}, std::size_t{24}, whole.size() / 2, whole.size() - 1}) {
            DL_VERIFY_CONTAINS(refusalOf(whole.substr(0, size)), "it is truncated");
        }
        DL_VERIFY_CONTAINS(refusalOf(std::string(whole).replace(whole.size() / 2, 1, "#")), "it was altered");
        DL_VERIFY_CONTAINS(refusalOf(whole + "x"), "it was altered");
        DL_VERIFY_CONTAINS(refusalOf(std::string(whole).replace(whole.find("format 7"), 8, "format 8")),
                           "newer DirectLoop");
        DL_VERIFY_CONTAINS(refusalOf("time,u,y\n0,1,2\n1,2,3\n2,3,4\n"), "not a DirectLoop session");
    }

    void survivesMutationsWithARightChecksum() {
        int refused = 0;
        int opened = 0;
        for (const char* plant : {"sine", "two-tank", "dead-time"}) {
            const std::string whole = smallFile(plant);
            Random random(11);
            for (int trial = 0; trial < 500; ++trial) {
                const std::string contents = mutated(std::string(sessionContents(whole).text), random);
                writeText(file(), sessionHeader(contents) + contents);
                try {
                    Session session = loadSession(file(), makePlant, progress_);
                    session.runTo(session.simulation.steps() + 10, progress_);
                    QVERIFY(!csvOf(session.trace).empty() &&
                            !reportOf(session.simulation).conditions.empty());
                    ++opened;
                } catch (const InputError& fault) {
                    DL_VERIFY_CONTAINS(QString(fault.what()), "it was altered");
                    ++refused;
                }
            }
        }
        QVERIFY(refused > 200 && opened > 200);
    }

    void aFailedSaveLeavesTheOldFile() {
        const std::string old = smallFile("sine");
        const Session larger = finishedRun(Settings());
        rlimit usual{};
        getrlimit(RLIMIT_FSIZE, &usual);
        const rlimit fullDisk{old.size(), usual.rlim_max};
        std::signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &fullDisk);
        const QString fault = refusal([&] { saveSession(larger, file(), progress_); });
        setrlimit(RLIMIT_FSIZE, &usual);
        DL_VERIFY_CONTAINS(fault, "Cannot write");
        QVERIFY(readText(file()) == old);
        QCOMPARE(QDir(folder_.path()).entryList(QDir::Files | QDir::Hidden), QStringList{"session.dls"});

        // Were the program killed in the middle of a write, this is what it would leave.
        writeFile(file(), [&](std::ostream& out) {
            out << "half" << std::flush;
            QVERIFY(readText(file()) == old);
        });
        QCOMPARE(readText(file()), "half");
    }
};

DL_TEST_SUITE(SessionTest)

} // namespace dl::test

#include "session_test.moc"
