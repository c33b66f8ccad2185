#include "cli/remarks.hpp"

#include <fmt/core.h>

#include "cli/infix.hpp"
#include "frontend/syntax/printer.hpp"

namespace fpcert::cli {
namespace {

constexpr int kLoose = 100, kJump = 4;

std::string at_line(const frontend::Syntax& syntax, frontend::ItemId item) {
  const std::optional<std::string> infix = is_from_c(syntax.text) ? infix_outline(syntax, item, 3) : std::nullopt;
  return fmt::format("`{}` (line {})", infix.value_or(frontend::excerpt(syntax, item)), syntax[item].position.line);
}

// The test that the witness's runs decide differently, if there is one.
frontend::ItemId witnessed_test(const generator::Draft& draft) {
  const bool parts = draft.witness && draft.witness->parting != generator::kNoNode;
  return parts ? draft.graph[draft.witness->parting].item : frontend::kNoItem;
}

// The bound is called a jump only if the witness makes one of nearly that size.
std::optional<std::string> on_jump(const frontend::Source& source, const Certified& certified, bool loose) {
  const checker::Verdict& verdict = certified.verdict;
  const mpq_class& bound = verdict.claimed.upper;
  const frontend::ItemId witnessed = witnessed_test(certified.draft), in_proof = certified.draft.proof.jump;
  const frontend::ItemId test = witnessed != frontend::kNoItem ? witnessed : in_proof;
  if (verdict.kind == checker::ClaimKind::Range || test == frontend::kNoItem) return std::nullopt;
  if (verdict.alike ? bound <= kJump * *verdict.alike : in_proof != frontend::kNoItem || loose) return std::nullopt;

  const std::string place = at_line(source.syntax, test);
  std::string text;
  if (witnessed == frontend::kNoItem) {
    text = "could not prove that the two runs decide alike at " + place + ", so the bound allows for a jump";
  } else {
    const bool shown = verdict.alike && verdict.attained && bound <= kJump * *verdict.attained;
    text = fmt::format("the bound {} a jump: the two runs of the witness decide differently at {}",
                       shown ? "is" : "allows for", place);
  }
  if (verdict.alike) text += "; where they decide alike, the bound is " + checker::decimal(*verdict.alike, true);
  if (!verdict.qualifiers.contains("modulo")) text += "; if a jump of a whole turn is no error, use --modulo";
  return text;
}

std::string on_looseness(const Certified& certified) {
  std::string cause;
  if (certified.verdict.may_diverge) {
    cause = ": it allows for the two runs deciding differently";
    if (witnessed_test(certified.draft) == frontend::kNoItem) cause += ", which was not seen to happen";
  } else if (certified.draft.proof.cut_short) {
    cause = ": the search ran out of work";
  }
  return fmt::format("the bound is over {} times the largest error that was found, so it may be loose{}", kLoose,
                     cause);
}

}  // namespace

std::vector<std::string> remarks_on(const frontend::Source& source, const Certified& certified) {
  const checker::Verdict& verdict = certified.verdict;
  // The witness of a long run that ends covers only its beginning.
  const bool ends = verdict.qualifiers.contains("steps") && verdict.qualifiers.at("steps") != "forever";
  const bool loose = !ends && verdict.attained && verdict.claimed.upper > kLoose * *verdict.attained;
  std::vector<std::string> remarks;
  if (std::optional<std::string> jump = on_jump(source, certified, loose)) remarks.push_back(std::move(*jump));
  if (loose) remarks.push_back(on_looseness(certified));
  return remarks;
}

}  // namespace fpcert::cli
