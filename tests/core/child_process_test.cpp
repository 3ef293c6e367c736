#include "core/base/progress.h"
#include "core/platform/child_process.h"
#include "tests/support/suite.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <mutex>

namespace dl::test {

class ChildProcessTest : public QObject {
    Q_OBJECT

    using End = platform::ChildEnd;
    static constexpr platform::ChildLimits kAmple{std::chrono::seconds(100), std::size_t{256} << 20U};

    static platform::ChildWork asWork(const std::function<std::string()>& work) {
        return {"test", [work](std::string_view /*question*/) { return work(); }};
    }

    static platform::ChildResult resultOf(const std::function<std::string()>& work,
                                          const platform::ChildLimits& limits = kAmple) {
        return platform::runInChildProcess(asWork(work), {}, limits, [] {});
    }

    static std::string spin() {
        for (std::atomic<unsigned> turns = 0;;) {
            ++turns;
        }
    }

private slots:
    void cleanup() { QVERIFY2(::waitpid(-1, nullptr, WNOHANG) < 0, "A child was left behind."); }

    void aLongAnswerComesBackWhole() {
        const std::string sent = std::string(3'000'000, 'x') + '\0' + "end";
        const platform::ChildResult result = platform::runInChildProcess(
            {"echo", [](std::string_view question) { return std::string(question); }}, sent, kAmple, [] {});
        QVERIFY(result.end == End::Answered && result.answer == sent);
        QVERIFY(resultOf([] { return std::string(); }).end == End::Answered);
    }

    void aCrashEndsOnlyTheChild() {
        for (const int fault : {SIGSEGV, SIGABRT, SIGFPE}) {
            QVERIFY(resultOf([fault] { return std::to_string(std::raise(fault)); }).end == End::Crashed);
        }
        QVERIFY(resultOf([]() -> std::string { throw std::logic_error("unforeseen"); }).end == End::Crashed);
    }

    void endlessWorkMeetsTheLimitOfTime() {
        QVERIFY(resultOf(spin, {std::chrono::milliseconds(200), kAmple.memoryBytes}).end == End::OutOfTime);
    }

    void greedyWorkMeetsTheLimitOfMemory() {
        const End end = resultOf([] { return std::string(4 * kAmple.memoryBytes, 'x').substr(7, 1); }).end;
        // AddressSanitizer ends a process where the usual allocator throws.
        QVERIFY(end == End::OutOfMemory || end == End::Crashed);
    }

    void cancellingEndsTheChild() {
        int calls = 0;
        const auto cancelSoon = [&] {
            if (++calls == 3) {
                throw Cancelled();
            }
        };
        QVERIFY_THROWS_EXCEPTION(Cancelled,
                                 platform::runInChildProcess(asWork(spin), {}, kAmple, cancelSoon));
    }

    void aLockHeldAtTheForkCostsOnlyAnotherTry() {
        std::mutex mutex;
        std::unique_lock held(mutex);
        const auto work = [&] {
            const std::scoped_lock lock(mutex);
            return std::string("through");
        };
        QCOMPARE(platform::runInChildProcess(asWork(work), {}, kAmple, [&] { held = {}; }).answer, "through");
    }

    void theChildHoldsNoneOfOurFiles() {
        const int port = ::fcntl(STDERR_FILENO, F_DUPFD, 50);
        QVERIFY(port >= 0);
        QCOMPARE(resultOf([port] { return std::to_string(::fcntl(port, F_GETFD)); }).answer, "-1");
        ::close(port);
    }

    void worksInAHostThatIgnoresItsChildren() {
        const auto usual = std::signal(SIGCHLD, SIG_IGN);
        const platform::ChildResult result = resultOf([] { return std::string("heard"); });
        std::signal(SIGCHLD, usual);
        QCOMPARE(result.answer, "heard");
    }
};

DL_TEST_SUITE(ChildProcessTest)

} // namespace dl::test

#include "child_process_test.moc"
