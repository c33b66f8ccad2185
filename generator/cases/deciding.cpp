#include "generator/cases/deciding.hpp"

#include <fmt/core.h>

namespace fpcert::cases {
namespace {

constexpr Int kMostValues = 2048;       // of one whole number
constexpr Int kMostValuesByChoice = 8;  // where the runs agree on it, and it is no index
constexpr Int kOverdraft = 3;           // a jump is worth more than the allowance of work
constexpr Int kMostCasesByChoice = 48, kManyCases = 100;
constexpr Index kDeepest = 900, kPlansKept = 3, kLongestIndented = 200;

// By node: whether a Select or a When depends on it through conditions alone.
std::vector<bool> steering(const Graph& graph, const std::vector<Index>& conditions) {
  std::vector<bool> steers(graph.nodes.size());
  for (const Index id : conditions) steers[id] = true;
  for (Index id = steers.size(); id-- > 0;) {
    if (!steers[id] || !graph[id].boolean || graph[id].constant) continue;
    for (const Index operand : {graph[id].x, graph[id].y, graph[id].condition}) {
      if (operand != kNone) steers[operand] = true;
    }
  }
  return steers;
}

// Which decision a case should take next, if any.
class Chooser {
 public:
  Chooser(const Graph& program, const Setting& setting, const Decisions& decisions, const Model& model)
      : program_(program), setting_(setting), graph_(setting.region.graph), decisions_(decisions), model_(model) {}

  // One that may keep the runs from an operation that faults, or narrow its operands.
  [[nodiscard]] Index against_fault(Index faulty) const {
    std::vector<Index> roots{faulty};
    for (Index guard = graph_[faulty].guard; guard != kNone; guard = graph_[guard].guard)
      roots.push_back(graph_[guard].x);
    const std::vector<bool> cone = cone_of(graph_, roots);
    const std::vector<bool> steers = steering(graph_, conditions(roots, cone));
    return first([&](Index id) { return cone[id] && (steers[id] || is_whole(graph_[id].op)); });
  }
  // One on which the runs may differ, at the price of a jump.
  [[nodiscard]] Index against_jump() const {
    std::vector<Index> jumping;
    const std::vector<bool> cone = cone_of(graph_, {graph_.result, graph_.reference});
    const std::vector<bool> in_gap = wide_gaps();
    for (Index id = 0; id < model_.done; ++id) {
      const Node& node = graph_[id];
      const State& z = model_.states[id];
      if (!cone[id] || node.op != Op::Select || node.constant || !z.live || z.slope != Slope::None) continue;
      const Dyadic alike = std::max(model_.states[node.x].error, model_.states[node.y].error);
      if (in_gap[id] || alike < z.carried) jumping.push_back(node.condition);
    }
    // A clamp has no jump, but hides how its value depends on its operands.
    for (const auto& [id, select] : program_.clamps) {
      for (const Which run : {Which::Floating, Which::Real}) {
        const std::optional<Index> copy = setting_.copies(id)[run], test = setting_.copies(select.condition)[run];
        if (!copy || !test || *copy >= model_.done) continue;
        if (model_.states[*copy].slope == Slope::None && in_gap[*copy]) jumping.push_back(*test);
      }
    }
    const std::vector<bool> steers = steering(graph_, jumping);
    return first([&](Index id) {
      if (!is_whole(graph_[id].op)) return static_cast<bool>(steers[id]);
      return cone[id] && (in_gap[id] || model_.states[id].error.sign() > 0);
    });
  }
  // The Selects at which the runs have just parted, if the two sides may meet there and the program goes on.
  [[nodiscard]] std::vector<Index> joinable() const {
    std::vector<Index> selects;
    for (Index id = program_.body; id < program_.nodes.size() && setting_.parted; ++id) {
      if (program_[id].op != Op::Select || program_[id].boolean || id == program_.result) continue;
      const auto [floating, real] = setting_.copies(id);
      const auto [tested, real_tested] = setting_.copies(program_[id].condition);
      if (decisions_.joined.contains(id) || !floating || !real || floating == real) continue;
      if (*floating >= model_.done || *real >= model_.done) continue;
      const bool has_parted =
          is_decided(program_[id].condition) || (tested != real_tested && real_tested && graph_[*real_tested].constant);
      const State &first = model_.states[*floating], &second = model_.states[*real];
      const Dyadic slack = first.error + shift(first.real.mag(), 6 - graph_.result_format.precision, true);
      if (has_parted && !meet(first.real + Interval::around(slack), second.real).empty()) selects.push_back(id);
    }
    return selects;
  }
  // One that only narrows the values after it.
  [[nodiscard]] Index by_choice() const {
    const std::vector<bool> cone = cone_of(graph_, {graph_.result, graph_.reference});
    const std::vector<Index> tests = conditions({}, cone);
    const std::vector<bool> steers = steering(graph_, tests), tested = cone_of(graph_, tests);
    return first([&](Index id) {
      if (!is_whole(graph_[id].op)) return static_cast<bool>(steers[id]);
      return cone[id] && (tested[id] || has_at_most(kMostValuesByChoice, id));
    });
  }
  // The lesser of two values over the greater is at most 1, which shows only when both clamps are decided.
  [[nodiscard]] Index for_quotient() const {
    for (const Node& node : program_.nodes) {
      if (node.op != Op::Div || !program_.clamps.contains(node.x) || !program_.clamps.contains(node.y)) continue;
      for (const Index clamp : {node.x, node.y}) {
        const Index condition = program_.clamps.at(clamp).condition;
        const Index test = program_[condition].op == Op::Not ? program_[condition].x : condition;
        const std::optional<Index> copy = setting_.copies(test).floating;
        if (!is_decided(test) && copy && *copy < model_.done && !graph_[*copy].constant) return test;
      }
    }
    return kNone;
  }
  // A whole number is a constant to its users only once the tests that guard it are decided, however plain they are.
  [[nodiscard]] Index or_its_guard(Index node) const {
    if (!is_whole(program_[node].op)) return node;
    std::vector<Index> guards;
    for (Index guard = program_[node].guard; guard != kNone; guard = program_[guard].guard)
      guards.push_back(program_[guard].x);
    const std::vector<bool> steers = steering(program_, guards);
    for (Index id = program_.body; id < node; ++id) {
      const std::optional<Index> copy = setting_.copies(id).floating;
      const bool undecided = program_[id].op == Op::Negative && !is_decided(id);
      if (steers[id] && undecided && copy && !graph_[*copy].constant) return id;
    }
    return node;
  }

