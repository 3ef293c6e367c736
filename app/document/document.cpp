#include "app/document/document.h"

#include "plants/registry.h"

namespace dl {

Document::Document() {
    undoStack_.setUndoLimit(500);
    connect(&playback_, &Playback::advanced, this, [this] { ++runChanges_; });
    connect(&training_, &Job::cancelled, this, &Document::dropWanted);
    connect(&training_, &Job::failed, this, [this](const InputError& fault) {
        dropWanted();
        emit failed(fault);
    });
}

Bench Document::bench() const {
    return {session_->settings, study(), makePlant};
}

void Document::replace(Session session) {
    training_.abandon();
    wanted_.reset();
    displaced_.reset();
    runWhenReady_ = false;
    // The views point into the old session until they hear of the new one.
    const auto old = std::exchange(session_, std::make_unique<Session>(std::move(session)));
    ++runChanges_;
    undoStack_.clear();
    announceRun();
    emit pinnedChanged();
    emit sessionReplaced();
}

void Document::announceRun() {
    playback_.attach(*session_);
    emit runReplaced();
    emit settingsChanged();
}

Checkpoint Document::checkpoint() const {
    return {session_->settings, {.settings = study().settings, .data = study().data}};
}

void Document::edit(const Settings& wanted, const QString& undoText, Gesture gesture, const Study* donor) {
    if (wanted == settings() && donor == nullptr) {
        emit settingsChanged();
        return;
    }
    const Commit record = [this, before = checkpoint(), undoText, gesture] {
        undoStack_.push(new SettingsCommand(undoText, before, checkpoint(), gesture,
                                            [this](const Checkpoint& target) { restore(target); }));
    };
    if (donor != nullptr) {
        rebuild({wanted, *donor}, record);
    } else {
        goTo({wanted, wanted_ ? wanted_->donor : study()}, record);
    }
}

void Document::restore(const Checkpoint& target) {
    if (displaced_ && displaced_->settings == target.settings &&
        !runSurvives(session_->settings, target.settings)) {
        bringBackDisplacedRun();
    } else {
        // Equal settings generate equal data, so only measured data must be the very same.
        const bool sameData = target.donor.data == study().data || !target.settings.usesDataFile();
        goTo({target.settings, sameData ? study() : target.donor}, [] {});
    }
}

void Document::bringBackDisplacedRun() {
    training_.abandon();
    wanted_.reset();
    session_->settings = displaced_->settings;
    session_->simulation = displaced_->simulation;
    session_->trace = displaced_->trace;
    displaced_.reset();
    ++runChanges_;
    announceRun();
}

void Document::goTo(const Checkpoint& target, const Commit& committed) {
    const bool started = simulation().steps() > 0 || playback_.isRunning();
    const bool runUnaffected =
        std::ranges::all_of(differingKeys(session_->settings, target.settings),
                            [](Key key) { return setting(key).stage == Stage::Nothing; });
    if (target.donor.data == study().data &&
        (runUnaffected || (started && runSurvives(session_->settings, target.settings)))) {
        editRun(target.settings, committed);
    } else {
        rebuild(target, committed);
    }
}

void Document::editRun(const Settings& wanted, const Commit& committed) {
    training_.abandon();
    wanted_.reset();
    try {
        playback_.change(editsFor(*session_, wanted));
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
    training_.abandon();
    std::shared_ptr<const Study> quick;
    try {
        // Many edits leave every slow stage as it is, and then the answer comes within this frame.
        Progress noTime;
        noTime.cancel();
        quick = buildStudy(target.settings, makePlant, noTime, target.donor);
    } catch (const std::exception&) {
        // Slow or faulty: the job finds out which.
        wanted_ = target;
        training_.start(
            "Training",
            [target](Progress& progress) {
                return buildStudy(target.settings, makePlant, progress, target.donor);
            },
            [this, committed](const std::shared_ptr<const Study>& study) { restart(study, committed); });
        emit settingsChanged();
        return;
    }
    restart(quick, committed);
}

void Document::restart(const std::shared_ptr<const Study>& study, const Commit& committed) {
    const bool resume = std::exchange(runWhenReady_, false) || playback_.isRunning();
    playback_.pause();
    const bool endsRun = simulation().steps() > 0;
    const bool byEdit = study->settings != session_->settings;
    if (endsRun) {
        displaced_ = byEdit ? std::optional(*session_) : std::nullopt;
        ++runChanges_;
    }
    wanted_.reset();
    session_->restart(study);
    committed();
    announceRun();
    if (endsRun && byEdit) {
        emit restartedByEdit();
    }
    if (resume) {
        playback_.run();
    }
}

void Document::dropWanted() {
    wanted_.reset();
    runWhenReady_ = false;
    emit settingsChanged();
}

void Document::reset() {
    playback_.pause();
    if (!isTraining()) {
        rebuild({session_->settings, study()}, [] {});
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

void Document::changePinned(const std::function<void(std::vector<PinnedRun>&)>& change) {
    change(session_->pinned);
    ++runChanges_;
    emit pinnedChanged();
}

} // namespace dl
