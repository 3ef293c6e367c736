#include "core/model/fitting/structure_search.h"

#include "core/base/parallel.h"
#include "core/model/fitting/drift.h"
#include "core/model/fitting/hysteresis_search.h"
#include "core/model/fitting/neighbours.h"
#include "core/model/fitting/path_search.h"
#include "core/model/fitting/prediction.h"
#include "core/model/small_signal.h"

#include <ranges>
#include <utility>

namespace dl {
namespace {

constexpr int kQuickFit = 6;
constexpr int kFullFit = 25;
constexpr int kMostRounds = 18;
/// Errors this small make no difference to control, whatever their statistics.
constexpr double kNegligible = 1e-3 * 1e-3;
/// The share by which each constant must lower the error.
constexpr double kLeastPrice = 0.012;
/// The errors of predictions are small, and mostly noise, so a little less of them means much.
constexpr double kFinerForPredictions = 0.3;

bool swings(const Model& model) {
    constexpr double kLeastDampingOfLags = 0.95;
    return std::ranges::any_of(polesOf(model), [](std::complex<double> pole) {
        return std::abs(pole.real()) < kLeastDampingOfLags * std::abs(pole);
    });
}

/// Whether its response to a step does so clearly, within the length of the record.
bool turnsBack(const Model& model, const Record& record) {
    constexpr double kClearShare = 0.03;
    const LinearPart linear(model, static_cast<double>(record.rowsPerStep));
    ModelState state{};
    Interval reached;
    double travel = 0;
    double output = 0;
    for (std::size_t step = record.stepsBeforeFirstMove(); step < record.longestPiece(); ++step) {
        state = linear.next(state, 1);
        const double before = std::exchange(output, dot(linear.output, state));
        travel += std::abs(output - before);
        reached = hull(reached, {output, output});
    }
    return travel - std::abs(output) > 2 * kClearShare * reached.width();
}

class StructureSearch {
public:
    StructureSearch(const Record& record, const ModelChoice& choice, Nonlinearities sought,
                    FreeRunOptions run, Progress& progress)
        : record_(record), choice_(choice), sought_(sought), run_(run), progress_(progress) {}

    SearchResult from(std::vector<FittedModel> guesses) {
        fitLinear(std::move(guesses));
        climb(kMostRounds, {0.2, 0.7});
        if (choice_.seeksHysteresis && sought_ == Nonlinearities::All) {
            tryHysteresis();
        }
        if (predicts()) {
            return {pool_, run_};
        }
        // Before any filter for a drift has whitened the errors.
        keepsToLags_ = choice_.prefersLags && sought_ == Nonlinearities::None && !demandsSwing();
        SearchResult first = result();
        if (!mayHaveFollowedDrift()) {
            return first;
        }
        startAgainWithDrift();
        climb(kMostRounds / 2, {0.7, 0.95});
        SearchResult second = result();
        // The first knows the slow dynamics better, so it wins a near tie.
        constexpr double kClearlyBetter = 0.03;
        return scoreOf(second.models.front().model, first.run) + kClearlyBetter <
                       scoreOf(first.models.front().model, first.run)
                   ? std::move(second)
                   : std::move(first);
    }

private:
    bool predicts() const { return record_.criterion == Criterion::Prediction; }

    bool runsAway(const Model& model) const {
        return growthOf(polesOf(model)) * run_.memory * static_cast<double>(record_.rowsPerStep) > 0.3;
    }

    /// Where the best model is stable, a runaway that fits nearly as well is no alternative to it.
    SearchResult result() const {
        SearchResult found{pool_, run_};
        if (!runsAway(pool_.front().model)) {
            std::erase_if(found.models, [&](const FittedModel& each) { return runsAway(each.model); });
        }
        const auto dropUnlessAll = [&](const auto& isUnlikely) {
            if (!std::ranges::all_of(found.models, isUnlikely, &FittedModel::model)) {
                std::erase_if(found.models, [&](const FittedModel& each) { return isUnlikely(each.model); });
            }
        };
        // A relay that worked the wrong way round would have latched.
        dropUnlessAll([&](const Model& model) {
            return choice_.relay && SmallSignalModel(model, 0).actsDirectly() != choice_.relay->opposesSignal;
        });
        dropUnlessAll([&](const Model& model) { return keepsToLags_ && swings(model); });
        return found;
    }

