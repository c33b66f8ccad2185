// Whatever the checker proves in version 2 must be true, however odd the proof. These proofs decide, split and relate
// random nodes. The checker's parts only suggest node numbers and places to split; the oracle and
// fpcert-verified are the judges.
#include "generator/cases/bench.hpp"
#include "tests/catch.hpp"
#include "tests/property/campaign.hpp"
#include "tests/property/survey.hpp"

namespace fpcert::tests::property {
namespace {

using checker::Index;
using checker::Op;

constexpr int kCaseProofsPerProgram = 6;
constexpr std::size_t kMostCases = 40;

// The steps of one case, which has this graph, and of whose nodes the model tells something.
class StepWriter {
 public:
  StepWriter(const checker::Region& region, const checker::Model& model, bool polynomials, Dice& dice)
      : graph_(region.graph), box_(region.box), model_(model), polynomials_(polynomials), dice_(dice) {}

  std::string steps() {
    std::string text;
    for (int count = dice_.pick({0, 0, 1, 3}); count > 0; --count) text += relation();
    return text + tree(box_, dice_.pick({0, 0, 0, 1, 2, 4}));
  }

 private:
  Index node_up_to(Index last) {
    const Index first = dice_.percent(80) && graph_.body <= last ? graph_.body : 0;
    return first + dice_.bits() % (last - first + 1);
  }

  // A number in or at an end of the node's range.
  mpq_class value_of(Index id) {
    if (id >= model_.done || dice_.percent(10)) return 0;
    const checker::Interval& range = model_.states[id].real;
    const mpq_class lo = range.lo.rational(), hi = range.hi.rational();
    const mpq_class value = lo + (hi - lo) * dice_.between(0, 8) / 8;
    return value == 0 || std::labs(binade(value)) > 100 ? 0 : Format{dice_.pick({2, 5, 30}), 1000}.round(value);
  }

  std::string factor(Index last) {
    const Index id = node_up_to(last);
    return dice_.percent(60) ? std::to_string(id) : "(" + std::to_string(id) + " " + print(value_of(id)) + ")";
  }

  // Any relation is valid, because the checker works out the residual. Those with an equation often say something.
  std::string relation() {
    Index id = node_up_to(graph_.nodes.size() - 1);
    const auto has_equation = [&] { return graph_[id].op == Op::Div || graph_[id].op == Op::Sqrt; };
    for (int attempt = 0; attempt < 10 && !has_equation(); ++attempt) id = node_up_to(graph_.nodes.size() - 1);
    std::string text = "(relation " + std::to_string(id);
    if (dice_.percent(60)) text += " (about " + print(value_of(id)) + ")";
    if (dice_.percent(30)) text += " (over " + std::to_string(node_up_to(id)) + ")";
    if (has_equation()) {
      text += " (times (1 " + std::to_string(graph_[id].op == Op::Div ? graph_[id].y : id) + "))";
      text += " (1 (equation " + std::to_string(id) + "))";
    } else if (dice_.percent(30)) {
      text += " (times (2 " + factor(id) + "))";
    }
    for (int count = dice_.pick({0, 0, 1, 2}); count > 0; --count) {
      const std::string first = factor(id);
      text += dice_.pick({" (1 ", " (-1 ", " (1/2 "}) + first + " ";
      text += dice_.pick<std::string>({"", first, factor(id)}) + ")";
    }
    return text + ")\n";
  }

  std::string tree(const std::vector<checker::Bounds>& box, int depth) {
    const char* bernstein = "(bernstein (order 2))";
    if (depth == 0) {
      if (polynomials_ && dice_.percent(15)) return bernstein;
      return dice_.pick({"(interval)", "(affine)", "(affine)", "(zonotope)", "(zonotope (fold 1 1))"});
    }
    const Index id = node_up_to(dice_.percent(40) ? box.size() - 1 : graph_.nodes.size() - 1);
    if (dice_.percent(10)) {
      const std::string lemma = dice_.pick({"(upper ", "(lower "}) + std::to_string(id) + " " + bernstein + ")";
      return lemma + tree(box, depth - 1);
    }
    mpq_class cut = value_of(id);
    std::vector<checker::Bounds> left = box, right = box;
    if (id < box.size()) {
      if (cut <= box[id].lower || cut >= box[id].upper) cut = (box[id].lower + box[id].upper) / 2;
      left[id].upper = right[id].lower = cut;
    }
    std::string text = "(split " + std::to_string(id) + " " + print(cut) + ")";
    text += tree(left, depth - 1);
    return text + tree(right, depth - 1);
  }

