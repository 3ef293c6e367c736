#include "app/window/pages/run_page.h"

#include "app/window/parts/learning_line.h"
#include "core/design/requirements.h"
#include "core/verdict/run_report.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/condition_list.h"
#include "widgets/panels/measures_text.h"
#include "widgets/plots/figure_plot.h"
#include "widgets/plots/run_lanes.h"

namespace dl {

RunPage::RunPage(const Context& context)
    : Page(context), plot_(new TracePlot("Run")), spoilers_(new ConditionList), measures_(wrappingLabel()),
      learning_(new LearningLine([this] { return shownRun(); })),
      passes_(new FigurePlot("Error of each pass")) {
    // With many states the lanes scroll rather than shrink to nothing.
    QScrollArea* scroller = scrolling(plot_);
    scroller->setFocusPolicy(Qt::NoFocus);
    spoilers_->setObjectName("spoilers");
    measures_->setObjectName("forecast");
    measures_->setContentsMargins(8, 2, 8, 2);
    measures_->setWordWrap(false);
    measures_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    passes_->hide();
    passes_->setFixedWidth(11 * fontMetrics().height());
    stack(this, {spoilers_, measures_, learning_, inRow({scroller, passes_})})->setStretch(3, 1);

    previewPause_.setSingleShot(true);
    connect(&previewPause_, &QTimer::timeout, this, [this] {
        if (presentSources() != sources_) {
            invalidate();
        }
    });
    connect(spoilers_, &ConditionList::fixWanted, this, context.mend);
    connect(&context.checks, &Checks::findingsChanged, this, &RunPage::presentSpoilers);
    connect(&document(), &Document::runReplaced, this, [this] {
        // At once, shown or not: the old lanes may point into a session that is gone.
        if (Sources sources = presentSources();
            !defersPreview(sources) && (sources != sources_ || !sources.showsOnlyPreview())) {
            layOut(std::move(sources));
        }
        if (plot_->view().framing == Framing::Free && !document().session().trace.empty()) {
            plot_->setView({});
        }
    });
    connect(&document(), &Document::sessionReplaced, this, [this] {
        if (document().session().view.empty() && !endless_) {
            plot_->setView({});
        }
    });
    connect(&document(), &Document::settingsChanged, this, [this] {
        markedEdits_.reset();
        followRunLength();
    });
    connect(&context.checks, &Checks::changed, this, &RunPage::followUnreachableParts);
    connect(&context.checks, &Checks::changed, this, [this] {
        const std::optional<Report>& report = this->context().checks.report();
        plot_->setBounds(report ? report->stateBounds : std::vector<Interval>());
    });
    connect(&context.previews, &PreviewRunner::changed, this, &RunPage::invalidate);
    connect(&Theme::instance(), &Theme::changed, this, &RunPage::invalidate);
    connect(&document().playback(), &Playback::advanced, this, &RunPage::invalidate);
    connect(&document().playback(), &Playback::trainingMoved, this, &RunPage::invalidate);
}

void RunPage::setCitedPlots(std::vector<Series> cited) {
    cited_ = std::move(cited);
    invalidate();
}

RunPage::Sources RunPage::presentSources() const {
    const PreviewRunner& previews = context().previews;
    // The last preview stays up until the next is ready, but may lack a signal that the new run has.
    const bool shown =
        previews.wantsPreview() &&
        (!previews.preview() || previews.preview()->trace.shape() == document().session().trace.shape());
    return {previews.training(),
            shown ? previews.preview() : nullptr,
            shown ? previews.ghost() : nullptr,
            currentLook().presenting,
            shown && !document().session().trace.empty(),
            cited_,
            tripLimitsOf(document().session().settings)};
}

bool RunPage::defersPreview(Sources next) const {
    if (!previewPause_.isActive() || !sources_->showsOnlyPreview() || !next.showsOnlyPreview()) {
        return false;
    }
    next.preview = sources_->preview;
    next.ghost = sources_->ghost;
    return next == sources_;
}

const Simulation* RunPage::shownRun() const {
    const Simulation& run = sources_ && sources_->preview ? sources_->preview->run : document().simulation();
    return run.steps() > 0 ? &run : nullptr;
}

void RunPage::layOut(Sources sources) {
    // A drag yields previews faster than they can be painted. A free frame after each keeps the slider and
    // the verdict prompt.
    constexpr int kFrameMilliseconds = 16;
    previewPause_.start(qRound(plot_->replotTime()) + kFrameMilliseconds);
    const Session& session = document().session();
    std::vector<TraceLane> lanes = runLanes(session, HiddenStates::Hidden);
    if (sources.training) {
        addTraining(lanes, *sources.training);
    }
    if (sources.preview) {
        const bool ran = sources.ran;
        turnIntoPreview(lanes, sources.preview->trace,
                        ran             ? &session.trace
                        : sources.ghost ? &sources.ghost->trace
                                        : nullptr,
                        ran ? "run, old settings" : "before");
        TraceLane& tracked = lanes[session.simulation.study().tracked];
        tracked.bandMiddle = sources.preview->unlearned.get();
        tracked.band = sources.preview->band;
    }
    for (TraceLane& lane : lanes) {
        // From the back of a room, few plots show more than many.
        const bool cited = std::ranges::count(sources.cited, lane.curves.front().column.series) > 0;
        lane.onRequest = lane.onRequest || (sources.presenting && !cited && !lane.keepsExpected &&
                                            lane.strip == nullptr && !lane.counts);
    }
    plot_->setPeriod(document().study().data->sampleTime);
    plot_->setPrelude({});
    plot_->setLanes(std::move(lanes), "step");
    sources_ = std::move(sources);
    markedEdits_.reset();
}

void RunPage::followRunLength() {
    // The training lies before step 0, which a view of the latest steps leaves out.
    const bool endless =
        document().session().settings.flag(Key::RunEndless) && !document().playback().trainingShare();
    const std::size_t most = sources_ && sources_->preview ? PreviewRunner::kMostSteps : SIZE_MAX;
    plot_->setPlannedEnd(endless ? 0 : std::min(document().session().runLength(), most));
    if (std::exchange(endless_, endless) != endless) {
        plot_->setView({endless ? Framing::Latest : Framing::Whole});
    }
}

void RunPage::refresh() {
    if (Sources sources = presentSources(); sources_ != sources) {
        if (defersPreview(sources)) {
            return;
        }
        layOut(std::move(sources));
    } else if (sources.showsOnlyPreview() && context().previews.isComputing() && !document().isTraining()) {
        // Painting the old preview again would only hold up the new one.
        return;
    }
    const std::size_t samples = sources_->training ? sources_->training->end() : 0;
    const std::optional<double> replayed = document().playback().trainingShare();
    plot_->setPrelude(replayed ? Prelude{samples, replayedSamples(*replayed, samples), 1.5}
                               : Prelude{samples, samples});
    followRunLength();
    const Simulation& simulation = document().simulation();
    presentMarkers();
    presentPasses();
    const bool staleRun = !sources_->preview && context().previews.wantsPreview() && simulation.steps() > 0;
    // A preview follows its edit within a frame or two, which is no reason to flicker.
    plot_->setWatermark(document().isTraining() || staleRun ? "OLD SETTINGS"
                        : sources_->preview                 ? "PREVIEW"
                                                            : "");
    presentMeasures();
    learning_->follow();
    plot_->refresh();
}

void RunPage::followUnreachableParts() {
    const Simulation& simulation = document().simulation();
    const std::optional<TrialFinding> trial = simulation.options().target.kind == TargetKind::Profile
                                                  ? simulation.study().trials->find(settingsToTry(simulation))
                                                  : std::nullopt;
    const std::vector<Interval> parts = trial ? trial->unreachable : std::vector<Interval>();
    if (std::exchange(unreachable_, parts) != parts) {
        markedEdits_.reset();
        invalidate();
    }
}

void RunPage::presentMarkers() {
    const Simulation& simulation = sources_->preview ? sources_->preview->run : document().simulation();
    const std::size_t count = simulation.edits().size() + simulation.retrainer().changes().size();
    const std::optional<PausedLearning> paused =
        pausedLearningOf(simulation.regulator(), simulation.options().regulator.tuning.learning);
    const std::optional<std::size_t> pausedAt = paused ? std::optional(paused->step) : std::nullopt;
    if (markedEdits_ == count && markedPause_ == pausedAt) {
        return;
    }
    markedEdits_ = count;
    markedPause_ = pausedAt;
    std::vector<Marker> markers = editMarkers(simulation);
    for (const Interval part : unreachable_) {
        markers.push_back({static_cast<std::size_t>(part.lower), "cannot follow", Hue::Red});
    }
    std::ranges::stable_sort(markers, {}, &Marker::step);
    plot_->setMarkers(std::move(markers));
}

void RunPage::presentPasses() {
    constexpr std::size_t kLeastPasses = 4;
    const Target& target = document().simulation().options().target;
    passes_->setVisible(!target.isStepped() &&
                        document().session().runLength() >= kLeastPasses * target.cycle());
    const Metrics metrics =
        sources_->preview ? sources_->preview->metrics : document().simulation().metrics();
    if (!passes_->isHidden() &&
        (std::exchange(passesShown_, metrics.passErrorsPercent) != metrics.passErrorsPercent ||
         metrics.passErrorsPercent.empty())) {
        Figure figure = passErrorsFigure(metrics);
        const std::size_t planned = document().session().runLength() / target.cycle();
        figure.x = metrics.firstPass > 0
                       ? figure.x
                       : hull(figure.x, {1, static_cast<double>(std::min<std::size_t>(planned, 64))});
        passes_->present(std::move(figure));
    }
}

void RunPage::presentMeasures() {
    const std::shared_ptr<const PreviewRun>& preview = sources_->preview;
    QString text;
    if (document().playback().trainingShare()) {
        text = "<b>Training:</b> the samples stream in, and the dictionary and the estimates grow from them.";
    } else if (preview) {
        const bool ran = sources_->ran;
        const Simulation& simulation = document().simulation();
        // Both in full take about this many characters.
        constexpr int kLongestLine = 80;
        const auto inWords =
            width() >= kLongestLine * fontMetrics().averageCharWidth() ? measuresText : meanErrorText;
        const QString before = ran ? inWords(simulation.metrics(), simulation.diverged())
                               : sources_->ghost
                                   ? inWords(sources_->ghost->metrics, sources_->ghost->diverged)
                                   : QString();
        const bool cut = preview->run.steps() == PreviewRunner::kMostSteps &&
                         document().session().runLength() > PreviewRunner::kMostSteps;
        text = (cut ? QString("<b>Preview of the first %1 steps:</b> ").arg(PreviewRunner::kMostSteps)
                    : "<b>Preview:</b> ") +
               inWords(preview->metrics, preview->diverged) +
               (before.isEmpty()
                    ? ". Press Space to run it."
                    : QString(" &nbsp; <span style='color:%1'>%2: %3</span>")
                          .arg(currentLook().colour(Hue::Grey).name(), ran ? "Last run" : "Before", before));
    } else if (const Simulation& simulation = document().simulation(); simulation.steps() > 0) {
        text = "<b>Run:</b> " + measuresText(simulation.metrics(), simulation.diverged());
    }
    measures_->setText(text.isEmpty() ? "&nbsp;" : text);
}

void RunPage::presentSpoilers() {
    const std::span<const Condition> findings = context().checks.findings();
    std::vector<Condition> shown;
    if (const auto worst = std::ranges::find(findings, Status::Fail, &Condition::status);
        worst != findings.end()) {
        shown.push_back({worst->name, worst->status, worst->title, worst->inequality, {}, {lookAtData()}});
    }
    spoilers_->present(shown);
}

} // namespace dl
