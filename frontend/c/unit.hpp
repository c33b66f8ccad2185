// A C file after Clang's preprocessor. The syntax tree is made from this text, so that every literal, also one from a
// macro or a flag, can be read as it was written.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/c/clang.hpp"
#include "frontend/c/text.hpp"
#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend::c {

// Gives the bytes of a file, or throws.
using FileReader = std::function<std::string(const std::string& path)>;

class Unit {
 public:
  // Throws a Refusal if Clang rejects the file, or if it is built with arithmetic that cannot be translated.
  Unit(std::string path, const Flags& flags, FileReader read);

  // Without directives, and without the prototypes in system headers that nothing uses.
  [[nodiscard]] const std::string& code() const { return code_; }
  // Clang's JSON syntax tree of code().
  [[nodiscard]] std::string syntax_tree() const;

  // Offsets are in code().
  [[nodiscard]] bool in_main_file(std::size_t offset) const { return file_at(offset) == path_; }
  [[nodiscard]] const std::string& file_at(std::size_t offset) const { return line_at(offset).file; }
  [[nodiscard]] Position position_in_file(std::size_t offset) const;
  // In the main file. For a header it is the line of the #include.
  [[nodiscard]] Position position(std::size_t offset) const;
  // "LINE:COLUMN" in code(), as Clang names a struct that has no tag.
  [[nodiscard]] std::string coordinates(std::size_t offset) const;
  [[nodiscard]] bool has_code_on(std::int32_t main_line) const;

  [[nodiscard]] const Text& text_of(const std::string& file) const;
  [[nodiscard]] const Text& main_text() const { return text_of(path_); }

  struct Macro {
    std::size_t offset;               // from which it holds
    std::optional<std::string> body;  // after its name, so it begins with ( if there are parameters; nothing for #undef
  };
  [[nodiscard]] std::optional<std::string> macro(std::string_view name, std::size_t offset) const;
  // The value of a predefined macro, such as __SIZEOF_INT__.
  [[nodiscard]] int target_number(std::string_view name) const;

 private:
  struct Line {
    std::size_t offset;
    std::string file;
    std::int32_t number, main_number;
    bool system;
  };

  [[nodiscard]] std::string preprocess();
  void read_output(std::string_view output);
  void read_directive(std::string_view directive, const Line& line);
  void drop_unused_prototypes();
  void check_arithmetic() const;
  [[nodiscard]] const Line& line_at(std::size_t offset) const;

  std::string path_;
  Flags flags_;
  FileReader read_;
  std::string code_;
  std::vector<Line> lines_;
  std::map<std::string, std::vector<Macro>, std::less<>> macros_;
  mutable std::map<std::string, Text> texts_;
  mutable std::map<std::size_t, std::map<std::size_t, std::int32_t>> columns_;  // by a line's offset, then a token's
};

}  // namespace fpcert::frontend::c
