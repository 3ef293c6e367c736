#include "core/exploration/pictures/algorithm_picture.h"

#include "core/method/3_5_algorithm_1.h"

#include <numbers>

namespace dl {
namespace {

const KernelSum& kernelsOf(const Simulation& simulation) {
    return simulation.regulator().law().kernels();
}

/// Takes the step on copies of the run, so that what is drawn is what the controller does.
class StepDissection {
public:
    explicit StepDissection(const Simulation& run)
        : run_(run), stepped_(run), record_(stepped_.step()), projected_(kernelsOf(stepped_)),
          offeredTo_(kernelsOf(run)), calibration_(run.study().calibration()),
          stateScale_(calibration_.scaling.states[0]), inputScale_(calibration_.scaling.input) {
        if (learns() && record_.action != StripAction::Idle) {
            // A strip that admits every input leaves the weights where the slabs have put them.
            Simulation unbounded = run;
            unbounded.change(Key::Sigma, setting(Key::Sigma).range.upper);
            unbounded.step();
            projected_ = kernelsOf(unbounded);
        }
    }

    AlgorithmPicture picture(const Trace& trace) {
        AlgorithmPicture made{.record = record_,
                              .learning = tuning().learning,
                              .learns = learns(),
                              .fallsBack = fellBack(record_),
                              .data = trainingSteps(run_.study().trainingSet(), 0)};
        if (!trace.empty() && !fellBack(trace.record(trace.end() - 1))) {
            made.sample = sampleAfter(trace.record(trace.end() - 1));
        }
        made.wanted = offer(record_.state[0], record_.reference[0]);
        addCurves(made.wanted, hull(record_.envelope, hull(record_.strip, {record_.input, record_.input})));
        addStrip(made);
        addCentres(made);
        return made;
    }

private:
    const Tuning& tuning() const { return run_.options().regulator.tuning; }

    bool learns() const {
        return !std::ranges::equal(kernelsOf(run_).weights(), kernelsOf(stepped_).weights());
    }

    bool fellBack(const StepRecord& record) const {
        return run_.regulator().law().traits().fallsBack && run_.options().regulator.reference.shaping &&
               (record.action == StripAction::Empty || record.action == StripAction::Outside);
    }

    Point omegaAt(double state, double next) const {
        return calibration_.coordinates.omega(State{stateScale_.scaled(state)},
                                              State{stateScale_.scaled(next)});
    }

    void addToPlane(Points& points, double first, double second) const {
        const Coordinates& coordinates = calibration_.coordinates;
        points.add(stateScale_.physical(first),
                   stateScale_.physical(coordinates.usesIncrements()
                                            ? first + second * coordinates.incrementScale[0]
                                            : second));
    }

    double valueOf(const KernelSum& function, double state, double next) const {
        return inputScale_.physical(function.valueAt(omegaAt(state, next)));
    }

    /// In the algorithm's order, since the second point is tested against the first too.
    AlgorithmPoint offer(double state, double next) {
        KernelRow row;
        row.moveTo(omegaAt(state, next));
        offeredTo_.fill(row);
        const std::size_t size = offeredTo_.size();
        if (kernelsOf(stepped_).size() > size) {
            offeredTo_.offer(row, tuning().learning.coherence);
        }
        return {.state = state,
                .next = next,
                .coherence = row.coherence,
                .becomesCentre = offeredTo_.size() > size,
                .before = valueOf(kernelsOf(run_), state, next),
                .projected = valueOf(projected_, state, next),
                .after = valueOf(kernelsOf(stepped_), state, next)};
    }

    NewSample sampleAfter(const StepRecord& last) {
        const double halfWidth =
            inputScale_.halfRange * stepped_.regulator().law().inverse().slabHalfWidth(tuning().learning);
        NewSample sample{offer(last.state[0], record_.state[0]),
                         last.input,
                         {last.input - halfWidth, last.input + halfWidth}};
        addCurves(sample, sample.slab);
        return sample;
    }