 private:
  // By node: whether a gap that is still wide is computed from it.
  [[nodiscard]] std::vector<bool> wide_gaps() const {
    std::vector<Index> gaps = gaps_in(graph_);
    std::erase_if(gaps, [&](Index gap) {
      if (gap >= model_.done || !model_.states[gap].live || graph_[gap].constant) return gap < model_.done;
      const Dyadic size = model_.states[graph_[gap].x].real.mag();
      return on_bands(setting_.region, model_, gap).mag() < shift(size, 6 - graph_.result_format.precision, true);
    });
    return cone_of(graph_, gaps);
  }
  [[nodiscard]] bool is_decided(Index id) const { return decisions_.values.contains(id); }
  [[nodiscard]] std::vector<Index> conditions(std::vector<Index> found, const std::vector<bool>& cone) const {
    for (Index id = 0; id < cone.size(); ++id) {
      if (cone[id] && graph_[id].op == Op::Select && !graph_[id].constant) found.push_back(graph_[id].condition);
    }
    return found;
  }
  [[nodiscard]] bool has_at_most(Int count, Index id) const {
    const Interval both = hull(model_.states[id].real, model_.states[id].rounded);
    return both.hi - both.lo < count && both.mag() < INT32_MAX;
  }
  [[nodiscard]] bool is_open(Index id) const {
    if (id >= model_.done || !model_.states[id].live || graph_[id].constant) return false;
    return !hull(model_.states[id].real, model_.states[id].rounded).point() && has_at_most(kMostValues, id);
  }
  // The program's first open decision that has a copy for which `wanted` holds.
  [[nodiscard]] Index first(auto wanted) const {
    for (Index id = program_.body; id < program_.nodes.size(); ++id) {
      const Op op = program_[id].op;
      if (!(op == Op::Negative || op == Op::SignBit || is_whole(op)) || is_decided(id)) continue;
      const Copies copies = setting_.copies(id);
      for (const std::optional<Index> copy : {copies.floating, copies.real}) {
        if (copy && is_open(*copy) && wanted(*copy)) return id;
      }
    }
    return kNone;
  }

