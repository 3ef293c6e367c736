#pragma once

#include <QWidget>

class QTextBrowser;

namespace dl {

/// The pages of docs/, which are built into the program.
class ManualWindow : public QWidget {
    Q_OBJECT

public:
    explicit ManualWindow(QWidget* parent);

    /// By its name in docs/.
    void turnTo(const QString& page);

private:
    QTextBrowser* browser_;
};

} // namespace dl
