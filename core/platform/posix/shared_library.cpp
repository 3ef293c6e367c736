#include "core/platform/shared_library.h"

#include <dlfcn.h>

#include <stdexcept>

namespace dl::platform {

BinaryNames binaryNames() {
#if defined(__x86_64__)
    constexpr std::string_view kProcessor = "x86_64";
#elif defined(__aarch64__)
    constexpr std::string_view kProcessor = "aarch64";
#elif defined(__i386__)
    constexpr std::string_view kProcessor = "x86";
#else
    constexpr std::string_view kProcessor = "unknown";
#endif
    return {kProcessor, "linux", ".so"};
}

SharedLibrary::SharedLibrary(const std::filesystem::path& file)
    : handle_(::dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL)) {
    if (handle_ == nullptr) {
        throw std::runtime_error(::dlerror());
    }
}

void* SharedLibrary::symbol(const std::string& name) const {
    return ::dlsym(handle_, name.c_str());
}

} // namespace dl::platform
