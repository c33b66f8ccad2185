#include "coq-export/proof_data.hpp"

#include "coq-export/terms.hpp"

namespace fpcert::coq {
namespace {

using checker::KrivineStengle;
using checker::Step;

class ProofWriter {
 public:
  ProofWriter(const Certificate& certificate, Parts& parts) : certificate_(certificate), parts_(parts) {
    for (const auto& [place, comparison] : certificate.root.constraints) listed_.emplace(place, listed_.size() + 1);
  }

  // The checker allows cases to nest only so deep.
  std::string cases(const checker::Case& proof) {  // NOLINT(misc-no-recursion)
    if (!proof.decided) {
      const std::string relations =
          parts_.list_of(proof.relations, "\n  ", [this](const checker::Relation& each) { return relation(each); });
      return parts_.shortened(fmt::format("(replay {}\n  {})", relations, tree(proof.steps)));
    }
    std::string rest = fmt::format("(otherwise {} ", nodes(proof.parts.back().joined));
    rest += cases(proof.parts.back()) + ")";
    for (const auto& [values, place] : proof.listed) {
      const std::string joined = nodes(proof.parts[place].joined);
      rest = parts_.shortened(fmt::format("(case ({}) ({}) {} {}\n  {})", values.floating, values.real, joined,
                                          cases(proof.parts[place]), rest));
    }
    return fmt::format("(decide {} {})", *proof.decided, rest);
  }

  // The steps are in preorder, so from the last one back each finds its subtrees on the stack.
  std::string tree(const std::vector<Step>& steps) {
    Texts trees;
    const auto pop = [&trees] {
      std::string last = std::move(trees.back());
      trees.pop_back();
      return last;
    };
    for (Index i = steps.size(); i-- > 0;) {
      const Step& step = steps[i];
      // The checker does not replay a case whose pair does not come up, so its tree may be incomplete.
      while (trees.size() < (step.kind == Step::Kind::Split ? 2U : step.kind == Step::Kind::Leaf ? 0U : 1U))
        trees.emplace_back(kNoProof);
      std::string text;
      if (step.kind == Step::Kind::Leaf) {
        text = step.calls > 0 ? induction(step) : leaf(step);
      } else if (step.kind == Step::Kind::Split) {
        text = fmt::format(
            fmt::runtime(certificate_.is_about_runs() ? "(SplitState (id {}) {}\n  {}" : "(split_at {} {}\n  {}"),
            step.node, point_data(step.at), pop());
        text += " " + pop() + ")";
      } else {
        text = fmt::format("({}_lemma {} {}\n  {})", step.kind == Step::Kind::Upper ? "upper" : "lower", step.node,
                           polynomial_rule(step.rule), pop());
      }
      trees.push_back(parts_.shortened(text));
    }
    return trees.empty() ? kNoProof : trees.back();
  }

 private:
  static constexpr const char* kNoProof = "(leaf by_empty)";

  std::string nodes(const auto& ids) {
    return parts_.list_of(ids, " ", [](Index id) { return fmt::format("id {}", id); });
  }

  std::string sum(const std::vector<checker::Product>& products) {
    return parts_.list_of(products, "\n    ", [this](const checker::Product& product) {
      const std::string factors = parts_.list_of(product.factors, " ", [](const checker::Factor& factor) {
        return factor.equation ? fmt::format("Equation (id {})", factor.node)
                               : fmt::format("Less (id {}) {}", factor.node, point_data(factor.less));
      });
      return fmt::format("summand {} {}", point_data(product.weight), factors);
    });
  }

  std::string relation(const checker::Relation& stated) {
    std::string text = fmt::format("Relation (id {}) {} {}", stated.node, point_data(stated.about), nodes(stated.over));
    for (const auto* products : {&stated.multiplier, &stated.products}) text += "\n   " + sum(*products);
    return parts_.shortened(text);
  }

  std::string combination(const KrivineStengle::Combination& products) {
    return parts_.list_of(products, "\n    ", [this](const auto& product) {
      const std::string generators = parts_.list_of(product.second, " ", [this](const KrivineStengle::Generator& each) {
        if (each.end != 0) return fmt::format("{} (id {})", each.end > 0 ? "Rising" : "Falling", each.index);
        return fmt::format("Listed {}", listed_.contains(each.index) ? listed_.at(each.index) : listed_.size() + 1);
      });
      return fmt::format("Product {} {}", rational_data(product.first), generators);
    });
  }