  const checker::Graph& graph_;
  const std::vector<checker::Bounds>& box_;
  const checker::Model& model_;
  bool polynomials_;
  Dice& dice_;
};

// Decides nodes in the program's order or in a random one, all of them or only some.
class CaseWriter {
 public:
  CaseWriter(cases::Bench& bench, Dice& dice) : bench_(bench), dice_(dice) {
    const checker::Graph& graph = bench.graph();
    const int chance = dice.pick({0, 50, 100, 100});
    skips_settled_ = dice.percent(50);
    for (Index id = graph.body; id < graph.nodes.size(); ++id) {
      const Op op = graph[id].op;
      const bool decides = op == Op::Negative || op == Op::SignBit || is_whole(op);
      if (decides && !graph[id].constant && dice.percent(chance)) order_.push_back(id);
    }
    const bool shuffled = dice.percent(40);
    for (Index i = order_.size(); shuffled && i > 1; --i) std::swap(order_[i - 1], order_[dice.bits() % i]);
  }

  std::string proof(Index next = 0) {
    const checker::Setting setting(bench_.root(), decisions_);
    checker::Model model;
    if (bench_.evaluate(setting.region, {}, bench_.rule("(interval)"), &model).empty) return "(affine)";
    revived |= revives(setting);
    for (; next < order_.size() && cases_ < kMostCases; ++next) {
      if (skips_settled_ && is_settled(setting, order_[next])) continue;
      if (const std::optional<std::string> text = decision(next)) return *text;
    }
    return StepWriter(setting.region, model, bench_.claim().kind != checker::ClaimKind::Range, dice_).steps();
  }

  bool revived = false;  // in some case, a run computes a node that it skipped when that was decided

 private:
  // A node that earlier decisions have made a constant is open again after a join, unless it has been decided itself.
  static bool is_settled(const checker::Setting& setting, Index node) {
    const auto is_constant = [&](std::optional<Index> copy) { return copy && setting.region.graph[*copy].constant; };
    return is_constant(setting.copies(node).floating) || is_constant(setting.copies(node).real);
  }
  [[nodiscard]] bool revives(const checker::Setting& setting) const {
    return std::ranges::any_of(decisions_.values, [&](const auto& entry) {
      const checker::Copies copies = setting.copies(entry.first);
      return (copies.floating && !entry.second.floating) || (copies.real && !entry.second.real);
    });
  }
  std::string join() {
    std::string selects;
    const int chance = dice_.pick({0, 0, 50, 100});
    for (Index id = bench_.graph().body; id < bench_.graph().nodes.size(); ++id) {
      if (bench_.graph()[id].op != Op::Select || !dice_.percent(chance)) continue;
      decisions_.joined.insert(id);
      selects += " " + std::to_string(id);
    }
    return selects.empty() ? "" : "(join" + selects + ") ";
  }
  std::optional<std::string> decision(Index place) {
    const Index node = order_[place];
    std::vector<checker::Decision> pairs;
    try {
      pairs = outcomes(bench_.root(), decisions_, node);
    } catch (const checker::Rejection&) {
      return std::nullopt;
    }
    if (pairs.size() > kMostCases) return std::nullopt;
    cases_ += pairs.size() / 2;
    std::string text = "(decide " + std::to_string(node);
    for (const auto& values : pairs) {
      if (dice_.percent(3)) continue;
      decisions_.values[node] = values;
      const auto [floating, real] = label_of(values);
      text += "\n(case " + std::to_string(floating) + " " + std::to_string(real) + " ";
      const checker::Decisions before = decisions_;
      text += join();
      text += proof(place + 1) + ")";
      decisions_ = before;
    }
    decisions_.values.erase(node);
    return text + " (otherwise (affine)))";
  }

