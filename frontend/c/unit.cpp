// Follows the preprocessor's line markers and definitions, and leads each place in its output back to the source.
#include "frontend/c/unit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>

#include "frontend/c/clang.hpp"
#include "frontend/c/language.hpp"

namespace fpcert::frontend::c {
namespace {

using Tokens = std::vector<std::string_view>;

// For each token of `output`, one of `source`: the same token, by a longest common subsequence, or else the first
// after the last that matched, which is the name of the macro that made it.
std::vector<std::size_t> align(const Tokens& output, const Tokens& source) {
  constexpr std::size_t kMaxTable = 4'000'000;
  const std::size_t width = source.size() + 1;
  std::vector<int> common(output.size() * width > kMaxTable ? 0 : (output.size() + 1) * width);
  const auto length = [&](std::size_t i, std::size_t j) { return common.empty() ? 0 : common[i * width + j]; };
  for (std::size_t i = common.empty() ? 0 : output.size(); i-- > 0;) {
    for (std::size_t j = source.size(); j-- > 0;) {
      common[i * width + j] =
          output[i] == source[j] ? length(i + 1, j + 1) + 1 : std::max(length(i + 1, j), length(i, j + 1));
    }
  }
  std::vector<std::size_t> places;
  for (std::size_t i = 0, j = 0, unmatched = 0; i < output.size();) {
    if (j < source.size() && output[i] == source[j]) {
      places.push_back(j);
      ++i;
      unmatched = ++j;
    } else if (j < source.size() && length(i, j + 1) > length(i + 1, j)) {
      ++j;
    } else {
      places.push_back(std::min(unmatched, source.size() - 1));
      ++i;
    }
  }
  return places;
}

// The runs of tokens that end with a `;` or a `}` outside all braces.
std::vector<TokenSpan> items_among(TokenSpan tokens) {
  std::vector<TokenSpan> items;
  int depth = 0;
  for (std::size_t first = 0, i = 0; i < tokens.size(); ++i) {
    depth += tokens[i] == "{" ? 1 : tokens[i] == "}" ? -1 : 0;
    if (depth != 0 || (tokens[i] != ";" && tokens[i] != "}")) continue;
    items.push_back(tokens.subspan(first, i + 1 - first));
    first = i + 1;
  }
  return items;
}

// The word before the first bracket that is no attribute's. Empty if there is none.
std::string_view function_in(TokenSpan item) {
  int depth = 0;
  for (std::size_t i = 1; i < item.size() && !is_listed(item[i], "{ ="); ++i) {
    if (depth == 0 && item[i] == "(" && !is_listed(item[i - 1], "__attribute* __asm*")) return item[i - 1];
    depth += item[i] == "(" ? 1 : item[i] == ")" ? -1 : 0;
  }
  return "";
}

}  // namespace

Unit::Unit(std::string path, Flags flags, FileReader read)
    : path_(std::move(path)), flags_(std::move(flags)), files_(std::move(read)) {
  if (path_.starts_with('-') || path_.starts_with('@')) path_.insert(0, "./");
  if (is_cxx_file(path_) && !flags_.is_c) {
    throw Refusal({1, 1}, path_.ends_with(".C") ? "a file that ends in .C is C++ to GCC and Clang, and only C is "
                                                  "supported: if it is built as C, give `-- -x c`"
                                                : kNotC);
  }
  preprocessed_ = preprocess(path_, flags_, files_);
  read_output();
  if (flags_.answer) predefined_ = {flags_.answer->macros.begin(), flags_.answer->macros.end()};
  for (const std::string& file : own_files_) check_comments(file);
  check_arithmetic();
  drop_unused_functions();
}

void Unit::read_output() {
  Line line{0, path_, 1, 0, false};
  for (const std::string_view text : lines_in(preprocessed_.output)) {
    line.offset = code_.size();
    if (line.file == path_) line.main_number = line.number;
    if (const std::optional<LineMarker> marker = line_marker(text)) {
      // Clang is more lenient in system headers, so it is told where they are.
      if (marker->system != line.system) {
        lines_.push_back(line);
        code_ += fmt::format("# {} \"<stdin>\"{}\n", lines_.size() + 1, line.system ? "" : " 3");
      }
      (marker->system ? system_files_ : own_files_).insert(marker->file);
      line = {0, marker->file, marker->number, line.main_number, marker->system};
      continue;
    }
    if (text.starts_with('#')) {
      read_directive(text, line);
    } else if (text.find_first_not_of(' ') != std::string_view::npos) {
      read_code(text, line);
    }
    ++line.number;
  }
}

void Unit::read_code(std::string_view text, const Line& line) {
  lines_.push_back(line);
  code_.append(text) += '\n';
  for (const std::string_view token : tokens_of(text)) {
    const auto mark = preprocessed_.marks.find(token);
    if (mark == preprocessed_.marks.end()) continue;
    const std::size_t offset = line.offset + offset_in(text, token);
    code_.replace(offset, token.size(), token.size(), ' ');
    follow(mark->second, offset);
  }
}

void Unit::follow(const Mark& mark, std::size_t offset) {
  if (mark.kind == Mark::Kind::Comments) return comments_.push_back({offset, mark.comments});
  std::vector<std::optional<std::string>>& stack = pushed_macros_[mark.macro];
  if (mark.kind == Mark::Kind::PushMacro) return stack.push_back(macro(mark.macro, offset));
  if (stack.empty()) return;
  macros_[mark.macro].push_back({offset, stack.back()});
  stack.pop_back();
}

void Unit::read_directive(std::string_view directive, const Line& line) {
  const Tokens words = tokens_of(directive);
  if (words.size() < 3) return;
  if (words[1] == "pragma") {
    pragmas_.push_back({line.offset, std::string(directive)});
    read_code(" ", line);
  } else if (words[1] == "define" || words[1] == "undef") {
    const std::string name(words[2]), body(directive.substr(offset_in(directive, words[2]) + name.size()));
    macros_[name].push_back({line.offset, words[1] == "define" ? std::optional(body) : std::nullopt});
    if (line.file == "<built-in>") predefined_.emplace(name, body.substr(body.empty() ? 0 : 1));
  }
}

// In Shift-JIS, Big5 and GBK, the second byte of a character can be that of a backslash.
void Unit::check_comments(const std::string& file) const {
  const Text& text = text_of(file);
  for (const Comment& comment : text.comments) {
    if (text.original[comment.begin - 1] != '/') continue;
    const std::string_view words = std::string_view(text.original).substr(comment.begin, comment.end - comment.begin);
    const std::vector<std::string_view> lines = lines_in(words);
    for (std::size_t i = 0; i + 1 < lines.size(); ++i) {
      const std::string_view line = lines[i], next = lines[i + 1].substr(
                                                  std::min(lines[i + 1].find_first_not_of(" \t"), lines[i + 1].size()));
      const bool follows_wide = line.size() >= 2 && (line[line.size() - 2] & 0x80) != 0;
      if (!follows_wide || next.empty() || next.starts_with("//")) continue;
      if (files_.read(file).find(line) != std::string::npos) continue;  // the file is in UTF-8
      throw refusal(file, offset_in(text.original, line), {},
                    "this comment ends in the byte of a backslash, which hides the next line from some compilers and "
                    "not from others: end it with a full stop, or convert the file to UTF-8");
    }
  }
}

void Unit::check_arithmetic() const {
  const auto defined = [this](std::string_view name) { return target_number(name) != 0; };
  const auto is_given = [this](std::string_view list) { return !last_listed(flags_.language, list).empty(); };
  // On 32-bit x86, Clang prefers SSE wherever it has it, and GCC only when it is told to.
  const bool told = is_given("-mfpmath=sse") && is_given("-msse2 -msse3 -mssse3 -msse4* -mavx* -mfma -march=*");
  const bool x87 = ((defined("__i386__") || defined("__x86_64__")) && !defined("__SSE2_MATH__")) ||
                   (defined("__i386__") && flags_.may_be_unasked_gcc() && !told);
  // Method 16 differs from 0 only for _Float16.
  if (x87 || (defined("__FLT_EVAL_METHOD__") && target_number("__FLT_EVAL_METHOD__") != 16)) {
    throw Refusal({}, "this target may compute with excess precision: on x86, build with -msse2 -mfpmath=sse");
  }
  if (defined("__FAST_MATH__"))
    throw Refusal({}, "Clang is set to fast-math, which no certificate covers: turn it off");
}

// math.h alone declares some nine hundred functions, whose syntax trees would take most of the time. And what a header
// offers to another compiler, such as its assembly, Clang may be unable to read.
void Unit::drop_unused_functions() {
  const bool imitates = flags_.answer || !flags_.supposed.empty() || !flags_.imitation.empty();
  Tokens tokens;
  for (const std::string_view line : lines_in(code_)) {
    if (!line.starts_with('#')) std::ranges::copy(tokens_of(line), std::back_inserter(tokens));
  }
  std::multimap<std::string_view, TokenSpan> offered;  // by name
  std::vector<std::string_view> used;
  for (const TokenSpan item : items_among(tokens)) {
    const std::size_t at = offset_in(code_, item.back());
    const std::size_t previous = item.data() == tokens.data() ? 0 : offset_in(code_, item.data()[-1]);
    const auto comment = std::ranges::lower_bound(comments_, previous, {}, &Comments::offset);
    const bool annotated = comment != comments_.end() && comment->offset < at;
    const std::string_view name = function_in(item);
    const bool is_prototype = item[0] == "extern" && item.back() == ";" && line_at(at).system;
    const bool is_inline = imitates && item.back() == "}" && !in_main_file(at) &&
                           std::ranges::count(item, "static") > 0 &&
                           std::ranges::any_of(item, [](auto word) { return is_listed(word, "inline __inline*"); });
    if (!annotated && !name.empty() && (is_prototype || is_inline)) {
      offered.emplace(name, item);
    } else {
      used.insert(used.end(), item.begin(), item.end());
    }
  }
  while (!used.empty()) {
    const auto [first, last] = offered.equal_range(used.back());
    used.pop_back();
    for (auto entry = first; entry != last; ++entry)
      used.insert(used.end(), entry->second.begin(), entry->second.end());
    offered.erase(first, last);
  }
  for (const auto& [name, item] : offered) {
    const std::size_t begin = offset_in(code_, item.front()), end = offset_in(code_, item.back()) + 1;
    for (const std::string_view line : lines_in(std::string_view(code_).substr(begin, end - begin))) {
      if (!line.starts_with('#')) code_.replace(offset_in(code_, line), line.size(), line.size(), ' ');
    }
  }
}

std::string Unit::syntax_tree() const {
  std::vector<std::string> arguments = flags_.language;
  // A call to a built-in function that only another compiler has is refused where a program reaches it.
  if (!flags_.supposed.empty() || flags_.answer) arguments.emplace_back("-Wno-implicit-function-declaration");
  arguments.insert(arguments.end(), {"-fsyntax-only", "-undef", "-Xclang", "-ast-dump=json", "-x", "c", "-"});
  ClangResult result = run_clang(arguments, code_);
  if (result.error.empty()) return std::move(result.output);
  const Position place = place_of(result.error, "<stdin>");
  if (place.line < 1 || place.line > std::ssize(lines_)) throw Refusal({}, "Clang: " + result.error);
  const Line& line = lines_[static_cast<std::size_t>(place.line - 1)];
  const std::string header = line.file == path_ ? "" : fmt::format("{}:{}: ", line.file, line.number);
  const bool needs_c23 = is_listed(result.error.substr(result.error.rfind(' ') + 1), "'bool' 'true' 'false'");
  const Position at = position(line.offset + static_cast<std::size_t>(std::max(place.column, 1) - 1));
  if (looks_like_cxx(text_of(line.file).line(line.number))) {
    throw Refusal(at, fmt::format("{}{} (Clang: {})", header, kNotC, cause_in(result.error)));
  }
  throw Refusal(at, "Clang: " + header + cause_in(result.error) +
                        (needs_c23 ? ": include <stdbool.h>, or add `-- -std=c23`" : ""));
}

const Unit::Line& Unit::line_at(std::size_t offset) const {
  return std::ranges::upper_bound(lines_, offset, {}, &Line::offset)[-1];
}

std::set<std::string> Unit::own_and_vendor_files() const {
  constexpr std::string_view kOption = "-isystem";
  std::set<std::string> files = own_files_;
  const std::vector<std::string>& flags = flags_.preprocessor;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    if (!flags[i].starts_with(kOption)) continue;
    const std::string folder = flags[i] == kOption ? flags.at(i + 1) : flags[i].substr(kOption.size());
    const auto holds = [&folder](const char* name) {
      std::error_code ignored;
      return std::filesystem::exists(std::filesystem::path(folder) / name, ignored);
    };
    if (std::ranges::any_of(std::array{"math.h", "stddef.h", "bits"}, holds)) continue;
    std::ranges::copy_if(system_files_, std::inserter(files, files.end()),
                         [&](const std::string& file) { return file.starts_with(folder); });
  }
  return files;
}

