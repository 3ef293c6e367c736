// Highway compiles this file once for each instruction set, by including it again.
#include "core/numeric/passes.h"

// The blocks below are arrays of vectors, which the sizeless vectors of these sets cannot form.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numeric/passes.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace dl::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;

constexpr Tag kTag;
constexpr std::size_t kLanes = hn::MaxLanes(kTag);
// Four vectors at once share each broadcast coordinate and hide the latency of the running maximum.
constexpr std::size_t kVectors = 4;
constexpr std::size_t kStride = kVectors * kLanes;
constexpr double kInfinity = std::numeric_limits<double>::infinity();
static_assert(kBlock % kStride == 0);

struct Group {
    Vector part[kVectors];
};

/// In place of the implicit constructor, which GCC would compile for the wrong instruction set on ARM.
HWY_INLINE Group zeroGroup() {
    return {{hn::Zero(kTag), hn::Zero(kTag), hn::Zero(kTag), hn::Zero(kTag)}};
}

enum class Measure { Largest, Root, Squared };

HWY_INLINE double largestLane(Vector vector) {
    return hn::GetLane(hn::MaxOfLanes(kTag, vector));
}

HWY_INLINE Vector largestPart(const Group& group) {
    return hn::Max(hn::Max(group.part[0], group.part[1]), hn::Max(group.part[2], group.part[3]));
}

/// Picks the points from `index` on whose margin is above 0. That is rare, so the whole group is asked first.
HWY_INLINE void pickAbove(const Group& margins, const PointColumns& points, std::size_t index,
                          PickedPoints& picked) {
    if (HWY_LIKELY(hn::AllFalse(kTag, hn::Gt(largestPart(margins), hn::Zero(kTag))))) {
        return;
    }
    alignas(64) double lanes[kStride];
    for (std::size_t k = 0; k < kVectors; ++k) {
        hn::Store(margins.part[k], kTag, lanes + k * kLanes);
    }
    for (std::size_t lane = 0; lane < kStride && index + lane < points.size(); ++lane) {
        if (lanes[lane] > 0) {
            picked.add(index + lane);
        }
    }
}

template <Measure measure, bool toBox>
HWY_INLINE Vector term(const double* column, double coordinate, double halfSide) {
    Vector difference = hn::Sub(hn::Load(kTag, column), hn::Set(kTag, coordinate));
    if constexpr (measure == Measure::Largest || toBox) {
        difference = hn::Abs(difference);
    }
    return toBox ? hn::Add(difference, hn::Set(kTag, halfSide)) : difference;
}

/// The distances from `point` to the points from `index` on, over the axes first … last − 1.
template <Measure measure, bool toBox = false>
HWY_INLINE Group distances(const PointColumns& points, std::size_t index, const double* point,
                           std::size_t first, std::size_t last, const double* halfSides = nullptr) {
    const double* column = points.data() + first * points.stride() + index;
    Group total = zeroGroup();
    for (std::size_t k = 0; k < kVectors; ++k) {
        const Vector next =
            term<measure, toBox>(column + k * kLanes, point[first], toBox ? halfSides[first] : 0);
        total.part[k] = measure == Measure::Largest ? next : hn::Mul(next, next);
    }
    for (std::size_t axis = first + 1; axis < last; ++axis) {
        column += points.stride();
        for (std::size_t k = 0; k < kVectors; ++k) {
            const Vector next =
                term<measure, toBox>(column + k * kLanes, point[axis], toBox ? halfSides[axis] : 0);
            total.part[k] = measure == Measure::Largest ? hn::Max(total.part[k], next)
                                                        : hn::MulAdd(next, next, total.part[k]);
        }
    }
    if constexpr (measure == Measure::Root) {
        for (Vector& part : total.part) {
            part = hn::Sqrt(part);
        }
    }
    return total;
}

/// Whether the points from `index` on are all further than `reach` on the first axis alone. Samples of a slow
/// plant lie close to their neighbours in time, so this spares most groups the other axes.
HWY_INLINE bool allBeyond(const PointColumns& points, std::size_t index, const double* point, Vector reach) {
    const Group apart = distances<Measure::Largest>(points, index, point, 0, 1);
    const Vector least =
        hn::Min(hn::Min(apart.part[0], apart.part[1]), hn::Min(apart.part[2], apart.part[3]));
    return hn::AllTrue(kTag, hn::Gt(least, reach));
}

