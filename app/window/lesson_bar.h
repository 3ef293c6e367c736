#pragma once

#include "app/window/context.h"
#include "core/settings/lesson.h"

class QLabel;
class QPushButton;

namespace dl {

/// A lesson, one step at a time. Going to a step, forward or back, puts that step's settings in force.
class LessonBar : public QWidget {
    Q_OBJECT

public:
    explicit LessonBar(const Context& context);

    /// Adds to a session's view where the lesson stands.
    void storeIn(std::map<std::string, std::string>& view) const;
    /// Takes up the lesson of a session that has just been opened.
    void restore();

signals:
    /// Of an empty step where there is no lesson.
    void stepShown(const dl::LessonStep& step);
    /// The built-in lesson that comes next, or an empty name.
    void finished(const std::string& nextExample);

private:
    void follow();
    void goTo(std::size_t step);
    void runToPause();
    void present();
    std::string nextLesson() const;

    Context context_;
    Texts written_;
    std::vector<LessonStep> steps_;
    Settings start_; ///< before any step's changes
    std::size_t step_ = 0;
    std::optional<std::size_t> pauseAt_; ///< until the run of the step's settings can go there
    QLabel* title_;
    QLabel* text_;
    QPushButton* back_;
    QPushButton* next_;
};

} // namespace dl
