#include "widgets/look/look.h"

#include <QApplication>
#include <QPalette>
#include <QScreen>
#include <QToolTip>

namespace dl {
namespace {

QPalette paletteFor(const Look& look) {
    const QColor window = look.dark ? QColor(0x2A2E33) : QColor(0xF3F4F6);
    QPalette palette(look.dark ? QColor(0x3A3F46) : QColor(0xF8F9FA), window);
    for (const QPalette::ColorRole role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, look.colour(Hue::Ink));
        palette.setColor(QPalette::Disabled, role, look.tint(Hue::Ink, 0.4));
    }
    palette.setColor(QPalette::Base, look.paper());
    palette.setColor(QPalette::ToolTipBase, look.paper());
    palette.setColor(QPalette::AlternateBase, window);
    palette.setColor(QPalette::PlaceholderText, look.colour(Hue::Grey));
    palette.setColor(QPalette::Highlight, QColor(0x0072B2));
    palette.setColor(QPalette::Disabled, QPalette::Highlight, look.tint(Hue::Ink, 0.2));
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, look.colour(Hue::Blue));
    return palette;
}

} // namespace

QColor Look::colour(Hue hue) const {
    constexpr std::array<QRgb, 14> kOnLight{0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0x56B4E9,
                                            0xC94A00, 0xB0A000, 0x1F2328, 0x6B727A, 0x5B2FBF,
                                            0x7A4B1E, 0x76B900, 0xD0108A, 0x00565C};
    constexpr std::array<QRgb, 14> kOnDark{0x56B4E9, 0xF0B030, 0x2EC49A, 0xDD92BD, 0xA6DBFA,
                                           0xFF7F45, 0xF0E442, 0xE6E8EB, 0x9AA2AB, 0x9D7BFF,
                                           0xB98A5A, 0xA5E03A, 0xFF4FB8, 0x1F8F96};
    return (dark ? kOnDark : kOnLight)[static_cast<std::size_t>(hue)];
}

QColor Look::tint(Hue hue, double strength) const {
    const QColor full = colour(hue);
    const QColor base = paper();
    const auto mix = [&](int from, int to) { return qRound(from + strength * (to - from)); };
    return {mix(base.red(), full.red()), mix(base.green(), full.green()), mix(base.blue(), full.blue())};
}

QColor Look::paper() const {
    return dark ? QColor(0x1C1F23) : QColor(Qt::white);
}

Hue hueOf(Verdict verdict) {
    return std::array{Hue::Green, Hue::Blue, Hue::Red, Hue::Grey}[static_cast<std::size_t>(verdict)];
}

Hue hueOf(Status status) {
    return std::array{Hue::Green, Hue::Red, Hue::Grey, Hue::Orange}[static_cast<std::size_t>(status)];
}

Hue hueOfSeries(std::size_t index) {
    // As many as there can be pinned runs, with the most alike furthest apart.
    constexpr std::array kSeries{Hue::Blue, Hue::Orange, Hue::Green, Hue::Purple,  Hue::Violet, Hue::Red,
                                 Hue::Sky,  Hue::Brown,  Hue::Lime,  Hue::Magenta, Hue::Teal,   Hue::Yellow};
    return kSeries[index % kSeries.size()];
}

Theme& Theme::instance() {
    static Theme theme;
    return theme;
}

Theme::Theme() : normalFont_(QApplication::font()) {
    // The one style that honours a palette on every desktop.
    QApplication::setStyle("Fusion");
    // Most other fonts misplace the hats of δ̂ and γ̂.
    normalFont_.setFamilies({"Noto Sans", normalFont_.family()});
}

void Theme::setLook(const Look& look) {
    look_ = look;
    QFont font = normalFont_;
    // As large as the screen's height leaves room for.
    const double large = std::clamp(QApplication::primaryScreen()->size().height() / 640.0, 1.2, 1.6);
    font.setPointSizeF(normalFont_.pointSizeF() * (look.presenting ? large : 1));
    QApplication::setFont(font);
    QApplication::setPalette(paletteFor(look));
    QToolTip::setPalette(paletteFor(look));
    emit changed();
}

} // namespace dl
