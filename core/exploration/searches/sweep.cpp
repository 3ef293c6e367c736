#include "core/exploration/searches/sweep.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/settings/value.h"

#include "core/session/boost_archive.h"
#include "core/session/container.h"
#include <ostream>

namespace dl {
namespace {

/// The session format in which the measures are written here.
constexpr int kSweepFormat = 2;
static_assert(kSessionFormat == 7, "If the measures have changed since, record the format in the text.");

void serializeSweep(Archive& archive, Sweep& sweep) {
    std::size_t points = 1;
    archive.list(sweep.axes, 2, [&](SweepAxis& axis) {
        std::string name = archive.loading() ? "" : setting(axis.key).name;
        archive.text(name);
        archive.text(axis.constant);
        axis.key = settingNamed(name).key;
        archive.list(axis.values, kMaxSweepRuns, [&](Value& value) {
            std::string written = textOf(value);
            archive.text(written);
            value = axis.constant.empty() ? parseValue(setting(axis.key), written) : written;
        });
        points *= axis.values.size();
    });
    archive.count(sweep.firstSeed, kMaxCounter);
    archive.list(sweep.points, kMaxSweepRuns, [&](SweepPoint& point) {
        archive.list(point.outcomes, kMaxSweepRuns, [&](Outcome& outcome) {
            outcome.metrics.serialize(archive);
            archive.choice(outcome.verdict, Verdict::Undecided);
            archive.count(outcome.steps, kMaxCounter);
            archive.flag(outcome.diverged);
        });
        archive.require(!point.outcomes.empty(), "a point of the sweep");
    });
    archive.require(points > 0 && points == sweep.points.size(), "the size of the sweep");
    for (std::size_t index = 0; index < points && archive.loading(); ++index) {
        std::size_t rest = index;
        for (std::size_t axis = sweep.axes.size(); axis-- > 0;) {
            const std::vector<Value>& values = sweep.axes[axis].values;
            sweep.points[index].values.insert(sweep.points[index].values.begin(),
                                              values[rest % values.size()]);
            rest /= values.size();
        }
    }
}

void validateGrid(std::span<const SweepAxis> axes, std::size_t seeds) {
    std::size_t runs = seeds;
    for (const SweepAxis& axis : axes) {
        if (std::ranges::count(axes, axis.name(), &SweepAxis::name) > 1) {
            refuseBecause(axis.key, "it is varied twice.");
        }
        if (axis.key == Key::Seed) {
            refuseBecause(axis.key, "a sweep varies the seed by its number of seeds.");
        }
        runs = std::min(runs, kMaxSweepRuns + 1) * axis.values.size();
    }
    if (runs == 0 || runs > kMaxSweepRuns) {
        throw InputError("A sweep has from 1 to " + std::to_string(kMaxSweepRuns) +
                         " runs, counting each seed.");
    }
}

std::vector<SweepPoint> gridOf(std::span<const SweepAxis> axes) {
    std::vector<SweepPoint> points(1);
    for (const SweepAxis& axis : axes) {
        std::vector<SweepPoint> finer;
        for (const SweepPoint& point : points) {
            for (const Value& value : axis.values) {
                finer.emplace_back(point).values.push_back(value);
            }
        }
        points = std::move(finer);
    }
    return points;
}

} // namespace

std::string sweepText(const Sweep& sweep) {
    Progress progress;
    return writeArchive([copy = sweep](Archive& archive) mutable { serializeSweep(archive, copy); }, 0,
                        progress);
}

Sweep sweepFromText(std::string_view text) {
    Sweep sweep;
    Progress progress;
    readArchive(
        text, kSweepFormat, [&](Archive& archive) { serializeSweep(archive, sweep); }, progress);
    return sweep;
}

SweepAxis sweepAxis(Key key, std::string_view values) {
    SweepAxis axis{key, {}};
    for (const std::string& text : split(values, values.find(';') == std::string_view::npos ? "," : ";")) {
        axis.values.push_back(parseValue(setting(key), text));
    }
    if (axis.values.empty()) {
        refuseBecause(key, "there are no values to sweep over.");
    }
    return axis;
}

SweepAxis sweepAxis(const Assignment& nameAndValues) {
    if (!nameAndValues.name.starts_with(kConstantPrefix)) {
        return sweepAxis(settingNamed(nameAndValues.name).key, nameAndValues.text);
    }
    SweepAxis axis{.key = Key::PlantConstants, .constant = nameAndValues.name.substr(kConstantPrefix.size())};
    for (const std::string& text : split(nameAndValues.text, ",")) {
        axis.values.emplace_back(text);
    }
    return axis;
}

void SweepAxis::apply(const Value& value, Settings& settings) const {
    if (constant.empty()) {
        settings.set(key, value);
    } else {
        settings.setText(name(), textOf(value));
    }
}

double SweepPoint::medianError() const {
    std::vector<double> errors(outcomes.size());
    std::ranges::transform(outcomes, errors.begin(), &Outcome::error);
    return median(errors);
}

Sweep runSweep(const TrialSetup& setup, std::vector<SweepAxis> axes, std::size_t seeds, Progress& progress) {
    validateGrid(axes, seeds);
    Sweep sweep{.firstSeed = setup.settings.count(Key::Seed), .points = gridOf(axes)};
    sweep.axes = std::move(axes);
    // Seed by seed, so that neighbouring trials share their data.
    std::vector<Settings> trials;
    for (std::size_t seed = 0; seed < seeds; ++seed) {
        for (const SweepPoint& point : sweep.points) {
            Settings& trial = trials.emplace_back(
                setup.settings.with(Key::Seed, static_cast<double>(sweep.firstSeed + seed)));
            for (std::size_t axis = 0; axis < sweep.axes.size(); ++axis) {
                sweep.axes[axis].apply(point.values[axis], trial);
            }
        }
    }
    const std::vector<Outcome> outcomes = runTrials(setup, trials, progress);
    for (std::size_t index = 0; index < outcomes.size(); ++index) {
        sweep.points[index % sweep.points.size()].outcomes.push_back(outcomes[index]);
    }
    return sweep;
}

std::string outcomeHeader() {
    return "steps,settled_error_percent,rms_error,overshoot_percent,settling_steps,input_effort,dictionary,"
           "empty_strip_steps,verdict,stop_reason,mean_error_percent,jitter_percent";
}

std::string outcomeRow(const Outcome& outcome) {
    const Metrics& metrics = outcome.metrics;
    const auto cell = [](double value) { return "," + (std::isfinite(value) ? exactText(value) : ""); };
    std::string row = std::to_string(outcome.steps);
    for (const double value : {metrics.settledErrorPercent, metrics.rmsError, metrics.overshootPercent,
                               metrics.settlingSteps, metrics.inputEffort}) {
        row += cell(value);
    }
    return row + "," + std::to_string(metrics.dictionary) + "," + std::to_string(metrics.emptyStrips) + "," +
           std::string(nameOf(outcome.verdict)) + "," + std::string(outcome.stopReason()) +
           cell(metrics.meanErrorPercent) + cell(metrics.jitterPercent);
}

void writeCsv(const Sweep& sweep, std::ostream& out) {
    for (const SweepAxis& axis : sweep.axes) {
        out << csvCell(axis.name()) << ',';
    }
    out << "seed," << outcomeHeader() << '\n';
    for (const SweepPoint& point : sweep.points) {
        for (std::size_t seed = 0; seed < point.outcomes.size(); ++seed) {
            for (const Value& value : point.values) {
                out << csvCell(textOf(value)) << ',';
            }
            out << std::to_string(sweep.firstSeed + seed) << ',' << outcomeRow(point.outcomes[seed]) << '\n';
        }
    }
}

} // namespace dl
