// Gaussian elimination over the rationals. Each pivot is in the shortest equation left, at its rarest unknown, which
// keeps the nearly triangular bases of a simplex sparse.
#include "generator/krivine_stengle/elimination.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace fpcert::generator::polynomial::krivine_stengle {

std::optional<std::vector<mpq_class>> eliminate(std::vector<Equation> equations) {
  std::vector<std::set<std::size_t>> users(equations.size());  // by unknown: the waiting equations that have it
  std::set<std::pair<std::size_t, std::size_t>> waiting;       // length and equation
  for (std::size_t row = 0; row < equations.size(); ++row) {
    for (const auto& [unknown, value] : equations[row].coefficients) users[unknown].insert(row);
    waiting.emplace(equations[row].coefficients.size(), row);
  }

  std::vector<std::pair<std::size_t, std::size_t>> pivots;  // equation and unknown
  while (!waiting.empty()) {
    const std::size_t row = waiting.extract(waiting.begin()).value().second;
    const Equation& source = equations[row];
    if (source.coefficients.empty()) return {};
    for (const auto& [unknown, value] : source.coefficients) users[unknown].erase(row);
    const auto& [chosen, pivot] = *std::ranges::min_element(
        source.coefficients, {}, [&users](const auto& entry) { return users[entry.first].size(); });
    pivots.emplace_back(row, chosen);
    for (const std::size_t other : std::exchange(users[chosen], {})) {
      Equation& changed = equations[other];
      waiting.erase({changed.coefficients.size(), other});
      const mpq_class factor = changed.coefficients[chosen] / pivot;
      changed.target -= factor * source.target;
      for (const auto& [unknown, value] : source.coefficients) {
        const auto [entry, is_new] = changed.coefficients.try_emplace(unknown);
        entry->second -= factor * value;
        if (is_new) users[unknown].insert(other);
        if (entry->second != 0) continue;
        changed.coefficients.erase(entry);
        users[unknown].erase(other);
      }
      waiting.emplace(changed.coefficients.size(), other);
    }
  }

  std::vector<mpq_class> values(equations.size());
  for (std::size_t step = pivots.size(); step-- > 0;) {
    const auto [row, chosen] = pivots[step];
    mpq_class left = equations[row].target;
    for (const auto& [unknown, value] : equations[row].coefficients) {
      if (values[unknown] != 0) left -= value * values[unknown];
    }
    values[chosen] = left / equations[row].coefficients[chosen];
  }
  return values;
}

}  // namespace fpcert::generator::polynomial::krivine_stengle
