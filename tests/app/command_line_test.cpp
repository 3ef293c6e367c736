#include "tests/app/user.h"

#include "app/cli/command_line.h"
#include "core/base/text.h"
#include "tests/support/german_locale.h"

#include <directloop/controller.h>

#include <clocale>
#include <sstream>

namespace dl::test {

/// The built program, run as a script would run it, and the installed one with its library.
class CommandLineTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;

    QString path(const QString& name) const { return folder_.filePath(name); }
    QString contents(const QString& name) const {
        return QString::fromStdString(readText(path(name).toStdString()));
    }

    static QStringList column(const QString& csv, const QString& name) {
        const QStringList lines = csv.split('\n', Qt::SkipEmptyParts);
        QStringList cells;
        for (const QString& line : lines.mid(1)) {
            cells << line.split(',').value(lines.front().split(',').indexOf(name));
        }
        return cells;
    }

    /// Runs a subcommand in this process, and returns what it prints.
    static std::string runHere(const Texts& arguments) {
        std::stringstream in;
        std::ostringstream out;
        out.imbue(std::locale::classic());
        runSubcommand(parseCommandLine(arguments), {in, out, out});
        return out.str();
    }

    /// `control` keeps no clock, so its lines lack a trace's last column.
    static QString withoutTime(QString trace) {
        return trace.remove(QRegularExpression(",[^,\\n]*$", QRegularExpression::MultilineOption));
    }

private slots:
    void simulateAndCheckPrintTheirFields() {
        const Finished run =
            runDirectLoop({"simulate", "--example", "duffing", "--trace", path("trace.csv")});
        QCOMPARE(run.status, 0);
        for (const char* field : {"steps", "settled_error_percent", "rms_error", "dictionary",
                                  "empty_strip_steps", "verdict", "stop_reason", "step_microseconds"}) {
            QVERIFY2(run.json().contains(field), field);
        }
        QVERIFY(contents("trace.csv")
                    .startsWith("t,x1,x2,r1,r2,target,u,f_lower,f_upper,strip,dictionary,delta,gamma_star,"
                                "gamma_g,gamma_delta,error,inverse_error,time\n0,"));

        const Finished checked = runDirectLoop({"check", "--example", "sine"});
        const QJsonObject found = checked.json();
        QCOMPARE(checked.status, 0);
        QCOMPARE(found["estimates"].toObject().keys(),
                 (QStringList{"delta", "epsilon", "gamma_g", "gamma_star"}));
        QVERIFY(found["sigma"].toDouble() > found["d0"][1].toDouble() / 2 &&
                found["gamma_delta"].toDouble() < found["gamma_delta_max"].toDouble());
        QCOMPARE(found["conditions"][0].toObject().keys(), (QStringList{"message", "name", "status"}));

        const Finished unbounded = runDirectLoop({"check", "--set", "stability.gamma_delta=9"});
        QVERIFY(unbounded.status == 1 && unbounded.json()["x_bar"].isNull());
        QCOMPARE(runDirectLoop({"check", "--set", "run.events=300:plant.gain=0.75"}).json()["verdict"],
                 "violated");
        const Finished diverged = runDirectLoop({"simulate", "--set", "plant.load=900"});
        QVERIFY(diverged.status == 1 && diverged.json()["stop_reason"] == "diverged");
    }

    void aSavedRunGoesOn() {
        runDirectLoop({"simulate", "--example", "reactor", "--trace", path("straight.csv")});
        runDirectLoop(
            {"simulate", "--example", "reactor", "--set", "run.steps=600", "--save", path("half.dls")});
        QCOMPARE(runDirectLoop({"simulate", path("half.dls"), "--set", "run.steps=1200", "--trace",
                                path("resumed.csv")})
                     .err,
                 "");
        QVERIFY(contents("resumed.csv") == contents("straight.csv"));
        DL_VERIFY_CONTAINS(runDirectLoop({"simulate", path("half.dls"), "--set", "norm=2"}).err,
                           "starts again");
    }

