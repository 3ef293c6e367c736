#pragma once

#include "app/window/pages/page.h"
#include "core/exploration/searches/remedy.h"

class QLabel;

namespace dl {

class FigurePlot;
class WrappingButton;

/// The map at full size, the proven region or else why valid σ is bounded on both sides, and what would help
/// where nothing is guaranteed.
class TheoremPage : public Page {
    Q_OBJECT

public:
    explicit TheoremPage(const Context& context);

protected:
    void refresh() override;

private:
    void seekRemedy(const StabilityMap& map);
    void presentRemedy(Remedy remedy);

    FigurePlot* curve_;
    FigurePlot* widest_;
    QWidget* plane_;
    QLabel* explanation_;
    std::array<WrappingButton*, 2> proposals_;
    std::shared_ptr<const StabilityMap> mapShown_;
    StripTuning stripShown_;
    std::optional<std::pair<std::shared_ptr<const Analysis>, Guesses>> remedySought_;
    Remedy remedy_;
    Job job_;
};

} // namespace dl
