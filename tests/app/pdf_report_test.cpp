// The report as a reader gets it, read back with poppler's pdftotext. Also the clocks of exported data.
#include "tests/app/user.h"

#include "core/run/timed_csv.h"
#include "core/verdict/outcome.h"
#include "widgets/panels/measures_text.h"

#include <sstream>

namespace dl::test {

class PdfReportTest : public QObject {
    Q_OBJECT

    struct ReadPdf {
        QString text;
        qsizetype pages;
    };

    static ReadPdf readPdf(const QString& file) {
        const Finished read = execute("pdftotext", {"-raw", file, "-"});
        if (read.status != 0) {
            throw std::runtime_error("pdftotext failed: " + read.err.toStdString());
        }
        return {read.out.simplified().replace("ﬁ", "fi"), read.out.count('\f')};
    }

    static QStringList linesOf(const QString& file) {
        return QString::fromStdString(readText(file.toStdString())).trimmed().split('\n');
    }

private slots:
    void theWindowsReportSaysWhatTheWindowShowsAndKeepsTextAsText() {
        const QString title = "<i>Tank</i> & <img src=x> %1";
        User user({.example = "tank",
                   .overrides = {"data.samples=500", "run.steps=300", "title=" + title.toStdString(),
                                 "notes=<table><b>mine"}});
        user.runToTheEnd();
        user.press(Qt::CTRL | Qt::Key_P);
        user.window.document().changePinned(
            [](std::vector<PinnedRun>& runs) { runs.front().name = "<u>old</u>"; });
        user.press(Qt::CTRL | Qt::Key_R);
        user.type("stability.sigma", "0.4321");
        user.runToTheEnd();
        const QString measures = user.read("forecast").section(": ", 1);
        user.press(Qt::Key_F4);
        user.settle();
        const QString steps =
            user.read("step measures").section("Now", 1).section("Tuned", 0, 0).simplified();

        user.press(Qt::CTRL | Qt::Key_T);
        user.willName(user.path("lab.pdf"));
        user.press(Qt::CTRL | Qt::SHIFT | Qt::Key_P);
        user.settle();
        user.press(Qt::CTRL | Qt::Key_T);
        QSettings().clear();
        DL_VERIFY_CONTAINS(user.read("message"), "Exported");
        const ReadPdf pdf = readPdf(user.path("lab.pdf"));
        QVERIFY2(pdf.pages == 2 || pdf.pages == 3, qPrintable(QString::number(pdf.pages)));
        for (const QString& part :
             QStringList{title, "<table><b>mine", "<u>old</u>", "0.4321", measures, steps,
                         user.read("verdict"), "Provisos", "Phase margin", "Tuned PID"}) {
            DL_VERIFY_CONTAINS(pdf.text, part);
        }
    }

    void theCommandLineWritesItWithoutADisplayFromADataFile() {
        const QTemporaryDir folder;
        const QString record = folder.filePath("valve.csv");
        {
            std::ostringstream csv;
            writeTimedCsv(*studyOf({"plant.name=dead-time", "data.samples=800"})->data, csv);
            writeText(record.toStdString(), csv.str());
        }
        const Finished done = runDirectLoop({"report", record, "--out", folder.filePath("valve.pdf")});
        QCOMPARE(done.status, 0);
        const ReadPdf pdf = readPdf(folder.filePath("valve.pdf"));
        QCOMPARE(done.json()["pages"].toInt(), pdf.pages);
        QVERIFY(pdf.pages <= 3);
        for (const char* part :
             {"Record", "valve.csv", "0.25 s apart", "Model and fit", "G(s) =", "free-run fit", "Tuning",
              "Verdict", "Margins", "Step responses", "Comparison", "Controller = pid"}) {
            DL_VERIFY_CONTAINS(pdf.text, part);
        }
        DL_VERIFY_CONTAINS(runDirectLoop({"report", record, "--out", record}).err, "Will not write over");
    }

    void exportedDataCarryTheirTime() {
        User user({.example = "motor", .overrides = {"data.samples=100", "run.steps=50"}});
        user.runToTheEnd();
        for (const char* item : {"Trace as CSV…", "Training data as CSV…"}) {
            const QString file = user.path(QString(item).left(4) + ".csv");
            user.willName(file);
            user.pickFromMenu(item);
            user.settle();
            const QStringList lines = linesOf(file);
            QVERIFY(lines.at(0).endsWith(",time") && lines.at(1).endsWith(",0") &&
                    lines.at(4).endsWith(",0.9"));
        }
        const auto reread = studyOf({"data.file=" + user.path("Trai.csv").toStdString()})->data;
        DL_VERIFY_NEAR(reread->sampleTime, 0.3, 1e-12);
        QVERIFY(reread->input.values == user.session().simulation.study().data->input.values);
    }

    void aBreakAndAQuotedNameSurviveTheTimeColumn() {
        const TrainingData data{.input = {"u", "", {1, 2, 3}},
                                .states = {{"two\nlines", "", {4, 5, 6}}},
                                .measuredStates = 1,
                                .breaks = {2},
                                .sampleTime = 0.1};
        std::ostringstream csv;
        writeTimedCsv(data, csv);
        QCOMPARE(csv.str(), "\"two\nlines\",u,time\n4,1,0\n5,2,0.1\n,,\n6,3,0.2\n");
    }

    void onlyAChangeThatIsYetToComeIsCalledScheduled() {
        const Settings settings =
            settingsOf({"data.samples=300", "run.steps=100", "run.events=50:learning.window=5"});
        const auto warnings = [](const Report& report) {
            return std::ranges::count(report.conditions, "events", &Condition::name);
        };
        QCOMPARE(warnings(reportAhead(Simulation(studyOf(settings)), 100, Progress())), 1);
        QCOMPARE(warnings(weakestReport(finishedRun(settings).simulation, Progress())), 0);
    }

    void roundingResidueReadsAsZero() {
        QCOMPARE(measuresText({.meanErrorPercent = 0.0123, .jitterPercent = 2.3e-13}, false),
                 "mean error 0.0123%, jitter 0%");
    }
};

DL_TEST_SUITE(PdfReportTest)

} // namespace dl::test

#include "pdf_report_test.moc"