    void controlRepeatsTheSimulation() {
        runDirectLoop(
            {"simulate", "--example", "two-tank", "--set", "run.steps=150", "--trace", path("run.csv")});
        const QString trace = contents("run.csv");
        QString lines;
        for (int step = 0; step < 150; ++step) {
            lines += column(trace, "x1")[step] + (step % 2 == 0 ? " " : ", ") + column(trace, "x2")[step] +
                     " " + column(trace, "target")[step] + "\r\n";
        }
        QVERIFY(runDirectLoop({"control", "--example", "two-tank"}, lines.toUtf8()).out ==
                withoutTime(trace));
    }

    void controlAndTheLibraryFollowTheirOwnTargets() {
        writeText(
            path("sine.json").toStdString(),
            R"({"plant.name": "dead-time", "data.samples": 600, "reference.kind": "sine", "run.steps": 300})");
        runDirectLoop({"simulate", path("sine.json"), "--trace", path("sine.csv")});
        const QString trace = QString::fromStdString(readText(path("sine.csv").toStdString()));
        const QStringList readings = column(trace, "x1");
        QVERIFY(runDirectLoop({"control", path("sine.json"), "--own-targets"}, readings.join('\n').toUtf8())
                    .out == withoutTime(trace));
        DL_VERIFY_CONTAINS(runDirectLoop({"control", path("sine.json"), "--own-targets"}, "0 1\n").err,
                           "2 numbers, but needs 1");

        auto own = directloop::Controller::load(path("sine.json").toStdString());
        auto told = directloop::Controller::load(path("sine.json").toStdString());
        const QStringList targets = column(trace, "target");
        const QStringList inputs = column(trace, "u");
        for (qsizetype step = 0; step < 150; ++step) {
            const std::array reading{readings[step].toDouble()};
            QCOMPARE(own.step(reading).input, inputs[step].toDouble());
            QCOMPARE(told.stepAhead(reading,
                                    [&](std::size_t ahead) {
                                        return targets.at(step + static_cast<qsizetype>(ahead)).toDouble();
                                    })
                         .input,
                     inputs[step].toDouble());
        }
    }

    void controlStopsOnALostSensorOnlyIfToldTo() {
        const QStringList heater{"control", "--set", "plant.name=heater", "--set", "data.samples=600"};
        const QByteArray lines = QByteArray("23 45\n").repeated(1000);
        const Finished warned = runDirectLoop(heater, lines);
        QVERIFY(warned.status == 0 && warned.out.count('\n') == 1001 && warned.err.count("No response") == 1);

        const Finished stopped = runDirectLoop(heater + QStringList{"--set", "rig.no_response=stop"}, lines);
        QCOMPARE(stopped.status, 1);
        DL_VERIFY_CONTAINS(stopped.err, "(no-response)");
        QVERIFY(stopped.out.count('\n') < 1000);
        QCOMPARE(column(stopped.out, "u").back(), "0");

        writeText(path("stop.json").toStdString(),
                  R"({"plant.name": "heater", "data.samples": 600, "rig.no_response": "stop"})");
        auto controller = directloop::Controller::load(path("stop.json").toStdString());
        for (const QString& input : column(stopped.out, "u")) {
            QVERIFY(!controller.stopped());
            QCOMPARE(controller.step(std::array{23.0}, 45).input, input.toDouble());
        }
        QVERIFY(controller.stopped());
    }

    void controlFollowsTheInputThatWasApplied() {
        const QStringList pid{"control", "--applied",        "--set", "plant.name=heater",
                              "--set",   "data.samples=600", "--set", "controller=pid"};
        const QStringList inputs =
            column(runDirectLoop(pid, "40 40 70\n40 40 70\n40 40 12\n40,40,\n").out, "u");
        QCOMPARE(inputs.size(), 4);
        for (qsizetype step = 0; const double expected : {70, 70, 12, 12}) {
            DL_VERIFY_NEAR(inputs[step++].toDouble(), expected, 1e-6);
        }
        DL_VERIFY_CONTAINS(runDirectLoop(pid, "40 40\n").err, "then the input that was applied");
    }

    void controlNeverAnswersABadLine() {
        for (const char* bad : {"0 nan", "inf 0", "0", "0 1 2", "0,,1", "zero 1", "1e300 0"}) {
            const Finished run =
                runDirectLoop({"control", "--example", "sine"}, QByteArray("0 1\n") + bad + "\n0 1\n");
            QVERIFY2(run.status == 2 && run.out.count('\n') == 2 && run.err.contains("line 2"), bad);
        }
    }

