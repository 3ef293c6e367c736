// Keeps a copy of unsaved work, and finds the copies that a crashed program left behind.
#pragma once

#include "app/document/job.h"
#include "core/session/session.h"

#include <QElapsedTimer>
#include <QLockFile>
#include <QTimer>

namespace dl {

/// In the view of a copy.
inline constexpr const char* kRecoveredName = "recovered.name";

class Autosave : public QObject {
    Q_OBJECT

public:
    /// `snapshot` gives the session when it has changed since the last call and is unsaved.
    explicit Autosave(std::function<std::optional<Session>()> snapshot);
    /// Removes the copy, since the user has saved the work or let it go, unless an exception ends the
    /// program.
    ~Autosave() override;

    /// Now, and not only when the timer says.
    void save();
    /// Removes the copy, because the work is safe or unwanted.
    void discard();

    /// The copies whose programs no longer run, the newest first.
    static QStringList findOrphans();
    /// The name of the session in a copy, or an empty text.
    static QString nameIn(const QString& orphan);
    static void remove(const QString& copy);
    /// Makes an orphan this program's own copy, so that the work is never without one.
    void adopt(const QString& orphan);

signals:
    void failed(const dl::InputError& fault);

private:
    std::function<std::optional<Session>()> snapshot_;
    QString file_;
    QLockFile lock_;
    QTimer timer_;

    std::optional<Job> job_;
};

} // namespace dl
