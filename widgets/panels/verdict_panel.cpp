#include "widgets/panels/verdict_panel.h"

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
      conditions_(new ConditionList) {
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
    column->addWidget(conditions_, 1);
    connect(&Theme::instance(), &Theme::changed, this,
            [this] { presentHead(verdict_, std::exchange(summaryText_, {})); });
    presentWaiting();
}

void VerdictPanel::present(const Report& report) {
    presentHead(report.verdict, qText(report.summary));
    // What decides the verdict comes first, so that a short panel shows it.
    const auto urgency = [&](const Condition& condition) {
        const bool decides = condition.name == report.decidedBy;
        return decides ? 0 : condition.status == Status::Warning ? 1 : 2;
    };
    std::vector<Condition> ordered = report.conditions;
    std::ranges::stable_sort(ordered, {}, urgency);
    conditions_->present(ordered);
}

void VerdictPanel::presentWaiting() {
    presentHead(Verdict::Undecided, "Computing…");
    conditions_->present({});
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