    void theManualsPythonRigTracks() {
        const QString page = QString::fromStdString(readText(sourcePath("docs/rig.md")));
        const Finished run =
            execute("python3", {"-"}, page.section("```python\n", 1).section("```", 0, 0).toUtf8(),
                    {"--chdir=" + folder_.path(), "PATH=" DL_BINARY_DIR ":" + qEnvironmentVariable("PATH")});
        QCOMPARE(run.err.count("Traceback"), 0);
        DL_VERIFY_NEAR(run.out.simplified().section(' ', -1).toDouble(), 0.8, 0.02);
    }

    void sweepAndComparePrintARowARun() {
        const Finished swept = runDirectLoop({"sweep", "--set", "data.samples=200", "--vary", "norm=inf,2",
                                              "--vary", "learning.window=1,5,9", "--seeds", "2"});
        QCOMPARE(column(swept.out, "seed").join(""), "121212121212");
        const QStringList errors = column(
            runDirectLoop({"sweep", "--example", "tank", "--vary", "plant.constants.outlet=0.5,0.6"}).out,
            "rms_error");
        QVERIFY(errors.size() == 2 && errors[0] != errors[1]);
        QCOMPARE(column(swept.out, "learning.window").join(""), "115599115599");
        QCOMPARE(column(runDirectLoop({"compare", "--set", "data.samples=200"}).out, "controller").join(' '),
                 "current frozen paper midpoint local-linear pid");
    }

    void badInputEndsWithStatusTwo() {
        for (const auto& [arguments, cause] : std::vector<std::pair<QStringList, QString>>{
                 {{"simulat"}, "Did you mean simulate?"},
                 {{"simulate"}, "Nothing to work on"},
                 {{"simulate", "--example", "sin"}, "Did you mean sine?"},
                 {{"simulate", path("gone.json")}, "gone.json: the file does not exist"},
                 {{"check", "--set", "data.file=gone.csv"}, "gone.csv"},
                 {{"check", "--set", "seed"}, "key=value"},
                 {{"check", "--example", "sine", "--out", "x"}, "does not apply"},
                 {{"generate", "--example", "sine"}, "needs --out"},
                 {{"generate", "--example", "sine", "--out", path("no/x.csv")}, "Cannot write"},
                 {{"sweep", "--example", "sine", "--seeds", "0"}, "--seeds"},
                 {{}, "no display"}}) {
            const Finished run = runDirectLoop(arguments);
            DL_VERIFY_CONTAINS(run.err, cause);
            QVERIFY(run.status == 2 && run.out.isEmpty());
        }
    }

    void takesADataFileAndNeverWritesOverIt() {
        runDirectLoop({"generate", "--example", "tank", "--out", path("mine.csv")});
        const QString measured = contents("mine.csv");
        QVERIFY(runDirectLoop({"simulate", path("mine.csv")}).json()["fit_percent"].toDouble() > 90);
        DL_VERIFY_CONTAINS(runDirectLoop({"simulate", path("mine.csv"), "--trace", path("./mine.csv")}).err,
                           "Will not write over");
        QVERIFY(contents("mine.csv") == measured);
    }

    void outputsNeverReplaceEachOtherOrALog() {
        const Finished clash =
            runDirectLoop({"simulate", "--example", "sine", "--save", path("a"), "--trace", path("./a")});
        QVERIFY(clash.status == 2 && !QFile::exists(path("a")));
        DL_VERIFY_CONTAINS(clash.err, "--save and --trace both name");
        writeText(path("log").toStdString(), "earlier\n");
        execute("sh", {"-c", R"("$0" generate --example sine --out /dev/stdout >>"$1")",
                       DL_BINARY_DIR "/directloop", path("log")});
        QVERIFY(contents("log").startsWith("earlier\nx,u\n"));
    }

    void fileNamesAreAnyBytes() {
        const std::string name = folder_.path().toStdString() + "/H\xF6he";
        runHere({"generate", "--example", "tank", "--out", name + ".csv"});
        runHere({"simulate", "--set", "data.file=" + name + ".csv", "--set", "run.steps=5", "--save",
                 name + ".dls"});
        runHere({"generate", name + ".dls", "--set", "data.last_row=50", "--out", name + ".txt"});
        QCOMPARE(std::ranges::count(readText(name + ".txt"), '\n'), 51);
        for (const char* ending : {".csv", ".dls", ".txt"}) {
            QVERIFY(std::filesystem::remove(name + ending));
        }
    }

