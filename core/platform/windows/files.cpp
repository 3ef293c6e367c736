#include "core/platform/files.h"

#include "core/platform/windows/system.h"

#include <fcntl.h>
#include <io.h>

#include <algorithm>
#include <random>
#include <utility>

namespace dl::platform {
namespace {

/// Others may read it meanwhile.
HANDLE openToWrite(const std::filesystem::path& path, DWORD disposition) {
    return ::CreateFileW(path.c_str(), GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                         nullptr, disposition, FILE_ATTRIBUTE_NORMAL, nullptr);
}

int descriptorAtEndOf(HANDLE file) {
    requireOfCall(file != INVALID_HANDLE_VALUE);
    ::SetFilePointerEx(file, {}, nullptr, FILE_END);
    return ::_open_osfhandle(reinterpret_cast<std::intptr_t>(file), _O_WRONLY | _O_BINARY);
}

HANDLE handleOf(int descriptor) {
    return reinterpret_cast<HANDLE>(::_get_osfhandle(descriptor)); // NOLINT(performance-no-int-to-ptr)
}

} // namespace

WritableFile::WritableFile(int descriptor) : descriptor_(descriptor) {
    if (descriptor < 0) {
        throw std::system_error(std::make_error_code(std::errc::too_many_files_open));
    }
}

WritableFile::WritableFile(WritableFile&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)) {}

WritableFile& WritableFile::operator=(WritableFile&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
}

WritableFile::~WritableFile() {
    if (descriptor_ >= 0) {
        ::_close(descriptor_);
    }
}

/// A new file takes the rights of its folder, as is usual here.
std::optional<WritableFile> WritableFile::createNew(const std::filesystem::path& path, Readers /*readers*/) {
    HANDLE file = openToWrite(path, CREATE_NEW);
    if (file == INVALID_HANDLE_VALUE && ::GetLastError() == ERROR_FILE_EXISTS) {
        return std::nullopt;
    }
    return WritableFile(descriptorAtEndOf(file));
}

WritableFile WritableFile::openInPlace(const std::filesystem::path& path) {
    return WritableFile(descriptorAtEndOf(openToWrite(path, OPEN_EXISTING)));
}

WritableFile WritableFile::openToAppend(const std::filesystem::path& path) {
    WritableFile file(descriptorAtEndOf(openToWrite(path, OPEN_ALWAYS)));
    // Only a pipe takes this.
    DWORD mode = PIPE_NOWAIT;
    ::SetNamedPipeHandleState(handleOf(file.descriptor_), &mode, nullptr, nullptr);
    return file;
}

std::error_code WritableFile::write(std::string_view bytes) const {
    constexpr std::size_t kMostAtOnce = 1 << 24;
    while (!bytes.empty()) {
        DWORD written = 0;
        const auto size = static_cast<DWORD>(std::min(bytes.size(), kMostAtOnce));
        if (::WriteFile(handleOf(descriptor_), bytes.data(), size, &written, nullptr) == 0) {
            return lastError();
        }
        if (written == 0) {
            return std::make_error_code(std::errc::resource_unavailable_try_again);
        }
        bytes.remove_prefix(written);
    }
    return {};
}

void WritableFile::takeRightsOf(const std::filesystem::path& /*original*/) const {}

std::error_code WritableFile::truncate() const {
    HANDLE file = handleOf(descriptor_);
    return ::SetFilePointerEx(file, {}, nullptr, FILE_BEGIN) != 0 && ::SetEndOfFile(file) != 0
               ? std::error_code()
               : lastError();
}

std::error_code WritableFile::flushToDisk() const {
    return ::FlushFileBuffers(handleOf(descriptor_)) != 0 ? std::error_code() : lastError();
}

bool namesOpenFile(const std::filesystem::path& target) {
    return target.native().starts_with(LR"(\\.\)");
}

TemporaryFolder::TemporaryFolder() {
    // The user's own folder for such files is private already.
    const std::filesystem::path parent = std::filesystem::absolute(std::filesystem::temp_directory_path());
    std::random_device random;
    do {
        path_ = parent / ("directloop-" + std::to_string(random()));
    } while (!std::filesystem::create_directory(path_));
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

void requireRightToWrite(const std::filesystem::path& path) {
    owned(openToWrite(path, OPEN_EXISTING));
}

/// Windows has no call for it.
void flushFolder(const std::filesystem::path& /*folder*/) {}

} // namespace dl::platform
