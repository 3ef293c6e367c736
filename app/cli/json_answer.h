#pragma once

#include "app/cli/command_line.h"

#include <nlohmann/json.hpp>

#include <ostream>

namespace dl {

using Json = nlohmann::ordered_json;

inline void print(const Json& answer, const Streams& streams) {
    streams.out << answer.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

} // namespace dl