    /// The stretch is short enough for `inputs` and the moves of f to stand out against its slope.
    void addCurves(AlgorithmPoint& point, Interval inputs) const {
        constexpr int kPoints = 80;
        for (const double value : {point.before, point.projected, point.after}) {
            inputs = hull(inputs, {value, value});
        }
        const double gain = std::min(calibration_.trained.gammaG, 1.0);
        const double reach =
            stateScale_.halfRange * std::clamp(4 * gain * inputs.width() / inputScale_.halfRange, 1e-3,
                                               std::clamp(3 * kernelsOf(run_).width(), 1e-3, 0.6));
        for (int index = 0; index <= kPoints; ++index) {
            const double next = point.next + reach * (2.0 * index / kPoints - 1);
            point.curveBefore.add(next, valueOf(kernelsOf(run_), point.state, next));
            point.curveProjected.add(next, valueOf(projected_, point.state, next));
            point.curveAfter.add(next, valueOf(kernelsOf(stepped_), point.state, next));
        }
    }

    void addStrip(AlgorithmPicture& made) const {
        for (const double next : made.wanted.curveBefore.x) {
            const Decision bounds = stepped_.regulator().law().inverse().boundsAt(
                State{stateScale_.scaled(made.wanted.state)}, State{stateScale_.scaled(next)}, tuning());
            const bool open = bounds.strip.width() >= 0;
            made.envelopeLower.add(next, inputScale_.physical(bounds.envelope.lower));
            made.envelopeUpper.add(next, inputScale_.physical(bounds.envelope.upper));
            made.stripLower.add(next, open ? inputScale_.physical(bounds.strip.lower) : NAN);
            made.stripUpper.add(next, open ? inputScale_.physical(bounds.strip.upper) : NAN);
        }
    }

    void addCentres(AlgorithmPicture& made) const {
        constexpr std::size_t kMostCircles = 80;
        constexpr int kCorners = 32;
        const KernelSum& kernels = kernelsOf(run_);
        const double radius = kernels.width() * std::sqrt(-2 * std::log(tuning().learning.coherence));
        const AlgorithmPoint& first = made.sample ? *made.sample : made.wanted;
        const double air = stateScale_.halfRange * std::min(3 * radius, 0.5);
        made.states =
            hull({first.state - air, first.state + air}, {made.wanted.state - air, made.wanted.state + air});
        made.nextStates =
            hull({first.next - air, first.next + air}, {made.wanted.next - air, made.wanted.next + air});

        std::vector<std::pair<double, std::size_t>> byDistance;
        for (std::size_t index = kernels.firstGaussian(); index < kernels.size(); ++index) {
            const Row centre = kernels.centreAt(index);
            addToPlane(made.centres, centre[0], centre[1]);
            const auto from = [&](const AlgorithmPoint& point) {
                return std::hypot(made.centres.x.back() - point.state, made.centres.y.back() - point.next);
            };
            byDistance.emplace_back(std::min(from(first), from(made.wanted)), index);
        }
        std::ranges::sort(byDistance);
        byDistance.resize(std::min(byDistance.size(), kMostCircles));
        const Point sharpness = kernels.shape().isRound() ? Point(2, 1.0) : kernels.shape().sharpness;
        for (const auto& [distance, index] : byDistance) {
            const Row centre = kernels.centreAt(index);
            for (int corner = 0; corner <= kCorners; ++corner) {
                const double angle = 2 * std::numbers::pi * corner / kCorners;
                addToPlane(made.coherent, centre[0] + radius * std::cos(angle) / sharpness[0],
                           centre[1] + radius * std::sin(angle) / sharpness[1]);
            }
            made.coherent.add(NAN, NAN);
        }
    }

    const Simulation& run_;
    Simulation stepped_;
    StepRecord record_;
    KernelSum projected_;
    KernelSum offeredTo_;
    const Calibration& calibration_;
    AxisScale stateScale_;
    AxisScale inputScale_;
};

} // namespace

std::optional<AlgorithmPicture> pictureNextStep(const Simulation& simulation, const Trace& trace) {
    const Regulator& regulator = simulation.regulator();
    if (simulation.diverged() || !regulator.law().traits().learns || regulator.estimator().estimatesState() ||
        simulation.study().calibration().states() != 1) {
        return std::nullopt;
    }
    return StepDissection(simulation).picture(trace);
}

} // namespace dl
