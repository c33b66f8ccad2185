// Finding and reading files, and the limits as a user sets them.
#include <charconv>
#include <cstdio>
#include <filesystem>
#include <memory>

#include "program/syntax.hpp"

namespace fpcert::checker {

namespace {

namespace fs = std::filesystem;

// Reading stops soon after the size limit, which checking then reports.
std::string contents_of(const std::string& path, const Limits& limits) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  std::string contents;
  std::array<char, 4096> block{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0 && std::ssize(contents) <= limits.size) {
    const Index count = std::fread(block.data(), 1, block.size(), file.get());
    contents.append(block.data(), count);
  }
  if (file && std::ferror(file.get()) == 0) return contents;
  throw std::system_error(errno, std::generic_category(), "cannot read " + printable(path));
}

// Each folder is entered once, so a cycle of links ends. Of its paths, one with the fewest links serves.
std::set<std::string> certificates_below(const fs::path& folder) {
  std::set<std::string> found;
  std::set<fs::path> entered;
  std::set<std::pair<Int, fs::path>> pending{{0, folder}};  // each with the number of links that led to it
  while (!pending.empty()) {
    const auto [links, path] = pending.extract(pending.begin()).value();
    // A link that leads nowhere may have been meant for a folder, whatever its name.
    std::error_code error;
    const fs::path target = fs::canonical(path, error);
    if (error) throw std::system_error(error, "cannot read " + printable(path.string()));
    if (!fs::is_directory(target)) {
      if (path.extension() == ".cert") found.insert(path.string());
    } else if (entered.insert(target).second) {
      for (const fs::directory_entry& entry : fs::directory_iterator(path)) {
        pending.emplace(entry.is_symlink() ? links + 1 : links, entry.path());
      }
    }
  }
  return found;
}

}  // namespace

bool Limits::set(std::string_view assignment) {
  const std::map<std::string_view, Int*> names{
      {"size", &size},     {"nesting", &nesting},     {"digits", &digits}, {"exponent", &exponent},
      {"degree", &degree}, {"unrolling", &unrolling}, {"work", &work}};
  const Index equals = assignment.find('=');
  const auto limit = names.find(assignment.substr(0, equals));
  if (equals == kNone || limit == names.end()) return false;
  const std::string_view text = assignment.substr(equals + 1);
  Int count = 0;
  if (std::from_chars(text.begin(), text.end(), count).ptr != text.end() || count <= 0) return false;
  *limit->second = std::min(count, Int{1} << 50);  // so that sums of limits cannot overflow
  return true;
}

std::vector<Text> read_files(const std::string& path, const Limits& limits) {
  if (!fs::is_directory(path)) return {{path, contents_of(path, limits)}};
  std::vector<Text> texts;
  for (const std::string& name : certificates_below(path)) texts.push_back({name, contents_of(name, limits)});
  return texts;
}

}  // namespace fpcert::checker
