#include "core/rig/fmu/fmu_process.h"
#include "tests/support/suite.h"
#include "widgets/look/look.h"

#include <QApplication>
#include <QTemporaryDir>

int main(int argc, char** argv) {
    dl::fmi::hostFmuIfAsked({argv, argv + argc});
    // The tests must neither read nor touch the user's own layout, recent files and autosaves.
    const QTemporaryDir home;
    qputenv("XDG_CONFIG_HOME", home.filePath("config").toUtf8());
    qputenv("XDG_DATA_HOME", home.filePath("data").toUtf8());
    qputenv("XDG_RUNTIME_DIR", home.path().toUtf8());
    const QApplication application(argc, argv);
    QApplication::setOrganizationName("DirectLoop");
    QApplication::setApplicationName("directloop");
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    QApplication::setQuitOnLastWindowClosed(false);
    dl::Theme::instance().setLook({});
    return dl::test::runSuites(QApplication::arguments());
}