    /// A draught during a single step is fitted as well by a resonance. The record demands one only where the
    /// signal turns back, where lags miss it widely, or where nothing but noise is left with it.
    bool demandsSwing() const {
        constexpr double kWideMiss = 0.04;
        const std::vector<FittedModel> models = result().models;
        const FittedModel& best = models.front();
        const auto lags = std::ranges::find_if_not(models, swings, &FittedModel::model);
        return lags == models.end() || lags->cost() > kWideMiss * kWideMiss ||
               (swings(best.model) &&
                (turnsBack(best.model, record_) ||
                 4 * best.independentSteps > static_cast<double>(judgedSteps(record_, run_))));
    }

    /// Spare constants can follow a drift over a few steps. So can a runaway, which leans on the sensor.
    bool mayHaveFollowedDrift() const {
        constexpr double kClearlyWhiter = 0.25;
        const Model& best = pool_.front().model;
        return runsAway(best) || sought_ == Nonlinearities::Static ||
               whiteningFor(best, record_, run_).share < kClearlyWhiter;
    }

    /// Lower is better. A plant is stable unless the record demands otherwise.
    double scoreOf(const Model& model, const FreeRunOptions& run) const {
        constexpr double kRunawayPrice = 0.15;
        return std::log(whiteningFor(model, record_, run).variance + kNegligible) +
               kLeastPrice * static_cast<double>(constantCount(model.structure)) +
               (runsAway(model) ? kRunawayPrice : 0);
    }

    /// Among stable models, with the weights that whiten the errors of a plain one.
    void startAgainWithDrift() {
        FreeRunOptions plain = run_;
        plain.mostGrowth = 0.1 / (run_.memory * static_cast<double>(record_.rowsPerStep));
        run_ = plain;
        std::vector<Model> found;
        for (const FittedModel* leader : leaders()) {
            found.push_back(leader->model);
        }
        std::vector<Model> starts;
        for (FittedModel& guess : firstGuesses(record_, choice_, run_, progress_)) {
            guess.model.standstill = found.front().standstill;
            if (guess.model.structure.zeros == 0) {
                starts.push_back(std::move(guess.model));
            }
        }
        for (int pass = 0; pass < 2 && !starts.empty(); ++pass) {
            const std::vector<FittedModel> fitted = fitAll(starts, kQuickFit);
            run_ = whiteningFor(std::ranges::min(fitted, {}, &FittedModel::cost).model, record_, plain).run;
        }
        starts.insert(starts.end(), found.begin(), found.end());
        pool_.clear();
        expanded_.clear();
        admit(fitAll(starts, kQuickFit));
        polishLeaders();
    }

    /// On the best model, and on the best linear one of each lower order: poles, zeros and friction can all
    /// stand in for a hysteresis.
    std::vector<Model> basesForHysteresis() const {
        std::vector<Model> bases{pool_.front().model};
        std::size_t below = std::min<std::size_t>(bases.front().structure.order + 1, kMaxOrder);
        for (const FittedModel& each : pool_) {
            if (each.model.structure.isLinear() && each.model.structure.order < below) {
                below = each.model.structure.order;
                if (&each != &pool_.front()) {
                    bases.push_back(each.model);
                }
            }
        }
        return bases;
    }

    /// Each of those with each kind.
    std::vector<FittedModel> fitHystereses(std::span<const Model> bases) const {
        constexpr std::array kKinds{HysteresisKind::Backlash, HysteresisKind::Stiction,
                                    HysteresisKind::Partial};
        std::vector<FittedModel> fitted(bases.size() * kKinds.size());
        Progress quiet(&progress_);
        forEachInParallel(fitted.size(), availableCores(), quiet,
                          [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
                              fitted[index] =
                                  withHysteresis(bases[index / kKinds.size()], kKinds[index % kKinds.size()],
                                                 record_, {run_, !choice_.delay, kQuickFit}, own);
                          });
        return fitted;
    }

    bool leadsWithHysteresis() const {
        return pool_.front().model.structure.hysteresis != HysteresisKind::None;
    }