template <Measure measure, bool toBox>
Interval coneBoundsIn(const PointColumns& samples, const double* omega, const double* halfSides,
                      double slope) {
    const std::size_t axes = samples.dimension() - 1;
    const double* const inputs = samples.column(axes).data();
    const Vector steepness = hn::Set(kTag, slope);
    Vector lower = hn::Set(kTag, -kInfinity);
    Vector upper = hn::Set(kTag, kInfinity);
    for (std::size_t index = 0; index < samples.paddedSize(); index += kStride) {
        const Group apart = distances<measure, toBox>(samples, index, omega, 0, axes, halfSides);
        for (std::size_t k = 0; k < kVectors; ++k) {
            const Vector input = hn::Load(kTag, inputs + index + k * kLanes);
            lower = hn::Max(lower, hn::NegMulAdd(steepness, apart.part[k], input));
            upper = hn::Min(upper, hn::MulAdd(steepness, apart.part[k], input));
        }
    }
    return {largestLane(lower), -largestLane(hn::Neg(upper))};
}

Interval coneBoundsPass(const PointColumns& samples, const double* omega, const double* halfSides,
                        double slope, Norm norm) {
    if (norm == Norm::Infinity) {
        return halfSides != nullptr ? coneBoundsIn<Measure::Largest, true>(samples, omega, halfSides, slope)
                                    : coneBoundsIn<Measure::Largest, false>(samples, omega, halfSides, slope);
    }
    return halfSides != nullptr ? coneBoundsIn<Measure::Root, true>(samples, omega, halfSides, slope)
                                : coneBoundsIn<Measure::Root, false>(samples, omega, halfSides, slope);
}

template <Measure inputMeasure, Measure outputMeasure>
PairScan scanPairsIn(const PointColumns& points, const double* point, const PairQuery& query) {
    const Vector radius = hn::Set(kTag, query.radius);
    const Vector slope = hn::Set(kTag, query.line.slope);
    const Vector offset = hn::Set(kTag, query.line.offset);
    const Vector secondSlope = hn::Set(kTag, query.secondLine.slope);
    const Vector secondOffset = hn::Set(kTag, query.secondLine.offset);
    PairScan scan;
    Vector nearby = hn::Zero(kTag);
    const Vector reach = hn::Set(kTag, query.reach());
    for (std::size_t index = 0; index < points.paddedSize(); index += kStride) {
        if (allBeyond(points, index, point, reach)) {
            continue;
        }
        const Group apart = distances<inputMeasure>(points, index, point, 0, query.inputs);
        const Group change = distances<outputMeasure>(points, index, point, query.inputs, points.dimension());
        Group margins = zeroGroup();
        for (std::size_t k = 0; k < kVectors; ++k) {
            nearby = hn::Max(nearby, hn::IfThenElseZero(hn::Le(apart.part[k], radius), change.part[k]));
            const Vector first = hn::NegMulAdd(slope, apart.part[k], change.part[k]);
            const Vector second = hn::NegMulAdd(secondSlope, apart.part[k], change.part[k]);
            margins.part[k] = hn::Max(hn::Sub(first, offset), hn::Sub(second, secondOffset));
        }
        pickAbove(margins, points, index, scan.above);
    }
    scan.nearbyChange = largestLane(nearby);
    return scan;
}

PairScan scanPairsPass(const PointColumns& points, const double* point, const PairQuery& query) {
    // On one axis both norms are the absolute value, which needs no root.
    const bool rootOfInputs = query.norm == Norm::Euclidean && query.inputs > 1;
    const bool rootOfOutputs = query.norm == Norm::Euclidean && points.dimension() > query.inputs + 1;
    if (rootOfInputs) {
        return rootOfOutputs ? scanPairsIn<Measure::Root, Measure::Root>(points, point, query)
                             : scanPairsIn<Measure::Root, Measure::Largest>(points, point, query);
    }
    return rootOfOutputs ? scanPairsIn<Measure::Largest, Measure::Root>(points, point, query)
                         : scanPairsIn<Measure::Largest, Measure::Largest>(points, point, query);
}

