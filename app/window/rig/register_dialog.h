#pragma once

#include "app/document/job.h"
#include "app/window/rig/signals_dialog.h"
#include "core/rig/modbus/client.h"

#include <QTimer>

class QComboBox;
class QGridLayout;
class QLineEdit;

namespace dl {

/// A table of Modbus registers with their live values. It only ever reads.
class RegisterDialog : public SignalsDialog {
    Q_OBJECT

public:
    RegisterDialog(modbus::ServerAddress server, const Settings& settings, QWidget* parent);

private:
    struct RegisterRow {
        Key key;
        QLabel* role;
        QComboBox* table;
        QLineEdit* address;
        QComboBox* type;
        QComboBox* order;
        QLineEdit* scale;
        QLabel* value;

        std::array<QWidget*, 7> cells() const;
        /// As a setting has it. Empty while it has no address.
        std::string text() const;
        std::optional<modbus::Register> parsed() const;
    };

    void addRow(Key key, const QString& name, const std::string& text);
    void showReadings(std::size_t count);
    void takeEdit();
    void poll();
    void takeChoices(Settings& settings) override;

    modbus::ServerAddress server_;
    QGridLayout* grid_;
    /// The input, all the readings that there can be, and the heartbeat.
    std::vector<RegisterRow> rows_;
    std::size_t readings_ = 1; ///< of those, the ones in view
    QPushButton* more_;
    QPushButton* fewer_;
    QLabel* reply_;
    QTimer timer_;
    Job polling_;
};

} // namespace dl
