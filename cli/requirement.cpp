// Reading requirements, and explaining why one is not met.
#include "cli/requirement.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/qualifiers.hpp"
#include "frontend/syntax/numbers.hpp"
#include "frontend/syntax/reader.hpp"

namespace fpcert::cli {
namespace {

constexpr std::string_view kProperty = ":fpcert-require";

}  // namespace

std::optional<mpq_class> stated_requirement(const frontend::Source& source, const frontend::Program& program,
                                            checker::ClaimKind kind, const frontend::Limits& limits,
                                            bool against_spec) {
  const std::string_view prefix = against_spec ? ":fpcert-spec-require" : kProperty;
  std::optional<mpq_class> least;
  for (std::size_t i = 0; i < program.properties.size(); i += 2) {
    const std::string_view name = source.syntax.symbol(program.properties[i]);
    if (!name.starts_with(prefix)) continue;
    const std::string_view suffix = name == prefix ? "-abs-error" : name.substr(prefix.size());
    const std::optional<checker::ClaimKind> stated = checker::claim_kind(suffix.substr(1));
    const std::optional<mpq_class> bound =
        frontend::read_number(source.syntax.spelling(program.properties[i + 1]), limits);
    // A misspelt requirement must not pass for one that holds.
    if (!stated || !bound) {
      throw frontend::Refusal(source.syntax[program.properties[i]].position,
                              "write a requirement as `:fpcert-require NUMBER` or `:fpcert-require-KIND NUMBER`, "
                              "where KIND is abs-error, rel-error, ulp-error or range");
    }
    if (*stated == kind && (!least || *bound < *least)) least = bound;
  }
  return least;
}

std::optional<mpq_class> requirement_on(const frontend::Source& source, const frontend::Program& program,
                                        checker::ClaimKind kind, const checker::Qualifiers& qualifiers,
                                        const std::optional<mpq_class>& given, const frontend::Limits& limits) {
  const bool against_spec = qualifiers.contains("against");
  std::optional<mpq_class> stated = stated_requirement(source, program, kind, limits, against_spec);
  if (!meets_stated(qualifiers, against_spec)) stated.reset();
  return given && (!stated || *given < *stated) ? given : stated;
}

std::optional<frontend::Refusal> unchecked_requirement(const frontend::Source& source, const frontend::Program& program,
                                                       bool is_subroutine) {
  const frontend::Syntax& syntax = source.syntax;
  const auto is_requirement = [&](frontend::ItemId item) { return syntax.symbol(item).starts_with(kProperty); };
  const auto own = std::ranges::find_if(program.properties, is_requirement);
  if (is_subroutine && own != program.properties.end()) {
    return frontend::Refusal(syntax[*own].position,
                             "nothing checks this requirement, because a subroutine has no certificate: give this "
                             "program a :pre, or move the requirement to its caller");
  }
  for (frontend::ItemId item = program.item; item < syntax[program.item].after; ++item) {
    if (syntax.head(item) != "!") continue;
    const auto inner = std::ranges::find_if(syntax.list(item), is_requirement);
    if (inner == syntax.list(item).end()) continue;
    return frontend::Refusal(syntax[*inner].position,
                             "nothing checks a requirement in a `!`: make it a property of a program");
  }
  return std::nullopt;
}

std::string required_text(const mpq_class& bound) {
  std::string text = frontend::exact_text(bound);
  const std::size_t mark = text.find_first_not_of("0123456789");
  if (mark == std::string::npos || mark == 1 || text[mark] != 'e') return text;
  const std::string_view decimals = std::string_view(text).substr(1, mark - 1);
  return fmt::format("{}.{}e{}", text[0], decimals, std::stol(text.substr(mark + 1)) + std::ssize(decimals));
}

std::optional<std::string> shortfall(const checker::Verdict& verdict, const mpq_class& bound) {
  const mpq_class magnitude = std::max<mpq_class>(abs(verdict.claimed.lower), abs(verdict.claimed.upper));
  if (magnitude <= bound) return std::nullopt;
  const std::string opening = fmt::format("the {} bound {} is over the required {}", checker::name_of(verdict.kind),
                                          checker::decimal(magnitude, true, verdict.digits), required_text(bound));
  if (verdict.attained && *verdict.attained > bound) {
    const int digits = checker::digits_apart(bound, *verdict.attained);
    return fmt::format("{}; the witness refutes the requirement, with an error of {}: change the program or its domain",
                       opening, checker::decimal(*verdict.attained, false, digits));
  }
  return opening +
         "; the requirement was not proved, but it may still hold: try a smaller --tolerance, a larger --max-splits, "
         "or a larger --witness-effort";
}

}  // namespace fpcert::cli
