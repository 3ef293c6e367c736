#include "app/document/job.h"

#include "core/platform/threads.h"

#include <algorithm>
#include <utility>

namespace dl {
namespace {

std::vector<Job*>& allJobs() {
    static std::vector<Job*> jobs;
    return jobs;
}

} // namespace

Job::Job(WorkAtRisk atRisk) : atRisk_(atRisk) {
    allJobs().push_back(this);
    connect(this, &Job::finished, this, &Job::deliverFinished, Qt::QueuedConnection);
}

Job::~Job() {
    abandon();
    threads_.clear();
    std::erase(allJobs(), this);
}

std::vector<Job*> Job::busyJobs() {
    std::vector<Job*> busy;
    std::ranges::copy_if(allJobs(), std::back_inserter(busy), &Job::isBusy);
    return busy;
}

const Job* Job::busyWith(WorkAtRisk atRisk) {
    const std::vector<Job*> busy = busyJobs();
    const auto found = std::ranges::find(busy, atRisk, &Job::atRisk_);
    return found != busy.end() ? *found : nullptr;
}

void Job::abandon() {
    if (progress_) {
        std::exchange(progress_, nullptr)->cancel();
    }
}

void Job::cancel() {
    if (isBusy()) {
        abandon();
        emit cancelled();
    }
}

void Job::launch(const QString& title, std::function<Delivery(Progress&)> work) {
    abandon();
    threads_.remove_if([](const std::future<void>& thread) {
        return thread.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
    title_ = title;
    progress_ = std::make_shared<Progress>();
    threads_.push_back(
        std::async(std::launch::async, [this, progress = progress_, owned = std::move(work)]() mutable {
            platform::runInBackground(platform::Priority::Low);
            // The future outlives the thread, and should not keep the work's data alive.
            const auto task = std::move(owned);
            Delivery delivery;
            try {
                delivery = task(*progress);
            } catch (const InputError& fault) {
                delivery = [this, fault] { emit failed(fault); };
            } catch (const std::exception& fault) {
                // A cancelled job ends here too, but is stale by then.
                delivery = [this, cause = std::string(fault.what())] {
                    emit failed(InputError((title_.isEmpty() ? "The computation" : title_.toStdString()) +
                                           " failed: " + cause));
                };
            }
            const std::scoped_lock lock(mutex_);
            finished_.emplace_back(progress, std::move(delivery));
            // Still under the lock, which then also orders the making of Qt's event before its deletion.
            emit finished(QPrivateSignal());
        }));
}

void Job::deliverFinished() {
    std::unique_lock lock(mutex_);
    const auto finished = std::exchange(finished_, {});
    lock.unlock();
    const auto wanted = std::ranges::find(finished, progress_, [](const auto& each) { return each.first; });
    if (wanted != finished.end()) {
        progress_.reset();
        wanted->second();
    }
}

} // namespace dl
