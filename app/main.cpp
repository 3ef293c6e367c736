#include "app/cli/command_line.h"
#include "app/window/main_window.h"
#include "app/window/rig/rig_page.h"
#include "core/platform/process.h"
#include "core/rig/fmu/fmu_process.h"

#include <QApplication>
#include <QSettings>

#include <iostream>

namespace {

int runWindow(const dl::Source& source, char** argv) {
    if (!dl::platform::hasDisplay() && qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
        throw dl::InputError(
            "There is no display to open the window on. The subcommands need none: see directloop --help.");
    }
    // The arguments are ours alone.
    int argc = 1;
    const QApplication application(argc, argv);
    QApplication::setOrganizationName("DirectLoop");
    QApplication::setApplicationName("directloop");
    QApplication::setDesktopFileName("directloop");
    const bool darkDesktop = QApplication::palette().window().color().lightness() < 128;
    dl::Theme::instance().setLook({.dark = QSettings().value("dark", darkDesktop).toBool()});

    dl::MainWindow window;
    window.show();
    window.start(source);
    const int status = QApplication::exec();
    return window.findChild<dl::RigPage*>()->leftRigUnsafe() ? static_cast<int>(dl::ExitStatus::NotMet)
                                                             : status;
}

} // namespace

int main(int argc, char** argv) {
    dl::fmi::hostFmuIfAsked({argv, argv + argc});
    dl::platform::prepareOutput();
    try {
        const dl::Invocation invocation =
            dl::parseCommandLine(dl::platform::argumentsOfProcess({argv, argv + argc}));
        return invocation.subcommand.empty()
                   ? runWindow(invocation.source, argv)
                   : static_cast<int>(dl::runSubcommand(invocation, {std::cin, std::cout, std::cerr}));
    } catch (const std::exception& error) {
        std::cerr << "directloop: " << error.what() << '\n';
        return static_cast<int>(dl::ExitStatus::BadInput);
    }
}
