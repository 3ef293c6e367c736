#include "core/base/random.h"
#include "core/import/repair/spikes.h"
#include "tests/core/table_fixtures.h"

using namespace dl;
using namespace dl::test;

class RolesTest : public QObject {
    Q_OBJECT

    struct Loop {
        std::vector<double> setPoint;
        std::vector<double> input;
        std::vector<double> output;
    };

    enum class Drive { Steps, Smooth, KernelInverse };

    /// A first-order plant with a noisy sensor.
    static Loop experiment(Drive drive, std::uint64_t seed = 1) {
        Random random(seed);
        const double pole = random.uniform(0.7, 0.95);
        const double gain = random.uniform(0.3, 3);
        Loop loop;
        double state = 0;
        double level = 0;
        double memory = 0;
        for (int row = 0; row < 600; ++row) {
            level = row % 37 == 0 ? random.uniform(-1, 1) : level;
            const double error = level - loop.output.emplace_back(state + random.uniform(-0.003, 0.003));
            memory = drive == Drive::Smooth ? 0.95 * memory + random.uniform(-0.1, 0.1)
                                            : memory + 0.2 * error / gain;
            loop.input.push_back(drive == Drive::Steps    ? level
                                 : drive == Drive::Smooth ? memory
                                                          : memory + error / gain);
            loop.setPoint.push_back(level);
            state = pole * state + (1 - pole) * gain * loop.input.back();
        }
        return loop;
    }

    /// A room with a coarse sensor under a relay. The set-point is raised by `comfort` half of the time.
    static Loop thermostat(std::uint64_t seed, double comfort) {
        Random random(seed);
        const double lag = random.uniform(40, 150);
        const double digit = seed % 2 == 0 ? 0.1 : 0.5;
        Loop loop;
        double radiator = 0;
        double room = 19;
        double relay = 0;
        for (int row = 0; row < 2000; ++row) {
            const double wanted = loop.setPoint.emplace_back(row % 800 < 400 ? 19 : 19 + comfort);
            const double read =
                loop.output.emplace_back(digit * std::round((room + random.uniform(-0.03, 0.03)) / digit));
            relay = read < wanted - 0.4 ? 1 : read > wanted + 0.4 ? 0 : relay;
            loop.input.push_back(relay);
            room += (10 + 20 * radiator - room) / lag;
            radiator += (relay - radiator) / 6;
        }
        return loop;
    }

    static std::vector<double> rowsOf(const std::function<double(int)>& formula) {
        std::vector<double> values(600);
        for (int row = 0; row < 600; ++row) {
            values[row] = formula(row);
        }
        return values;
    }

