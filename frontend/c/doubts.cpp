// A supposition rewrites the user's own files, and never the system's headers, which would not compile under another
// compiler's macros. Of a condition it changes only the parts that are in doubt.
#include "frontend/c/doubts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/headers.hpp"

namespace fpcert::frontend::c {
namespace {

constexpr std::string_view kOnlyClangHas = "__clang__ __llvm__ __clang_*";
constexpr std::string_view kGccVersion = "__GNUC__ __GNUC_MINOR__ __GNUC_PATCHLEVEL__ __GNUC_PREREQ*";
constexpr std::string_view kClangVersion = "__clang_major__ __clang_minor__ __clang_patchlevel__";
// For one target and the same flags, one compiler has these and another has not.
constexpr std::string_view kUnevenMacros =
    "FP_FAST_FMA* __FP_FAST_* __LITTLE_ENDIAN__ __BIG_ENDIAN__ __FLOAT_WORD_ORDER__ __ARM_VFPV* __ARM_FPV5__ "
    "__ARM_ACLE "
    "__ARM_PCS __ARM_FP16_* __ARM_FEATURE_UNALIGNED __arm _ILP32 __ILP32__ __GCC_IEC_559* __STDC_IEC_* __FLOAT128__ "
    "__SIZEOF_FLOAT80__ __FLT16_* __FLT32* __FLT64* __FLT128_* __FLT_IS_IEC* __DBL_IS_IEC* __NO_MATH_* "
    "__ROUNDING_MATH__ "
    "__NO_TRAPPING_MATH__ __tune_* __haswell* __core* __skylake* __znver*";
// These mention a macro that is in doubt, but come out alike for every GCC and Clang that is still in use.
constexpr std::string_view kSettledTests =
    "__GNUC__ defined__GNUC__ defined(__GNUC__) defined__GNUC_MINOR__ defined(__GNUC_MINOR__) __GNUC__>=2 __GNUC__>=3 "
    "__GNUC__>=4 __GNUC__>2 __GNUC__>3 __GNUC__<2 __GNUC__<3 __GNUC__<4 __GNUC__==2 __GNUC__==3 "
    "defined__has_attribute defined(__has_attribute) __has_feature(address_* __has_feature(thread_* "
    "__has_feature(memory_*";

// With the blanks that stood between them, but on one line.
std::string spelling_of(TokenSpan tokens) {
  std::string text;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    text.append(i > 0 && tokens[i - 1].end() != tokens[i].begin() ? " " : "").append(tokens[i]);
  }
  return text;
}

// The first token outside all brackets for which `matches` holds, or else the size.
std::size_t find_outside_brackets(TokenSpan tokens, const std::function<bool(std::size_t)>& matches) {
  int depth = 0;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    depth += tokens[i] == "(" ? 1 : tokens[i] == ")" ? -1 : 0;
    if (depth == 0 && matches(i)) return i;
  }
  return tokens.size();
}

struct Directive {
  std::string file;
  Span span;
  std::vector<std::string_view> words;  // after the #

  [[nodiscard]] bool is_condition() const { return is_listed(words[0], "if* elif*"); }
};

class Doubts {
 public:
  Doubts(const Unit& unit, const std::set<std::string>& files) : unit_(unit), files_(files) {
    const Flags& flags = unit.flags();
    predefined_ = flags.unsure_macros;
    if (!flags.answer) predefined_ += fmt::format(" {} {} {}", kFeatureTests, kUnevenMacros, kClangVersion);
    if (flags.may_be_unasked_gcc()) predefined_ += fmt::format(" {} {}", kOnlyClangHas, kGccVersion);
    for (const std::string& file : unit.own_and_vendor_files()) read_directives(file);
    while (add_derived_macros()) {
    }
  }

  std::vector<Supposition> suppositions() {
    suppose_each_branch();
    for (const bool outcome : {true, false}) suppose_all(outcome);
    for (const char* number : {"0", "99"}) suppose_version(number);
    suppose_fast_integers();
    return std::move(found_);
  }

 private:
  using Outcomes = std::map<const Directive*, bool>;
  using Edits = std::map<std::string, std::map<std::size_t, std::pair<std::size_t, std::string>>>;  // by file and begin

  void read_directives(const std::string& file) {
    const Text& text = unit_.text_of(file);
    for (const Span span : text.directives) {
      std::vector<std::string_view> words =
          tokens_of(std::string_view(text.code).substr(span.begin + 1, span.end - span.begin - 1));
      std::erase(words, "\\");
      if (!words.empty()) directives_.push_back({file, span, words});
    }
  }

