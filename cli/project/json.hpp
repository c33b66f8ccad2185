// Reads a file of JSON that a user may have touched.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "fpcert/checker.hpp"

namespace fpcert::cli {

using Json = nlohmann::json;

// Throws a UsageError.
Json json_in(const std::string& path, const checker::Limits& limits);
// Without the library's number for it.
std::string words_of(const Json::exception& error);

}  // namespace fpcert::cli
