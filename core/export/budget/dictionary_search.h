// Tries dictionaries that fit, from the most faithful on, until one does about as well as the whole one.
#pragma once

#include "core/design/study.h"
#include "core/export/budget/table_allocation.h"

namespace dl {

// The simulated run by which one cut of a controller is judged against another.

/// A longer run is tried only this far.
inline constexpr std::size_t kMostTrialSteps = 12'000;

/// Means of |error|, which are infinite for a run that diverges.
struct TrialErrors {
    double percent = INFINITY;  ///< as in the metrics of a run, which leave out its first pass
    double wholeRun = INFINITY; ///< in the tracked signal's unit

    /// By the measure that it does worse on. A dictionary that has to learn its way back loses only at first.
    double ratioTo(const TrialErrors& other) const;
};

struct TrialRun {
    TrialErrors errors;
    std::vector<Row> path; ///< ω along the way, where the state is within the data
};

/// Through the study's own targets, on its own plant. Throws Cancelled.
TrialRun trialRunOf(const Study& study, const Progress& progress);

/// For a value that was computed, and so need not obey the rule for what users give.
inline void setWithinRange(Settings& settings, Key key, double value) {
    settings.set(key, setting(key).range.clamp(value));
}

template <class Item>
std::vector<Item> evenlyThinned(const std::vector<Item>& items, std::size_t most) {
    std::vector<Item> few;
    for (std::size_t index = 0; index < items.size(); index += 1 + items.size() / most) {
        few.push_back(items[index]);
    }
    return few;
}

class DictionarySearch {
public:
    struct Finding {
        Study study;
        TableSizes sizes;
        TrialErrors errors;
        double loss; ///< 1 for as good as the whole controller
    };

    /// All of these must outlive it.
    DictionarySearch(const Study& whole, const LoopShape& shape, const TrialRun& wholeRun,
                     const Progress& progress);

    /// `around` is the study with all but its dictionary cut to that allocation.
    void tryWithin(const Study& around, const TableAllocation& allocation);
    bool isDone() const;
    /// Requires that something has been tried.
    const Finding& best() const { return best_.value(); }

private:
    void tryCorrections(const Study& around, const TableSizes& sizes);
    void tryInverses(const Study& around, const TableAllocation& allocation);
    void consider(const Study& around, const KernelSum& kernels, double coherence, const TableSizes& sizes);

    const Study& whole_;
    const LoopShape& shape_;
    const TrialRun& wholeRun_;
    const Progress& progress_;
    Learning learning_;
    double wholePeak_;
    std::optional<Finding> best_;
};

} // namespace dl
