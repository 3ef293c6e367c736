#pragma once

#include "app/window/context.h"

namespace dl {

class EquationDialog;

/// Checks the equations as they are typed, and then edits the document. It lives as long as its dialog.
class EquationFlow : public QObject {
    Q_OBJECT

public:
    explicit EquationFlow(const Context& context);

private:
    void check();

    Settings settings_;
    StageCache earlier_;
    EquationDialog* dialog_;
    Job job_;
};

} // namespace dl
