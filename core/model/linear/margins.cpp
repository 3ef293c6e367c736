#include "core/model/linear/margins.h"

#include <algorithm>
#include <numbers>

namespace dl {
namespace {

constexpr double kHalfTurn = std::numbers::pi;
constexpr Margins kUnstable{false, INFINITY, 1, 1, 0, 0, 0};

/// The tangent of the turn from one value to the next, or infinity beyond a quarter turn.
double turnBetween(Complex from, Complex to) {
    const Complex ratio = to * std::conj(from);
    return ratio.real() > 0 ? std::abs(ratio.imag()) / ratio.real() : INFINITY;
}

/// Where the loop gain is small, its phase decides nothing.
bool matters(const LoopPoint& point) {
    constexpr double kNegligibleGain = 0.02;
    return std::norm(point.numerator) > kNegligibleGain * kNegligibleGain * std::norm(point.denominator);
}

double turnBetween(const LoopPoint& from, const LoopPoint& to) {
    // Near an integrator, the denominator is mostly rounding.
    const bool denominatorTells = std::norm(to.denominator) > 1e-8 * std::norm(to.numerator);
    return std::max({turnBetween(from.characteristic(), to.characteristic()),
                     denominatorTells ? turnBetween(from.denominator, to.denominator) : 0,
                     matters(to) ? turnBetween(from.numerator, to.numerator) : 0});
}

bool isNear(double frequency, std::span<const double> resonances) {
    return std::ranges::any_of(resonances,
                               [&](double resonance) { return std::abs(frequency / resonance - 1) < 0.3; });
}

/// On the flank of a resonance the gain changes much while its phase changes little, and at its top the loop
/// may only just cross a circle or an axis. So there both count, however small the gain is, and count double.
double changeNearResonance(const LoopPoint& from, const LoopPoint& to) {
    const double change = 2 * std::sqrt(std::norm(to.gain() * reciprocal(from.gain()) - 1.0));
    return std::isfinite(change) ? change : 0;
}

bool isStable(std::span<const LoopPoint> sweep) {
    // The phase is that of the last point, and a whole turn for each crossing of the negative real axis.
    int turns = 0;
    for (std::size_t index = 1; index < sweep.size(); ++index) {
        const Complex from = sweep[index - 1].characteristic();
        const Complex to = sweep[index].characteristic();
        const bool fromBelow = std::signbit(from.imag());
        if (fromBelow != std::signbit(to.imag()) && fromBelow == ((to * std::conj(from)).imag() < 0)) {
            turns += fromBelow ? -1 : 1;
        }
    }
    return turns == 0 && std::abs(std::arg(sweep.front().characteristic())) < kHalfTurn / 2.2 &&
           sweep.back().characteristic().real() > 0 && std::isfinite(std::abs(sweep.back().characteristic()));
}

void notePhaseCrossing(Margins& margins, double size, double frequency) {
    if (size >= 1) {
        margins.gainDown = std::max(margins.gainDown, 1 / size);
    } else if (1 / size < margins.gainUp) {
        margins.gainUp = 1 / size;
        margins.gainFrequency = frequency;
    }
}

void noteGainCrossing(Margins& margins, double phase, double frequency, double plantDelay) {
    const double lag = kHalfTurn + std::remainder(phase, 2 * kHalfTurn);
    const double lead = 2 * kHalfTurn - lag;
    margins.moreDelay = std::min(margins.moreDelay, lag / frequency);
    if (lead / frequency <= plantDelay) {
        margins.lessDelay = std::min(margins.lessDelay, lead / frequency);
    }
    if (const double degrees = std::min(lag, lead) * 180 / kHalfTurn; degrees < margins.phaseDegrees) {
        margins.phaseDegrees = degrees;
        margins.phaseFrequency = frequency;
    }
}

/// Between two points, the logarithm of the gain is taken to be linear in that of the frequency.
void noteCrossings(Margins& margins, const LoopPoint& from, const LoopPoint& to, double plantDelay) {
    const Complex first = from.gain();
    const Complex second = to.gain();
    const bool crossesAxis = (first.imag() > 0) != (second.imag() > 0) && first.real() + second.real() < 0;
    const bool crossesCircle = (std::norm(first) > 1) != (std::norm(second) > 1);
    if (!crossesAxis && !crossesCircle) {
        return;
    }
    const Complex start = std::log(-first);
    const Complex change = std::log(second * reciprocal(first));
    const auto frequencyAt = [&](double share) {
        return from.frequency * std::pow(to.frequency / from.frequency, share);
    };
    if (const double share = -start.imag() / change.imag(); crossesAxis && share >= 0 && share <= 1) {
        notePhaseCrossing(margins, std::exp(start.real() + share * change.real()), frequencyAt(share));
    }
    if (const double share = -start.real() / change.real(); crossesCircle) {
        noteGainCrossing(margins, std::arg(first) + share * change.imag(), frequencyAt(share), plantDelay);
    }
}

} // namespace

std::vector<LoopPoint> sweepLoop(const std::function<LoopPoint(const Frequency&)>& loop, double delay,
                                 double widestRatio, std::span<const double> resonances) {
    constexpr double kSlowest = 1e-7;
    constexpr double kMostTurn = 0.22;
    constexpr double kFinestStep = 1e-5; ///< of the frequency
    constexpr std::size_t kMostPoints = 100'000;
    constexpr std::size_t kUsualPoints = 128;
    std::vector<LoopPoint> sweep;
    sweep.reserve(kUsualPoints);
    sweep.push_back(loop(Frequency(kSlowest)));
    double share = widestRatio - 1;
    while (sweep.back().frequency < kHalfTurn && std::isfinite(std::norm(sweep.back().characteristic()))) {
        const LoopPoint last = sweep.back();
        // A whole turn of the dead time within one step would look like none.
        double step = std::min({share * last.frequency, matters(last) ? 1 / (1 + delay) : INFINITY, 0.2});
        if (const auto ahead = std::ranges::upper_bound(resonances, last.frequency * (1 + kFinestStep));
            ahead != resonances.end()) {
            // Just short of it, since an undamped one has no value there.
            step = std::min(step, *ahead * (1 - kFinestStep / 2) - last.frequency);
        }
        const LoopPoint next = loop(Frequency(std::min(last.frequency + step, kHalfTurn)));
        const double turn =
            std::max(turnBetween(last, next),
                     isNear(next.frequency, resonances) ? changeNearResonance(last, next) : 0);
        const bool accepted = turn <= kMostTurn || share <= kFinestStep || sweep.size() > kMostPoints;
        if (accepted) {
            sweep.push_back(next);
        }
        share = std::clamp(step / last.frequency * std::clamp(0.8 * kMostTurn / turn, 0.25, 2.0),
                           sweep.size() > kMostPoints ? 0.01 : kFinestStep, widestRatio - 1);
    }
    return sweep;
}

Margins marginsOf(std::span<const LoopPoint> sweep, double plantDelay) {
    if (!isStable(sweep)) {
        return kUnstable;
    }
    Margins margins;
    for (std::size_t index = 0; index < sweep.size(); ++index) {
        const LoopPoint& point = sweep[index];
        if (point.sensitivity() > margins.sensitivityPeak) {
            margins.sensitivityPeak = point.sensitivity();
            margins.peakFrequency = point.frequency;
        }
        if (index > 0) {
            noteCrossings(margins, sweep[index - 1], point, plantDelay);
        }
    }
    // At both ends the gain is real, and meets its mirror image.
    for (const LoopPoint& end : {sweep.front(), sweep.back()}) {
        if (const Complex gain = end.gain(); gain.real() < -10 * std::abs(gain.imag())) {
            notePhaseCrossing(margins, -gain.real(), end.frequency);
        }
    }
    // What lies below this comes from the lowest frequency not being 0.
    margins.gainDown = margins.gainDown < 1e-3 ? 0 : margins.gainDown;
    return margins;
}

Margins worstOf(const Margins& first, const Margins& second) {
    Margins worst = first.sensitivityPeak >= second.sensitivityPeak ? first : second;
    worst.gainUp = std::min(first.gainUp, second.gainUp);
    worst.gainDown = std::max(first.gainDown, second.gainDown);
    worst.phaseDegrees = std::min(first.phaseDegrees, second.phaseDegrees);
    worst.moreDelay = std::min(first.moreDelay, second.moreDelay);
    worst.lessDelay = std::min(first.lessDelay, second.lessDelay);
    return worst;
}

} // namespace dl
