#pragma once

#include "widgets/look/look.h"

#include <QWidget>

class QLabel;

namespace dl {

/// A message across the top of a view, which stays until it is closed or replaced.
class Banner : public QWidget {
    Q_OBJECT

public:
    explicit Banner(const QString& name, QWidget* parent = nullptr);

    /// Hides the banner when both texts are empty.
    void present(Hue hue, const QString& text, const QString& heading = {});

private:
    void restyle();

    QLabel* label_;
    Hue hue_ = Hue::Grey;
};

} // namespace dl