    /// Leaves the pool as it is unless a model with hysteresis takes the lead.
    void tryHysteresis() {
        std::vector<FittedModel> fitted = fitHystereses(basesForHysteresis());
        // A first fit need only come half way.
        const auto promise = [](const FittedModel& each) {
            return each.meanSquare * std::sqrt(each.handicap);
        };
        std::erase_if(fitted,
                      [&](const FittedModel& each) { return !(promise(each) < promise(pool_.front())); });
        if (fitted.empty()) {
            return;
        }
        std::pair without(pool_, expanded_);
        admit(std::move(fitted));
        // The kind shows best once the rest is right, and the rest once the kind is.
        for (int pass = 0; pass < 2; ++pass) {
            polishLeaders();
            climb(kMostRounds / 3, {0.7, 0.7});
            if (!leadsWithHysteresis()) {
                std::tie(pool_, expanded_) = std::move(without);
                return;
            }
            admit(fitHystereses(std::array{pool_.front().model}));
        }
    }

    /// A path that was guessed beside a rough model may sit at the wrong dead time, or enter at the wrong
    /// place.
    void reviewPaths() {
        for (std::size_t index = 0; index < record_.disturbances(); ++index) {
            std::vector<Model> starts;
            for (const FittedModel* leader : leaders()) {
                for (const PathEntry entry : {PathEntry::Output, PathEntry::Input}) {
                    starts.push_back(withGuessedPath(leader->model, index, record_, run_, entry));
                }
            }
            admit(fitAll(starts, kFullFit));
        }
    }

    void climb(int rounds, Interval shareOfWork) {
        reviewPaths();
        for (int round = 0; round < rounds; ++round) {
            progress_.report(shareOfWork.at(1 - std::pow(0.85, round)));
            const std::optional<Model> base = nextToExpand();
            if (!base) {
                break;
            }
            expanded_.push_back(base->structure);
            std::vector<Model> starts = linearNeighbours(*base, choice_);
            std::ranges::move(richerNeighbours(*base, sought_), std::back_inserter(starts));
            std::ranges::move(plainerNeighbours(*base), std::back_inserter(starts));
            std::erase_if(starts, [&](const Model& start) {
                return std::ranges::count(expanded_, start.structure) > 0;
            });
            admit(fitAll(starts, kQuickFit));
            polishLeaders();
        }
        reviewPaths();
    }

    void fitLinear(std::vector<FittedModel> guesses) {
        constexpr double kHopeless = 25;
        std::ranges::stable_sort(guesses, {}, &FittedModel::cost);
        std::vector<Model> starts;
        for (const FittedModel& guess : guesses) {
            if (guess.cost() <= kHopeless * guesses.front().cost() || guess.model.structure.zeros == 0) {
                starts.push_back(guess.model);
            }
        }
        ownSkip_ = true;
        admit(fitAll(starts, kQuickFit));
        ownSkip_ = false;

        // From here on all are judged on the same steps, with the same weights.
        const auto rowsPerStep = static_cast<double>(record_.rowsPerStep);
        const Model& best = pool_.front().model;
        const double response =
            responseRows(best, static_cast<double>(record_.longestPiece()) * rowsPerStep / 20);
        run_.skipped = skippedFor(best.delay + 0.3 * response, record_);
        if (run_.mostSkipped < SIZE_MAX) {
            // That costs no rows here, and leaves the dead time room to grow.
            run_.skipped = std::max(run_.skipped, record_.longestPiece() / 4);
        }
        run_.mostGrowth = 1.5 * growthOf(polesOf(best)) + 1 / (run_.memory * rowsPerStep);
        run_.driftTime = std::max(response / rowsPerStep, 5.0);
        if (!predicts() && drifts(best)) {
            run_.driftDiscount = 1;
            run_.driftTime /= 2;
        }
        starts.clear();
        std::ranges::transform(std::exchange(pool_, {}), std::back_inserter(starts), &FittedModel::model);
        admit(fitAll(starts, kQuickFit));
        polishLeaders();
    }

    /// Whether most of a model's error is far slower than its response. That of a missing nonlinearity is
    /// not.
    bool drifts(const Model& model) const {
        FreeRunOptions run = run_;
        run.driftDiscount = 1;
        run.driftTime *= 5;
        const double quick = judged(model, record_, run).meanSquare;
        run.driftTime = 0;
        return quick < 0.45 * judged(model, record_, run).meanSquare;
    }

    /// The best model, then the best of each lower order and the best with fewer zeros: an extra pole or zero
    /// often stands in for a nonlinearity that is yet to be found.
    std::vector<const FittedModel*> leaders() const {
        std::vector<const FittedModel*> found;
        for (const FittedModel& each : pool_) {
            const auto isPlainer = [&](const FittedModel* better) {
                return each.model.structure.order < better->model.structure.order ||
                       each.model.structure.zeros < better->model.structure.zeros;
            };
            if (std::ranges::all_of(found, isPlainer)) {
                found.push_back(&each);
            }
        }
        return found;
    }

