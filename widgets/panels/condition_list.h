#pragma once

#include "core/verdict/report.h"

#include <QWidget>

class QLabel;

namespace dl {

class WrappingButton;

/// Conditions or findings, each with an icon, its numbers, its advice and a button for its remedy.
class ConditionList : public QWidget {
    Q_OBJECT

public:
    explicit ConditionList(QWidget* parent = nullptr);

    void present(std::span<const Condition> conditions);

signals:
    void fixWanted(const dl::Fix& fix);

private:
    struct Line {
        QWidget* whole;
        QLabel* icon;
        QLabel* text;
        WrappingButton* button;
    };

    void addLine();
    void presentLine(std::size_t index);

    std::vector<Condition> conditions_;
    /// Kept and refilled, since a slider changes the numbers many times a second.
    std::vector<Line> lines_;
};

} // namespace dl
