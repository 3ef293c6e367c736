#include "core/import/repair/stretches.h"

#include "core/base/text.h"
#include "core/import/signal_steps.h"
#include "core/import/table/names.h"
#include "core/numeric/regression.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dl::importing {
namespace {

/// The rows `first` … `end` − 1, in which a reading keeps to one level.
struct Plateau {
    std::size_t first = 0;
    std::size_t end = 0;
    double level = 0;
    bool isExact = false; ///< Not even the last digit moves.
    bool isOutermost = false;

    std::size_t size() const { return end - first; }
};

/// The sizes of the second differences.
std::vector<double> bendsOf(std::span<const double> values) {
    std::vector<double> bends;
    for (std::size_t row = 2; row < values.size(); ++row) {
        bends.push_back(std::abs(values[row] - 2 * values[row - 1] + values[row - 2]));
    }
    return bends;
}

/// The step of a block's mean from the one before, with the steps before it and those of the input.
struct BlockStep {
    std::size_t first = 0; ///< The rows that it rests on.
    std::size_t end = 0;
    std::array<double, 5> causes{}; ///< The reading's own come first.
    double step = 0;
};

class StretchFinder {
public:
    StretchFinder(const Segment& segment, std::size_t state)
        : readings_(segment.states[state]), inputs_(segment.input), range_(rangeOf(readings_)),
          inputWidth_(rangeOf(inputs_).width()),
          shortest_(std::clamp<std::size_t>(readings_.size() / 100, 15, 200)),
          digit_(quantileOf(sizesOfChanges(readings_), 0)),
          // The median second difference of white noise is 1.65 standard deviations.
          band_(std::min(2.5 * quantileOf(bendsOf(readings_), 0.5) + 1.5 * digit_, range_.width() / 50)) {}

    std::vector<Plateau> find() {
        findPlateaus();
        std::vector<Plateau> found;
        for (const Plateau& plateau : plateaus_) {
            if (losesNoise(plateau) || endsInALeap(plateau) || isRunInto(plateau) || ignoresInput(plateau)) {
                found.push_back(plateau);
            }
        }
        return found;
    }

private:
    std::span<const double> inputsIn(std::size_t first, std::size_t end) const {
        return inputs_.subspan(first, end - first);
    }

    /// As far both ways as the readings stay near the level at which they settle after that row.
    Plateau grownFrom(std::size_t first) const {
        const auto from = readings_.begin() + first;
        const auto to = std::find_if(from, from + std::min(8 * shortest_, readings_.size() - first),
                                     [&](double reading) { return std::abs(reading - *from) > 3 * band_; });
        const double level = quantileOf({from, to}, 0.5);
        const auto isNear = [&](std::size_t row) { return std::abs(readings_[row] - level) <= band_; };
        const std::size_t start = std::find(from, to, level) - readings_.begin();
        Plateau plateau{start, start, level};
        while (plateau.first > searched_ && isNear(plateau.first - 1)) {
            --plateau.first;
        }
        while (plateau.end < readings_.size() && isNear(plateau.end)) {
            ++plateau.end;
        }
        return plateau;
    }

    /// The noisy ones beyond which the signal hardly ever goes, and the exact ones elsewhere.
    void findPlateaus() {
        for (std::size_t row = 0; row + shortest_ <= readings_.size();) {
            const bool isCalm = rangeOf(readings_.subspan(row, shortest_)).width() <= 2 * band_;
            Plateau noisy = isCalm ? grownFrom(row) : Plateau();
            if (noisy.size() < shortest_) {
                row += shortest_ / 4;
                continue;
            }
            noisy.isOutermost = isOutermost(noisy);
            rests_.push_back(noisy);
            const std::vector<Plateau> exact = repeatsWithin(noisy);
            const auto fillsIt = [&](const Plateau& each) { return 2 * each.size() > noisy.size(); };
            if (noisy.isOutermost && std::ranges::none_of(exact, fillsIt)) {
                plateaus_.push_back(noisy);
            } else {
                plateaus_.insert(plateaus_.end(), exact.begin(), exact.end());
            }
            row = std::max(noisy.end, row + 1);
            searched_ = row;
        }
    }

