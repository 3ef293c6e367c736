#pragma once

#include "widgets/panels/condition_list.h"

class QToolButton;

namespace dl {

/// "Guaranteed", "Operating region", …
QString verdictTitle(Verdict verdict);

/// The verdict in a sentence, what decides it, and the conditions on σ and γ_Δ. The rest is folded away.
class VerdictPanel : public QWidget {
    Q_OBJECT

public:
    explicit VerdictPanel(QWidget* parent = nullptr);

    void present(const Report& report);
    /// No earlier verdict stays on show while a new one is computed.
    void presentWaiting();

signals:
    void fixWanted(const dl::Fix& fix);

private:
    void presentHead(Verdict verdict, const QString& summary);

    QWidget* head_;
    QLabel* icon_;
    QLabel* title_;
    QLabel* summary_;
    QLabel* holdOut_;
    ConditionList* conditions_;
    QToolButton* fold_;
    QLabel* reason_;
    ConditionList* folded_;
    Verdict verdict_ = Verdict::Undecided;
    QString summaryText_;
};

} // namespace dl
