#include "app/window/rig/register_dialog.h"

#include "core/base/text.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QComboBox>
#include <QGridLayout>
#include <QLabel>
#include <QLineEdit>

namespace dl {
namespace {

QComboBox* boxOfNames(std::span<const std::string_view> names) {
    auto* box = new QComboBox;
    for (const std::string_view name : names) {
        box->addItem(qText(name));
    }
    return box;
}

struct LiveValues {
    QStringList values; ///< one for each row
    QString fault;      ///< the first
};

LiveValues readOnce(const modbus::ServerAddress& server,
                    std::span<const std::optional<modbus::Register>> places, const Progress& progress) {
    constexpr double kTimeout = 1;
    LiveValues live;
    live.values.resize(std::ssize(places));
    // A connection of its own each time leaves none open, for a server that takes only one.
    std::optional<modbus::Client> client;
    for (qsizetype row = 0; row < live.values.size(); ++row) {
        progress.throwIfCancelled();
        try {
            if (!client) {
                client.emplace(server, kTimeout);
            }
            if (const std::optional<modbus::Register>& place = places[row]) {
                live.values[row] = qNumber(place->decode(client->read(*place)), 6);
            }
        } catch (const LinkLost& fault) {
            live.fault = live.fault.isEmpty() ? fault.what() : live.fault;
            if (fault.cause != StopCause::Fault) {
                break;
            }
            live.values[row] = "refused";
        }
    }
    return live;
}

} // namespace

std::array<QWidget*, 7> RegisterDialog::RegisterRow::cells() const {
    return {role, table, address, type, order, scale, value};
}

std::string RegisterDialog::RegisterRow::text() const {
    if (address->text().trimmed().isEmpty() || address->isHidden()) {
        return {};
    }
    const bool swapped =
        order->isEnabled() && order->currentIndex() == static_cast<int>(modbus::WordOrder::LowFirst);
    // A list would take a decimal comma for a separator.
    const QString factor = scale->text().trimmed().replace(',', '.');
    return (table->currentText() + ":" + address->text().trimmed() + ":" + type->currentText() +
            (swapped ? qText(modbus::kSwapped) : "") + (factor.isEmpty() ? "" : "*" + factor))
        .toStdString();
}

std::optional<modbus::Register> RegisterDialog::RegisterRow::parsed() const {
    try {
        return modbus::parseRegister(text(), key);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

RegisterDialog::RegisterDialog(modbus::ServerAddress server, const Settings& settings, QWidget* parent)
    : SignalsDialog("Modbus registers", settings, parent), server_(std::move(server)), grid_(new QGridLayout),
      more_(makeButton("Add a reading", "The first reading is steered to the target. Others are further "
                                        "sensors, or measured disturbances.")),
      fewer_(makeButton("Remove the last", "Removes the last reading.")), reply_(wrappingLabel()) {
    for (int column = 0;
         const char* title : {"", "Table", "Address", "Type", "Word order", "Scale", "Value now"}) {
        grid_->addWidget(new QLabel(QString("<b>%1</b>").arg(title)), 0, column++);
    }
    grid_->setColumnMinimumWidth(6, 13 * fontMetrics().averageCharWidth());
    grid_->setVerticalSpacing(2);
    const Texts& readings = settings.texts(Key::RigReadings);
    addRow(Key::RigInput, "input", settings.text(Key::RigInput));
    for (std::size_t place = 0; place < kMaxStates; ++place) {
        addRow(Key::RigReadings, "reading " + QString::number(place + 1),
               place < readings.size() ? readings[place] : "");
    }
    addRow(Key::RigHeartbeat, "heartbeat", settings.text(Key::RigHeartbeat));
    rows_.front().role->setText("Input u");
    rows_.back().role->setText("Heartbeat");
    rows_.back().role->setToolTip(tooltipHtml(qText(setting(Key::RigHeartbeat).help)));
    rows_.back().address->setPlaceholderText("none");
    reply_->setObjectName("server reply");
    reply_->setTextFormat(Qt::PlainText);
    reply_->setMinimumHeight(2 * fontMetrics().height());

    auto* choices = new QWidget;
    QVBoxLayout* column = stack(choices, {inRow({more_, fewer_, nullptr}), reply_});
    column->insertLayout(0, grid_);
    column->setSpacing(6);
    column->addStretch();
    layOut("Addresses count from 0, as on the wire, so the register that a manual calls 40011 is holding 10. "
           "A value is "
           "the register's number times the scale. Nothing is written until you arm the rig.",
           choices, "How often the registers are read, and the input is written.");
    showReadings(std::clamp<std::size_t>(readings.size(), 1, kMaxStates));

    connect(more_, &QPushButton::clicked, this, [this] { showReadings(readings_ + 1); });
    connect(fewer_, &QPushButton::clicked, this, [this] { showReadings(readings_ - 1); });
    connect(&timer_, &QTimer::timeout, this, &RegisterDialog::poll);
    connect(this, &QDialog::finished, &timer_, &QTimer::stop);
    timer_.start(500);
}

void RegisterDialog::addRow(Key key, const QString& name, const std::string& text) {
    static constexpr std::array<std::string_view, 2> kOrders{"high first", "low first"};
    const bool written = key != Key::RigReadings;
    const RegisterRow& row = rows_.emplace_back(RegisterRow{
        key, new QLabel, boxOfNames(std::span(modbus::kTableNames).first(written ? 1 : 2)), new QLineEdit,
        boxOfNames(modbus::kNumberTypeNames), boxOfNames(kOrders), new QLineEdit, new QLabel});
    row.address->setPlaceholderText("needed");
    row.scale->setPlaceholderText("1");
    try {
        const modbus::Register place = modbus::parseRegister(text, key);
        row.table->setCurrentText(qText(modbus::kTableNames.at(static_cast<std::size_t>(place.table))));
        row.address->setText(QString::number(place.address));
        row.type->setCurrentIndex(static_cast<int>(place.type));
        row.order->setCurrentIndex(static_cast<int>(place.order));
        row.scale->setText(place.scale == 1 ? "" : qText(exactText(place.scale)));
    } catch (const InputError&) {
        // None was given yet, or it names the variable of an FMU.
    }
    for (int column = 0; const char* part : {"role", "table", "address", "type", "order", "scale", "value"}) {
        QWidget* cell = row.cells().at(column);
        cell->setObjectName(name + " " + part);
        cell->setAccessibleName(cell->objectName());
        grid_->addWidget(cell, static_cast<int>(rows_.size()), column++);
    }
    for (const QComboBox* box : {row.table, row.type, row.order}) {
        connect(box, &QComboBox::currentIndexChanged, this, &RegisterDialog::takeEdit);
    }
    for (const QLineEdit* field : {row.address, row.scale}) {
        connect(field, &QLineEdit::textChanged, this, &RegisterDialog::takeEdit);
    }
}

void RegisterDialog::showReadings(std::size_t count) {
    readings_ = count;
    const Texts names = kModbusProtocol.channelNames(count);
    for (std::size_t place = 0; place < rows_.size(); ++place) {
        const bool isReading = rows_[place].key == Key::RigReadings;
        for (QWidget* cell : rows_[place].cells()) {
            cell->setVisible(!isReading || place <= count);
        }
        if (isReading && place <= count) {
            rows_[place].role->setText("Reading " + qText(names[place - 1]));
        }
    }
    more_->setEnabled(count < kMaxStates);
    fewer_->setEnabled(count > 1);
    takeEdit();
    // A dialog does not grow by itself beside a text that wraps.
    layout()->activate();
    resize(width(), layout()->totalHeightForWidth(width()));
}

void RegisterDialog::takeEdit() {
    // What is on its way was read from other registers.
    polling_.abandon();
    for (const RegisterRow& row : rows_) {
        row.order->setEnabled(
            modbus::Register{.type = static_cast<modbus::NumberType>(row.type->currentIndex())}.wordCount() >
            1);
        row.value->clear();
    }
    check();
}

void RegisterDialog::poll() {
    if (polling_.isBusy()) {
        return;
    }
    std::vector<std::optional<modbus::Register>> places;
    std::ranges::transform(rows_, std::back_inserter(places), &RegisterRow::parsed);
    polling_.start(
        {}, [server = server_, places](Progress& progress) { return readOnce(server, places, progress); },
        [this](const LiveValues& live) {
            for (qsizetype row = 0; row < live.values.size(); ++row) {
                rows_[row].value->setText(live.values[row]);
            }
            reply_->setText(live.fault);
        });
}

void RegisterDialog::takeChoices(Settings& settings) {
    const auto needed = std::span(rows_).first(1 + readings_);
    const auto blank = std::ranges::find(needed, "", &RegisterRow::text);
    if (blank != needed.end()) {
        throw InputError("Type the address for “" + blank->role->text().toStdString() + "”.");
    }
    Texts readings;
    std::ranges::transform(needed.subspan(1), std::back_inserter(readings), &RegisterRow::text);
    settings.set(Key::RigInput, rows_.front().text());
    settings.set(Key::RigReadings, readings);
    settings.set(Key::RigHeartbeat, rows_.back().text());
    modbus::registerMapOf(settings);
}

} // namespace dl
