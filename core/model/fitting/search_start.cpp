#include "core/model/fitting/search_start.h"

#include "core/base/error.h"

namespace dl {
namespace {

std::size_t longestFittedSegment(const TrainingData& data, Judging judging) {
    return std::ranges::max(segmentsOf(data, fittedRows(data, judging)), {}, &RowRange::size).size();
}

/// Where it is one of few, or the step from a perfect rest with which a warm-up begins.
bool needsFirstMove(const TrainingData& data, Judging judging) {
    const Excitation excitation = excitationOf(data);
    return excitation.moves < kMovesToSpareRows ||
           (judging == Judging::WholeRecord && excitation.firstMove >= data.rows() / 12 &&
            rangeOf(std::span(data.states.front().values).first(excitation.firstMove)).width() == 0);
}

struct Guesser {
    const TrainingData& data;
    Judging judging;
    const Scaling& scaling;
    std::size_t tracked;
    const ModelChoice& choice;
    Criterion criterion;
    const Progress& progress;

    Record cut(std::size_t every, std::size_t headStart) const {
        constexpr std::size_t kAffordableSteps = 3000;
        return recordOf(data, scaling, tracked,
                        {fittedRows(data, judging), every, kAffordableSteps, headStart, criterion});
    }

    SearchStart from(Record record) const {
        std::vector<FittedModel> guesses =
            firstGuesses(record, choice, firstRunOptions(data, judging, record), progress);
        return {std::move(record), std::move(guesses)};
    }

    /// With that dead time well inside the search.
    SearchStart around(std::size_t delay, std::size_t every) const {
        Record record = cut(every, 0);
        const std::size_t reach = record.reach();
        // Where it takes most of a segment, a head start would only hide how few rows are left.
        const bool helps = delay > reach * 3 / 4 && delay <= longestFittedSegment(data, judging) / 2;
        return from(helps ? cut(every, delay - reach / 2) : std::move(record));
    }

    /// From a coarse look, which goes beyond the reach of one search where nothing within it explains the
    /// record.
    std::size_t roughDeadTime() const {
        constexpr std::size_t kCoarseSteps = 400;
        // Few steps, or an input that repeats, may fit by chance at another dead time.
        constexpr double kGoodEnough = 0.15;
        constexpr double kClearlyBetter = 0.5;
        const std::size_t every = 1 + longestFittedSegment(data, judging) / kCoarseSteps;
        std::size_t delay = 0;
        double least = INFINITY;
        for (std::size_t headStart = 0;
             headStart < longestDeadTimeSought(data, judging) && least > kGoodEnough;) {
            const SearchStart start = from(cut(every, headStart));
            if (start.guesses.empty() || start.record.reach() == 0) {
                break;
            }
            const FittedModel best = std::ranges::min(start.guesses, {}, &FittedModel::cost);
            if (const double unexplained = best.meanSquare / start.record.outputVariance();
                unexplained < kClearlyBetter * least) {
                least = unexplained;
                delay = best.model.wholeDelay();
            }
            headStart += start.record.reach();
        }
        return least < kClearlyBetter ? delay : 0;
    }
};

} // namespace

std::size_t longestDeadTimeSought(const TrainingData& data, Judging judging) {
    return std::min(kMaxDelay, longestFittedSegment(data, judging) / 4);
}

FreeRunOptions firstRunOptions(const TrainingData& data, Judging judging, const Record& record) {
    const auto longest = static_cast<double>(record.longestPiece());
    const double memory = memoryRows(data, judging) / static_cast<double>(record.rowsPerStep);
    return {.memory = std::max(4.0, judging == Judging::LastQuarter ? std::min(memory, longest / 3) : memory),
            .driftTime = std::max(5.0, longest / 20),
            .mostSkipped = needsFirstMove(data, judging) ? record.stepsBeforeFirstMove() / 2 : SIZE_MAX};
}

SearchStart searchStart(const TrainingData& data, Judging judging, const Scaling& scaling,
                        std::size_t tracked, const ModelChoice& choice, Criterion criterion,
                        Progress& progress) {
    constexpr double kStepsPerLag = 4;
    constexpr std::size_t kEnoughSteps = 2000;
    const Guesser guesser{data, judging, scaling, tracked, choice, criterion, progress};
    progress.report(0.02);
    // No loop is closed round a dead time that lies beyond the reach of one search.
    std::size_t delay = choice.delay                                       ? *choice.delay
                        : criterion == Criterion::FreeRun && !choice.relay ? guesser.roughDeadTime()
                                                                           : 0;
    for (std::size_t every =
             std::max<std::size_t>(1, std::min((fittedRows(data, judging) + kEnoughSteps / 2) / kEnoughSteps,
                                               longestFittedSegment(data, judging) / 200));
         ;) {
        progress.report(0.05);
        SearchStart start = guesser.around(delay, every);
        const Model best = start.guesses.empty()
                               ? Model{.timeScale = 0}
                               : std::ranges::min(start.guesses, {}, &FittedModel::cost).model;
        const auto wanted = std::max<std::size_t>(1, static_cast<std::size_t>(best.timeScale / kStepsPerLag));
        if (wanted < every) {
            every = std::min(wanted, every * 2 / 3);
            delay = start.guesses.empty() ? delay : best.wholeDelay();
        } else if (start.guesses.empty()) {
            throw InputError(choice.delay
                                 ? "The record has no unbroken segment long enough for a dead time of " +
                                       std::to_string(*choice.delay) + " steps."
                                 : "The record has no unbroken segment long enough to fit a model to.",
                             choice.delay ? "model.delay" : "data.file");
        } else {
            return start;
        }
    }
}

} // namespace dl
