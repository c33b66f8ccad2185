// Escaping and printing of lines.
#include "cli/terminal.hpp"

#include <fmt/core.h>

#include "cli/progress.hpp"

namespace fpcert::cli {

std::string printable(std::string_view text) {
  const auto byte = [text](std::size_t at) { return at < text.size() ? static_cast<unsigned char>(text[at]) : 0U; };
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const unsigned wide = byte(at) == 0xE2 ? 0x2000 | (byte(at + 1) & 0x3F) << 6 | (byte(at + 2) & 0x3F) : 0;
    if (byte(at) < 0x20 || byte(at) == 0x7F) {
      result += byte(at) == '\n' ? "\\n" : fmt::format("\\x{:02x}", byte(at));
    } else if (byte(at) == 0xC2 && byte(at + 1) >= 0x80 && byte(at + 1) < 0xA0) {
      result += fmt::format("\\u{:04x}", byte(++at));
    } else if ((wide >= 0x2028 && wide <= 0x202E) || (wide >= 0x2066 && wide <= 0x2069)) {
      result += fmt::format("\\u{:04x}", wide);
      at += 2;
    } else {
      result += text[at];
    }
  }
  return result;
}

void print_line(std::FILE* stream, std::string_view line) {
  const Progress::Pause pause;
  std::fputs((printable(line) + '\n').c_str(), stream);
  std::fflush(stream);
}

std::vector<std::string> lines_of(std::string_view statement) {
  std::vector<std::string> lines;
  for (std::size_t at = 0; at < statement.size(); at += lines.back().size() + 1) {
    lines.emplace_back(statement.substr(at, statement.find('\n', at) - at));
  }
  return lines;
}

std::string place(const std::string& file, frontend::Position position) {
  return position.line == 0 ? file : fmt::format("{}:{}:{}", file, position.line, position.column);
}

}  // namespace fpcert::cli
