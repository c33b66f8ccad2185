// One export in a folder of its own, made and checked with the commands that a user would type.
#pragma once

#include <string>
#include <vector>

#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {

// The certificate that `fpcert gen` writes, with these options, for a program of sample.fpcore.
std::string sample_certificate(const std::string& name, const std::vector<std::string>& options = {});

// The certificate with its word BOUND replaced by the least seven digits that the checker accepts.
std::string with_least_bound(const std::string& certificate);

// Every `from` becomes `to`. Fails the test if there is none.
std::string replaced(std::string text, const std::string& from, const std::string& to);

class Exported {
 public:
  // Fails the test unless `fpcert coq` writes Bound.v.
  explicit Exported(const std::string& certificate);

  [[nodiscard]] std::string folder() const { return scratch_.path(); }
  [[nodiscard]] const std::string& script() const { return script_; }
  // The script from its first theorem on.
  [[nodiscard]] std::string theorems() const { return script_.substr(script_.find("\nTheorem ")); }

  // Puts `script` in Bound.v and gives a shell the command that `fpcert coq` printed.
  Outcome coqc(const std::string& script);
  // Fails the test unless coqc accepts the script, and says nothing.
  void require_proof();

 private:
  Scratch scratch_;
  std::string command_, script_;
};

}  // namespace fpcert::tests