template <Measure measure>
GainScan scanGainIn(const PointColumns& points, const double* point, const GainQuery& query) {
    const std::size_t states = points.dimension() / 2;
    const Vector radius = hn::Set(kTag, query.stateRadius);
    const Vector inputGap = hn::Set(kTag, query.inputGap);
    const Vector gain = hn::Set(kTag, query.gain);
    const Vector none = hn::Set(kTag, -kInfinity);
    Vector excess = none;
    GainScan scan;
    for (std::size_t index = 0; index < points.paddedSize(); index += kStride) {
        if (allBeyond(points, index, point, radius)) {
            continue;
        }
        const Group apart = distances<measure>(points, index, point, 0, states);
        const Group push = distances<Measure::Largest>(points, index, point, states, states + 1);
        const Group change = distances<measure>(points, index, point, states + 1, points.dimension());
        Group margins = zeroGroup();
        for (std::size_t k = 0; k < kVectors; ++k) {
            const auto counts = hn::And(hn::Le(apart.part[k], radius), hn::Ge(push.part[k], inputGap));
            margins.part[k] = hn::IfThenElse(counts, hn::NegMulAdd(gain, push.part[k], change.part[k]), none);
            excess = hn::Max(excess, margins.part[k]);
        }
        pickAbove(margins, points, index, scan.above);
    }
    scan.excess = largestLane(excess);
    return scan;
}

GainScan scanGainPass(const PointColumns& points, const double* point, const GainQuery& query) {
    return query.norm == Norm::Infinity ? scanGainIn<Measure::Largest>(points, point, query)
                                        : scanGainIn<Measure::Root>(points, point, query);
}

/// eˣ = 2ⁿ·eʳ with |r| ≤ ½ ln 2, for x from −700 to 0. Highway's serves all x, and takes twice the
/// instructions.
HWY_INLINE Vector exponential(Vector x) {
    // Adding this leaves a whole number in the lowest bits.
    const Vector rounder = hn::Set(kTag, 0x1.8p52);
    const Vector rounded = hn::MulAdd(x, hn::Set(kTag, std::numbers::log2e), rounder);
    const Vector power = hn::Sub(rounded, rounder);
    // ln 2 in two parts, of which the first gives an exact product.
    const Vector rest = hn::NegMulAdd(power, hn::Set(kTag, 0x1.a39ef35793c76p-33),
                                      hn::NegMulAdd(power, hn::Set(kTag, 0x1.62e42feep-1), x));
    const Vector square = hn::Mul(rest, rest);
    // The series to the 13th power, as its even and its odd terms.
    double factorial = 479'001'600;
    Vector even = hn::Set(kTag, 1 / factorial);
    Vector odd = hn::Set(kTag, 1 / (13 * factorial));
    for (int degree = 10; degree >= 0; degree -= 2) {
        factorial /= (degree + 1) * (degree + 2);
        even = hn::MulAdd(even, square, hn::Set(kTag, 1 / factorial));
        odd = hn::MulAdd(odd, square, hn::Set(kTag, 1 / ((degree + 1) * factorial)));
    }
    const hn::RebindToUnsigned<Tag> bits;
    return hn::BitCast(kTag, hn::Add(hn::BitCast(bits, hn::MulAdd(odd, rest, even)),
                                     hn::ShiftLeft<52>(hn::BitCast(bits, rounded))));
}

double kernelRowPass(const PointColumns& centres, const double* point, double width, std::size_t first,
                     double* row) {
    const Vector factor = hn::Set(kTag, -0.5 / (width * width));
    // Kernels this small count for nothing, and their squares would be slow subnormal numbers.
    const Vector leastExponent = hn::Set(kTag, -300.0);
    Vector largest = hn::Zero(kTag);
    for (std::size_t index = first; index < centres.paddedSize(); index += kStride) {
        const Group apart = distances<Measure::Squared>(centres, index, point, 0, centres.dimension());
        for (std::size_t k = 0; k < kVectors; ++k) {
            const Vector kernel = exponential(hn::Max(hn::Mul(factor, apart.part[k]), leastExponent));
            hn::Store(kernel, kTag, row + index + k * kLanes);
            largest = hn::Max(largest, kernel);
        }
    }
    return largestLane(largest);
}

