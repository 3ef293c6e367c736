#include "core/control/estimators/one_step_observer.h"
#include "core/control/shapers/one_step_shaper.h"
#include "core/method/additions/sharp_inverse.h"
#include "core/model/one_step/one_step_judgement.h"
#include "core/model/one_step/one_step_refit.h"
#include "tests/support/scenarios.h"

namespace dl::test {
namespace {

class OneStepModelTest : public QObject {
    Q_OBJECT

    static KernelNetwork randomNetwork(Random& random) {
        const auto any = [&] { return random.uniform(-1, 1); };
        KernelNetwork network{{2, 0.7, 1.5}};
        for (const double input : {-1.0, -1.0, 0.0, 0.5, 0.5, 0.5}) {
            network.centres.push_back({any(), any(), input});
            network.weights.push_back({any(), any()});
        }
        network.linear = {{any(), any(), any(), any()}, {any(), any(), any(), any()}};
        return network;
    }

    /// Of x⁺ = `next`(x, u) under random inputs within ±1. The sensors read the first states.
    static TrainingData recordOfMap(const std::function<State(const State&, double)>& next, State state,
                                    std::size_t sensors, double noise) {
        TrainingData data{
            .input = {"u"}, .states = std::vector<Signal>(sensors, {"y"}), .measuredStates = sensors};
        Random random(3);
        for (double input = 0; data.rows() < 800; state = next(state, input)) {
            input = random.below(2) == 0 ? input : random.uniform(-1, 1);
            State readings = state;
            std::ranges::for_each(readings, [&](double& value) { value += random.uniform(-noise, noise); });
            data.append(readings, input);
        }
        return data;
    }

    static std::shared_ptr<const OneStepFit> likeliestFit(const TrainingData& data, Sensing sensing) {
        return std::make_shared<const OneStepFit>(fitOneStepModels(data, 0, sensing, Progress()).at(0));
    }

private slots:
    void stepsAsItsFormulaSays() {
        Random random(1);
        for (int trial = 0; trial < 50; ++trial) {
            const KernelNetwork network = randomNetwork(random);
            const OneStepModel model(network, 2, 0);
            const Row point{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)};
            const auto nextAt = [&](const Row& at, std::size_t row) {
                double value = at[row] + network.linear[row][3];
                for (std::size_t axis = 0; axis < 3; ++axis) {
                    value += network.linear[row][axis] * at[axis];
                }
                for (std::size_t index = 0; index < network.centres.size(); ++index) {
                    const Row& centre = network.centres[index];
                    value += network.weights[index][row] *
                             std::exp(-0.5 * (std::pow(2 * (at[0] - centre[0]), 2) +
                                              std::pow(0.7 * (at[1] - centre[1]), 2) +
                                              std::pow(1.5 * (at[2] - centre[2]), 2)));
                }
                return value;
            };
            const LinearisedStep step = model.linearisedAt({point[0], point[1]}, point[2]);
            const InputResponse response = OneStepModel::AtState(model, {point[0], point[1]})(point[2]);
            for (std::size_t row = 0; row < 2; ++row) {
                DL_VERIFY_NEAR(step.next[row], nextAt(point, row), 1e-12);
                DL_VERIFY_NEAR(response.next[row], nextAt(point, row), 1e-12);
                DL_VERIFY_NEAR(response.perInput[row], step.perInput[row], 1e-12);
                for (std::size_t axis = 0; axis < 3; ++axis) {
                    Row above = point;
                    Row below = point;
                    above[axis] += 1e-5;
                    below[axis] -= 1e-5;
                    DL_VERIFY_NEAR(axis < 2 ? step.perState[row][axis] : step.perInput[row],
                                   (nextAt(above, row) - nextAt(below, row)) / 2e-5, 1e-7);
                }
            }
        }
    }

