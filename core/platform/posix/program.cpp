#include "core/platform/program.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <thread>
#include <vector>

namespace dl::platform {
namespace {

/// The process is not collected, so that its number cannot pass to another.
std::optional<siginfo_t> endOfProcess(pid_t id) {
    siginfo_t end{};
    const bool ended = ::waitid(P_PID, id, &end, WEXITED | WNOHANG | WNOWAIT) == 0 && end.si_pid == id;
    return ended ? std::optional(end) : std::nullopt;
}

} // namespace

struct RunningProgram::Handles {
    pid_t id = -1;
    int socket = -1;
};

std::string ownProgram() {
    return "/proc/self/exe";
}

RunningProgram::RunningProgram(std::span<const std::string> command,
                               const std::filesystem::path& workingFolder)
    : handles_(std::make_unique<Handles>()) {
    std::vector<std::string> words(command.begin(), command.end());
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words) {
        arguments.push_back(word.data());
    }
    arguments.push_back(nullptr);
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        throw std::system_error(errno, std::generic_category());
    }

    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    for (const int standard : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        ::posix_spawn_file_actions_adddup2(&actions, ends[1], standard);
    }
    ::posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    ::posix_spawn_file_actions_addchdir_np(&actions, workingFolder.c_str());
    posix_spawnattr_t attributes;
    ::posix_spawnattr_init(&attributes);
    sigset_t signals;
    sigemptyset(&signals);
    ::posix_spawnattr_setsigmask(&attributes, &signals);
    sigfillset(&signals);
    ::posix_spawnattr_setsigdefault(&attributes, &signals);
    ::posix_spawnattr_setflags(&attributes,
                               POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    const int fault =
        ::posix_spawnp(&handles_->id, arguments.front(), &actions, &attributes, arguments.data(), environ);
    ::posix_spawnattr_destroy(&attributes);
    ::posix_spawn_file_actions_destroy(&actions);

    ::close(ends[1]);
    handles_->socket = ends[0];
    if (fault != 0) {
        ::close(handles_->socket);
        throw std::system_error(fault, std::generic_category());
    }
}

RunningProgram::~RunningProgram() {
    ::kill(-handles_->id, SIGKILL);
    // It may have left its group.
    ::kill(handles_->id, SIGKILL);
    while (::waitpid(handles_->id, nullptr, 0) < 0 && errno == EINTR) {
    }
    ::close(handles_->socket);
}

void RunningProgram::write(std::string_view bytes) const {
    ::send(handles_->socket, bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
}

std::optional<std::string> RunningProgram::read(double patience) const {
    pollfd watched{handles_->socket, POLLIN, 0};
    if (::poll(&watched, 1, static_cast<int>(std::ceil(1000 * patience))) <= 0) {
        // A process that it has started may keep the streams open. Last words come before the end.
        const bool over = endOfProcess(handles_->id) && ::poll(&watched, 1, 0) == 0;
        return over ? std::nullopt : std::optional(std::string());
    }
    std::array<char, 4096> piece{};
    const ssize_t count = ::read(handles_->socket, piece.data(), piece.size());
    return count > 0 ? std::optional(std::string(piece.data(), count)) : std::nullopt;
}

std::string RunningProgram::failure() const {
    // The streams close a moment before the process has ended.
    for (int pause = 0; pause < 200; ++pause) {
        if (const std::optional<siginfo_t> end = endOfProcess(handles_->id)) {
            return end->si_code != CLD_EXITED ? ::strsignal(end->si_status)
                   : end->si_status != 0      ? "exit status " + std::to_string(end->si_status)
                                              : "";
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return "it closed its streams";
}

ParentProgram::ParentProgram()
    : input_(::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)), output_(input_) {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    const rlimit noCoreFile{};
    ::setrlimit(RLIMIT_CORE, &noCoreFile);
    if (input_ < 0 || std::freopen("/dev/null", "r", stdin) == nullptr) {
        throw std::system_error(errno, std::generic_category());
    }
    // Else a crash would take the last lines with it.
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
}

std::optional<std::string> ParentProgram::readLine() const {
    // The parent waits for the answer to each line, so no second one follows in the same piece.
    std::string line;
    while (!line.ends_with('\n')) {
        std::array<char, 256> piece{};
        const ssize_t count = ::read(input_, piece.data(), piece.size());
        if (count == 0 || (count < 0 && errno != EINTR)) {
            return std::nullopt;
        }
        line.append(piece.data(), std::max<ssize_t>(count, 0));
    }
    line.pop_back();
    return line;
}

void ParentProgram::write(std::string_view bytes) const {
    while (::send(output_, bytes.data(), bytes.size(), MSG_NOSIGNAL) < 0 && errno == EINTR) {
    }
}

} // namespace dl::platform
