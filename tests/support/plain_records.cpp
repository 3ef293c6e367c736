#include "tests/support/plain_records.h"

#include "tests/support/running_rig.h"

namespace dl::test {
namespace {

double settledOutput(const Rig& rig, double input) {
    RunningRig plant(rig, 0, RandomStream::TrainingNoise);
    for (std::size_t step = 0; step < 2 * rig.hold; ++step) {
        plant.apply(input, 0);
    }
    return plant.output();
}

/// Decides each input of one kind of record.
class Operator {
public:
    Operator(const Rig& rig, PlainRecord kind, std::uint64_t seed)
        : rig_(rig), kind_(kind), random_(seed, RandomStream::Excitation), levels_(rangeOf(rig.levels)),
          sign_(settledOutput(rig, rig.limits.at(0.7)) > settledOutput(rig, rig.limits.at(0.3)) ? 1 : -1) {
        Interval inputs = rig.limits;
        for (int halving = 0; halving < 10; ++halving) {
            (sign_ * (settledOutput(rig, inputs.middle()) - levels_.middle()) > 0 ? inputs.upper
                                                                                  : inputs.lower) =
                inputs.middle();
        }
        rest_ = integral_ = inputs.middle();
        held_ = rig.limits.upper;
    }

    double rest() const { return rest_; }

    double inputAt(std::size_t row, double reading) {
        const double width = rig_.limits.width();
        const std::size_t hold = row / rig_.hold;
        const double error = sign_ * (levels_.middle() - reading) / levels_.width();
        switch (kind_) {
        case PlainRecord::OneStep:
            return rest_ + (5 * row >= rig_.hold ? 0.15 * width : 0);
        case PlainRecord::Pulse:
            return rest_ + (row >= 5 && 4 * row < rig_.hold ? 0.25 * width : 0);
        case PlainRecord::Stairs:
            return rest_ + 0.08 * width * (static_cast<double>(hold) - 2);
        case PlainRecord::DriftingSteps:
            return rest_ + 0.12 * width * std::array{0, 1, -1, 0}[hold];
        case PlainRecord::DriftingLevels:
            if (row >= until_) {
                held_ = rig_.limits.at(random_.uniform(0, 1));
                until_ = row + 1 + random_.below(rig_.dwell);
            }
            return held_;
        case PlainRecord::PiLog: {
            const double push = width / 4 * (error + sign_ * std::array{0, 2, 0, -2, 1, -1, 2, 0}[hold] / 8);
            integral_ += 6 * push / static_cast<double>(rig_.hold);
            return integral_ + push;
        }
        case PlainRecord::Relay:
            break;
        }
        held_ = std::abs(error) <= 0.05 ? held_ : error > 0 ? rig_.limits.upper : rig_.limits.lower;
        return held_;
    }

private:
    const Rig& rig_;
    PlainRecord kind_;
    Random random_;
    Interval levels_;
    double sign_;
    double rest_;
    double integral_;
    double held_;
    std::size_t until_ = 0;
};

} // namespace

TrainingData recordOf(const Rig& rig, std::uint64_t seed, PlainRecord kind) {
    constexpr std::array kHolds{1.2, 1.2, 5.0, 4.0, 12.0, 8.0, 6.0};
    // The RMS of a load that nobody measures, as a share of the input's range.
    const double drift = kind == PlainRecord::DriftingSteps    ? 0.015
                         : kind == PlainRecord::DriftingLevels ? 0.04
                                                               : 0;
    const auto hold = static_cast<double>(rig.hold);
    const double kept = std::exp(-3 / hold);
    Operator person(rig, kind, seed);
    RunningRig plant(rig, seed, RandomStream::TrainingNoise);
    for (std::size_t step = 0; step < 2 * rig.hold; ++step) {
        plant.apply(person.rest(), 0);
    }
    TrainingData data{.input = {"u"}, .states = {{"y"}}, .measuredStates = 1, .sampleTime = rig.period};
    Random random(seed, RandomStream::RunNoise);
    double load = 0;
    for (std::size_t row = 0; row < static_cast<std::size_t>(kHolds[static_cast<std::size_t>(kind)] * hold);
         ++row) {
        load = kept * load +
               std::sqrt(3 * (1 - kept * kept)) * random.uniform(-drift, drift) * rig.limits.width();
        data.states[0].values.push_back(plant.read());
        data.input.values.push_back(rig.limits.clamp(person.inputAt(row, data.states[0].values.back())));
        plant.apply(data.input.values.back(), load);
    }
    return data;
}

} // namespace dl::test
