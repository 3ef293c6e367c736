#include "widgets/plots/figures/algorithm_figures.h"

#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

constexpr Hue kSampleHue = Hue::Red;
constexpr Hue kWantedHue = Hue::Purple;
constexpr Hue kSlabHue = Hue::Orange;

FigureLayer markAt(const QString& label, Hue hue, QPointF place, QCPScatterStyle::ScatterShape shape,
                   double size = 9) {
    return {.stroke = {label, hue}, .points = {{place.x()}, {place.y()}}, .mark = shape, .size = size};
}

FigureLayer box(const QString& label, Hue hue, Interval x, Interval y) {
    return {.stroke = {label, hue},
            .points = {{x.lower, x.upper}, {y.lower, y.lower}},
            .upperEdge = {{x.lower, x.upper}, {y.upper, y.upper}},
            .size = 0.28};
}

Interval widened(Interval range, double share) {
    return {range.at(-share), range.at(1 + share)};
}

Points partWay(Points from, const Points& to, double progress) {
    std::ranges::transform(from.y, to.y, from.y.begin(),
                           [&](double start, double end) { return std::lerp(start, end, progress); });
    return from;
}

Figure omegaFigure(const AlgorithmScene& scene) {
    const AlgorithmPicture& picture = scene.picture;
    const Signal& signal = scene.data.states[0];
    Figure figure{.title = "The plane of ω",
                  .xLabel = withUnit(signal.name, signal.unit),
                  .yLabel = "next " + withUnit(signal.name, signal.unit),
                  .x = picture.states,
                  .y = picture.nextStates};
    std::vector<const AlgorithmPoint*> points{&picture.wanted};
    if (picture.sample) {
        points.push_back(&*picture.sample);
    }
    if (scene.part == AlgorithmPart::Sample) {
        figure.layers.push_back({.stroke = {"record", Hue::Grey},
                                 .points = picture.data,
                                 .mark = QCPScatterStyle::ssDisc,
                                 .size = 3});
    } else {
        figure.layers.push_back({.stroke = {"kernel = μ̄", Hue::Blue, Qt::SolidLine, 0.6, 0.5},
                                 .points = picture.coherent,
                                 .parametric = true});
        figure.layers.push_back({.stroke = {"centres", Hue::Blue},
                                 .points = picture.centres,
                                 .mark = QCPScatterStyle::ssPlus,
                                 .size = 5});
        QString label = "new centre";
        for (const AlgorithmPoint* point : points) {
            if (point->becomesCentre) {
                figure.layers.push_back(markAt(std::exchange(label, {}), Hue::Ink,
                                               {point->state, point->next}, QCPScatterStyle::ssDiamond, 17));
            }
        }
    }
    const bool named = scene.part == AlgorithmPart::Sample;
    if (picture.sample) {
        figure.layers.push_back(markAt(named ? "new sample" : "", kSampleHue,
                                       {picture.sample->state, picture.sample->next},
                                       QCPScatterStyle::ssDisc));
    }
    figure.layers.push_back(markAt(named ? "ω⁺" : "", kWantedHue, {picture.wanted.state, picture.wanted.next},
                                   QCPScatterStyle::ssCrossSquare));
    return figure;
}

