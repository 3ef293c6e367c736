#include "core/base/random.h"
#include "core/import/repair/late_input.h"
#include "core/import/repair/warm_up.h"
#include "core/model/diagnostics/input_effect.h"
#include "tests/core/table_fixtures.h"

#include <numeric>

using namespace dl;
using namespace dl::test;

class FieldLogsTest : public QObject {
    Q_OBJECT

    using Values = std::vector<double>;
    using Texts = std::vector<std::string>;

    struct Log {
        Values input;
        Values reading;
    };

    /// A lag under random steps. `sense` makes the reading of a row from the state and the noise.
    static Log steppedLag(std::uint64_t seed, const std::function<double(int, double, double)>& sense) {
        Random random(seed);
        Log log;
        double state = 50;
        double level = 50;
        for (int row = 0; row < 1200; ++row) {
            level = row % 25 == 0 ? std::round(random.uniform(0, 100)) : level;
            log.input.push_back(level);
            log.reading.push_back(std::round(100 * sense(row, state, random.uniform(-0.2, 0.2))) / 100);
            state += (level - state) / 10;
        }
        return log;
    }

    static Log soundLag(std::uint64_t seed) {
        return steppedLag(seed, [](int, double state, double noise) { return state + noise; });
    }

    static Table tableOf(const Log& log) {
        return {.columns = {{"u", "", log.input}, {"y", "", log.reading}}};
    }

    /// The set-point, the reading, the error, two terms and the output of a PI loop.
    static std::vector<Values> piLoop(std::uint64_t seed) {
        Random random(seed);
        std::vector<Values> columns(6);
        double state = 100;
        double integral = 50;
        double wanted = 100;
        for (int row = 0; row < 800; ++row) {
            wanted = row % 200 == 0 ? 100 + (row % 400 == 0 ? 1 : -1) * std::round(random.uniform(20, 40))
                                    : wanted;
            const double reading = state + random.uniform(-0.3, 0.3);
            const double error = wanted - reading;
            integral += 0.1 * error;
            const std::array values{wanted, reading, error, 0.8 * error, integral, 0.8 * error + integral};
            for (std::size_t each = 0; each < values.size(); ++each) {
                columns[each].push_back(std::round(1000 * values[each]) / 1000);
            }
            state += (2 * values.back() - state) / 6;
        }
        return columns;
    }

    static std::string guessed(std::vector<Column> columns, std::size_t turn = 0) {
        std::ranges::rotate(columns, columns.begin() + turn % columns.size());
        const ColumnRoles roles = guessRoles({.columns = std::move(columns)});
        return roles.input + " > " + join(roles.states, ",");
    }

private slots:
    void timeCanBeGivenAndCorrected() {
        const Log log = soundLag(1);
        QCOMPARE(imported(tableOf(log)).sampleTime, 0.0);
        QCOMPARE(imported(tableOf(log), {.period = 0.5}).sampleTime, 0.5);
        std::string text = "t,u,y\n";
        for (std::size_t row = 0; row < log.input.size(); ++row) {
            text += std::to_string(250 * row) + ',' + exactText(log.input[row]) + ',' +
                    exactText(log.reading[row]) + '\n';
        }
        const Table table = tableFromText(text);
        DL_VERIFY_CONTAINS(linesText(imported(table).notes),
                           "lasts 3.5 days. Its steps of 250 may be milliseconds");
        const TrainingData corrected = imported(table, {.timeUnit = "ms"});
        QCOMPARE(corrected.sampleTime, 0.25);
        QVERIFY(!linesText(corrected.notes).contains("milliseconds"));
        QCOMPARE(sampleTimeOf(table, {.timeUnit = "min"}), 15000.0);
        QCOMPARE(imported(table, {.period = 2}).sampleTime, 2.0);
    }

    void aControllersErrorAndTermsAreNoSignals() {
        for (std::uint64_t seed = 0; seed < 12; ++seed) {
            const std::vector<Values> loop = piLoop(seed);
            QCOMPARE(guessed({{"a", "", loop[0]},
                              {"b", "", loop[1]},
                              {"c", "", loop[2]},
                              {"d", "", loop[3]},
                              {"e", "", loop[4]},
                              {"f", "", loop[5]}},
                             seed),
                     "f > b");
            QCOMPARE(guessed({{"a", "", loop[0]},
                              {"b", "", loop[1]},
                              {"control error", "", loop[2]},
                              {"f", "", loop[5]}},
                             seed),
                     "f > b");
        }
    }

