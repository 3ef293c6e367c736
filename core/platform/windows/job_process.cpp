#include "core/platform/windows/job_process.h"

#include <array>
#include <vector>

namespace dl::platform {
namespace {

/// The child splits this line again. Backslashes count double before a quotation mark, and only there.
std::wstring commandLineOf(std::span<const std::string> command) {
    std::wstring line;
    for (const std::string& word : command) {
        line += line.empty() ? L"\"" : L" \"";
        std::size_t backslashes = 0;
        for (const wchar_t letter : utf16From(word)) {
            line.append(letter == L'"' ? backslashes + 1 : 0, L'\\') += letter;
            backslashes = letter == L'\\' ? backslashes + 1 : 0;
        }
        line.append(backslashes, L'\\') += L'"';
    }
    return line;
}

OwnedHandle jobWithMemory(std::size_t bytes) {
    OwnedHandle job = owned(::CreateJobObjectW(nullptr, nullptr));
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    // The second keeps a crash from waiting in a dialog.
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE |
                                              JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION |
                                              (bytes > 0 ? JOB_OBJECT_LIMIT_PROCESS_MEMORY : 0);
    limits.ProcessMemoryLimit = bytes;
    requireOfCall(
        ::SetInformationJobObject(job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits) != 0);
    return job;
}

} // namespace

JobProcess::JobProcess(std::span<const std::string> command, const JobOptions& options)
    : job_(jobWithMemory(options.memoryBytes)) {
    SIZE_T size = 0;
    ::InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
    std::vector<char> room(size);
    STARTUPINFOEXW start{};
    start.StartupInfo.cb = sizeof start;
    start.lpAttributeList = reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(room.data());
    requireOfCall(::InitializeProcThreadAttributeList(start.lpAttributeList, 1, 0, &size) != 0);
    std::array streams{options.input, options.output};
    const bool hasStreams = options.input != nullptr;
    if (hasStreams) {
        start.StartupInfo.dwFlags = STARTF_USESTDHANDLES;
        start.StartupInfo.hStdInput = options.input;
        start.StartupInfo.hStdOutput = start.StartupInfo.hStdError = options.output;
        ::UpdateProcThreadAttribute(start.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST,
                                    streams.data(), sizeof streams, nullptr, nullptr);
    }
    PROCESS_INFORMATION started{};
    // Suspended, so that it starts nothing before it is in the job.
    const BOOL created =
        ::CreateProcessW(nullptr, commandLineOf(command).data(), nullptr, nullptr, hasStreams ? TRUE : FALSE,
                         CREATE_SUSPENDED | CREATE_NO_WINDOW | EXTENDED_STARTUPINFO_PRESENT, nullptr,
                         options.workingFolder.c_str(), &start.StartupInfo, &started);
    const std::error_code fault = lastError();
    ::DeleteProcThreadAttributeList(start.lpAttributeList);
    if (created == 0) {
        throw std::system_error(fault);
    }
    process_.reset(started.hProcess);
    const OwnedHandle thread(started.hThread);
    ::AssignProcessToJobObject(job_.get(), process_.get());
    ::ResumeThread(thread.get());
}

JobProcess::~JobProcess() {
    ::TerminateJobObject(job_.get(), 1);
    ::TerminateProcess(process_.get(), 1);
    // Its files cannot be removed while it holds them.
    exitCode(std::chrono::seconds(2));
}

std::optional<DWORD> JobProcess::exitCode(std::chrono::milliseconds patience) const {
    DWORD code = 0;
    return ::WaitForSingleObject(process_.get(), static_cast<DWORD>(patience.count())) == WAIT_OBJECT_0 &&
                   ::GetExitCodeProcess(process_.get(), &code) != 0
               ? std::optional(code)
               : std::nullopt;
}

std::chrono::nanoseconds JobProcess::processorTime() const {
    FILETIME unused{};
    FILETIME kernel{};
    FILETIME user{};
    ::GetProcessTimes(process_.get(), &unused, &unused, &kernel, &user);
    const auto ticksOf = [](FILETIME time) {
        return std::uint64_t{time.dwHighDateTime} << 32U | time.dwLowDateTime;
    };
    return std::chrono::nanoseconds(100 * (ticksOf(kernel) + ticksOf(user)));
}

} // namespace dl::platform