std::vector<std::string_view> Unit::excluded_passages() const {
  const Text& text = main_text();
  std::set<std::size_t> kept{text.line_starts.size() + 1};
  for (const Line& line : lines_) {
    if (line.file == path_) kept.insert(static_cast<std::size_t>(line.number));
  }
  std::vector<std::string_view> passages;
  const auto start_of = [&text](std::size_t line) {
    return line <= text.line_starts.size() ? text.line_starts[line - 1] : text.code.size();
  };
  std::size_t next = 1;
  for (const std::size_t line : kept) {
    if (line > next)
      passages.push_back(std::string_view(text.code).substr(start_of(next), start_of(line) - start_of(next)));
    next = line + 1;
  }
  return passages;
}

Position Unit::position_in_file(std::size_t offset) const {
  const Line& line = line_at(offset);
  const auto [entry, added] = columns_.try_emplace(line.offset, std::map<std::size_t, std::int32_t>{{0, 1}});
  if (added) {
    const Text& text = text_of(line.file);
    const Tokens source = tokens_of(text.line(line.number));
    const Tokens output =
        tokens_of(std::string_view(code_).substr(line.offset, code_.find('\n', line.offset) - line.offset));
    const std::vector<std::size_t> places = source.empty() ? std::vector<std::size_t>() : align(output, source);
    for (std::size_t i = 0; i < places.size(); ++i) {
      entry->second[offset_in(code_, output[i])] = text.position(offset_in(text.code, source[places[i]])).column;
    }
  }
  return {line.number, std::prev(entry->second.upper_bound(offset))->second};
}

