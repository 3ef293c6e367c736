#include "core/method/4_0_supremum.h"

#include <queue>

namespace dl {
namespace {

struct SearchBox {
    std::array<State, 2> centre; ///< x and r
    std::array<State, 2> half;
};

/// The queue moves these about, and not the far larger boxes.
struct OpenBox {
    double upper;
    std::size_t index;

    bool operator<(const OpenBox& other) const { return upper < other.upper; }
};

class BranchAndBound {
public:
    BranchAndBound(const TrainingSet& trainingSet, const SupremumSearch& search, double radius,
                   const Supremum* inner)
        : trainingSet_(trainingSet), calibration_(trainingSet.calibration()), search_(search),
          radii_{radius, search.referenceBound}, inner_(inner),
          best_(inner != nullptr ? *inner : Supremum{.bracket = {-INFINITY, -INFINITY}}) {
        best_.radius = radius;
        best_.state.resize(calibration_.states());
        best_.reference.resize(calibration_.states());
    }

    Supremum run(const Progress& progress) {
        const std::size_t states = calibration_.states();
        SearchBox whole{{State(states, 0.0), State(states, 0.0)},
                        {State(states, radii_[0]), State(states, radii_[1])}};
        probeRim();
        consider(whole, INFINITY);
        for (std::size_t splits = 0;
             splits < search_.mostSplits && !open_.empty() && !isSettled(open_.top().upper); ++splits) {
            progress.throwIfCancelled();
            const OpenBox highest = open_.top();
            open_.pop();
            split(boxes_[highest.index], highest.upper);
        }
        const double upper = std::max(
            {best_.bracket.upper, best_.bracket.lower, open_.empty() ? -INFINITY : open_.top().upper});
        // Covers the rounding in the bounds themselves.
        best_.bracket.upper = upper + 1e-12 * std::abs(upper);
        return best_;
    }

private:
    double valueOver(const Point& omega, std::span<const double> halfSides = {}) const {
        return search_.objective == Objective::Gap     ? trainingSet_.gap(omega, halfSides)
               : search_.objective == Objective::Upper ? trainingSet_.envelope(omega, halfSides).upper
                                                       : -trainingSet_.envelope(omega, halfSides).lower;
    }

    bool isSettled(double upper) const {
        const double lower = best_.bracket.lower;
        return upper - lower <=
               std::max(search_.absoluteTolerance, search_.relativeTolerance * std::abs(lower));
    }

    /// Raises the lower end by the value at a point, drawn into the balls first.
    void probe(std::array<State, 2> point) {
        for (std::size_t part = 0; part < 2; ++part) {
            if (const double size = length(point[part], calibration_.norm); size > radii_[part]) {
                std::ranges::for_each(point[part], [&](double& value) { value *= radii_[part] / size; });
            }
        }
        const Point omega = calibration_.coordinates.omega(point[0], point[1]);
        if (const double value = valueOver(omega); value > best_.bracket.lower) {
            best_.bracket.lower = value;
            best_.state = point[0];
            best_.reference = point[1];
        }
    }

    /// Far from the data the supremum lies on the rim, which the centres of boxes only approach.
    void probeRim() {
        for (std::size_t axis = 0; axis < calibration_.states(); ++axis) {
            for (const double stateSign : {-1, 1}) {
                for (const double referenceSign : {-1, 1}) {
                    std::array<State, 2> point{State(calibration_.states(), 0.0),
                                               State(calibration_.states(), 0.0)};
                    point[0][axis] = stateSign * radii_[0];
                    point[1][axis] = referenceSign * radii_[1];
                    probe(point);
                }
            }
        }
    }

    /// The least (side −1) or greatest (side +1) norm of x or r in the box.
    double extremeNorm(const SearchBox& box, std::size_t part, double side) const {
        State corner = box.centre[part];
        for (std::size_t axis = 0; axis < corner.size(); ++axis) {
            corner[axis] = std::max(0.0, std::abs(corner[axis]) + side * box.half[part][axis]);
        }
        return length(corner, calibration_.norm);
    }

    void consider(const SearchBox& box, double parentUpper) {
        const bool outside = extremeNorm(box, 0, -1) > radii_[0] || extremeNorm(box, 1, -1) > radii_[1];
        if (outside || (inner_ != nullptr && extremeNorm(box, 0, 1) <= inner_->radius)) {
            return;
        }
        const Coordinates& coordinates = calibration_.coordinates;
        const double upper =
            std::min(parentUpper, valueOver(coordinates.omega(box.centre[0], box.centre[1]),
                                            coordinates.halfSides(box.half[0], box.half[1])));
        if (upper > best_.bracket.lower) {
            probe(box.centre);
            open_.push({upper, boxes_.size()});
            boxes_.push_back(box);
        }
    }

    void split(SearchBox box, double upper) {
        // Halve the side that is longest as ω sees it.
        const Coordinates& coordinates = calibration_.coordinates;
        std::size_t widestPart = 0;
        std::size_t widestAxis = 0;
        double widest = -1;
        for (std::size_t part = 0; part < 2; ++part) {
            for (std::size_t axis = 0; axis < calibration_.states(); ++axis) {
                const double magnification =
                    coordinates.usesIncrements() ? 1 / coordinates.incrementScale[axis] : 1;
                const double side =
                    box.half[part][axis] * (part == 0 ? std::max(1.0, magnification) : magnification);
                if (side > widest) {
                    std::tie(widest, widestPart, widestAxis) = std::tuple(side, part, axis);
                }
            }
        }
        for (const double direction : {-1, 1}) {
            SearchBox child = box;
            child.half[widestPart][widestAxis] /= 2;
            child.centre[widestPart][widestAxis] += direction * child.half[widestPart][widestAxis];
            consider(child, upper);
        }
    }

    const TrainingSet& trainingSet_;
    const Calibration& calibration_;
    SupremumSearch search_;
    std::array<double, 2> radii_;
    const Supremum* inner_;
    Supremum best_;
    std::vector<SearchBox> boxes_;
    std::priority_queue<OpenBox> open_;
};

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

Supremum bracketSupremum(const TrainingSet& trainingSet, const SupremumSearch& search, double radius,
                         const Supremum* inner, const Progress& progress) {
    return BranchAndBound(trainingSet, search, radius, inner).run(progress);
}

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
