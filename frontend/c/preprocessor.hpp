// Runs Clang's preprocessor, and makes it show what it would hide: where the comments for fpcert end up, and where
// macros are saved and restored.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/c/flags.hpp"
#include "frontend/c/text.hpp"

namespace fpcert::frontend::c {

// Gives the bytes of a file, or throws.
using FileReader = std::function<std::string(const std::string& path)>;

// The source and its headers, each read once.
class Files {
 public:
  explicit Files(FileReader reader) : read(std::move(reader)) {}
  // Empty for a name such as "<built-in>".
  const Text& text_of(const std::string& file);
  // From now on the file has this text.
  const Text& suppose(const std::string& file, const std::string& text);

  FileReader read;

 private:
  std::map<std::string, Text> texts_;
};

// What a name that was planted in the source stands for.
struct Mark {
  enum class Kind : std::uint8_t { Comments, PushMacro, PopMacro };
  Kind kind;
  std::vector<Comment> comments;
  std::string macro;
};

struct Preprocessed {
  std::string output;  // with definitions and marks, and with line markers that no #line has changed
  std::map<std::string, Mark, std::less<>> marks;
  bool hidden_pop = false;  // a pop_macro is spelt in a way that has no mark
};

// The preprocessor has reached an #error.
class Unbuildable : public Refusal {
 public:
  using Refusal::Refusal;
};

// Throws a Refusal.
Preprocessed preprocess(const std::string& path, const Flags& flags, Files& files);

// A line of the output such as `# 12 "file.h" 1 3`.
struct LineMarker {
  std::int32_t number;
  std::string file;
  bool enters, system;
};
std::optional<LineMarker> line_marker(std::string_view line);

}  // namespace fpcert::frontend::c
