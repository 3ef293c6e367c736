#include "widgets/panels/measures_text.h"

#include "widgets/look/symbol_text.h"

#include <QStringList>

namespace dl {

QString meanErrorText(const Metrics& metrics, bool diverged) {
    return diverged ? "diverges" : "mean error " + qPercent(metrics.meanErrorPercent) + "%";
}

QString measuresText(const Metrics& metrics, bool diverged) {
    return meanErrorText(metrics, diverged) + (diverged || std::isnan(metrics.jitterPercent)
                                                   ? ""
                                                   : ", jitter " + qPercent(metrics.jitterPercent, 2) + "%");
}

QString remarkOn(const PinnedRun& run) {
    QStringList parts;
    if (run.source == PlantSource::Real) {
        parts << "Measured on a rig.";
    }
    if (run.forecast) {
        const Metrics& expected = run.forecast->metrics;
        parts << "Its forecast is the pale line: " +
                     measuresText(expected, std::isnan(expected.meanErrorPercent)) + ".";
    }
    if (!run.remark.empty()) {
        parts << qText(run.remark);
    }
    return parts.join(' ');
}

} // namespace dl