    std::vector<Plateau> repeatsWithin(const Plateau& noisy) const {
        std::vector<Plateau> found;
        for (std::size_t first = noisy.first, row = first + 1; row <= noisy.end; ++row) {
            if (row == noisy.end || readings_[row] != readings_[first]) {
                if (row - first >= shortest_) {
                    found.push_back({first, row, readings_[first], true, noisy.isOutermost});
                }
                first = row;
            }
        }
        return found;
    }

    bool isOutermost(const Plateau& plateau) const {
        const double side = plateau.level > range_.middle() ? 1 : -1;
        if (side * (plateau.level - range_.middle()) < 0.3 * range_.width()) {
            return false;
        }
        const auto beyond = std::ranges::count_if(
            readings_, [&](double reading) { return side * (reading - plateau.level) > 2 * band_; });
        return 50 * static_cast<std::size_t>(beyond) <= readings_.size() - plateau.size();
    }

    /// More than once, and not only so late that a dead time may hide it.
    bool inputMovesIn(const Plateau& plateau) const {
        const std::span<const double> early = inputsIn(plateau.first, plateau.end - plateau.size() / 4);
        std::size_t moves = 0;
        double anchor = early.front();
        for (const double input : early) {
            if (std::abs(input - anchor) > inputWidth_ / 20) {
                anchor = input;
                ++moves;
            }
        }
        return moves > 1 && rangeOf(early).width() > inputWidth_ / 5;
    }

    /// A motor that is switched off rests at exactly 0, and so does many a plant before its experiment.
    bool mayBeAtRest(const Plateau& plateau) const {
        return (plateau.first == 0 || std::abs(plateau.level) <= band_) && !inputMovesIn(plateau);
    }

    /// A sensor whose noise spans several digits does not repeat itself.
    bool losesNoise(const Plateau& plateau) const {
        constexpr std::size_t kNeighbours = 30;
        const bool looksBack = plateau.first >= kNeighbours;
        if (!plateau.isExact || mayBeAtRest(plateau) ||
            (!looksBack && plateau.end + kNeighbours > readings_.size())) {
            return false;
        }
        // Beside a limit, some of the rows are cut off too.
        const auto beside =
            plateau.isOutermost
                ? readings_
                : readings_.subspan(looksBack ? plateau.first - kNeighbours : plateau.end, kNeighbours);
        std::size_t turns = 0;
        const auto bendAt = [&](std::size_t row) {
            return beside[row] - 2 * beside[row - 1] + beside[row - 2];
        };
        // Noise bends a signal to and fro, also while it travels.
        for (std::size_t row = 3; row < beside.size(); ++row) {
            turns += bendAt(row) * bendAt(row - 1) < 0 ? 1 : 0;
        }
        return 3 * turns >= beside.size() && quantileOf(bendsOf(beside), 0.5) > 1.5 * digit_;
    }

    /// A stale reading catches up at once.
    bool endsInALeap(const Plateau& plateau) const {
        if (!plateau.isExact || plateau.end == readings_.size() || !inputMovesIn(plateau)) {
            return false;
        }
        return std::abs(readings_[plateau.end] - plateau.level) > 5 * briskStep_;
    }

    /// A plant that settles slows down. One that meets a limit under a steady input does not.
    bool isRunInto(const Plateau& plateau) const {
        return plateau.isOutermost && !mayBeAtRest(plateau) && stopsAbruptly(plateau) &&
               !stopsAbruptlyWithin() && !restsElsewhereToo(plateau);
    }

    /// Under the same input, as an integrator does. Behind a dead time it stops long after that input began.
    bool restsElsewhereToo(const Plateau& plateau) const {
        return std::ranges::any_of(rests_, [&](const Plateau& rest) {
            const Interval inputs = rangeOf(inputsIn(rest.first, rest.first + rest.size() / 2));
            return std::abs(rest.level - plateau.level) > range_.width() / 10 &&
                   hull(inputs, {inputs_[plateau.first], inputs_[plateau.first]}).width() < inputWidth_ / 50;
        });
    }

    /// As a rate-limited actuator does at every level.
    bool stopsAbruptlyWithin() const {
        return std::ranges::any_of(rests_, [&](const Plateau& rest) {
            return Interval{range_.at(0.2), range_.at(0.8)}.contains(rest.level) && stopsAbruptly(rest);
        });
    }

