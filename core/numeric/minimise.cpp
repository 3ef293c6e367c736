#include "core/numeric/minimise.h"

#include "core/base/parallel.h"

#include <memory>
#include <nlopt.h>

namespace dl {
namespace {

struct Tried {
    Constants constants;
    double cost = INFINITY;
};

void descend(Tried& best, const std::function<double(const Constants&)>& cost, const MinimiseOptions& options,
             const Progress& progress) {
    const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> search(
        nlopt_create(NLOPT_LN_NELDERMEAD, best.constants.size()), nlopt_destroy);
    std::exception_ptr fault;
    // No exception may pass through the library's C code.
    auto evaluate = [&](const double* values) -> double {
        try {
            progress.throwIfCancelled();
            Tried now{Constants(values, values + best.constants.size())};
            now.cost = now.constants == best.constants ? best.cost : cost(now.constants);
            best = now.cost < best.cost ? now : best;
            return now.cost;
        } catch (...) {
            fault = std::current_exception();
            nlopt_force_stop(search.get());
            return INFINITY;
        }
    };
    nlopt_set_min_objective(
        search.get(),
        [](unsigned /*size*/, const double* values, double* /*gradient*/, void* function) {
            return (*static_cast<decltype(evaluate)*>(function))(values);
        },
        &evaluate);
    Constants lower;
    Constants upper;
    for (const Interval bounds : options.bounds) {
        lower.push_back(bounds.lower);
        upper.push_back(bounds.upper);
    }
    nlopt_set_lower_bounds(search.get(), lower.data());
    nlopt_set_upper_bounds(search.get(), upper.data());
    nlopt_set_initial_step1(search.get(), options.firstStep);
    nlopt_set_xtol_abs1(search.get(), options.firstStep / 30);
    nlopt_set_maxeval(search.get(), options.evaluations);
    Constants at = best.constants;
    double least = 0;
    nlopt_optimize(search.get(), at.data(), &least);
    if (fault) {
        std::rethrow_exception(fault);
    }
}

/// The cheapest first.
std::vector<Tried> ranked(std::vector<Constants> starts, const std::function<double(const Constants&)>& cost,
                          std::span<const Interval> bounds, Progress& progress) {
    for (Constants& start : starts) {
        std::ranges::transform(start, bounds, start.begin(),
                               [](double value, Interval range) { return range.clamp(value); });
    }
    starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
    std::vector<Tried> tried(starts.size());
    forEachInParallel(tried.size(), availableCores(), progress,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& /*own*/) {
                          tried[index] = {starts[index], cost(starts[index])};
                      });
    std::ranges::stable_sort(tried, {}, &Tried::cost);
    return tried;
}

} // namespace

Constants minimise(const std::function<double(const Constants&)>& cost, const MinimiseOptions& options,
                   const Progress& progress) {
    Progress quiet(&progress);
    std::vector<Tried> tried = ranked(options.starts, cost, options.bounds, quiet);
    tried.resize(std::min<std::size_t>(tried.size(), 2));
    if (!options.otherStarts.empty()) {
        tried = {tried.front(), ranked(options.otherStarts, cost, options.bounds, quiet).front()};
    }
    if (options.evaluations > 0) {
        forEachInParallel(tried.size(), availableCores(), quiet,
                          [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
                              descend(tried[index], cost, options, own);
                          });
    }
    return std::ranges::min(tried, {}, &Tried::cost).constants;
}

} // namespace dl