double dotPass(const double* left, const double* right, std::size_t count) {
    Group sum = zeroGroup();
    for (std::size_t index = 0; index < count; index += kStride) {
        for (std::size_t k = 0; k < kVectors; ++k) {
            const std::size_t at = index + k * kLanes;
            sum.part[k] = hn::MulAdd(hn::Load(kTag, left + at), hn::Load(kTag, right + at), sum.part[k]);
        }
    }
    const Vector total = hn::Add(hn::Add(sum.part[0], sum.part[1]), hn::Add(sum.part[2], sum.part[3]));
    return hn::GetLane(hn::SumOfLanes(kTag, total));
}

void addScaledPass(double* sum, double factor, const double* term, std::size_t count) {
    for (std::size_t index = 0; index < count; index += kLanes) {
        const Vector next =
            hn::MulAdd(hn::Set(kTag, factor), hn::Load(kTag, term + index), hn::Load(kTag, sum + index));
        hn::Store(next, kTag, sum + index);
    }
}

void sumWeightedPass(const PointColumns& points, const double* weights, std::span<const std::size_t> ends,
                     std::span<double> sums) {
    const std::size_t axes = sums.size() / ends.size();
    double* next = sums.data();
    std::size_t first = 0;
    for (const std::size_t end : ends) {
        // The weights of the run's first vector, and of its last if that is another, are cut to the run.
        const std::size_t head = first / kLanes * kLanes;
        const std::size_t tail = (end - 1) / kLanes * kLanes;
        const Vector ofHead = hn::IfThenElseZero(
            hn::AndNot(hn::FirstN(kTag, first - head), hn::FirstN(kTag, std::min(end - head, kLanes))),
            hn::Load(kTag, weights + head));
        const Vector ofTail = hn::IfThenElseZero(hn::FirstN(kTag, tail > head ? end - tail : 0),
                                                 hn::Load(kTag, weights + tail));
        for (std::size_t axis = 0; axis < axes; ++axis) {
            const double* const column = points.data() + axis * points.stride();
            Vector sum = hn::Mul(ofHead, hn::Load(kTag, column + head));
            for (std::size_t index = head + kLanes; index < tail; index += kLanes) {
                sum = hn::MulAdd(hn::Load(kTag, weights + index), hn::Load(kTag, column + index), sum);
            }
            sum = hn::MulAdd(ofTail, hn::Load(kTag, column + tail), sum);
            *next++ = hn::GetLane(hn::SumOfLanes(kTag, sum));
        }
        first = end;
    }
}

/// Here the vectors are `stride` apart, and padded with zeros. A tile of two vectors by four columns stays in
/// the registers.
void outerProductsPass(std::span<const double> vectors, std::size_t stride, std::size_t size,
                       double* matrix) {
    constexpr std::size_t kRows = 2 * kLanes;
    for (std::size_t column = 0; column < size; column += kVectors) {
        for (std::size_t row = column / kRows * kRows; row < size; row += kRows) {
            Group upper = zeroGroup();
            Group lower = zeroGroup();
            for (std::size_t start = 0; start < vectors.size(); start += stride) {
                const double* const vector = vectors.data() + start;
                const Vector above = hn::Load(kTag, vector + row);
                const Vector below = hn::Load(kTag, vector + row + kLanes);
                for (std::size_t k = 0; k < kVectors; ++k) {
                    const Vector factor = hn::Set(kTag, vector[column + k]);
                    upper.part[k] = hn::MulAdd(factor, above, upper.part[k]);
                    lower.part[k] = hn::MulAdd(factor, below, lower.part[k]);
                }
            }
            alignas(64) double tile[kVectors][kRows];
            for (std::size_t k = 0; k < kVectors; ++k) {
                hn::Store(upper.part[k], kTag, tile[k]);
                hn::Store(lower.part[k], kTag, tile[k] + kLanes);
            }
            for (std::size_t across = column; across < std::min(column + kVectors, size); ++across) {
                for (std::size_t down = std::max(row, across); down < std::min(row + kRows, size); ++down) {
                    matrix[across * size + down] += tile[across - column][down - row];
                }
            }
        }
    }
}

} // namespace dl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dl {

