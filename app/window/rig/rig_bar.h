// The state of a connected rig and its Stop button, along the bottom of the window whichever tab is shown.
#pragma once

#include <QPointer>
#include <QToolBar>

class QKeyEvent;
class QLabel;
class QMainWindow;
class QPushButton;

namespace dl {

class RigConnection;

class RigBar : public QToolBar {
    Q_OBJECT

public:
    /// It joins the window, hidden.
    explicit RigBar(QMainWindow& window);
    ~RigBar() override;

    /// Null when no rig is connected.
    void present(const RigConnection* connection);

signals:
    void stopWanted();
    void windowClosing();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QPushButton* makeStop(QWidget* parent);
    void setStoppable(bool stoppable);
    void coverStopOverDialog();
    void takeEscape(const QKeyEvent& key);

    QMainWindow& window_;
    QLabel* state_;
    QPushButton* stop_;
    QPointer<QPushButton> cover_;
    bool connected_ = false;
    bool stoppable_ = false;
    bool escapeTaken_ = false; ///< while one press goes from widget to widget
    bool nativeDialogsWereOff_ = false;
};

} // namespace dl