  const Graph& program_;
  const Setting& setting_;
  const Graph& graph_;
  const Decisions& decisions_;
  const Model& model_;
};

struct Branch {
  Decision values;
  bool parted = false;
  Outcome root = {};
  Decided result = {};
};

// `opening` and the lines, closed with a bracket. Long blocks are not indented, so that the text stays linear.
void add_block(std::vector<std::string>& text, const std::string& opening, const std::vector<std::string>& lines) {
  if (lines.size() == 1) {
    text.push_back(opening + " " + lines[0] + ")");
    return;
  }
  text.push_back(opening);
  for (const std::string& line : lines) text.push_back((lines.size() < kLongestIndented ? " " : "") + line);
  text.back() += ")";
}

// The proof that saves most text goes under `otherwise`. An empty case can take any proof of one leaf.
std::vector<std::string> text_of_decision(Index node, std::vector<Branch> branches) {
  std::map<std::vector<std::string>, Index> saved;
  Index empties = 0;
  for (const Branch& branch : branches) {
    saved[branch.result.proof.lines] += branch.result.proof.lines.size();
    empties += branch.root.empty ? 1 : 0;
  }
  const std::vector<std::string> cheapest{"(affine)"};
  if (saved.contains(cheapest)) saved[cheapest] += empties + 1;
  std::vector<std::string> common{"(empty)"};
  if (!saved.empty())
    common = std::ranges::max_element(saved, {}, [](const auto& entry) { return entry.second; })->first;

  std::ranges::stable_sort(branches, {}, &Branch::values);
  std::vector<std::string> parts, text;
  for (const Branch& branch : branches) {
    if (branch.result.proof.lines == common || (branch.root.empty && common == cheapest)) continue;
    const Runs<Int> label = label_of(branch.values);
    add_block(parts, fmt::format("(case {} {}", label.floating, label.real), branch.result.proof.lines);
  }
  add_block(parts, "(otherwise", common);
  add_block(text, fmt::format("(decide {}", node), parts);
  return text;
}

class Decider {
 public:
  Decider(Bench& bench, const Aim& aim) : bench_(bench), aim_(aim), alike_(aim.enough), parted_(aim.enough) {}

  Decided solve(bool may_join = true) {
    const Setting setting(bench_.root(), decisions_);
    Model model;
    const Outcome root = bench_.evaluate(setting.region, {}, *aim_.rules[0], &model);
    if (root.empty || !(enough(setting.parted) < root.score))
      return {Piece::of(root, aim_.rules[0]->text), jump_of(setting)};

    const Chooser chooser(bench_.graph(), setting, decisions_, model);
    if (const std::vector<Index> selects = chooser.joinable(); may_join && !selects.empty() && !bench_.root().period) {
      return joined(selects);
    }
    const bool wanted = root.fault || !aim_.fewest_cases;
    const bool affordable = wanted && decisions_.size() < kDeepest && bench_.work() < kOverdraft * aim_.work;
    Index node = affordable ? chooser.for_quotient() : kNone;
    if (affordable && node == kNone)
      node = root.faulty != kNone ? chooser.against_fault(root.faulty) : chooser.against_jump();
    const bool by_choice = affordable && node == kNone && cases_by_choice_ < kMostCasesByChoice &&
                           (root.fault || bench_.work() < aim_.work);
    if (by_choice) node = chooser.by_choice();
    if (node != kNone) {
      const std::pair before(alike_, parted_);
      std::optional<Decided> decided = by_cases(chooser.or_its_guard(node), by_choice);
      // A jump that is real stays, but its cases give the bound for runs that decide alike.
      const bool gains = decided && decided->proof.worst.score < root.score - shift(root.score, -5, true);
      if (decided && (gains || !by_choice || root.fault)) return std::move(*decided);
      std::tie(alike_, parted_) = before;
    }
    return by_splits(setting);
  }

 private:
  [[nodiscard]] Dyadic enough(bool parted) const { return parted ? std::max(alike_, parted_) : alike_; }

