#include "core/platform/program.h"

#include "core/platform/windows/job_process.h"

#include <fcntl.h>
#include <io.h>

#include <array>
#include <atomic>
#include <cmath>
#include <cstdio>

namespace dl::platform {

struct ProgramPipe {
    OwnedHandle own;
    OwnedHandle childs;
};

namespace {

/// Only a named pipe can be read with a time limit.
ProgramPipe pipeFor(DWORD access) {
    constexpr DWORD kRoom = 1 << 16;
    static std::atomic<unsigned> made = 0;
    const std::wstring name = LR"(\\.\pipe\directloop-)" + std::to_wstring(::GetCurrentProcessId()) + L"-" +
                              std::to_wstring(++made);
    const bool reads = access == PIPE_ACCESS_INBOUND;
    ProgramPipe pipe;
    pipe.own = owned(::CreateNamedPipeW(
        name.c_str(), access | FILE_FLAG_FIRST_PIPE_INSTANCE | (reads ? FILE_FLAG_OVERLAPPED : 0),
        PIPE_REJECT_REMOTE_CLIENTS | (reads ? PIPE_WAIT : PIPE_NOWAIT), 1, kRoom, kRoom, 0, nullptr));
    SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
    pipe.childs = owned(::CreateFileW(name.c_str(), reads ? GENERIC_WRITE : GENERIC_READ, 0, &inherited,
                                      OPEN_EXISTING, 0, nullptr));
    return pipe;
}

} // namespace

struct RunningProgram::Handles {
    ProgramPipe input = pipeFor(PIPE_ACCESS_OUTBOUND);
    ProgramPipe output = pipeFor(PIPE_ACCESS_INBOUND);
    OwnedHandle arrived = owned(::CreateEventW(nullptr, TRUE, FALSE, nullptr));
    std::optional<JobProcess> process;
};

std::string ownProgram() {
    return utf8From(fileOfModule(nullptr));
}

RunningProgram::RunningProgram(std::span<const std::string> command,
                               const std::filesystem::path& workingFolder)
    : handles_(std::make_unique<Handles>()) {
    handles_->process.emplace(
        command, JobOptions{workingFolder, handles_->input.childs.get(), handles_->output.childs.get()});
    handles_->input.childs.reset();
    handles_->output.childs.reset();
}

RunningProgram::~RunningProgram() = default;

void RunningProgram::write(std::string_view bytes) const {
    DWORD written = 0;
    ::WriteFile(handles_->input.own.get(), bytes.data(), static_cast<DWORD>(bytes.size()), &written, nullptr);
}

std::optional<std::string> RunningProgram::read(double patience) const {
    // A process that it has started may keep the streams open. Last words come before the end.
    const bool hadEnded = handles_->process->exitCode({}).has_value();
    HANDLE pipe = handles_->output.own.get();
    std::array<char, 4096> piece{};
    OVERLAPPED reading{};
    reading.hEvent = handles_->arrived.get();
    if (::ReadFile(pipe, piece.data(), piece.size(), nullptr, &reading) == 0 &&
        ::GetLastError() != ERROR_IO_PENDING) {
        return std::nullopt;
    }
    if (::WaitForSingleObject(reading.hEvent, static_cast<DWORD>(std::ceil(1000 * patience))) !=
        WAIT_OBJECT_0) {
        ::CancelIoEx(pipe, &reading);
    }
    DWORD count = 0;
    if (::GetOverlappedResult(pipe, &reading, &count, TRUE) == 0 &&
        (hadEnded || ::GetLastError() != ERROR_OPERATION_ABORTED)) {
        return std::nullopt;
    }
    return std::string(piece.data(), count);
}

std::string RunningProgram::failure() const {
    constexpr DWORD kFirstException = 0x80000000;
    const std::optional<DWORD> code = handles_->process->exitCode(std::chrono::seconds(2));
    if (!code) {
        return "it closed its streams";
    }
    std::array<char, 32> text{};
    std::snprintf(text.data(), text.size(),
                  *code >= kFirstException ? "exception 0x%08lX" : "exit status %lu", *code);
    return *code == 0 ? "" : text.data();
}

ParentProgram::ParentProgram() : input_(::_dup(::_fileno(stdin))), output_(::_dup(::_fileno(stdout))) {
    ::SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
    if (input_ < 0 || output_ < 0 || std::freopen("NUL", "r", stdin) == nullptr) {
        throw std::system_error(errno, std::generic_category());
    }
    ::_setmode(input_, _O_BINARY);
    ::_setmode(output_, _O_BINARY);
    // Else a crash would take the last lines with it. Windows cannot buffer by lines.
    std::setvbuf(stdout, nullptr, _IONBF, 0);
}

std::optional<std::string> ParentProgram::readLine() const {
    // The parent waits for the answer to each line, so no second one follows in the same piece.
    std::string line;
    while (!line.ends_with('\n')) {
        std::array<char, 256> piece{};
        const int count = ::_read(input_, piece.data(), piece.size());
        if (count <= 0) {
            return std::nullopt;
        }
        line.append(piece.data(), count);
    }
    line.pop_back();
    return line;
}

void ParentProgram::write(std::string_view bytes) const {
    ::_write(output_, bytes.data(), static_cast<unsigned>(bytes.size()));
}

} // namespace dl::platform
