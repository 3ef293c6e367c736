// File dialogs that remember their folder.
#pragma once

#include <QStringList>

class QWidget;

namespace dl {

/// Empty when the user cancels.
QStringList askToOpen(QWidget* parent, const QString& title, const QString& filter);

/// `suggestion` supplies the ending. Empty when the user cancels.
QString askToSave(QWidget* parent, const QString& title, const QString& suggestion);

} // namespace dl
