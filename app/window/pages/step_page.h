#pragma once

#include "app/window/pages/page.h"
#include "core/exploration/pictures/step_picture.h"

class QLabel;

namespace dl {

class CorridorPlot;
class FigurePlot;

/// The responses to a step of the target and of the load, beside those of the setting before and of a PID.
class StepPage : public Page {
    Q_OBJECT

public:
    explicit StepPage(const Context& context);

protected:
    void refresh() override;

private:
    /// What the responses are of.
    struct Subject {
        std::shared_ptr<const Study> study;
        Settings inForce;
        StripTuning strip;

        bool operator==(const Subject&) const = default;
    };

    struct Found {
        StepPicture picture;
        std::optional<PidGains> pid;
    };

    bool pidServes(const Study& study) const;
    void take(StepPicture picture, Gesture gesture);
    void drawPicture();
    void presentRequirements();
    void require(const QString& name, const QString& text);

    QLabel* plan_;
    CorridorPlot* corridor_;
    std::array<FigurePlot*, 4> plots_; ///< the first is that one
    QLabel* requirements_;
    QLabel* measures_;
    std::optional<Subject> subject_;
    std::optional<PidGains> pid_; ///< for the study of `subject_`, once the job has ended
    std::optional<StepPicture> picture_;
    std::optional<StepResponses> before_; ///< the latest edit, or the whole of a drag
    bool outdated_ = false;               ///< whether the picture is of earlier settings
    std::optional<Settings> drawnUnder_;
    Gesture gesture_ = Gesture::None;
    Job job_;
};

} // namespace dl
