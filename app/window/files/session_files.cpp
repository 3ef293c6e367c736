#include "app/window/files/session_files.h"

#include "app/window/files/file_dialogs.h"
#include "core/session/edits.h"
#include "core/session/session_file.h"
#include "plants/registry.h"
#include "widgets/look/symbol_text.h"

#include <QApplication>
#include <QDateTime>
#include <QFileInfo>
#include <QPointer>
#include <QSettings>

namespace dl {
namespace {

constexpr int kWaitingMilliseconds = 20;

void remember(const QString& path) {
    constexpr int kMostRecent = 10;
    QStringList recent = SessionFiles::recentFiles();
    recent.removeAll(path);
    recent.prepend(path);
    QSettings().setValue("recent", recent.first(std::min<qsizetype>(kMostRecent, recent.size())));
}

/// For the thread that opens it, so that the window shows a whole verdict at once.
Session withTrial(Session session) {
    reportOn(session.simulation, Progress());
    return session;
}

/// The plant or the data file, which names a session that has no file.
QString subjectName(const Study& study) {
    return study.fromFile ? QFileInfo(qText(study.settings.texts(Key::DataFile).front())).completeBaseName()
                          : qText(study.plant->name);
}

/// A field hands over its text when it loses the focus, which a shortcut does not make it do.
void finishTyping() {
    if (const QPointer<QWidget> field = QApplication::focusWidget()) {
        field->clearFocus();
        QCoreApplication::sendPostedEvents(nullptr, QEvent::MetaCall);
        if (field && field->isVisible()) {
            field->setFocus();
        }
    }
}

struct OpenedSource {
    Session session;
    /// Empty unless Save should write back to the source.
    std::string stamp;
};

OpenedSource openSource(const Source& source, Progress& progress) {
    const std::string stamp = stampOf(source.file);
    Resolved resolved = resolve(source, progress);
    // Settings from the command line that end the saved run make another session of it.
    const bool goesOn = resolved.saved && runSurvives(resolved.saved->settings, resolved.settings);
    return {withTrial(openSession(std::move(resolved), progress)), goesOn ? stamp : ""};
}

} // namespace

SessionFiles::SessionFiles(const Context& context, std::function<View()> currentView)
    : context_(context), currentView_(std::move(currentView)),
      autosave_([this] { return unsavedSnapshot(); }) {
    context.watch(saving_);
    connect(&context.document, &Document::leavingSubject, this, &SessionFiles::leaveSubject);
    connect(&context.document, &Document::runReplaced, this, [this] {
        if (std::exchange(changingSubject_, false)) {
            enterSubject();
        }
    });
    connect(&autosave_, &Autosave::failed, this, [this](const InputError& fault) {
        autosaved_.reset();
        if (!std::exchange(warnedOfAutosave_, true)) {
            context_.tell(Hue::Red, "Autosave does not work, so save by hand. " + qText(fault.what()));
        }
    });
    connect(&loading_, &Job::failed, this, [this](const InputError& fault) {
        context_.complain(fault);
        keepSomethingOpen();
    });
    connect(&loading_, &Job::cancelled, this, &SessionFiles::keepSomethingOpen);
}

QStringList SessionFiles::recentFiles() {
    return QSettings().value("recent").toStringList();
}

bool SessionFiles::isModified() const {
    const Document& document = context_.document;
    const std::optional<Revision>& saved = state_->saved;
    if (!document.isReady() || (saved == document.revision() && saved->settings == document.settings())) {
        return false;
    }
    // Following a lesson is no work of the user's own, until it has a file, a pinned run or a sweep.
    return !saved || !state_->path.isEmpty() || document.settings().texts(Key::LessonSteps).empty() ||
           holdsResults(snapshot());
}

void SessionFiles::keepSomethingOpen() {
    if (!context_.document.isReady()) {
        load({});
    }
    emit changed();
}

void SessionFiles::start(const Source& source) {
    if (!offerRecovery(source)) {
        load(source);
    }
}

bool SessionFiles::offerRecovery(const Source& source) {
    for (const QString& orphan : Autosave::findOrphans()) {
        const QString name = Autosave::nameIn(orphan);
        const QString when = QFileInfo(orphan).lastModified().toString("yyyy-MM-dd hh:mm");
        const Answer answer = ask(context_.window,
                                  "DirectLoop ended without saving " +
                                      (name.isEmpty() ? "a session" : "the session “" + name + "”") +
                                      ", last changed " + when + ". Recover it?",
                                  {"&Recover", "&Discard", "&Later"});
        if (answer == Answer::Yes) {
            recover(orphan, source);
            return true;
        }
        if (answer == Answer::No) {
            Autosave::remove(orphan);
        }
    }
    return false;
}

void SessionFiles::recover(const QString& orphan, const Source& source) {
    loading_.start(
        "Recovering",
        [file = orphan.toStdString()](Progress& progress) {
            return withTrial(loadSession(file, makePlant, progress));
        },
        [this, orphan, source](Session session) {
            SaveState state = recoveredState(session);
            replaceWith(std::move(session), std::move(state), false);
            autosave_.adopt(orphan);
            QStringList notes;
            if (!source.isEmpty()) {
                notes << "This is the recovered session. What the command line named has not been opened.";
            }
            if (!Autosave::findOrphans().isEmpty()) {
                notes << "More unsaved work is kept, and the next start offers to recover it.";
            }
            if (!notes.isEmpty()) {
                context_.tell(Hue::Blue, notes.join(" "));
            }
        });
}

void SessionFiles::open(const Source& source) {
    whenDiscardable([this, source] { load(source); });
}

void SessionFiles::load(const Source& given) {
    const Source source = given.isEmpty() ? Source{.example = "first-run"} : given;
    loading_.start(
        "Opening", [source](Progress& progress) { return openSource(source, progress); },
        [this, source](OpenedSource opened) {
            const QFileInfo file(qText(source.file.string()));
            // Qt cannot hold a name that is not UTF-8, so saving such a session asks for another.
            const bool ownFile = !opened.stamp.empty() && file.exists();
            // An untitled session must not suggest the name of the file that it came from.
            const bool namedByFile =
                isSessionFile(source.file) ? !opened.stamp.empty() : !source.file.empty();
            SaveState state{.name = namedByFile ? file.completeBaseName()
                                    : !source.example.empty()
                                        ? qText(source.example)
                                        : subjectName(opened.session.simulation.study()),
                            .path = ownFile ? file.absoluteFilePath() : QString(),
                            .stamp = opened.stamp};
            replaceWith(std::move(opened.session), std::move(state),
                        source.overrides.empty() || !isSessionFile(source.file));
            if (!source.file.empty()) {
                remember(file.absoluteFilePath());
            }
        });
    emit changed();
}

void SessionFiles::replaceWith(Session session, SaveState state, bool isSaved) {
    context_.document.replace(std::move(session));
    left_.clear();
    state_ = std::make_shared<SaveState>(std::move(state));
    if (isSaved) {
        state_->saved = context_.document.revision();
    }
    settle();
}

void SessionFiles::leaveSubject() {
    const bool resultDue = Job::busyWith(Job::WorkAtRisk::Result) != nullptr;
    const bool hasWork = isModified() && (!state_->path.isEmpty() || holdsResults(snapshot()));
    // A save that is waiting or under way may still need it.
    const bool keeps = hasWork || resultDue || saving_.isBusy() || waitingSaves_ > 0;
    left_.emplace_back(context_.document, state_, keeps ? std::optional(snapshot()) : std::nullopt);
    changingSubject_ = true;
}

void SessionFiles::enterSubject() {
    const Document& document = context_.document;
    state_ = std::make_shared<SaveState>(SaveState{.name = subjectName(document.study())});
    // Only the very session that was left gets its file back. Else Save would replace its run and its tuning.
    const auto back =
        std::ranges::find_if(left_, [&](const LeftSession& left) { return left.isBackIn(document); });
    if (back != left_.end()) {
        state_ = back->state();
        // Another visit to this plant or file may have changed its pinned runs or its sweep.
        const bool asSaved = state_->saved == back->revision() &&
                             std::ranges::count(left_, back->subject(), &LeftSession::subject) == 1;
        state_->saved = asSaved ? std::optional(document.revision()) : std::nullopt;
    }
    // The pinned runs and the sweep have come back in any case, and they are all that an untitled one held.
    left_.remove_if([&](const LeftSession& left) {
        return left.state() == state_ ||
               (left.subject() == document.subject() && left.state()->path.isEmpty());
    });
    settle();
    autosave_.save();
}

void SessionFiles::keepLateSweep(const std::string& subject, const std::string& sweep) {
    const auto latest = std::find_if(left_.rbegin(), left_.rend(),
                                     [&](const LeftSession& left) { return left.subject() == subject; });
    if (latest != left_.rend()) {
        latest->setInView(kSweepView, sweep);
    }
}

void SessionFiles::settle() {
    autosaved_.reset();
    if (!isModified()) {
        autosave_.discard();
    }
    emit changed();
}

Session SessionFiles::snapshot() const {
    Session session = context_.document.session();
    session.view = currentView_();
    return session;
}

std::optional<Session> SessionFiles::unsavedSnapshot() {
    if (!isModified() ||
        std::exchange(autosaved_, context_.document.revision()) == context_.document.revision()) {
        return std::nullopt;
    }
    return markedForRecovery(snapshot(), *state_);
}

void SessionFiles::save() {
    finishTyping();
    // Which session is meant shows only after the training, which may be for another plant or file.
    whenSavable([this] { saveToOwnFile(SharedState(state_), {}); });
}

void SessionFiles::saveAs() {
    finishTyping();
    whenSavable([this] { saveToChosenFile(SharedState(state_), {}); });
}

void SessionFiles::whenSavable(const Next& next) {
    // One write at a time, and of the settings on show: wait for what is under way.
    if (!saving_.isBusy() && !context_.document.isTraining()) {
        next();
        return;
    }
    ++waitingSaves_;
    QTimer::singleShot(kWaitingMilliseconds, this, [this, next] {
        --waitingSaves_;
        whenSavable(next);
    });
}

void SessionFiles::saveToOwnFile(const SharedState& state, const Next& then) {
    const Answer answer = state->path.isEmpty() ? Answer::Yes
                          : state->changedElsewhere()
                              ? ask(context_.window,
                                    "Another window or program has changed " + state->path +
                                        " since it was opened or saved here.",
                                    {"Save &as…", "&Replace", "&Cancel"})
                              : Answer::No;
    if (answer == Answer::Yes) {
        saveToChosenFile(state, then);
    } else if (answer == Answer::No) {
        write(state, state->path, then);
    }
}

void SessionFiles::saveToChosenFile(const SharedState& state, const Next& then) {
    if (const QString path = askToSave(&context_.window, "Save the session",
                                       state->path.isEmpty() ? state->name + ".dls" : state->path);
        !path.isEmpty()) {
        write(state, path, then);
    }
}

void SessionFiles::write(const SharedState& state, const QString& path, const Next& then) {
    whenSavable([this, state, path, then] {
        const auto left = std::ranges::find(left_, state, &LeftSession::state);
        const bool isLeft = left != left_.end() && left->work();
        if (!isLeft && state != state_) {
            context_.tell(Hue::Orange,
                          "Nothing was saved, because the plant or the data file changed meanwhile.");
            return;
        }
        saving_.start(
            "Saving",
            [session = isLeft ? *left->work() : snapshot(), file = path.toStdString()](Progress& progress) {
                std::string note = saveSession(session, file, progress);
                return std::pair(std::move(note), stampOf(file));
            },
            [this, state, path, then, revision = isLeft ? left->revision() : context_.document.revision()](
                const std::pair<std::string, std::string>& written) {
                const auto& [note, stamp] = written;
                *state = {QFileInfo(path).completeBaseName(), path, stamp, revision};
                remember(path);
                if (const auto saved = std::ranges::find(left_, state, &LeftSession::state);
                    saved != left_.end()) {
                    saved->renewCopy();
                }
                settle();
                // Closing or opening now would take the note away unread.
                if (!note.empty()) {
                    context_.tell(Hue::Orange, qText(note));
                } else if (then) {
                    then();
                }
            });
    });
}

void SessionFiles::whenDiscardable(const std::function<void()>& then) {
    if (Job::busyWith(Job::WorkAtRisk::File) != nullptr || waitingSaves_ > 0) {
        QTimer::singleShot(kWaitingMilliseconds, this, [this, then] { whenDiscardable(then); });
        return;
    }
    finishTyping();
    const Job* job = Job::busyWith(Job::WorkAtRisk::Result);
    if (job == nullptr ||
        agreesTo(context_.window, job->title() + " is still under way. Discard it?", "&Discard")) {
        offerSaving({}, then);
    }
}

void SessionFiles::offerSaving(std::set<SharedState> letGo, const Next& then) {
    if (context_.document.isReady()) {
        context_.document.playback().pause();
    }
    for (;;) {
        const auto left = std::ranges::find_if(left_, [&](const LeftSession& each) {
            return each.holdsUnsavedWork() && !letGo.contains(each.state());
        });
        const bool ofOpen = isModified() && !letGo.contains(state_);
        if (!ofOpen && left == left_.end()) {
            then();
            return;
        }
        const SharedState state = ofOpen ? state_ : left->state();
        const Answer answer = ask(context_.window,
                                  "Save the changes to “" + state->name + "”" +
                                      (ofOpen ? "?" : ", which you left for another plant or file?"),
                                  {"&Save", "&Discard", "&Cancel"});
        if (answer == Answer::Yes) {
            // Then from the start, since the user may go on working while the file is written.
            whenSavable([this, state, letGo, then] {
                saveToOwnFile(state, [this, letGo, then] { offerSaving(letGo, then); });
            });
        }
        if (answer != Answer::No) {
            return;
        }
        letGo.insert(state);
    }
}

} // namespace dl
