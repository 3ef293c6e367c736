// What the user is asked about files. The dialogs remember their folder.
#pragma once

#include <QString>
#include <QStringList>
#include <array>

class QWidget;

namespace dl {

/// Empty when the user cancels.
QStringList askToOpen(QWidget* parent, const QString& title, const QString& filter);

/// `suggestion` supplies the ending. Empty when the user cancels.
QString askToSave(QWidget* parent, const QString& title, const QString& suggestion);

// Questions that stand between the user and a loss. Each waits for its answer, and Esc gives the safe one.

enum class Answer { Yes, No, Cancel };

/// `answers` label Yes, No and Cancel. Enter gives Yes, or Cancel where Yes has no label and so no button.
Answer ask(QWidget& window, const QString& question, const std::array<QString, 3>& answers);

/// Whether the user chooses the button `loss` over Cancel. Enter cancels too.
bool agreesTo(QWidget& window, const QString& question, const QString& loss);

} // namespace dl
