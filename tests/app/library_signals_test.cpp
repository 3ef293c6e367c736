// Second signals through the installed library's API.
#include "tests/support/scenarios.h"
#include "tests/support/signal_records.h"

#include <directloop/controller.h>

namespace dl::test {

class LibrarySignalsTest : public QObject {
    Q_OBJECT

private slots:
    void feedsADisturbanceForwardToOneOfTwoActuators() {
        const std::vector<NamedColumn> columns = twoHeaterRecord();
        directloop::Recording recording;
        directloop::DisturbanceRecording measured;
        for (std::size_t row = 0; row < columns[0].values.size(); ++row) {
            recording.inputs.push_back(columns[0].values[row] - 50);
            measured.rows.push_back({columns[1].values[row]});
            recording.states.push_back({columns[2].values[row]});
        }
        directloop::Controller controller =
            directloop::Controller::train(recording, measured, {"data.opposing_input=cooler"});
        QCOMPARE(controller.disturbances(), 1U);
        controller.measure(std::array{50.0});
        DL_VERIFY_NEAR(controller.step(std::array{70.0}, 70).input, 0, 2);
        // The sensor shows nothing yet, since the disturbance has a dead time of 12 steps.
        directloop::Step step{};
        for (int time = 0; time < 12; ++time) {
            controller.measure(std::array{90.0});
            step = controller.step(std::array{70.0}, 70);
        }
        QVERIFY(step.mainInput() == 0 && step.opposingInput() > 10);
        QVERIFY(controller.warnings().empty());
        controller.step(std::array{70.0}, 70);
        QCOMPARE(controller.warnings().size(), 1U);
        QVERIFY_THROWS_EXCEPTION(directloop::Error, controller.measure(std::array{1.0, 2.0}));
        measured.rows.pop_back();
        QVERIFY_THROWS_EXCEPTION(directloop::Error, directloop::Controller::train(recording, measured, {}));
    }
};

DL_TEST_SUITE(LibrarySignalsTest)

} // namespace dl::test

#include "library_signals_test.moc"
