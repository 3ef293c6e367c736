// Questions that stand between the user and a loss. Each waits for its answer, and Esc gives the safe one.
#pragma once

#include <QString>
#include <array>

class QWidget;

namespace dl {

enum class Answer { Yes, No, Cancel };

/// `answers` label Yes, No and Cancel. Enter gives Yes, or Cancel where Yes has no label and so no button.
Answer ask(QWidget& window, const QString& question, const std::array<QString, 3>& answers);

/// Whether the user chooses the button `loss` over Cancel. Enter cancels too.
bool agreesTo(QWidget& window, const QString& question, const QString& loss);

} // namespace dl
