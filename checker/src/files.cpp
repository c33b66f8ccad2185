// Finding and reading files, and the limits as a user sets them.
#include <charconv>
#include <cstdio>
#include <filesystem>
#include <memory>

#include "program/syntax.hpp"

namespace fpcert::checker {

bool Limits::set(std::string_view assignment) {
  const std::map<std::string_view, Int*> names{
      {"size", &size},     {"nesting", &nesting},     {"digits", &digits}, {"exponent", &exponent},
      {"degree", &degree}, {"unrolling", &unrolling}, {"work", &work}};
  const std::string_view name = assignment.substr(0, assignment.find('=')), text = assignment.substr(name.size());
  Int count = 0;
  if (!names.contains(name) || text.empty()) return false;
  if (std::from_chars(text.begin() + 1, text.end(), count).ptr != text.end() || count <= 0) return false;
  *names.at(name) = std::min(count, Int{1} << 50);
  return true;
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
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(text.name.c_str(), "rb"), std::fclose);
    // Reading stops soon after the size limit, which checking then reports.
    for (std::array<char, 4096> block{}; file && std::ssize(text.contents) <= limits.size;) {
      text.contents.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
      if (std::feof(file.get()) != 0 || std::ferror(file.get()) != 0) break;
    }
    if (!file || std::ferror(file.get()) != 0) throw std::runtime_error("cannot read " + printable(text.name));
  }
  return texts;
}

}  // namespace fpcert::checker
