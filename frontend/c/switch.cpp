// The machine's `switch`. The labels cut the selector's range into intervals, and a search by halving finds the one
// that holds it. So a run comes to no label that the range leaves out, and skips the body only if some value has no
// label.
#include <algorithm>
#include <map>

#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {
namespace {

bool is_case_label(const Node& node) { return node.kind == "CaseStmt" || node.kind == "DefaultStmt"; }

bool holds_case_label(const Node& node) {
  return is_case_label(node) || (node.kind != "SwitchStmt" && std::ranges::any_of(node.inner, holds_case_label));
}

std::span<const Node> statements_of(const Node& statement) {
  const Node& body = statement.inner.at(1);
  return body.kind == "CompoundStmt" ? std::span(body.inner) : std::span(&body, 1);
}

}  // namespace

std::vector<Machine::Cases> Machine::cases_of(std::span<const Node> statements,
                                              const translation::IntegerRange& range) {
  std::size_t otherwise = statements.size();
  std::map<mpz_class, std::optional<std::size_t>> entries{{range.low, std::nullopt}};  // from each value on
  for (std::size_t i = 0; i < statements.size(); ++i) {
    const Node* label = &statements[i];
    for (; is_case_label(*label); label = &label->inner.back()) {
      if (label->kind == "DefaultStmt") {
        otherwise = i;
        continue;
      }
      // GNU's `case 1 ... 3` has two values before its statement.
      const Value first = value(label->inner.at(0)), last = value(label->inner.at(label->inner.size() - 2));
      if (first.kind != Value::Kind::Integer || last.kind != Value::Kind::Integer) {
        throw Obstacle("the value of a label of this `switch` is not known: write it as a number");
      }
      const mpz_class low = std::max(first.integer, range.low), high = std::min(last.integer, range.high);
      if (low > high) continue;
      entries[low] = i;
      if (high < range.high) entries.emplace(high + 1, std::nullopt);
    }
    if (holds_case_label(*label)) throw Obstacle("a label of this `switch` is inside another statement: move it out");
  }
  std::vector<Cases> cases;
  for (const auto& [low, labelled] : entries) {
    const std::size_t entry = labelled.value_or(otherwise);
    if (cases.empty() || cases.back().entry != entry) cases.push_back({low, entry});
  }
  return cases;
}

void Machine::start_switch(const Node& statement, Agenda& agenda) {
  const Value selector = arithmetic_.whole(value(statement.inner.at(0)));
  terms.newer = true;
  std::vector<Cases> cases = cases_of(statements_of(statement), arithmetic_.range_of(selector));
  // A selector that may not be dropped is tested for the labels beyond its range too.
  if (cases.size() == 1 && !arithmetic_.may_drop(selector)) {
    cases = cases_of(statements_of(statement), type_of(statement.inner[0]).range);
  }
  dispatch(statement, selector, cases, agenda);
}

void Machine::dispatch(const Node& statement, const Value& selector, std::span<const Cases> cases, Agenda& agenda) {
  if (cases.size() > 1) {
    const auto among = [&](std::span<const Cases> part) {
      return [&, part](Agenda& rest) { dispatch(statement, selector, part, rest); };
    };
    const std::size_t half = cases.size() / 2;
    const Value lower = arithmetic_.compare("<", selector, Value::of(cases[half].low));
    return fork(lower, agenda, among(cases.first(half)), among(cases.subspan(half)));
  }
  const std::span<const Node> statements = statements_of(statement);
  const std::size_t entry = cases[0].entry;
  if (entry == statements.size()) return;
  for (const Node& skipped : statements.first(entry)) {
    if (skipped.kind != "DeclStmt") continue;
    for (const Node& declaration : skipped.inner) at(declaration, [&] { declare(declaration, true); });
  }
  agenda.insert(agenda.end(), {{Task::Kind::Switched, &statement}, {Task::Kind::Leave, &statement.inner[1]}});
  for (std::size_t i = statements.size(); i-- > entry;) agenda.push_back({Task::Kind::Run, &statements[i]});
}

}  // namespace fpcert::frontend::c
