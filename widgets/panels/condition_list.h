#pragma once

#include "core/stability/report.h"

#include <QTextBrowser>

namespace dl {

/// Conditions or findings, each with an icon, its numbers and its advice.
class ConditionList : public QTextBrowser {
    Q_OBJECT

public:
    explicit ConditionList(QWidget* parent = nullptr);

    void present(std::span<const Condition> conditions);

private:
    void layOut();

    std::vector<Condition> conditions_;
};

} // namespace dl