    bool stopsAbruptly(const Plateau& plateau) const {
        const double unit = std::max(range_.width() / 50, 2 * digit_);
        std::size_t row = plateau.first;
        const auto rowsBackTo = [&](double units) {
            const std::size_t from = row;
            while (row > 0 && std::abs(readings_[row] - plateau.level) < units * unit) {
                --row;
            }
            return from - row;
        };
        rowsBackTo(1);
        const std::size_t near = rowsBackTo(5);
        const std::size_t far = rowsBackTo(9);
        const std::size_t approach = plateau.first - row;
        return far >= 3 && plateau.size() >= 2 * far && 10 * near <= 13 * far && approach <= 3 * far &&
               row >= approach &&
               rangeOf(inputsIn(row - approach, plateau.first + 1)).width() < inputWidth_ / 50;
    }

    std::vector<BlockStep> blockSteps(std::size_t rows) const {
        constexpr std::size_t kMostBlocks = 4000;
        const auto stepAt = [rows](std::span<const double> values, std::size_t row) {
            const auto middle = values.begin() + row;
            return (std::reduce(middle, middle + rows) - std::reduce(middle - rows, middle)) /
                   static_cast<double>(rows);
        };
        std::vector<BlockStep> steps;
        for (std::size_t row = 3 * rows; row + rows <= readings_.size();
             row += std::max(rows, readings_.size() / kMostBlocks)) {
            const auto own = [&](std::size_t back) {
                return stepAt(readings_, row - back * rows) / range_.width();
            };
            const auto input = [&](std::size_t back) {
                return stepAt(inputs_, row - back * rows) / inputWidth_;
            };
            steps.push_back(
                {row - 3 * rows, row + rows, {own(1), own(2), input(0), input(1), input(2)}, own(0)});
        }
        return steps;
    }

    /// The weights by which the input clearly explains the steps outside the plateaus. Else none.
    std::vector<double> responseIn(std::span<const BlockStep> all) const {
        constexpr std::size_t kFewestBlocks = 30;
        std::vector<BlockStep> steps;
        std::ranges::copy_if(all, std::back_inserter(steps), [&](const BlockStep& each) {
            const auto next = std::ranges::upper_bound(plateaus_, each.first, {}, &Plateau::end);
            return next == plateaus_.end() || next->first >= each.end;
        });
        if (steps.size() < kFewestBlocks) {
            return {};
        }
        const auto fitted = [&](std::size_t terms) {
            RidgeRegression regression(terms, 1);
            for (const BlockStep& each : steps) {
                regression.add(std::span(each.causes).first(terms), {&each.step, 1});
            }
            return regression.solve(1e-10).front();
        };
        std::vector<double> weights = fitted(5);
        const double left = 0.8 - 10 / static_cast<double>(steps.size());
        return squaredMisses(steps, weights) < left * squaredMisses(steps, fitted(2)) ? weights
                                                                                      : std::vector<double>();
    }

    static double squaredMisses(std::span<const BlockStep> steps, std::span<const double> weights) {
        double sum = 0;
        for (const BlockStep& each : steps) {
            sum += std::pow(
                each.step - std::inner_product(weights.begin(), weights.end(), each.causes.begin(), 0.0), 2);
        }
        return sum;
    }

    /// Whether the input would have moved the signal by far more, to judge by the other rows. A loop that
    /// holds its signal against a slow load passes, since only quick moves count.
    bool ignoresInput(const Plateau& plateau) {
        constexpr double kFarMore = 4;
        // Within its range, a signal may stick for a while by friction.
        if (!inputMovesIn(plateau) ||
            (!plateau.isOutermost &&
             rangeOf(inputsIn(plateau.first, plateau.end)).width() < 0.7 * inputWidth_)) {
            return false;
        }
        for (std::size_t scale = 0, rows = 1; 10 * rows <= plateau.size(); ++scale, rows *= 3) {
            if (scale == scales_.size()) {
                std::vector<BlockStep> steps = blockSteps(rows);
                std::vector<double> weights = responseIn(steps);
                scales_.emplace_back(std::move(steps), std::move(weights));
            }
            const auto& [steps, weights] = scales_[scale];
            const auto first = std::ranges::lower_bound(steps, plateau.first, {}, &BlockStep::first);
            const std::span inside(
                first, std::max(first, std::ranges::upper_bound(steps, plateau.end, {}, &BlockStep::end)));
            // A coarse sensor hides what is less than a digit.
            const double hidden =
                static_cast<double>(inside.size()) * std::pow(digit_ / range_.width(), 2) / 12;
            if (!weights.empty() &&
                squaredMisses(inside, weights) > kFarMore * kFarMore * (squaredMisses(inside, {}) + hidden)) {
                return true;
            }
        }
        return false;
    }

