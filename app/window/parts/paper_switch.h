#pragma once

#include "app/window/pages/page.h"

class QCheckBox;
class QLabel;

namespace dl {

/// Turns off all that the program adds to the paper's controller. That is the preset `paper` without the
/// shaper, which the preset alone keeps.
class PaperSwitch : public Page {
    Q_OBJECT

public:
    explicit PaperSwitch(const Context& context);

protected:
    void refresh() override;

private:
    void toggle();
    /// The additions that are in force, or would stay so under the preset.
    std::vector<Key> additions() const;

    QCheckBox* box_;
    QLabel* note_;
};

} // namespace dl
