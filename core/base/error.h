#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace dl {

/// A fault in what the user supplied. The message names the cause and the place.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& message, std::string settingKey = {})
        : std::runtime_error(message), settingKey_(std::move(settingKey)) {}

    /// The scenario key whose field should show the message, if there is one.
    const std::string& settingKey() const { return settingKey_; }

private:
    std::string settingKey_;
};

} // namespace dl
