#include "widgets/panels/verdict_panel.h"

#include "widgets/forms/buttons.h"
#include "widgets/look/icons.h"
#include "widgets/look/symbol_text.h"

#include <QApplication>
#include <QGridLayout>
#include <QLabel>

namespace dl {

QString verdictTitle(Verdict verdict) {
    return std::array{"Guaranteed", "Operating region", "Violated",
                      "Undecided"}[static_cast<std::size_t>(verdict)];
}

VerdictPanel::VerdictPanel(QWidget* parent)
    : QWidget(parent), head_(new QWidget), icon_(new QLabel), title_(new QLabel), summary_(wrappingLabel()),
      holdOut_(wrappingLabel()), conditions_(new ConditionList), fold_(makeFold("other conditions")),
      reason_(wrappingLabel()), folded_(new ConditionList) {
    summary_->setObjectName("summary");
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
    connect(&Theme::instance(), &Theme::changed, this,
            [this] { presentHead(verdict_, std::exchange(summaryText_, {})); });
    presentWaiting();
}

void VerdictPanel::present(const Report& report) {
    presentHead(report.verdict, qText(report.summary));
    const bool theoremFits = report.whyNoTheorem.empty();
    // Below 4 a condition leads. What decides the verdict comes first, so that a short panel shows it.
    const auto rank = [&](const Condition& condition) {
        if (report.overruled && condition.name == report.decidedBy && condition.status == Status::Fail) {
            return 0;
        }
        if (condition.name == (theoremFits ? "sigma" : kOperatingCondition)) {
            return report.decidedBy == "gamma_delta" ? 2 : 1;
        }
        if (condition.name == "gamma_delta") {
            return condition.status == Status::Pass ? 2 : 1;
        }
        const bool needed = theoremFits && condition.status != Status::Pass &&
                            condition.name != kOperatingCondition && report.evaluation.sigma == Status::Pass;
        return condition.status == Status::Warning || needed ? 3 : 4;
    };
    std::vector<Condition> ordered = report.conditions;
    std::ranges::stable_sort(ordered, {}, rank);
    const auto rest = std::ranges::lower_bound(ordered, 4, {}, rank);
    conditions_->present({ordered.begin(), rest});
    folded_->present({rest, ordered.end()});
    holdOut_->setText(
        symbolHtml(qText(std::ranges::find(ordered, kHoldOutCondition, &Condition::name)->inequality) + "."));
    fold_->setText(theoremFits ? "The theorem's other conditions" : "The theorem cannot apply here");
    reason_->setText(symbolHtml(qText(report.whyNoTheorem)));
    holdOut_->show();
    fold_->show();
    reason_->setVisible(!theoremFits);
}

void VerdictPanel::presentWaiting() {
    presentHead(Verdict::Undecided, "Computing…");
    conditions_->present({});
    folded_->present({});
    for (QWidget* part : std::initializer_list<QWidget*>{holdOut_, fold_, reason_}) {
        part->hide();
    }
}

void VerdictPanel::presentHead(Verdict verdict, const QString& summary) {
    if (verdict == verdict_ && summary == summaryText_) {
        return;
    }
    verdict_ = verdict;
    summaryText_ = summary;
    QFont large = QApplication::font();
    large.setPointSizeF(1.35 * large.pointSizeF());
    large.setBold(true);
    title_->setFont(large);
    title_->setText(verdictTitle(verdict));
    icon_->setPixmap(verdictPixmap(verdict, QFontMetrics(large).height() * 5 / 4));
    summary_->setText(symbolHtml(summary));
    QPalette colours = QApplication::palette();
    colours.setColor(QPalette::Window, currentLook().tint(hueOf(verdict), 0.2));
    head_->setPalette(colours);
}

} // namespace dl
