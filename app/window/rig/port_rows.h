// The rows of the Rig tab that say what to connect to.
#pragma once

#include "app/rig/port_choice.h"

#include <QWidget>

#include <map>

class QComboBox;
class QLabel;
class QPushButton;

namespace dl {

class PortRows : public QWidget {
    Q_OBJECT

public:
    PortRows();

    /// Without its settings. Throws InputError.
    PortChoice choice() const;
    void choose(const Protocol& protocol, const QString& port);
    void listPorts();

signals:
    /// Those of a link that is not serial.
    void signalsWanted();

private:
    const Protocol& protocol() const;
    void presentKind();
    void find();

    QLabel* portLabel_;
    QComboBox* port_;
    QPushButton* find_;
    QComboBox* protocol_;
    QComboBox* baud_;
    QLabel* baudLabel_;
    QPushButton* signals_;
    PortKind kind_ = PortKind::Serial;
    std::map<PortKind, QString> typed_; ///< under the other kinds
};

} // namespace dl
