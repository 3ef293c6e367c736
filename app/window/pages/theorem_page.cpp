#include "app/window/pages/theorem_page.h"

#include "app/window/pages/check_pages.h"
#include "app/window/parts/state_plane_view.h"
#include "core/base/text.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/wrapping_button.h"
#include "widgets/plots/figure_plot.h"

namespace dl {

TheoremPage::TheoremPage(const Context& context)
    : Page(context), curve_(new FigurePlot("D₀ against σ")), widest_(new FigurePlot("Widest gap")),
      plane_(new StatePlaneView(context)), explanation_(wrappingLabel()) {
    explanation_->setObjectName("remedy");
    explanation_->setAlignment(Qt::AlignTop);
    auto* words = new QWidget;
    QVBoxLayout* column = stack(words, {explanation_});
    column->setContentsMargins(8, 8, 8, 8);
    column->setSpacing(6);
    column->setStretch(0, 1);
    for (std::size_t index = 0; index < proposals_.size(); ++index) {
        proposals_[index] = new WrappingButton(*words, "These settings were tried, and are guaranteed.");
        proposals_[index]->setObjectName("proposal " + QString::number(index + 1));
        proposals_[index]->hide();
        column->addWidget(proposals_[index]);
        connect(proposals_[index], &QPushButton::clicked, this, [this, index] {
            const Proposal proposal = remedy_.proposals[index];
            document().edit(proposal.appliedTo(document().settings()), qText(proposal.action),
                            {.restated = {Key::Sigma, Key::GammaDelta}});
        });
    }
    QScrollArea* scroller = scrolling(words);
    scroller->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);

    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(0, 0, 0, 0);
    grid->setSpacing(2);
    grid->addWidget(new MapPage(context, "Stability map"), 0, 0);
    grid->addWidget(curve_, 0, 1);
    grid->addWidget(scroller, 1, 0);
    grid->addWidget(widest_, 1, 1);
    grid->addWidget(plane_, 0, 1, 2, 1);
    plane_->hide();
    for (const int index : {0, 1}) {
        grid->setColumnStretch(index, 1);
        grid->setRowStretch(index, 5 - index);
    }
    context.watch(job_);
    connect(&job_, &Job::cancelled, this, [this] {
        explanation_->setText(
            "No tuning is guaranteed for these data and targets. The search for a remedy was cancelled.");
    });
    connect(&context.checks, &Checks::changed, this, &TheoremPage::invalidate);
    // Even while the page is hidden: a remedy must not arrive for data that are gone.
    connect(&document(), &Document::runReplaced, this, [this] {
        if (remedySought_ && remedySought_->first != document().simulation().study().analysis) {
            job_.abandon();
            remedySought_.reset();
            mapShown_.reset();
            presentRemedy({});
        }
    });
}

void TheoremPage::refresh() {
    const std::shared_ptr<const StabilityMap> map = context().checks.map();
    const StripTuning strip = map ? context().checks.report()->strip : StripTuning();
    if (map == mapShown_ && strip == stripShown_) {
        return;
    }
    mapShown_ = map;
    stripShown_ = strip;
    if (map) {
        const bool hasRegion = map->analysis->region != nullptr;
        plane_->setVisible(hasRegion);
        curve_->setVisible(!hasRegion);
        widest_->setVisible(!hasRegion);
        qobject_cast<QGridLayout*>(layout())->setColumnStretch(1, hasRegion ? 2 : 1);
    }
    Figure figure = map && !map->analysis->region
                        ? sigmaFigure(sigmaCurve(*map, strip.gammaDelta), map->sigmas, strip.sigma)
                        : Figure();
    if (map && !context().checks.report()->whyNoTheorem.empty()) {
        figure.title = "What the theorem would ask of σ";
    }
    curve_->present(std::move(figure));
    const auto subject = map ? std::optional(std::pair(map->analysis, map->premises.guesses)) : std::nullopt;
    if (std::exchange(remedySought_, subject) != subject) {
        job_.abandon();
        presentRemedy({});
        if (map) {
            seekRemedy(*map);
        }
    }
}

void TheoremPage::seekRemedy(const StabilityMap& map) {
    const bool provable = context().checks.report()->whyNoTheorem.empty();
    if (provable && map.analysis->region) {
        explanation_->setText(symbolHtml(
            "Drag σ, or the point on the map.\n\nWhile the region is green, the state cannot leave it, "
            "whatever is learned and however the targets move within their range. A larger σ gives learning "
            "more room, so the region swells until it leaks out of the data."));
        return;
    }
    if (provable) {
        presentRemedy(widestGap(*map.analysis, map.premises));
        explanation_->setText(symbolHtml("Drag the point on the map to try a tuning.\n\nσ must exceed half "
                                         "the widest gap D₀ of the envelope over all "
                                         "states within x̄. But x̄ grows with σ, and D₀ with x̄. So a small σ "
                                         "fails on the gaps between the data, "
                                         "and a large one on those beyond them."));
        return;
    }
    explanation_->setText(
        "<b>No tuning is guaranteed for these data and targets.</b> Trying what would help…");
    job_.start(
        "Seeking a remedy",
        [setup = document().setup()](Progress& progress) { return findRemedy(setup, progress); },
        [this](Remedy remedy) {
            presentRemedy(std::move(remedy));
            explanation_->setText("<b>No tuning is guaranteed for these data and targets.</b> " +
                                  symbolHtml(qText(join(remedy_.findings, "\n\n"))));
        });
}

void TheoremPage::presentRemedy(Remedy remedy) {
    remedy_ = std::move(remedy);
    const Study& study = document().simulation().study();
    explanation_->clear();
    widest_->present(remedy_.state.empty()
                         ? Figure()
                         : widestGapFigure(remedy_, trainingSteps(study.trainingSet(), remedy_.boldestState),
                                           study.trainingSet().data().states[remedy_.boldestState],
                                           remedy_.boldestState));
    for (std::size_t index = 0; index < proposals_.size(); ++index) {
        proposals_[index]->setVisible(index < remedy_.proposals.size());
        proposals_[index]->setLabel(index < remedy_.proposals.size() ? qText(remedy_.proposals[index].action)
                                                                     : QString());
    }
}

} // namespace dl
