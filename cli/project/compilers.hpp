// What the build's compilers have said of themselves. The answers are kept beside the certificates, so that a machine
// without those compilers reads the sources in the same way.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "fpcert/checker.hpp"
#include "frontend/c/answer.hpp"

namespace fpcert::cli {

constexpr const char* kAnswersFile = "compilers.json";

class Compilers {
 public:
  // Only a compiler whose whole path matches one of `patterns` is ever run. `file` need not exist. Throws a UsageError.
  Compilers(std::vector<std::string> patterns, std::string file, const checker::Limits& limits);

  // The compiler's own if it may be run, or else the one that is kept. Throws a Refusal.
  std::optional<frontend::c::Answer> answer(const frontend::c::Question& question);
  [[nodiscard]] bool has_asked() const { return !fresh_.empty(); }
  // Writes the file, if a compiler was asked.
  void save() const;

 private:
  using Key = std::pair<std::string, std::vector<std::string>>;  // a compiler as its command has it, and its flags

  std::vector<std::string> patterns_;
  std::string file_;
  std::map<Key, frontend::c::Answer> kept_;
  std::set<Key> fresh_;  // those that were asked in this run
};

// The file of answers for certificates at these paths: the first that is in one, or up to two folders above. Empty if
// there is none.
std::string answers_near(const std::vector<std::string>& paths);

}  // namespace fpcert::cli
