#include "app/window/pages/controls_page.h"

#include "app/document/values_in_force.h"
#include "core/settings/lesson.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

namespace dl {

ControlsPage::ControlsPage(const Context& context) : Page(context) {
    stack(this, {});
    connect(&context.checks, &Checks::changed, this, &ControlsPage::invalidate);
    setLeastInterval(std::chrono::milliseconds(30));
}

void ControlsPage::rebuild() {
    if (form_ != nullptr) {
        form_->hide();
        form_->deleteLater();
    }
    form_ = new SettingsForm;
    form_->addHeading({});
    for (const Key key : keys_) {
        form_->add(key, usualStyle(key));
    }
    layout()->addWidget(form_);
    connect(form_, &SettingsForm::edited, this,
            [this](const QString& name, const QString& text, Gesture gesture) {
                try {
                    const Setting& row = settingNamed(name.toStdString());
                    document().edit(withFormEdit(document().settings(), name, text),
                                    "Change " + qText(row.label).toLower(), {gesture, {row.key}});
                } catch (const InputError& fault) {
                    context().complain(fault);
                    invalidate();
                }
            });
}

void ControlsPage::refresh() {
    if (std::vector<Key> keys = lessonControls(document().study().settings); keys != keys_) {
        keys_ = std::move(keys);
        rebuild();
    }
    presentSliders(*form_, context().checks);
    form_->present(document().settings(), valuesInForce(document().simulation(), *document().analysis()));
}

} // namespace dl
