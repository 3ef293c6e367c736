#include "core/export/budget/dictionary_search.h"

#include "core/control/laws/residual_law.h"
#include "core/design/loop_checks.h"
#include "core/export/budget/subsets.h"
#include "core/method/3_5_algorithm_1.h"
#include "core/numeric/regression.h"
#include "core/run/simulation.h"

namespace dl {
namespace {

Study withKernels(Study study, KernelSum kernels, double coherence, const TableSizes& sizes) {
    kernels.limitTo(sizes.capacity);
    setWithinRange(study.settings, Key::Coherence, coherence);
    if (study.scheme() == LearningScheme::Residual) {
        study.law = residualLaw(study.lawParts(), std::move(kernels));
    } else {
        auto inverse =
            std::make_shared<KernelInverse>(study.trained.trainingSet, study.law->inverse().estimates());
        inverse->startFrom(std::move(kernels));
        study.trained.inverse = std::move(inverse);
        study.settings.set(Key::LearningWindow, static_cast<double>(sizes.window));
        study.law = kernelLaw(study.lawParts());
    }
    study.method = study.law;
    return study;
}

/// Infinite where it is not known, or where the dictionary has no part in it.
double peakThroughKernels(const Study& study) {
    if (study.scheme() == LearningScheme::Residual) {
        return INFINITY;
    }
    const std::optional<Robustness> found = robustnessOnRecord(study, runOptionsOf(study, study.settings));
    return found ? found->margins.sensitivityPeak : INFINITY;
}

} // namespace

DictionarySearch::DictionarySearch(const Study& whole, const LoopShape& shape, const TrialRun& wholeRun,
                                   const Progress& progress)
    : whole_(whole), shape_(shape), wholeRun_(wholeRun), progress_(progress),
      learning_(runOptionsOf(whole, whole.settings).regulator.tuning.learning),
      wholePeak_(peakThroughKernels(whole)) {}

bool DictionarySearch::isDone() const {
    constexpr double kAboutAsWell = 1.02;
    return best_ && best_->loss <= kAboutAsWell;
}

void DictionarySearch::tryWithin(const Study& around, const TableAllocation& allocation) {
    const TableSizes& sizes = allocation.sizes();
    const KernelSum& kernels = whole_.law->kernels();
    const bool holdsAll =
        shape_.learns ? sizes.capacity == kMaxCentres && (shape_.residual || sizes.window == learning_.window)
                      : sizes.capacity >= kernels.size();
    if (holdsAll) {
        consider(around, kernels, learning_.coherence, sizes);
    } else if (shape_.residual) {
        tryCorrections(around, sizes);
    } else {
        tryInverses(around, allocation);
    }
}

// The kernels behind the observer are narrow, and most have learned nothing. Only what the others hold is
// kept, on kernels wide enough that the way through the targets does not fill the dictionary.
void DictionarySearch::tryCorrections(const Study& around, const TableSizes& sizes) {
    constexpr double kWider = 1.25;
    constexpr double kWidest = 1; ///< half the record's range
    const KernelSum& kernels = whole_.law->kernels();
    const std::vector<Row> learned = learnedCentresOf(kernels);
    for (const double coherence : {learning_.coherence, std::pow(learning_.coherence, 2.5)}) {
        double covering = kernels.width();
        while (covering < kWidest &&
               dictionaryOf(wholeRun_.path, shape_.kernelAxes(), covering, coherence, progress_).size() >
                   sizes.capacity) {
            covering *= kWider;
        }
        for (const double power : {0, -1, 1, -2, 2, -6}) {
            const double width = covering * std::pow(kWider, power);
            if (!isDone() && width > 0.99 * kernels.width()) {
                const std::size_t given = shape_.givenCentres(sizes.capacity);
                const KernelSum fewer = withFewerKernels(kernels, learned, width, given, progress_).function;
                TableSizes needed = sizes;
                // A frozen dictionary would leave the RAM for further centres unused.
                needed.capacity = shape_.learns ? sizes.capacity : std::min(sizes.capacity, fewer.size() + 1);
                consider(around, fewer, coherence, needed);
            }
        }
    }
}

// Each slab keeps a row of the dictionary, so a shorter window leaves room for more centres.
void DictionarySearch::tryInverses(const Study& around, const TableAllocation& allocation) {
    constexpr std::size_t kMostPoints = 1000;
    const KernelSum& kernels = whole_.law->kernels();
    const std::size_t wholeWindow = shape_.learns ? learning_.window : 1;
    std::vector<TableSizes> choices{allocation.sizes()};
    for (const std::size_t window : {wholeWindow, (wholeWindow + 1) / 2, std::size_t{1}}) {
        const std::optional<TableSizes> sizes = allocation.withWindow(window);
        if (sizes && std::ranges::find(choices, window, &TableSizes::window) == choices.end()) {
            choices.push_back(*sizes);
        }
    }
    const TrainingSet& trainingSet = whole_.trainingSet();
    std::vector<Row> points =
        evenlyThinned(inverseRows(trainingSet.samples(), trainingSet.calibration().coordinates), kMostPoints);
    std::ranges::copy(evenlyThinned(wholeRun_.path, kMostPoints / 4), std::back_inserter(points));
    for (const double wider : {1.0, 1.4, 1.8, 2.2, 2.7, 3.3}) {
        for (const TableSizes& sizes : choices) {
            const std::size_t given = shape_.givenCentres(sizes.capacity);
            if (isDone()) {
                return;
            }
            if (wider == 1 && given == kernels.size()) {
                consider(around, kernels, learning_.coherence, sizes);
            } else {
                const SparseKernels sparse =
                    withFewerKernels(kernels, points, wider * kernels.width(), given, progress_);
                consider(around, sparse.function, std::min(learning_.coherence, sparse.coherence), sizes);
            }
        }
    }
}

void DictionarySearch::consider(const Study& around, const KernelSum& kernels, double coherence,
                                const TableSizes& sizes) {
    // A later one is less faithful, so chance alone must not favour it.
    constexpr double kClearlyBetter = 0.99;
    constexpr double kWeightOfPeak = 0.2;
    Study study = withKernels(around, kernels, coherence, sizes);
    const TrialErrors errors = trialRunOf(study, progress_).errors;
    double loss = errors.ratioTo(wholeRun_.errors);
    if (std::isfinite(wholePeak_)) {
        loss += kWeightOfPeak * Interval{0, 2}.clamp(peakThroughKernels(study) / wholePeak_ - 1);
    }
    if (!best_ || loss < kClearlyBetter * best_->loss) {
        best_ = {std::move(study), sizes, errors, loss};
    }
}

double TrialErrors::ratioTo(const TrialErrors& other) const {
    const auto ratio = [](double own, double others) { return own == others ? 1 : own / others; };
    return std::max(ratio(percent, other.percent), ratio(wholeRun, other.wholeRun));
}

TrialRun trialRunOf(const Study& study, const Progress& progress) {
    Simulation run(std::make_shared<const Study>(study));
    const Calibration& calibration = study.calibration();
    const std::size_t whole = runLengthOf(study, study.settings);
    // The error leaves the first pass out, so a cut just after it would measure one step of the target.
    const std::size_t pass = std::min(run.options().target.cycle(), kMostTrialSteps);
    const std::size_t steps = whole <= kMostTrialSteps ? whole : kMostTrialSteps / pass * pass;
    TrialRun trial;
    double total = 0;
    while (run.steps() < steps && !run.diverged()) {
        progress.throwIfCancelled();
        const double issued = run.step().target;
        total += std::abs(run.trueSignals()[study.tracked] - issued);
        const double target = study.trackedScale().scaled(issued);
        const State& state = run.regulator().lastState();
        const Shaped shaped =
            referenceFor(*study.shaper, run.options().regulator.reference, calibration.norm, state, {target});
        if (study.trainingSet().covers(state)) {
            trial.path.push_back(joined(calibration.coordinates.omega(state, shaped.reference)));
        }
    }
    if (const double percent = run.metrics().meanErrorPercent; std::isfinite(percent)) {
        trial.errors = {percent, total / static_cast<double>(steps)};
    }
    return trial;
}

} // namespace dl
