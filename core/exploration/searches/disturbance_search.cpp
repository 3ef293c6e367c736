#include "core/exploration/searches/disturbance_search.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/design/findings/signal_findings.h"
#include "core/design/run_options.h"
#include "core/import/roles/disturbance_candidates.h"

namespace dl {
namespace {

class DisturbanceSearch {
public:
    DisturbanceSearch(const Settings& settings, std::span<const Table> tables, Progress& progress)
        : settings_(settings), tables_(tables), options_(importOptionsOf(settings)), progress_(progress) {}

    DisturbanceProposal run(std::optional<double> knownFit) {
        const std::optional<Table> joined = sideBySide(tables_, options_.roles);
        const Table& table = joined ? *joined : tables_.front();
        const bool guessesStates = options_.roles.states.empty();
        ColumnRoles roles = chooseRoles(table, options_.roles).roles;
        if (table.columns.size() < 3 || roles.states.empty() ||
            roles.disturbances.size() >= kMaxDisturbances) {
            return {};
        }
        options_.roles = roles;
        keepOnlyTrackedState(table);
        // A state that was only guessed may be a disturbance too.
        std::vector<DisturbanceCandidate> candidates =
            guessesStates
                ? disturbanceCandidates(table, options_.roles, 0)
                : disturbanceCandidates(table, roles, settings_.countOr(Key::ReferenceState, 1) - 1);
        // Among many columns, only those that a regression speaks for are worth a model.
        if (candidates.size() > kMostColumnsTried) {
            std::erase_if(candidates, [](const DisturbanceCandidate& each) { return each.share == 0; });
        }
        Texts left =
            separableAmong(std::span(candidates).first(std::min(candidates.size(), kMostColumnsTried)));
        if (!left.empty()) {
            takeThoseThatHelp(std::move(left), knownFit ? *knownFit : fitWith({}).value_or(NAN));
        }
        return std::move(proposal_);
    }

private:
    /// A fit that leaves no more than this share of the miss, and gains this many points, is no chance.
    static constexpr double kClearlyLess = 0.75;
    static constexpr double kLeastGain = 3;

    static bool helps(double better, double worse) {
        constexpr double kLeastFit = 40;
        return 100 - better < kClearlyLess * (100 - worse) &&
               better > std::max(worse + kLeastGain, kLeastFit);
    }

    void keepOnlyTrackedState(const Table& table) {
        options_.lags = 0;
        options_.velocity = false;
        const TrainingData data = importData(tables_, options_, progress_);
        const std::size_t tracked = (settings_.countOr(Key::ReferenceState, 1) - 1) % data.measuredStates;
        const std::optional<std::size_t> column = findColumn(table, data.states[tracked].name);
        options_.roles.states = column ? Texts{referenceTo(table, *column)} : options_.roles.states;
    }

    /// Nothing where the files do not allow it, as when one of them lacks the column.
    std::optional<TrainingData> recordWith(std::span<const std::string> more) const {
        ImportOptions options = options_;
        std::ranges::copy(more, std::back_inserter(options.roles.disturbances));
        try {
            Progress quiet(&progress_);
            return importData(tables_, options, quiet);
        } catch (const InputError&) {
            return std::nullopt;
        }
    }

    Texts separableAmong(std::span<const DisturbanceCandidate> candidates) {
        Texts separable;
        for (const DisturbanceCandidate& candidate : candidates) {
            std::optional<TrainingData> record = recordWith({&candidate.reference, 1});
            if (!record) {
                continue;
            }
            TrainingData alone{.input = record->wholeRecord().input,
                               .disturbances = {record->wholeRecord().disturbances.back()}};
            if (std::optional<Condition> together = inseparableDisturbance(alone)) {
                together->status = Status::Warning;
                together->advice = "If both act on the plant, the input is credited with the effect of both. "
                                   "Record again, and move the input on its own.";
                together->fixes.clear();
                proposal_.findings.push_back(*together);
            } else if (!candidate.isDriven) {
                separable.push_back(candidate.reference);
            }
        }
        return separable;
    }

