#include "tests/app/user.h"

#include "core/session/session_file.h"
#include "plants/registry.h"

#include <qcustomplot.h>

namespace dl::test {

/// A restless user during an endless run. The actions are seeded; where they fall among the steps is not.
class RandomActionsTest : public QObject {
    Q_OBJECT

    // Another seed explores other sequences.
    Random random_{static_cast<std::uint64_t>(qEnvironmentVariableIntValue("DIRECTLOOP_ACTIONS_SEED")) +
                   2024};

    template <class List>
    auto pick(const List& list) {
        return list[random_.below(list.size())];
    }

    template <class Widget>
    Widget* anyShown(QWidget& within) {
        QList<Widget*> all = within.findChildren<Widget*>();
        all.removeIf([](const Widget* each) { return !each->isVisible() || !each->isEnabled(); });
        return all.isEmpty() ? nullptr : pick(all);
    }

    QPoint placeIn(const QWidget& widget) {
        return {static_cast<int>(random_.below(widget.width() + 1)),
                static_cast<int>(random_.below(widget.height() + 1))};
    }

    void useMouse(QWidget* target) {
        if (const QPointer<QWidget> widget = target) {
            QWheelEvent wheel(placeIn(*widget), {}, {}, {0, random_.below(2) == 0 ? 240 : -240}, {}, {},
                              Qt::NoScrollPhase, false);
            QApplication::sendEvent(widget, &wheel);
            QTest::mousePress(widget, Qt::LeftButton, {}, placeIn(*widget));
            QTest::mouseMove(widget, placeIn(*widget));
            QTest::mouseRelease(widget, Qt::LeftButton, {}, placeIn(*widget));
        }
    }

    void act(User& user) {
        const QStringList texts{"",    "0",    "1",    "2",   "0.05", "0,5", "-1",      "30",
                                "150", "1e-9", "1e12", "nan", "auto", "<b>", "0.1, 0.3"};
        const std::array<QKeyCombination, 18> keys{
            Qt::Key_F4,           Qt::Key_PageDown,     Qt::Key_PageUp,       Qt::Key_Space,
            Qt::Key_F5,           Qt::Key_F10,          Qt::CTRL | Qt::Key_R, Qt::CTRL | Qt::Key_P,
            Qt::CTRL | Qt::Key_Z, Qt::CTRL | Qt::Key_Z, Qt::CTRL | Qt::Key_Y, Qt::CTRL | Qt::Key_L,
            Qt::CTRL | Qt::Key_0, Qt::Key_Tab,          Qt::Key_Plus,         Qt::Key_Left,
            Qt::Key_Escape,       Qt::Key_End};
        const std::size_t kind = random_.below(100);
        QWidget& within =
            QApplication::activeModalWidget() != nullptr ? *QApplication::activeModalWidget() : user.window;
        if (kind < 25) {
            const QKeyCombination key = pick(keys);
            QTest::keyClick(user.window.windowHandle(), key.key(), key.keyboardModifiers());
        } else if (kind < 35) {
            QTest::keyClick(user.window.windowHandle(), static_cast<Qt::Key>(Qt::Key_1 + random_.below(6)),
                            Qt::ControlModifier);
        } else if (kind < 50) {
            if (auto* line = anyShown<QLineEdit>(within)) {
                line->selectAll();
                QTest::keyClick(line, Qt::Key_Delete);
                QTest::keyClicks(line, pick(texts));
                QTest::keyClick(line, Qt::Key_Return);
            }
        } else if (kind < 62) {
            if (auto* menu = anyShown<QComboBox>(within)) {
                QTest::keyClick(menu, random_.below(2) == 0 ? Qt::Key_Up : Qt::Key_Down);
            }
        } else if (kind < 74) {
            if (auto* button = anyShown<QAbstractButton>(within)) {
                QTest::mouseClick(button, Qt::LeftButton);
            }
        } else if (kind < 99) {
            useMouse(kind < 86 ? static_cast<QWidget*>(anyShown<QSlider>(within))
                               : anyShown<QCustomPlot>(within));
        } else if (&within == &user.window) {
            user.pickFromMenu(
                pick(QStringList{"Dark theme", "Presentation mode", "Reset layout", "tank", "reactor",
                                 "lesson-0-algorithm", "lesson-3-plant-change", "Plot as PNG, PDF or SVG…"}));
        }
    }

    /// `afresh` leaves behind settings under which every run diverges at once.
    static void resume(User& user, bool afresh) {
        if (QWidget* dialog = QApplication::activeModalWidget()) {
            QTest::keyClick(dialog, Qt::Key_Escape);
        } else if (afresh) {
            user.pickFromMenu("two-tank");
        } else {
            user.press(Qt::Key_F5);
        }
    }

private slots:
    void thousandsOfActionsLeaveASoundSession() {
        User user({.overrides = {"data.samples=200", "run.endless=true"}});
        QTimer doorman;
        connect(&doorman, &QTimer::timeout, [] {
            if (auto* question = qobject_cast<QMessageBox*>(QApplication::activeModalWidget())) {
                std::ranges::for_each(question->buttons(), [](QAbstractButton* button) {
                    if (button->text() == "&Discard") {
                        QTest::mouseClick(button, Qt::LeftButton);
                    }
                });
            } else if (auto* files = qobject_cast<QFileDialog*>(QApplication::activeModalWidget())) {
                files->reject();
            } else if (auto* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
                       menu != nullptr && QThread::currentThread()->loopLevel() > 0) {
                // A button's menu waits in an event loop of its own.
                menu->close();
            }
        });
        doorman.start(5);
        Document& document = user.window.document();
        int whileRunning = 0;
        for (int action = 0; whileRunning < 3000; ++action) {
            QVERIFY2(action < 60'000, "The loop could hardly be got to run.");
            if (action % 10 == 0 && !document.playback().isRunning()) {
                resume(user, action % 200 == 0);
            }
            whileRunning += document.playback().isRunning() ? 1 : 0;
            act(user);
            QTest::qWait(1);
            if (auto* popup = QApplication::activePopupWidget()) {
                popup->close();
            }
            QCOMPARE(user.session().trace.end(), user.session().simulation.steps());
        }

        Progress progress;
        saveSession(user.session(), user.path("after.dls").toStdString(), progress);
        QVERIFY(loadSession(user.path("after.dls").toStdString(), makePlant, progress).settings ==
                user.session().settings);
    }
};

DL_TEST_SUITE(RandomActionsTest)

} // namespace dl::test

#include "random_actions_test.moc"
