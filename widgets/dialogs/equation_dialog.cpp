#include "widgets/dialogs/equation_dialog.h"

#include "widgets/look/icons.h"
#include "widgets/look/symbol_text.h"

#include <QDialogButtonBox>
#include <QFontDatabase>
#include <QGridLayout>
#include <QLabel>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QPushButton>

namespace dl {

EquationDialog::EquationDialog(const QString& equations, QWidget* parent)
    : FormDialog("Plant equations", "Use this plant", parent), text_(new QPlainTextEdit),
      form_(new SettingsForm), icon_(new QLabel), status_(wrappingLabel()) {
    setObjectName("equations");
    text_->setObjectName("equation text");
    text_->setAccessibleName("Equations");
    QFont fixed = QFontDatabase::systemFont(QFontDatabase::FixedFont);
    fixed.setPointSizeF(font().pointSizeF() * 1.1);
    text_->setFont(fixed);
    text_->setTabChangesFocus(true);
    text_->setPlainText(equations);
    status_->setObjectName("equation status");
    status_->setMinimumHeight(2 * fontMetrics().height());
    form_->addHeading("Actuator and experiment");
    form_->add(
        {Key::InputMin, Key::InputMax, Key::PlantPeriod, Key::PlantInitial, Key::PlantNoise, Key::DataHold});
    form_->setFixedWidth(fontMetrics().averageCharWidth() * 42);

    connect(text_, &QPlainTextEdit::textChanged, this, &EquationDialog::typed);

    auto* grid = new QGridLayout(this);
    grid->addWidget(wrappingLabel("Write x' = … for a continuous state, x+ = … for a discrete one, and k = "
                                  "0.2 for a constant. The input is u. "
                                  "An unstable plant also needs a rough controller for its experiment: "
                                  "feedback = …, of the states and a setpoint y in −1…1."),
                    0, 0, 1, 3);
    grid->addWidget(text_, 1, 0, 1, 2);
    grid->addWidget(form_, 1, 2);
    grid->addWidget(icon_, 2, 0);
    grid->addWidget(status_, 2, 1, 1, 2);
    grid->addWidget(buttons(), 3, 0, 1, 3);
    grid->setColumnStretch(1, 1);
    grid->setRowStretch(1, 1);
    text_->setFocus();
    resize(fontMetrics().averageCharWidth() * 120, fontMetrics().height() * 28);
}

void EquationDialog::reject() {
    if (text_->document()->isModified()) {
        QMessageBox question(QMessageBox::Question, "DirectLoop", "Discard the changes to these equations?",
                             QMessageBox::NoButton, this);
        const QPushButton* discard = question.addButton("&Discard", QMessageBox::DestructiveRole);
        QPushButton* keep = question.addButton("&Keep editing", QMessageBox::RejectRole);
        question.setDefaultButton(keep);
        question.exec();
        if (question.clickedButton() != discard) {
            return;
        }
    }
    FormDialog::reject();
}

QString EquationDialog::equations() const {
    return text_->toPlainText();
}

void EquationDialog::presentChecking() {
    text_->setExtraSelections({});
    presentStatus(Status::Undecided, "Trying the plant…");
}

void EquationDialog::presentValid(const QString& summary) {
    presentStatus(Status::Pass, summary);
}

void EquationDialog::presentFault(const QString& message, std::size_t offset, std::size_t length) {
    const QByteArray bytes = equations().toUtf8();
    const auto positionAt = [&](std::size_t byte) {
        return static_cast<int>(QString::fromUtf8(bytes.left(static_cast<qsizetype>(byte))).size());
    };
    QTextEdit::ExtraSelection mark{QTextCursor(text_->document()), {}};
    mark.cursor.setPosition(positionAt(offset));
    mark.cursor.setPosition(positionAt(offset + length), QTextCursor::KeepAnchor);
    mark.format.setUnderlineStyle(QTextCharFormat::WaveUnderline);
    mark.format.setUnderlineColor(currentLook().colour(Hue::Red));
    mark.format.setBackground(currentLook().tint(Hue::Red, 0.25));
    text_->setExtraSelections({mark});
    presentStatus(Status::Fail, message);
}

void EquationDialog::presentStatus(Status status, const QString& text) {
    icon_->setPixmap(statusPixmap(status, fontMetrics().height()));
    status_->setText(symbolHtml(text));
    setAcceptable(status == Status::Pass);
}

} // namespace dl