  [[nodiscard]] bool mentions_doubt(TokenSpan tokens) const {
    return std::ranges::any_of(tokens,
                               [this](auto word) { return is_listed(word, predefined_) || derived_.contains(word); });
  }

  bool add_derived_macros() {
    const std::size_t known = derived_.size();
    for (const Directive& directive : directives_) {
      const TokenSpan words = directive.words;
      if (words[0] == "define" && words.size() > 2 && mentions_doubt(words.subspan(2))) derived_.insert(words[1]);
    }
    return derived_.size() > known;
  }

  [[nodiscard]] bool is_in_doubt(TokenSpan test) const {
    std::string words = spelling_of(test);
    std::erase(words, ' ');
    if (is_listed(words, kSettledTests) || test.empty()) return false;
    if (test[0] != "defined" || test.size() > 4) return mentions_doubt(test);
    return std::ranges::any_of(test, [this](std::string_view word) { return is_listed(word, predefined_); });
  }

  // The condition, in which each test that is in doubt is replaced so as to bring about the outcome if it can.
  [[nodiscard]] std::string forced(TokenSpan condition, bool outcome, int depth = 0) const {
    const std::size_t size = condition.size();
    const auto is_junction = [&](std::size_t i) {
      return i + 1 < size && is_listed(condition[i], "& |") && condition[i + 1] == condition[i];
    };
    const auto is_operator = [&](std::size_t i) {
      return i > 0 && !is_name(condition[i]) && !is_listed(condition[i], ") !");
    };
    const bool is_simple = size < 2 || depth > kMostBrackets ||
                           find_outside_brackets(condition, [&](std::size_t i) { return condition[i] == "?"; }) < size;
    if (const std::size_t at = find_outside_brackets(condition, is_junction); !is_simple && at < size) {
      return fmt::format("{} {}{} {}", forced(condition.first(at), outcome, depth + 1), condition[at], condition[at],
                         forced(condition.subspan(at + 2), outcome, depth + 1));
    }
    if (!is_simple && find_outside_brackets(condition, is_operator) == size) {
      if (condition[0] == "!") return "!" + forced(condition.subspan(1), !outcome, depth + 1);
      if (condition[0] == "(") return "(" + forced(condition.subspan(1, size - 2), outcome, depth + 1) + ")";
    }
    return !is_in_doubt(condition) ? spelling_of(condition) : outcome ? "1" : "0";
  }

  // Nothing if no part of it is in doubt.
  [[nodiscard]] std::optional<std::string> forced(const Directive& directive, bool outcome) const {
    const std::string_view keyword = directive.words[0];
    std::vector<std::string_view> condition(directive.words.begin() + 1, directive.words.end());
    if (keyword.ends_with("def")) condition.insert(condition.begin(), "defined");
    if (keyword.ends_with("ndef")) condition.insert(condition.begin(), "!");
    const std::string text = forced(condition, outcome);
    if (text == forced(condition, !outcome)) return std::nullopt;
    return (keyword.starts_with("if") ? "#if " : "#elif ") + text;
  }

  // Every line keeps its number.
  void suppose(const std::string& subject, const Edits& edits) {
    if (edits.empty() || !tried_.insert(edits).second) return;
    Flags flags = unit_.flags();
    for (const auto& [file, changes] : edits) {
      const std::string_view original = unit_.text_of(file).original;
      std::string text;
      std::size_t copied = 0;
      for (const auto& [begin, change] : changes) {
        const auto& [end, words] = change;
        const auto line_ends = std::ranges::count(original.substr(begin, end - begin), '\n');
        text.append(original.substr(copied, begin - copied))
            .append(words)
            .append(static_cast<std::size_t>(line_ends), '\n');
        copied = end;
      }
      flags.supposed[file] = text.append(original.substr(copied));
    }
    found_.push_back({subject, flags});
  }

  // It is named after the last condition that is in doubt.
  void suppose(const Outcomes& outcomes) {
    Edits edits;
    std::string subject;
    for (const auto& [directive, outcome] : outcomes) {
      const std::optional<std::string> text = forced(*directive, outcome);
      if (!text) continue;
      edits[directive->file][directive->span.begin] = {directive->span.end, *text};
      subject = fmt::format("`#{}` ({}:{})", spelling_of(directive->words), directive->file,
                            unit_.text_of(directive->file).position(directive->span.begin).line);
    }
    suppose(subject, edits);
  }