    /// The subcommands never leave the C locale by themselves, but the window and a host of the library do.
    void numbersKeepTheirPointInAGermanLocale() {
        const auto answers = [&] {
            const std::string file = path("typed.csv").toStdString();
            std::string all = runHere({"generate", "--set", "plant.name=equations", "--set",
                                       "plant.equations=x+ = 0.5*x + 1.25*u", "--out", file});
            all += runHere({"check", file, "--set", "stability.sigma=0.125"});
            all += runHere({"inspect", sourcePath("tests/data/fast.xlsx")});
            all += runHere({"sweep", "--set", "data.samples=200", "--vary", "stability.sigma=0.125,0.25"});
            return all + readText(file);
        };
        const std::string usual = answers();
        DL_VERIFY_CONTAINS(QString::fromStdString(usual), "0.125");

        const GermanLocale german;
        QVERIFY(answers() == usual);
    }

    void libraryTrainsFromArraysAsFromAFile() {
        const TrainingData data = *studyOf({"plant.name=tank"})->data;
        directloop::Recording recording{.inputs = data.input.values};
        for (const double level : data.states[0].values) {
            recording.states.push_back({level});
        }
        auto controller = directloop::Controller::train(recording, {"learning.window=5"});
        QVERIFY_THROWS_EXCEPTION(directloop::Error, controller.step(std::array{std::nan("")}, 0.3));
        QVERIFY_THROWS_EXCEPTION(directloop::Error, directloop::Controller::train({}));
        runDirectLoop({"generate", "--example", "tank", "--out", path("tank.csv")});
        const Finished run =
            runDirectLoop({"control", "--set", "data.file=" + path("tank.csv"), "--set", "learning.window=5"},
                          "0.25 0.255\n0.254 0.255\n");
        const double first = controller.step(std::array{0.25}, 0.255).input;
        const double second = controller.step(std::array{0.254}, 0.255).input;
        QCOMPARE(column(run.out, "u").join(' ').toStdString(), exactText(first) + " " + exactText(second));
    }

    void installedPackageServesAConsumer() {
        QCOMPARE(execute(DL_CMAKE, {"--install", DL_BINARY_DIR, "--prefix", path("prefix")}).status, 0);
        for (const char* file :
             {"share/applications/directloop.desktop", "share/mime/packages/directloop.xml",
              "share/man/man1/directloop.1.gz", "share/icons/hicolor/scalable/apps/directloop.svg"}) {
            QVERIFY2(QFile::exists(path("prefix/") + file), file);
        }
        const Finished configured =
            execute(DL_CMAKE, {"-G", "Ninja", "-S", sourcePath("tests/consumer").c_str(), "-B",
                               path("consumer"), "-DCMAKE_PREFIX_PATH=" + path("prefix")});
        QVERIFY2(configured.status == 0 && execute(DL_CMAKE, {"--build", path("consumer")}).status == 0,
                 qPrintable(configured.err));
        const QString libraries = execute("ldd", {path("consumer/consumer")}).out;
        QVERIFY(libraries.contains("libc.so") && !libraries.contains("libQt"));

        const QString installed = path("prefix/bin/directloop");
        QCOMPARE(execute(installed, {"simulate", "--example", "sine", "--save", path("sine.dls")}).status, 0);
        QString lines;
        QList<double> inputs;
        for (const QString& line :
             execute(path("consumer/consumer"), {path("sine.dls")}).out.split('\n', Qt::SkipEmptyParts)) {
            lines += line.section(' ', 0, 1) + "\n";
            inputs << line.section(' ', 2).toDouble();
        }
        const QStringList expected =
            column(execute(installed, {"control", path("sine.dls")}, lines.toUtf8()).out, "u");
        QCOMPARE(inputs.size(), 100);
        QVERIFY(std::ranges::equal(inputs, expected, {}, {},
                                   [](const QString& text) { return text.toDouble(); }));
    }
};

DL_TEST_SUITE(CommandLineTest)

} // namespace dl::test

#include "command_line_test.moc"
