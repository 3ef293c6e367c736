#include "widgets/panels/condition_list.h"

#include "widgets/forms/buttons.h"
#include "widgets/look/icons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/wrapping_button.h"

#include <QApplication>
#include <QLabel>

namespace dl {

ConditionList::ConditionList(QWidget* parent) : QWidget(parent) {
    stack(this, {});
    connect(&Theme::instance(), &Theme::changed, this, [this] {
        for (std::size_t index = 0; index < conditions_.size(); ++index) {
            presentLine(index);
        }
    });
}

void ConditionList::present(std::span<const Condition> conditions) {
    const std::vector<Condition> before = std::exchange(conditions_, {conditions.begin(), conditions.end()});
    while (lines_.size() < conditions.size()) {
        addLine();
    }
    for (std::size_t index = 0; index < lines_.size(); ++index) {
        if (index < conditions.size() && (index >= before.size() || before[index] != conditions[index])) {
            presentLine(index);
        }
        lines_[index].whole->setVisible(index < conditions.size());
    }
}

void ConditionList::addLine() {
    const Line line{new QWidget, new QLabel, wrappingLabel(),
                    new WrappingButton(*this, "Undo takes it back.")};
    auto* grid = new QGridLayout(line.whole);
    grid->setContentsMargins(8, 3, 6, 3);
    grid->setVerticalSpacing(2);
    grid->addWidget(line.icon, 0, 0, Qt::AlignTop);
    grid->addWidget(line.text, 0, 1);
    grid->addWidget(line.button, 1, 1, Qt::AlignLeft);
    grid->setColumnStretch(1, 1);
    layout()->addWidget(line.whole);
    connect(line.button, &QPushButton::clicked, this, [this, index = lines_.size()] {
        // The list may have changed while the button was held. A copy, since the fix changes it again.
        if (index < conditions_.size() && !conditions_[index].fixes.empty()) {
            emit fixWanted(Fix(conditions_[index].fixes.front()));
        }
    });
    lines_.push_back(line);
}

void ConditionList::presentLine(std::size_t index) {
    const Condition& condition = conditions_[index];
    const Line& line = lines_[index];
    const int iconSize = QFontMetrics(QApplication::font()).height();
    const bool evidence = condition.isEvidence && condition.status == Status::Pass;
    line.icon->setPixmap(evidence ? verdictPixmap(Verdict::OperatingRegion, iconSize)
                                  : statusPixmap(condition.status, iconSize));
    line.icon->setAccessibleName(evidence ? "evidence" : qText(nameOf(condition.status)));
    QString html = "<b>" + symbolHtml(qText(condition.title)) + "</b>";
    if (!condition.inequality.empty()) {
        html += "<br>" + symbolHtml(qText(condition.inequality));
    }
    if (!condition.advice.empty()) {
        html += "<br><span style='color:" + currentLook().tint(Hue::Ink, 0.72).name() + "'>" +
                symbolHtml(withLabels(condition.advice)) + "</span>";
    }
    line.text->setText(html);
    line.button->setVisible(!condition.fixes.empty());
    line.button->setObjectName("fix " + qText(condition.name));
    line.button->setLabel(condition.fixes.empty() ? QString()
                                                  : qText(condition.fixes.front().label).remove('_'));
}

} // namespace dl
