#include "app/window/rig/link_questions.h"

#include "app/window/files/file_dialogs.h"
#include "app/window/rig/fmu_dialog.h"
#include "app/window/rig/register_dialog.h"
#include "core/rig/fmu/chosen_variables.h"
#include "core/rig/fmu/fmu_file.h"
#include "widgets/look/symbol_text.h"

#include <QCryptographicHash>
#include <QSettings>

namespace dl {

bool hasSignals(const PortChoice& choice) {
    if (choice.protocol->port == PortKind::Serial) {
        return true;
    }
    try {
        if (choice.protocol->port == PortKind::ModelFile) {
            fmi::chooseVariables(fmi::FmuFile(choice.port).description(), choice.settings);
        } else {
            modbus::registerMapOf(choice.settings);
        }
    } catch (const InputError&) {
        return false;
    }
    return !choice.settings.texts(Key::RigReadings).empty();
}

void askForSignals(const Context& context, const PortChoice& choice, const std::function<void()>& chosen) {
    SignalsDialog* dialog = nullptr;
    if (choice.protocol->port == PortKind::ModelFile) {
        fmi::ModelDescription description = fmi::FmuFile(choice.port).description();
        dialog = new FmuDialog(std::move(description), choice.settings, &context.window);
    } else {
        modbus::ServerAddress server = modbus::parseServerAddress(choice.port);
        dialog = new RegisterDialog(std::move(server), choice.settings, &context.window);
    }
    QObject::connect(dialog, &QDialog::accepted, &context.window, [context, dialog, chosen] {
        if (const Settings wanted = dialog->appliedTo(context.document.settings());
            wanted != context.document.settings()) {
            context.document.edit(wanted, "Choose the rig's signals");
        }
        // Once the dialog has gone, and any connection of its own with it.
        QObject::connect(dialog, &QObject::destroyed, &context.window, chosen, Qt::QueuedConnection);
    });
    dialog->open();
}

bool mayRunForeignCode(QWidget& window, const PortChoice& choice) {
    constexpr qsizetype kMostRemembered = 200;
    constexpr const char* kTrusted = "trusted FMUs";
    if (choice.protocol->port != PortKind::ModelFile) {
        return true;
    }
    const QString digest =
        QCryptographicHash::hash(fmi::FmuFile(choice.port).bytes(), QCryptographicHash::Sha256).toHex();
    QStringList trusted = QSettings().value(kTrusted).toStringList();
    if (trusted.contains(digest)) {
        return true;
    }
    if (!agreesTo(window,
                  qText(choice.port) +
                      " holds program code. It will run with your rights, so it can read and change "
                      "your files. Run it only if you trust where it came from.\n\nYou are asked "
                      "again if the file changes.",
                  "&Run it")) {
        return false;
    }
    trusted.prepend(digest);
    QSettings().setValue(kTrusted, trusted.mid(0, kMostRemembered));
    return true;
}

} // namespace dl
