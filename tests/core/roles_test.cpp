#include "core/base/random.h"
#include "core/data/spikes.h"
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

    enum class Drive { Steps, Smooth, Controller };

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
            for (const Drive drive : {Drive::Steps, Drive::Smooth, Drive::Controller}) {
                const Loop loop = experiment(drive, seed);
                Table table{.columns = {{"a", "", loop.output}, {"b", "", loop.input}}};
                if (drive == Drive::Controller) {
                    table.columns.push_back({"c", "", loop.setPoint});
                }
                std::ranges::rotate(table.columns, table.columns.begin() + seed % table.columns.size());
                const RoleChoice choice = chooseRoles(table, {});
                QCOMPARE(text(choice.roles), "b > a");
                QVERIFY(!choice.advice);
            }
        }
    }

    void aControllersNamesAreTurnedRound() {
        const Loop loop = experiment(Drive::Controller);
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
        QVERIFY(imported(table, {.roles = {"a", {"b"}}}).notes.empty());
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
            return imported({.columns = {{"u", "", loop.input}, {"y", "", loop.output}}}).rows();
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