  cases::Bench& bench_;
  Dice& dice_;
  std::vector<Index> order_;
  checker::Decisions decisions_;
  std::size_t cases_ = 0;
  bool skips_settled_ = false;
};

// The claim is 0, and the verdict says what the proof gives instead. Throws a Rejection.
std::string certificate_by_cases(const Problem& problem, Dice& dice, bool& revived) {
  std::string text = "(fpcert 2)\n(claim (program " + problem.program() + ")\n";
  for (const Tree& callee : problem.callees) text += "(callee " + print(callee) + ")\n";
  text += problem.assumptions() + " (" + problem.claim + (problem.claim == "range" ? " 0 0))" : " 0))");
  text += std::string("\n(proof (trips ") + dice.pick({"1", "3", "4", "4"}) + ")";
  text += dice.percent(80) ? " (model binade) (box" : " (model simple) (box";
  for (const Argument& argument : problem.arguments) {
    text += " (" + argument.name + " " + print(argument.lo) + " " + print(argument.hi) + ")";
  }
  text += ")";
  cases::Bench bench(text + ")", {});
  const Index conjuncts = bench.graph().conjuncts(bench.graph().pre, bench.budget()).size();
  const int chance = dice.pick({0, 60, 100, 100});
  std::vector<Index> places;
  text += " (constraints";
  for (Index place = 0; place < conjuncts; ++place) {
    if (!dice.percent(chance)) continue;
    places.push_back(place);
    text += " " + std::to_string(place);
  }
  bench.constrain(places);
  CaseWriter writer(bench, dice);
  text += ")\n" + writer.proof() + ")";
  revived = writer.revived;
  return text;
}

Complaint cases_are_sound(Problem problem, Dice& dice, Tally& tally) {
  problem.may_be_zero = (problem.claim == "rel-error" || problem.claim == "ulp-error") && dice.percent(80);
  const Survey seen = survey(Oracle(problem), {}, dice);
  if (seen.fault) ++tally["programs seen to fault"];
  if (seen.exhaustive) ++tally["programs tried at every input"];
  for (int count = 0; count < kCaseProofsPerProgram; ++count) {
    ++tally["proofs"];
    std::string text;
    bool revived = false;
    try {
      text = certificate_by_cases(problem, dice, revived);
    } catch (const checker::Rejection&) {
      continue;
    }
    const checker::Verdict verdict = checker::check(text, {.work = 3'000'000});
    const std::string proof = "\n" + text.substr(text.find("(proof"));
    const bool called_empty = verdict.message.find("the domain is empty") != std::string::npos;
    if (called_empty && (seen.results > 0 || seen.fault)) return {"UNSOUND: the domain is not empty", proof};
    if (!verdict.proved) continue;
    if (Complaint other = second_opinion(text, verdict, tally); !other.kind.empty()) return other;
    if (const std::string why = seen.refutation(verdict); !why.empty()) return {"UNSOUND", why + proof};
    if (seen.results == 0) continue;
    ++tally["bounds"];
    if (seen.parted) ++tally["bounds where the runs part"];
    if (revived) ++tally["bounds after a join revives a skipped node"];
    if (problem.claim != "range" && seen.near(verdict.proved->upper)) ++tally["bounds under twice an error seen"];
    for (const std::string part :
         {"decide", "join", "relation", "split", "modulo", "may-be-zero", "ref", "while", "copysign"}) {
      if (text.find("(" + part) != std::string::npos) ++tally["bounds with " + part];
    }
  }
  return {};
}

}  // namespace

TEST_CASE("what the checker proves from random cases and relations is true at every input", "[property]") {
  Tally tally = run_campaign("Random cases", 200, cases_are_sound, tiny_problem);
  CHECK(mostly_decided(tally));
  CHECK(healthy(tally, "programs tried at every input", "programs", 75));
  CHECK(healthy(tally, "programs seen to fault", "programs", 2));
  CHECK(healthy(tally, "bounds", "proofs", 40));
  CHECK(healthy(tally, "bounds where the runs part", "bounds", 5));
  CHECK(healthy(tally, "bounds under twice an error seen", "bounds", 20));
  for (const std::string part :
       {"decide", "join", "relation", "split", "modulo", "may-be-zero", "ref", "while", "copysign"}) {
    INFO(part);
    CHECK(healthy(tally, "bounds with " + part, "bounds", 2));
  }
}

TEST_CASE("what the checker proves from random cases of tests that steer tests is true at every input", "[property]") {
  Tally tally = run_campaign("Steered cases", 200, cases_are_sound, steered_problem);
  CHECK(mostly_decided(tally));
  CHECK(healthy(tally, "bounds", "proofs", 40));
  CHECK(healthy(tally, "bounds where the runs part", "bounds", 30));
  CHECK(healthy(tally, "bounds with join", "bounds", 30));
  CHECK(healthy(tally, "bounds after a join revives a skipped node", "bounds", 3));
}

}  // namespace fpcert::tests::property
