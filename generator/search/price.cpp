#include "generator/search/price.hpp"

#include <algorithm>
#include <string_view>

namespace fpcert::generator {

std::size_t bytes_of(const std::string& steps) {
  std::size_t bytes = 0;
  for (bool indenting = true; const char each : steps) {
    indenting = indenting && each == ' ';
    bytes += indenting ? 0 : 1;
    indenting = indenting || each == '\n';
  }
  return bytes;
}

std::string packed(const std::string& steps) {
  constexpr std::size_t kWidth = 118;
  std::string text;
  std::size_t column = 0;
  for (std::string_view rest = steps; !rest.empty();) {
    std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
    const bool fits = column > 0 && column + 1 + line.size() <= kWidth;
    text.append(fits ? " " : column > 0 ? "\n  " : "  ").append(line);
    column = (fits ? column + 1 : 2) + line.size();
  }
  return column > 0 ? text + "\n" : text;
}

}  // namespace fpcert::generator
