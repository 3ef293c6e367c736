#pragma once

#include "app/window/docks.h"
#include "app/window/files/exports.h"
#include "app/window/files/session_files.h"

#include <QMainWindow>
#include <QPointer>

class QStackedWidget;

namespace dl {

class AlgorithmPage;
class Banner;
class ComparePage;
class LessonBar;
struct LessonStep;
class RigPage;
class RunBar;
class RunPage;
class SettingsPage;
class SweepPage;

/// Puts the pages, the docks and the menus together around one document.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    MainWindow();
    ~MainWindow() override;

    /// Opens the first session. Call it once the window is shown.
    void start(const Source& source = {});
    Document& document() { return document_; }
    const PreviewRunner& previews() const { return previews_; }
    const Checks& checks() const { return checks_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    // In main_menus.cpp.
    void addFileMenu();
    void addEditMenu();
    void addViewMenu();
    void addExamplesMenu();
    void addHelpMenu();
    void showManual(const QString& page);

    void addTabs();
    void followDocument();
    void importFiles(const Texts& files);
    /// Data go to the import dialog and an FMU to the Rig tab. A session or a scenario replaces the document.
    void openFiles(const Texts& files);
    void askAndOpen();
    void mend(const Fix& fix);
    void showSteps(bool shown);
    void showLessonStep(const LessonStep& step);
    void followProof();
    void presentTitle();
    void presentNotes();
    void presentDataNotes();
    void setUsable(bool usable);
    SessionFiles::View currentView() const;
    void restoreView();

    Document document_;
    PreviewRunner previews_; ///< first, so that a preview is under way while the checks rehearse
    Checks checks_;
    Banner* message_;
    Banner* notes_;
    Context context_;
    QTabWidget* tabs_;
    SettingsPage* settingsPage_;
    RunPage* runPage_;
    QStackedWidget* runViews_; ///< that page, and the step responses
    AlgorithmPage* algorithmPage_;
    QTabWidget* controllerViews_; ///< the learned inverse, and that page
    ComparePage* comparePage_;
    SweepPage* sweepPage_;
    RigPage* rigPage_;
    LessonBar* lessonBar_;
    RunBar* runBar_;
    Docks docks_;
    SessionFiles files_;
    Exports exports_;
    QString notesShown_;
    std::shared_ptr<const TrainingData> dataShown_;
    std::pair<std::shared_ptr<const TrainingData>, bool>
        laidOutFor_; ///< the record, and whether it is observed
    QPointer<QObject> reachedButton_;
    bool mayClose_ = false;
};

} // namespace dl
