#include "widgets/panels/condition_list.h"

#include "widgets/look/icons.h"
#include "widgets/look/symbol_text.h"

#include <QApplication>
#include <QScrollBar>

namespace dl {

ConditionList::ConditionList(QWidget* parent) : QTextBrowser(parent) {
    setFrameShape(QFrame::NoFrame);
    setOpenLinks(false);
    connect(&Theme::instance(), &Theme::changed, this, &ConditionList::layOut);
}

void ConditionList::present(std::span<const Condition> conditions) {
    if (!std::ranges::equal(conditions, conditions_)) {
        conditions_.assign(conditions.begin(), conditions.end());
        layOut();
    }
}

void ConditionList::layOut() {
    const int iconSize = QFontMetrics(QApplication::font()).height();
    QString html = "<table cellspacing='0' cellpadding='2'>";
    for (const Condition& condition : conditions_) {
        // Sampled evidence must not look like a pass of the theorem.
        const bool evidence = condition.name == kOperatingCondition && condition.status == Status::Pass;
        const QString status = evidence ? "evidence" : qText(nameOf(condition.status));
        html += QString("<tr><td><img src='%1' alt='%1' width='%2' height='%2'></td><td><b>")
                    .arg(status)
                    .arg(iconSize) +
                symbolHtml(qText(condition.title)) + "</b>";
        if (!condition.inequality.empty()) {
            html += "<br>" + symbolHtml(qText(condition.inequality));
        }
        if (!condition.advice.empty()) {
            html += "<br><span style='color:" + currentLook().tint(Hue::Ink, 0.72).name() + "'>" +
                    symbolHtml(withLabels(condition.advice)) + "</span>";
        }
        html += "</td></tr>";
    }
    for (const Status status : {Status::Pass, Status::Fail, Status::Undecided, Status::Warning}) {
        document()->addResource(QTextDocument::ImageResource, QUrl(qText(nameOf(status))),
                                statusPixmap(status, iconSize));
    }
    document()->addResource(QTextDocument::ImageResource, QUrl("evidence"),
                            verdictPixmap(Verdict::OperatingRegion, iconSize));
    const int scrolled = verticalScrollBar()->value();
    setHtml(html + "</table>");
    verticalScrollBar()->setValue(scrolled);
}

} // namespace dl
