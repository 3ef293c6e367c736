#include "app/window/parts/profile_dialog.h"

#include "app/window/files/file_dialogs.h"
#include "core/base/text.h"
#include "core/design/targets.h"
#include "core/plant/profile_file.h"
#include "core/verdict/settings_trial.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/plots/profile_plot.h"

#include <QDialogButtonBox>
#include <QPlainTextEdit>

namespace dl {
namespace {

ProfilePlot* plotFor(const ModelStage& stage) {
    const Signal& signal = stage.data->states[stage.tracked];
    return new ProfilePlot(stage.data->sampleTime > 0 ? "time (s)" : "step",
                           withUnit(signal.name, signal.unit), stage.signalRanges[stage.tracked]);
}

} // namespace

ProfileDialog::ProfileDialog(const Context& context)
    : FormDialog("Profile", "Use this profile", &context.window),
      study_(context.document.simulation().sharedStudy()),
      settings_(context.document.simulation().settings().with(Key::ReferenceKind, std::string("profile"))),
      strip_(context.document.simulation().options().regulator.tuning.strip), text_(new QPlainTextEdit),
      plot_(plotFor(*study_)), status_(wrappingLabel()) {
    text_->setObjectName("profile text");
    text_->setAccessibleName("Times and values");
    text_->setTabChangesFocus(true);
    text_->setFixedWidth(fontMetrics().averageCharWidth() * 24);
    status_->setObjectName("profile status");
    status_->setMinimumHeight(2 * fontMetrics().height());
    QPushButton* read =
        makeButton("Read a file…", "Take the times and the values from the columns of a data file.");

    auto* grid = new QGridLayout(this);
    grid->addWidget(wrappingLabel("Type one time:value on each line, or drag the points. A double click adds "
                                  "a point, and a right click removes one. The profile repeats."),
                    0, 0, 1, 2);
    grid->addWidget(text_, 1, 0);
    grid->addWidget(plot_, 1, 1);
    grid->addWidget(status_, 2, 0, 1, 2);
    grid->addWidget(read, 3, 0);
    grid->addWidget(buttons(), 3, 1);
    grid->setRowStretch(1, 1);
    resize(fontMetrics().averageCharWidth() * 120, fontMetrics().height() * 28);

    connect(text_, &QPlainTextEdit::textChanged, this, &ProfileDialog::check);
    connect(plot_, &ProfilePlot::edited, this, &ProfileDialog::writeOut);
    connect(read, &QPushButton::clicked, this, &ProfileDialog::readFile);
    connect(&reading_, &Job::failed, this,
            [this](const InputError& fault) { status_->setText(symbolHtml(fault.what())); });
    connect(this, &QDialog::accepted, this, [this, &document = context.document] {
        document.edit(document.settings()
                          .with(Key::ReferenceKind, std::string("profile"))
                          .with(Key::ReferenceProfile, settings_.value(Key::ReferenceProfile)),
                      "Change the profile", {.restated = {Key::ReferenceKind, Key::ReferenceProfile}});
    });
    writeOut(profileOf(*study_, settings_));
    open();
}

void ProfileDialog::writeOut(const Profile& profile) {
    text_->setPlainText(qText(join(textsOf(profile), "\n")));
}

void ProfileDialog::check() {
    trial_.abandon();
    try {
        const Profile profile = parseProfile(split(text_->toPlainText().toStdString(), ",\n"));
        settings_.set(Key::ReferenceProfile, textsOf(profile));
        RunOptions run = runOptionsOf(*study_, settings_);
        run.regulator.tuning.strip = strip_;
        plot_->present(profile, {});
        status_->setText("Trying it…");
        trial_.start(
            {},
            [study = study_, run](Progress& progress) { return unreachablePartsOf(*study, run, progress); },
            [this, profile](std::vector<Interval> parts) {
                for (Interval& part : parts) {
                    part = {part.lower * study_->stepTime(), part.upper * study_->stepTime()};
                }
                status_->setText(parts.empty()
                                     ? "In a simulated trial the actuator is strong enough for all of it."
                                     : "In the red parts the input is at a limit, and the signal falls "
                                       "behind. Give them more time.");
                plot_->present(profile, std::move(parts));
            });
        setAcceptable(true);
    } catch (const InputError& fault) {
        status_->setText(symbolHtml("Not a profile: " + withLabels(fault.what())));
        setAcceptable(false);
    }
}

void ProfileDialog::readFile() {
    const QStringList files = askToOpen(this, "Read a profile", "All files (*)");
    if (!files.isEmpty()) {
        reading_.start(
            "Reading",
            [file = files.front().toStdString()](Progress& progress) { return readProfile(file, progress); },
            [this](const Profile& profile) { writeOut(profile); });
    }
}

} // namespace dl
