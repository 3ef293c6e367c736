#include "app/window/pages/compare_page.h"

#include "app/window/files/file_dialogs.h"
#include "core/exploration/searches/baselines.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/comparison_table.h"
#include "widgets/panels/measures_text.h"
#include "widgets/plots/overlay_lanes.h"

namespace dl {

ComparePage::ComparePage(const Context& context)
    : Page(context), plot_(new TracePlot("Comparison")), table_(new ComparisonTable),
      hint_(wrappingLabel("Nothing is pinned yet. Pin a run, change a setting, run again and pin that too.\n"
                          "Or run the baselines, to see the method beside simpler controllers.")),
      remarks_(wrappingLabel()),
      adopt_(makeButton("Adopt", "Take over the settings of the run that is selected in the table.")),
      remove_(makeButton("Remove", "Forget the runs that are selected in the table.")) {
    QPushButton* pin = makeButton("Pin this run", "Keep the run as it stands now.");
    QPushButton* baselines = makeButton(
        "Run baselines",
        "On the same data, reference and noise: the present settings, frozen learning, the paper preset, "
        "the envelope's midpoint, the local linear inverse, and a PID tuned from the data. (Ctrl+B)");
    baselines->setShortcut(Qt::CTRL | Qt::Key_B);
    adopt_->setObjectName("Adopt selected");
    remove_->setObjectName("Remove selected");
    hint_->setAlignment(Qt::AlignCenter);
    table_->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    QVBoxLayout* column = stack(this, {padded(inRow({pin, baselines, nullptr, adopt_, remove_})), hint_,
                                       plot_, table_, padded(remarks_)});
    remarks_->setObjectName("remarks");
    column->setStretch(1, 1);
    column->setStretch(2, 5);

    context.watch(job_);
    connect(pin, &QPushButton::clicked, this, &ComparePage::pinCurrentRun);
    connect(baselines, &QPushButton::clicked, this, &ComparePage::runBaselines);
    connect(remove_, &QPushButton::clicked, this, &ComparePage::removeSelected);
    connect(table_, &ComparisonTable::shownRunsChanged, this, &ComparePage::drawShownRuns);
    connect(table_, &QTableWidget::itemSelectionChanged, this, &ComparePage::enableButtons);
    connect(adopt_, &QPushButton::clicked, this, &ComparePage::adoptSelected);
    // Queued, since the table is rebuilt and the edited cell is still in use.
    connect(
        table_, &ComparisonTable::renamed, this,
        [this](std::size_t run, const QString& name) {
            document().changePinned([&](std::vector<PinnedRun>& runs) {
                if (run < runs.size()) {
                    runs[run].name = name.left(200).toStdString();
                }
            });
        },
        Qt::QueuedConnection);
    connect(&document(), &Document::pinnedChanged, this, &ComparePage::invalidate);
    connect(&document(), &Document::sessionReplaced, this, [this] {
        job_.abandon();
        judging_.clear();
    });
    // Else their results would land among the pinned runs of another plant.
    connect(&document(), &Document::leavingSubject, this, [this] {
        if (job_.isBusy()) {
            QTimer::singleShot(0, this, [this] {
                this->context().tell(Hue::Orange,
                                     "The baselines were stopped: they were for the plant or file before.");
            });
        }
        job_.abandon();
        judging_.clear();
    });
    connect(&Theme::instance(), &Theme::changed, this, &ComparePage::invalidate);
}

bool ComparePage::hasRoomFor(std::size_t runs) const {
    const bool room = document().session().pinned.size() + runs <= kMaxPinnedRuns;
    if (!room) {
        context().tell(Hue::Orange,
                       QString("A session holds up to %1 pinned runs. Remove some on the Compare tab first.")
                           .arg(kMaxPinnedRuns));
    }
    return room;
}

std::string ComparePage::freeName(const std::string& stem) const {
    std::size_t number = 1;
    while (std::ranges::count(document().session().pinned, stem + std::to_string(number), &PinnedRun::name) >
           0) {
        ++number;
    }
    return stem + std::to_string(number);
}

void ComparePage::pinRigRun() {
    if (!document().session().rigRun) {
        context().tell(Hue::Orange, "The rig has made no run to pin yet. Start one with “Run on the rig”.");
    } else if (hasRoomFor(1)) {
        PinnedRun run = *document().session().rigRun;
        run.name = freeName("rig ");
        document().changePinned([&](std::vector<PinnedRun>& runs) { runs.push_back(std::move(run)); });
    }
}

void ComparePage::pinCurrentRun() {
    const Session& session = document().session();
    if (context().checks.rigComesFirst() || (session.trace.empty() && session.rigRun)) {
        pinRigRun();
    } else if (session.trace.empty()) {
        context().tell(Hue::Orange, "There is no run to pin yet. Press Space to start one.");
    } else if (hasRoomFor(1)) {
        const std::optional<Report>& report = context().checks.report();
        PinnedRun run =
            session.pin(freeName("run "), report && !report->untried && session.simulation.edits().empty()
                                              ? report->verdict
                                              : Verdict::Undecided);
        if (run.verdict == Verdict::Undecided) {
            judgeLater(run.name);
        }
        document().changePinned([&](std::vector<PinnedRun>& runs) { runs.push_back(std::move(run)); });
    }
}

void ComparePage::judgeLater(const std::string& name) {
    judging_.remove_if([](const Job& job) { return !job.isBusy(); });
    judging_.emplace_back().start(
        {},
        [simulation = document().simulation()](Progress& progress) {
            return outcomeOf(simulation, progress);
        },
        [this, name](const Outcome& outcome) {
            document().changePinned([&](std::vector<PinnedRun>& runs) {
                if (const auto run = std::ranges::find(runs, name, &PinnedRun::name);
                    run != runs.end() && run->trace.end() == outcome.steps) {
                    run->verdict = outcome.verdict;
                }
            });
        });
}

void ComparePage::runBaselines() {
    if (hasRoomFor(comparedControllersFor(document().settings(), document().study()).size())) {
        job_.start(
            "Running the baselines",
            [setup = document().setup()](Progress& progress) { return dl::runBaselines(setup, progress); },
            [this](std::vector<PinnedRun> baselines) {
                if (hasRoomFor(baselines.size())) {
                    document().changePinned([&](std::vector<PinnedRun>& runs) {
                        std::ranges::move(baselines, std::back_inserter(runs));
                    });
                }
            });
    }
}

void ComparePage::enableButtons() {
    adopt_->setEnabled(table_->selectedRuns().size() == 1);
    remove_->setEnabled(!table_->selectedRuns().empty());
}

void ComparePage::adoptSelected() {
    const PinnedRun run = runs_[table_->selectedRuns().front()];
    document().edit(run.settings, "Adopt " + qText(run.name));
    context().tell(Hue::Blue, "The settings are now those of “" + qText(run.name) + "”.");
}

void ComparePage::removeSelected() {
    std::vector<std::size_t> selected = table_->selectedRuns();
    const QString which = selected.size() == 1
                              ? "the pinned run “" + qText(runs_[selected.front()].name) + "”"
                              : QString::number(selected.size()) + " pinned runs";
    const std::string subject = document().subject();
    // A training may end while the question is open, and bring another plant's runs.
    if (!agreesTo(context().window, "Discard " + which + "? Undo does not bring pinned runs back.",
                  "&Discard") ||
        document().subject() != subject) {
        return;
    }
    std::ranges::sort(selected, std::greater());
    table_->clearSelection();
    document().changePinned([&](std::vector<PinnedRun>& runs) {
        for (const std::size_t index : selected) {
            runs.erase(runs.begin() + index);
        }
    });
}

void ComparePage::refresh() {
    plot_->setLanes({}, {});
    runs_ = document().session().pinned;
    table_->present(runs_);
    QStringList remarks;
    for (const PinnedRun& run : runs_) {
        if (const QString remark = remarkOn(run); !remark.isEmpty()) {
            remarks << qText(run.name) + ": " + remark;
        }
    }
    remarks_->setText(symbolHtml(remarks.join("\n")));
    remarks_->parentWidget()->setVisible(!remarks.isEmpty());
    hint_->setVisible(runs_.empty());
    plot_->setVisible(!runs_.empty());
    table_->setVisible(!runs_.empty());
    enableButtons();
    drawShownRuns();
}

void ComparePage::drawShownRuns() {
    plot_->setPeriod(document().study().data->sampleTime);
    plot_->setLanes(overlayLanes(runs_, table_->shownRuns(), *document().study().data), "step");
}

} // namespace dl
