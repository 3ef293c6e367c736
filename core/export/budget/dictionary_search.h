// Tries dictionaries that fit, from the most faithful on, until one does about as well as the whole one.
#pragma once

#include "core/export/budget/table_allocation.h"
#include "core/export/budget/trial_run.h"

namespace dl {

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
