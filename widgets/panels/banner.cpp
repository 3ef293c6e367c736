#include "widgets/panels/banner.h"

#include "widgets/look/symbol_text.h"

#include <QApplication>
#include <QHBoxLayout>
#include <QLabel>
#include <QToolButton>

namespace dl {

Banner::Banner(const QString& name, QWidget* parent) : QWidget(parent), label_(wrappingLabel()) {
    label_->setObjectName(name);
    auto* close = new QToolButton;
    close->setText("✕");
    close->setAccessibleName("Close the message");
    close->setAutoRaise(true);
    close->setFocusPolicy(Qt::TabFocus);
    connect(close, &QToolButton::clicked, this, &QWidget::hide);

    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(8, 4, 4, 4);
    row->addWidget(label_, 1);
    row->addWidget(close, 0, Qt::AlignTop);
    setAutoFillBackground(true);
    connect(&Theme::instance(), &Theme::changed, this, &Banner::restyle);
    hide();
}

void Banner::present(Hue hue, const QString& text, const QString& heading) {
    constexpr qsizetype kLongest = 1200;
    hue_ = hue;
    const QString shown = text.size() > kLongest ? text.left(kLongest) + "…" : text;
    label_->setText((heading.isEmpty() ? QString() : "<b>" + symbolHtml(heading.left(kLongest)) + "</b> – ") +
                    symbolHtml(shown.simplified()));
    restyle();
    setVisible(!text.isEmpty() || !heading.isEmpty());
}

void Banner::restyle() {
    QPalette colours = QApplication::palette();
    colours.setColor(QPalette::Window, currentLook().tint(hue_, 0.2));
    setPalette(colours);
}

} // namespace dl