  // For each branch of each #if, the outcomes that lead into it.
  void suppose_each_branch() {
    std::vector<std::vector<const Directive*>> open;  // the conditions so far of each #if that is not closed
    Outcomes path;
    for (const Directive& directive : directives_) {
      const std::string_view keyword = directive.words[0];
      if (!files_.contains(directive.file)) continue;
      if (keyword.starts_with("if")) open.emplace_back();
      if (open.empty() || !is_listed(keyword, "if* elif* else endif")) continue;
      for (const Directive* earlier : open.back()) path[earlier] = false;
      if (directive.is_condition()) path[open.back().emplace_back(&directive)] = true;
      suppose(path);
      if (keyword != "endif") continue;
      for (const Directive* closed : open.back()) path.erase(closed);
      open.pop_back();
    }
  }

  void suppose_all(bool outcome) {
    Outcomes outcomes;
    for (const Directive& directive : directives_) {
      if (directive.is_condition() && files_.contains(directive.file)) outcomes[&directive] = outcome;
    }
    suppose(outcomes);
  }

  // For code that computes with a version, also through a macro.
  void suppose_version(const char* number) {
    Edits edits;
    for (const std::string& file : files_) {
      const Text& text = unit_.text_of(file);
      for (const std::string_view token : tokens_of(text.code)) {
        if (!is_listed(token, "__GNUC__ __GNUC_MINOR__ __GNUC_PATCHLEVEL__") && !is_listed(token, kClangVersion))
          continue;
        const std::size_t at = offset_in(text.code, token);
        const auto tests_it = [&](const Directive& one) {
          const bool defines_with_it = one.words[0] == "define" && one.words.size() > 2 && one.words[1] != token;
          return one.file == file && one.span.begin < at && at < one.span.end && !defines_with_it;
        };
        if (is_listed(token, predefined_) && std::ranges::none_of(directives_, tests_it))
          edits[file][at] = {at + token.size(), number};
      }
    }
    suppose("the compiler's version", edits);
  }

  // A type shows in the code, and a macro only in the files.
  [[nodiscard]] bool uses_fast_integers() const {
    const auto is_type = [this](std::string_view token) {
      return is_listed(token, "int_fast* uint_fast*") &&
             unit_.file_at(offset_in(unit_.code(), token)).find("stdint") == std::string::npos;
    };
    const auto has_macro = [this](const std::string& file) {
      return std::ranges::any_of(tokens_of(unit_.text_of(file).code), [](std::string_view token) {
        return is_listed(token, "INT_FAST* UINT_FAST* __INT_FAST* __UINT_FAST*");
      });
    };
    return std::ranges::any_of(tokens_of(unit_.code()), is_type) || std::ranges::any_of(files_, has_macro);
  }

  // Clang's are the narrowest that will do. GCC's are int, or long on 64-bit Linux. In a hosted build, glibc decides.
  void suppose_fast_integers() {
    const bool is_hosted = unit_.target_number("__STDC_HOSTED__") != 0;
    if (!unit_.flags().may_be_unasked_gcc() || (is_hosted && unit_.macro("__GLIBC__", unit_.code().size()))) return;
    if (!uses_fast_integers()) return;
    const bool is_linux = unit_.is_predefined("__linux__"), has_long = is_linux && unit_.is_predefined("__LP64__");
    Flags flags = unit_.flags();
    flags.imitation = {"-isystem", std::string(kWrappersFolder)};
    for (const int width : {8, 16, 32}) {
      if (width > 8 * unit_.target_number("__SIZEOF_INT__")) continue;
      if (width == 8 && (is_linux || unit_.is_predefined("__AVR__"))) continue;
      const char *type = has_long ? "long" : "int", *most = has_long ? "__LONG_MAX__" : "__INT_MAX__";
      flags.imitation.insert(flags.imitation.end(), {fmt::format("-D__INT_FAST{}_TYPE__={}", width, type),
                                                     fmt::format("-D__UINT_FAST{}_TYPE__=unsigned {}", width, type),
                                                     fmt::format("-D__INT_FAST{}_MAX__={}", width, most),
                                                     fmt::format("-D__UINT_FAST{}_MAX__=({} * 2U + 1)", width, most)});
    }
    found_.push_back({"the width of a type such as `uint_fast16_t`", flags});
  }

  static constexpr int kMostBrackets = 200;

  const Unit& unit_;
  const std::set<std::string>& files_;
  std::string predefined_;              // a list of the macros that are in doubt
  std::set<std::string_view> derived_;  // the user's macros that are defined by those
  std::vector<Directive> directives_;
  std::set<Edits> tried_;
  std::vector<Supposition> found_;
};

}  // namespace

std::vector<Supposition> suppositions_about(const Unit& unit, const std::set<std::string>& files) {
  return Doubts(unit, files).suppositions();
}

}  // namespace fpcert::frontend::c
