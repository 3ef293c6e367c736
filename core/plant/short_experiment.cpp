#include "core/plant/short_experiment.h"

#include "core/base/text.h"
#include "core/numeric/training_data.h"
#include "core/plant/plant.h"
#include "core/settings/value.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace dl {
namespace {

double meanOfQuarter(std::span<const double> values, std::size_t quarter) {
    const std::size_t first = values.size() * quarter / 4;
    const auto part = values.subspan(first, values.size() * (quarter + 1) / 4 - first);
    return std::reduce(part.begin(), part.end()) / static_cast<double>(part.size());
}

class LevelsInTurn final : public ShortExperiment {
public:
    LevelsInTurn(Numbers levels, std::size_t hold) : levels_(std::move(levels)), hold_(hold) {}

    double next(double /*reading*/) override { return levels_[std::min(row_++ / hold_, levels_.size() - 1)]; }
    bool isOver() const override { return row_ >= length(); }
    std::optional<std::size_t> length() const override { return levels_.size() * hold_; }

private:
    Numbers levels_;
    std::size_t hold_;
    std::size_t row_ = 0;
};

/// Rests, then steps half-way to the farther limit of the input until the reading has settled. If the reading
/// gets near a trip limit first, the input goes back for as long again. A relay test then switches between
/// the two inputs about the middle of that move.
class StepTest final : public ShortExperiment {
public:
    StepTest(ExperimentKind kind, const ExperimentBounds& bounds, std::size_t mostRows)
        : relay_(kind == ExperimentKind::Relay), rest_(bounds.inputs.clamp(bounds.restingInput)),
          stepped_((rest_ + (rest_ > bounds.inputs.middle() ? bounds.inputs.lower : bounds.inputs.upper)) /
                   2),
          trip_(bounds.trip), mostRows_(mostRows), input_(rest_) {}

    double next(double reading) override {
        if (++row_ <= kRestingRows) {
            atRest_ = hull(atRest_, {reading, reading});
        } else if (stepEnd_ == 0) {
            continueStep(reading);
        } else if (relay_) {
            switchRelay(reading);
        }
        return input_;
    }

    bool isOver() const override { return row_ >= mostRows_ || switchings_ >= kSwitchings || row_ >= end_; }

private:
    static constexpr std::size_t kRestingRows = 20;
    static constexpr std::size_t kSwitchings = 12;

    /// Where the reading would be at its present rate, after as long again. A plant with lags and dead time
    /// goes on for about that long after its input has turned.
    double foreseenReading() const {
        const std::size_t rows = response_.size();
        const std::size_t back = std::min(rows - 1, std::max<std::size_t>(rows / 5, 2));
        return response_.back() + 5 * (response_.back() - response_[rows - 1 - back]);
    }

    bool nearsTrip(double reading) const {
        constexpr double kShareOfWay = 0.6;
        const double start = atRest_.middle();
        return !Interval{start + kShareOfWay * (trip_.lower - start),
                         start + kShareOfWay * (trip_.upper - start)}
                    .contains(reading);
    }

    void continueStep(double reading) {
        input_ = stepped_;
        response_.push_back(reading);
        // A look at the whole response after every row would take time with the square of its length.
        const bool settled =
            response_.size() % (1 + response_.size() / 50) == 0 && riseOfSettledStep(response_);
        const bool turns = nearsTrip(reading) || nearsTrip(foreseenReading());
        if (!settled && !turns && (!relay_ || 3 * row_ < mostRows_)) {
            return;
        }
        stepEnd_ = row_;
        move_ = turns ? (foreseenReading() - atRest_.middle()) / 2 : reading - atRest_.middle();
        if (settled && !relay_) {
            end_ = row_;
            return;
        }
        // A relay overshoots its thresholds, and the whole step was too much already.
        stepped_ = turns ? (rest_ + stepped_) / 2 : stepped_;
        input_ = rest_;
        end_ = relay_ ? SIZE_MAX : 2 * row_;
    }

    void switchRelay(double reading) {
        const double hysteresis = std::min(0.3, std::max(0.1, atRest_.width() / std::abs(move_)));
        const double share = (reading - atRest_.middle()) / move_;
        const double wanted = share > 0.5 + hysteresis ? rest_ : share < 0.5 - hysteresis ? stepped_ : input_;
        switchings_ += std::exchange(input_, wanted) != wanted ? 1 : 0;
    }

    bool relay_;
    double rest_;
    double stepped_;
    Interval trip_;
    std::size_t mostRows_;
    double input_;
    Interval atRest_ = kNoRange;
    std::vector<double> response_;
    double move_ = 0;
    std::size_t row_ = 0;
    std::size_t stepEnd_ = 0;
    std::size_t end_ = SIZE_MAX;
    std::size_t switchings_ = 0;
};

} // namespace

bool standsOutOfNoise(std::span<const double> response) {
    // Second differences take a smooth trend off. The later half leaves out a sudden start.
    double roughness = 0;
    double quantum = INFINITY;
    const std::size_t half = response.size() / 2;
    for (std::size_t row = std::max<std::size_t>(half, 2); row < response.size(); ++row) {
        const double move = response[row] - response[row - 1];
        roughness += std::abs(move - response[row - 1] + response[row - 2]) / static_cast<double>(half);
        quantum = move != 0 ? std::min(quantum, std::abs(move)) : quantum;
    }
    const double change = std::abs(meanOfQuarter(response, 3) - response.front());
    return change > 6 * roughness && change > (std::isinf(quantum) ? 0 : 4 * quantum);
}

std::optional<std::size_t> riseOfSettledStep(std::span<const double> response) {
    if (response.size() < kShortestResponse || !standsOutOfNoise(response)) {
        return std::nullopt;
    }
    const double change = meanOfQuarter(response, 3) - response.front();
    if (std::abs(meanOfQuarter(response, 3) - meanOfQuarter(response, 2)) > 0.08 * std::abs(change)) {
        return std::nullopt;
    }
    return std::ranges::find_if(response,
                                [&](double value) { return (value - response.front()) / change >= 0.63; }) -
           response.begin();
}

std::unique_ptr<ShortExperiment> shortExperimentOf(const Settings& settings, const ExperimentBounds& bounds) {
    if (const auto kind = settings.choice<ExperimentKind>(Key::DataExperiment);
        kind == ExperimentKind::Step || kind == ExperimentKind::Relay) {
        return std::make_unique<StepTest>(kind, bounds, settings.count(Key::DataSamples) + 1);
    }
    const std::optional<Numbers> levels = settings.chosen<Numbers>(Key::DataLevels);
    if (!levels) {
        return nullptr;
    }
    const std::size_t hold =
        settings.countOr(Key::DataHold, 1 + settings.count(Key::DataSamples) / levels->size());
    if (!settings.isAutomatic(Key::DataHold) && levels->size() * hold > kMaxSamples) {
        refuseBecause(Key::DataHold, "these levels would take more than " + std::to_string(kMaxSamples) +
                                         " samples, which is the limit.");
    }
    for (const double level : *levels) {
        if (!bounds.inputs.contains(level)) {
            refuseBecause(Key::DataLevels, roundedText(level, 6) + " lies outside the input's limits, " +
                                               roundedText(bounds.inputs.lower, 6) + " to " +
                                               roundedText(bounds.inputs.upper, 6) + ".");
        }
    }
    return std::make_unique<LevelsInTurn>(*levels, hold);
}

} // namespace dl
