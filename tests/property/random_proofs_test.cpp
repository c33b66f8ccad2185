// Whatever the checker proves must be true, however odd the proof. These proofs are random trees that no search would
// write. The generator only suggests node numbers, places to split and inputs to try; the oracle is the judge.
#include <algorithm>

#include "fpcert/checker.hpp"
#include "generator/program/elaborate.hpp"
#include "generator/witness/replay.hpp"
#include "tests/catch.hpp"
#include "tests/property/campaign.hpp"
#include "tests/property/survey.hpp"

namespace fpcert::tests::property {
namespace {

constexpr int kProofsPerProgram = 8;

class Prover {
 public:
  Prover(const Oracle& oracle, const generator::Elaborated& program, const generator::witness::Space& space, Dice& dice)
      : oracle_(oracle),
        problem_(oracle.problem()),
        graph_(program.graph),
        box_(program.domain.box),
        space_(space),
        replay_(space),
        dice_(dice) {}

  // The claim is 0, and the verdict says what the proof gives instead. `focus` is where inner nodes are split.
  std::string certificate(const Sample& focus) {
    focus_ = focus;
    used.clear();
    std::string text = "(claim (program " + problem_.program() + ")\n";
    for (const std::size_t callee : graph_.callees) text += "(callee " + print(problem_.callees.at(callee - 1)) + ")\n";
    text += problem_.assumptions() + " (" + problem_.claim + (problem_.claim == "range" ? " 0 0))" : " 0))");
    text += dice_.percent(75) ? "\n(proof (model binade) (box" : "\n(proof (model simple) (box";
    for (std::size_t i = 0; i < box_.size(); ++i) {
      text += " (" + graph_.inputs[i].name + " " + print(box_[i].lo) + " " + print(box_[i].hi) + ")";
    }
    std::string places;
    generators_.clear();
    for (std::size_t place = 0; place < graph_.conjuncts.size(); ++place) {
      const bool plain = place < 2 * box_.size();
      if (graph_.conjuncts[place].difference == generator::kNoNode || !dice_.percent(plain ? 10 : 85)) continue;
      generators_.push_back(std::to_string(place));
      places += " " + generators_.back();
    }
    for (const generator::Input& input : graph_.inputs) {
      for (const char* side : {"+", "-"}) generators_.push_back(side + input.name);
    }
    text += places.empty() ? ")\n" : ") (constraints" + places + ")\n";
    leaf_ = dice_.between(0, 5);
    text += tree(box_, dice_.pick({0, 0, 1, 1, 2, 3, 4})) + ")\n";
    return (std::ranges::count(used, "fold") == 0 ? "(fpcert 1)\n" : "(fpcert 2)\n") + text;
  }

  std::vector<std::string> used;  // the kinds of step in the last certificate

 private:
  std::string step(const std::string& kind, const std::string& rest) {
    if (std::ranges::count(used, kind) == 0) used.push_back(kind);
    return "(" + kind + rest + ")\n";
  }

  generator::NodeId node() {
    return dice_.between(dice_.percent(90) && graph_.body < graph_.size() ? graph_.body : 0, graph_.size() - 1);
  }

  std::string small(int least) {
    return print(mpq_class(mpq_class(dice_.between(least, 4)) / dice_.pick({1, 1, 2, 3})));
  }

  std::string products(const std::string& field) {
    std::string text;
    for (int count = dice_.between(0, 2); count > 0 && !generators_.empty(); --count) {
      text += " (" + small(0);
      for (int factors = dice_.between(0, 2); factors > 0; --factors) text += " " + dice_.pick(generators_);
      text += ")";
    }
    return text.empty() ? "" : " (" + field + text + ")";
  }

  // Terms with slopes; each is taken out of `terms`.
  std::string entries(const std::string& field, std::vector<std::string>& terms, int chance) {
    std::string text;
    std::erase_if(terms, [&](const std::string& term) {
      if (!dice_.percent(chance)) return false;
      text += " (" + term + " " + small(-4) + ")";
      return true;
    });
    return text.empty() ? "" : " (" + field + text + ")";
  }

  std::string krivine_stengle(bool lemma) {
    std::string text = " (order " + std::to_string(dice_.between(1, 4)) + ")";
    if (!lemma) text += " (scale " + print(two_to(-problem_.format().precision - dice_.between(0, 3))) + ")";
    if (dice_.percent(3)) text += " (exact)";
    text += " (bound " + (dice_.percent(50) ? "0" : small(-4)) + ")";
    if (!lemma) {
      std::vector<std::string> terms = {"constants"};
      for (generator::NodeId id = graph_.body; id < graph_.size(); ++id) terms.push_back(std::to_string(id));
      text += entries("signed", terms, dice_.pick({0, 30, 90}));
      for (int count = dice_.pick({0, 0, 1, 2}); count > 0; --count) {
        text += " (group (weight " + small(0) + ")";
        text += entries("members", terms, 30);
        text += products("plus");
        text += products("minus") + ")";
      }
    }
    return step("krivine-stengle", text + products("slack"));
  }

  std::string bernstein() {
    const int order = dice_.between(1, 4);
    std::string text = " (order " + std::to_string(order) + ")";
    if (box_.size() <= 2 && dice_.percent(30)) {
      text += " (degree";
      for (std::size_t i = 0; i < box_.size(); ++i) text += " " + std::to_string(order + dice_.between(0, 2));
      text += ")";
    }
    return step("bernstein", text);
  }

