#include "app/window/lesson_bar.h"

#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QApplication>
#include <QLabel>

namespace dl {

LessonBar::LessonBar(const Context& context)
    : context_(context), text_(wrappingLabel()),
      change_(makeButton("Make the change", "Make this step's change of the settings.")),
      back_(makeButton("Back", "The step before (F7).")), next_(makeButton("Next", "The next step (F8).")) {
    text_->setObjectName("lesson step");
    back_->setShortcut(Qt::Key_F7);
    next_->setShortcut(Qt::Key_F8);
    setAutoFillBackground(true);
    QVBoxLayout* column = stack(this, {text_, inRow({change_, nullptr, back_, next_})});
    column->setContentsMargins(8, 5, 8, 5);
    column->setSpacing(3);
    hide();

    connect(back_, &QPushButton::clicked, this, [this] { goTo(step_ - 1); });
    connect(next_, &QPushButton::clicked, this, [this] { goTo(step_ + 1); });
    connect(change_, &QPushButton::clicked, this, [this] {
        // A step speaks of a whole run, so its change counts from step 0.
        context_.document.reset();
        context_.mend({"Make the lesson's change", steps_[step_].changes});
    });
    connect(&context.document, &Document::settingsChanged, this, &LessonBar::follow);
    connect(&context.document, &Document::sessionReplaced, this, [this] { goTo(0); });
    connect(&Theme::instance(), &Theme::changed, this, [this] { goTo(step_); });
}

void LessonBar::follow() {
    const Settings& settings = context_.document.study().settings;
    if (std::exchange(written_, settings.texts(Key::LessonSteps)) != settings.texts(Key::LessonSteps)) {
        steps_ = lessonSteps(settings);
        goTo(0);
    }
}

void LessonBar::goTo(std::size_t step) {
    step_ = step;
    setVisible(!steps_.empty());
    if (steps_.empty()) {
        return;
    }
    QPalette colours = QApplication::palette();
    colours.setColor(QPalette::Window, currentLook().tint(Hue::Blue, 0.15));
    setPalette(colours);
    text_->setText(QString("<b>%1</b> (%2 of %3)<br>%4")
                       .arg(symbolHtml(qText(context_.document.settings().text(Key::Title))),
                            QString::number(step + 1), QString::number(steps_.size()),
                            symbolHtml(qText(steps_[step].text))));
    change_->setVisible(!steps_[step].changes.empty());
    back_->setEnabled(step > 0);
    next_->setEnabled(step + 1 < steps_.size());
}

} // namespace dl
