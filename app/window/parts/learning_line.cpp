#include "app/window/parts/learning_line.h"

#include "core/exploration/learning_effect.h"
#include "widgets/look/symbol_text.h"

namespace dl {

LearningLine::LearningLine(std::function<const Simulation*()> shown) : shown_(std::move(shown)) {
    constexpr int kPauseMilliseconds = 300;
    setObjectName("learning line");
    setTextFormat(Qt::PlainText);
    setContentsMargins(8, 0, 8, 2);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    pause_.setSingleShot(true);
    pause_.setInterval(kPauseMilliseconds);
    connect(&pause_, &QTimer::timeout, this, &LearningLine::compute);
}

LearningLine::Subject LearningLine::presentSubject() const {
    const Simulation* run = shown_();
    return run != nullptr ? Subject{run->retrainer().first(), run->steps(), run->edits().size()} : Subject();
}

void LearningLine::follow() {
    const Subject present = presentSubject();
    if (present.study != subject_.study || present.steps < subject_.steps) {
        // What it says is of another run.
        job_.abandon();
        clear();
        subject_ = {present.study};
    }
    if (present != subject_ && !pause_.isActive() && !job_.isBusy()) {
        pause_.start();
    }
}

void LearningLine::compute() {
    const Simulation* run = shown_();
    subject_ = presentSubject();
    if (run == nullptr) {
        return;
    }
    job_.start(
        {},
        [run = *run, earlier = std::exchange(repeat_, nullptr)](Progress& progress) {
            auto repeat = earlier && earlier->repeats(run) ? earlier : std::make_shared<FrozenRepeat>(run);
            return std::pair{repeat, repeat->effectOn(run, progress).sentence};
        },
        [this](std::pair<std::shared_ptr<FrozenRepeat>, std::string> found) {
            repeat_ = std::move(found.first);
            setText(qText(found.second));
            setToolTip(text());
            follow();
        });
}

} // namespace dl
