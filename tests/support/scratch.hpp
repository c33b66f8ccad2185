// A temporary folder for one test's files.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace fpcert::tests {

std::string contents_of(const std::filesystem::path& file);

// The folder and everything in it are removed with the object.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] std::string path(const std::string& name = "") const { return (root_ / name).string(); }
  // Creates the folders that `name` needs, and returns the file's path.
  std::string write(const std::string& name, std::string_view contents);
  [[nodiscard]] std::string read(const std::string& name) const { return contents_of(root_ / name); }
  // Every file below `folder`, relative to it, in order.
  [[nodiscard]] std::vector<std::string> files(const std::string& folder = "") const;

 private:
  std::filesystem::path root_;
};

}  // namespace fpcert::tests