    /// The plainer leaders get their turn first, as long as they are not far behind.
    std::optional<Model> nextToExpand() const {
        // Over a few steps, extra poles can mimic a nonlinearity closely.
        const double farBehind = sought_ == Nonlinearities::Static ? 20 : predicts() ? 1.3 : 3;
        for (const FittedModel* leader : leaders() | std::views::reverse) {
            if (std::ranges::count(expanded_, leader->model.structure) == 0 &&
                leader->cost() < farBehind * pool_.front().cost()) {
                return withExtent(leader->model);
            }
        }
        return std::nullopt;
    }

    /// The extent scales the terms in z₂ and z₃, so it stays once there are any.
    Model withExtent(Model model) const {
        const Structure& structure = model.structure;
        const bool fixed = structure.has(Effect::Damping) || structure.has(Effect::Coupling) ||
                           structure.has(Effect::RateFriction);
        std::vector<double> errors(judgedSteps(record_, run_));
        std::vector<ModelState> states(errors.size());
        runAsFitted(model, record_, run_, errors, states);
        for (std::size_t axis = 1; axis < structure.order; ++axis) {
            if (!fixed || (axis > 1 && !structure.has(Effect::Coupling))) {
                model.extent[axis] = 1e-9;
                for (const ModelState& state : states) {
                    model.extent[axis] = std::max(model.extent[axis], std::min(std::abs(state[axis]), 1e9));
                }
            }
        }
        return model;
    }

    std::vector<FittedModel> fitAll(std::span<const Model> starts, int iterations) const {
        std::vector<FittedModel> fitted(starts.size());
        Progress quiet(&progress_);
        forEachInParallel(starts.size(), availableCores(), quiet,
                          [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
                              FitOptions options{run_, !choice_.delay, iterations};
                              if (ownSkip_) {
                                  options.run.skipped = skippedFor(starts[index].delay, record_);
                              }
                              fitted[index] = fitModel(starts[index], record_, options, own);
                          });
        return fitted;
    }

    void polishLeaders() {
        std::vector<Model> starts;
        for (const FittedModel* leader : leaders()) {
            if (!leader->converged) {
                starts.push_back(leader->model);
            }
        }
        admit(fitAll(starts, kFullFit));
    }

    void admit(std::vector<FittedModel> fitted) {
        for (FittedModel& each : fitted) {
            const auto same = std::ranges::find(pool_, each.model.structure,
                                                [](const FittedModel& held) { return held.model.structure; });
            if (same == pool_.end()) {
                pool_.push_back(std::move(each));
            } else if (each.cost() <= same->cost()) {
                *same = std::move(each);
            }
        }
        // What a model misses of a relay's cycle comes again in each period, and is no new evidence.
        constexpr double kFewestSteps = 8;
        const double steps =
            std::max(kFewestSteps,
                     choice_.relay ? 0 : std::ranges::min(pool_, {}, &FittedModel::cost).independentSteps);
        const double fineness = predicts() ? kFinerForPredictions : 1;
        const double price = std::max(std::log(steps) / steps, fineness * kLeastPrice);
        std::ranges::stable_sort(pool_, {}, [&](const FittedModel& each) {
            return std::log(each.cost() + fineness * fineness * kNegligible) +
                   price * static_cast<double>(constantCount(each.model.structure));
        });
    }

    const Record& record_;
    const ModelChoice& choice_;
    Nonlinearities sought_;
    FreeRunOptions run_;
    Progress& progress_;
    bool ownSkip_ = false;
    bool keepsToLags_ = false;
    std::vector<FittedModel> pool_;
    std::vector<Structure> expanded_;
};

} // namespace

double responseRows(const Model& model, double longest) {
    double rows = std::max(0.0, model.delay);
    for (const std::complex<double> pole : polesOf(model)) {
        rows += 1 / std::max(std::abs(pole), 1 / longest);
    }
    return std::isfinite(rows) ? std::min(rows, longest) : longest;
}

SearchResult searchStructures(const Record& record, std::vector<FittedModel> guesses,
                              const ModelChoice& choice, Nonlinearities sought, FreeRunOptions run,
                              Progress& progress) {
    assert(!guesses.empty());
    return StructureSearch(record, choice, sought, run, progress).from(std::move(guesses));
}

} // namespace dl
