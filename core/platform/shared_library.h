// Code that is loaded while the program runs.
#pragma once

#include <filesystem>
#include <string>

namespace dl::platform {

/// What the binaries of this computer are called.
struct BinaryNames {
    std::string_view processor; ///< such as x86_64
    std::string_view system;    ///< such as linux
    std::string_view libraryEnding;
};

BinaryNames binaryNames();

/// It is never unloaded, since foreign code may have threads of its own.
class SharedLibrary {
public:
    /// Throws std::runtime_error with the loader's words.
    explicit SharedLibrary(const std::filesystem::path& file);

    /// Null if there is none of that name.
    void* symbol(const std::string& name) const;

private:
    void* handle_;
};

} // namespace dl::platform