/// f is linear in the weights, so its values at the two points are two coordinates of those, in which the
/// slab and the strip are bands.
Figure weightsFigure(const AlgorithmScene& scene, const NewSample& sample) {
    const AlgorithmPoint& wanted = scene.picture.wanted;
    const Interval strip = scene.picture.record.strip;
    Figure figure{
        .title = "The weights",
        .xLabel = withUnit("f at the sample", scene.data.input.unit),
        .yLabel = withUnit("f at ω⁺", scene.data.input.unit),
        .x = widened(including(sample.slab, std::array{sample.before, sample.projected, sample.after}), 0.2),
        .y = widened(including(kNoRange, std::array{wanted.before, wanted.projected, wanted.after,
                                                    strip.lower, strip.upper}),
                     0.2)};
    figure.layers.push_back(box("slab", kSlabHue, sample.slab, widened(figure.y, 1)));
    if (scene.part == AlgorithmPart::Strip && strip.width() >= 0) {
        figure.layers.push_back(box("strip", Hue::Green, widened(figure.x, 1), strip));
    }
    QList<QPointF> stops{
        {sample.before, wanted.before}, {sample.projected, wanted.projected}, {sample.after, wanted.after}};
    stops.resize(scene.part == AlgorithmPart::Slab ? 1 : scene.part == AlgorithmPart::Projection ? 2 : 3);
    if (stops.size() > 1) {
        stops.back() += (1 - scene.progress) * (stops[stops.size() - 2] - stops.back());
    }
    Points path;
    for (const QPointF stop : stops) {
        path.add(stop.x(), stop.y());
    }
    figure.layers.push_back({.stroke = {{}, Hue::Blue}, .points = path, .parametric = true});
    figure.layers.push_back({.stroke = {stops.size() > 1 ? "before" : "", Hue::Grey},
                             .points = path,
                             .mark = QCPScatterStyle::ssDisc,
                             .size = 8});
    figure.layers.push_back(markAt("now", Hue::Blue, stops.back(), QCPScatterStyle::ssDisc, 11));
    return figure;
}

QString rangeText(Interval range) {
    return qNumber(range.lower) + " to " + qNumber(range.upper);
}

QString sampleCaption(const AlgorithmPicture& picture) {
    const QString wanted = QString("The next state should be %1, so ω⁺ = (%2, %1).")
                               .arg(qNumber(picture.wanted.next), qNumber(picture.wanted.state));
    return picture.sample ? QString("From %1, the input %2 has led to %3. ")
                                    .arg(qNumber(picture.sample->state), qNumber(picture.sample->input),
                                         qNumber(picture.sample->next)) +
                                wanted
                          : "This step has no new sample. " + wanted;
}

QString centreCaption(const AlgorithmPicture& picture) {
    const double threshold = picture.learning.coherence;
    const auto fate = [&](const QString& name, const AlgorithmPoint& point) {
        return name + " has the coherence " + qNumber(point.coherence, threshold > 0.99 ? 5 : 3) +
               (point.becomesCentre           ? " ≤ μ̄, and becomes a centre."
                : point.coherence > threshold ? " > μ̄, and is no centre."
                                              : ", but the dictionary takes none now.");
    };
    return (picture.sample ? fate("The sample", *picture.sample) + " " : QString()) +
           fate("ω⁺", picture.wanted);
}

QString slabCaption(const NewSample& sample) {
    // A projection lands on the edge, which rounding must not turn into a miss.
    const bool inside = widened(sample.slab, 1e-9).contains(sample.before);
    return "The slab allows f from " + rangeText(sample.slab) + " at the sample. f gives " +
           qNumber(sample.before) + (inside ? ", which is inside." : ", which is outside.");
}

QString projectionCaption(const AlgorithmPicture& picture) {
    const AlgorithmPoint& point = picture.sample ? *picture.sample : picture.wanted;
    if (point.projected == point.before) {
        return "The slabs leave the weights as they are.";
    }
    return (picture.learning.window == 1
                ? QString("The weights are projected on the slab.")
                : QString("The weights move to the mean of their projections on the violated slabs of the "
                          "last %1 samples.")
                      .arg(picture.learning.window)) +
           (picture.sample ? " At the sample" : " At ω⁺") + ", f goes from " + qNumber(point.before) +
           " to " + qNumber(point.projected) + ".";
}

