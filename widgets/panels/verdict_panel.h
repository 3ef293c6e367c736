#pragma once

#include "widgets/panels/condition_list.h"

class QToolButton;

namespace dl {

/// "Guaranteed", "Operating region", …
QString verdictTitle(Verdict verdict);
QString headlineOf(const Report& report);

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
    struct Head {
        Verdict verdict = Verdict::Undecided;
        bool loopHolds = false;
        QString title;
        QString summary;
        QString margins;

        bool operator==(const Head&) const = default;
    };

    void presentHead(const Head& head);

    QWidget* head_;
    QLabel* icon_;
    QLabel* title_;
    QLabel* summary_;
    QLabel* margins_;
    QLabel* holdOut_;
    ConditionList* conditions_;
    QToolButton* fold_;
    QLabel* reason_;
    ConditionList* folded_;
    Head shown_;
};

} // namespace dl
