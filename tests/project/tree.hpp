// A user's source tree, in which fpcert is run.
#pragma once

#include <fmt/core.h>

#include <string>
#include <vector>

#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {

struct SourceTree : Scratch {
  using Words = std::vector<std::string>;

  [[nodiscard]] Outcome fpcert(const Words& words) const { return run_fpcert(words, path()); }

  // Gives all that the command prints, which must end with `status`.
  std::string expect(int status, const Words& words) const {  // NOLINT(modernize-use-nodiscard)
    const Outcome outcome = fpcert(words);
    INFO(outcome.out << outcome.err);
    CHECK(outcome.status == status);
    return outcome.out + outcome.err;
  }

  // compile_commands.json, with these commands for one file, and a project file that has it as its source.
  void build_with(const Words& commands, const std::string& file = "f.c") {
    std::string entries;
    for (const std::string& command : commands) {
      entries += entries.empty() ? "[" : ",\n";
      entries += fmt::format(R"({{"directory": ".", "file": "{0}", "command": "{1} -c {0}"}})", file, command);
    }
    write("compile_commands.json", entries + "]");
    write("fpcert.toml", "sources = [\"" + file + "\"]\ndatabase = \".\"\n");
  }

  void edit(const std::string& file, const std::string& from, const std::string& to) {
    std::string text = read(file);
    REQUIRE(text.find(from) != std::string::npos);
    write(file, text.replace(text.find(from), from.size(), to));
  }
};

}  // namespace fpcert::tests
