// Follows the preprocessor's line markers and definitions, and leads each place in its output back to the source.
#include "frontend/c/unit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <set>

#include "frontend/syntax/encoding.hpp"

namespace fpcert::frontend::c {
namespace {

using Tokens = std::vector<std::string_view>;

std::int32_t leading_number(std::string_view text, int base = 10) {
  std::int32_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number, base);
  return number;
}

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

// The place in an error of Clang's, if it is in `file`.
Position place_of(const std::string& error, const std::string& file) {
  if (!error.starts_with(file + ":")) return {};
  const std::string_view rest = std::string_view(error).substr(file.size() + 1);
  return {leading_number(rest), leading_number(rest.substr(rest.find(':') + 1))};
}

std::string cause_in(const std::string& error) { return error.substr(error.find("error: ") + 7); }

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

}  // namespace

Unit::Unit(std::string path, const Flags& flags, FileReader read)
    : path_(std::move(path)), flags_(flags), read_(std::move(read)) {
  if (path_.starts_with('-') || path_.starts_with('@')) path_.insert(0, "./");
  read_output(preprocess());
  check_arithmetic();
  drop_unused_prototypes();
}

// Clang reads neither UTF-16 nor UTF-32. It is given such a file decoded, once it has said which.
std::string Unit::preprocess() {
  const std::string bytes = read_(path_);
  const Text& text = texts_.emplace(path_, decode(bytes)).first->second;
  std::vector<Replacement> replacements;
  if (text.original != bytes) replacements.push_back({path_, text.original});
  std::vector<std::string> arguments{"-E", "-dD", "-x", "c", path_};
  arguments.insert(arguments.end(), flags_.language.begin(), flags_.language.end());
  arguments.insert(arguments.end(), flags_.preprocessor.begin(), flags_.preprocessor.end());
  while (true) {
    ClangResult result = run_clang(arguments, "", replacements);
    const std::string& error = result.error;
    if (error.empty()) return std::move(result.output);
    constexpr std::string_view kBefore = "byte order mark detected in '";
    const std::size_t begin = error.find(kBefore), end = error.rfind("', but");
    if (begin != std::string::npos && end != std::string::npos) {
      const std::string header = error.substr(begin + kBefore.size(), end - begin - kBefore.size());
      if (std::ranges::find(replacements, header, &Replacement::path) == replacements.end()) {
        replacements.push_back({header, text_of(header).original});
        continue;
      }
    }
    const Position place = place_of(error, path_);
    const bool missing = error.ends_with("file not found");
    throw Refusal(place, "Clang: " + (place.line > 0 ? cause_in(error) : error) +
                             (missing ? ": give its folder after `--`, as -I FOLDER" : ""));
  }
}

void Unit::read_output(std::string_view output) {
  Line line{0, path_, 1, 0, false};
  int depth = 0;
  while (!output.empty()) {
    const std::string_view text = output.substr(0, output.find('\n'));
    output.remove_prefix(std::min(text.size() + 1, output.size()));
    line.offset = code_.size();
    if (line.file == path_) line.main_number = line.number;
    const Tokens marker = text.starts_with("# ") ? tokens_of(text) : Tokens();
    if (marker.size() >= 3) {
      const auto has = [&](std::string_view flag) {
        return std::find(marker.begin() + 3, marker.end(), flag) != marker.end();
      };
      depth += has("1") ? 1 : has("2") ? -1 : 0;
      if (depth == 0 && unquoted(marker[2]) != path_) {
        throw Refusal({line.main_number, 1}, "a #line near here names another file: remove it");
      }
      // Clang is more lenient in system headers, so it is told where they are.
      if (has("3") != line.system) {
        lines_.push_back(line);
        code_ += fmt::format("# {} \"<stdin>\"{}\n", lines_.size() + 1, line.system ? "" : " 3");
      }
      line = {0, unquoted(marker[2]), leading_number(marker[1]), line.main_number, has("3")};
      continue;
    }
    if (text.starts_with('#')) {
      read_directive(text, line);
    } else if (text.find_first_not_of(' ') != std::string_view::npos) {
      lines_.push_back(line);
      code_.append(text) += '\n';
    }
    ++line.number;
  }
}

void Unit::read_directive(std::string_view directive, const Line& line) {
  const Tokens words = tokens_of(directive);
  if (words.size() < 3) return;
  if (words[1] == "define" || words[1] == "undef") {
    const std::string body(directive.substr(offset_in(directive, words[2]) + words[2].size()));
    macros_[std::string(words[2])].push_back({line.offset, words[1] == "define" ? std::optional(body) : std::nullopt});
    return;
  }
  static const std::set<std::string_view> kAboutArithmetic{"FP_CONTRACT", "fp_contract",   "FENV_ROUND",
                                                           "fp",          "float_control", "optimize"};
  const auto is_off = [](std::string_view word) { return word == "OFF" || word == "off"; };
  const bool concerns =
      kAboutArithmetic.contains(words[2]) || (words.size() > 3 && kAboutArithmetic.contains(words[3]));
  const bool only_forbids = words[2] != "float_control" && words.size() <= 8 && std::ranges::any_of(words, is_off);
  if (words[1] == "pragma" && concerns && !only_forbids) {
    throw Refusal({line.main_number, 1}, fmt::format("`{}` may change how the compiler does floating-point "
                                                     "arithmetic: remove it",
                                                     directive));
  }
}

