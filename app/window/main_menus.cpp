// The menus of the main window.
#include "app/window/main_window.h"

#include "app/examples.h"
#include "app/window/files/c_export_flow.h"
#include "app/window/files/equation_flow.h"
#include "app/window/files/import_flow.h"
#include "app/window/pages/run_page.h"
#include "app/window/parts/profile_dialog.h"
#include "widgets/dialogs/manual_window.h"
#include "widgets/look/symbol_text.h"
#include "widgets/plots/run_lanes.h"

#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>
#include <QTabWidget>

namespace dl {
namespace {

QAction* addItem(QMenu* menu, const QString& text, const QKeySequence& key,
                 const std::function<void()>& run) {
    QAction* action = menu->addAction(text);
    action->setObjectName(QString(text).remove('&'));
    action->setShortcut(key);
    QObject::connect(action, &QAction::triggered, menu, run);
    return action;
}

} // namespace

void MainWindow::addFileMenu() {
    QMenu* menu = menuBar()->addMenu("&File");
    addItem(menu, "&New", QKeySequence::New, [this] { files_.open({}); });
    addItem(menu, "&Open…", QKeySequence::Open, [this] { askAndOpen(); });
    QMenu* recent = menu->addMenu("Open &recent");
    recent->setObjectName("recent");
    connect(menu, &QMenu::aboutToShow, this, [this, recent] {
        recent->clear();
        for (const QString& path : SessionFiles::recentFiles()) {
            addItem(recent, QString(path).replace("&", "&&"), {},
                    [this, path] { files_.open({.file = path.toStdString()}); });
        }
        recent->setEnabled(!recent->isEmpty());
    });
    addItem(menu, "Open &data…", Qt::CTRL | Qt::Key_D, [this] { importFiles(askForDataFiles(this)); });
    menu->addSeparator();
    addItem(menu, "&Save", QKeySequence::Save, [this] { files_.save(); });
    addItem(menu, "Save &as…", Qt::CTRL | Qt::SHIFT | Qt::Key_S, [this] { files_.saveAs(); });
    menu->addSeparator();
    addItem(menu, "Re&port as PDF…", Qt::CTRL | Qt::SHIFT | Qt::Key_P, [this] { exports_.report(); });
    QMenu* exports = menu->addMenu("&Export");
    addItem(exports, "&Plot as PNG, PDF or SVG…", Qt::CTRL | Qt::Key_E,
            [this] { exports_.figure(*tabs_->currentWidget()); });
    addItem(exports, "&Trace as CSV…", {}, [this] { exports_.trace(); });
    addItem(exports, "Training &data as CSV…", {}, [this] { exports_.trainingData(); });
    addItem(exports, "&Settings as a scenario…", {}, [this] { exports_.settings(); });
    addItem(exports, "&Run with its edits as a scenario…", {}, [this] { exports_.replay(); });
    addItem(exports, "&Controller as C…", {}, [this] { askAndExportC(context_); });
    addItem(exports, "Controller as an &FMU…", {}, [this] { askAndExportFmu(context_); });
    menu->addSeparator();
    addItem(menu, "&Quit", Qt::CTRL | Qt::Key_Q, [this] { close(); });
}

void MainWindow::addEditMenu() {
    QMenu* menu = menuBar()->addMenu("&Edit");
    QAction* undo = document_.undoStack().createUndoAction(menu, "&Undo:");
    QAction* redo = document_.undoStack().createRedoAction(menu, "&Redo:");
    // Through the document, which may have an edit under way.
    for (const auto& [action, move] : {std::pair(undo, &Document::undo), std::pair(redo, &Document::redo)}) {
        action->disconnect(&document_.undoStack());
        connect(action, &QAction::triggered, &document_, move);
    }
    undo->setShortcut(QKeySequence::Undo);
    redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
    menu->addActions({undo, redo});
    menu->addSeparator();
    addItem(menu, "&Copy this tab's picture", Qt::CTRL | Qt::SHIFT | Qt::Key_C,
            [this] { Exports::copyPlots(*tabs_->currentWidget()); });
    menu->addSeparator();
    addItem(menu, "Choose σ and the strip's slope &automatically", {}, [this] {
        document_.edit(document_.settings().with(Key::Sigma, Automatic()).with(Key::GammaDelta, Automatic()),
                       "Choose the strip automatically", {.restated = {Key::Sigma, Key::GammaDelta}});
    });
    addItem(menu, "Re&train from this run", {},
            [this] { mend({.destination = Destination::TrainingOnRun}); });
    addItem(menu, "&Forget what was learned", {}, [this] { document_.forgetLearning(); });
    addItem(menu, "Draw a &profile…", {}, [this] { new ProfileDialog(context_); });
    addItem(menu, "Type a plant's &equations…", {}, [this] { new EquationFlow(context_); });
}

void MainWindow::addViewMenu() {
    QMenu* menu = menuBar()->addMenu("&View");
    for (int tab = 0; tab < tabs_->count(); ++tab) {
        addItem(menu, tabs_->tabText(tab) + " tab", Qt::CTRL | static_cast<Qt::Key>(Qt::Key_1 + tab),
                [this, tab] { tabs_->setCurrentIndex(tab); });
    }
    menu->addSeparator();
    QAction* hidden = addItem(menu, "The observer's &hidden states", Qt::CTRL | Qt::Key_H, [] {});
    hidden->setCheckable(true);
    connect(hidden, &QAction::toggled, this,
            [this](bool on) { runPage_->plot().setLaneShown(kHiddenLane, on); });
    connect(&document_, &Document::runReplaced, hidden,
            [this, hidden] { hidden->setEnabled(document_.study().usesObserver); });
    QAction* dark = addItem(menu, "&Dark theme", Qt::CTRL | Qt::Key_T, [] {
        Theme::instance().setLook({!currentLook().dark, currentLook().presenting});
        QSettings().setValue("dark", currentLook().dark);
    });
    QAction* presenting = addItem(menu, "&Presentation mode", Qt::Key_F9, [this] {
        Theme::instance().setLook({currentLook().dark, !currentLook().presenting});
        docks_.setPresenting(currentLook().presenting);
    });
    dark->setCheckable(true);
    dark->setChecked(currentLook().dark);
    presenting->setCheckable(true);
    addItem(menu, "&Full screen", Qt::Key_F11,
            [this] { setWindowState(windowState() ^ Qt::WindowFullScreen); });
    menu->addSeparator();
    docks_.addTogglesTo(*menu);
    addItem(menu, "Reset &layout", {}, [this] { docks_.resetLayout(); });
}

void MainWindow::addExamplesMenu() {
    QMenu* menu = menuBar()->addMenu("E&xamples");
    for (const ExampleKind kind : {ExampleKind::Lesson, ExampleKind::Plant}) {
        menu->addSection(kind == ExampleKind::Lesson ? "Lessons" : "Plants");
        for (const Example& example : examples()) {
            if (example.kind == kind) {
                const QString title =
                    qText(kind == ExampleKind::Lesson ? example.settings.text(Key::Title) : example.name);
                addItem(menu, title, {}, [this, name = example.name] {
                    files_.open({.example = name});
                })->setObjectName(qText(example.name));
            }
        }
    }
}

void MainWindow::showManual(const QString& page) {
    auto* manual = findChild<ManualWindow*>();
    manual = manual != nullptr ? manual : new ManualWindow(this);
    if (!page.isEmpty()) {
        manual->turnTo(page);
    }
    manual->show();
    manual->activateWindow();
}

void MainWindow::addHelpMenu() {
    QMenu* menu = menuBar()->addMenu("&Help");
    addItem(menu, "&Tutorial", {}, [this] { showManual("guide.md"); });
    addItem(menu, "&Manual", Qt::Key_F1, [this] { showManual({}); });
    addItem(menu, "&About", {}, [this] {
        QMessageBox::about(
            this, "About DirectLoop",
            "<b>DirectLoop " DL_VERSION
            "</b><p>On-line direct data-driven control, after M. Tanaskovic, L. Fagiano, C. Novara and "
            "M. Morari, “On-line direct data driven controller design approach with automatic update for "
            "some of the tuning "
            "parameters”, arXiv:1506.05267.</p><p>Free software under the GNU GPL, version 3 or later. It "
            "comes with no warranty.</p>");
    });
}

} // namespace dl
