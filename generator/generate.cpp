// Runs the generator's stages in turn, and collects what the user should be told.
#include "generator/generate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "frontend/syntax/numbers.hpp"
#include "frontend/syntax/printer.hpp"
#include "generator/program/elaborate.hpp"
#include "generator/program/state.hpp"
#include "generator/steps/search.hpp"
#include "generator/strategy.hpp"
#include "generator/unproved.hpp"

namespace fpcert::generator {
namespace {

constexpr std::size_t kInputsShown = 20;
constexpr std::size_t kConjunctsShown = 3;

std::string describe(const Source& source, const Graph& graph, const Failure& failure) {
  std::string inputs;
  for (std::size_t i = 0; i < std::min(failure.inputs.size(), kInputsShown); ++i) {
    inputs += fmt::format("{}{} = {}", i == 0 ? "at " : ", ", graph.inputs[i].name, exact_text(failure.inputs[i]));
  }
  if (failure.inputs.size() > kInputsShown) inputs += fmt::format(" and {} more", failure.inputs.size() - kInputsShown);
  const Node& node = graph[failure.node];
  return fmt::format("{}{}`{}` ({}:{}) {}", inputs, inputs.empty() ? "" : ", ", excerpt(source.syntax, node.item),
                     node.position.line, node.position.column, failure.what);
}

bool same_place(const Position& a, const Position& b) { return a.line == b.line && a.column == b.column; }

// The checker knows only that some node "may be invalid". The program says what that means.
std::string in_own_words(const Graph& graph, const Hazard& hazard) {
  const std::string_view message = hazard.what();
  if (!message.ends_with("may be invalid")) return hazard.what();
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (!same_place(graph[id].position, hazard.position())) continue;
    if (const auto fault = graph.faults.find(id); fault != graph.faults.end()) {
      const std::string& words = fault->second;
      return words.starts_with("may ") ? "this " + words : "this NAN, which " + words + ", may be reached";
    }
    if (graph[id].op == Op::Element) {
      return fmt::format("this index may not be a whole number from 0 to {}",
                         graph.arrays.at(graph[id].operands[1]).size() - 1);
    }
  }
  return "this NAN may be reached";
}

// An operation is blamed only together with an input at which it fails.
Proof search_or_explain(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                        const Limits& limits) {
  try {
    return find_proof(source, program, options, draft, limits);
  } catch (const Hazard& hazard) {
    const std::optional<Failure> failure = find_failure(draft.graph, draft.domain, hazard.suspects());
    const std::string doubt = in_own_words(draft.graph, hazard);
    if (!failure) throw Hazard(hazard.position(), unproved(doubt), hazard.suspects());
    const bool shown = same_place(draft.graph[failure->node].position, hazard.position());
    throw Refusal(hazard.position(),
                  fmt::format("{}; {}", shown ? doubt : unproved(doubt), describe(source, draft.graph, *failure)));
  }
}

// No sequence of calls is sought that fails, so no operation is blamed.
Proof induct_or_explain(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                        const Limits& limits) {
  try {
    return search_by_induction(source, program, options, draft, limits);
  } catch (const Hazard& hazard) {
    throw Refusal(hazard.position(), unproved(in_own_words(draft.graph, hazard)) + ", in some call of the run");
  }
}

// The conjuncts that the proof leaves out, beyond what they say about the box.
std::optional<std::string> note_on_dropped(const Source& source, const Draft& draft) {
  std::set<std::size_t> places(draft.domain.constraints.begin(), draft.domain.constraints.end());
  places.insert(draft.domain.unusable.begin(), draft.domain.unusable.end());
  for (const std::size_t used : draft.proof.constraints) places.erase(used);
  std::set<ItemId> items;
  for (const std::size_t place : places) items.insert(draft.graph[draft.graph.conjuncts[place].node].item);
  if (items.empty()) return std::nullopt;

  std::string list;
  auto item = items.begin();
  for (std::size_t i = 0; i < std::min(items.size(), kConjunctsShown); ++i) {
    list += fmt::format("{}`{}`", i == 0 ? "" : ", ", excerpt(source.syntax, *item++));
  }
  if (items.size() > kConjunctsShown) list += fmt::format(" and {} more", items.size() - kConjunctsShown);
  return fmt::format("the proof drops {} from :pre, so the bound holds on a wider domain", list);
}

}  // namespace

Draft generate(const Source& source, std::size_t program, const Options& options, const Limits& limits) {
  const bool stateful = has_state(source, source.programs[program]);
  if (stateful && !options.assumptions.over_steps) {
    throw Refusal(source.syntax[source.programs[program].item].position,
                  "this program carries a state from call to call: give --steps N or --steps forever");
  }
  auto [graph, domain] = elaborate(source, program, options.assumptions, limits, Reading::Agreed);
  Draft draft{std::move(graph), std::move(domain), {}, std::nullopt, {}};
  draft.proof = (stateful ? induct_or_explain : search_or_explain)(source, program, options, draft, limits);
  if (!stateful && options.claim != Claim::Range && options.witness_effort > 0) {
    Options of_claim = options;
    of_claim.may_be_zero = draft.proof.may_be_zero;
    draft.witness = find_witness(draft.graph, draft.domain, of_claim, draft.proof.peaks, draft.proof.estimate.hi);
  }
  if (draft.witness) draft.proof.peaks.clear();  // they only stand in for one
  if (draft.witness && draft.witness->readings == draft.witness->inputs) draft.witness->readings = Point();

  if (source.property(source.programs[program], ":spec") != kNoItem && !options.assumptions.against_spec) {
    draft.notes.emplace_back(
        ":spec is skipped; the error is measured against the body, run over the reals, unless you give --against spec");
  }
  if (std::optional<std::string> note = note_on_dropped(source, draft)) draft.notes.push_back(std::move(*note));
  draft.notes.insert(draft.notes.end(), draft.proof.notes.begin(), draft.proof.notes.end());
  return draft;
}

}  // namespace fpcert::generator