void Unit::check_arithmetic() const {
  const auto defined = [this](std::string_view name) { return target_number(name) != 0; };
  const bool x87 = (defined("__i386__") || defined("__x86_64__")) && !defined("__SSE2_MATH__");
  if (x87 || target_number("__FLT_EVAL_METHOD__") != 0) {
    throw Refusal({}, "this target computes with excess precision: on x86, build with -msse2 -mfpmath=sse");
  }
  if (defined("__FAST_MATH__"))
    throw Refusal({}, "Clang is set to fast-math, which no certificate covers: turn it off");
}

// math.h alone declares some nine hundred functions, whose syntax trees would take most of the time.
void Unit::drop_unused_prototypes() {
  const Tokens tokens = tokens_of(code_);
  std::vector<std::pair<std::string_view, std::string_view>> prototypes;  // the name, and all of it
  std::set<std::string_view> used;
  int depth = 0;
  for (auto first = tokens.begin(), token = first; token != tokens.end(); ++token) {
    depth += *token == "{" ? 1 : *token == "}" ? -1 : 0;
    const std::size_t at = offset_in(code_, *token);
    if ((*token == "optimize" || *token == "__optimize__") && token != first &&
        (token[-1] == "(" || token[-1] == ",") && std::find(first, token, "__attribute__") != token) {
      throw Refusal(position(at), "the attribute `optimize` may change floating-point arithmetic: remove it");
    }
    if (depth != 0 || (*token != ";" && *token != "}")) continue;
    const auto bracket = std::find(first, token, "(");
    if (*first == "extern" && *token == ";" && line_at(at).system && bracket != token &&
        !bracket[-1].starts_with("__attribute") && !bracket[-1].starts_with("__asm")) {
      prototypes.emplace_back(bracket[-1], std::string_view(first->data(), token->data() + 1));
    } else {
      used.insert(first, token);
    }
    first = token + 1;
  }
  std::erase_if(prototypes, [&](const auto& entry) {
    return used.contains(entry.first) || entry.second.find('#') != std::string_view::npos;
  });
  for (const auto& [name, all] : prototypes) {
    const auto begin = code_.begin() + (all.data() - code_.data());
    std::replace_if(
        begin, begin + std::ssize(all), [](char c) { return c != '\n'; }, ' ');
  }
}

std::string Unit::syntax_tree() const {
  std::vector<std::string> arguments = flags_.language;
  arguments.insert(arguments.end(), {"-fsyntax-only", "-undef", "-Xclang", "-ast-dump=json", "-x", "c", "-"});
  ClangResult result = run_clang(arguments, code_);
  if (result.error.empty()) return std::move(result.output);
  const Position place = place_of(result.error, "<stdin>");
  if (place.line < 1 || place.line > std::ssize(lines_)) throw Refusal({}, "Clang: " + result.error);
  const Line& line = lines_[static_cast<std::size_t>(place.line - 1)];
  const std::string where = line.file == path_ ? "" : fmt::format("{}:{}: ", line.file, line.number);
  throw Refusal(position(line.offset + static_cast<std::size_t>(std::max(place.column, 1) - 1)),
                "Clang: " + where + cause_in(result.error));
}

const Unit::Line& Unit::line_at(std::size_t offset) const {
  return std::ranges::upper_bound(lines_, offset, {}, &Line::offset)[-1];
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

bool Unit::has_code_on(std::int32_t main_line) const {
  return std::ranges::any_of(lines_, [&](const Line& line) { return line.number == main_line && line.file == path_; });
}

const Text& Unit::text_of(const std::string& file) const {
  if (const auto found = texts_.find(file); found != texts_.end()) return found->second;
  std::error_code ignored;
  return texts_.emplace(file, std::filesystem::is_regular_file(file, ignored) ? decode(read_(file)) : "").first->second;
}

std::optional<std::string> Unit::macro(std::string_view name, std::size_t offset) const {
  const auto found = macros_.find(name);
  if (found == macros_.end()) return std::nullopt;
  const auto next = std::ranges::upper_bound(found->second, offset, {}, &Macro::offset);
  return next == found->second.begin() ? std::nullopt : next[-1].body;
}

int Unit::target_number(std::string_view name) const {
  const auto found = macros_.find(name);
  const std::string body = found == macros_.end() ? "" : found->second.front().body.value_or("");
  return leading_number(std::string_view(body).substr(std::min<std::size_t>(1, body.size())));
}

}  // namespace fpcert::frontend::c
