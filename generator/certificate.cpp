// Writes the claim and the head of the proof. The search has already written the proof's steps.
#include "generator/certificate.hpp"

#include <fmt/core.h>

#include <string_view>
#include <vector>

#include "frontend/syntax/numbers.hpp"
#include "frontend/syntax/printer.hpp"

namespace fpcert::generator {
namespace {

constexpr std::size_t kWidth = 100;

// "(name entry...)" on a new line, with its entries filling as many more as they need. Nothing if `entries` is empty.
std::string field(std::string_view name, const std::vector<std::string>& entries) {
  if (entries.empty()) return "";
  std::string text = fmt::format("\n  ({}", name);
  std::size_t line = 1;  // where the last one begins
  for (const std::string& entry : entries) {
    if (text.size() - line + 1 + entry.size() > kWidth) {
      line = text.size() + 1;
      text += "\n   ";
    }
    text.append(" ").append(entry);
  }
  return text + ")";
}

std::string program_field(std::string_view name, const Source& source, std::size_t program) {
  return fmt::format("\n  ({}\n    {})", name, pretty(source.syntax, source.programs[program].item, 4));
}

std::string assumption_fields(const Graph& graph, const Assumptions& assumptions) {
  std::vector<std::string> uncertain;
  for (const Input& input : graph.inputs) {
    if (input.uncertainty != 0) uncertain.push_back(fmt::format("({} {})", input.name, exact_text(input.uncertainty)));
  }
  std::string text = field("inputs", {assumptions.real_inputs ? "real" : "float"}) + field("uncertainty", uncertain);
  if (!graph.uses_libm) return text;
  return text + field("libm", {graph.libm_ulps ? "(ulps " + exact_text(*graph.libm_ulps) + ")" : "correctly-rounded"});
}

std::string statement_field(Claim claim, const Range& bounds, int digits) {
  const std::string upper = checker::decimal(bounds.hi, true, digits);
  if (claim == Claim::Range) return field("range", {checker::decimal(bounds.lo, false, digits), upper});
  return field(claim == Claim::AbsError ? "abs-error" : claim == Claim::RelError ? "rel-error" : "ulp-error", {upper});
}

std::string domain_fields(const Draft& draft, const Proof& proof) {
  std::vector<std::string> sides, places;
  for (std::size_t i = 0; i < draft.graph.inputs.size(); ++i) {
    const Range& side = draft.domain.box[i];
    sides.push_back(fmt::format("({} {} {})", draft.graph.inputs[i].name, exact_text(side.lo), exact_text(side.hi)));
  }
  places.reserve(proof.constraints.size());
  for (const std::size_t place : proof.constraints) places.push_back(std::to_string(place));
  return (sides.empty() ? "\n  (box)" : field("box", sides)) + field("constraints", places);
}

std::string witness_field(const Graph& graph, const Witness& witness) {
  std::vector<std::string> entries;
  for (std::size_t i = 0; i < graph.inputs.size(); ++i) {
    const bool moved = i < witness.readings.size() && witness.readings[i] != witness.inputs[i];
    entries.push_back(fmt::format("({} {}{})", graph.inputs[i].name, exact_text(witness.inputs[i]),
                                  moved ? " " + exact_text(witness.readings[i]) : ""));
  }
  return entries.empty() ? "\n  (witness)" : field("witness", entries);
}

// All but the witness and the steps.
std::string head(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                 const Proof& proof, const Range& bounds, int digits = checker::kUsualDigits) {
  std::string text = fmt::format("(fpcert {})\n(claim", proof.version) + program_field("program", source, program);
  for (const std::size_t callee : draft.graph.callees) text += program_field("callee", source, callee);
  text += assumption_fields(draft.graph, options.assumptions);
  for (const auto& [name, value] : options.qualifiers) text += field(name, {value});
  if (proof.may_be_zero) text += "\n  (may-be-zero)";
  text += statement_field(options.claim, bounds, digits) + ")\n(proof";
  if (draft.graph.trips > 0) text += field("trips", {std::to_string(draft.graph.trips)});
  return text + field("model", {options.model == Model::Binade ? "binade" : "simple"}) + domain_fields(draft, proof);
}

}  // namespace

std::string write_certificate(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                              const Range& bounds, int digits) {
  std::string text = head(source, program, options, draft, draft.proof, bounds, digits);
  if (draft.witness) text += witness_field(draft.graph, *draft.witness);
  text += "\n" + draft.proof.steps;
  if (text.back() == '\n') text.pop_back();
  return text + ")\n";
}

checker::Limits checker_limits(const Limits& limits) {
  return {.size = limits.size,
          .nesting = limits.nesting,
          .digits = limits.digits,
          .exponent = limits.exponent,
          .degree = limits.degree,
          .unrolling = limits.unrolling,
          .work = limits.work};
}

checker::Verdict verdict_on(const Proof& proof, const Source& source, std::size_t program, const Options& options,
                            const Draft& draft, const Limits& limits) {
  return checker::check(head(source, program, options, draft, proof, {}) + "\n" + proof.steps + ")",
                        checker_limits(limits));
}

std::string blank_certificate(const Source& source, std::size_t program, const Options& options, const Draft& draft) {
  Proof blank;
  blank.version = 2;
  blank.may_be_zero = options.claim == Claim::RelError || options.claim == Claim::UlpError;
  return head(source, program, options, draft, blank, {0, 0}) + ")\n";
}

}  // namespace fpcert::generator
