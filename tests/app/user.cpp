#include "tests/app/user.h"

namespace dl::test {
namespace {

/// Gives the rows of a fold that has just been opened their size, and lets nothing else happen.
void layOut() {
    constexpr int kDeepestNesting = 6;
    for (int level = 0; level < kDeepestNesting; ++level) {
        QCoreApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
    }
}

} // namespace

User::User(const Source& source, const QString& recovery) {
    window.resize(1280, 720);
    window.show();
    if (!recovery.isEmpty()) {
        willAnswer(recovery);
    }
    window.start(source);
    waitFor([this] { return window.document().isReady(); }, "the first session");
    settle();
}

void User::waitForText(const QString& name, const QString& text) const {
    waitFor(
        [&] {
            auto* holder = window.findChild<QWidget*>(name);
            if (holder == nullptr) {
                return false;
            }
            const QList<QLabel*> labels = holder->findChildren<QLabel*>() << qobject_cast<QLabel*>(holder);
            return std::ranges::any_of(labels, [&](const QLabel* label) {
                return label != nullptr && label->isVisible() && label->text().contains(text);
            });
        },
        qPrintable(text));
}

void User::waitFor(const std::function<bool()>& condition, const char* what) {
    // Far beyond any need: this catches a hang and says nothing of speed.
    constexpr int kPatience = 400'000;
    if (!QTest::qWaitFor(condition, kPatience)) {
        throw std::runtime_error(std::string("Waited in vain for ") + what);
    }
}

void User::settle() {
    do {
        waitFor([] { return Job::busyJobs().empty(); }, "background work");
        QTest::qWait(25);
    } while (!Job::busyJobs().empty());
}

void User::runToTheEnd() {
    choose("speed", "flat out");
    press(Qt::Key_Space);
    waitFor([this] { return !window.document().isTraining() && !window.document().playback().isRunning(); },
            "the end of the run");
    settle();
}

QWidget* User::findShown(const QString& name, const QMetaObject& type) {
    layOut();
    const QWidget* within =
        QApplication::activeModalWidget() != nullptr ? QApplication::activeModalWidget() : &window;
    for (QWidget* widget : within->findChildren<QWidget*>(name)) {
        if (widget->isVisible() && !widget->size().isEmpty() && type.cast(widget) != nullptr) {
            return widget;
        }
    }
    throw std::runtime_error("Nothing named " + name.toStdString() + " is shown");
}

QString User::read(const QString& label) {
    QWidget& whole = find(label);
    QList<QLabel*> parts = whole.findChildren<QLabel*>();
    parts.prepend(qobject_cast<QLabel*>(&whole));
    QStringList lines;
    for (const QLabel* part : parts) {
        if (part != nullptr && (part == &whole || part->isVisibleTo(&whole)) && !part->text().isEmpty()) {
            lines << QTextDocumentFragment::fromHtml(part->text()).toPlainText();
        }
    }
    return lines.join('\n');
}

QStringList User::clippedButtons() const {
    QStringList clipped;
    for (const QAbstractButton* button : window.findChildren<QAbstractButton*>()) {
        const int shown = button->visibleRegion().boundingRect().width();
        const int needed = button->fontMetrics().size(Qt::TextShowMnemonic, button->text()).width() + 6;
        if (button->isVisible() && !button->text().isEmpty() && shown > 0 &&
            shown < std::max(needed, button->width())) {
            clipped << button->text();
        }
    }
    return clipped;
}

void User::unfoldTo(const QString& name) {
    const QWidget* within =
        QApplication::activeModalWidget() != nullptr ? QApplication::activeModalWidget() : &window;
    const QList<QWidget*> named = within->findChildren<QWidget*>(name);
    layOut();
    if (std::ranges::any_of(named, &QWidget::isVisible)) {
        return;
    }
    for (QWidget* widget : named) {
        QWidgetList closed;
        for (QWidget* part = widget; part != within; part = part->parentWidget()) {
            if (part->isHidden()) {
                closed.prepend(part);
            }
        }
        for (QWidget* holder : closed) {
            // A fold stands right above what it holds.
            const QLayout* column = holder->parentWidget()->layout();
            QLayoutItem* above =
                column != nullptr ? column->itemAt(std::max(column->indexOf(holder) - 1, 0)) : nullptr;
            auto* fold = above != nullptr ? qobject_cast<QToolButton*>(above->widget()) : nullptr;
            if (fold != nullptr && fold->isVisible() && fold->arrowType() == Qt::RightArrow) {
                QTest::mouseClick(fold, Qt::LeftButton);
                layOut();
            }
        }
    }
}

void User::press(QKeyCombination key) {
    window.activateWindow();
    waitFor([this] { return window.isActiveWindow(); }, "the window to be active");
    QTest::keyClick(window.windowHandle(), key.key(), key.keyboardModifiers());
}

void User::click(const QString& name) {
    unfoldTo(name);
    auto& widget = find(name);
    QTest::mouseClick(&widget, Qt::LeftButton, {},
                      qobject_cast<QCheckBox*>(&widget) != nullptr ? QPoint(6, widget.height() / 2)
                                                                   : widget.rect().center());
}

void User::type(const QString& field, const QString& text) {
    unfoldTo(field);
    auto& widget = find(field);
    widget.setFocus();
    QTest::keyClick(&widget, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClick(&widget, Qt::Key_Delete);
    QTest::keyClicks(&widget, text);
    QTest::keyClick(&widget, Qt::Key_Return,
                    qobject_cast<QPlainTextEdit*>(&widget) != nullptr ? Qt::ControlModifier : Qt::NoModifier);
    widget.clearFocus();
}

void User::choose(const QString& menu, const QString& entry) {
    unfoldTo(menu);
    auto& box = find<QComboBox>(menu);
    const int row = box.findText(entry);
    if (row < 0) {
        throw std::runtime_error(menu.toStdString() + " does not offer " + entry.toStdString());
    }
    QTest::mouseClick(&box, Qt::LeftButton);
    QTest::keyClick(box.view(), Qt::Key_Home);
    for (int down = 0; down < row; ++down) {
        QTest::keyClick(box.view(), Qt::Key_Down);
    }
    QTest::keyClick(box.view(), Qt::Key_Return);
    box.clearFocus();
}

void User::drag(const QString& name, QPointF from, QPointF to, const std::function<void()>& atEachMove) {
    constexpr int kMoves = 8;
    unfoldTo(name);
    auto& widget = find(name);
    const auto at = [&](double share) {
        const QPointF place = from + share * (to - from);
        return QPointF(place.x() * widget.width(), place.y() * widget.height()).toPoint();
    };
    QTest::mousePress(&widget, Qt::LeftButton, {}, at(0));
    for (int move = 1; move <= kMoves; ++move) {
        QTest::mouseMove(&widget, at(static_cast<double>(move) / kMoves));
        if (atEachMove) {
            atEachMove();
        }
    }
    QTest::mouseRelease(&widget, Qt::LeftButton, {}, at(1));
}

void User::pickFromMenu(const QString& action) {
    auto* item = window.menuBar()->findChild<QAction*>(action);
    if (item == nullptr) {
        throw std::runtime_error("No menu offers " + action.toStdString());
    }
    auto* menu = qobject_cast<QMenu*>(item->parent());
    menu->popup(window.mapToGlobal(QPoint(20, 20)));
    menu->setActiveAction(item);
    QTest::keyClick(menu, Qt::Key_Return);
}

void User::drop(const QString& file) {
    QMimeData carried;
    carried.setUrls({QUrl::fromLocalFile(file)});
    QDragEnterEvent enter({500, 300}, Qt::CopyAction, &carried, Qt::LeftButton, {});
    QDropEvent release({500, 300}, Qt::CopyAction, &carried, Qt::LeftButton, {});
    QApplication::sendEvent(&window, &enter);
    QApplication::sendEvent(&window, &release);
    QTest::qWait(1);
    settle();
}

void User::whenModal(const std::function<bool(QWidget*)>& answer) {
    auto* timer = new QTimer(&window);
    QObject::connect(timer, &QTimer::timeout, timer, [timer, answer] {
        timer->stop();
        answer(QApplication::activeModalWidget()) ? timer->deleteLater() : timer->start();
    });
    timer->start(10);
}

void User::willName(const QString& file) {
    whenModal([file](QWidget* modal) {
        auto* line = qobject_cast<QFileDialog*>(modal) != nullptr
                         ? modal->findChild<QLineEdit*>("fileNameEdit")
                         : nullptr;
        if (line != nullptr) {
            // Not typed: the completer's pop-up would swallow keys. The dialog is Qt's own.
            line->setText(file);
            qobject_cast<QDialog*>(modal)->accept();
        }
        return line != nullptr;
    });
}

void User::willAnswer(const QString& button) {
    whenModal([button](QWidget* modal) {
        const auto* box = qobject_cast<QMessageBox*>(modal);
        for (QAbstractButton* each : box != nullptr ? box->buttons() : QList<QAbstractButton*>()) {
            if (each->text().remove('&') == button) {
                QTest::mouseClick(each, Qt::LeftButton);
                return true;
            }
        }
        return false;
    });
}

Finished execute(const QString& program, const QStringList& arguments, const QByteArray& input,
                 const QStringList& environment) {
    QProcess process;
    process.start("env", QStringList{"-u", "DISPLAY", "-u", "WAYLAND_DISPLAY", "-u", "QT_QPA_PLATFORM"} +
                             environment + QStringList{program} + arguments);
    process.write(input);
    process.closeWriteChannel();
    process.waitForFinished(-1);
    return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
            process.readAllStandardOutput(), process.readAllStandardError()};
}

Finished runDirectLoop(const QStringList& arguments, const QByteArray& input) {
    return execute(DL_BINARY_DIR "/directloop", arguments, input);
}

} // namespace dl::test
