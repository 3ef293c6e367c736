#pragma once

#include "app/document/autosave.h"
#include "app/source.h"
#include "app/window/context.h"

namespace dl {

/// Opens and saves the document in the background, asks before work is discarded, and recovers it after a
/// crash.
class SessionFiles : public QObject {
    Q_OBJECT

public:
    using View = std::map<std::string, std::string>;

    SessionFiles(const Context& context, std::function<View()> currentView);

    /// The first session: recovered work if the user wants it, else the source, else the default example.
    void start(const Source& source);
    void open(const Source& source);
    void askAndOpen();

    void save(const std::function<void()>& then = {});
    void saveAs(const std::function<void()>& then = {});

    /// Calls `then` once the work is saved or the user has let it go.
    void whenDiscardable(const std::function<void()>& then);

    bool isModified() const;
    /// Meanwhile the document must be left alone: it is about to be replaced.
    bool isLoading() const { return loading_.isBusy(); }
    /// Without its folder and ending.
    const QString& name() const { return name_; }
    static QStringList recentFiles();

signals:
    void changed();

private:
    void load(const Source& given);
    bool isSaving() const { return saving_.isBusy() || waitingSaves_ > 0; }
    bool offerRecovery(const Source& source);
    void keepSomethingOpen();
    void write(const QString& path, const std::function<void()>& then);
    void settle(const QString& path, std::optional<Revision> saved);
    Session snapshot() const;
    std::optional<Session> unsavedSnapshot();

    Context context_;
    std::function<View()> currentView_;
    QString path_; ///< empty until the session has a file of its own
    QString name_;
    QString subject_; ///< the plant or the data file, which names a session that has no file
    std::optional<Revision> saved_;
    std::optional<Revision> autosaved_;
    int waitingSaves_ = 0;
    bool warnedOfAutosave_ = false;
    Job loading_;
    Job saving_;
    Autosave autosave_;
};

} // namespace dl