QString stripCaption(const AlgorithmPicture& picture) {
    const StepRecord& record = picture.record;
    const QString input = " The input is " + qNumber(record.input) + ".";
    if (record.action == StripAction::Empty || record.action == StripAction::Outside) {
        return (record.action == StripAction::Empty ? "The strip is empty at ω⁺, so "
                                                    : "The state is outside the data, so ") +
               QString(picture.fallsBack ? "the shaper takes over." : "the envelope's midpoint applies.") +
               input;
    }
    return "The strip allows " + rangeText(record.strip) + " at ω⁺. f gives " +
           qNumber(picture.wanted.projected) +
           (record.action == StripAction::Idle ? "."
            : picture.learns                   ? ", and is projected on its edge."
                                               : ", and the input is held at its edge.") +
           input;
}

} // namespace

Figure algorithmPlaneFigure(const AlgorithmScene& scene) {
    return scene.part >= AlgorithmPart::Slab && scene.picture.sample
               ? weightsFigure(scene, *scene.picture.sample)
               : omegaFigure(scene);
}

Figure algorithmSliceFigure(const AlgorithmScene& scene) {
    const AlgorithmPicture& picture = scene.picture;
    const bool ofStrip = scene.part == AlgorithmPart::Strip;
    const bool ofSample = picture.sample && !ofStrip;
    const AlgorithmPoint& point = ofSample ? *picture.sample : picture.wanted;
    const Signal& signal = scene.data.states[0];
    Figure figure{.title = "From " + qText(signal.name).left(20) + " = " + qNumber(point.state),
                  .xLabel = "next " + withUnit(signal.name, signal.unit),
                  .yLabel = withUnit(scene.data.input.name, scene.data.input.unit),
                  .x = including(kNoRange, point.curveBefore.x),
                  .y = including(including(including(kNoRange, point.curveBefore.y), point.curveProjected.y),
                                 point.curveAfter.y)};
    if (ofSample) {
        figure.y = hull(figure.y, widened(picture.sample->slab, 0.3));
        if (scene.part >= AlgorithmPart::Slab) {
            // The slab binds f at the sample alone.
            const double halfWidth = figure.x.width() / 30;
            figure.layers.push_back(box("slab", kSlabHue, {point.next - halfWidth, point.next + halfWidth},
                                        picture.sample->slab));
        }
    } else if (ofStrip) {
        figure.y = including(including(figure.y, picture.envelopeLower.y), picture.envelopeUpper.y);
        figure.layers.push_back({.stroke = {"envelope", Hue::Grey},
                                 .points = picture.envelopeLower,
                                 .upperEdge = picture.envelopeUpper,
                                 .size = 0.2});
        figure.layers.push_back({.stroke = {"strip", Hue::Green},
                                 .points = picture.stripLower,
                                 .upperEdge = picture.stripUpper,
                                 .size = 0.28});
    }
    if (scene.part >= AlgorithmPart::Projection) {
        const Points& from = ofStrip ? point.curveProjected : point.curveBefore;
        figure.layers.push_back({{"before", Hue::Grey, Qt::DashLine}, from});
        figure.layers.push_back(
            {{"f", Hue::Blue},
             partWay(from, ofStrip ? point.curveAfter : point.curveProjected, scene.progress)});
    } else {
        figure.layers.push_back({{"f", Hue::Blue}, point.curveBefore});
    }
    if (ofSample) {
        figure.layers.push_back(
            markAt("new sample", kSampleHue, {point.next, picture.sample->input}, QCPScatterStyle::ssDisc));
    } else if (ofStrip) {
        figure.layers.push_back(
            markAt("input", kWantedHue, {point.next, picture.record.input}, QCPScatterStyle::ssCrossSquare));
    }
    return figure;
}

QString algorithmCaption(const AlgorithmScene& scene) {
    const AlgorithmPicture& picture = scene.picture;
    switch (scene.part) {
    case AlgorithmPart::Sample:
        return sampleCaption(picture);
    case AlgorithmPart::Centre:
        return centreCaption(picture);
    case AlgorithmPart::Slab:
        return picture.sample ? slabCaption(*picture.sample) : "Without a new sample there is no new slab.";
    case AlgorithmPart::Projection:
        return projectionCaption(picture);
    case AlgorithmPart::Strip:
        break;
    }
    return stripCaption(picture);
}

} // namespace dl
