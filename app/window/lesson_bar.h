#pragma once

#include "app/window/context.h"
#include "core/settings/lesson.h"

class QLabel;
class QPushButton;

namespace dl {

/// A lesson, one step at a time, with a button that makes the step's change.
class LessonBar : public QWidget {
    Q_OBJECT

public:
    explicit LessonBar(const Context& context);

private:
    void follow();
    void goTo(std::size_t step);

    Context context_;
    Texts written_;
    std::vector<LessonStep> steps_;
    std::size_t step_ = 0;
    QLabel* text_;
    QPushButton* change_;
    QPushButton* back_;
    QPushButton* next_;
};

} // namespace dl
