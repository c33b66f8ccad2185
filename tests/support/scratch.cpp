// Temporary folders, and whole-file reading and writing, for tests.
#include "tests/support/scratch.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace fpcert::tests {

namespace fs = std::filesystem;

std::string contents_of(const fs::path& file) {
  const std::ifstream in(file, std::ios::binary);
  if (!in) throw std::runtime_error("cannot read " + file.string());
  std::ostringstream text;
  text << in.rdbuf();
  return text.str();
}

Scratch::Scratch() {
  std::string name = (fs::temp_directory_path() / "fpcert-test-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot create " + name);
  root_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

std::string Scratch::write(const std::string& name, std::string_view contents) {
  const fs::path file = root_ / name;
  fs::create_directories(file.parent_path());
  std::ofstream out(file, std::ios::binary);
  if (!(out << contents).flush()) throw std::runtime_error("cannot write " + file.string());
  return file.string();
}

std::vector<std::string> Scratch::files(const std::string& folder) const {
  std::vector<std::string> names;
  if (!fs::exists(root_ / folder)) return names;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(root_ / folder)) {
    if (!entry.is_directory()) names.push_back(entry.path().lexically_relative(root_ / folder).string());
  }
  std::sort(names.begin(), names.end());
  return names;
}

}  // namespace fpcert::tests
