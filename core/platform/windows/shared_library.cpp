#include "core/platform/shared_library.h"

#include "core/platform/windows/system.h"

namespace dl::platform {

BinaryNames binaryNames() {
#if defined(_M_ARM64) || defined(__aarch64__)
    return {"aarch64", "windows", ".dll"};
#else
    return {sizeof(void*) == 8 ? "x86_64" : "x86", "windows", ".dll"};
#endif
}

/// The libraries that it needs may lie beside it.
SharedLibrary::SharedLibrary(const std::filesystem::path& file)
    : handle_(::LoadLibraryExW(std::filesystem::absolute(file).make_preferred().c_str(), nullptr,
                               LOAD_WITH_ALTERED_SEARCH_PATH)) {
    requireOfCall(handle_ != nullptr);
}

void* SharedLibrary::symbol(const std::string& name) const {
    return reinterpret_cast<void*>(::GetProcAddress(static_cast<HMODULE>(handle_), name.c_str()));
}

} // namespace dl::platform