    static std::string text(const ColumnRoles& roles) {
        return roles.input + " > " + join(roles.states, ",");
    }
    static std::string guess(std::vector<Column> columns) {
        return text(guessRoles({.columns = std::move(columns)}));
    }

private slots:
    void dynamicsTellNamelessColumnsApart() {
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            for (const Drive drive : {Drive::Steps, Drive::Smooth, Drive::KernelInverse}) {
                const Loop loop = experiment(drive, seed);
                Table table{.columns = {{"a", "", loop.output}, {"b", "", loop.input}}};
                if (drive == Drive::KernelInverse) {
                    table.columns.push_back({"c", "", loop.setPoint});
                }
                std::ranges::rotate(table.columns, table.columns.begin() + seed % table.columns.size());
                const RoleChoice choice = chooseRoles(table, {});
                QCOMPARE(text(choice.roles), "b > a");
                QVERIFY(!choice.advice);
            }
        }
    }

    void aSetPointMayBeSmooth() {
        for (std::uint64_t seed = 0; seed < 10; ++seed) {
            Random random(seed);
            Loop loop;
            double state = 0;
            double integral = 0;
            double wanted = 0;
            for (int row = 0; row < 600; ++row) {
                wanted = loop.setPoint.emplace_back(0.98 * wanted + random.uniform(-0.1, 0.1));
                const double error = wanted - loop.output.emplace_back(state + random.uniform(-0.01, 0.01));
                integral += 0.2 * error;
                state +=
                    (loop.input.emplace_back(integral + error + random.uniform(-0.01, 0.01)) - state) / 6;
            }
            QCOMPARE(guess({{"a", "", loop.setPoint}, {"b", "", loop.output}, {"c", "", loop.input}}),
                     "c > b");
        }
    }

    void aControllersNamesAreTurnedRound() {
        const Loop loop = experiment(Drive::KernelInverse);
        for (const std::string drive : {"OP", "CV", "MV", "Output"}) {
            QCOMPARE(guess({{"SP", "", loop.setPoint}, {"PV", "", loop.output}, {drive, "", loop.input}}),
                     drive + " > PV");
        }
        QCOMPARE(guess({{"Input", "", loop.output}, {"Output", "", loop.input}}), "Output > Input");
        QCOMPARE(
            guess({{"Output", "", loop.output}, {"Input", "", loop.input}, {"Setpoint", "", loop.setPoint}}),
            "Input > Output");
        QCOMPARE(guess({{"CV", "", loop.output}, {"MV", "", loop.input}}), "MV > CV");
        QCOMPARE(guess({{"level", "", loop.output}, {"setpoint", "", loop.setPoint}}), "setpoint > level");
    }

    void aSensorMayBearAnActuatorsName() {
        const Loop loop = experiment(Drive::Steps);
        QCOMPARE(guess({{"voltage", "", loop.output}, {"light", "", loop.input}}), "light > voltage");
    }

    void aConstantInputIsNotReplacedByAnOutput() {
        const Loop loop = experiment(Drive::Steps);
        const Table table{
            .columns = {{"u", "", std::vector(600, 5.0)}, {"y1", "", loop.input}, {"y2", "", loop.output}}};
        DL_VERIFY_CONTAINS(refusal([&] { imported(table); }), "The input “u” is constant");
    }

    void clocksCountersAndBystandersAreNoSignals() {
        const Loop loop = experiment(Drive::Steps);
        Random random(3);
        const RoleChoice choice =
            chooseRoles({.columns = {{"a", "", rowsOf([&](int row) { return 20 * row + random.below(5); })},
                                     {"b", "", rowsOf([](int row) { return row % 256; })},
                                     {"Cycle", "", rowsOf([](int row) { return std::floor(row / 37.0); })},
                                     {"room", "", rowsOf([&](int) { return random.uniform(20, 21); })},
                                     {"c", "", loop.output},
                                     {"copy", "", loop.output},
                                     {"d", "", loop.input}}},
                        {});
        QCOMPARE(text(choice.roles), "d > c");
        QCOMPARE(linesText(choice.unused), "room\ncopy");
    }

    void closeReadingsAreBothOffered() {
        Random random(5);
        const auto noise = [&](int) { return random.uniform(0, 1); };
        const Table table{.columns = {{"a", "", rowsOf(noise)}, {"b", "", rowsOf(noise)}}};
        const RoleChoice choice = chooseRoles(table, {});
        QCOMPARE(text(choice.advice.value().roles), choice.roles.states.at(0) + " > " + choice.roles.input);
        DL_VERIFY_CONTAINS(linesText(imported(table).notes), "do not tell whether");
        QCOMPARE(imported(table).roleDoubt, choice.advice->reason);
        const TrainingData chosen = imported(table, {.roles = {"a", {"b"}}});
        QVERIFY(chosen.notes.empty() && chosen.roleDoubt.empty());
    }

    void aRelayIsTheInputOfItsLoop() {
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            const Loop room = thermostat(seed, 0);
            Table table{.columns = {{"a", "", room.output}, {"b", "", room.input}}};
            std::ranges::rotate(table.columns, table.columns.begin() + seed % 2);
            const TrainingData data = imported(table);
            QCOMPARE(data.input.name + data.roleDoubt, "b");
            QCOMPARE(guess({{"heater temp", "", room.output}, {"state", "", room.input}}),
                     "state > heater temp");
            DL_VERIFY_CONTAINS(linesText(imported(table, {.roles = {"a", {"b"}}}).notes),
                               "“b” moves in steps");
        }
    }

    void aThermostatsScheduleIsNotItsInput() {
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            const Loop room = thermostat(seed, 3);
            QCOMPARE(guess({{"a", "", room.setPoint}, {"b", "", room.output}, {"c", "", room.input}}),
                     "c > b");
        }
    }

    void aCoarseSensorAndAFlagAreNoInputs() {
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            const Loop loop = experiment(Drive::Smooth, seed);
            const double digit = rangeOf(loop.output).width() / 15;
            const auto coarse = rowsOf([&](int row) { return digit * std::round(loop.output[row] / digit); });
            QCOMPARE(guess({{"a", "", coarse}, {"b", "", loop.input}}), "b > a");
            const auto flag = rowsOf([&](int row) { return loop.output[row] > loop.output[300] ? 1 : 0; });
            QCOMPARE(guess({{"a", "", flag}, {"b", "", loop.output}, {"c", "", loop.input}}), "c > b");
        }
    }

    void anImpulseIsTheInputOfWhatRings() {
        Random random(2);
        const auto hammer =
            rowsOf([&](int row) { return (row == 40 ? 20 : 0) + random.uniform(-0.01, 0.01); });
        const auto ringing =
            rowsOf([](int row) { return row < 40 ? 0 : std::pow(0.99, row) * std::cos(row); });
        QCOMPARE(guess({{"a", "", ringing}, {"b", "", hammer}}), "b > a");
    }

    void aStepAtTheFirstRowNeedsAgreement() {
        Random random(4);
        const auto sensor = [&](double rise, double lag) {
            return rowsOf([&](int row) {
                return 0.32 *
                       std::round((22 + rise * (1 - std::exp(-row / lag)) + random.uniform(-0.1, 0.1)) /
                                  0.32);
            });
        };
        for (const std::string heater : {"Q1", "pwm", "c"}) {
            const Table table{.columns = {{"T2", "", sensor(9, 300)},
                                          {"T1", "", sensor(40, 120)},
                                          {"Q2", "", std::vector(600, 0.0)},
                                          {heater, "", std::vector(600, 50.0)}}};
            const QString refused = keyedRefusal([&] { imported(table); });
            DL_VERIFY_CONTAINS(refused, "data.input_before: The input “" + QString::fromStdString(heater));
            DL_VERIFY_CONTAINS(refused, "first row");
            DL_VERIFY_CONTAINS(refusal([&] { imported(table, {.roles = {.states = {"T1"}}}); }), "first row");

            const TrainingData data = imported(table, {.inputBefore = 0});
            QCOMPARE(data.states.size(), 1U);
            QCOMPARE(data.states[0].name, "T1");
            QCOMPARE(data.rows(), 660U);
            QCOMPARE(valuesText(std::span(data.input.values).subspan(59, 2)), "0 50");
            QCOMPARE(data.states[0].values.front(), table.columns[1].values.front());
            QCOMPARE(data.roleDoubt.empty(), heater != "c");
            DL_VERIFY_CONTAINS(linesText(data.notes), "60 rows of rest");
        }
    }

    void aConstantBesideARealInputIsABystander() {
        for (const Drive drive : {Drive::Steps, Drive::Smooth}) {
            const Loop loop = experiment(drive);
            QCOMPARE(
                guess(
                    {{"voltage", "", std::vector(600, 12.0)}, {"a", "", loop.output}, {"b", "", loop.input}}),
                "b > a");
        }
    }

    void aChoiceThatFitsBadlyIsKeptAndQuestioned() {
        const Loop loop = experiment(Drive::Steps);
        const Table table{.columns = {{"a", "", loop.input}, {"b", "", loop.output}}};
        const TrainingData data = imported(table, {.roles = {"b", {"a"}}});
        QCOMPARE(data.input.name, "b");
        DL_VERIFY_CONTAINS(linesText(data.notes),
                           "swapped. For the other reading, set data.input = a and data.states = b.");
        QVERIFY(imported(table, {.roles = {"a", {"b"}}}).notes.empty());
    }

    void onlyIsolatedReadingsAreSpikes() {
        const auto spikes = [](std::initializer_list<double> readings, std::size_t first = 100) {
            std::vector<double> values = experiment(Drive::Steps).output;
            std::ranges::copy(readings, values.begin() + first);
            return importing::spikeRows(values, importing::kStateSpikeMargin);
        };
        QCOMPARE(spikes({}).size(), 0U);
        QCOMPARE(spikes({85}, 0), std::vector<std::size_t>{0});
        QCOMPARE(spikes({-127, -127}), (std::vector<std::size_t>{100, 101}));
        QCOMPARE(spikes({40, 20, 10, 5}).size(), 0U);
        QCOMPARE(spikes({40, -30, 20, -10}).size(), 0U);
    }

    void aPulseThatThePlantAnswersIsKept() {
        Loop loop = experiment(Drive::Steps);
        loop.input[100] = 999;
        const auto rowsKept = [&] {
            const TrainingData data = imported({.columns = {{"u", "", loop.input}, {"y", "", loop.output}}});
            return data.rows() - data.bridgedRows.size();
        };
        QCOMPARE(rowsKept(), 599U);
        for (int row = 101; row < 600; ++row) {
            loop.output[row] += 100 * std::pow(0.8, row - 101);
        }
        QCOMPARE(rowsKept(), 600U);
    }
};

DL_TEST_SUITE(RolesTest)
#include "roles_test.moc"
