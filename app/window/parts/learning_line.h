#pragma once

#include "app/document/job.h"

#include <QLabel>
#include <QTimer>

namespace dl {

class FrozenRepeat;
class Simulation;
struct Study;

/// One line that says what learning has done for a run. It is computed in the background, a few times a
/// second at most.
class LearningLine : public QLabel {
    Q_OBJECT

public:
    /// `shown` gives the run to speak of, or null.
    explicit LearningLine(std::function<const Simulation*()> shown);

    /// The run has gone on, or is another.
    void follow();

private:
    struct Subject {
        std::shared_ptr<const Study> study;
        std::size_t steps = 0;
        std::size_t edits = 0;

        bool operator==(const Subject&) const = default;
    };

    Subject presentSubject() const;
    void compute();

    std::function<const Simulation*()> shown_;
    Subject subject_;                      ///< of the latest computation
    std::shared_ptr<FrozenRepeat> repeat_; ///< null while the job has it
    QTimer pause_;
    Job job_;
};

} // namespace dl
