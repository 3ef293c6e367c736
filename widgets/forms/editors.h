// The controls that edit one setting. All speak in the setting's text form, and none judges a value.
#pragma once

#include "core/settings/catalog.h"
#include "core/stability/verdict.h"

#include <QWidget>

namespace dl {

/// Edits of one drag share a gesture, so that they undo as one step.
enum class Gesture : int { None = 0 };
Gesture newGesture();

enum class EditorStyle { Usual, Slider, LogSlider, Stepper, Menu, Lines, Formula };

struct MenuEntry {
    QString label;
    QString text;

    bool operator==(const MenuEntry&) const = default;
};

/// What an editor shows.
struct Shown {
    QString text;    ///< empty when the value is automatic
    QString inForce; ///< what the automatic choice came to, if known
};

class Editor : public QWidget {
    Q_OBJECT

public:
    virtual void present(const Shown& shown) = 0;
    virtual void setSliderRange(Interval /*range*/) {}
    /// Shows under a slider the verdict that each of its values would give. A null function clears it.
    virtual void setVerdicts(const std::function<Verdict(double value)>& /*verdictAt*/) {}
    virtual void setMenu(const std::vector<MenuEntry>& /*entries*/) {}
    /// Keeps a refused formula in view until the setting changes, with the place of its fault selected. The
    /// place counts bytes of the text as UTF-8.
    virtual void keepRefused(const QString& /*text*/, std::size_t /*offset*/, std::size_t /*length*/) {}

signals:
    /// An empty text asks for the default.
    void edited(const QString& text, dl::Gesture gesture);

protected:
    /// Lays out the controls, and keeps the wheel for scrolling until one of them has the focus.
    void hold(std::initializer_list<QWidget*> controls);
    bool eventFilter(QObject* watched, QEvent* event) override;
};

/// The main control takes the setting's key as its object name.
Editor* makeEditor(const Setting& setting, EditorStyle style);

} // namespace dl
