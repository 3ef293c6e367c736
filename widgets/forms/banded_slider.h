#pragma once

#include "widgets/look/look.h"

#include <QSlider>
#include <optional>

namespace dl {

/// A slider with a band under its groove that shows which verdict each position would give.
class BandedSlider : public QSlider {
public:
    BandedSlider() : QSlider(Qt::Horizontal) {}

    /// Evenly spaced from the left end to the right one. None draws no band.
    void setVerdicts(std::vector<Verdict> verdicts);
    std::span<const Verdict> verdicts() const { return verdicts_; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    std::vector<Verdict> verdicts_;
};

} // namespace dl
