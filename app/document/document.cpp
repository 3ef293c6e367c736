#include "app/document/document.h"

#include "app/document/undo_commands.h"
#include "core/settings/value.h"
#include "plants/registry.h"

#include <QScopedValueRollback>

namespace dl {

namespace {

std::string subjectOf(const Study& study) {
    return study.fromFile ? textOf(study.settings.value(Key::DataFile)) : study.plant->name;
}

} // namespace

Document::Document() {
    undoStack_.setUndoLimit(500);
    connect(&playback_, &Playback::advanced, this, [this] { ++runChanges_; });
    connect(&playback_, &Playback::failed, this, &Document::failed);
    connect(&training_, &Job::cancelled, this, &Document::dropWanted);
    connect(&training_, &Job::failed, this, [this](const InputError& fault) {
        dropWanted();
        emit failed(fault);
    });
}

TrialSetup Document::setup() const {
    return trialSetupOn(simulation().retrainer().first(), session_->settings, makePlant);
}

std::string Document::subject() const {
    return subjectOf(study());
}

void Document::replace(Session session) {
    endTraining();
    endedRuns_ = {};
    restarted_.clear();
    putAside_.clear();
    runWhenReady_ = false;
    // The views point into the old session until they hear of the new one.
    const auto old = std::exchange(session_, std::make_unique<Session>(std::move(session)));
    ++runChanges_;
    undoStack_.clear();
    announceRun();
    emit pinnedChanged();
    emit sessionReplaced();
    emit rigRunChanged();
}

void Document::announceRun() {
    analysis_ = simulation().study().analysis;
    playback_.attach(*session_);
    emit runReplaced();
    emit settingsChanged();
}

Checkpoint Document::checkpoint() const {
    return {session_->settings, study().data, cacheOf({study().settings, study().data})};
}

void Document::edit(const Settings& wanted, const QString& undoText, const EditOptions& options) {
    lastGesture_ = options.gesture;
    const bool changes = wanted != settings() || options.imported != nullptr;
    if (!changes && (isTraining() || simulation().steps() == 0)) {
        emit settingsChanged();
        return;
    }
    const Commit record = [this, changes, before = settledIndex_ ? *wanted_ : checkpoint(), undoText,
                           gesture = options.gesture] {
        if (changes) {
            undoStack_.push(new SettingsCommand(undoText, before, checkpoint(), gesture,
                                                [this](const Checkpoint& target) { restore(target); }));
        }
    };
    const Checkpoint target = options.imported != nullptr
                                  ? Checkpoint{wanted, options.imported->data, cacheOf(*options.imported)}
                              : wanted_ ? Checkpoint{wanted, wanted_->data, wanted_->cache}
                                        : onPresentData(wanted);
    runGoesOn(target) && !options.endsRun ? editRun(wanted, options.restated, record)
                                          : rebuild(target, record);
}

bool Document::runGoesOn(const Checkpoint& target) const {
    const bool started = simulation().steps() > 0 || playback_.isRunning();
    const bool unaffected = std::ranges::all_of(differingKeys(session_->settings, target.settings),
                                                [](Key key) { return setting(key).stage == Stage::Nothing; });
    return target.data == study().data &&
           (unaffected || (started && runSurvives(session_->settings, target.settings)));
}

void Document::undo() {
    isTraining() && !settledIndex_ ? training_.cancel() : moveInHistory(&QUndoStack::undo);
}

void Document::redo() {
    moveInHistory(&QUndoStack::redo);
}

void Document::moveInHistory(void (QUndoStack::*move)()) {
    lastGesture_ = Gesture::None;
    const int from = settledIndex_.value_or(undoStack_.index());
    (undoStack_.*move)();
    settledIndex_ = isTraining() ? std::optional(from) : std::nullopt;
}

void Document::restore(const Checkpoint& saved) {
    if (rewinding_) {
        return;
    }
    // Equal settings generate equal data, so only measured data must be the very same.
    const bool sameData = saved.data == study().data || !saved.settings.usesDataFile();
    const Checkpoint target = sameData ? onPresentData(saved.settings) : saved;
    if (runGoesOn(target)) {
        editRun(target.settings, {}, [] {});
    } else if (std::optional<Session> ended = endedRuns_.take(saved.settings, saved.data.get())) {
        playback_.pause();
        endTraining();
        endedRuns_.keep(*session_);
        resume(std::move(*ended));
    } else {
        rebuild(target, [] {});
    }
}

void Document::resume(Session session) {
    exchangePinned(session.simulation.firstStudy());
    session.pinned = std::move(session_->pinned);
    session.rigRun = std::move(session_->rigRun);
    if (session_->learnedOnRig && session_->learnedOnRig->appliesTo(session.simulation.firstStudy())) {
        session.learnedOnRig = std::move(session_->learnedOnRig);
    }
    *session_ = std::move(session);
    ++runChanges_;
    announceRun();
}

void Document::exchangePinned(const Study& next) {
    if (subjectOf(next) == subjectOf(study())) {
        return;
    }
    emit leavingSubject();
    const bool hadAny = !session_->pinned.empty() || session_->rigRun;
    KeptRuns back = std::exchange(putAside_[subjectOf(next)], {});
    putAside_[subjectOf(study())] = {std::exchange(session_->pinned, std::move(back.pinned)),
                                     std::exchange(session_->rigRun, std::move(back.onRig))};
    emit pinnedChanged();
    // Once the session is that of the next subject.
    QMetaObject::invokeMethod(this, &Document::rigRunChanged, Qt::QueuedConnection);
    if (hadAny) {
        QMetaObject::invokeMethod(this, &Document::pinnedPutAside, Qt::QueuedConnection);
    }
}

void Document::keepForUndo(Session ended) {
    constexpr std::size_t kMostKept = 4;
    ended.pinned.clear();
    restarted_.push_back(std::make_shared<Session>(std::move(ended)));
    if (restarted_.size() > kMostKept) {
        restarted_.pop_front();
    }
    undoStack_.push(new RestartCommand([this, weak = std::weak_ptr(restarted_.back())] {
        const std::shared_ptr<Session> kept = weak.lock();
        if (kept && !rewinding_) {
            playback_.pause();
            endTraining();
            Session present = *session_;
            present.pinned.clear();
            resume(std::exchange(*kept, std::move(present)));
        }
        return kept != nullptr;
    }));
}

void Document::editRun(const Settings& wanted, std::span<const Key> restated, const Commit& committed) {
    endTraining();
    const auto apply = [this, wanted, committed](const std::vector<Edit>& edits) {
        applyToRun(edits, wanted, committed);
    };
    try {
        Progress noTime;
        noTime.cancel();
        apply(editsFor(*session_, wanted, restated, analysis_.get(), noTime));
    } catch (const InputError& fault) {
        emit settingsChanged();
        emit failed(fault);
    } catch (const Cancelled&) {
        // An automatic σ for new targets needs an analysis first.
        wanted_ = onPresentData(wanted);
        training_.start(
            "Choosing σ and γ_Δ",
            [session = *session_, wanted, keys = std::vector(restated.begin(), restated.end())](
                Progress& progress) { return editsFor(session, wanted, keys, nullptr, progress); },
            apply);
        emit settingsChanged();
    }
}

void Document::applyToRun(std::span<const Edit> edits, const Settings& wanted, const Commit& committed) {
    endTraining();
    try {
        playback_.change(edits);
        runChanges_ += edits.size();
    } catch (const InputError& fault) {
        emit settingsChanged();
        emit failed(fault);
        return;
    }
    session_->settings = wanted;
    playback_.renewOrder();
    committed();
    emit settingsChanged();
}

void Document::rebuild(const Checkpoint& target, const Commit& committed) {
    std::shared_ptr<const Study> quick;
    try {
        // Many edits leave every slow stage as it is, and then the answer comes within this frame.
        Progress noTime;
        noTime.cancel();
        quick = buildStudy(target.settings, makePlant, noTime, target.cache);
    } catch (const std::exception&) {
        // Slow or faulty: the job finds out which.
        wanted_ = target;
        training_.start(
            "Training",
            [target](Progress& progress) {
                std::shared_ptr<const Study> study =
                    buildStudy(target.settings, makePlant, progress, target.cache);
                // So that the first verdict is whole.
                reportOn(Simulation(study), progress);
                return study;
            },
            [this, committed](const std::shared_ptr<const Study>& study) { restart(study, committed); });
        emit settingsChanged();
        return;
    }
    restart(quick, committed);
}

void Document::restart(const std::shared_ptr<const Study>& fresh, const Commit& committed) {
    const bool goesOn = std::exchange(runWhenReady_, false) || playback_.isRunning();
    playback_.pause();
    const bool endsRun = simulation().steps() > 0;
    const bool newMeasurements = fresh->settings.usesDataFile() && fresh->data != study().data;
    const bool byEdit = fresh->settings != session_->settings || newMeasurements;
    if (byEdit) {
        endedRuns_.keep(*session_);
    }
    endTraining();
    exchangePinned(*fresh);
    runChanges_ += endsRun || newMeasurements ? 1 : 0;
    session_->restart(fresh);
    committed();
    announceRun();
    if (endsRun && byEdit) {
        emit restartedByEdit();
    }
    if (goesOn) {
        playback_.run();
    }
}

void Document::endTraining() {
    training_.abandon();
    wanted_.reset();
    settledIndex_.reset();
}

void Document::dropWanted() {
    if (settledIndex_) {
        const QScopedValueRollback quietly(rewinding_, true);
        undoStack_.setIndex(*settledIndex_);
    }
    endTraining();
    runWhenReady_ = false;
    emit settingsChanged();
}

void Document::reset() {
    playback_.pause();
    if (!isTraining()) {
        rebuild(onPresentData(session_->settings), [this, ended = *session_] {
            if (!ended.trace.empty()) {
                keepForUndo(ended);
            }
        });
    }
}

void Document::toggleRun() {
    if (playback_.isRunning()) {
        playback_.pause();
    } else if (isTraining()) {
        runWhenReady_ = !runWhenReady_;
    } else if (playback_.canGoOn()) {
        playback_.run();
    } else {
        runWhenReady_ = true;
        reset();
    }
}

void Document::forgetLearning() {
    session_->learnedOnRig.reset();
    if (simulation().steps() > 0) {
        playback_.change(std::array{Edit{Key::LearningAction, std::string("forget")}});
    }
    ++runChanges_;
    emit settingsChanged();
}

void Document::keepLearnedOnRig(LearnedState learned) {
    if (learned.appliesTo(study())) {
        session_->learnedOnRig = std::move(learned);
        ++runChanges_;
        emit settingsChanged();
    }
}

void Document::keepRigRun(PinnedRun run) {
    session_->rigRun = std::move(run);
    ++runChanges_;
    emit rigRunChanged();
}

void Document::noteChange() {
    ++runChanges_;
    emit pinnedChanged();
}

void Document::changePinned(const std::function<void(std::vector<PinnedRun>&)>& change) {
    change(session_->pinned);
    ++runChanges_;
    emit pinnedChanged();
}

} // namespace dl
