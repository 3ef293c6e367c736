#include "app/window/run_page.h"

#include "widgets/forms/buttons.h"
#include "widgets/panels/condition_list.h"
#include "widgets/plots/run_lanes.h"

namespace dl {

RunPage::RunPage(const Context& context) : Page(context), plot_(new TracePlot("Run")) {
    // With many states the lanes scroll rather than shrink to nothing.
    QScrollArea* scroller = scrolling(plot_);
    scroller->setFocusPolicy(Qt::NoFocus);
    auto* spoilers = new ConditionList;
    spoilers->setObjectName("spoilers");
    stack(this, {spoilers, scroller})->setStretch(1, 1);
    connect(spoilers, &ConditionList::fixWanted, this, context.mend);
    connect(&context.checks, &Checks::findingsChanged, this, [spoilers, &checks = context.checks] {
        const auto worst = std::ranges::find(checks.findings(), Status::Fail, &Condition::status);
        std::vector<Condition> shown;
        if (worst != checks.findings().end()) {
            shown.push_back(
                {worst->name, worst->status, worst->title, worst->inequality, {}, {lookAtData()}});
        }
        spoilers->present(shown);
    });
    connect(&document(), &Document::runReplaced, this, &RunPage::startAfresh);
    connect(&document(), &Document::settingsChanged, this, [this] {
        markedEdits_.reset();
        followEndlessRun();
        invalidate();
    });
    connect(&document().playback(), &Playback::advanced, this, [this] {
        blankFor_.reset();
        invalidate();
    });
}

void RunPage::showHiddenStates(HiddenStates wanted) {
    hiddenStates_ = wanted;
    blankFor_.reset();
    startAfresh();
}

bool RunPage::staysBlank() const {
    return document().session().trace.empty() && blankFor_ == document().study().analysis &&
           document().simulation().edits().empty();
}

void RunPage::startAfresh() {
    if (staysBlank()) {
        return;
    }
    blankFor_.reset();
    plot_->setLanes(runLanes(document().session(), hiddenStates_),
                    stepLabel("step", document().study().data->sampleTime));
    if (plot_->view().framing == Framing::Free) {
        plot_->setView({});
    }
}

void RunPage::followEndlessRun() {
    const Settings& settings = document().session().settings;
    const bool endless = settings.flag(Key::RunEndless);
    if (const std::size_t end = endless ? 0 : document().session().runLength(); end != plot_->plannedEnd()) {
        plot_->setPlannedEnd(end);
        blankFor_.reset();
    }
    if (std::exchange(endless_, endless) != endless) {
        plot_->setView({endless ? Framing::Latest : Framing::Whole});
    }
}

void RunPage::refresh() {
    if (staysBlank()) {
        return;
    }
    const Simulation& simulation = document().simulation();
    blankFor_ = document().session().trace.empty() && simulation.edits().empty() ? document().study().analysis
                                                                                 : nullptr;
    if (std::exchange(markedEdits_, simulation.edits().size()) != simulation.edits().size()) {
        plot_->setMarkers(editMarkers(simulation));
    }
    plot_->refresh();
}

} // namespace dl
