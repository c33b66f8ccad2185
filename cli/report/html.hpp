// The one way by which text from users' files and paths gets into the page.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace fpcert::cli {

// As the content of an element or a quoted attribute: printable, escaped, and cut with "..." after `most` bytes.
std::string html_text(std::string_view text, std::size_t most = 300);

}  // namespace fpcert::cli
