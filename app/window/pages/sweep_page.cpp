#include "app/window/pages/sweep_page.h"

#include "app/document/save_state.h"
#include "core/base/text.h"
#include "core/exploration/searches/sweep.h"
#include "core/settings/value.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/plots/overlay_lanes.h"
#include "widgets/plots/sweep_plot.h"

namespace dl {
namespace {

/// The settings on offer, each with values to start from. A setting with choices starts with all of them.
constexpr std::array<std::pair<Key, const char*>, 25> kSweepable{
    {{Key::Coherence, "0.5, 0.7, 0.8, 0.9, 0.95, 0.98"},
     {Key::KernelWidth, "0.3, 0.5, 0.7, 1, 1.4, 2"},
     {Key::LearningWindow, "1, 3, 10, 30, 100"},
     {Key::Sigma, "0.01, 0.03, 0.1, 0.3, 1"},
     {Key::GammaDelta, "0.01, 0.03, 0.1, 0.3"},
     {Key::SlabShare, "0, 0.1, 0.3, 1"},
     {Key::DataSamples, "100, 300, 1000, 3000"},
     {Key::DataEvery, "1, 2, 3, 5, 8"},
     {Key::DataLags, "0, 1, 2"},
     {Key::Radius, "0.003, 0.01, 0.03"},
     {Key::Horizon, "100, 500, 2000"},
     {Key::ReferenceIntegral, "0, 0.02, 0.05, 0.1, 0.2"},
     {Key::ShaperInputCost, "1e-4, 0.001, 0.01, 0.1, 1"},
     {Key::ShaperNeighbours, "20, 60, 200"},
     {Key::PlantNoise, "0, 0.001, 0.003, 0.01"},
     {Key::PlantMeasurementNoise, "0, 0.001, 0.003, 0.01"},
     {Key::PlantGain, "0.5, 0.75, 1, 1.25, 1.5"},
     {Key::TuningJitter, "0.25, 0.5, 1, 2, 4"},
     {Key::TuningSensitivity, "1.3, 1.5, 1.7, 2, 3"},
     {Key::TuningLoad, "0, 4, 8, 16"},
     {Key::WarmStart, "true, false"},
     {Key::LearningMode, ""},
     {Key::Coordinates, ""},
     {Key::Norm, ""},
     {Key::ControllerKind, ""}}};

constexpr const char* kSweepHint =
    "Choose one or two settings and their values, then run the sweep. Or let auto-tune search.";

QString changesText(const Settings& before, const Settings& settings, std::span<const Key> keys) {
    QStringList parts;
    for (const Key key : keys) {
        parts << qText(setting(key).label + " " + textOf(before.value(key)) + " → " +
                       textOf(settings.value(key)));
    }
    return parts.join(", ");
}

/// What the lower error is paid with, on the session's own seed.
QString costText(const Metrics& before, const Metrics& after) {
    return QString(
               "The cost: the dictionary went from %1 to %2 centres, which the work of each step grows with, "
               "and the jitter from %3% to %4%. The mean error, with its transients, went from %5% to %6%. "
               "Undo takes it all back.")
        .arg(QString::number(before.dictionary), QString::number(after.dictionary),
             qPercent(before.jitterPercent, 2), qPercent(after.jitterPercent, 2),
             qPercent(before.meanErrorPercent), qPercent(after.meanErrorPercent));
}

} // namespace

SweepPage::AxisRow SweepPage::makeAxisRow(const QString& name, bool optional) {
    const AxisRow row{new QComboBox, new QLineEdit};
    row.key->setObjectName(name);
    row.key->setAccessibleName(name);
    row.values->setObjectName(name + " values");
    row.values->setAccessibleName(name + " values");
    if (optional) {
        row.key->addItem("nothing else");
    }
    for (std::size_t index = 0; index < kSweepable.size(); ++index) {
        row.key->addItem(qText(setting(kSweepable[index].first).label), static_cast<int>(index));
    }
    const auto suggest = [row] {
        const QVariant chosen = row.key->currentData();
        const auto& [key, values] = kSweepable[chosen.toInt()];
        row.values->setEnabled(chosen.isValid());
        row.values->setText(chosen.isValid() ? values + qText(join(setting(key).choices, ", ")) : QString());
    };
    connect(row.key, &QComboBox::currentIndexChanged, row.values, suggest);
    suggest();
    return row;
}

SweepPage::SweepPage(const Context& context)
    : Page(context), axes_{makeAxisRow("first setting", false), makeAxisRow("second setting", true)},
      seeds_(new QSpinBox), status_(wrappingLabel()), plot_(new SweepPlot("Sweep")),
      tuningPlot_(new TracePlot("Auto-tune")) {
    QPushButton* sweep = makeButton("Run sweep", "Run every combination with each seed, on all cores.");
    QPushButton* tune = makeButton("Auto-tune", "Search kernel width, μ̄, q and the shaper for a lower error "
                                                "without a worse verdict, and confirm it on fresh seeds.");
    seeds_->setObjectName("seeds");
    seeds_->setAccessibleName("Seeds");
    seeds_->setRange(1, 100);
    seeds_->setValue(5);
    status_->setObjectName("sweep status");
    say(kSweepHint);

    auto* measure = new QComboBox;
    measure->setObjectName("measure");
    measure->setAccessibleName("Measure");
    for (const Measure& each : sweepMeasures()) {
        measure->addItem(each.name);
    }
    connect(measure, &QComboBox::currentIndexChanged, this,
            [this](int index) { plot_->setMeasure(sweepMeasures()[index]); });
    tuningPlot_->hide();

    auto* controls = new QWidget;
    auto* form = new QFormLayout(controls);
    form->setContentsMargins(0, 0, 0, 0);
    form->addRow("Vary", inRow({axes_[0].key, axes_[0].values}));
    form->addRow("and", inRow({axes_[1].key, axes_[1].values}));
    form->addRow("Show", inRow({measure, nullptr}));
    form->addRow("Seeds", inRow({seeds_, sweep, nullptr, tune}));
    QVBoxLayout* column = stack(this, {padded(controls), padded(status_), plot_, tuningPlot_});
    column->setStretch(2, 1);
    column->setStretch(3, 1);

    context.watch(job_);
    connect(&job_, &Job::cancelled, this, [this] { say("Cancelled."); });
    connect(&job_, &Job::failed, this, [this] { say({}); });
    connect(sweep, &QPushButton::clicked, this, &SweepPage::startSweep);
    connect(tune, &QPushButton::clicked, this, &SweepPage::startAutoTune);
    connect(plot_, &SweepPlot::pointPicked, this, &SweepPage::adoptPoint);
    connect(&document(), &Document::sessionReplaced, this, [this] {
        job_.cancel();
        subject_ = document().subject();
        putAside_.clear();
        restoreSweep();
    });
    connect(&document(), &Document::runReplaced, this, &SweepPage::followSubject);
}

void SweepPage::followSubject() {
    const std::string old = std::exchange(subject_, document().subject());
    if (old == subject_) {
        return;
    }
    putAside_[old] = plot_->sweep();
    presentSweep(std::move(putAside_[subject_]));
    say(job_.isBusy()                   ? job_.title() + " goes on with the plant or file before."
        : !stored_.empty()              ? "The last sweep on these data. Click a point to adopt its settings."
        : putAside_[old].points.empty() ? kSweepHint
                                        : "The last sweep was of other data, and comes back with them.");
}

void SweepPage::say(const QString& text) {
    status_->setText(symbolHtml(text));
}

void SweepPage::presentSweep(Sweep sweep) {
    presentTuning({});
    stored_ = sweep.points.empty() ? "" : sweepText(sweep);
    plot_->present(std::move(sweep));
}

void SweepPage::presentTuning(std::vector<PinnedRun> runs) {
    tuningPlot_->setLanes({}, {});
    beforeAndAfter_ = std::move(runs);
    // A sweep stays in view, since nothing else would bring it back.
    plot_->setVisible(beforeAndAfter_.empty() || !stored_.empty());
    tuningPlot_->setVisible(!beforeAndAfter_.empty());
    if (!beforeAndAfter_.empty()) {
        tuningPlot_->setPeriod(document().study().data->sampleTime);
        tuningPlot_->setLanes(overlayLanes(beforeAndAfter_, {true, true}, *document().study().data), "step");
    }
}

void SweepPage::restoreSweep() {
    presentSweep({});
    say(kSweepHint);
    if (const auto saved = document().session().view.find(kSweepView);
        saved != document().session().view.end() && !saved->second.empty()) {
        try {
            presentSweep(sweepFromText(saved->second));
            say("The sweep that was saved with this session. Click a point to adopt its settings.");
        } catch (const InputError& fault) {
            say("The saved sweep cannot be read: " + qText(fault.what()));
        }
    }
}

bool SweepPage::refuseWhileBusy() {
    if (job_.isBusy()) {
        say("⚠ " + job_.title() +
            " is still under way. Wait for it, or stop it with Cancel in the status bar.");
    }
    return job_.isBusy();
}

void SweepPage::startSweep() {
    if (refuseWhileBusy()) {
        return;
    }
    std::vector<SweepAxis> axes;
    try {
        for (const AxisRow& row : axes_) {
            if (const QVariant chosen = row.key->currentData(); chosen.isValid()) {
                axes.push_back(sweepAxis(kSweepable[chosen.toInt()].first, row.values->text().toStdString()));
            }
        }
    } catch (const InputError& fault) {
        say("⚠ " + withLabels(fault.what()));
        return;
    }
    say("Sweeping…");
    job_.start(
        "Sweeping",
        [setup = document().setup(), axes, seeds = seeds_->value()](Progress& progress) {
            return runSweep(setup, axes, seeds, progress);
        },
        [this, subject = subject_, plant = qText(document().study().plant->name)](Sweep sweep) {
            takeSweep(std::move(sweep), subject, plant);
        });
}

void SweepPage::takeSweep(Sweep sweep, const std::string& subject, const QString& plant) {
    if (subject == subject_) {
        presentSweep(std::move(sweep));
        document().noteChange();
        say("Swept on the plant " + plant + ". Click a point to adopt its settings.");
    } else {
        emit sweptLate(subject, sweepText(sweep));
        putAside_[subject] = std::move(sweep);
        say("The sweep of the plant or file before has ended, and comes back with it.");
    }
}

void SweepPage::adoptPoint(std::size_t point) {
    const Sweep& sweep = plot_->sweep();
    Settings wanted = document().settings();
    std::vector<Key> keys;
    for (std::size_t axis = 0; axis < sweep.axes.size(); ++axis) {
        keys.push_back(sweep.axes[axis].key);
        sweep.axes[axis].apply(sweep.points[point].values[axis], wanted);
    }
    say("Adopted " + changesText(document().settings(), wanted, keys) + ".");
    document().edit(wanted, "Adopt a point of the sweep");
}

void SweepPage::startAutoTune() {
    if (refuseWhileBusy()) {
        return;
    }
    say("Searching…");
    job_.start(
        "Auto-tuning", [setup = document().setup()](Progress& progress) { return autoTune(setup, progress); },
        [this, from = document().session().settings](const TuningResult& result) {
            adoptTuning(from, result);
        });
}

void SweepPage::adoptTuning(const Settings& from, const TuningResult& result) {
    const QString runs = "Auto-tune made " + QString::number(result.runs) + " runs";
    const QString found = changesText(from, result.settings, differingKeys(from, result.settings));
    presentTuning(result.beforeAndAfter);
    if (!result.confirmed) {
        say(runs + " and found nothing that is better on fresh seeds. The settled error stays at " +
            qPercent(result.ownErrorBefore) + "%, and at " + qPercent(result.errorBefore) +
            "% on those seeds.");
    } else if (from != document().settings()) {
        say(runs + " and found " + found + ". That is not adopted, because the settings changed meanwhile.");
    } else {
        say(runs + " and changed " + found + ". The settled error went from " +
            qPercent(result.ownErrorBefore) + "% to " + qPercent(result.ownErrorAfter) +
            "%, and on fresh seeds from " + qPercent(result.errorBefore) + "% to " +
            qPercent(result.errorAfter) + "%.\n" +
            costText(result.beforeAndAfter.front().metrics, result.beforeAndAfter.back().metrics));
        document().edit(result.settings, "Auto-tune");
    }
}

} // namespace dl
