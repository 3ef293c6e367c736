#include "app/window/rig/signals_dialog.h"

#include "widgets/forms/buttons.h"
#include "widgets/forms/settings_form.h"
#include "widgets/look/symbol_text.h"

#include <QDialogButtonBox>
#include <QLabel>

namespace dl {
namespace {

QLabel* plainLabel(const QString& text) {
    QLabel* label = wrappingLabel();
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    return label;
}

} // namespace

SignalsDialog::SignalsDialog(const QString& title, Settings settings, QWidget* parent)
    : FormDialog(title, "Connect", parent), settings_(std::move(settings)), period_(new SettingsForm),
      status_(plainLabel({})) {
    status_->setObjectName("signals status");
    status_->setMinimumHeight(2 * fontMetrics().height());
    period_->layout()->setContentsMargins({});
    period_->addHeading({});
    period_->add(Key::RigPeriod);
    period_->setFixedWidth(15 * fontMetrics().height());
    connect(period_, &SettingsForm::edited, this, [this](const QString& name, const QString& text) {
        try {
            settings_ = withFormEdit(settings_, name, text);
            check();
        } catch (const InputError& fault) {
            status_->setText(withLabels(fault.what()));
            setAcceptable(false);
        }
    });
}

void SignalsDialog::layOut(const QString& introduction, QWidget* choices, const QString& periodNote) {
    auto* timing = new QHBoxLayout;
    timing->addWidget(period_);
    timing->addWidget(plainLabel(periodNote), 1);
    auto* column = new QVBoxLayout(this);
    column->addWidget(plainLabel(introduction));
    column->addWidget(choices, 1);
    column->addLayout(timing);
    column->addWidget(status_);
    column->addWidget(buttons());
    setMinimumWidth(fontMetrics().averageCharWidth() * 100);
    check();
}

void SignalsDialog::check() {
    period_->present(settings_, {{Key::RigPeriod, "1 to record"}});
    try {
        takeChoices(settings_);
        status_->clear();
    } catch (const InputError& fault) {
        status_->setText(withLabels(fault.what()));
    }
    setAcceptable(status_->text().isEmpty());
}

Settings SignalsDialog::appliedTo(Settings settings) const {
    for (const Key key :
         {Key::RigInput, Key::RigReadings, Key::RigParameters, Key::RigHeartbeat, Key::RigPeriod}) {
        if (settings.value(key) != settings_.value(key)) {
            settings.set(key, settings_.value(key));
        }
    }
    return settings;
}

} // namespace dl
