// They are read from the preprocessor's output, where _Pragma and macros have been resolved, and not from the syntax
// tree, which lacks those that only another compiler knows.
#include "frontend/c/extensions.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fpcert::frontend::c {
namespace {

// A pragma is listed by its first words, joined by dots.
constexpr std::string_view kHarmlessPragmas =
    "once.* message.* warning.* region.* endregion.* mark.* pack.* comment.* unroll.* nounroll.* GCC.diagnostic.* "
    "GCC.warning.* GCC.poison.* GCC.system_header.* GCC.visibility.* GCC.unroll.* GCC.nounroll.* GCC.novector.* "
    "GCC.push_options.* GCC.pop_options.* GCC.reset_options.* clang.diagnostic.* clang.assume_nonnull.* "
    "clang.system_header.* STDC.FENV_ACCESS.OFF. STDC.FENV_ACCESS.DEFAULT. STDC.CX_LIMITED_RANGE.*";
constexpr std::string_view kArithmeticPragmas =
    "STDC.FP_CONTRACT.* STDC.FENV_ROUND.* OPENCL.FP_CONTRACT.* FP_CONTRACT.* fp_contract.* fp.* clang.fp.* "
    "float_control.* clang.float_control.* optimize.* GCC.optimize.* clang.optimize.*";
// Such a pragma is harmless if it has no other words than these, and says `off`.
constexpr std::string_view kWordsThatForbid =
    "STDC OPENCL GCC clang FP_CONTRACT fp_contract fp contract reassociate optimize OFF off ( ) , \"\"";
// These let the iterations of a loop run in another order, or side by side.
constexpr std::string_view kLoopPragmas =
    "omp.* acc.* simd.* ivdep.* vector.* parallel.* loop.* GCC.ivdep.* clang.loop.* unroll_and_jam.*";
constexpr std::string_view kHarmlessLoopWords =
    "clang loop unroll unroll_count full disable ( ) 0* 1* 2* 3* 4* 5* 6* 7* 8* 9*";

constexpr std::string_view kHarmlessAttributes =
    "access aligned alloc_align alloc_size always_inline artificial cold const deprecated dllexport dllimport "
    "fallthrough flatten format format_arg hot leaf malloc may_alias maybe_unused no_instrument_function "
    "no_sanitize* no_stack_protector noclone nodebug nodiscard noinline noipa nonnull nonstring noreturn nothrow "
    "optnone pure reproducible returns_nonnull sentinel unavailable unsequenced unused used visibility "
    "warn_unused_result warning";
// These do matter, and are dealt with where the syntax tree shows them.
constexpr std::string_view kAttributesInTree =
    "alias cleanup ext_vector_type ifunc mode overloadable packed selectany vector_size weak weak_import weakref";
constexpr std::string_view kRefusedAttributes = "naked cpu_dispatch cpu_specific";
constexpr std::string_view kHarmlessTargets =
    "default arm thumb sse sse2 sse3 ssse3 sse4* avx avx2 popcnt lzcnt bmi bmi2 aes crc32 fpmath=sse no-fma tune=*";

// "__name__" is another spelling of "name".
std::string_view plain_name(std::string_view name) {
  const bool wrapped = name.size() > 4 && name.starts_with("__") && name.ends_with("__");
  return wrapped ? name.substr(2, name.size() - 4) : name;
}

bool are_harmless_targets(TokenSpan arguments) {
  std::string features;
  for (const std::string_view word : arguments) {
    if (word != "(" && word != ")") features += word;
  }
  std::erase(features, '"');
  std::ranges::replace(features, ',', '\n');
  return std::ranges::all_of(lines_in(features), [](std::string_view one) { return is_listed(one, kHarmlessTargets); });
}

// Whether each hint of a `#pragma clang loop` only unrolls, or turns something off.
bool only_unrolls(TokenSpan words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const bool disabled = i + 2 < words.size() && words[i + 2] == "disable";
    const bool unrolls = i >= 2 && words[i - 2].starts_with("unroll");
    if (!disabled && !unrolls && !is_listed(words[i], kHarmlessLoopWords)) return false;
  }
  return true;
}

// From the bracket at the front to the one that closes it.
TokenSpan bracketed(TokenSpan words) {
  int depth = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (words[i] == "(" || words[i] == "[") ++depth;
    if (words[i] == ")" || words[i] == "]") --depth;
    if (depth <= 0) return words.first(i == 0 ? 0 : i + 1);
  }
  return words;
}

class Survey {
 public:
  explicit Survey(const Unit& unit) : unit_(unit) {}

