// Cuts and escapes text.
#include "cli/report/html.hpp"

#include "cli/terminal.hpp"

namespace fpcert::cli {

std::string html_text(std::string_view text, std::size_t most) {
  while (most > 0 && most < text.size() && (static_cast<unsigned char>(text[most]) & 0xC0U) == 0x80U) --most;
  std::string result;
  for (const char letter : printable(text.substr(0, most))) {
    switch (letter) {
      case '&': result += "&amp;"; break;
      case '<': result += "&lt;"; break;
      case '>': result += "&gt;"; break;
      case '"': result += "&quot;"; break;
      case '\'': result += "&#39;"; break;
      default: result += letter;
    }
  }
  return most < text.size() ? result + "..." : result;
}

}  // namespace fpcert::cli
