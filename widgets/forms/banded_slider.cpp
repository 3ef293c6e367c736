#include "widgets/forms/banded_slider.h"

#include <QPainter>
#include <QStyle>

namespace dl {

void BandedSlider::setVerdicts(std::vector<Verdict> verdicts) {
    if (verdicts != verdicts_) {
        verdicts_ = std::move(verdicts);
        update();
    }
}

void BandedSlider::paintEvent(QPaintEvent* event) {
    {
        QPainter painter(this);
        const double margin = style()->pixelMetric(QStyle::PM_SliderLength, nullptr, this) / 2.0;
        const double cell =
            (width() - 2 * margin) / static_cast<double>(std::max<std::size_t>(verdicts_.size(), 1));
        for (std::size_t index = 0; index < verdicts_.size(); ++index) {
            // The better the verdict, the thicker the band, so that it does not rest on colour alone.
            const double thickness = verdicts_[index] == Verdict::Guaranteed ? 5
                                     : verdicts_[index] == Verdict::Violated ? 1
                                                                             : 3;
            painter.fillRect(QRectF(margin + cell * static_cast<double>(index), height() - thickness,
                                    cell + 0.5, thickness),
                             currentLook().colour(hueOf(verdicts_[index])));
        }
    }
    QSlider::paintEvent(event);
}

} // namespace dl
