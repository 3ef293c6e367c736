#pragma once

#include "app/window/pages/page.h"

namespace dl {

class SettingsForm;

/// The few settings that a lesson needs, for presentation mode.
class ControlsPage : public Page {
    Q_OBJECT

public:
    explicit ControlsPage(const Context& context);

protected:
    void refresh() override;

private:
    void rebuild();

    std::vector<Key> keys_;
    SettingsForm* form_ = nullptr;
};

} // namespace dl
