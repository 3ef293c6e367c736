#pragma once

#include <QDialog>

class QDialogButtonBox;

namespace dl {

/// A dialog whose input is checked as it is typed, and which can be accepted only while that input is good.
class FormDialog : public QDialog {
    Q_OBJECT

public:
    FormDialog(const QString& title, const QString& acceptText, QWidget* parent);

protected:
    QDialogButtonBox* buttons() const { return buttons_; }
    void setAcceptable(bool acceptable);
    void showEvent(QShowEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    QDialogButtonBox* buttons_;
    QPushButton* accept_;
};

} // namespace dl
