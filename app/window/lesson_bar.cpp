#include "app/window/lesson_bar.h"

#include "app/examples.h"
#include "core/base/text.h"
#include "core/settings/scenario.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QApplication>
#include <QLabel>
#include <QShortcut>

namespace dl {
namespace {

constexpr const char* kLessonStepView = "lesson.step";
constexpr const char* kLessonStartView = "lesson.start";
constexpr const char* kNextLessonLabel = "Next lesson";

void pressWith(QPushButton* button, const QList<QKeySequence>& keys) {
    auto* shortcut = new QShortcut(button);
    shortcut->setKeys(keys);
    // A key that is held must not race through the lessons.
    shortcut->setAutoRepeat(false);
    QObject::connect(shortcut, &QShortcut::activated, button, &QPushButton::click);
}

} // namespace

LessonBar::LessonBar(const Context& context)
    : context_(context), title_(wrappingLabel()), text_(wrappingLabel()),
      back_(makeButton("Back", "Goes to the step before, and restores its settings (Page Up or F7).")),
      next_(makeButton("Next", "Goes to the next step, and makes its change (Page Down or F8).")) {
    setObjectName("lesson step");
    text_->setObjectName("lesson text");
    pressWith(back_, {Qt::Key_PageUp, Qt::Key_F7});
    pressWith(next_, {Qt::Key_PageDown, Qt::Key_F8});
    setAutoFillBackground(true);
    // The buttons stand above the text, whose height changes from step to step.
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(8, 4, 8, 5);
    grid->setVerticalSpacing(2);
    grid->addWidget(title_, 0, 0);
    grid->addWidget(back_, 0, 1, Qt::AlignTop);
    grid->addWidget(next_, 0, 2, Qt::AlignTop);
    grid->addWidget(text_, 1, 0, 1, 3);
    grid->setColumnStretch(0, 1);
    hide();

    connect(back_, &QPushButton::clicked, this, [this] { goTo(step_ - 1); });
    connect(next_, &QPushButton::clicked, this,
            [this] { step_ + 1 < steps_.size() ? goTo(step_ + 1) : emit finished(nextLesson()); });
    connect(&context.document, &Document::settingsChanged, this, &LessonBar::follow);
    connect(&context.document, &Document::settingsChanged, this, &LessonBar::runToPause,
            Qt::QueuedConnection);
    connect(&Theme::instance(), &Theme::changed, this, &LessonBar::present);
}

void LessonBar::storeIn(std::map<std::string, std::string>& view) const {
    if (!steps_.empty()) {
        view[kLessonStepView] = std::to_string(step_);
        view[kLessonStartView] = scenarioText(start_);
    }
}

void LessonBar::restore() {
    written_.clear();
    follow();
    const std::map<std::string, std::string>& view = context_.document.session().view;
    if (steps_.empty() || !view.contains(kLessonStepView) || !view.contains(kLessonStartView)) {
        return;
    }
    try {
        start_ = parseScenario(view.at(kLessonStartView));
    } catch (const InputError& fault) {
        context_.tell(Hue::Orange, "The lesson starts again from the saved settings. " + qText(fault.what()));
        return;
    }
    // The saved run stands where it was left.
    pauseAt_.reset();
    const Interval known{0, static_cast<double>(steps_.size() - 1)};
    step_ = static_cast<std::size_t>(known.clamp(parseNumber(view.at(kLessonStepView)).value_or(0)));
    present();
    emit stepShown(steps_[step_]);
}

void LessonBar::follow() {
    const Settings& settings = context_.document.study().settings;
    if (std::exchange(written_, settings.texts(Key::LessonSteps)) != settings.texts(Key::LessonSteps)) {
        steps_ = lessonSteps(settings);
        start_ = settings;
        step_ = 0;
        pauseAt_ = steps_.empty() ? std::nullopt : steps_.front().pauseAt;
        present();
        emit stepShown(steps_.empty() ? LessonStep() : steps_.front());
    }
}

void LessonBar::goTo(std::size_t step) {
    Document& document = context_.document;
    step_ = step;
    present();
    emit stepShown(steps_[step]);
    Settings wanted = settingsAfter(std::span(steps_).first(step + 1), start_);
    for (const Key key : differingKeys(wanted, document.settings())) {
        // A rig's safety limits are no part of a lesson.
        if (setting(key).name.starts_with("rig.")) {
            wanted.set(key, document.settings().value(key));
        }
    }
    pauseAt_ = steps_[step].pauseAt;
    if (pauseAt_) {
        document.playback().pause();
    }
    // A pause is in the run of the step's own settings, without the edits that may have been tried and
    // undone.
    const bool rewinds =
        pauseAt_ && (document.simulation().steps() > *pauseAt_ || !document.simulation().edits().empty());
    if (wanted != document.settings() || rewinds) {
        // A step speaks of a whole run, so its change counts from step 0.
        document.playback().pause();
        document.edit(wanted, "Go to step " + QString::number(step + 1) + " of the lesson",
                      {.endsRun = true});
    }
    runToPause();
}

void LessonBar::runToPause() {
    if (pauseAt_ && !context_.document.isTraining()) {
        context_.document.playback().stepTo(*pauseAt_);
        pauseAt_.reset();
    }
}

std::string LessonBar::nextLesson() const {
    const auto present = std::ranges::find_if(examples(), [this](const Example& example) {
        return example.settings.texts(Key::LessonSteps) == written_;
    });
    return examples().end() - present > 1 ? present[1].name : std::string();
}

void LessonBar::present() {
    setVisible(!steps_.empty());
    if (steps_.empty()) {
        return;
    }
    QPalette colours = QApplication::palette();
    colours.setColor(QPalette::Window, currentLook().tint(Hue::Blue, 0.15));
    setPalette(colours);
    title_->setText(QString("<b>%1</b> (%2&nbsp;of&nbsp;%3)")
                        .arg(symbolHtml(qText(context_.document.settings().text(Key::Title))),
                             QString::number(step_ + 1), QString::number(steps_.size())));
    text_->setText(symbolHtml(qText(steps_[step_].text)));
    back_->setEnabled(step_ > 0);
    next_->setText(step_ + 1 < steps_.size() ? "Next" : nextLesson().empty() ? "Finish" : kNextLessonLabel);
    // As wide as its longest text, so that it stays under the pointer.
    const QFontMetrics metrics(QApplication::font());
    next_->setFixedWidth(metrics.horizontalAdvance(kNextLessonLabel) + metrics.height());
    back_->setFixedWidth(metrics.horizontalAdvance(back_->text()) + metrics.height());
}

} // namespace dl
