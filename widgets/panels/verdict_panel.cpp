#include "widgets/panels/verdict_panel.h"

#include "core/verdict/region_conditions.h"
#include "core/verdict/robustness_conditions.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/icons.h"
#include "widgets/look/symbol_text.h"

#include <QApplication>
#include <QGridLayout>
#include <QLabel>

namespace dl {
namespace {

constexpr int kFolded = 4;

/// Of the conditions on σ and γ_Δ, and the other premises of a proof.
int rankInProof(const Condition& condition, const Report& report) {
    const bool passes = condition.status == Status::Pass;
    if (report.seeksRegion) {
        const bool leads =
            condition.name == kRegionCondition ||
            (!passes && (condition.name == kRegionHoldOutCondition || condition.name == report.decidedBy));
        return leads ? 1 : kFolded;
    }
    const bool theoremFits = report.whyNoTheorem.empty();
    if (condition.name == (theoremFits ? "sigma" : kOperatingCondition)) {
        return report.decidedBy == "gamma_delta" ? 2 : 1;
    }
    if (condition.name == "gamma_delta") {
        return passes ? 2 : 1;
    }
    const bool needed = theoremFits && !passes && condition.name != kOperatingCondition &&
                        report.evaluation.sigma == Status::Pass;
    return needed ? 3 : kFolded;
}

/// What decides the verdict comes first, so that a short panel shows it.
int rankOf(const Condition& condition, const Report& report, bool soundMargins) {
    if (condition.name == "gamma_delta" && condition.status == Status::Fail &&
        report.decidedBy == kRobustnessCondition) {
        return -1;
    }
    if (report.overruled && condition.name == report.decidedBy && condition.status == Status::Fail) {
        return 0;
    }
    if (report.decidedBy == "controller" && condition.status != Status::Warning) {
        return kFolded;
    }
    // Margins that are merely poor must not push a failed condition out of sight.
    const bool marginsLead = condition.name == kRobustnessCondition && !soundMargins &&
                             report.verdict != Verdict::Guaranteed &&
                             (report.verdict != Verdict::Violated || condition.status == Status::Fail);
    if (concernsRequirement(condition)) {
        return condition.status == Status::Pass ? 1 : 0;
    }
    if (condition.name == "plant" || condition.name == "model" || marginsLead) {
        return 0;
    }
    if (condition.name == kBandCondition) {
        return report.bandIsWide || report.seeksRegion ? kFolded : 3;
    }
    return condition.status == Status::Warning ? 3 : rankInProof(condition, report);
}

} // namespace

QString verdictTitle(Verdict verdict) {
    return std::array{"Guaranteed", "Operating region", "Violated",
                      "Undecided"}[static_cast<std::size_t>(verdict)];
}

QString headlineOf(const Report& report) {
    return report.headline.empty() ? verdictTitle(report.verdict) : qText(report.headline);
}

VerdictPanel::VerdictPanel(QWidget* parent)
    : QWidget(parent), head_(new QWidget), icon_(new QLabel), title_(new QLabel), summary_(wrappingLabel()),
      margins_(wrappingLabel()), holdOut_(wrappingLabel()), conditions_(new ConditionList),
      fold_(makeFold("other conditions")), reason_(wrappingLabel()), folded_(new ConditionList) {
    summary_->setObjectName("summary");
    margins_->setObjectName("margins");
    title_->setWordWrap(true);
    holdOut_->setObjectName("proviso");
    reason_->setObjectName("why no theorem");
    reason_->setContentsMargins(8, 0, 6, 3);
    holdOut_->setContentsMargins(8, 3, 6, 3);
    folded_->setObjectName("folded conditions");
    folded_->hide();
    title_->setObjectName("verdict");
    conditions_->setObjectName("conditions");
    head_->setAutoFillBackground(true);
    auto* grid = new QGridLayout(head_);
    grid->setContentsMargins(8, 6, 8, 6);
    grid->setVerticalSpacing(2);
    grid->addWidget(icon_, 0, 0);
    grid->addWidget(title_, 0, 1);
    grid->addWidget(summary_, 1, 0, 1, 2);
    grid->addWidget(margins_, 2, 0, 1, 2);
    grid->setColumnStretch(1, 1);

    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(0);
    column->addWidget(head_);
    auto* below = new QWidget;
    stack(below, {conditions_, holdOut_, fold_, reason_, folded_})->addStretch();
    QScrollArea* scroller = scrolling(below);
    scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    below->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    column->addWidget(scroller, 1);
    connect(fold_, &QToolButton::toggled, folded_, &QWidget::setVisible);
    for (const ConditionList* list : {conditions_, folded_}) {
        connect(list, &ConditionList::fixWanted, this, &VerdictPanel::fixWanted);
    }
    connect(&Theme::instance(), &Theme::changed, this, [this] { presentHead(std::exchange(shown_, {})); });
    presentWaiting();
}

void VerdictPanel::present(const Report& report) {
    const auto margins = std::ranges::find(report.conditions, kRobustnessCondition, &Condition::name);
    // Poor margins stand among the conditions instead, with their advice.
    const bool sound = margins != report.conditions.end() && margins->status == Status::Pass;
    const bool red = report.verdict == Verdict::Violated && !report.loopHolds;
    presentHead({report.verdict, report.loopHolds, headlineOf(report), qText(report.summary),
                 sound && !red ? qText(margins->inequality) + "." : QString()});
    const auto rank = [&](const Condition& condition) { return rankOf(condition, report, sound); };
    std::vector<Condition> ordered = report.conditions;
    std::ranges::stable_sort(ordered, {}, rank);
    const auto rest = std::ranges::lower_bound(ordered, kFolded, {}, rank);
    conditions_->present({ordered.begin(), rest});
    folded_->present({rest, ordered.end()});
    const auto holdOut = std::ranges::find(
        ordered, report.seeksRegion ? kRegionHoldOutCondition : kHoldOutCondition, &Condition::name);
    holdOut_->setVisible(holdOut != ordered.end() && holdOut >= rest);
    holdOut_->setText(holdOut == ordered.end() ? QString() : symbolHtml(qText(holdOut->inequality) + "."));
    const bool provable = report.whyNoTheorem.empty();
    fold_->setText(report.seeksRegion ? "The paper's own conditions"
                   : provable         ? "The theorem's other conditions"
                                      : "The theorem cannot apply here");
    fold_->show();
    reason_->setText(symbolHtml(qText(report.whyNoTheorem)));
    reason_->setVisible(!provable && !report.seeksRegion);
}

void VerdictPanel::presentWaiting() {
    presentHead({Verdict::Undecided, false, verdictTitle(Verdict::Undecided), "Computing…"});
    conditions_->present({});
    folded_->present({});
    for (QWidget* part : std::initializer_list<QWidget*>{holdOut_, fold_, reason_}) {
        part->hide();
    }
}

void VerdictPanel::presentHead(const Head& head) {
    if (std::exchange(shown_, head) == head) {
        return;
    }
    QFont large = QApplication::font();
    large.setPointSizeF(1.35 * large.pointSizeF());
    large.setBold(true);
    title_->setFont(large);
    title_->setText(head.title);
    const int iconSize = QFontMetrics(large).height() * 5 / 4;
    icon_->setPixmap(head.loopHolds ? statusPixmap(Status::Warning, iconSize)
                                    : verdictPixmap(head.verdict, iconSize));
    summary_->setText(symbolHtml(head.summary));
    margins_->setText(symbolHtml(head.margins));
    margins_->setVisible(!head.margins.isEmpty());
    QPalette colours = QApplication::palette();
    colours.setColor(QPalette::Window,
                     currentLook().tint(head.loopHolds ? hueOf(Status::Warning) : hueOf(head.verdict), 0.2));
    head_->setPalette(colours);
}

} // namespace dl
