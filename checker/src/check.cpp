// From the text of a certificate to a verdict.
#include "check.hpp"

#include "caveats.hpp"

namespace fpcert::checker {
namespace {

// No number is further than half a period from a multiple of it.
void limit_to_half_period(const Region& root, Verdict& verdict) {
  if (!root.period) return;
  const auto& exact = root.graph[root.graph.period].constant;
  const mpq_class most = (exact ? exact->real : root.period->hi.rational()) / 2;
  verdict.proved->upper = std::min(verdict.proved->upper, most);
  if (verdict.alike) verdict.alike = std::min(*verdict.alike, most);
  if (verdict.parts) verdict.parts = {std::min(verdict.parts->first, most), std::min(verdict.parts->second, most)};
}

// Returns only if the claim is true. It fills in the verdict as it goes, so a rejection still has what was found.
void verify(Claim& claim, const Item& proof_item, Budget& budget, Verdict& verdict) {
  const Graph graph = elaborate(claim, claim.version >= 2 ? read_trips(proof_item) : std::nullopt, budget);
  claim.stated->require(claim.libm != nullptr || !graph.calls_library, "the claim must state the accuracy of libm");
  Proof proof = read_proof(proof_item, graph, budget);

  Region root = root_region(graph, proof, budget);
  proof.box = std::vector<Bounds>();  // the root has it from here on
  replay(root, proof.whole, claim, verdict);
  limit_to_half_period(root, verdict);
  if (verdict.proved->lower < claim.bounds.lower || verdict.proved->upper > claim.bounds.upper) {
    const std::string shown = in_words(claim.kind, *verdict.proved, verdict.digits);
    throw Rejection(Cause::Bound, "the claim is not proved: the proof shows only that " + shown, claim.stated->offset);
  }
  put_in_words(claim, proof, root, root.box, verdict);
}

}  // namespace

void put_in_words(const Claim& claim, const Proof& proof, const Region& root, const std::vector<Bounds>& box,
                  Verdict& verdict) {
  if (proof.witness) verdict.attained = attained(root.graph, *proof.witness, claim, root.budget);
  if (proof.sequence != nullptr) verdict.attained = attained_in_run(root, *proof.sequence, claim);
  claim.stated->require(!verdict.attained || *verdict.attained <= claim.bounds.upper,
                        "the proof holds but an input refutes the claim: this is a bug in the checker");
  verdict.inhabited = verdict.attained || finds_input(root.graph, box, root.budget.limits);
  verdict.message = in_words(claim, root.graph, verdict);
}

Verdict check(std::string_view text, const Limits& limits, std::optional<Syntax>& syntax, std::optional<Claim>& claim) {
  Verdict verdict;
  Budget budget{limits};
  try {
    syntax.emplace(text, budget);
    claim.emplace(read_claim(*syntax, budget));
    verdict.name = claim->program.title();
    verdict.kind = claim->kind;
    verdict.qualifiers = claim->qualifiers;
    verdict.claimed = claim->bounds;
    verdict.digits = digits_of(*claim->stated->items.back());
    verify(*claim, *syntax->top[2], budget, verdict);
    verdict.accepted = true;
    verdict.cause = Cause::None;
  } catch (const Rejection& rejection) {
    reject(rejection, text, verdict);
  }
  return verdict;
}

Verdict check(std::string_view certificate, const Limits& limits) {
  std::optional<Syntax> syntax;
  std::optional<Claim> claim;
  Verdict verdict = check(certificate, limits, syntax, claim);
  if (verdict.accepted) Caveats(claim->program, claim->spec != nullptr).add_to(*claim, verdict);
  return verdict;
}

void reject(const Rejection& rejection, std::string_view text, Verdict& verdict) {
  verdict.accepted = false;
  verdict.cause = rejection.cause;
  verdict.message = rejection.what();
  if (rejection.offset == kNone) return;
  const std::string_view before = text.substr(0, rejection.offset);
  verdict.line = 1 + std::ranges::count(before, '\n');
  verdict.column = static_cast<Int>(before.size() - before.rfind('\n'));
}

}  // namespace fpcert::checker
