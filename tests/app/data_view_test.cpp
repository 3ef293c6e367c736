#include "tests/app/user.h"

#include "widgets/plots/data_plot.h"
#include "widgets/plots/figure_plot.h"

namespace dl::test {

class DataViewTest : public QObject {
    Q_OBJECT

    /// A step test of a lag with dead time, and beside it one downward.
    static QString writeStepTests(User& user) {
        Random random(1);
        std::string text = "time (s),u,y,uVal,yVal\n";
        for (int row = 0; row < 500; ++row) {
            const double input = row < 40 ? 0 : 50;
            const double output = 100 * (1 - std::exp(-std::max(0, row - 48) / 60.0));
            for (const double value :
                 {0.5 * row, input, 20 + output + random.uniform(-0.2, 0.2), 50 - input / 2}) {
                text += std::to_string(value) + ",";
            }
            text += std::to_string(120 - output / 2 + random.uniform(-0.2, 0.2)) + "\n";
        }
        writeText(user.path("step.csv").toStdString(), text);
        return user.path("step.csv");
    }

    static void showView(User& user, int index) {
        auto& views = user.find<QTabBar>("data views");
        QTest::mouseClick(&views, Qt::LeftButton, {}, views.tabRect(index).center());
    }

private slots:
    void aStepTestIsOpenedJudgedAndValidated() {
        User user;
        user.drop(writeStepTests(user));
        user.click("Use these data");
        user.settle();
        QCOMPARE(user.read("verdict"), "Operating region");
        DL_VERIFY_CONTAINS(user.read("conditions"), "The record is thin");
        user.pickFromMenu("Data tab");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("model"), "Gain: 2 ± ");
        DL_VERIFY_CONTAINS(user.read("findings"), "Forecast: a mean error of");

        showView(user, 1);
        user.type("data.validation_input", "uVal");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("findings"), "name the columns of both");
        user.type("data.validation_states", "yVal");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("findings"), "The model follows the validation data");
        QVERIFY(user.find<DataPlot>("Validation data").plottableCount() >= 3);
        showView(user, 2);
        for (const char* plot : {"Residuals", "Autocorrelation", "Correlation with the input"}) {
            QVERIFY2(user.find<FigurePlot>(plot).plottableCount() > 0, plot);
        }

        showView(user, 1);
        user.click("No validation");
        user.settle();
        QVERIFY(!user.session().simulation.study().validation &&
                !user.read("findings").contains("validation"));
    }
};

DL_TEST_SUITE(DataViewTest)

} // namespace dl::test

#include "data_view_test.moc"
