// The preprocessor runs twice: on the files as they are, and on copies with marks and without #line. The first run
// says what the program is. The second must give the same tokens, and says where they and the comments stand.
#include "frontend/c/preprocessor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "frontend/c/clang.hpp"
#include "frontend/c/headers.hpp"
#include "frontend/c/language.hpp"
#include "frontend/syntax/encoding.hpp"

namespace fpcert::frontend::c {
namespace {

std::string unquoted(std::string_view literal) {
  std::string text;
  for (std::size_t i = 1; i + 1 < literal.size(); ++i) {
    if (literal[i] != '\\') {
      text += literal[i];
    } else if (const char c = literal[++i]; c >= '0' && c <= '7') {
      text += static_cast<char>(leading_number(literal.substr(i, 3), 8));
      i += 2;
    } else {
      text += c == 'n' ? '\n' : c == 't' ? '\t' : c;
    }
  }
  return text;
}

// The tokens of the program and its pragmas.
std::vector<std::string_view> program_tokens(std::string_view output) {
  std::vector<std::string_view> tokens;
  for (const std::string_view line : lines_in(output)) {
    if (line.starts_with('#') && !line.starts_with("#pragma")) continue;
    std::ranges::copy(tokens_of(line), std::back_inserter(tokens));
  }
  return tokens;
}

bool is_literal(std::string_view token) { return token[0] == '"' || (token[0] >= '0' && token[0] <= '9'); }

class Preprocessor {
 public:
  Preprocessor(const std::string& path, const Flags& flags, Files& files) : path_(path), files_(files) {
    arguments_ = {"-E", "-dD", "-x", "c", path};
    // Clang 14 lacks these keywords of C23. The + makes them work in #if too.
    if (flags.c23) arguments_.insert(arguments_.end(), {"-Dbool=_Bool", "-Dtrue=((_Bool)+1)", "-Dfalse=((_Bool)+0)"});
    arguments_.insert(arguments_.end(), flags.language.begin(), flags.language.end());
    arguments_.insert(arguments_.end(), flags.imitation.begin(), flags.imitation.end());
    arguments_.insert(arguments_.end(), flags.preprocessor.begin(), flags.preprocessor.end());
    for (const std::string& folder : flags.answer ? flags.answer->folders : std::vector<std::string>()) {
      arguments_.push_back("-idirafter" + folder);  // in one word, so that no @ can name a file of flags
    }
    if (flags.cross || flags.answer) arguments_.insert(arguments_.end(), {"-idirafter", std::string(kStandInFolder)});
    if (flags.cross || !flags.imitation.empty()) replacements_ = stand_in_headers(flags.answer);
    for (const auto& [file, text] : flags.supposed) replacements_[file] = files.suppose(file, text).original;
  }

  Preprocessed run() {
    const std::string bytes = files_.read(path_);
    if (decode(bytes) != bytes) replacements_.emplace(path_, decode(bytes));
    result_.output = output();
    bool marked = false;
    for (const std::string& file : files_read()) {
      const Text& text = files_.text_of(file);
      std::string copy = with_marks(text);
      if (copy == text.original) continue;
      replacements_[file] = std::move(copy);
      marked = true;
    }
    if (marked) result_.output = reconciled(output());
    return std::move(result_);
  }

 private:
  struct Edit {
    std::size_t end;
    std::string text;
  };
  using Edits = std::map<std::size_t, Edit>;  // by where they begin

  // Clang reads neither UTF-16 nor UTF-32. It is given such a file decoded, once it has said which.
  std::string output() {
    while (true) {
      ClangResult result = run_clang(arguments_, "", replacements_);
      const std::string& error = result.error;
      if (error.empty()) return std::move(result.output);
      constexpr std::string_view kBefore = "byte order mark detected in '";
      const std::size_t begin = error.find(kBefore), end = error.rfind("', but");
      if (begin != std::string::npos && end != std::string::npos) {
        const std::string header = error.substr(begin + kBefore.size(), end - begin - kBefore.size());
        if (replacements_.emplace(header, files_.text_of(header).original).second) continue;
      }
      const Position place = place_of(error, path_);
      if (is_error_directive(error)) throw Unbuildable(place, "Clang: " + (place.line > 0 ? cause_in(error) : error));
      const bool missing = error.ends_with("file not found");
      if (missing && place.line > 0 && looks_like_cxx(files_.text_of(path_).line(place.line)))
        throw Refusal(place, kNotC);
      throw Refusal(place, "Clang: " + (place.line > 0 ? cause_in(error) : error) +
                               (missing ? ": give its folder after `--`, as -I FOLDER" : ""));
    }
  }

  bool is_error_directive(const std::string& error) {
    const std::string file = error.substr(0, error.find(':'));
    const std::vector<std::string_view> words = tokens_of(files_.text_of(file).line(place_of(error, file).line));
    return words.size() >= 2 && words[0] == "#" && words[1] == "error";
  }

  [[nodiscard]] std::set<std::string> files_read() const {
    std::set<std::string> files{path_};
    for (const std::string_view line : lines_in(result_.output)) {
      const std::optional<LineMarker> marker = line_marker(line);
      if (marker && marker->enters) files.insert(marker->file);
    }
    return files;
  }

  std::string add_mark(Mark mark) {
    const std::string name = fmt::format("__fpcert_mark_{}", result_.marks.size());
    result_.marks.emplace(name, std::move(mark));
    return " " + name + " ";
  }

