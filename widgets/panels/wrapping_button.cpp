#include "widgets/panels/wrapping_button.h"

#include "widgets/look/symbol_text.h"

#include <QEvent>

namespace dl {

WrappingButton::WrappingButton(QWidget& panel, const QString& help) : panel_(panel) {
    setToolTip(tooltipHtml(help));
    setFocusPolicy(Qt::TabFocus);
    // So that it never widens the panel.
    setMinimumWidth(1);
    panel.installEventFilter(this);
}

void WrappingButton::setLabel(const QString& label) {
    label_ = label;
    wrap();
}

bool WrappingButton::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Resize || event->type() == QEvent::FontChange) {
        wrap();
    }
    return false;
}

void WrappingButton::wrap() {
    // For the panel's margins, an icon beside the button, and its own frame.
    constexpr int kLineHeightsAround = 3;
    const int room = panel_.width() - kLineHeightsAround * fontMetrics().height();
    QStringList lines;
    for (const QString& word : label_.split(' ')) {
        if (!lines.isEmpty() && fontMetrics().horizontalAdvance(lines.back() + ' ' + word) <= room) {
            lines.back() += ' ' + word;
        } else {
            lines << word;
        }
    }
    setText(lines.join('\n').replace("&", "&&"));
}

} // namespace dl
