// Reads the comparisons of a precondition. The exact domain is found later, from the FPCore.
#include "frontend/translation/ranges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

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

using Slices = std::vector<std::pair<std::int64_t, std::int64_t>>;  // the first and the last value of each subscript

// The texts around the subscripts that are numbers, and those numbers.
std::pair<std::vector<std::string>, Slices> split_at_subscripts(const std::string& text) {
  std::vector<std::string> shape(1);
  Slices slices;
  for (std::size_t at = 0; at < text.size(); ++at) {
    std::int64_t index = 0;
    const auto [end, error] = std::from_chars(text.data() + at + 1, text.data() + text.size(), index);
    if (text[at] == '[' && error == std::errc() && *end == ']') {
      slices.emplace_back(index, index);
      shape.emplace_back();
      at = static_cast<std::size_t>(end - text.data());
    } else {
      shape.back() += text[at];
    }
  }
  return {shape, slices};
}

void join_along(std::size_t place, std::vector<Slices>& all) {
  std::ranges::sort(all);
  std::vector<Slices> joined;
  std::map<Slices, std::size_t> latest;  // by the other subscripts: where in `joined`
  for (const Slices& slices : all) {
    Slices others = slices;
    others[place] = {};
    const auto run = latest.find(others);
    if (run != latest.end() && joined[run->second][place].second >= slices[place].first - 1) {
      joined[run->second][place].second = slices[place].second;
    } else {
      latest[others] = joined.size();
      joined.push_back(slices);
    }
  }
  all = std::move(joined);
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

std::vector<TermId> unbounded_inputs(const Terms& terms, const Ranges& ranges) {
  std::vector<Order> orders;
  for (const std::vector<TermId>* given : {&ranges.conjuncts, &ranges.initial}) {
    for (const TermId conjunct : *given) std::ranges::copy(orders_in(terms[conjunct]), std::back_inserter(orders));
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
  std::vector<TermId> unbounded;
  for (const TermId input : ranges.inputs) {
    if (!capped.contains(input) || !floored.contains(input)) unbounded.push_back(input);
  }
  return unbounded;
}

std::vector<std::string> with_slices(const std::vector<std::string>& texts) {
  std::vector<std::vector<std::string>> shapes;  // in the order of their first appearance
  std::map<std::vector<std::string>, std::vector<Slices>> by_shape;
  for (const std::string& text : texts) {
    auto [shape, slices] = split_at_subscripts(text);
    if (!by_shape.contains(shape)) shapes.push_back(shape);
    by_shape[shape].push_back(std::move(slices));
  }
  std::vector<std::string> joined;
  for (const std::vector<std::string>& shape : shapes) {
    std::vector<Slices>& all = by_shape[shape];
    for (std::size_t place = shape.size() - 1; place-- > 0;) join_along(place, all);
    for (const Slices& slices : all) {
      std::string& text = joined.emplace_back(shape[0]);
      for (std::size_t i = 0; i < slices.size(); ++i) {
        const auto [first, last] = slices[i];
        text += (first == last ? fmt::format("[{}]", first) : fmt::format("[{}..{}]", first, last)) + shape[i + 1];
      }
    }
  }
  return joined;
}

std::string need_ranges(const std::vector<std::string>& paths) {
  std::string list;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    list += fmt::format("{}`{}`", i == 0 ? "" : i + 1 == paths.size() ? " and " : ", ", paths[i]);
  }
  return list + (paths.size() == 1 ? " needs a range" : " need ranges");
}

std::string blank_ranges(const std::vector<std::string>& paths, std::string_view between) {
  std::string text;
  for (const std::string& path : paths) text += fmt::format("{}LOW <= {} <= HIGH", text.empty() ? "" : between, path);
  return text;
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