  // For the words `push_macro ( "NAME" )` or `pop_macro ( "NAME" )`; empty for any others.
  std::string macro_mark(std::string_view pragma) {
    const std::vector<std::string_view> words = tokens_of(pragma);
    if (words.size() != 4 || !is_listed(words[0], "push_macro pop_macro") || words[2][0] != '"') return "";
    return add_mark({words[0] == "push_macro" ? Mark::Kind::PushMacro : Mark::Kind::PopMacro, {}, unquoted(words[2])});
  }

  void edit_directives(const Text& text, Edits& edits) {
    for (const auto [begin, end] : text.directives) {
      const std::string_view directive = std::string_view(text.code).substr(begin, end - begin);
      const std::vector<std::string_view> words = tokens_of(directive);
      if (words.size() < 2) continue;
      const std::string line_ends(static_cast<std::size_t>(std::ranges::count(directive, '\n')), '\n');
      if (words[1] == "line" || is_literal(words[1])) edits[begin] = {end, line_ends};
      if (words[1] != "pragma" || words.size() < 3) continue;
      const std::string mark = macro_mark(directive.substr(offset_in(directive, words[2])));
      if (mark.empty()) continue;
      const std::string_view name = words[4].substr(1, words[4].size() - 2);
      edits[begin] = {end, fmt::format(R"x({}_Pragma("{}(\"{}\")"){})x", mark, words[2], name, line_ends)};
    }
  }

  void edit_pragma_operators(const Text& text, Edits& edits) {
    if (text.code.find("pop_macro") == std::string::npos && text.code.find("push_macro") == std::string::npos) return;
    const std::vector<std::string_view> tokens = tokens_of(text.code);
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const bool is_operand = i >= 2 && tokens[i - 2] == "_Pragma";
      const std::string mark = is_operand ? macro_mark(unquoted(tokens[i])) : "";
      const std::size_t begin = offset_in(text.code, tokens[i < 2 ? 0 : i - 2]);
      if (!mark.empty()) edits[begin] = {begin, mark};
      if (tokens[i].find("pop_macro") != std::string_view::npos && !edits.contains(begin)) result_.hidden_pop = true;
    }
  }

  // Every line keeps its number.
  std::string with_marks(const Text& text) {
    Edits edits;
    edit_directives(text, edits);
    edit_pragma_operators(text, edits);
    for (const std::vector<Comment>& comments : text.annotations()) {
      const Comment& last = comments.back();
      if (last.in_directive) continue;
      const bool block = text.original[last.begin - 1] == '*';
      const std::size_t at = block ? std::min(last.end + 2, text.original.size()) : last.begin - 2;
      edits[at].text.insert(0, add_mark({Mark::Kind::Comments, comments, ""}));
    }
    std::string copy;
    std::size_t copied = 0;
    for (const auto& [begin, edit] : edits) {
      if (begin < copied) continue;
      copy += text.original.substr(copied, begin - copied) + edit.text;
      copied = std::max(begin, edit.end);
    }
    return copy + text.original.substr(copied);
  }

  // Only a literal may differ between the runs, as __LINE__ and __TIME__ do. It is taken from the first.
  [[nodiscard]] std::string reconciled(const std::string& marked) const {
    const std::vector<std::string_view> expected = program_tokens(result_.output);
    const auto differs = [] {
      return Refusal({},
                     "a contract, a comment for fpcert or a #line is inside a macro's call or changes what the "
                     "preprocessor does: put it on lines of its own, before its function");
    };
    std::string text;
    std::size_t next = 0, copied = 0;
    for (const std::string_view token : program_tokens(marked)) {
      if (result_.marks.contains(token)) continue;
      if (next == expected.size()) throw differs();
      const std::string_view original = expected[next++];
      if (token == original) continue;
      if (!is_literal(token) || !is_literal(original)) throw differs();
      text.append(marked, copied, offset_in(marked, token) - copied).append(original);
      copied = offset_in(marked, token) + token.size();
    }
    if (next != expected.size()) throw differs();
    return text.append(marked, copied);
  }

  const std::string& path_;
  Files& files_;
  std::vector<std::string> arguments_;
  Replacements replacements_;
  Preprocessed result_;
};

}  // namespace

const Text& Files::text_of(const std::string& file) {
  if (const auto found = texts_.find(file); found != texts_.end()) return found->second;
  std::error_code ignored;
  return texts_.emplace(file, std::filesystem::is_regular_file(file, ignored) ? decode(read(file)) : "").first->second;
}

const Text& Files::suppose(const std::string& file, const std::string& text) {
  return texts_.insert_or_assign(file, Text(text)).first->second;
}

std::optional<LineMarker> line_marker(std::string_view line) {
  if (!line.starts_with("# ")) return std::nullopt;
  const std::vector<std::string_view> words = tokens_of(line);
  if (words.size() < 3) return std::nullopt;
  const auto has = [&](std::string_view flag) {
    return std::find(words.begin() + 3, words.end(), flag) != words.end();
  };
  return LineMarker{leading_number(words[1]), unquoted(words[2]), has("1"), has("3")};
}

Preprocessed preprocess(const std::string& path, const Flags& flags, Files& files) {
  return Preprocessor(path, flags, files).run();
}

}  // namespace fpcert::frontend::c
