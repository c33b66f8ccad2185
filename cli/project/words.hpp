// A command as a POSIX shell would split it, but with nothing expanded or run.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fpcert::cli {

// Nothing if a quotation is not closed.
std::optional<std::vector<std::string>> split_words(std::string_view command);

}  // namespace fpcert::cli