  Extensions run() {
    for (const Unit::Pragma& pragma : unit_.pragmas()) read_pragma(pragma);
    read_attributes(tokens_of(unit_.code()), std::nullopt);
    return std::move(found_);
  }

 private:
  // Not for the system's headers, which their compiler's makers answer for.
  void mention(std::size_t offset, const std::string& what) {
    if (!unit_.in_system_header(offset)) found_.assumptions.push_back(what + ", which is not known, changes no result");
  }

  [[noreturn]] void refuse_file(std::size_t offset, const std::string& what) const {
    const std::string where = unit_.in_main_file(offset) ? "" : "in " + unit_.where(offset) + ": ";
    throw Refusal(
        unit_.position(offset),
        fmt::format("{}{} may change how the compiler does floating-point arithmetic: remove it", where, what));
  }

  void refuse_declaration(std::size_t offset, const std::string& what) {
    found_.hazards.push_back(
        {offset, fmt::format("{} ({}) may change what is computed: remove it", what, unit_.where(offset))});
  }

  void read_pragma(const Unit::Pragma& pragma) {
    const std::vector<std::string_view> all = tokens_of(pragma.text);
    const TokenSpan words = TokenSpan(all).subspan(2);
    std::string key;
    for (const std::string_view word : words) key.append(word) += '.';
    const std::string what = "`" + pragma.text + "`";
    if (words.empty() || is_listed(key, kHarmlessPragmas)) return;
    if (is_listed(key, kArithmeticPragmas)) {
      const auto forbids = [](std::string_view word) { return is_listed(word, kWordsThatForbid); };
      const auto is_off = [](std::string_view word) { return is_listed(word, "OFF off"); };
      if (!std::ranges::all_of(words, forbids) || std::ranges::none_of(words, is_off)) refuse_file(pragma.offset, what);
    } else if (is_listed(key, kLoopPragmas)) {
      if (!key.starts_with("clang.loop.") || !only_unrolls(words)) refuse_declaration(pragma.offset, what);
    } else if (key.starts_with("GCC.target.")) {
      if (!are_harmless_targets(words.subspan(2))) refuse_file(pragma.offset, what);
    } else if (key.starts_with("clang.attribute.")) {
      if (!unit_.in_system_header(pragma.offset)) read_attributes(words, pragma.offset);
    } else if (words[0] == "weak" && words.size() == 2) {
      found_.weak.emplace(words[1]);
    } else if (is_listed(words[0], "weak redefine_extname") && words.size() > 2) {
      found_.renamed.emplace(words[1]);
    } else {
      mention(pragma.offset, what);
    }
  }

  // Finds __attribute__((LIST)), [[LIST]] and __declspec(LIST). In a pragma they apply to any number of declarations.
  void read_attributes(TokenSpan words, std::optional<std::size_t> pragma) {
    for (std::size_t i = 0; i + 1 < words.size(); ++i) {
      const bool standard = words[i] == "[" && words[i + 1] == "[";
      if (!standard && !is_listed(words[i], "__attribute__ __attribute __declspec")) continue;
      const TokenSpan list = bracketed(words.subspan(i + 1));
      for (std::size_t j = 0; j < list.size(); ++j) {
        const bool is_prefix = j + 1 < list.size() && list[j + 1] == ":";
        if (is_prefix || is_listed(list[j], "( ) [ ] , :")) continue;
        const TokenSpan arguments = bracketed(list.subspan(j + 1));
        read_attribute(plain_name(list[j]), arguments, pragma ? *pragma : offset_in(unit_.code(), list[j]),
                       pragma.has_value());
        j += arguments.size();
      }
    }
  }

  void read_attribute(std::string_view name, TokenSpan arguments, std::size_t offset, bool widespread) {
    if (name == "weak") found_.weak_attributes.push_back(offset);
    const bool in_tree = is_listed(name, kAttributesInTree);
    if (is_listed(name, kHarmlessAttributes) || (in_tree && !widespread)) return;
    const std::string what = fmt::format("the attribute `{}`", name);
    const bool is_target = is_listed(name, "target target_clones target_version");
    if (is_target && are_harmless_targets(arguments)) return;
    const bool refused = is_target || in_tree || is_listed(name, kRefusedAttributes);
    if (name == "optimize" || (refused && widespread)) refuse_file(offset, what);
    if (refused) return refuse_declaration(offset, what);
    mention(offset, what);
  }

  const Unit& unit_;
  Extensions found_;
};

}  // namespace

Extensions extensions_in(const Unit& unit) { return Survey(unit).run(); }

}  // namespace fpcert::frontend::c
