#include "app/window/run_bar.h"

#include "widgets/look/icons.h"
#include "widgets/plots/trace_plot.h"

namespace dl {
namespace {

constexpr std::array<Speed, 7> kSpeeds{2, 10, 50, 200, 1000, 10'000, kFlatOut};

} // namespace

RunBar::RunBar(const Context& context, TracePlot& plot)
    : QToolBar("Run controls"), document_(context.document), plot_(plot),
      run_(addCommand("Run", {Qt::Key_Space, Qt::Key_F5})), step_(addCommand("Step", {Qt::Key_F10})),
      reset_(addCommand("Reset", {Qt::CTRL | Qt::Key_R})),
      pin_(addCommand("Pin this run", {Qt::CTRL | Qt::Key_P})), speed_(new QComboBox) {
    setObjectName("run controls");
    setMovable(false);
    setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    setIconSize({20, 20});
    speed_->setObjectName("speed");
    speed_->setAccessibleName("Speed");
    speed_->setToolTip("How fast the run goes. It does not change the result.");
    speed_->setFocusPolicy(Qt::TabFocus);
    for (const Speed speed : kSpeeds) {
        speed_->addItem(speed == kFlatOut ? "flat out" : QString::number(speed) + " steps/s");
    }
    addSeparator();
    addWidget(speed_);
    endless_ = addCommand("Without end", {});
    addSeparator();
    whole_ = addCommand("Whole run", {Qt::CTRL | Qt::Key_0});
    latest_ = addCommand("Follow", {Qt::CTRL | Qt::Key_L});
    skip_ = addCommand("Skip training", {Qt::Key_F6});
    whole_->setToolTip("Show the whole run (Ctrl+0). In the plots, the wheel zooms and a drag pans.");
    latest_->setToolTip("Keep the latest steps in view (Ctrl+L).");
    for (QAction* toggle : {endless_, whole_, latest_}) {
        toggle->setCheckable(true);
    }

    Playback& playback = document_.playback();
    connect(run_, &QAction::triggered, &document_, &Document::toggleRun);
    connect(skip_, &QAction::triggered, &playback, &Playback::skipTraining);
    connect(&playback, &Playback::trainingMoved, this,
            [this] { skip_->setVisible(document_.playback().trainingShare().has_value()); });
    connect(speed_, &QComboBox::activated, this, [this] { speedChosen_ = true; });
    connect(&document_, &Document::runReplaced, this, [this] {
        // A slow plant's run has many steps, and should still take seconds.
        if (!speedChosen_) {
            setSpeed(document_.session().runLength() > 3000 ? 1000 : 200);
        }
    });
    connect(step_, &QAction::triggered, &playback, &Playback::stepOnce);
    connect(reset_, &QAction::triggered, &document_, &Document::reset);
    connect(pin_, &QAction::triggered, this, &RunBar::pinWanted);
    connect(speed_, &QComboBox::currentIndexChanged, this,
            [&playback](int index) { playback.setSpeed(kSpeeds[index]); });
    connect(endless_, &QAction::triggered, this, [this](bool on) {
        document_.edit(document_.settings().with(Key::RunEndless, on), "Change the run's end");
    });
    connect(whole_, &QAction::triggered, this, [this] { plot_.setView({Framing::Whole}); });
    connect(latest_, &QAction::triggered, this, [this] {
        plot_.setView({Framing::Latest,
                       plot_.view().framing == Framing::Whole ? Interval{0, 400} : plot_.view().steps});
    });
    connect(&plot_, &TracePlot::viewChanged, this, &RunBar::present);
    connect(&playback, &Playback::runningChanged, this, &RunBar::present);
    connect(&document_, &Document::settingsChanged, this, &RunBar::present);
    connect(&Theme::instance(), &Theme::changed, this, &RunBar::present);
    setSpeed(playback.speed());
    present();
}

QAction* RunBar::addCommand(const QString& text, const QList<QKeySequence>& keys) {
    QAction* action = addAction(text);
    widgetForAction(action)->setObjectName(text);
    action->setShortcuts(keys);
    action->setToolTip(keys.isEmpty() ? text : text + " (" + keys.front().toString() + ")");
    return action;
}

void RunBar::addCommandsTo(QMenu& menu) const {
    menu.addActions({run_, skip_, step_, reset_, pin_, endless_});
    menu.addSeparator();
    menu.addActions({whole_, latest_});
}

void RunBar::setSpeed(Speed speed) {
    speed_->setCurrentIndex(static_cast<int>(std::ranges::lower_bound(kSpeeds, speed) - kSpeeds.begin()));
}

void RunBar::present() {
    const bool running = document_.playback().isRunning();
    skip_->setVisible(document_.playback().trainingShare().has_value());
    run_->setText(running ? "Pause" : "Run");
    run_->setIcon(glyphIcon(running ? Glyph::Pause : Glyph::Run));
    // As wide as its longer text, so that the other buttons stay under the pointer.
    widgetForAction(run_)->setMinimumWidth(QFontMetrics(QApplication::font()).horizontalAdvance("Pause") +
                                           46);
    step_->setIcon(glyphIcon(Glyph::Step));
    reset_->setIcon(glyphIcon(Glyph::Reset));
    pin_->setIcon(glyphIcon(Glyph::Pin));
    endless_->setChecked(document_.isReady() && document_.settings().flag(Key::RunEndless));
    whole_->setChecked(plot_.view().framing == Framing::Whole);
    latest_->setChecked(plot_.view().framing == Framing::Latest);
}

} // namespace dl