    void givesEachAxisItsOwnWidth() {
        Random random(2);
        RegressionSamples samples;
        const auto truth = [](const Row& p) { return std::sin(7 * p[0]) + 0.4 * p[1]; };
        while (samples.points.size() < 400) {
            const Row& point = samples.points.emplace_back(Row{random.uniform(-1, 1), random.uniform(-1, 1)});
            samples.outputs.push_back({truth(point) + random.uniform(-0.02, 0.02)});
        }
        const Row sharpness = chooseSharpness(samples, {1, 1}, {}, Progress());
        QVERIFY(sharpness[0] > 2);
        QCOMPARE(sharpness[1], 0.0);
        DL_VERIFY_NEAR(fitNetwork(samples, sharpness, {}).network(Row{0.33, -0.5})[0], truth({0.33, -0.5}),
                       0.01);
    }

    void theFilterOfALinearModelIsKalmans() {
        const double a = 0.9;
        const double b = 0.3;
        const OneStepModel model({{0, 0}, {}, {}, {{a - 1, b, 0}}}, 1, 0);
        const NoiseModel noise{.sensors = {0.01}, .states = {0.002}, .input = 0.05, .load = 0.001};
        ExtendedKalman filter({0.2}, noise);
        double x = 0.2;
        double load = 0;
        double xx = 0.01;
        double xl = 0;
        double ll = 30 * noise.load;
        Random random(4);
        for (int step = 0; step < 40; ++step) {
            const double reading = random.uniform(-1, 1);
            const double input = random.uniform(-1, 1);
            filter.correct(filter.innovationOf(0, reading, noise));
            const double variance = xx + 0.01;
            std::tie(x, load) =
                std::pair(x + xx / variance * (reading - x), load + xl / variance * (reading - x));
            std::tie(xx, xl, ll) =
                std::tuple(xx - xx * xx / variance, xl - xx * xl / variance, ll - xl * xl / variance);
            DL_VERIFY_NEAR(filter.state()[0], x, 1e-12);
            DL_VERIFY_NEAR(filter.load(), load, 1e-12);
            filter.predict(model.linearisedAt(filter.state(), input + filter.load()), noise);
            x = a * x + b * (input + load);
            std::tie(xx, xl, ll) = std::tuple(a * a * xx + 2 * a * b * xl + b * b * (ll + 0.05) + 0.002,
                                              a * xl + b * ll, ll + noise.load);
        }
    }

    void restsWhereThePlantDoes() {
        const auto fit = likeliestFit(
            recordOfMap([](const State& x,
                           double u) { return State{0.5 * std::sin(2 * x[0]) + u + 0.5 * u * u * u}; },
                        {0}, 1, 0.001),
            Sensing::WholeState);
        for (const double level : {-1.2, -0.3, 0.6, 1.3}) {
            const double u = fit->scaling.input.physical(
                fit->fitted.steady.at(fit->scaling.states[0].scaled(level)).input);
            DL_VERIFY_NEAR(0.5 * std::sin(2 * level) + u + 0.5 * u * u * u, level, 0.01);
        }
    }

    void theShaperIsTheRegulatorOfEachLevelAndItsInverseIsExact() {
        const auto fit = likeliestFit(
            recordOfMap([](const State& x, double u) { return State{0.9 * std::sin(2 * x[0]) + u}; }, {0}, 1,
                        0.001),
            Sensing::WholeState);
        const double cost = 0.5;
        const double weight =
            cost * std::pow(fit->scaling.states[0].halfRange / fit->scaling.input.halfRange, 2);
        const OneStepShaper shaper(fit, {{AxisScale()}}, {cost}, {-2, 2});
        for (const double level : {-0.9, 0.1, 0.5}) {
            const double a = 1.8 * std::cos(2 * level);
            double p = 1;
            for (int step = 0; step < 200; ++step) {
                p = 1 + a * a * p * weight / (weight + p);
            }
            DL_VERIFY_NEAR(shaper.linearise(level, Shaping::On).input.state[0], -a * p / (weight + p), 0.03);
            const Shaped shaped = shaper.shape({level}, {0.7, 0.1});
            DL_VERIFY_NEAR(shaper.inputFor({level}, shaped.reference),
                           shaped.input + 0.1 * fit->scaling.input.halfRange, 1e-6);
        }
    }

