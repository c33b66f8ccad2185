// A C file after Clang's preprocessor. The syntax tree is made from this text, so that every literal, also one from a
// macro or a flag, can be read as it was written.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/c/preprocessor.hpp"
#include "frontend/c/text.hpp"
#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend::c {

class Unit {
 public:
  // Throws a Refusal if Clang rejects the file, or if it is built with arithmetic that cannot be translated.
  Unit(std::string path, Flags flags, FileReader read);

  // Without directives, and without the prototypes in system headers that nothing uses. Where another compiler is
  // imitated, it also lacks the static inline functions of headers that nothing uses.
  [[nodiscard]] const std::string& code() const { return code_; }
  // Clang's JSON syntax tree of code().
  [[nodiscard]] std::string syntax_tree() const;

  // All that the preprocessor printed, with the definitions of macros.
  [[nodiscard]] const std::string& preprocessed() const { return preprocessed_.output; }
  // The runs of lines in main_text().code of which nothing is left.
  [[nodiscard]] std::vector<std::string_view> excluded_passages() const;

  [[nodiscard]] const Flags& flags() const { return flags_; }
  // The source, and its headers but for the system's.
  [[nodiscard]] const std::set<std::string>& own_files() const { return own_files_; }

  // The same, and the headers from folders of -isystem that hold no C library.
  [[nodiscard]] std::set<std::string> own_and_vendor_files() const;

  // Offsets are in code(). Each pragma and each run of comments has a blank of its own there.
  struct Pragma {
    std::size_t offset;
    std::string text;
  };
  struct Comments {
    std::size_t offset;
    std::vector<Comment> all;  // in the text of file_at(offset)
  };
  [[nodiscard]] const std::vector<Pragma>& pragmas() const { return pragmas_; }
  // The contracts and the comments for fpcert that no #if leaves out.
  [[nodiscard]] const std::vector<Comments>& comments() const { return comments_; }

  [[nodiscard]] bool in_system_header(std::size_t offset) const { return line_at(offset).system; }
  [[nodiscard]] bool in_main_file(std::size_t offset) const { return file_at(offset) == path_; }
  [[nodiscard]] const std::string& file_at(std::size_t offset) const { return line_at(offset).file; }
  [[nodiscard]] Position position_in_file(std::size_t offset) const;
  // In the main file. For a header it is the line of the #include.
  [[nodiscard]] Position position(std::size_t offset) const;
  // "LINE:COLUMN" in code(), as Clang names a struct that has no tag.
  [[nodiscard]] std::string coordinates(std::size_t offset) const;
  // "line 3", or "FILE:3" in a header.
  [[nodiscard]] std::string where(std::size_t offset) const;
  // About a byte of a file's own text. For a header it is placed at `include`.
  [[nodiscard]] Refusal refusal(const std::string& file, std::size_t byte, Position include,
                                const std::string& message) const;

  [[nodiscard]] const Text& text_of(const std::string& file) const { return files_.text_of(file); }
  [[nodiscard]] const Text& main_text() const { return text_of(path_); }

  struct Macro {
    std::size_t offset;               // from which it holds
    std::optional<std::string> body;  // after its name, so it begins with ( if there are parameters; nothing for #undef
  };
  [[nodiscard]] std::optional<std::string> macro(std::string_view name, std::size_t offset) const;
  // Whether a pop_macro that could not be followed may have changed it.
  [[nodiscard]] bool is_uncertain(std::string_view macro) const;
  // The value of a predefined macro, such as __SIZEOF_INT__: the build's compiler's if that has answered, else Clang's.
  [[nodiscard]] int target_number(std::string_view name) const;
  [[nodiscard]] bool is_predefined(std::string_view name) const { return predefined_.contains(name); }

 private:
  struct Line {
    std::size_t offset;
    std::string file;
    std::int32_t number, main_number;
    bool system;
  };

  void read_output();
  void read_code(std::string_view text, const Line& line);
  void follow(const Mark& mark, std::size_t offset);
  void read_directive(std::string_view directive, const Line& line);
  void drop_unused_functions();
  void check_comments(const std::string& file) const;
  void check_arithmetic() const;
  [[nodiscard]] const Line& line_at(std::size_t offset) const;

  std::string path_;
  Flags flags_;
  mutable Files files_;
  Preprocessed preprocessed_;
  std::set<std::string> own_files_, system_files_;
  std::string code_;
  std::vector<Line> lines_;
  std::map<std::string, std::vector<Macro>, std::less<>> macros_;
  std::map<std::string, std::vector<std::optional<std::string>>> pushed_macros_;
  std::map<std::string, std::string, std::less<>> predefined_;
  std::vector<Pragma> pragmas_;
  std::vector<Comments> comments_;
  mutable std::map<std::size_t, std::map<std::size_t, std::int32_t>> columns_;  // by a line's offset, then a token's
};

}  // namespace fpcert::frontend::c
