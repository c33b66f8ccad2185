#include "coq-export/verified/opinion.hpp"

#include "coq-export/data.hpp"
#include "coq-export/verified/library.hpp"

namespace fpcert::verified {
namespace {

using checker::Cause;
using checker::Rejection;
using coq::Certificate;

// The reason why neither answer can be given.
struct Undecided : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The library takes a node to have one value, so it cannot see that two calls may give pi and -pi.
bool hangs_on_a_zero(const checker::Graph& graph) {
  return std::ranges::any_of(graph.nodes,
                             [](const checker::Node& node) { return node.op == checker::Op::Atan2 && node.two_zeros; });
}

// The checker allows cases to nest only so deep.
bool has_lemma(const checker::Case& proof) {  // NOLINT(misc-no-recursion)
  using checker::Step;
  const auto is_lemma = [](const Step& step) {
    return step.kind == Step::Kind::Upper || step.kind == Step::Kind::Lower;
  };
  return std::ranges::any_of(proof.steps, is_lemma) || std::ranges::any_of(proof.parts, has_lemma);
}

// The library rounds where the C++ checker is exact, so it may miss a claim by a hair. A hair in a lemma can also tip
// the rounding of a tie, and so move an end of a range to the next float.
checker::Bounds loosened(const Certificate& certificate) {
  constexpr checker::Int kHairExponent = -40;
  const auto& [lower, upper] = certificate.claim.bounds;
  const mpq_class hair = checker::scaled(std::max<mpq_class>(abs(lower), abs(upper)), kHairExponent);
  const checker::Context& format = certificate.graph.result_format;
  const bool may_tip = certificate.claim.kind == checker::ClaimKind::Range && has_lemma(certificate.proof.whole);
  if (!may_tip || format.exact()) return {lower - hair, upper + hair};
  return {rounded(lower - hair, format.toward(false)), rounded(upper + hair, format.toward(true))};
}

// Returns only if the library has verified the claim.
void verify(Certificate& certificate) {
  coq::Wording wording = wording_of(certificate);
  const coq::Setting setting(certificate, wording);
  const auto finding = [&] {
    const Finding found = examine(certificate_data(certificate, wording, setting), certificate.budget.limits.work);
    if (found == Finding::OverLimit) throw Undecided("over the work limit; to raise it, use --limit work=COUNT");
    return found;
  };
  const Finding found = finding();
  const checker::Proof& proof = certificate.proof;
  proof.item->require(found != Finding::Malformed, "this proof does not have the form of one in the Coq library");
  proof.box_item->require(found != Finding::BoxFails, "the Coq library cannot derive this box from :pre");
  if (found != Finding::Holds) {
    certificate.claim.bounds = loosened(certificate);
    if (finding() == Finding::Holds) throw Undecided("the claim is within a rounding error of what the proof gives");
    proof.item->fail("the Coq library finds that this proof does not show the claim");
  }
  if (hangs_on_a_zero(certificate.graph))
    throw Undecided("two calls of atan2 may differ by the sign of a zero, which the graph does not show");
}

// The witness is no part of the proof. It is read as fpcert-check reads it, and can only take a verdict away.
checker::Verdict described(Certificate& certificate) {
  const checker::Claim& claim = certificate.claim;
  const checker::Proof& proof = certificate.proof;
  checker::Verdict verdict;
  verdict.digits = digits_of(*claim.stated->items.back());
  put_in_words(claim, proof, certificate.root, proof.box, verdict);
  checker::Caveats(claim.program, claim.spec != nullptr).add_to(claim, verdict);
  verdict.accepted = true;
  verdict.cause = Cause::None;
  return verdict;
}

}  // namespace

Opinion opinion_on(const std::string& certificate, const checker::Limits& limits) {
  Opinion opinion;
  try {
    Certificate read(certificate, limits);
    verify(read);
    opinion.verdict = described(read);
  } catch (const Rejection& rejection) {
    reject(rejection, certificate, opinion.verdict);
  } catch (const Undecided& reason) {
    opinion.decided = false;
    opinion.verdict.message = reason.what();
  }
  return opinion;
}

}  // namespace fpcert::verified
