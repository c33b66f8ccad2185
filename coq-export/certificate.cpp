// The checker has been through the grammar, so this only picks the fields out.
#include "coq-export/certificate.hpp"

#include <algorithm>
#include <set>

#include "frontend/syntax/reader.hpp"
#include "generator/program/elaborate.hpp"

namespace fpcert::coq {
namespace {

using frontend::Syntax;

// The text with all but its programs blanked out, so that a refusal points into the certificate.
std::string programs_only(const Syntax& syntax, ItemId claim) {
  std::string text = syntax.text.substr(0, syntax[claim].end);
  std::ranges::replace_if(
      text, [](char c) { return c != '\n' && c != '\r'; }, ' ');
  for (const ItemId field : syntax.list(claim)) {
    if (syntax.head(field) != "program" && syntax.head(field) != "callee") continue;
    const ItemId program = syntax.list(field)[1];
    text.replace(syntax[program].begin, syntax.spelling(program).size(), syntax.spelling(program));
  }
  return text;
}

generator::Assumptions assumptions_of(const Certificate& certificate, ItemId claim) {
  const Syntax& syntax = certificate.syntax;
  generator::Assumptions assumptions;
  assumptions.real_inputs = syntax.symbol(certificate.values(claim, "inputs")[0]) == "real";
  for (const ItemId entry : certificate.values(claim, "uncertainty"))
    assumptions.uncertainty.emplace_back(syntax.head(entry), certificate.number(syntax.list(entry)[1]));
  if (const Items libm = certificate.values(claim, "libm"); !libm.empty() && syntax.head(libm[0]) == "ulps")
    assumptions.libm_ulps = certificate.number(syntax.list(libm[0])[1]);
  return assumptions;
}

void read_statement(Certificate& certificate, ItemId statement) {
  const std::string_view kind = certificate.syntax.head(statement);
  if (kind == "ulp-error") {
    throw frontend::Refusal(certificate.syntax[statement].position,
                            "the Coq export does not cover ulp-error claims: prove a rel-error claim instead");
  }
  using generator::Claim;
  certificate.claim = kind == "range" ? Claim::Range : kind == "rel-error" ? Claim::RelError : Claim::AbsError;
  const Items parts = certificate.syntax.list(statement);
  certificate.bounds = {kind == "range" ? certificate.number(parts[1]) : 0, certificate.number(parts.back())};
}

void read_proof(Certificate& certificate, ItemId proof) {
  const Syntax& syntax = certificate.syntax;
  certificate.simple = syntax.symbol(certificate.values(proof, "model")[0]) == "simple";
  for (const ItemId side : certificate.values(proof, "box"))
    certificate.box.push_back({certificate.number(syntax.list(side)[1]), certificate.number(syntax.list(side)[2])});
  std::set<std::size_t> places;
  for (const ItemId place : certificate.values(proof, "constraints"))
    places.insert(certificate.number(place).get_num().get_ui());
  certificate.constraints.assign(places.begin(), places.end());
  for (const ItemId field : syntax.list(proof).subspan(1)) {
    const std::string_view name = syntax.head(field);
    if (name != "model" && name != "box" && name != "constraints" && name != "witness")
      certificate.steps.push_back(field);
  }
}

}  // namespace

mpq_class Certificate::number(ItemId item) const {
  const std::optional<mpq_class> value = frontend::read_number(syntax.spelling(item), limits, syntax[item].position);
  if (!value) throw frontend::Refusal(syntax[item].position, "expected a number");
  return *value;
}

Items Certificate::values(ItemId list, std::string_view name) const {
  for (const ItemId field : syntax.list(list)) {
    if (syntax.head(field) == name) return syntax.list(field).subspan(1);
  }
  return {};
}

Certificate read_certificate(const std::string& text, const frontend::Limits& limits) {
  Certificate certificate;
  certificate.limits = limits;
  certificate.syntax = frontend::read_syntax(text, limits);
  const ItemId version = certificate.syntax.list(certificate.syntax.top.at(0))[1];
  if (certificate.syntax.spelling(version) != "1") {
    throw frontend::Refusal(certificate.syntax[version].position,
                            "the Coq export does not cover version 2: verify this certificate with `fpcert check`");
  }
  const ItemId claim = certificate.syntax.top.at(1);
  read_statement(certificate, certificate.syntax.list(claim).back());
  certificate.source = frontend::read_source(programs_only(certificate.syntax, claim), limits);
  certificate.graph = generator::elaborate(certificate.source, 0, assumptions_of(certificate, claim), limits).graph;
  read_proof(certificate, certificate.syntax.top.at(2));
  return certificate;
}

}  // namespace fpcert::coq
