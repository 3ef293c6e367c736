#include "core/platform/child_process.h"

#include "core/platform/files.h"
#include "core/platform/windows/job_process.h"

#include <array>
#include <fstream>

namespace dl::platform {
namespace {

// The two exchange files in the helper's working folder.
constexpr const char* kQuestionFile = "question";
constexpr const char* kAnswerFile = "answer";

enum class HelperStatus { Answered, Failed, OutOfMemory = 12 };

std::string contentsOf(const std::filesystem::path& file) {
    std::string bytes(std::filesystem::file_size(file), '\0');
    if (!std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
        throw std::system_error(std::make_error_code(std::errc::io_error));
    }
    return bytes;
}

void storeIn(const std::filesystem::path& file, std::string_view bytes) {
    if (const std::error_code fault = WritableFile::openToAppend(file).write(bytes)) {
        throw std::system_error(fault);
    }
}

/// Beside the program, or beside the library where that holds this code.
std::string helperProgram() {
    HMODULE module = nullptr;
    requireOfCall(::GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                                           GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                                       kAnswerFile, &module) != 0);
    return utf8From(
        std::filesystem::path(fileOfModule(module)).replace_filename("directloop-helper.exe").native());
}

} // namespace

ChildResult runInChildProcess(const ChildWork& work, std::string_view question, const ChildLimits& limits,
                              const std::function<void()>& whileWaiting) {
    constexpr std::chrono::milliseconds kInterval{50};
    // A helper that gets less than this share of a processor is given up. Wine does not tell its time.
    constexpr int kSlowest = 10;
    const TemporaryFolder folder;
    storeIn(folder.path() / kQuestionFile, question);
    const JobProcess helper(
        std::array{helperProgram(), work.name},
        {.workingFolder = folder.path(), .memoryBytes = limits.memoryBytes + question.size()});
    // Counted in intervals and not by the clock, which runs on while the computer sleeps.
    for (std::chrono::milliseconds waited{}; waited < kSlowest * limits.processorTime; waited += kInterval) {
        whileWaiting();
        if (const std::optional<DWORD> code = helper.exitCode(kInterval)) {
            const auto status = static_cast<HelperStatus>(*code);
            const std::filesystem::path answer = folder.path() / kAnswerFile;
            return status == HelperStatus::Answered && std::filesystem::exists(answer)
                       ? ChildResult{ChildEnd::Answered, contentsOf(answer)}
                       : ChildResult{status == HelperStatus::OutOfMemory ? ChildEnd::OutOfMemory
                                                                         : ChildEnd::Crashed};
        }
        if (helper.processorTime() > limits.processorTime) {
            return {ChildEnd::OutOfTime};
        }
    }
    return {ChildEnd::Stalled};
}

int serveAsHelper(const ChildWork& work, std::span<const std::string> arguments) {
    ::SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
    if (arguments.size() != 1 || arguments.front() != work.name) {
        return static_cast<int>(HelperStatus::Failed);
    }
    try {
        storeIn(kAnswerFile, work.answer(contentsOf(kQuestionFile)));
        return static_cast<int>(HelperStatus::Answered);
    } catch (const std::bad_alloc&) {
        return static_cast<int>(HelperStatus::OutOfMemory);
    } catch (...) {
        return static_cast<int>(HelperStatus::Failed);
    }
}

} // namespace dl::platform
