#include "core/platform/exit_guard.h"
#include "tests/support/suite.h"

#include <sys/wait.h>
#include <unistd.h>

namespace dl::test {
namespace {

class ExitGuardTest : public QObject {
    Q_OBJECT

    static constexpr int kGuarded = 42;

    static int statusOfChildThat(const std::function<void()>& ends) {
        const pid_t child = ::fork();
        if (child == 0) {
            const ExitGuard guard([] { ::_exit(kGuarded); });
            {
                const ExitGuard gone([] { ::_exit(1); });
            }
            ends();
        }
        int status = 0;
        ::waitpid(child, &status, 0);
        return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    }

private slots:
    void actsWhenTheStackIsNotUnwound() {
        QCOMPARE(statusOfChildThat([] { std::exit(0); }), kGuarded);
        QCOMPARE(statusOfChildThat([] { std::terminate(); }), kGuarded);
    }
};

DL_TEST_SUITE(ExitGuardTest)

} // namespace
} // namespace dl::test

#include "exit_guard_test.moc"
