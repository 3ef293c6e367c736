#include "core/method/4_0_supremum_curve.h"

namespace dl {
namespace {

constexpr double kPromisedWidth = 0.019;
constexpr std::size_t kMostKnots = 1500;

std::vector<double> firstRadii(double unit, Objective objective) {
    std::vector<double> radii;
    for (int sixteenth = 0; sixteenth <= 16; ++sixteenth) {
        radii.push_back(unit * sixteenth / 16);
    }
    // Beyond the data no guarantee is possible, and only D₀ is still shown.
    for (int doubling = 1; objective == Objective::Gap && doubling <= 30; ++doubling) {
        radii.push_back(std::ldexp(unit, doubling));
    }
    return radii;
}

} // namespace

double dataRadius(const TrainingSet& trainingSet) {
    double radius = INFINITY;
    for (const Interval& range : trainingSet.stateRanges()) {
        radius = std::min({radius, -range.lower, range.upper});
    }
    return std::max(radius, 0.0);
}

SupremumCurve::SupremumCurve(const TrainingSet& trainingSet, Objective objective, double referenceBound,
                             const Progress& progress) {
    const Calibration& calibration = trainingSet.calibration();
    const bool gap = objective == Objective::Gap;
    const bool oneState = calibration.states() == 1;
    const double inputWidth = trainingSet.scaledInputLimits().width();
    steepest_ = (calibration.envelopeSlope() + (gap                 ? calibration.envelopeSlope()
                                                : calibration.about ? calibration.about->nominal.slope()
                                                                    : 0)) *
                calibration.coordinates.magnification(calibration.norm);

    SupremumSearch search{.objective = objective,
                          .referenceBound = referenceBound,
                          .absoluteTolerance = gap ? 0 : inputWidth / 200};
    const double unit =
        dataRadius(trainingSet) > 0 ? dataRadius(trainingSet) : trainingSet.stateRanges().front().width() / 2;
    for (const double radius : firstRadii(unit, objective)) {
        const Supremum* inner = knots_.empty() ? nullptr : &knots_.back();
        // With several states the boxes multiply fast, so effort goes only where a guarantee is still
        // conceivable: the gap plus 2σ, which exceeds it, must fit between the input limits.
        search.mostSplits = oneState && gap ? 20'000 : 12;
        Supremum found = bracketSupremum(trainingSet, search, radius, inner, progress);
        const double hopeless = gap                             ? inputWidth / 2
                                : objective == Objective::Upper ? trainingSet.scaledInputLimits().upper
                                                                : -trainingSet.scaledInputLimits().lower;
        if (!(oneState && gap) && radius <= unit && found.bracket.lower < hopeless) {
            search.mostSplits = gap ? 1500 : 200;
            found = bracketSupremum(trainingSet, search, radius, inner, progress);
        }
        knots_.push_back(found);
    }
    for (std::size_t index = 0; oneState && gap && index + 1 < knots_.size() && knots_.size() < kMostKnots;) {
        if (isLoose(knots_[index], knots_[index + 1])) {
            const double middle = (knots_[index].radius + knots_[index + 1].radius) / 2;
            knots_.insert(knots_.begin() + index + 1,
                          bracketSupremum(trainingSet, search, middle, &knots_[index], progress));
        } else {
            ++index;
        }
    }
}

Interval SupremumCurve::between(const Supremum& inner, const Supremum& outer, double radius) const {
    return {std::max(inner.bracket.lower, outer.bracket.lower - steepest_ * (outer.radius - radius)),
            std::min(outer.bracket.upper, inner.bracket.upper + steepest_ * (radius - inner.radius))};
}

bool SupremumCurve::isLoose(const Supremum& inner, const Supremum& outer) const {
    if (steepest_ == 0 || outer.radius - inner.radius < 1e-9 * outer.radius) {
        return false;
    }
    // Both ends are piecewise linear, so the bracket is widest where one of them bends.
    const Interval radii{inner.radius, outer.radius};
    const std::array bends{inner.radius + (outer.bracket.upper - inner.bracket.upper) / steepest_,
                           outer.radius - (outer.bracket.lower - inner.bracket.lower) / steepest_};
    return std::ranges::any_of(bends, [&](double bend) {
        const Interval bracket = between(inner, outer, radii.clamp(bend));
        return bracket.width() > kPromisedWidth * std::abs(bracket.lower);
    });
}

const Supremum& SupremumCurve::below(double radius) const {
    const auto above = std::ranges::upper_bound(knots_, radius, {}, &Supremum::radius);
    return above == knots_.begin() ? *above : *std::prev(above);
}

Interval SupremumCurve::at(double radius) const {
    const Supremum& inner = below(radius);
    if (&inner == &knots_.back()) {
        return {inner.bracket.lower,
                inner.bracket.upper + (steepest_ > 0 ? steepest_ * (radius - inner.radius) : 0)};
    }
    return between(inner, *std::next(&inner), radius);
}

} // namespace dl
