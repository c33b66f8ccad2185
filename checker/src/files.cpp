// Finding and reading files, and the limits as a user sets them.
#include <algorithm>
#include <array>
#include <charconv>
#include <filesystem>
#include <fstream>

#include "program/syntax.hpp"

namespace fpcert::checker {

bool Limits::set(std::string_view assignment) {
  const std::array<std::pair<std::string_view, Int*>, 7> names{{{"size=", &size},
                                                                {"nesting=", &nesting},
                                                                {"digits=", &digits},
                                                                {"exponent=", &exponent},
                                                                {"degree=", &degree},
                                                                {"unrolling=", &unrolling},
                                                                {"work=", &work}}};
  return std::ranges::any_of(names, [&](const auto& entry) {
    if (!assignment.starts_with(entry.first)) return false;
    Int count = 0;
    const char* last = assignment.data() + assignment.size();
    const bool valid = std::from_chars(assignment.data() + entry.first.size(), last, count).ptr == last && count > 0;
    if (valid) *entry.second = std::min(count, Int{1} << 50);
    return valid;
  });
}

std::vector<Text> read_files(const std::string& path, const Limits& limits) {
  namespace fs = std::filesystem;
  std::vector<Text> texts;
  if (!fs::is_directory(path)) texts.push_back({path, ""});
  if (fs::is_directory(path)) {
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path)) {
      if (entry.path().extension() == ".cert" && !entry.is_directory()) texts.push_back({entry.path().string(), ""});
    }
  }
  std::ranges::sort(texts, {}, &Text::name);
  for (Text& text : texts) {
    std::ifstream file(text.name, std::ios::binary);
    // Reading stops soon after the size limit, which checking then reports.
    for (std::array<char, 16384> block{}; file && std::ssize(text.contents) <= limits.size;) {
      text.contents.append(block.data(), static_cast<Index>(file.read(block.data(), block.size()).gcount()));
    }
    if (!file && !file.eof()) throw std::runtime_error("cannot read " + printable(text.name));
  }
  return texts;
}

}  // namespace fpcert::checker
