// Reads the comparisons of a precondition. The exact domain is found later, from the FPCore.
#include "frontend/translation/ranges.hpp"

#include <algorithm>

namespace fpcert::frontend::translation {
namespace {

struct Order {
  TermId small, big;
  bool strict;
};

std::vector<Order> orders_in(const Term& conjunct) {
  const std::string& sign = conjunct.text;
  const std::vector<TermId>& operands = conjunct.operands;
  std::vector<Order> orders;
  for (std::size_t j = 1; j < operands.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      if (sign == "<" || sign == "<=" || sign == "==") orders.push_back({operands[i], operands[j], sign == "<"});
      if (sign == ">" || sign == ">=" || sign == "==") orders.push_back({operands[j], operands[i], sign == ">"});
    }
  }
  return orders;
}

mpz_class floor_of(const mpq_class& value) {
  mpz_class floor;
  mpz_fdiv_q(floor.get_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
  return floor;
}

}  // namespace

Ranges ranges_for(const Terms& terms, TermId result, const std::vector<TermId>& conjuncts) {
  const std::vector<TermId> used = terms.inputs_of(result);
  Ranges ranges{{used.begin(), used.end()}, {}};
  std::vector<std::vector<TermId>> mentioned;
  mentioned.reserve(conjuncts.size());
  for (const TermId conjunct : conjuncts) mentioned.push_back(terms.inputs_of(conjunct));
  const auto concerns = [&ranges](const std::vector<TermId>& inputs) {
    return std::ranges::any_of(inputs, [&ranges](TermId input) { return ranges.inputs.contains(input); });
  };
  for (std::size_t known = 0; known < ranges.inputs.size();) {
    known = ranges.inputs.size();
    for (const std::vector<TermId>& inputs : mentioned) {
      if (concerns(inputs)) ranges.inputs.insert(inputs.begin(), inputs.end());
    }
  }
  for (std::size_t i = 0; i < conjuncts.size(); ++i) {
    if (concerns(mentioned[i])) ranges.conjuncts.push_back(conjuncts[i]);
  }
  return ranges;
}

std::optional<TermId> unbounded_input(const Terms& terms, const Ranges& ranges) {
  std::vector<Order> orders;
  for (const TermId conjunct : ranges.conjuncts) {
    std::ranges::copy(orders_in(terms[conjunct]), std::back_inserter(orders));
  }
  std::set<TermId> capped, floored;
  for (std::size_t known = 0; known <= capped.size() + floored.size();) {
    known = capped.size() + floored.size() + 1;
    for (const auto& [small, big, strict] : orders) {
      if (floored.contains(small) || terms.inputs_of(small).empty()) floored.insert(big);
      if (!capped.contains(big) && !terms.inputs_of(big).empty()) continue;
      capped.insert(small);
      if (terms[small].text != "fabs") continue;
      capped.insert(terms[small].operands[0]);
      floored.insert(terms[small].operands[0]);
    }
  }
  for (const TermId input : ranges.inputs) {
    if (!capped.contains(input) || !floored.contains(input)) return input;
  }
  return std::nullopt;
}

void narrow_integers(Terms& terms, TermId conjunct) {
  for (const auto& [small_id, big_id, strict] : orders_in(terms[conjunct])) {
    Term &small = terms[small_id], &big = terms[big_id];
    // The greatest integer that is at most `limit`, or below it.
    const auto greatest = [strict = strict](const mpq_class& limit) -> mpz_class {
      return strict ? mpz_class(-floor_of(-limit) - 1) : floor_of(limit);
    };
    if (small.is_input() && small.range && big.is_literal()) {
      small.range->high = std::min(small.range->high, greatest(big.value));
    }
    if (big.is_input() && big.range && small.is_literal()) {
      big.range->low = std::max<mpz_class>(big.range->low, -greatest(-small.value));
    }
  }
}

}  // namespace fpcert::frontend::translation
