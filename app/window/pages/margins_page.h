#pragma once

#include "app/window/pages/page.h"
#include "app/window/parts/pid_beside.h"
#include "core/exploration/pictures/loop_picture.h"

class QLabel;

namespace dl {

class FigurePlot;

/// The loop's margins and the band for learning in words, and its Bode, Nyquist and sensitivity plots beside
/// the PID's.
class MarginsPage : public Page {
    Q_OBJECT

public:
    explicit MarginsPage(const Context& context);

protected:
    void refresh() override;

private:
    /// All that the picture depends on.
    struct Subject {
        std::shared_ptr<const Law> law;
        RobustnessRequest request;
        std::optional<PidGains> pid;

        bool operator==(const Subject&) const = default;
    };

    void drawLoop();
    void presentPicture(const LoopPicture& picture);
    void presentWords();

    QLabel* words_;
    std::array<FigurePlot*, 4> plots_;
    std::optional<Subject> subject_;
    std::optional<Margins> pidMargins_;
    Job pictureJob_;
    PidBeside beside_;
};

} // namespace dl
