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

// The test that the witness's runs decide differently, or else the one of the proof's worst case.
frontend::ItemId parting_test(const generator::Draft& draft) {
  const bool witnessed = draft.witness && draft.witness->parting != generator::kNoNode;
  return witnessed ? draft.graph[draft.witness->parting].item : draft.proof.jump;
}

}  // namespace

std::vector<std::string> remarks_on(const frontend::Source& source, const Certified& certified) {
  const checker::Verdict& verdict = certified.verdict;
  const generator::Draft& draft = certified.draft;
  const mpq_class& bound = verdict.claimed.upper;
  // The witness of a long run that ends covers only its beginning.
  const bool ends = verdict.qualifiers.contains("steps") && verdict.qualifiers.at("steps") != "forever";
  const bool loose = !ends && verdict.attained && bound > kLoose * *verdict.attained;
  const frontend::ItemId test = verdict.kind == checker::ClaimKind::Range ? frontend::kNoItem : parting_test(draft);

  const bool by_jump = test != frontend::kNoItem && (verdict.alike ? bound > kJump * *verdict.alike
                                                                   : draft.proof.jump == frontend::kNoItem && !loose);
  std::vector<std::string> remarks;
  if (by_jump) {
    const bool real = verdict.attained && !loose;
    std::string text = fmt::format("the bound is a jump: the two runs {} differently at {}",
                                   real ? "of the witness decide" : "may decide", at_line(source.syntax, test));
    if (verdict.alike) text += "; where they decide alike, the bound is " + checker::decimal(*verdict.alike, true);
    if (!verdict.qualifiers.contains("modulo")) text += "; if a jump of a whole turn is no error, use --modulo";
    remarks.push_back(text);
  }
  if (!loose) return remarks;
  std::string cause;
  if (verdict.may_diverge) cause = ": it allows for the two runs deciding differently, which was not seen to happen";
  if (!verdict.may_diverge && draft.proof.cut_short) cause = ": the search ran out of work";
  remarks.push_back(fmt::format(
      "the bound is over {} times the largest error that was found, so it is probably loose{}", kLoose, cause));
  return remarks;
}

}  // namespace fpcert::cli
