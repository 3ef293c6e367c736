#include "app/window/rig/rig_bar.h"

#include "app/window/rig/rig_connection.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QApplication>
#include <QKeyEvent>
#include <QLabel>
#include <QMainWindow>
#include <QPushButton>

namespace dl {
namespace {

const char* rigStateTitle(const RigConnection& connection) {
    constexpr std::array kTitles{"Rig not armed", "Rig armed: by hand", "Rig armed: recording",
                                 "Rig armed: running"};
    if (connection.isStopping()) {
        return "Rig stopping: waiting for the device";
    }
    if (connection.hasOnBoardController()) {
        return connection.status().onBoard == OnBoardController::Running
                   ? "The board runs its own controller"
                   : "The board's controller is stopped";
    }
    return !connection.isArmed() && connection.unsafeStop()
               ? "Rig not armed, but it may still be on"
               : kTitles[static_cast<std::size_t>(connection.activity())];
}

QString rigStateText(const RigConnection& connection) {
    const RigStatus& status = connection.status();
    QStringList readings;
    if (const std::optional<RigSample>& latest = connection.latest()) {
        const Texts names = connection.channelNames();
        for (std::size_t channel = 0; channel < names.size(); ++channel) {
            readings << qText(names[channel]) + " = " + qNumber(latest->readings[channel], 5);
        }
        if (!connection.hasOnBoardController()) {
            readings << (connection.unsafeStop() && !connection.isArmed() ? "input unknown"
                         : std::isnan(latest->input)                      ? "nothing sent"
                                                     : "input = " + qNumber(latest->input, 4));
        }
    } else {
        readings << "waiting for a reading";
    }
    QStringList timing;
    if (status.period) {
        timing << "period " + qNumber(*status.period) + " s";
    }
    if (status.orders > 0) {
        timing << QString("missed periods: %1").arg(status.missed);
    }
    if (status.secondsLeft) {
        const auto seconds = static_cast<long long>(std::ceil(*status.secondsLeft));
        timing << (seconds < 120 ? QString("%1 s left").arg(seconds)
                                 : QString("%1 min left").arg((seconds + 30) / 60));
    }
    return QString("<b>%1</b> &nbsp; %2<br>%3")
        .arg(rigStateTitle(connection), readings.join(", ").toHtmlEscaped(), timing.join(", "));
}

} // namespace

RigBar::RigBar(QMainWindow& window)
    : QToolBar("Rig"), window_(window), state_(new QLabel), stop_(makeStop(this)) {
    setObjectName("rig bar");
    setMovable(false);
    toggleViewAction()->setVisible(false);
    state_->setObjectName("rig state");
    state_->setTextFormat(Qt::RichText);
    state_->setContentsMargins(10, 0, 0, 0);
    // However long the text, it never pushes the button out of the bar.
    state_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    QWidget* room = inRow({state_});
    room->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    addWidget(stop_);
    addWidget(room);
    window.addToolBar(Qt::BottomToolBarArea, this);
    hide();
    qApp->installEventFilter(this);
}

RigBar::~RigBar() {
    setStoppable(false);
}

QPushButton* RigBar::makeStop(QWidget* parent) {
    auto* button = new QPushButton("STOP  (Esc)", parent);
    button->setObjectName("Stop the rig");
    button->setToolTip(
        tooltipHtml("Sends the safe input and disarms the rig, or stops the board's own controller."));
    button->setFocusPolicy(Qt::TabFocus);
    button->setMinimumSize(12 * fontMetrics().height(), 5 * fontMetrics().height() / 2);
    button->setStyleSheet("QPushButton { background: #b3261e; color: white; font-weight: bold; font-size: "
                          "15pt; border: none; border-radius: 5px }"
                          "QPushButton:pressed, QPushButton:focus { background: #7a1712 }");
    connect(button, &QPushButton::pressed, this, &RigBar::stopWanted);
    return button;
}

void RigBar::present(const RigConnection* connection) {
    connected_ = connection != nullptr;
    setVisible(connected_);
    setStoppable(connection != nullptr && connection->canBeStopped());
    if (connection != nullptr) {
        state_->setText(rigStateText(*connection));
    }
}

void RigBar::setStoppable(bool stoppable) {
    if (std::exchange(stoppable_, stoppable) == stoppable) {
        return;
    }
    // The desktop's own dialogs would keep the key, and could not carry the button.
    nativeDialogsWereOff_ =
        stoppable ? QApplication::testAttribute(Qt::AA_DontUseNativeDialogs) : nativeDialogsWereOff_;
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs, stoppable || nativeDialogsWereOff_);
    if (!stoppable && cover_) {
        cover_->deleteLater();
    }
}

void RigBar::coverStopOverDialog() {
    // A modal dialog shuts the window's button off, but not a window that is the dialog's own child.
    QWidget* dialog = stoppable_ ? QApplication::activeModalWidget() : nullptr;
    if (cover_ && cover_->parentWidget() == dialog) {
        return;
    }
    delete cover_;
    if (dialog != nullptr) {
        cover_ = makeStop(dialog);
        cover_->setAutoDefault(false);
        cover_->setWindowFlags(Qt::Tool | Qt::FramelessWindowHint | Qt::WindowDoesNotAcceptFocus);
        cover_->setAttribute(Qt::WA_ShowWithoutActivating);
        cover_->setGeometry({stop_->mapToGlobal(QPoint()), stop_->size()});
        cover_->show();
    }
}

void RigBar::takeEscape(const QKeyEvent& key) {
    if (key.type() == QEvent::KeyRelease) {
        escapeTaken_ = false;
    } else if (!key.isAutoRepeat() && !std::exchange(escapeTaken_, true)) {
        // The release may go to another program.
        QTimer::singleShot(0, this, [this] { escapeTaken_ = false; });
        emit stopWanted();
    }
}

bool RigBar::eventFilter(QObject* watched, QEvent* event) {
    const QEvent::Type type = event->type();
    if (type == QEvent::Close && watched == &window_) {
        emit windowClosing();
    }
    // The key goes on to do its usual work too, such as closing a menu.
    if (connected_ &&
        (type == QEvent::KeyPress || type == QEvent::ShortcutOverride || type == QEvent::KeyRelease) &&
        static_cast<QKeyEvent*>(event)->key() == Qt::Key_Escape) {
        takeEscape(*static_cast<QKeyEvent*>(event));
    } else if (stoppable_ && (type == QEvent::Show || type == QEvent::Hide) && watched->isWidgetType() &&
               static_cast<QWidget*>(watched)->isModal()) {
        QTimer::singleShot(0, this, &RigBar::coverStopOverDialog);
    }
    return false;
}

} // namespace dl