  Decided joined(const std::vector<Index>& selects) {
    std::string field = "(join";
    for (const Index select : selects) {
      decisions_.joined.insert(select);
      field += fmt::format(" {}", select);
    }
    Decided decided = solve(false);
    for (const Index select : selects) decisions_.joined.erase(select);
    decided.proof.lines.insert(decided.proof.lines.begin(), field + ")");
    return decided;
  }

  Decided by_splits(const Setting& setting) {
    Aim aim = aim_;
    aim.enough = enough(setting.parted);
    // Some work is left for the cases to come, and each of those gets a little even when it has run out.
    if (decisions_.size() > 0) aim.work = bench_.work() + std::max((aim.work - bench_.work()) / 3, aim.work / 40);
    aim.work = std::min(aim.work, kOverdraft * aim_.work);
    aim.prefer_inner = std::ranges::any_of(decisions_.values,
                                           [&](const auto& entry) { return is_whole(bench_.graph()[entry.first].op); });
    if (siblings_ > kManyCases) aim.tolerance = 10 * aim.tolerance;  // each leaf is checked once for each of them
    const Dyadic nearly = aim.enough * (1 + aim.tolerance);
    std::optional<Piece> piece;
    for (auto plan = plans_.rbegin(); plan != plans_.rend(); ++plan) {
      piece = carry_out(bench_, setting.region, *plan, nearly);
      if (!piece) continue;
      std::swap(*plan, plans_.back());
      return {std::move(*piece), jump_of(setting)};
    }

    if (plans_.size() == kPlansKept) plans_.erase(plans_.begin());
    plans_.push_back(grow(bench_, setting.region, aim));
    piece = carry_out(bench_, setting.region, plans_.back(), fault_score());
    Dyadic& reached = setting.parted ? parted_ : alike_;
    reached = std::max(reached, piece.value().worst.score);
    return {std::move(*piece), jump_of(setting)};
  }
  [[nodiscard]] Index jump_of(const Setting& setting) const {
    for (const auto& [node, values] : decisions_.values) {
      const auto [floating, real] = setting.copies(node);
      if (floating && real && values.floating && values.real && values.floating != values.real) return node;
    }
    return kNone;
  }

  // Nothing if the checker cannot list the node's values.
  std::optional<Decided> by_cases(Index node, bool by_choice) {
    std::vector<Branch> branches;
    try {
      for (const Decision& values : outcomes(bench_.root(), decisions_, node)) branches.push_back({values});
    } catch (const Rejection&) {
      return std::nullopt;
    }
    if (std::ssize(branches) > 4 * kMostValues) return std::nullopt;
    for (Branch& branch : branches) {
      decisions_.values[node] = branch.values;
      const Setting setting(bench_.root(), decisions_);
      branch.parted = setting.parted;
      branch.root = bench_.evaluate(setting.region, {}, *aim_.rules[0]);
      branch.result = {Piece::of(branch.root, aim_.rules[0]->text), jump_of(setting)};
      cases_by_choice_ += by_choice && !branch.root.empty ? 1 : 0;
    }
    std::ranges::stable_sort(branches, [](const Branch& a, const Branch& b) {
      return a.parted != b.parted ? b.parted : b.root.score < a.root.score;
    });
    Decided whole;
    siblings_ = std::max(siblings_, std::ssize(branches));
    for (Branch& branch : branches) {
      decisions_.values[node] = branch.values;
      if (enough(branch.parted) < branch.root.score && !whole.proof.worst.fault) branch.result = solve();
      if (whole.proof.worst.score < branch.result.proof.worst.score) whole.jump = branch.result.jump;
      whole.proof.merge(branch.result.proof);
    }
    decisions_.values.erase(node);
    whole.proof.lines = text_of_decision(node, std::move(branches));
    return whole;
  }

  Bench& bench_;
  const Aim& aim_;
  Decisions decisions_;
  Dyadic alike_, parted_;    // the worst scores so far, where the runs decide alike and where they do not
  std::vector<Plan> plans_;  // the latest, which a like case may share
  Int cases_by_choice_ = 0;
  Int siblings_ = 0;  // the most cases of one decision
};

}  // namespace

Decided decide(Bench& bench, const Aim& aim) { return Decider(bench, aim).solve(); }

}  // namespace fpcert::cases
