// Works the real main window with key and mouse events, as a person would.
#pragma once

#include "app/window/main_window.h"
#include "tests/support/scenarios.h"

#include <QTemporaryDir>
#include <QtWidgets>

namespace dl::test {

class User {
public:
    /// `recovery` answers the offer to recover work, when one is expected.
    explicit User(const Source& source = {.example = "sine"}, const QString& recovery = {});

    MainWindow window;
    const Session& session() { return window.document().session(); }
    QString path(const QString& name) const { return folder_.filePath(name); }

    /// The shown widget of that name, in the open dialog if there is one. Throws when there is none.
    template <class Widget = QWidget>
    Widget& find(const QString& name) {
        return *qobject_cast<Widget*>(findShown(name, Widget::staticMetaObject));
    }
    /// The text of a label, or of all that a widget shows, without its markup.
    QString read(const QString& label);

    /// The buttons in view whose text is cut off, by their own size or at the side of what holds them.
    QStringList clippedButtons() const;

    /// Clicks the folds that hide a setting. click, type, choose and drag do so by themselves.
    void unfoldTo(const QString& name);
    void press(QKeyCombination key);
    void click(const QString& name);
    void type(const QString& field, const QString& text);
    void choose(const QString& menu, const QString& entry);
    /// Between two places, given as shares of the widget's size. `atEachMove` runs before any other event
    /// does.
    void drag(const QString& name, QPointF from, QPointF to, const std::function<void()>& atEachMove = {});
    void pickFromMenu(const QString& action);
    void drop(const QString& file);

    /// Prepare the answer to a dialog that the next action will open.
    void willName(const QString& file);
    void willAnswer(const QString& button);

    /// Until no background work is left.
    void settle();
    void runToTheEnd();
    /// Throws when it does not come true.
    static void waitFor(const std::function<bool()>& condition, const char* what);
    /// Until a shown label in the widget of that name holds the text.
    void waitForText(const QString& name, const QString& text) const;

private:
    QWidget* findShown(const QString& name, const QMetaObject& type);
    void whenModal(const std::function<bool(QWidget*)>& answer);

    QTemporaryDir folder_;
};

struct Finished {
    int status;
    QString out;
    QString err;

    QJsonObject json() const { return QJsonDocument::fromJson(out.toUtf8()).object(); }
};

/// Runs a program without a display.
Finished execute(const QString& program, const QStringList& arguments, const QByteArray& input = {},
                 const QStringList& environment = {});
Finished runDirectLoop(const QStringList& arguments, const QByteArray& input = {});

} // namespace dl::test
