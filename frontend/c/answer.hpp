// What a build's compiler says of itself: its macros and its include folders. With them Clang's preprocessor sees the
// code that the compiler sees.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace fpcert::frontend::c {

constexpr const char* kAskTheCompiler =
    "let fpcert ask the compiler, with compile_commands.json and --query-driver GLOB";

// By name, with any parameters: the body.
using Macros = std::map<std::string, std::string>;

struct Answer {
  Macros macros;
  Macros math_macros;                // the constants that its <math.h> adds, for a machine that lacks that header
  std::vector<std::string> folders;  // those of its C library

  // Empty if there is no such macro.
  [[nodiscard]] std::string body(const std::string& name) const;
  // Such as "GCC 12.2.1".
  [[nodiscard]] std::string version() const;
  // False if it only imitates one of them.
  [[nodiscard]] bool is_gcc_or_clang() const;
};

struct Question {
  std::string compiler;   // as its command has it
  std::string directory;  // in which that runs
  std::vector<std::string> flags;
};

// Gives nothing if the compiler may not be asked, and no earlier answer is kept. Throws a Refusal.
using Answerer = std::function<std::optional<Answer>(const Question&)>;

// Runs the program at `path`, only to preprocess an empty file and <math.h>. Throws a Refusal.
Answer ask(const std::string& path, const std::vector<std::string>& flags);

// From the output of -dM -E.
Macros macros_in(const std::string& output);

// The flags with which Clang, whose own macros are given, has those of the answer and looks in its folders.
// Throws a Refusal if the two disagree on an integer type.
std::vector<std::string> imitation_of(const Answer& answer, const Macros& clangs);

}  // namespace fpcert::frontend::c
