// Work done away from the window's thread. Results come back on that thread, and stale ones never do.
#pragma once

#include "core/base/error.h"
#include "core/base/progress.h"

#include <QObject>

#include <functional>
#include <future>
#include <list>
#include <mutex>

namespace dl {

/// A place for one piece of work at a time: starting another cancels the one before.
class Job : public QObject {
    Q_OBJECT

public:
    /// What would be lost if the program ended now.
    enum class WorkAtRisk {
        Nothing, ///< it is computed again when needed
        Result,  ///< of long work that the user has ordered
        File
    };

    Job() : Job(WorkAtRisk::Nothing) {}
    explicit Job(WorkAtRisk atRisk);
    /// Cancels, and waits for the threads.
    ~Job() override;

    /// `work(Progress&)` runs on a thread and must own all it uses. `done` gets its result.
    template <class Work, class Done>
    void start(const QString& title, Work work, Done done) {
        launch(title, [work = std::move(work), done = std::move(done)](Progress& progress) -> Delivery {
            auto result = std::make_shared<decltype(work(progress))>(work(progress));
            return [result, done] { done(std::move(*result)); };
        });
    }

    /// Drops the work without a word.
    void abandon();
    /// As the user's wish: drops the work and signals.
    void cancel();

    bool isBusy() const { return progress_ != nullptr; }
    const QString& title() const { return title_; }
    double fraction() const { return progress_ ? progress_->fraction() : 0; }

    /// The busy jobs of the whole program, for the progress display.
    static std::vector<Job*> busyJobs();
    /// One of those, or null.
    static const Job* busyWith(WorkAtRisk atRisk);

signals:
    void failed(const dl::InputError& fault);
    void cancelled();
    /// From the work's thread.
    void finished(QPrivateSignal);

private:
    using Delivery = std::function<void()>;

    void launch(const QString& title, std::function<Delivery(Progress&)> work);
    void deliverFinished();

    WorkAtRisk atRisk_;
    QString title_;
    std::shared_ptr<Progress> progress_;
    /// Results cross threads under this lock and not in Qt's events, so that ThreadSanitizer can follow them.
    std::mutex mutex_;
    std::vector<std::pair<std::shared_ptr<Progress>, Delivery>> finished_;
    std::list<std::future<void>> threads_;
};

} // namespace dl
