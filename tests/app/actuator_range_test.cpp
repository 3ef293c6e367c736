#include "tests/app/user.h"

#include "tests/support/signal_records.h"

namespace dl::test {

class ActuatorRangeTest : public QObject {
    Q_OBJECT

private slots:
    void itIsAskedForOnImport() {
        User user;
        std::vector<double> power(400, 30);
        std::fill_n(power.begin(), 40, 0);
        const std::vector<double> heat = laggedResponse(power, 2, 60, 5);
        writeText(user.path("oven.csv").toStdString(),
                  csvOfColumns({{"power (%)", power}, {"temperature", readingsOfSum(heat, heat, 1)}}));
        user.drop(user.path("oven.csv"));
        user.settle();
        DL_VERIFY_CONTAINS(user.read("range question"), "Is 0 to 30 all");
        user.type("input.min", "40");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("import fault"), "must be below the greatest");
        user.type("input.min", "");
        user.settle();
        user.click("No, 0 to 100");
        user.settle();
        QVERIFY_THROWS_EXCEPTION(std::exception, user.find("range question"));
        user.click("Use these data");
        user.settle();
        QVERIFY(user.session().simulation.study().inputLimits == (Interval{0, 100}));

        const auto unconfirmed =
            studyOf({"data.file=" + user.path("oven.csv").toStdString(), "tuning.rehearsal=false"});
        DL_VERIFY_CONTAINS(conditionNamed(unconfirmed->findings.warnings, "input_range").inequality.c_str(),
                           "0 to 30");
    }
};

DL_TEST_SUITE(ActuatorRangeTest)

} // namespace dl::test

#include "actuator_range_test.moc"
