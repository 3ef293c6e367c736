#pragma once

#include <QPushButton>

namespace dl {

/// A button whose text breaks into lines where the panel around it is too narrow for one.
class WrappingButton : public QPushButton {
    Q_OBJECT

public:
    /// `panel` must hold it, and take its own width from outside.
    WrappingButton(QWidget& panel, const QString& help);

    /// Plain text.
    void setLabel(const QString& label);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void wrap();

    QWidget& panel_;
    QString label_;
};

} // namespace dl
