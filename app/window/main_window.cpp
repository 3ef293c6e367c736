#include "app/window/main_window.h"

#include "app/document/transitions.h"
#include "app/window/files/equation_flow.h"
#include "app/window/files/file_dialogs.h"
#include "app/window/files/import_flow.h"
#include "app/window/lesson_bar.h"
#include "app/window/pages/algorithm_page.h"
#include "app/window/pages/compare_page.h"
#include "app/window/pages/controller_page.h"
#include "app/window/pages/data_page.h"
#include "app/window/pages/run_page.h"
#include "app/window/pages/settings_page.h"
#include "app/window/pages/stability_page.h"
#include "app/window/pages/step_page.h"
#include "app/window/pages/sweep_page.h"
#include "app/window/parts/profile_dialog.h"
#include "app/window/parts/training_on_run.h"
#include "app/window/rig/rig_page.h"
#include "app/window/run_bar.h"
#include "app/window/status_line.h"
#include "core/base/text.h"
#include "core/rig/fmu/fmu_file.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/banner.h"
#include "widgets/plots/trace_plot.h"

namespace dl {

MainWindow::MainWindow()
    : previews_(document_), checks_(document_), message_(new Banner("message")), notes_(new Banner("lesson")),
      context_{document_,
               checks_,
               previews_,
               *this,
               [this](Hue hue, const QString& text) { message_->present(hue, text); },
               [this](const Fix& fix) { mend(fix); }},
      tabs_(new QTabWidget), settingsPage_(new SettingsPage(context_)), runPage_(new RunPage(context_)),
      runViews_(new QStackedWidget), algorithmPage_(new AlgorithmPage(context_)),
      controllerViews_(new QTabWidget), comparePage_(new ComparePage(context_)),
      sweepPage_(new SweepPage(context_)), rigPage_(new RigPage(context_)),
      lessonBar_(new LessonBar(context_)), runBar_(new RunBar(context_, runPage_->plot(), rigPage_->plot())),
      docks_(*this, context_, settingsPage_), files_(context_, [this] { return currentView(); }),
      exports_(context_, [this] { return files_.name(); }) {
    setWindowIcon(QIcon(":/directloop.svg"));
    setWindowTitle("DirectLoop");
    setAcceptDrops(true);
    addTabs();
    addToolBar(runBar_);
    setStatusBar(new StatusLine(context_));
    addFileMenu();
    addEditMenu();
    runBar_->addCommandsTo(*menuBar()->addMenu("&Run"));
    addViewMenu();
    addExamplesMenu();
    addHelpMenu();
    followDocument();
    docks_.restoreLayout();
    setUsable(false);
    qApp->installEventFilter(this);
}

MainWindow::~MainWindow() {
    // The pages and dialogs refer to the members, which would otherwise die before them.
    document_.disconnect();
    previews_.disconnect();
    checks_.disconnect();
    while (QWidget* child = findChild<QWidget*>(QString(), Qt::FindDirectChildrenOnly)) {
        delete child;
    }
}

void MainWindow::addTabs() {
    tabs_->setObjectName("tabs");
    tabs_->setDocumentMode(true);
    runViews_->addWidget(runPage_);
    runViews_->addWidget(new StepPage(context_));
    tabs_->addTab(runViews_, "Run");
    tabs_->addTab(new DataPage(context_), "Data");
    tabs_->addTab(new StabilityPage(context_), "Stability");
    controllerViews_->setDocumentMode(true);
    controllerViews_->tabBar()->setObjectName("controller views");
    controllerViews_->addTab(new ControllerPage(context_), "Learned inverse");
    controllerViews_->addTab(algorithmPage_, "Algorithm 1, step by step");
    tabs_->addTab(controllerViews_, "Controller");
    tabs_->addTab(comparePage_, "Compare");
    tabs_->addTab(sweepPage_, "Sweep");
    tabs_->addTab(rigPage_, "Rig");
    setCentralWidget(new QWidget);
    stack(centralWidget(), {message_, notes_, lessonBar_, tabs_})->setStretch(3, 1);
}

void MainWindow::followDocument() {
    Playback& playback = document_.playback();
    connect(runBar_, &RunBar::pinWanted, comparePage_, &ComparePage::pinCurrentRun);
    connect(runBar_, &RunBar::stepsWanted, this, &MainWindow::showSteps);
    connect(tabs_, &QTabWidget::currentChanged, this, [this] {
        runBar_->setStepsShown(tabs_->currentWidget() == runViews_ && runViews_->currentWidget() != runPage_);
    });
    connect(&playback, &Playback::runningChanged, this, [this] {
        if (document_.playback().isRunning()) {
            showSteps(false);
        }
    });
    connect(lessonBar_, &LessonBar::stepShown, this, &MainWindow::showLessonStep);
    connect(lessonBar_, &LessonBar::finished, this,
            [this](const std::string& next) { files_.open({.example = next}); });
    connect(&checks_, &Checks::changed, this, &MainWindow::followProof);
    connect(&document_, &Document::rigRunChanged, this, &MainWindow::presentTitle);
    connect(settingsPage_, &SettingsPage::dataFileWanted, this,
            [this] { importFiles(askForDataFiles(this)); });
    connect(settingsPage_, &SettingsPage::columnsWanted, this, [this] {
        new ImportFlow(context_, document_.settings(),
                       {.settings = document_.study().settings, .tables = document_.study().tables});
    });
    connect(settingsPage_, &SettingsPage::equationsWanted, this, [this] { new EquationFlow(context_); });

    connect(sweepPage_, &SweepPage::sweptLate, &files_, &SessionFiles::keepLateSweep);
    connect(&files_, &SessionFiles::changed, this, [this] {
        setUsable(document_.isReady() && !files_.isLoading());
        presentTitle();
    });
    connect(&playback, &Playback::advanced, this, &MainWindow::presentTitle);
    connect(&document_, &Document::settingsChanged, this, &MainWindow::presentTitle);
    connect(&document_, &Document::settingsChanged, this, &MainWindow::presentNotes);
    connect(&document_, &Document::pinnedChanged, this, [this] {
        const std::size_t pinned = document_.session().pinned.size();
        tabs_->setTabText(tabs_->indexOf(comparePage_),
                          pinned > 0 ? QString("Compare (%1)").arg(pinned) : "Compare");
        presentTitle();
    });
    connect(&document_, &Document::sessionReplaced, this, &MainWindow::restoreView);

    connect(&document_, &Document::failed, this, [this](const InputError& fault) {
        if (!settingsPage_->showFault(fault)) {
            context_.complain(fault);
        }
    });
    connect(&document_, &Document::runReplaced, this, &MainWindow::presentDataNotes);
    connect(&document_, &Document::pinnedPutAside, this, [this] {
        context_.tell(Hue::Blue,
                      "This is a new session. Pinned runs and a rig's run stay with the one before, and Undo "
                      "returns to it. If it is unsaved, you are asked before it is lost.");
    });
    connect(&document_, &Document::restartedByEdit, this, [this] {
        statusBar()->showMessage("That change starts the run again. Undo brings the old run back.", 5000);
    });
    connect(&playback, &Playback::advanced, this, [this] {
        if (document_.simulation().diverged()) {
            context_.tell(Hue::Red, qText(document_.simulation().divergence()));
        }
    });
    connect(&playback, &Playback::historyCut, this, [this] {
        context_.tell(
            Hue::Orange,
            QString(
                "The history limit of %1 steps is reached. The run goes on and its measures cover all of it, "
                "but plots and files hold only the latest steps.")
                .arg(kMaxHistory));
    });
}

void MainWindow::start(const Source& source) {
    if (isDataFile(source.file)) {
        connect(
            &document_, &Document::sessionReplaced, this,
            [this, source] {
                if (fmi::isFmuFile(source.file)) {
                    openFiles({source.file.string()});
                    return;
                }
                Settings settings =
                    withDataFiles(document_.settings(), {std::filesystem::absolute(source.file).string()});
                try {
                    for (const std::string& assignment : source.overrides) {
                        settings.assign(assignment);
                    }
                } catch (const InputError& fault) {
                    context_.complain(fault);
                }
                new ImportFlow(context_, settings, {});
            },
            static_cast<Qt::ConnectionType>(Qt::QueuedConnection | Qt::SingleShotConnection));
    }
    files_.start(isDataFile(source.file) ? Source() : source);
}

void MainWindow::importFiles(const Texts& files) {
    if (!files.empty()) {
        new ImportFlow(context_, withDataFiles(document_.settings(), files), {});
    }
}

void MainWindow::openFiles(const Texts& files) {
    if (fmi::isFmuFile(files.front())) {
        tabs_->setCurrentWidget(rigPage_);
        rigPage_->offerFmu(qText(files.front()));
    } else {
        isDataFile(files.front()) ? importFiles(files) : files_.open({.file = files.front()});
    }
}

void MainWindow::askAndOpen() {
    if (const QStringList files =
            askToOpen(this, "Open", "Sessions, scenarios and FMUs (*.dls *.json *.fmu);;All files (*)");
        !files.isEmpty()) {
        openFiles({files.front().toStdString()});
    }
}

void MainWindow::mend(const Fix& fix) {
    if (fix.destination == Destination::DataTab) {
        tabs_->setCurrentIndex(1);
        return;
    }
    if (fix.destination == Destination::TheoremView || fix.destination == Destination::MarginsView) {
        auto* stability = tabs_->findChild<StabilityPage*>();
        stability->showView(fix.destination == Destination::TheoremView ? StabilityView::Theorem
                                                                        : StabilityView::Margins);
        tabs_->setCurrentWidget(stability);
        return;
    }
    if (fix.destination == Destination::ProfileEditor) {
        new ProfileDialog(context_);
        return;
    }
    if (fix.destination == Destination::TrainingOnRun) {
        const Session* onRig = checks_.isRigInView() ? rigPage_->runShown() : nullptr;
        trainOnRun(context_, onRig != nullptr ? *onRig : document_.session(),
                   onRig != nullptr ? PlantSource::Real : PlantSource::Simulated);
        return;
    }
    try {
        Settings wanted = document_.settings();
        EditOptions options{.endsRun = fix.destination == Destination::NewRun};
        for (const Assignment& change : fix.changes) {
            options.restated.push_back(wanted.setText(change.name, change.text));
        }
        document_.edit(wanted, qText(fix.label), options);
    } catch (const InputError& fault) {
        context_.complain(fault);
    }
}

void MainWindow::showSteps(bool shown) {
    runViews_->setCurrentIndex(shown ? 1 : 0);
    if (shown) {
        tabs_->setCurrentWidget(runViews_);
    }
    runBar_->setStepsShown(shown);
}

void MainWindow::showLessonStep(const LessonStep& step) {
    std::vector<Series> cited;
    if (step.shows(LessonView::Error)) {
        cited.push_back(Series::Error);
    }
    if (step.shows(LessonView::Estimates)) {
        cited.push_back(Series::Delta);
    }
    runPage_->setCitedPlots(std::move(cited));
    if (step.text.empty()) {
        return;
    }
    showSteps(step.shows(LessonView::Steps));
    if (step.shows(LessonView::Margins) || step.shows(LessonView::Theorem)) {
        mend({.destination =
                  step.shows(LessonView::Margins) ? Destination::MarginsView : Destination::TheoremView});
    } else if (step.shows(LessonView::Data)) {
        mend({.destination = Destination::DataTab});
    } else if (step.shows(LessonView::KernelInverse)) {
        controllerViews_->setCurrentIndex(0);
        tabs_->setCurrentWidget(controllerViews_);
    } else if (!step.views.empty() && step.views.back() >= LessonView::Sample) {
        algorithmPage_->showPart(static_cast<AlgorithmPart>(static_cast<int>(step.views.back()) -
                                                            static_cast<int>(LessonView::Sample)));
        controllerViews_->setCurrentWidget(algorithmPage_);
        tabs_->setCurrentWidget(controllerViews_);
    } else {
        tabs_->setCurrentWidget(runViews_);
    }
}

void MainWindow::followProof() {
    const std::optional<Report>& report = checks_.report();
    if (!report) {
        return;
    }
    // Once for each record, so that no control moves under the user's hand.
    const std::pair subject(document_.study().data, document_.study().estimator->estimatesState());
    if (std::exchange(laidOutFor_, subject) != subject) {
        settingsPage_->setProvable(report->whyNoTheorem.empty());
        docks_.setProvable(report->whyNoTheorem.empty());
    }
}

void MainWindow::presentTitle() {
    // Qt takes [*] for the place of the modified mark.
    setWindowTitle(QString(files_.name()).replace("[*]", "[*][*]") + "[*] – DirectLoop");
    setWindowModified(files_.isModified());
}

void MainWindow::presentNotes() {
    const bool hasSteps = !document_.settings().texts(Key::LessonSteps).empty();
    const QString title = hasSteps ? QString() : qText(document_.settings().text(Key::Title));
    const QString notes = qText(document_.settings().text(Key::Notes));
    if (std::exchange(notesShown_, title + notes) != title + notes) {
        notes_->present(Hue::Blue, notes, title);
    }
}

void MainWindow::presentDataNotes() {
    const std::shared_ptr<const TrainingData>& data = document_.study().data;
    // The first session may be the stand-in for a source that failed to open, and that message must stay.
    if (dataShown_ && data == dataShown_) {
        message_->hide();
    } else if (dataShown_ || !data->notes.empty()) {
        context_.tell(Hue::Orange, withLabels(join(data->notes, " ")));
    }
    dataShown_ = data;
}

void MainWindow::setUsable(bool usable) {
    for (QWidget* part : std::initializer_list<QWidget*>{tabs_, lessonBar_, runBar_, menuBar()}) {
        part->setEnabled(usable);
    }
    for (QDockWidget* dock : findChildren<QDockWidget*>()) {
        dock->setEnabled(usable);
    }
}

SessionFiles::View MainWindow::currentView() const {
    const TimeView& view = runPage_->plot().view();
    SessionFiles::View stored{{"tab", std::to_string(tabs_->currentIndex())},
                              {"pace", exactText(document_.playback().speed())},
                              {kSweepView, sweepPage_->stored()},
                              {"framing", std::to_string(static_cast<int>(view.framing))},
                              {"from", exactText(view.steps.lower)},
                              {"to", exactText(view.steps.upper)}};
    stored["steps"] = std::to_string(runViews_->currentIndex());
    lessonBar_->storeIn(stored);
    return stored;
}

void MainWindow::restoreView() {
    const SessionFiles::View& view = document_.session().view;
    const auto number = [&](const std::string& name, Interval range) {
        return range.clamp(parseNumber(view.contains(name) ? view.at(name) : "").value_or(0));
    };
    setUsable(true);
    showSteps(number("steps", {0, 1}) > 0);
    tabs_->setCurrentIndex(static_cast<int>(number("tab", {0, tabs_->count() - 1.0})));
    lessonBar_->restore();
    if (view.contains("pace")) {
        runBar_->setSpeed(parseNumber(view.at("pace")).value_or(kFlatOut));
        runPage_->plot().setView({static_cast<Framing>(number("framing", {0, 2})),
                                  {number("from", {-1e15, 1e15}), number("to", {-1e15, 1e15})}});
    }
    runPage_->plot().setFocus();
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (!mayClose_) {
        // The answer may come now, or later when a save has ended.
        files_.whenDiscardable([this] {
            mayClose_ = true;
            QTimer::singleShot(0, this, &QWidget::close);
        });
    }
    event->setAccepted(mayClose_);
    if (mayClose_) {
        docks_.saveLayout();
    }
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    const QList<QUrl> urls = event->mimeData()->urls();
    event->setAccepted(tabs_->isEnabled() && !urls.isEmpty() &&
                       std::ranges::all_of(urls, &QUrl::isLocalFile));
}

void MainWindow::dropEvent(QDropEvent* event) {
    Texts files;
    for (const QUrl& url : event->mimeData()->urls()) {
        files.push_back(url.toLocalFile().toStdString());
    }
    // After the drop has ended, so that a question does not hold up the program that the file came from.
    QTimer::singleShot(0, this, [this, files] { openFiles(files); });
}

bool MainWindow::eventFilter(QObject* watched, QEvent* event) {
    // A button that was reached with Tab keeps Space for itself, but not one that merely comes first in a
    // window that has just been activated.
    if (event->type() == QEvent::FocusIn && watched->isWidgetType() &&
        static_cast<QFocusEvent*>(event)->reason() != Qt::ActiveWindowFocusReason) {
        reachedButton_ = qobject_cast<QAbstractButton*>(watched);
    }
    if (event->type() == QEvent::ShortcutOverride && static_cast<QKeyEvent*>(event)->key() == Qt::Key_Space &&
        watched == reachedButton_) {
        event->accept();
    }
    return QMainWindow::eventFilter(watched, event);
}

} // namespace dl
