#include "app/window/session_files.h"

#include "app/window/file_dialogs.h"
#include "core/session/session_file.h"
#include "plants/registry.h"
#include "widgets/look/symbol_text.h"

#include <QDateTime>
#include <QFileInfo>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>

namespace dl {
namespace {

constexpr const char* kRecoveredPath = "recovered.path";

void remember(const QString& path) {
    constexpr int kMostRecent = 10;
    QStringList recent = SessionFiles::recentFiles();
    recent.removeAll(path);
    recent.prepend(path);
    QSettings().setValue("recent", recent.first(std::min<qsizetype>(kMostRecent, recent.size())));
}

enum class Answer { Yes, No, Cancel };

Answer ask(QWidget& window, const QString& question, const std::array<QString, 3>& answers) {
    QMessageBox box(QMessageBox::Question, "DirectLoop", question, QMessageBox::NoButton, &window);
    box.setTextFormat(Qt::PlainText);
    QPushButton* yes = box.addButton(answers[0], QMessageBox::AcceptRole);
    const QPushButton* no = box.addButton(answers[1], QMessageBox::DestructiveRole);
    box.setEscapeButton(box.addButton(answers[2], QMessageBox::RejectRole));
    box.setDefaultButton(yes);
    box.exec();
    return box.clickedButton() == yes ? Answer::Yes : box.clickedButton() == no ? Answer::No : Answer::Cancel;
}

/// For the thread that opens it, so that the window need not rehearse when it asks for the verdict.
Session rehearsed(Session session) {
    reportOn(session.simulation, Progress());
    return session;
}

} // namespace

SessionFiles::SessionFiles(const Context& context, std::function<View()> currentView)
    : context_(context), currentView_(std::move(currentView)),
      autosave_([this] { return unsavedSnapshot(); }) {
    context.watch(saving_);
    connect(&context.document, &Document::runReplaced, this, [this] {
        const Study& study = context_.document.study();
        const QString subject =
            study.settings.usesDataFile()
                ? QFileInfo(qText(study.settings.texts(Key::DataFile).front())).completeBaseName()
                : qText(study.plant->name);
        if (std::exchange(subject_, subject) != subject && path_.isEmpty()) {
            name_ = subject;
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
    // Following a lesson is no work of the user's own, until it has a file.
    const Document& document = context_.document;
    return document.isReady() && saved_ != document.revision() &&
           (!saved_ || !path_.isEmpty() || document.settings().texts(Key::LessonSteps).empty());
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
    const QString orphan = Autosave::findOrphan();
    if (orphan.isEmpty()) {
        return false;
    }
    const QString name = Autosave::nameIn(orphan);
    const QString when = QFileInfo(orphan).lastModified().toString("yyyy-MM-dd hh:mm");
    const Answer answer = ask(context_.window,
                              "DirectLoop ended without saving " +
                                  (name.isEmpty() ? "a session" : "the session “" + name + "”") +
                                  ", last changed " + when + ". Recover it?",
                              {"&Recover", "&Discard", "&Later"});
    if (answer == Answer::No) {
        Autosave::remove(orphan);
    }
    if (answer == Answer::Yes) {
        loading_.start(
            "Recovering",
            [file = orphan.toStdString()](Progress& progress) {
                return rehearsed(loadSession(file, makePlant, progress));
            },
            [this, orphan, source](Session session) {
                const QString path = qText(session.view[kRecoveredPath]);
                const QString recovered = qText(session.view[kRecoveredName]);
                context_.document.replace(std::move(session));
                name_ = recovered;
                settle(path, std::nullopt);
                autosave_.adopt(orphan);
                if (!source.isEmpty()) {
                    context_.tell(
                        Hue::Blue,
                        "This is the recovered session. What the command line named has not been opened.");
                }
            });
    }
    return answer == Answer::Yes;
}

void SessionFiles::open(const Source& source) {
    whenDiscardable([this, source] { load(source); });
}

void SessionFiles::askAndOpen() {
    if (const QStringList files =
            askToOpen(&context_.window, "Open", "Sessions and scenarios (*.dls *.json);;All files (*)");
        !files.isEmpty()) {
        open({.file = files.front().toStdString()});
    }
}

void SessionFiles::load(const Source& given) {
    const Source source = given.isEmpty() ? Source{.example = "motor"} : given;
    loading_.start(
        "Opening",
        [source](Progress& progress) { return rehearsed(openSession(resolve(source, progress), progress)); },
        [this, source](Session session) {
            const QFileInfo file(qText(source.file.string()));
            context_.document.replace(std::move(session));
            name_ = !source.file.empty()      ? file.completeBaseName()
                    : !source.example.empty() ? qText(source.example)
                                              : subject_;
            // Qt cannot hold a name that is not UTF-8, so saving such a session asks for another.
            const bool ownFile = isSessionFile(source.file) && file.exists();
            settle(ownFile ? file.absoluteFilePath() : QString(),
                   ownFile && !source.overrides.empty() ? std::nullopt
                                                        : std::optional(context_.document.revision()));
            if (!source.file.empty()) {
                remember(file.absoluteFilePath());
            }
        });
    emit changed();
}

void SessionFiles::settle(const QString& path, std::optional<Revision> saved) {
    path_ = path;
    saved_ = std::move(saved);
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
    Session session = snapshot();
    session.view[kRecoveredPath] = path_.toStdString();
    session.view[kRecoveredName] = name_.toStdString();
    return session;
}

void SessionFiles::save(const std::function<void()>& then) {
    path_.isEmpty() ? saveAs(then) : write(path_, then);
}

void SessionFiles::saveAs(const std::function<void()>& then) {
    if (const QString path =
            askToSave(&context_.window, "Save the session", path_.isEmpty() ? name_ + ".dls" : path_);
        !path.isEmpty()) {
        write(path, then);
    }
}

void SessionFiles::write(const QString& path, const std::function<void()>& then) {
    // One write at a time, and of the settings on show: wait for what is under way.
    if (saving_.isBusy() || context_.document.isTraining()) {
        ++waitingSaves_;
        QTimer::singleShot(20, this, [this, path, then] {
            --waitingSaves_;
            write(path, then);
        });
        return;
    }
    saving_.start(
        "Saving",
        [session = snapshot(), file = path.toStdString()](Progress& progress) {
            saveSession(session, file, progress);
            return true;
        },
        [this, path, then, revision = context_.document.revision()](bool /*saved*/) {
            name_ = QFileInfo(path).completeBaseName();
            remember(path);
            settle(path, revision);
            if (then) {
                then();
            }
        });
}

void SessionFiles::whenDiscardable(const std::function<void()>& then) {
    if (isSaving()) {
        QTimer::singleShot(20, this, [this, then] { whenDiscardable(then); });
        return;
    }
    if (context_.document.isReady()) {
        context_.document.playback().pause();
    }
    const Answer answer = isModified() ? ask(context_.window, "Save the changes to “" + name_ + "”?",
                                             {"&Save", "&Discard", "&Cancel"})
                                       : Answer::No;
    if (answer == Answer::Yes) {
        save(then);
    } else if (answer == Answer::No) {
        then();
    }
}

} // namespace dl
