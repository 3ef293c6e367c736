#include "app/document/autosave.h"

#include "core/session/session_file.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

namespace dl {
namespace {

constexpr int kAutosaveMilliseconds = 3000;

QDir recoveryFolder() {
    QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery");
    folder.mkpath(".");
    return folder;
}

} // namespace

Autosave::Autosave(std::function<std::optional<Session>()> snapshot)
    : snapshot_(std::move(snapshot)),
      file_(recoveryFolder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".dls")),
      lock_(file_ + ".lock") {
    lock_.tryLock();
    connect(&timer_, &QTimer::timeout, this, &Autosave::save);
    timer_.start(kAutosaveMilliseconds);
}

Autosave::~Autosave() {
    discard();
}

void Autosave::discard() {
    // Waits for a write under way, which would otherwise bring the copy back.
    job_.reset();
    QFile::remove(file_);
}

void Autosave::save() {
    const std::optional<Session> session = job_ && job_->isBusy() ? std::nullopt : snapshot_();
    if (!session) {
        return;
    }
    connect(&job_.emplace(), &Job::failed, this, &Autosave::failed);
    job_->start(
        {},
        [session, file = file_.toStdString()](Progress& progress) {
            QElapsedTimer clock;
            clock.start();
            saveSession(*session, file, progress);
            return clock.elapsed();
        },
        // A long run takes long to write, and should not spend its time on that.
        [this](qint64 milliseconds) {
            timer_.start(std::max(kAutosaveMilliseconds, static_cast<int>(20 * milliseconds)));
        });
}

QString Autosave::findOrphan() {
    for (const QFileInfo& copy : recoveryFolder().entryInfoList({"*.dls"}, QDir::Files, QDir::Time)) {
        QLockFile lock(copy.filePath() + ".lock");
        // Only the end of its process makes a lock stale, never its age.
        lock.setStaleLockTime(0);
        if (lock.tryLock()) {
            return copy.filePath();
        }
    }
    return {};
}

void Autosave::adopt(const QString& orphan) {
    discard();
    QFile::rename(orphan, file_);
}

} // namespace dl
