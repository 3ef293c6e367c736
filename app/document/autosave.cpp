#include "app/document/autosave.h"

#include "core/base/files.h"
#include "core/session/session_file.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>
#include <ostream>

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
    if (std::uncaught_exceptions() == 0) {
        discard();
    }
}

void Autosave::discard() {
    // Waits for a write under way, which would otherwise bring the copy back.
    job_.reset();
    remove(file_);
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
            // Beside the copy, so that the offer to recover it need not read it.
            writeFile(file + ".name", [&](std::ostream& out) { out << session->view.at(kRecoveredName); });
            saveSession(*session, file, progress);
            return clock.elapsed();
        },
        // A long run takes long to write, and should not spend its time on that.
        [this](qint64 milliseconds) {
            timer_.start(std::max(kAutosaveMilliseconds, static_cast<int>(20 * milliseconds)));
        });
}

QStringList Autosave::findOrphans() {
    QStringList orphans;
    for (const QFileInfo& copy : recoveryFolder().entryInfoList({"*.dls"}, QDir::Files, QDir::Time)) {
        QLockFile lock(copy.filePath() + ".lock");
        // Only the end of its process makes a lock stale, never its age.
        lock.setStaleLockTime(0);
        if (lock.tryLock()) {
            orphans << copy.filePath();
        }
    }
    return orphans;
}

QString Autosave::nameIn(const QString& orphan) {
    QFile file(orphan + ".name");
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.read(200)) : QString();
}

void Autosave::remove(const QString& copy) {
    QFile::remove(copy);
    QFile::remove(copy + ".name");
}

void Autosave::adopt(const QString& orphan) {
    discard();
    QFile::rename(orphan, file_);
    QFile::rename(orphan + ".name", file_ + ".name");
}

} // namespace dl