    void aModelsOutputAndAFilteredCopyAreNoSensors() {
        for (std::uint64_t seed = 0; seed < 8; ++seed) {
            const Log log = soundLag(seed);
            Values model{50};
            Values filtered{50};
            for (std::size_t row = 1; row < log.input.size(); ++row) {
                model.push_back(model.back() + (0.9 * log.input[row - 1] - model.back()) / 12);
                filtered.push_back(filtered.back() + (log.reading[row] - filtered.back()) / 4);
            }
            QCOMPARE(
                guessed({{"a", "", model}, {"b", "", filtered}, {"c", "", log.reading}, {"d", "", log.input}},
                        seed),
                "d > c");
        }
    }

    void theWeatherIsNotTracked() {
        for (std::uint64_t seed = 0; seed < 8; ++seed) {
            Random random(seed);
            Values outside;
            Values heater;
            Values room;
            double state = 20;
            for (int row = 0; row < 240; ++row) {
                const double weather = 10 + 5 * std::sin(row / 7.6 + static_cast<double>(seed)) + row / 60.0;
                outside.push_back(std::round(100 * weather) / 100);
                heater.push_back(row / 60 % 2 == 1 ? 2000 : 0);
                room.push_back(state + random.uniform(-0.02, 0.02));
                state += (weather + heater.back() / 100 - state) / 40;
            }
            QCOMPARE(guessed({{"a", "", outside}, {"b", "", heater}, {"c", "", room}}), "b > c");
        }
    }

    void statesInWordsAreLevelsOfAnInput() {
        for (const Texts& words : {Texts{"cooling", "idle", "heating"}, Texts{"kalt", "Pause", "warm"},
                                   Texts{"cooler_on", "heater_off", "heater_on"}}) {
            Random random(3);
            std::string text = "room,action\n";
            Values levels;
            double room = 20;
            for (int row = 0; row < 300; ++row) {
                const int word = (row / 20 + 2) % 3;
                levels.push_back(word - 1);
                text += roundedText(room + random.uniform(-0.02, 0.02), 5) + ',' + words[word] + '\n';
                room += (20 + 5 * levels.back() - room) / 15;
            }
            const TrainingData data = imported(tableFromText(text));
            QCOMPARE(data.input.values, levels);
            DL_VERIFY_CONTAINS(linesText(data.notes), QString::fromStdString(inQuotes(words[2]) + " as 1"));
        }
    }

    void anAbruptRestIsNoEndStop() {
        Random random(2);
        Log slewed;
        Log integrated;
        double position = 50;
        double level = 10;
        for (std::size_t row = 0; row < 1600; ++row) {
            slewed.input.push_back(std::array{50, 80, 20, 80, 50, 20, 80, 20}[row / 200]);
            slewed.reading.push_back(position + random.uniform(-0.2, 0.2));
            position += std::clamp((slewed.input.back() - position) / 2, -1.0, 1.0);
            integrated.input.push_back(std::array{0, 1, 0, 0, 0, -1, 0, 0}[row / 40 % 8]);
            integrated.reading.push_back(level + random.uniform(-0.1, 0.1));
            level += row >= 20 ? integrated.input[row - 20] / 2 : 0;
        }
        QVERIFY(imported(tableOf(slewed)).leftOut.empty());
        QVERIFY(imported(tableOf(integrated)).leftOut.empty());
    }

    void stretchesThatAreNotThePlantAreLeftOut() {
        for (std::uint64_t seed = 0; seed < 10; ++seed) {
            QVERIFY(imported(tableOf(soundLag(seed))).leftOut.empty());
            const std::vector<Values> loop = piLoop(seed);
            QVERIFY(imported(tableOf({loop[5], loop[1]})).leftOut.empty());

            const TrainingData stopped =
                imported(tableOf(steppedLag(seed, [](int row, double state, double noise) {
                    return (row < 300 ? 105 : state) + noise;
                })));
            QCOMPARE(stopped.leftOut.size(), 1U);
            QCOMPARE(stopped.leftOut[0].cause, LeftOutStretch::Cause::AtLimit);
            QCOMPARE(stopped.rows(), 900U);
            DL_VERIFY_CONTAINS(linesText(stopped.notes), "rows 1 to 300 (“y” rests on an end stop");

            const Table frozen = tableOf(steppedLag(
                seed, [](int row, double state, double noise) { return row >= 310 ? 50 : state + noise; }));
            QCOMPARE(imported(frozen).rows(), 310U);
            QCOMPARE(imported(frozen).leftOut.at(0).cause, LeftOutStretch::Cause::Frozen);
            QCOMPARE(imported(frozen, {.screens = false}).rows(), 1200U);

            const TrainingData clipped = imported(tableOf(steppedLag(
                seed, [](int, double state, double noise) { return std::min(state + noise, 65.0); })));
            QVERIFY(!clipped.leftOut.empty());
            for (const LeftOutStretch& stretch : clipped.leftOut) {
                QVERIFY(std::ranges::min(stretch.readings) > 63);
            }
        }
    }

