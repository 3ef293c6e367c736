#include "app/window/pages/step_page.h"

#include "core/verdict/requirement_conditions.h"
#include "widgets/forms/settings_form.h"
#include "widgets/look/symbol_text.h"
#include "widgets/plots/corridor_plot.h"
#include "widgets/plots/figures/step_figures.h"

namespace dl {

StepPage::StepPage(const Context& context)
    : Page(context), plan_(wrappingLabel("Computing…")), corridor_(new CorridorPlot("Target step")),
      plots_{corridor_, new FigurePlot("Load step"), new FigurePlot("Input after the target step"),
             new FigurePlot("Input after the load step")},
      requirements_(wrappingLabel()), measures_(wrappingLabel()) {
    plan_->setObjectName("step plan");
    plan_->setContentsMargins(8, 2, 8, 2);
    requirements_->setObjectName("step requirements");
    requirements_->setContentsMargins(8, 2, 8, 2);
    measures_->setObjectName("step measures");
    measures_->setContentsMargins(4, 2, 4, 2);
    measures_->setToolTip(tooltipHtml(
        "Rise, overshoot and settling are of the target's step. The peak deviation is the furthest that the "
        "load "
        "moves the signal, and recovery is the time until it stays within a tenth of that. “Never” means not "
        "within the simulated time."));
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(0, 0, 0, 0);
    grid->setSpacing(0);
    grid->addWidget(plan_, 0, 0, 1, 2);
    for (int index = 0; index < std::ssize(plots_); ++index) {
        grid->addWidget(plots_[index], 1 + index / 2, index % 2);
        grid->setRowStretch(1 + index / 2, index < 2 ? 4 : 3);
        grid->setColumnStretch(index % 2, 1);
        plots_[index]->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    }
    grid->addWidget(requirements_, 3, 0, 1, 2);
    grid->addWidget(measures_, 4, 0, 1, 2);

    context.watch(job_);
    connect(corridor_, &CorridorPlot::edited, this, &StepPage::require);
    connect(&context.checks, &Checks::changed, this, &StepPage::invalidate);
    connect(&Theme::instance(), &Theme::changed, this, &StepPage::drawPicture);
    const auto forget = [this] {
        job_.abandon();
        subject_.reset();
        picture_.reset();
        before_.reset();
        drawPicture();
    };
    connect(&document(), &Document::leavingSubject, this, forget);
    connect(&document(), &Document::sessionReplaced, this, [this, forget] {
        forget();
        invalidate();
    });
}

bool StepPage::pidServes(const Study& study) const {
    const auto leavesPid = [](Key key) {
        const std::string& name = setting(key).name;
        return name.starts_with("stability.") || name.starts_with("learning.") ||
               name.starts_with("dictionary.");
    };
    return subject_ && subject_->study->trained.trainingSet == study.trained.trainingSet &&
           std::ranges::all_of(differingKeys(subject_->study->settings, study.settings), leavesPid);
}

void StepPage::refresh() {
    const Simulation& simulation = document().simulation();
    Subject subject{simulation.sharedStudy(), simulation.settings(),
                    simulation.options().regulator.tuning.strip};
    const bool outdated = document().isTraining() || job_.isBusy() || subject != subject_;
    plan_->setText(!picture_                 ? "Computing…"
                   : document().isTraining() ? "<b>Old settings.</b> Tuning for the new ones…"
                   : outdated                ? "<b>Old settings.</b> Simulating the new ones…"
                                             : symbolHtml(stepPlanText(*picture_)));
    if (std::exchange(outdated_, outdated) != outdated || drawnUnder_ != document().settings()) {
        drawPicture();
    }
    presentRequirements();
    // One at a time and each to its end, or a quick drag would never see any.
    if (job_.isBusy() || subject == subject_) {
        return;
    }
    pid_ = pidServes(*subject.study) ? pid_ : std::nullopt;
    subject_ = std::move(subject);
    job_.start(
        {},
        [study = subject_->study, options = simulation.options(), known = pid_](Progress& progress) {
            const std::optional<PidGains> pid = known || study->lawKind->needsPidGains
                                                    ? known
                                                    : pidGainsFor(*study, options.target, progress);
            return Found{pictureSteps(*study, options, pid, progress), pid};
        },
        [this, gesture = document().lastGesture()](Found found) {
            pid_ = found.pid;
            take(std::move(found.picture), gesture);
        });
}

void StepPage::presentRequirements() {
    QStringList lines;
    QStringList details;
    if (const std::optional<Report>& report = context().checks.report()) {
        for (const Condition& condition : report->conditions) {
            if (concernsRequirement(condition)) {
                const QString title = qText(condition.title).toHtmlEscaped() + ".";
                lines << (condition.status == Status::Pass ? title : "<b>" + title + "</b>");
                details << qText(condition.title + ". " + condition.inequality + ".") + " " +
                               withLabels(condition.advice);
            }
        }
    }
    requirements_->setText("<span>" + lines.join(' ') + "</span>");
    requirements_->setToolTip(tooltipHtml(details.join(' ')));
    // Its room stays while the checks are under way, so that the plots do not jump.
    requirements_->setVisible(!lines.isEmpty() || (outdated_ && !requirements_->isHidden()));
}

void StepPage::require(const QString& name, const QString& text) {
    try {
        document().edit(withFormEdit(document().settings(), name, text),
                        "Change " + qText(settingNamed(name.toStdString()).label).toLower());
    } catch (const InputError& fault) {
        context().complain(fault);
    }
}

void StepPage::take(StepPicture picture, Gesture gesture) {
    if (!picture_ || picture_->plan != picture.plan || picture_->sampleTime != picture.sampleTime) {
        before_.reset();
    } else if (picture_->own.toTarget != picture.own.toTarget || picture_->own.toLoad != picture.own.toLoad) {
        if (std::exchange(gesture_, gesture) != gesture || gesture == Gesture::None || !before_) {
            before_ = std::move(picture_->own);
        }
    }
    picture_ = std::move(picture);
    drawnUnder_.reset();
    invalidate();
}

void StepPage::drawPicture() {
    std::vector<NamedResponses> named =
        picture_ ? namedResponses(*picture_, outdated_ ? "Old" : "Now", before_ ? &*before_ : nullptr)
                 : std::vector<NamedResponses>();
    for (NamedResponses& each : named) {
        each.stroke.strength *= outdated_ ? 0.5 : 1;
    }
    std::array<Figure, 4> figures = picture_ ? stepFigures(*picture_, named) : std::array<Figure, 4>();
    drawnUnder_ = picture_ ? std::optional(document().settings()) : std::nullopt;
    if (picture_) {
        corridor_->present(figures[0], picture_->plan, picture_->sampleTime, *drawnUnder_);
        figures[1].limits = limitLinesOf(*drawnUnder_);
    } else {
        corridor_->present({}, {}, 0, {});
    }
    for (std::size_t index = 1; index < plots_.size(); ++index) {
        plots_[index]->present(figures[index]);
    }
    measures_->setText(picture_
                           ? tableHtml(stepMeasureCells(*picture_, named), currentLook().tint(Hue::Ink, 0.12))
                           : QString());
}

} // namespace dl
