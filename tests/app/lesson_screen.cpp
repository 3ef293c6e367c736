#include "tests/app/lesson_screen.h"

#include "widgets/plots/trace_plot.h"

namespace dl::test {
namespace {

using Match = QRegularExpressionMatch;

/// Throws unless all of it is in view.
template <class Widget = QWidget>
Widget& whollyShown(User& user, const QString& name) {
    auto& widget = user.find<Widget>(name);
    if (widget.visibleRegion().boundingRect() != widget.rect()) {
        throw std::runtime_error("Part of " + name.toStdString() + " is out of view");
    }
    return widget;
}

double numberAfter(User& user, const QString& label, const QString& pattern) {
    whollyShown(user, label);
    const Match found = QRegularExpression(pattern + "([0-9.]*[0-9])").match(user.read(label));
    return found.hasMatch() ? found.captured(1).toDouble() : NAN;
}

bool fieldHolds(User& user, const QString& key, const QString& number) {
    return whollyShown<QLineEdit>(user, key).text().toDouble() == number.toDouble();
}

/// The first group says which side of the second the value is on.
bool liesAsSaid(double value, const Match& said) {
    const double bound = said.captured(2).toDouble();
    return QStringList{"above", "more than"}.contains(said.captured(1)) ? value > bound : value < bound;
}

const LaneHeader* laneShown(User& user, const std::function<bool(const LaneHeader&)>& isWanted) {
    for (const QCPLayoutElement* element :
         whollyShown<TracePlot>(user, "Run").plotLayout()->elements(false)) {
        if (const auto* header = dynamic_cast<const LaneHeader*>(element);
            header != nullptr && isWanted(*header)) {
            return header;
        }
    }
    throw std::runtime_error("That plot is not shown");
}

const LaneHeader* laneTitled(User& user, const QString& title) {
    return laneShown(user, [&](const LaneHeader& header) { return header.title() == title; });
}

bool hasMarker(User& user, const std::function<bool(const Marker&)>& isWanted) {
    return std::ranges::any_of(whollyShown<TracePlot>(user, "Run").markers(), isWanted);
}

bool isMarkedAt(User& user, const Match& said) {
    const QCPAxis* time = whollyShown<TracePlot>(user, "Run").axisRects().back()->axis(QCPAxis::atBottom);
    const double period = user.session().simulation.study().data->sampleTime;
    return time->label() == "time (s)" && hasMarker(user, [&](const Marker& marker) {
               const auto step = static_cast<double>(marker.step);
               return time->range().contains(step) &&
                      qFuzzyCompare(step * period, said.captured(1).toDouble());
           });
}

bool showsStrip(User& user, const Match& /*said*/) {
    return laneShown(user, [](const LaneHeader& header) {
               return header.size() > 1 && header.entry(header.size() - 2).label == "stability strip";
           }) != nullptr;
}

struct Citation {
    QString pattern; ///< # stands for a number
    std::function<bool(User&, const Match&)> isShown;
};

Citation ofField(const QString& pattern, const QString& key) {
    return {pattern,
            [key](User& user, const Match& said) { return fieldHolds(user, key, said.captured(1)); }};
}

Citation ofLane(const QString& pattern, const QString& title) {
    return {pattern, [title](User& user, const Match&) { return laneTitled(user, title) != nullptr; }};
}

Citation ofFigure(const QString& pattern, const QString& name) {
    return {pattern,
            [name](User& user, const Match&) { return whollyShown<Plot>(user, name).axisRectCount() > 0; }};
}

Citation ofMeasure(const QString& pattern, const QString& label, const QString& before) {
    return {pattern, [=](User& user, const Match& said) {
                return liesAsSaid(numberAfter(user, label, before), said);
            }};
}

/// Each takes its words out of the text, so the longer ones come first.
std::vector<Citation> citations() {
    return {
        ofMeasure("mean error is (above|below) #%", "forecast", "^Preview: mean error "),
        ofMeasure("gain margin is (above|below) ×#", "margins in words", "^[^\\n]*? to ×"),
        ofMeasure("recovers in (less than|more than) # s", "step measures", R"(Now(?:\n[^\n]+){4}\n)"),
        ofField("σ = #", "stability.sigma"),
        ofField("γΔ = #", "stability.gamma_delta"),
        ofField("μ̄ = #", "dictionary.coherence"),
        ofField("# samples", "data.samples"),
        ofField("peak of #", "tuning.sensitivity"),
        ofField("stay below # °C", "output.max"),
        ofField("overshoot of #%", "tuning.overshoot"),
        ofField("settled within # s", "tuning.settling_time"),
        ofFigure("shaded parts", "Target step"),
        ofField("# times as strong", "plant.gain"),
        {"(fewer than|more than) # centres",
         [](User& user, const Match& said) {
             const QString count = laneTitled(user, "Dictionary")->entry(0).value.value();
             return !count.isEmpty() && liesAsSaid(count.toDouble(), said);
         }},
        {"Guaranteed|Operating region",
         [](User& user, const Match& said) { return user.read("verdict") == said.captured(); }},
        {"dead time of (# s)",
         [](User& user, const Match& said) {
             whollyShown(user, "model");
             return user.read("model").contains(QRegularExpression("[Dd]ead time[^.]* " + said.captured(1)));
         }},
        {"(?:At|From|to) # s\\b", isMarkedAt},
        {"marked “(.*)”",
         [](User& user, const Match& said) {
             return hasMarker(user, [&](const Marker& marker) { return marker.label == said.captured(1); });
         }},
        {"a mark says",
         [](User& user, const Match&) {
             return hasMarker(user, [](const Marker& marker) { return marker.label.contains("gain ×"); });
         }},
        {"before time 0",
         [](User& user, const Match&) { return user.find<TracePlot>("Run").prelude().shown > 0; }},
        ofFigure(
            "completes a sample|new centre|its slab|into the slab|projected on the strip|fits the sample",
            "Algorithm plane"),
        ofFigure("state plane|region swells|region leaks", "State plane"),
        {"strip", showsStrip},
        ofFigure("error of each pass", "Error of each pass"),
        ofFigure("Nyquist curve[^,]* −1", "Nyquist"),
        ofFigure("load step", "Load step"),
        ofLane("error", "Error"),
        ofLane("dictionary", "Dictionary"),
        ofLane("estimates settle", "Scaled estimates")};
}

} // namespace

QStringList unfoundedCitations(User& user) {
    whollyShown(user, "lesson text");
    QString text = user.read("lesson text");
    QStringList unfounded;
    for (Citation& citation : citations()) {
        const QRegularExpression pattern(citation.pattern.replace("#", "([0-9.]*[0-9])"));
        for (const Match& said : pattern.globalMatch(text)) {
            try {
                if (!citation.isShown(user, said)) {
                    unfounded << said.captured();
                }
            } catch (const std::runtime_error& fault) {
                unfounded << said.captured() + " (" + fault.what() + ")";
            }
        }
        text.remove(pattern);
    }
    if (text.contains(QRegularExpression("[0-9]"))) {
        unfounded << "a figure in: " + text;
    }
    return unfounded;
}

} // namespace dl::test