    void findsAHiddenStateADeadTimeAndTheSensorsNoise() {
        const auto plant = [](const State& x, double u) {
            return State{std::sin(1.5 * x[0]) * 0.6 - 0.5 * x[1] + x[3], x[0], u, x[2]};
        };
        const auto fit = likeliestFit(recordOfMap(plant, State(4), 1, 0.01), Sensing::Partial);
        // An input shows three rows later. The hidden state can stand for one step of the dead time.
        QVERIFY(fit->fitted.model.delay() > 0);
        QVERIFY(fit->fitted.model.states() >= 2);
        DL_VERIFY_NEAR(fit->sensorError() * fit->scaling.states[0].halfRange, 0.01 / std::sqrt(3), 0.002);
        QVERIFY(fit->report.kind == FitKind::FreeRun && fit->report.percent[0] > 95);
    }

    void theFittedNoiseIsThatOfAGaussianSensor() {
        constexpr double kVariance = 1e-4;
        Random random(6);
        Stretch stretch{std::vector<State>(4000, {0.0}), std::vector(4000, 0.0)};
        for (State& reading : stretch.readings) {
            for (int term = 0; term < 12; ++term) {
                reading[0] += std::sqrt(kVariance) * random.uniform(-0.5, 0.5);
            }
        }
        StochasticModel plant{{{{0, 0}, {}, {}, {{-0.1, 0.1, 0}}}, 1, 0},
                              {{1e-3}, {1e-10}, 1e-10, 1e-10, 1e-10}};
        fitNoise(plant, std::array{stretch}, NoiseParts::All, Progress());
        DL_VERIFY_NEAR(gaussianNoiseOf(plant.noise).sensors[0] / kVariance, 1, 0.15);
    }

    void findsThePathOfAMeasuredDisturbance() {
        TrainingData data{.input = {"u"}, .states = {{"y"}}, .measuredStates = 1, .disturbances = {{"d"}}};
        const std::vector<double>& earlier = data.disturbances[0].values;
        Random random(7);
        double state = 0;
        double input = 0;
        double measured = 0;
        double effect = 0;
        for (std::size_t row = 0; row < 800; ++row) {
            input = random.below(3) == 0 ? random.uniform(-1, 1) : input;
            measured = random.below(12) == 0 ? random.uniform(-2, 2) : measured;
            data.append({state + random.uniform(-0.005, 0.005)}, input, {measured});
            effect =
                std::lerp(-0.2 * earlier[row - std::min<std::size_t>(row, 3)], effect, std::exp(-1 / 4.0));
            state = 0.8 * std::sin(1.5 * state) + input + effect;
        }
        const auto fit = likeliestFit(data, Sensing::Partial);
        const DisturbancePath& path = fit->fitted.paths.at(0);
        DL_VERIFY_NEAR(path.gain * fit->scaling.input.halfRange / fit->scaling.disturbances[0].halfRange,
                       -0.2, 0.01);
        DL_VERIFY_NEAR(path.lags()[0], 4, 0.5);
        DL_VERIFY_NEAR(path.delay, 3, 0.5);
    }

    void isRefittedToAChangedPlantAndNotToALoad() {
        const auto recordWith = [](double bend, double gain, double load) {
            return recordOfMap([=](const State& x,
                                   double u) { return State{bend * std::sin(1.5 * x[0]) + gain * u + load}; },
                               {0}, 1, 0.003);
        };
        const auto fit = likeliestFit(recordWith(0.6, 1, 0), Sensing::WholeState);
        QVERIFY(unexplainedShare(*fit, recordWith(0.6, 1, 0.1), 100, 12) < 0.05);
        const TrainingData changed = recordWith(0.8, 0.6, 0);
        QVERIFY(unexplainedShare(*fit, changed, 100, 12) > 0.3);
        const OneStepFit anew = refitted(*fit, changed, Progress()).value();
        const Scaling& units = fit->scaling;
        for (const auto& [x, u] : {std::pair(-0.8, 0.3), {0.1, -0.7}, {0.9, 0.2}}) {
            DL_VERIFY_NEAR(
                units.physical(anew.fitted.model.next(units.scaled(State{x}), units.input.scaled(u)))[0],
                0.8 * std::sin(1.5 * x) + 0.6 * u, 0.02);
        }
    }