HWY_EXPORT(coneBoundsPass);
HWY_EXPORT(scanPairsPass);
HWY_EXPORT(scanGainPass);
HWY_EXPORT(kernelRowPass);
HWY_EXPORT(dotPass);
HWY_EXPORT(addScaledPass);
HWY_EXPORT(sumWeightedPass);
HWY_EXPORT(outerProductsPass);

double PairQuery::reach() const {
    double farthest = radius;
    for (const PairLine& each : {line, secondLine}) {
        if (each.offset < largestChange) {
            farthest =
                each.slope > 0 ? std::max(farthest, (largestChange - each.offset) / each.slope) : INFINITY;
        }
    }
    return farthest;
}

Interval coneBounds(const PointColumns& samples, std::span<const double> omega,
                    std::span<const double> halfSides, double slope, Norm norm) {
    return HWY_DYNAMIC_DISPATCH(coneBoundsPass)(samples, omega.data(), halfSides.data(), slope, norm);
}

PairScan scanPairs(const PointColumns& points, std::span<const double> point, const PairQuery& query) {
    return HWY_DYNAMIC_DISPATCH(scanPairsPass)(points, point.data(), query);
}

GainScan scanGain(const PointColumns& points, std::span<const double> point, const GainQuery& query) {
    return HWY_DYNAMIC_DISPATCH(scanGainPass)(points, point.data(), query);
}

double fillKernelRow(const PointColumns& centres, std::span<const double> point, double width,
                     std::size_t first, PerCentre& row) {
    const double largest = HWY_DYNAMIC_DISPATCH(kernelRowPass)(centres, point.data(), width,
                                                               first / kBlock * kBlock, row.data());
    std::fill(row.data() + centres.size(), row.data() + centres.paddedSize(), 0.0);
    return largest;
}

double dot(const PerCentre& left, const PerCentre& right, std::size_t count) {
    return HWY_DYNAMIC_DISPATCH(dotPass)(left.data(), right.data(), count);
}

void addScaled(PerCentre& sum, double factor, const PerCentre& term, std::size_t count) {
    HWY_DYNAMIC_DISPATCH(addScaledPass)(sum.data(), factor, term.data(), count);
}

void sumWeighted(const PointColumns& points, const PerCentre& weights, std::span<const std::size_t> ends,
                 std::span<double> sums) {
    HWY_DYNAMIC_DISPATCH(sumWeightedPass)(points, weights.data(), ends, sums);
}

void addOuterProducts(std::span<const double> vectors, std::size_t size, std::span<double> matrix) {
    // So many stay in the cache.
    constexpr std::size_t kBatch = 128;
    const std::size_t count = vectors.size() / size;
    // An odd number of cache lines keeps the vectors from competing for a few of the cache's sets.
    const std::size_t stride = wholeBlocks(size) + 8;
    AlignedNumbers batch(std::min(count, kBatch) * stride);
    for (std::size_t first = 0; first < count; first += kBatch) {
        const std::size_t taken = std::min(kBatch, count - first);
        for (std::size_t index = 0; index < taken; ++index) {
            std::copy_n(vectors.data() + (first + index) * size, size, batch.data() + index * stride);
        }
        const std::span<const double> padded(batch.data(), taken * stride);
        HWY_DYNAMIC_DISPATCH(outerProductsPass)(padded, stride, size, matrix.data());
    }
}

namespace {

const std::vector<std::int64_t>& runnableTargets() {
    static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

} // namespace

std::vector<std::string> vectorPaths() {
    std::vector<std::string> names;
    for (const std::int64_t target : runnableTargets()) {
        names.emplace_back(hwy::TargetName(target));
    }
    return names;
}

void useVectorPath(std::string_view name) {
    const auto target = std::ranges::find(runnableTargets(), name, hwy::TargetName);
    hwy::SetSupportedTargetsForTest(target == runnableTargets().end() ? 0 : *target);
}

} // namespace dl
#endif