    std::span<const double> readings_;
    std::span<const double> inputs_;
    Interval range_;
    double inputWidth_;
    std::size_t shortest_;
    double digit_;
    double band_; ///< How far noise takes a reading from its level.
    double briskStep_ = quantileOf(sizesOfChanges(readings_), 0.98);
    std::size_t searched_ = 0;
    std::vector<Plateau> plateaus_;
    std::vector<Plateau> rests_; ///< All noisy ones, also within the range.
    std::vector<std::pair<std::vector<BlockStep>, std::vector<double>>>
        scales_; ///< The steps and their weights.
};

/// In the order of time, each with its state. They may overlap.
std::vector<std::pair<Plateau, std::size_t>> stretchesIn(const Segment& segment, std::size_t sensors) {
    constexpr std::size_t kRowsToJudge = 100;
    std::vector<std::pair<Plateau, std::size_t>> all;
    for (std::size_t state = 0; state < sensors && segment.rows() >= kRowsToJudge; ++state) {
        const std::vector<Plateau> found = StretchFinder(segment, state).find();
        const std::size_t rows = std::transform_reduce(found.begin(), found.end(), std::size_t{0},
                                                       std::plus(), std::mem_fn(&Plateau::size));
        // A further signal that mostly stands still is a flag, and says nothing against the first.
        if (state == 0 || 4 * rows < segment.rows()) {
            for (const Plateau& plateau : found) {
                all.emplace_back(plateau, state);
            }
        }
    }
    std::ranges::stable_sort(all, {}, [](const auto& each) { return each.first.first; });
    return all;
}

} // namespace

std::vector<LeftOutStretch> leaveOutStretches(std::vector<Segment>& segments, std::size_t sensors) {
    std::vector<Segment> kept;
    std::vector<LeftOutStretch> leftOut;
    std::size_t keptRows = 0;
    for (const Segment& segment : segments) {
        std::size_t next = 0;
        // A single row forms no sample.
        const auto keepUpTo = [&](std::size_t end) {
            if (end > next + 1) {
                keptRows += kept.emplace_back(segment.slice(next, end)).rows();
                next = end;
            }
        };
        for (const auto& [plateau, state] : stretchesIn(segment, sensors)) {
            keepUpTo(plateau.first);
            if (plateau.end > next) {
                const Segment part = segment.slice(next, plateau.end);
                leftOut.push_back(
                    {keptRows,
                     plateau.isOutermost ? LeftOutStretch::Cause::AtLimit : LeftOutStretch::Cause::Frozen,
                     state, part.states[state], part.input});
                next = plateau.end;
            }
        }
        keepUpTo(segment.rows());
    }
    segments = std::move(kept);
    return leftOut;
}

std::string noteOnStretches(const TrainingData& data) {
    std::vector<std::string> parts;
    std::size_t rows = 0;
    for (const LeftOutStretch& stretch : data.leftOut) {
        const std::size_t first = stretch.nextRow + rows + 1;
        rows += stretch.readings.size();
        parts.push_back("rows " + std::to_string(first) + " to " + std::to_string(stretch.nextRow + rows) +
                        " (" + inQuotes(data.states[stretch.state].name) +
                        (stretch.cause == LeftOutStretch::Cause::Frozen
                             ? " is frozen at "
                             : " rests on an end stop or is saturated at ") +
                        roundedText(quantileOf(stretch.readings, 0.5), 4) + ")");
    }
    return "Left out " + std::to_string(rows) + " of the record's " + std::to_string(rows + data.rows()) +
           " rows, which do not show the plant: " + table::someOf(parts) + ".";
}

} // namespace dl::importing
