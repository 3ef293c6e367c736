#include "core/platform/child_process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <optional>
#include <system_error>

namespace dl::platform {
namespace {

/// Precedes the answer. The exit status will not do: a host that ignores SIGCHLD never learns it.
struct AnswerHeader {
    std::uint64_t bytes = 0;
    std::uint64_t outOfMemory = 0;
};

constexpr int kAnswerDescriptor = 3;
constexpr std::chrono::milliseconds kChildPollInterval{50};

/// Empty where the system does not tell.
std::optional<std::size_t> addressSpaceInUse() {
    std::size_t pages = 0;
    std::ifstream status("/proc/self/statm");
    status.imbue(std::locale::classic());
    return status >> pages ? std::optional(pages * ::sysconf(_SC_PAGESIZE)) : std::nullopt;
}

/// The child must not keep a serial port, a lock or another child's pipe open, nor print on our terminal.
void keepOnlyAnswerPipe(int pipe) {
    ::dup2(pipe, kAnswerDescriptor);
    if (::close_range(kAnswerDescriptor + 1, ~0U, 0) != 0) {
        const long most = std::min(::sysconf(_SC_OPEN_MAX), 65536L);
        for (int descriptor = kAnswerDescriptor + 1; descriptor < most; ++descriptor) {
            ::close(descriptor);
        }
    }
    for (const int standard : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        ::close(standard);
    }
}

/// A fault ends the child at once, without the host's handlers and without a core file. All other signals
/// stay blocked, since they are meant for the parent.
void dieQuietlyOnFaults() {
    sigset_t faults;
    sigemptyset(&faults);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP}) {
        std::signal(fault, SIG_DFL);
        sigaddset(&faults, fault);
    }
    ::sigprocmask(SIG_UNBLOCK, &faults, nullptr);
    ::prctl(PR_SET_DUMPABLE, 0);
}

void limitAddressSpace(std::size_t bytes) {
    rlimit limit{};
    ::getrlimit(RLIMIT_AS, &limit);
    limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, bytes);
    ::setrlimit(RLIMIT_AS, &limit);
}

void sendToParent(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(kAnswerDescriptor, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) {
            ::_exit(1);
        }
        bytes.remove_prefix(std::max<ssize_t>(written, 0));
    }
}

/// Never returns or unwinds: the destructors and exit handlers above it are the parent's.
[[noreturn]] void answerAndExit(const std::function<std::string()>& work) {
    std::string answer;
    AnswerHeader header;
    try {
        answer = work();
        header.bytes = answer.size();
    } catch (const std::bad_alloc&) {
        header.outOfMemory = 1;
    } catch (...) {
        ::_exit(1);
    }
    sendToParent({reinterpret_cast<const char*>(&header), sizeof header});
    sendToParent(answer);
    ::_exit(0);
}

/// Owns a forked process, and leaves none behind.
class ForkedChild {
public:
    ForkedChild(const std::function<std::string()>& work, std::size_t memoryBytes) {
        const std::optional<std::size_t> inUse = addressSpaceInUse();
        std::array<int, 2> ends{};
        if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
            throw std::system_error(errno, std::generic_category());
        }
        sigset_t all;
        sigset_t usual;
        sigfillset(&all);
        ::pthread_sigmask(SIG_SETMASK, &all, &usual);
        const pid_t parent = ::getpid();
        id_ = ::fork();
        const int fault = errno;
        if (id_ == 0) {
            ::prctl(PR_SET_PDEATHSIG, SIGKILL);
            if (::getppid() != parent) {
                ::_exit(1);
            }
            keepOnlyAnswerPipe(ends[1]);
            dieQuietlyOnFaults();
            if (inUse) {
                limitAddressSpace(*inUse + memoryBytes);
            }
            answerAndExit(work);
        }
        ::pthread_sigmask(SIG_SETMASK, &usual, nullptr);
        ::close(ends[1]);
        pipe_ = ends[0];
        if (id_ < 0) {
            ::close(pipe_);
            throw std::system_error(fault, std::generic_category());
        }
    }
    ForkedChild(const ForkedChild&) = delete;
    ForkedChild& operator=(const ForkedChild&) = delete;

    ~ForkedChild() {
        // Once the host has collected the child, its number may be another process's.
        if (::waitpid(id_, nullptr, WNOHANG) == 0) {
            ::kill(id_, SIGKILL);
            while (::waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
            }
        }
        ::close(pipe_);
    }

    enum class Heard { Bytes, Silence, Interruption, End };

    /// Waits for one interval at most.
    Heard appendTo(std::string& received) const {
        pollfd watched{pipe_, POLLIN, 0};
        if (const int ready = ::poll(&watched, 1, kChildPollInterval.count()); ready <= 0) {
            return ready == 0 ? Heard::Silence : Heard::Interruption;
        }
        std::array<char, 16384> piece{};
        const ssize_t count = ::read(pipe_, piece.data(), piece.size());
        if (count <= 0) {
            return count < 0 && errno == EINTR ? Heard::Interruption : Heard::End;
        }
        received.append(piece.data(), count);
        return Heard::Bytes;
    }

    std::chrono::nanoseconds processorTime() const {
        clockid_t clock{};
        timespec used{};
        if (::clock_getcpuclockid(id_, &clock) == 0) {
            ::clock_gettime(clock, &used);
        }
        return std::chrono::seconds(used.tv_sec) + std::chrono::nanoseconds(used.tv_nsec);
    }

private:
    pid_t id_ = -1;
    int pipe_ = -1;
};

ChildResult awaitAnswer(const ForkedChild& child, const ChildLimits& limits, std::chrono::seconds patience,
                        const std::function<void()>& whileWaiting) {
    std::string received;
    std::optional<AnswerHeader> header;
    std::chrono::nanoseconds used{};
    // Counted in intervals and not by the clock, which runs on while the program is suspended.
    std::chrono::milliseconds idle{};
    while (!header || received.size() < header->bytes) {
        whileWaiting();
        const ForkedChild::Heard heard = child.appendTo(received);
        if (heard == ForkedChild::Heard::End) {
            return {ChildEnd::Crashed};
        }
        if (!header && received.size() >= sizeof(AnswerHeader)) {
            std::memcpy(&header.emplace(), received.data(), sizeof(AnswerHeader));
            if (header->outOfMemory != 0 || header->bytes > limits.memoryBytes) {
                return {ChildEnd::OutOfMemory};
            }
            received.erase(0, sizeof(AnswerHeader)).reserve(header->bytes);
        }
        if (const std::chrono::nanoseconds now = child.processorTime(); now != used) {
            used = now;
            idle = {};
        } else if (heard == ForkedChild::Heard::Silence) {
            idle += kChildPollInterval;
        }
        if (used > limits.processorTime || idle > patience) {
            return {idle > patience ? ChildEnd::Stalled : ChildEnd::OutOfTime};
        }
    }
    return {ChildEnd::Answered, std::move(received)};
}

} // namespace

ChildResult runInChildProcess(const ChildWork& work, std::string_view question, const ChildLimits& limits,
                              const std::function<void()>& whileWaiting) {
    // A lock that another thread held at the moment of the fork stays locked in the child for ever. Work that
    // only computes has no other reason to stand still, so a child that does is replaced by a fresh one.
    ChildResult result;
    for (const int patience : {1, 2, 4, 8, 16}) {
        result = awaitAnswer(ForkedChild([&] { return work.answer(question); }, limits.memoryBytes), limits,
                             std::chrono::seconds(patience), whileWaiting);
        if (result.end != ChildEnd::Stalled) {
            break;
        }
    }
    return result;
}

} // namespace dl::platform
