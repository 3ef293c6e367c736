#include "app/window/rig/rig_connection.h"

#include "app/document/transitions.h"
#include "core/base/text.h"
#include "core/rig/record_task.h"
#include "core/settings/value.h"
#include "widgets/look/symbol_text.h"

#include <QDateTime>
#include <QDir>
#include <QStandardPaths>

namespace dl {
namespace {

std::optional<std::size_t> rigRunLength(const Study& study, const Settings& settings) {
    return settings.flag(Key::RunEndless) ? std::nullopt : std::optional(runLengthOf(study, settings));
}

std::size_t trackedReadingOf(const Settings& settings) {
    return settings.countOr(Key::ReferenceState, 1) - 1;
}

} // namespace

RigConnection::RigConnection(Context context, const PortChoice& choice)
    : context_(std::move(context)), choice_(choice), worker_(choice) {
    context_.watch(judging_);
    connect(&timer_, &QTimer::timeout, this, &RigConnection::poll);
    // Queued, so that opening another session stops the rig before its limits and targets could reach it.
    connect(&context_.document, &Document::settingsChanged, this, &RigConnection::passEditsOn,
            Qt::QueuedConnection);
    connect(&context_.document, &Document::sessionReplaced, this, [this] {
        if (isArmed()) {
            stop({StopCause::User, "Stopped, since another session was opened."});
        }
        runSubject_.reset();
    });
    timer_.setTimerType(Qt::PreciseTimer);
    timer_.start(16);
}

std::filesystem::path RigConnection::newFile(const QString& kind) {
    const QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/rig");
    folder.mkpath(".");
    return folder.filePath(QDateTime::currentDateTime().toString("yyyy-MM-dd-HHmmss-zzz-") + kind + ".csv")
        .toStdString();
}

void RigConnection::give(RigOrder order, const QString& kind, LogClock clock) {
    const std::filesystem::path file = newFile(kind);
    order.log = std::make_shared<SampleLog>(file, *choice_.protocol, clock);
    order.period = settings_.chosen<double>(Key::RigPeriod);
    logFile_ = file;
    safety_ = order.safety;
    order.needsArmed = std::exchange(task_, order.task) != nullptr;
    worker_.post([given = std::move(order)](RigLoop& loop) { loop.arm(given, loop.now()); });
    emit advanced();
}

void RigConnection::arm(const Settings& settings) {
    // Else the limits of one session could reach the registers of another.
    if (choice_.protocol->port != PortKind::Serial && !settings.texts(Key::RigReadings).empty()) {
        for (const Key key : {Key::RigInput, Key::RigReadings, Key::RigParameters, Key::RigHeartbeat}) {
            if (settings.value(key) != choice_.settings.value(key)) {
                throw InputError("The settings name other signals than this connection has. Disconnect, and "
                                 "connect again.");
            }
        }
    }
    const Safety safety = safetyOf(settings, rigInputLimitsOf(settings, inputsKnownOf(choice_)));
    requireCarried(choice_, safety);
    keepLearning();
    settings_ = settings;
    armedLimits_ = safety.inputLimits;
    give({std::make_shared<ManualTask>(trackedReadingOf(settings), safety.safeInput), safety}, "manual",
         LogClock::AsArrived);
    showRun(nullptr);
}

Settings RigConnection::withArmedActuator(Settings settings) const {
    for (const Key key : {Key::InputRate, Key::InputCycle, Key::InputLeastPulse, Key::DataOpposingInput}) {
        settings.set(key, settings_.value(key));
    }
    return settings;
}

void RigConnection::moveInput(double input) {
    if (const auto manual = std::dynamic_pointer_cast<ManualTask>(task_)) {
        worker_.post([manual, input](RigLoop& /*loop*/) { manual->move(input); });
    } else if (isArmed()) {
        keepLearning();
        give({std::make_shared<ManualTask>(trackedReadingOf(settings_), input),
              safetyOf(settings_, armedLimits_)},
             "manual", LogClock::AsArrived);
        showRun(nullptr);
    }
}

void RigConnection::record(const Settings& settings) {
    for (const std::string& name : settings.texts(Key::DataDisturbances)) {
        if (!status_.channels.empty() && std::ranges::count(status_.channels, name) == 0) {
            refuseBecause(Key::DataDisturbances, "the rig sends " + join(status_.channels, ", ") +
                                                     ", but no " + inQuotes(name) + ".");
        }
    }
    const Safety safety = safetyOf(withArmedActuator(settings), armedLimits_);
    RigOrder order{recordTaskOf(settings, safety), safety};
    keepLearning();
    settings_ = withArmedActuator(settings);
    recordFrom_ = readings_.end();
    give(std::move(order), "record", LogClock::Evened);
    showRun(nullptr);
}

void RigConnection::run(const Settings& settings) {
    keepLearning();
    const Simulation simulation = context_.document.session().withLearnedState();
    const Safety safety = safetyOf(withArmedActuator(settings), simulation.study().calibration().inputLimits);
    requireActuator(simulation.options().regulator.actuator, safety.actuator);
    requireWithin(safety.inputLimits, armedLimits_);
    const auto drive = std::make_shared<DriveTask>(
        simulation, DriveOptions{rigRunLength(simulation.study(), settings), newFile("trace"),
                                 choice_.protocol->sendsEveryChannel});
    if (!status_.channels.empty() && !drive->bind(status_.channels)) {
        throw InputError("The rig sends " + join(status_.channels, ", ") + ", but the controller needs " +
                         drive->needs() + ". Record this rig first.");
    }
    auto shown = std::make_unique<Session>(context_.document.session());
    shown->pinned.clear();
    shown->rigRun.reset();
    shown->simulation = drive->run();
    shown->trace = Trace(simulation.traceShape());
    settings_ = withArmedActuator(settings);
    const double inputBefore = latest_ && std::isfinite(latest_->input) ? latest_->input : safety.safeInput;
    give({drive, safety}, "run", LogClock::AsArrived);
    forecaster_.emplace(shown->simulation, inputBefore);
    forecast_ = forecaster_->trace();
    runSubject_ = context_.document.subject();
    showRun(std::move(shown));
}

std::optional<std::string> RigConnection::otherRate() const {
    constexpr std::size_t kEnoughReadings = 10;
    // Where the program keeps the time, it keeps the record's.
    return !choice_.protocol->programKeepsTime && status_.period && readings_.end() >= kEnoughReadings
               ? otherRateWarning(*status_.period, recordedPeriodOf(context_.document.study()))
               : std::nullopt;
}

void RigConnection::showRun(std::unique_ptr<Session> run) {
    judging_.abandon();
    snapshot_ = {};
    // The plot points into the old one until it hears of the new.
    const auto old = std::exchange(runShown_, std::move(run));
    designTold_ = runShown_ ? runShown_->simulation.firstStudy().trained.trainingSet : nullptr;
    emit tracesReplaced();
}

void RigConnection::stop(const RigStop& why) {
    worker_.stop(why);
    stopping_ = canBeStopped();
    emit advanced();
}

void RigConnection::startOnBoardController() {
    worker_.post([](RigLoop& loop) { loop.startOnBoardController(); });
}

Texts RigConnection::channelNames() const {
    const Texts added{"target", std::string(choice_.protocol->inputName)};
    const std::size_t count = readings_.states();
    if (!hasOnBoardController() || count <= added.size()) {
        return choice_.protocol->channelNames(count);
    }
    Texts names = choice_.protocol->channelNames(count - added.size());
    std::ranges::copy(added, std::back_inserter(names));
    return names;
}

void RigConnection::close() {
    worker_.close();
    poll();
}

void RigConnection::poll() {
    constexpr double kSecondsBetweenChecks = 1;
    const RigUpdate update = worker_.takeUpdate();
    const OnBoardController onBoardBefore = std::exchange(status_, update.status).onBoard;
    takeSamples(update.news.samples);
    if (onBoardBefore == OnBoardController::None && hasOnBoardController() && latest_) {
        emit tracesReplaced();
    }
    for (const StepRecord& record : update.news.steps) {
        // Those of a run that has just been replaced do not continue the trace.
        if (runShown_ && record.step == runShown_->trace.end()) {
            runShown_->trace.append(record);
        }
    }
    for (const std::string& remark : update.news.remarks) {
        emit remarked(qText(remark));
    }
    for (const std::string& warning : update.news.warnings) {
        emit told(Hue::Orange, withLabels(warning));
    }
    if (snapshot_.valid() && snapshot_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
        judge(snapshot_.get());
    }
    const bool wasArmed = isArmed();
    std::ranges::for_each(update.news.ended, [this](const EndedTask& ended) { takeEnd(ended); });

    const auto drive = std::dynamic_pointer_cast<DriveTask>(task_);
    if (drive && !update.closed && !snapshot_.valid() && !judging_.isBusy() &&
        steadySeconds() > snapshotAt_) {
        snapshotAt_ = steadySeconds() + kSecondsBetweenChecks;
        askForSnapshot(drive);
    }
    if (!update.news.samples.empty() || !update.news.ended.empty() || onBoardBefore != status_.onBoard) {
        emit advanced();
    }
    if (update.closed) {
        timer_.stop();
        const RigStop& why = *update.closed;
        noteSafety(why);
        if (!wasArmed || isArmed()) {
            emit told(why.cause == StopCause::Closed && !why.isUnsafe() ? Hue::Blue : Hue::Red,
                      qText(why.reason));
        }
        task_.reset();
        if (std::exchange(snapshot_, {}).valid()) {
            // The loop's thread has ended, and will not answer.
            judge(snapshotOf_->snapshot());
        }
        emit closed();
    }
}

void RigConnection::takeSamples(std::span<const RigSample> samples) {
    for (const RigSample& sample : samples) {
        if (!latest_ || sample.readings.size() != readings_.states()) {
            readings_ = Trace({sample.readings.size()});
            recordFrom_ = 0;
            latest_ = sample;
            emit tracesReplaced();
        }
        latest_ = sample;
        if (allFinite(sample.readings)) {
            readings_.append({.state = sample.readings, .reference = sample.readings, .input = sample.input});
        }
    }
}

void RigConnection::noteSafety(const RigStop& stop) {
    if (stop.safeInput) {
        unsafeStop_ = stop.isUnsafe() ? std::optional(stop) : std::nullopt;
    }
}

void RigConnection::takeEnd(const EndedTask& ended) {
    noteSafety(ended.stop);
    if (ended.task != task_) {
        // Where the rig stopped just as a new order was on its way, that order is refused next.
        if (!ended.stop.reason.empty()) {
            emit told(Hue::Red, withLabels(ended.stop.reason));
        }
        return;
    }
    task_.reset();
    stopping_ = false;
    if (ended.stop.reason.empty()) {
        return;
    }
    const StopCause cause = ended.stop.cause;
    if (latest_) {
        latest_->input = ended.stop.isUnsafe() ? NAN : safety_.safeInput;
    }
    const bool wished =
        cause == StopCause::Completed || cause == StopCause::User || cause == StopCause::Closed;
    const bool trains = cause == StopCause::Completed && ended.task->activity() == Activity::Recording;
    emit told(
        wished && !ended.stop.isUnsafe() ? Hue::Blue : Hue::Red,
        withLabels(ended.stop.reason) + (trains ? " When training is done, arm again and run." : "") +
            (ended.task && status_.samples > 0 ? " The samples are in " + qText(logFile_.string()) : ""));
    if (trains) {
        train();
    }
    if (const auto drive = std::dynamic_pointer_cast<DriveTask>(ended.task)) {
        // A command for it may still be waiting, so even now only the loop's thread may touch it.
        askForSnapshot(drive);
    }
}

void RigConnection::train() {
    Settings wanted = withDataFiles(context_.document.settings(), {logFile_.string()});
    Texts disturbances = settings_.texts(Key::DataDisturbances);
    Texts moving;
    for (std::size_t channel = 0; channel < status_.channels.size(); ++channel) {
        const bool tracked = channel == trackedReadingOf(settings_);
        if (!tracked && std::ranges::count(disturbances, status_.channels[channel]) > 0) {
            continue;
        }
        if (tracked || readings_
                               .extremes({Series::State, channel}, std::max(recordFrom_, readings_.begin()),
                                         readings_.end())
                               .width() > 0) {
            moving.push_back(status_.channels[channel]);
        }
        if (tracked) {
            wanted.set(Key::ReferenceState, static_cast<double>(moving.size()));
        }
    }
    wanted.set(Key::DataStates, moving);
    if (latest_ && latest_->secondHeater) {
        disturbances.emplace_back(kSecondHeater);
    }
    wanted.set(Key::DataDisturbances, disturbances);
    wanted = withArmedActuator(wanted);
    wanted.set(Key::DataOpposingInput,
               std::string(latest_ && latest_->sides == Sides::Opposing ? kOpposingColumn : ""));
    wanted.set(Key::DataInput, std::string(choice_.protocol->inputName));
    wanted.set(Key::DataTime, std::string("time"));
    wanted.set(Key::DataTimeUnit, std::string("s"));
    wanted.set(Key::InputMin, armedLimits_.lower);
    wanted.set(Key::InputMax, armedLimits_.upper);
    context_.document.edit(wanted, "Train on the rig's record");
}

void RigConnection::passEditsOn() {
    const Document& document = context_.document;
    if (!isArmed()) {
        return;
    }
    const auto drive = std::dynamic_pointer_cast<DriveTask>(task_);
    const bool sameDesign = drive && document.study().trained.trainingSet ==
                                         runShown_->simulation.firstStudy().trained.trainingSet;
    for (const Key key : differingKeys(settings_, document.settings())) {
        const bool ofStrip = key == Key::Sigma || key == Key::GammaDelta;
        const bool chosenAnew = ofStrip && document.settings().isAutomatic(key);
        // An edit that the document is still computing may yet fail, but a limit must not wait for that.
        if (setting(key).change != Change::Live || (steersRun(key) && document.isTraining()) ||
            (chosenAnew && !sameDesign)) {
            continue;
        }
        settings_.set(key, document.settings().value(key));
        const StripTuning strip = document.simulation().options().regulator.tuning.strip;
        const Value value =
            chosenAnew ? Value(key == Key::Sigma ? strip.sigma : strip.gammaDelta) : settings_.value(key);
        if (drive && steersRun(key)) {
            worker_.post([drive, key, value](RigLoop& /*loop*/) { drive->run().change(key, value); });
            snapshotAt_ = 0;
        }
    }
    if (drive) {
        worker_.post([drive, end = rigRunLength(runShown_->simulation.study(), settings_)](
                         RigLoop& /*loop*/) { drive->endAt(end); });
        if (std::exchange(designTold_, document.study().trained.trainingSet) !=
            document.study().trained.trainingSet) {
            emit told(
                Hue::Orange,
                "The controller was trained anew. The rig keeps the old one until you press Run again.");
        }
    }
    try {
        const Safety safety = safetyOf(settings_, safety_.inputLimits);
        requireCarried(choice_, safety);
        if (safety != std::exchange(safety_, safety)) {
            worker_.post([safety](RigLoop& loop) { loop.changeSafety(safety); });
        }
    } catch (const InputError& fault) {
        stop({StopCause::Fault, fault.what()});
    }
}

void RigConnection::askForSnapshot(const std::shared_ptr<DriveTask>& drive) {
    const auto promise = std::make_shared<std::promise<DriveTask::Snapshot>>();
    snapshot_ = promise->get_future();
    snapshotOf_ = drive;
    worker_.post([drive, promise](RigLoop& /*loop*/) { promise->set_value(drive->snapshot()); });
}

void RigConnection::keepLearning() {
    // The loop answers within 10 ms, unless it waits for a stop. The snapshot before then has to do.
    constexpr std::chrono::milliseconds kLongestWait{200};
    if (const auto drive = std::dynamic_pointer_cast<DriveTask>(task_)) {
        askForSnapshot(drive);
    }
    std::future<DriveTask::Snapshot> last = std::exchange(snapshot_, {});
    if (!last.valid()) {
        return;
    }
    const Simulation run =
        last.wait_for(kLongestWait) == std::future_status::ready ? last.get().run : runShown_->simulation;
    if (run.steps() > 0) {
        context_.document.keepLearnedOnRig(run.learnedState());
    }
}

void RigConnection::judge(const DriveTask::Snapshot& snapshot) {
    runShown_->simulation = snapshot.run;
    if (!isArmed() && snapshot.run.steps() > 0) {
        context_.document.keepLearnedOnRig(snapshot.run.learnedState());
        // At once, since the window may be closing.
        keepRun(Verdict::Undecided);
    }
    judging_.start(
        "Checking the rig's run",
        [snapshot, known = *forecaster_, measured = runShown_->trace](Progress& progress) {
            RigForecaster forecaster = known;
            if (!measured.empty()) {
                forecaster.catchUp(snapshot.run, measured, progress);
            }
            return std::pair(snapshot.report(progress), std::move(forecaster));
        },
        [this](std::pair<Report, RigForecaster> found) {
            forecaster_ = std::move(found.second);
            forecast_ = forecaster_->trace();
            keepRun(found.first.verdict);
            emit judged(found.first);
        });
}

void RigConnection::keepRun(Verdict verdict) {
    if (isRunOfSession() && !runShown_->trace.empty() && runShown_->simulation.steps() > 0) {
        context_.document.keepRigRun(forecaster_->rigRunOf(runShown_->simulation, runShown_->trace, verdict));
    }
}

} // namespace dl
