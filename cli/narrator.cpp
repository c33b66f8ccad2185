#include "cli/narrator.hpp"

#include <fmt/core.h>

#include "cli/terminal.hpp"

namespace fpcert::cli {

void Narrator::print_verdict(const std::vector<std::string>& lines) {
  constexpr std::string_view kLabel = "  assumed: ";
  std::string repeated;
  for (const std::string& line : lines) {
    if (!line.starts_with(kLabel)) {
      print_line(stdout, line);
      continue;
    }
    const auto [known, is_new] = numbers_.emplace(line.substr(kLabel.size()), numbers_.size() + 1);
    if (is_new) print_line(stdout, fmt::format("{}({}) {}", kLabel, known->second, known->first));
    if (!is_new) repeated += fmt::format("({}) ", known->second);
  }
  if (!repeated.empty()) print_line(stdout, fmt::format("{}{}as above", kLabel, repeated));
}

void Narrator::print_note(const std::string& prefix, const std::string& words) {
  if (notes_.insert(words).second) print_line(stderr, prefix + "note: " + words);
}

}  // namespace fpcert::cli