    void aHiddenStateCannotHoldThePlantBeyondTheModel() {
        // A gentle loop, whose hidden state pushes the signal away from the target.
        OneStepFit fit{{{AxisScale()}}};
        fit.fitted.model = {{{0, 0, 0}, {}, {}, {{-0.1, 0.1, 0.1, 0}, {0, -0.01, 0, 0}}}, 1, 0};
        fit.fitted.steady = {fit.fitted.model, 0, std::vector<Row>{{0.0, 0.0, 0.0}}};
        fit.tested = fit.fitted;
        const OneStepShaper shaper(std::make_shared<const OneStepFit>(fit), {{AxisScale(), AxisScale()}},
                                   {1e3}, {-3, 3});
        QVERIFY(shaper.shape({1.0, 2.0}, {0.5}).input > 0);
        QCOMPARE(shaper.shape({1.5, 2.0}, {0.5}).input, -3.0);
        QCOMPARE(shaper.shape({-1.5, -2.0}, {-0.5}).input, 3.0);
    }

    void chaosIsJudgedByPredictionsAndAnIdleInputEarnsNoFit() {
        TrainingData data = recordOfMap(
            [](const State& x, double u) { return State{2.8 * std::sin(x[0]) + 0.6 * u}; }, {0.3}, 1, 0.002);
        const auto driven = likeliestFit(data, Sensing::WholeState);
        QVERIFY(driven->report.kind == FitKind::Prediction && driven->report.percent[0] > 85);
        std::ranges::reverse(data.input.values);
        QVERIFY(fitOf(driven->tested, *driven, data, 600).percent[0] < 10);
    }

    void theObserverFindsALoadAndPassesOverAWildReading() {
        const auto plant = [](const State& x, double u) { return State{0.6 * std::sin(1.5 * x[0]) + u}; };
        const auto fit = likeliestFit(recordOfMap(plant, {0}, 1, 0.001), Sensing::WholeState);
        OneStepObserver observer(fit, {1, 1}, unitsOfStates(*fit));
        State state{0.0};
        Estimate estimate;
        for (int step = 0; step < 200; ++step) {
            estimate = observer.correct({step == 199 ? State{-127.0} : state});
            observer.predict(0.2);
            state = plant(state, 0.2 + 0.1);
        }
        DL_VERIFY_NEAR(estimate.load * fit->scaling.input.halfRange, 0.1, 0.003);
        DL_VERIFY_NEAR(fit->scaling.states[0].physical(estimate.state[0]), state[0], 0.003);
    }

    void aLoadMovesTheSharpInverseEverywhere() {
        Random random(5);
        std::vector<Row> samples;
        const auto inverse = [](double x, double next) { return 2 * next - std::sin(6 * x); };
        while (samples.size() < 600) {
            const double x = random.uniform(-1, 1);
            const double next = random.uniform(-1, 1);
            samples.push_back({x, next, inverse(x, next)});
        }
        KernelSum function = fitSharpInverse(samples, 0.9, Progress());
        QVERIFY(function.shape().sharpness[0] > 3 * function.shape().sharpness[1]);
        DL_VERIFY_NEAR(function.valueAt(Point{-0.8, 0.4}), inverse(-0.8, 0.4), 0.005);
        KernelRow row;
        row.moveTo(Point{0.7, 0.0});
        const double before = function.valueAt(row);
        function.shift(row, 0.1);
        DL_VERIFY_NEAR(function.valueAt(row), before + 0.1, 1e-12);
        DL_VERIFY_NEAR(function.valueAt(Point{-0.8, 0.4}), inverse(-0.8, 0.4) + 0.1, 0.02);
    }
};

DL_TEST_SUITE(OneStepModelTest)

} // namespace
} // namespace dl::test

#include "one_step_model_test.moc"
