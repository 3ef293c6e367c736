#include "tests/app/user.h"

namespace dl::test {

class SmallScreenTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { QSettings().clear(); }

    void aWindowFromALargerScreenIsRestoredToFit() {
        {
            User user;
            user.window.resize(2500, 1400);
            user.window.resizeDocks({&user.find<QDockWidget>("Settings")}, {900}, Qt::Horizontal);
            user.settle();
            user.press(Qt::CTRL | Qt::Key_Q);
        }
        MainWindow window;
        window.show();
        QVERIFY(QTest::qWaitForWindowExposed(&window));
        // The screen of the tests is smaller than any that the window is made for.
        const QSize room = window.screen()->availableSize().expandedTo(window.minimumSizeHint());
        QCOMPARE(window.size().boundedTo(room), window.size());
        QCOMPARE(room.boundedTo({1024, 800}), room);
        QTRY_VERIFY(window.findChild<QDockWidget*>("Settings")->width() < window.centralWidget()->width());
        QVERIFY(window.centralWidget()->width() > window.width() * 2 / 5);
    }

    void noButtonIsClipped_data() {
        QTest::addColumn<QSize>("size");
        QTest::newRow("projector") << QSize(1024, 768);
        QTest::newRow("laptop") << QSize(1280, 720);
    }
    void noButtonIsClipped() {
        QFETCH(QSize, size);
        User user({.example = "motor",
                   .overrides = {"data.samples=300", "stability.sigma=0.002", "reference.levels=60,900",
                                 "plant.gain=9"}});
        user.window.resize(size);
        user.pickFromMenu("Reset layout");
        for (const Qt::Key tab : {Qt::Key_1, Qt::Key_2, Qt::Key_4, Qt::Key_5, Qt::Key_6, Qt::Key_7}) {
            user.press(Qt::CTRL | tab);
            user.settle();
            QCOMPARE(user.window.size(), size);
            QCOMPARE(user.clippedButtons().join(", "), "");
        }
    }
};

DL_TEST_SUITE(SmallScreenTest)

} // namespace dl::test

#include "small_screen_test.moc"
