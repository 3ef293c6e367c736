#include "app/window/rig/port_rows.h"

#include "app/rig/serial_stream.h"
#include "app/window/files/file_dialogs.h"
#include "core/base/error.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QComboBox>
#include <QLabel>
#include <QLineEdit>

namespace dl {
namespace {

struct PortWords {
    const char* label;
    const char* placeholder;
    const char* help;
    const char* findHelp;
    const char* signalsButton;
};

const PortWords& wordsFor(PortKind kind) {
    static constexpr std::array<PortWords, 3> kWords{
        {{"Port", "",
          "Choose a port, or type its path. demo is a built-in heater, and demo:50 the same at 50 times the "
          "speed.",
          "Lists the ports again.", ""},
         {"File", "model.fmu", "Type the path of an FMU, find it, or drop it on the window.", "Opens an FMU.",
          "Variables…"},
         {"Server", "host:502",
          "Type the server's address as HOST:PORT, or as HOST:PORT/UNIT for a unit other than 1.", "",
          "Registers…"}}};
    return kWords.at(static_cast<std::size_t>(kind));
}

QComboBox* portBox(const QString& name, const QStringList& entries, const QString& help) {
    auto* box = new QComboBox;
    box->setObjectName(name);
    box->setAccessibleName(name);
    box->setToolTip(tooltipHtml(help));
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(5);
    box->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    box->setInsertPolicy(QComboBox::NoInsert);
    box->addItems(entries);
    return box;
}

QComboBox* protocolBox() {
    QStringList names;
    QStringList help;
    for (const Protocol* protocol : protocols()) {
        names << qText(protocol->name);
        help << names.back() + ": " + qText(protocol->help) + ".";
    }
    return portBox("Protocol", names, help.join(" "));
}

} // namespace

PortRows::PortRows()
    : portLabel_(new QLabel), port_(portBox("Port", {}, {})), find_(makeButton("Find", {})),
      protocol_(protocolBox()),
      baud_(portBox("Baud rate", {"115200", "57600", "9600"},
                    "The speed of the serial line, as the device's program sets it.")),
      baudLabel_(new QLabel("baud")), signals_(makeButton("Signals", "Chooses the input and the readings.")) {
    port_->setEditable(true);
    baud_->setEditable(true);
    find_->setMaximumWidth(3 * fontMetrics().height());
    stack(this, {inRow({portLabel_, port_, find_}), inRow({protocol_, baud_, baudLabel_, signals_})})
        ->setSpacing(4);
    connect(find_, &QPushButton::clicked, this, &PortRows::find);
    connect(signals_, &QPushButton::clicked, this, &PortRows::signalsWanted);
    connect(protocol_, &QComboBox::currentIndexChanged, this, &PortRows::presentKind);
    presentKind();
}

const Protocol& PortRows::protocol() const {
    return *protocols()[protocol_->currentIndex()];
}

void PortRows::presentKind() {
    if (const PortKind before = std::exchange(kind_, protocol().port); before != kind_) {
        typed_[before] = port_->currentText();
        port_->clear();
        port_->setCurrentText(typed_[kind_]);
        listPorts();
    }
    const PortWords& words = wordsFor(kind_);
    portLabel_->setText(words.label);
    port_->lineEdit()->setPlaceholderText(words.placeholder);
    port_->setToolTip(tooltipHtml(words.help));
    find_->setToolTip(tooltipHtml(words.findHelp));
    find_->setVisible(kind_ != PortKind::NetworkAddress);
    signals_->setText(words.signalsButton);
    signals_->setVisible(kind_ != PortKind::Serial);
    baud_->setVisible(kind_ == PortKind::Serial);
    baudLabel_->setVisible(kind_ == PortKind::Serial);
}

void PortRows::listPorts() {
    if (kind_ != PortKind::Serial) {
        return;
    }
    const QString typed = port_->currentText();
    port_->clear();
    port_->addItems({"demo:50", "demo"});
    for (const FoundPort& found : findSerialPorts()) {
        port_->addItem(qText(found.path));
        port_->setItemData(port_->count() - 1, tooltipHtml(qText(found.description)), Qt::ToolTipRole);
    }
    if (!typed.isEmpty()) {
        port_->setCurrentText(typed);
    }
}

void PortRows::find() {
    if (kind_ == PortKind::Serial) {
        listPorts();
    } else if (const QStringList files = askToOpen(window(), "Open an FMU", "FMUs (*.fmu);;All files (*)");
               !files.isEmpty()) {
        port_->setCurrentText(files.front());
        emit signalsWanted();
    }
}

void PortRows::choose(const Protocol& protocol, const QString& port) {
    protocol_->setCurrentText(qText(protocol.name));
    port_->setCurrentText(port);
}

PortChoice PortRows::choice() const {
    const std::string port = port_->currentText().trimmed().toStdString();
    if (port.empty()) {
        throw InputError(wordsFor(kind_).help);
    }
    return {port, &protocol(),
            kind_ == PortKind::Serial ? baudOf(baud_->currentText().toStdString()) : kUsualBaud};
}

} // namespace dl