    /// A column that takes the input's place in the model is a sensor, and gets no fit.
    std::optional<double> fitWith(const Texts& more) const {
        const std::optional<TrainingData> record = recordWith(more);
        try {
            Progress quiet(&progress_);
            std::optional<double> best;
            // A prediction would take a disturbance for a load, and fit well without it.
            ModelChoice choice = modelChoiceOf(settings_);
            choice.mayPredict = false;
            for (const CandidateModel& each :
                 record ? identify(*record, 0, choice, quiet) : std::vector<CandidateModel>()) {
                if (more.empty() || each.found.isUsable()) {
                    best = std::max(best, each.found.freeRunFit);
                }
            }
            return best;
        } catch (const InputError&) {
            return std::nullopt;
        }
    }

    void takeThoseThatHelp(Texts left, double before) {
        double fit = before;
        Texts taken;
        while (!left.empty() && 100 - fit > kLeastGain &&
               taken.size() + options_.roles.disturbances.size() < kMaxDisturbances) {
            std::vector<double> fits;
            for (const std::string& column : left) {
                progress_.report(1 - std::pow(0.7, ++tries_));
                Texts tried = taken;
                tried.push_back(column);
                fits.push_back(fitWith(tried).value_or(-INFINITY));
            }
            const auto best = std::ranges::max_element(fits);
            // Of several strong disturbances, none may bring a good fit alone.
            if (!helps(*best, fit)) {
                takeAllIfTheyHelp(taken, left, fit);
                break;
            }
            fit = *best;
            taken.push_back(left[best - fits.begin()]);
            left.erase(left.begin() + (best - fits.begin()));
        }
        if (!taken.empty()) {
            propose(taken, {before, fit});
        }
    }

    void takeAllIfTheyHelp(Texts& taken, const Texts& left, double& fit) const {
        const std::size_t room = kMaxDisturbances - options_.roles.disturbances.size();
        Texts all = taken;
        std::ranges::copy(left, std::back_inserter(all));
        all.resize(std::min(all.size(), room));
        const double together = all.size() > taken.size() + 1 ? fitWith(all).value_or(-INFINITY) : -INFINITY;
        if (!helps(together, fit)) {
            return;
        }
        for (std::size_t index = all.size(); index-- > taken.size();) {
            Texts fewer = all;
            fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(index));
            all = helps(together, fitWith(fewer).value_or(-INFINITY)) ? all : fewer;
        }
        taken = all;
        fit = fitWith(all).value_or(together);
    }

    void propose(const Texts& taken, Interval fits) {
        proposal_.disturbances = options_.roles.disturbances;
        std::ranges::copy(taken, std::back_inserter(proposal_.disturbances));
        const TrainingData record = *recordWith(taken);
        Texts names;
        std::ranges::transform(std::span(record.disturbances).last(taken.size()), std::back_inserter(names),
                               &Signal::name);
        const std::string named = join(names, " and ");
        const std::string value = join(proposal_.disturbances, ",");
        proposal_.findings.insert(
            proposal_.findings.begin(),
            {kDisturbanceCondition,
             Status::Warning,
             "With " + named + " the fit rises from " +
                 std::to_string(std::lround(std::max(0.0, fits.lower))) + "% to " +
                 std::to_string(std::lround(fits.upper)) + "%",
             "",
             "A signal that moves the plant can be measured and fed forward: set data.disturbances = " +
                 value + ". The controller then needs its reading at every step.",
             {fixBy("Use " + named, Key::DataDisturbances, value)}});
    }

    const Settings& settings_;
    std::span<const Table> tables_;
    ImportOptions options_;
    Progress& progress_;
    DisturbanceProposal proposal_;
    int tries_ = 0;
};

} // namespace

DisturbanceProposal proposeDisturbances(const Settings& settings, std::span<const Table> tables,
                                        Progress& progress, std::optional<double> knownFit) {
    return DisturbanceSearch(settings, tables, progress).run(knownFit);
}

} // namespace dl
