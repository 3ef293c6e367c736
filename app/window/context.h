// What the parts of the window share.
#pragma once

#include "app/document/checks.h"
#include "app/document/preview_runner.h"
#include "widgets/look/look.h"

#include <QWidget>

namespace dl {

struct Context {
    Document& document;
    Checks& checks;
    PreviewRunner& previews;
    QWidget& window;
    /// Shows a message across the top of the window.
    std::function<void(Hue, const QString&)> tell;

    /// Makes a remedy's changes, or goes where it points.
    std::function<void(const Fix&)> mend;

    void complain(const InputError& fault) const { tell(Hue::Red, QString::fromUtf8(fault.what())); }
    /// Sends the job's faults to complain().
    void watch(const Job& job) const {
        QObject::connect(&job, &Job::failed, &window, [*this](const InputError& fault) { complain(fault); });
    }
};

} // namespace dl
