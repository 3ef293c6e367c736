#pragma once

#include "app/document/save_state.h"
#include "app/source.h"
#include "app/window/context.h"

#include <set>

namespace dl {

/// Opens and saves the document in the background, asks before work is discarded, and recovers it after a
/// crash. Another plant or data file starts an untitled session.
class SessionFiles : public QObject {
    Q_OBJECT

public:
    using View = std::map<std::string, std::string>;

    SessionFiles(const Context& context, std::function<View()> currentView);

    /// The first session: recovered work if the user wants it, else the source, else the default example.
    void start(const Source& source);
    void open(const Source& source);

    void save();
    void saveAs();

    /// Calls `then` once all work is saved or the user has let it go.
    void whenDiscardable(const std::function<void()>& then);

    /// For a sweep that has ended after the user left its plant or file.
    void keepLateSweep(const std::string& subject, const std::string& sweep);

    bool isModified() const;
    /// Meanwhile the document must be left alone: it is about to be replaced.
    bool isLoading() const { return loading_.isBusy(); }
    /// Without its folder and ending.
    const QString& name() const { return state_->name; }
    static QStringList recentFiles();

signals:
    void changed();

private:
    /// Shared, since a save may end after its session was left.
    using SharedState = std::shared_ptr<SaveState>;
    using Next = std::function<void()>;

    void load(const Source& given);
    bool offerRecovery(const Source& source);
    void recover(const QString& orphan, const Source& source);
    void keepSomethingOpen();
    void replaceWith(Session session, SaveState state, bool isSaved);
    void leaveSubject();
    void enterSubject();
    void settle();

    void whenSavable(const Next& next);
    void saveToOwnFile(const SharedState& state, const Next& then);
    void saveToChosenFile(const SharedState& state, const Next& then);
    void write(const SharedState& state, const QString& path, const Next& then);
    void offerSaving(std::set<SharedState> letGo, const Next& then);

    Session snapshot() const;
    std::optional<Session> unsavedSnapshot();

    Context context_;
    std::function<View()> currentView_;
    SharedState state_ = std::make_shared<SaveState>();
    std::list<LeftSession> left_;
    bool changingSubject_ = false;
    std::optional<Revision> autosaved_;
    int waitingSaves_ = 0;
    bool warnedOfAutosave_ = false;
    Job loading_;
    Job saving_{Job::WorkAtRisk::File};
    Autosave autosave_;
};

} // namespace dl
