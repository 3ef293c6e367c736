#pragma once

#include "widgets/panels/condition_list.h"

class QLabel;

namespace dl {

/// "Guaranteed", "Operating region", …
QString verdictTitle(Verdict verdict);

/// The verdict, and under it each condition.
class VerdictPanel : public QWidget {
    Q_OBJECT

public:
    explicit VerdictPanel(QWidget* parent = nullptr);

    void present(const Report& report);
    /// No earlier verdict stays on show while a new one is computed.
    void presentWaiting();

private:
    void presentHead(Verdict verdict, const QString& summary);

    QWidget* head_;
    QLabel* icon_;
    QLabel* title_;
    QLabel* summary_;
    ConditionList* conditions_;
    Verdict verdict_ = Verdict::Undecided;
    QString summaryText_;
};

} // namespace dl