  // The bound of a tree is that of its worst leaf, so most trees keep to one rule, which nothing then hides.
  std::string leaf() {
    if (dice_.percent(1)) return step("empty", "");
    const int rule = (leaf_ == 5 ? dice_.between(0, 4) : leaf_) % (problem_.claim == "range" ? 3 : 5);
    if (rule == 2 && dice_.percent(50))
      return step("zonotope", " " + step("fold", dice_.pick({" 1 0", " 1 2", " 2 1"})));
    if (rule < 3) return step(rule == 0 ? "interval" : rule == 1 ? "affine" : "zonotope", "");
    return rule == 3 ? bernstein() : krivine_stengle(false);
  }

  // A value that the node takes, or a round number near one.
  mpq_class cut_for(generator::NodeId id) {
    const Sample sample = dice_.percent(40) ? focus_ : random_sample(oracle_, dice_);
    replay_.run(space_.trial_at(sample.inputs));
    const generator::Range* value = replay_.value(id, generator::witness::Run::Real);
    if (value == nullptr || value->lo == 0 || std::labs(binade(value->lo)) > 18'000 || dice_.percent(10)) return 0;
    return Format{dice_.pick({1, 1, 4, 200}), 1 << 20}.round(value->lo);
  }

  std::string tree(const generator::Box& box, int depth) {
    const int choice = dice_.between(0, 9);
    if (depth == 0 || choice == 0) return leaf();
    generator::NodeId id = node();
    if (choice < 3) {
      const std::string rule = dice_.percent(60) ? bernstein() : krivine_stengle(true);
      const std::string lemma = step(dice_.pick({"upper", "lower"}), " " + std::to_string(id) + " " + rule);
      return lemma + tree(box, depth - 1);
    }
    if (choice < 7 && !box.empty()) id = dice_.between(0, static_cast<int>(box.size()) - 1);
    mpq_class cut = cut_for(id);
    generator::Box left = box, right = box;
    std::string name = std::to_string(id);
    if (const auto i = static_cast<std::size_t>(id); i < box.size()) {
      if (box[i].lo == box[i].hi) return leaf();
      if (cut <= box[i].lo || cut >= box[i].hi) cut = (box[i].lo + box[i].hi) / 2;
      left[i].hi = right[i].lo = cut;
      name = graph_.inputs[i].name;
    }
    std::string text = step("split", " " + name + " " + print(cut));
    text += tree(left, depth - 1);
    return text + tree(right, depth - 1);
  }

  const Oracle& oracle_;
  const Problem& problem_;
  const generator::Graph& graph_;
  const generator::Box& box_;
  const generator::witness::Space& space_;
  generator::witness::Replay replay_;
  Dice& dice_;
  Sample focus_;
  std::vector<std::string> generators_;
  int leaf_ = 0;
};

Complaint proofs_are_sound(const Problem& problem, Dice& dice, Tally& tally) {
  const generator::Options options = options_for(problem);
  generator::Elaborated program;
  try {
    program = generator::elaborate(frontend::read_source(problem.file()), 0, options.assumptions);
  } catch (const frontend::Refusal&) {
    return {};
  }
  if (program.graph.needs_version_2) return {};  // random_cases_test.cpp takes those
  const std::optional<generator::witness::Space> space = generator::witness::space_of(program.graph, program.domain);
  if (!space) return {};

  const Oracle oracle(problem);
  std::vector<Sample> hints;
  if (const auto witness = find_witness(program.graph, program.domain, options, {}, two_to(20'000))) {
    hints.push_back(sample_of(*witness));
  }
  const Survey seen = survey(oracle, hints, dice);
  const Sample focus = seen.fault ? seen.fault->sample : seen.worst ? seen.worst->sample : random_sample(oracle, dice);
  if (seen.fault) ++tally["programs seen to fault"];
  if (seen.exhaustive) ++tally["programs tried at every input"];

  checker::Limits limits;
  limits.work = 3'000'000;
  Prover prover(oracle, program, *space, dice);
  for (int count = 0; count < kProofsPerProgram; ++count) {
    const std::string text = prover.certificate(focus);
    const checker::Verdict verdict = checker::check(text, limits);
    ++tally["proofs"];
    if (!verdict.proved) continue;
    const std::string refutation = seen.refutation(problem.claim, verdict.proved->lower, verdict.proved->upper);
    if (!refutation.empty()) return {"UNSOUND", refutation + "\n" + text.substr(text.find("(proof"))};
    if (Complaint other = second_opinion(text, verdict, tally); !other.kind.empty()) return other;
    if (seen.results == 0) continue;
    ++tally["bounds"];
    if (problem.claim != "range" && seen.near(verdict.proved->upper)) ++tally["bounds under twice an error seen"];
    for (const std::string& kind : prover.used) ++tally["bounds with " + kind];
  }
  return {};
}

}  // namespace

TEST_CASE("what the checker proves from a random proof tree is true", "[property]") {
  Tally tally = run_campaign("Random proofs", 600, proofs_are_sound);
  CHECK(mostly_decided(tally));
  CHECK(healthy(tally, "bounds", "proofs", 50));
  CHECK(healthy(tally, "bounds under twice an error seen", "bounds", 25));
  CHECK(healthy(tally, "programs seen to fault", "programs", 2));
  for (const std::string kind :
       {"split", "upper", "lower", "interval", "affine", "zonotope", "fold", "bernstein", "krivine-stengle"}) {
    INFO(kind);
    CHECK(healthy(tally, "bounds with " + kind, "bounds", 5));
  }
}

}  // namespace fpcert::tests::property