  std::string multiples(const checker::Multiples& entries) {
    return parts_.list_of(entries, "\n    ", [](const auto& entry) {
      const bool of_constants = entry.first == checker::Goal::kConstants;
      return fmt::format("Multiple {} {}", of_constants ? "None" : fmt::format("(of_node {})", entry.first),
                         rational_data(entry.second));
    });
  }

  // The coefficients are not passed on: the library computes the greatest itself.
  std::string order_and_degree(const checker::Bernstein& rule) {
    return fmt::format("{} {}", rule.order,
                       parts_.list_of(rule.degree, " ", [](Index degree) { return fmt::format("{}%nat", degree); }));
  }

  std::string polynomial_rule(const checker::Rule& any) {
    if (const auto* rule = std::get_if<checker::Bernstein>(&any))
      return "(ByBernstein " + order_and_degree(*rule) + ")";
    const auto& rule = std::get<KrivineStengle>(any);
    std::string text = fmt::format("(ByKrivineStengle {} (Identities {} {}\n   {}\n   ", rule.order,
                                   rational_data(rule.scale), rational_data(rule.bound), multiples(rule.signed_terms));
    text += parts_.list_of(rule.groups, "\n   ", [this](const KrivineStengle::Group& group) {
      std::string entry = fmt::format("Group {} {}", rational_data(group.weight), multiples(group.members));
      for (const auto* products : {&group.plus, &group.minus}) entry += " " + combination(*products);
      return parts_.shortened(entry);
    });
    return text + "\n   " + combination(rule.slack) + "))";
  }

  // The library counts in unary, and no form comes near this length.
  static std::string folding(const checker::Chords& rule) {
    constexpr Index kMost = 1 << 20;
    const auto [kept, basis] = rule.folding;
    return fmt::format("(folds {} {})", std::min(kept, kMost), std::min(basis, kMost));
  }

  std::string leaf_rule(const checker::Rule& rule) {
    if (std::holds_alternative<checker::Empty>(rule)) return "by_empty";
    const auto* chords = std::get_if<checker::Chords>(&rule);
    if (chords == nullptr) return "(by_polynomial " + polynomial_rule(rule) + ")";
    if (chords->symbols == checker::Symbols::None) return "by_interval";
    const std::string multipliers = parts_.list_of(chords->multipliers, " ", [](const auto& entry) {
      return fmt::format("multiplier {} {}", entry.first, point_data(entry.second));
    });
    if (chords->symbols == checker::Symbols::Inputs) return "(by_affine " + multipliers + ")";
    return fmt::format("(by_zonotope {} {})", multipliers, folding(*chords));
  }

  std::string leaf(const Step& step) {
    constexpr checker::Int kNarrowBits = 31;
    const std::string rule = leaf_rule(step.rule);
    if (!step.gap) return "(leaf " + rule + ")";
    return fmt::format("(gap_leaf (GapRule {} {}) {})", order_and_degree(*step.gap),
                       certificate_.graph.result_format.precision > kNarrowBits, rule);
  }

  std::string induction(const Step& step) {
    const std::string invariant = parts_.list_of(step.invariant, "\n  ", [](const auto& entry) {
      const checker::State& held = entry.second;
      return fmt::format("Held (id {}) {} {} {}", entry.first, point_data(held.real.lo.rational()),
                         point_data(held.real.hi.rational()), point_data(held.error.rational()));
    });
    return fmt::format("(Induction (count {}) {}\n  {})", step.calls, folding(std::get<checker::Chords>(step.rule)),
                       invariant);
  }

  const Certificate& certificate_;
  Parts& parts_;
  std::map<Index, Index> listed_;  // by place in :pre, a constraint's place among the comparisons that are listed
};

}  // namespace

std::string proof_data(const Certificate& certificate, Parts& parts) {
  ProofWriter writer(certificate, parts);
  const checker::Case& whole = certificate.proof.whole;
  return parts.define(certificate.is_about_runs() ? writer.tree(whole.steps) : writer.cases(whole));
}

}  // namespace fpcert::coq
