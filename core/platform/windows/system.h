// What all calls to Windows share. Only the files of this folder include it.
#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <memory>
#include <string>
#include <system_error>

namespace dl::platform {

struct HandleCloser {
    void operator()(HANDLE handle) const { ::CloseHandle(handle); }
};
using OwnedHandle = std::unique_ptr<void, HandleCloser>;

inline std::error_code lastError() {
    return {static_cast<int>(::GetLastError()), std::system_category()};
}

inline void requireOfCall(bool succeeded) {
    if (!succeeded) {
        throw std::system_error(lastError());
    }
}

/// Calls report a failure by either of two values.
inline OwnedHandle owned(HANDLE handle) {
    requireOfCall(handle != nullptr && handle != INVALID_HANDLE_VALUE);
    return OwnedHandle(handle);
}

// What is no character becomes U+FFFD.

inline std::wstring utf16From(std::string_view bytes, UINT codePage = CP_UTF8) {
    // No code page gives more units than it takes bytes.
    std::wstring text(bytes.size(), L'\0');
    const auto size = static_cast<int>(bytes.size());
    text.resize(::MultiByteToWideChar(codePage, 0, bytes.data(), size, text.data(), size));
    return text;
}

inline std::string utf8From(std::wstring_view text) {
    const auto convertInto = [&](std::string& bytes) {
        return ::WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), bytes.data(),
                                     static_cast<int>(bytes.size()), nullptr, nullptr);
    };
    std::string bytes;
    bytes.resize(convertInto(bytes));
    convertInto(bytes);
    return bytes;
}

/// Of the program for null.
inline std::wstring fileOfModule(HMODULE module) {
    constexpr DWORD kLongestPath = 32'768;
    std::wstring path(kLongestPath, L'\0');
    path.resize(::GetModuleFileNameW(module, path.data(), kLongestPath));
    return path;
}

} // namespace dl::platform
