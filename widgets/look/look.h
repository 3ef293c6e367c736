// Colours, type size and line weight. The curve colours are Okabe and Ito's, which colour-blind people tell
// apart.
#pragma once

#include "core/stability/verdict.h"

#include <QColor>
#include <QFont>
#include <QObject>

namespace dl {

enum class Hue {
    Blue,
    Orange,
    Green,
    Purple,
    Sky,
    Red,
    Yellow,
    Ink,
    Grey,
    Violet,
    Brown,
    Lime,
    Magenta,
    Teal
};

struct Look {
    bool dark = false;
    bool presenting = false;

    QColor colour(Hue hue) const;
    /// The hue thinned toward the paper, for areas.
    QColor tint(Hue hue, double strength) const;
    QColor paper() const;
    double lineWidth() const { return presenting ? 3 : 1.5; }
};

Hue hueOf(Verdict verdict);
Hue hueOf(Status status);
/// For the n-th of several like curves.
Hue hueOfSeries(std::size_t index);

/// The application's look. Widgets that paint themselves follow its signal.
class Theme : public QObject {
    Q_OBJECT

public:
    static Theme& instance();

    const Look& look() const { return look_; }
    void setLook(const Look& look);

signals:
    void changed();

private:
    Theme();

    Look look_;
    QFont normalFont_;
};

inline const Look& currentLook() {
    return Theme::instance().look();
}

} // namespace dl