    void anInputThatIsLoggedLateIsMoved() {
        Random random(1);
        importing::Segment timely{.states = {{}}};
        double state = 0;
        for (int row = 0; row < 600; ++row) {
            const double reading = timely.states[0].emplace_back(state + random.uniform(-0.01, 0.01));
            state = 0.6 * state + 0.4 * timely.input.emplace_back(2 * (row / 150 % 2 - reading));
        }
        importing::Segment late = timely;
        std::shift_right(late.input.begin(), late.input.end(), 1);
        QVERIFY(!importing::isLoggedLate({&timely, 1}));
        QVERIFY(importing::isLoggedLate({&late, 1}));
    }

    void aWarmUpGetsTheStepThatItBeganWith() {
        for (const double before : {0.0, 100.0}) {
            Random random(1);
            Log log;
            double element = 20 + 3 * before;
            double boiler = element;
            double integral = before;
            for (int row = 0; row < 1000; ++row) {
                const double reading = log.reading.emplace_back(boiler + random.uniform(-0.2, 0.2));
                const double error = 90 + 3 * before - reading;
                integral += error / 600;
                element += (20 + 3 * log.input.emplace_back(1.5 * error + integral) - element) / 600;
                boiler += (element - boiler) / 50;
            }
            const TrainingData data = imported(tableOf(log));
            QVERIFY(importing::looksLikeWarmUp(log.input, log.reading));
            // From a warm start, only the user can tell the earlier input.
            QCOMPARE(linesText(data.notes).contains("warm-up from rest"), before == 0);
            QCOMPARE(data.input.values.front(), before == 0 ? 0 : log.input.front());
            QCOMPARE(imported(tableOf(log), {.screens = false}).input.values, log.input);
            QCOMPARE(imported(tableOf(log), {.inputBefore = log.input.front()}).input.values, log.input);
        }
    }

    void aRampOrAStaircaseFromRestIsNoWarmUp() {
        for (const auto& [first, slope, hold] :
             {std::tuple(90.0, -0.2, 1), {90.0, -0.125, 80}, {0.0, 0.2, 1}}) {
            Random random(1);
            Log log;
            double element = 0.8 * first;
            double sensor = element;
            for (int row = 0; row < 400; ++row) {
                log.reading.push_back(20 + sensor + random.uniform(-0.1, 0.1));
                element += (0.8 * log.input.emplace_back(first + slope * (row - row % hold)) - element) / 20;
                sensor += (element - sensor) / 4;
            }
            QVERIFY(!importing::looksLikeWarmUp(log.input, log.reading));
        }
    }

    void stepsShowTheirDirectionUnderARipple() {
        Log log;
        for (int row = 0; row < 2000; ++row) {
            log.input.push_back(std::floor(row / 500.0));
            log.reading.push_back(std::sin(row) - log.input.back());
        }
        TrainingData data{.input = {.values = log.input}, .states = {{.values = log.reading}}};
        QCOMPARE(directionOfSteps(data, 0), std::optional(false));
        std::iota(data.states[0].values.begin(), data.states[0].values.end(), 0);
        QCOMPARE(directionOfSteps(data, 0), std::nullopt);
    }

    void linesOfTagsAndUnitsMayBeStacked() {
        const std::string rows = "2023-03-05 08:00:00\t1\t2\n2023-03-05 08:00:10\t3\t4\n";
        for (const std::string header :
             {"EXPORT\ntag\tA.MV\tA.PV\ntext\tvalve\tflow\nunit\t%\tbar\nlow=0\thigh=9\n",
              "tag\tA.MV\tA.PV\nunit\t%\tbar\nlow\t0\t0\nhigh\t100\t9\n"}) {
            QCOMPARE(tableText(tableFromText(header + rows)),
                     "time[s]: 0 10 | A.MV[%]: 1 3 | A.PV[bar]: 2 4");
        }
    }

    void aLineMayHoldAWholeSignal() {
        Values values(40);
        std::iota(values.begin(), values.end(), 0.5);
        const std::string spaced = valuesText(values).toStdString();
        const std::string commas = valuesText(values).replace(' ', ',').toStdString();
        const Texts shapes{"clock 17\na {" + spaced + "}\nb {" + spaced + "}\nnote {x}\n",
                           "a = [" + commas + "];\nb = [" + commas + "];\n",
                           "a," + commas + "\nb," + commas + '\n'};
        for (const std::string& text : shapes) {
            QCOMPARE(tableText(tableFromText(text)),
                     "a: " + valuesText(values) + " | b: " + valuesText(values));
        }
    }
};

DL_TEST_SUITE(FieldLogsTest)
#include "field_logs_test.moc"