Position Unit::position(std::size_t offset) const {
  return in_main_file(offset) ? position_in_file(offset) : Position{line_at(offset).main_number, 1};
}

std::string Unit::coordinates(std::size_t offset) const {
  const Line& line = line_at(offset);
  return fmt::format("{}:{}", &line - lines_.data() + 1, offset - line.offset + 1);
}

std::string Unit::where(std::size_t offset) const {
  const Line& line = line_at(offset);
  return line.file == path_ ? fmt::format("line {}", line.number) : fmt::format("{}:{}", line.file, line.number);
}

Refusal Unit::refusal(const std::string& file, std::size_t byte, Position include, const std::string& message) const {
  const Position inside = text_of(file).position(byte);
  if (file == path_) return {inside, message};
  return {include, fmt::format("in {}:{}:{}: {}", file, inside.line, inside.column, message)};
}

std::optional<std::string> Unit::macro(std::string_view name, std::size_t offset) const {
  const auto found = macros_.find(name);
  if (found == macros_.end()) return std::nullopt;
  const auto next = std::ranges::upper_bound(found->second, offset, {}, &Macro::offset);
  return next == found->second.begin() ? std::nullopt : next[-1].body;
}

bool Unit::is_uncertain(std::string_view macro) const {
  const auto found = macros_.find(macro);
  return preprocessed_.hidden_pop && found != macros_.end() && found->second.size() > 1;
}

int Unit::target_number(std::string_view name) const {
  const auto found = predefined_.find(name);
  return found == predefined_.end() ? 0 : leading_number(found->second);
}

}  // namespace fpcert::frontend::c
