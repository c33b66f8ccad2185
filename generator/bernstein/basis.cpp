// The change from monomials to the Bernstein basis, one variable at a time. It follows the polynomial's own terms, so
// absent ones cost nothing, and all the arithmetic is in one loop over contiguous doubles that sums nothing across
// lanes.
#include "generator/bernstein/basis.hpp"

#include <algorithm>

namespace fpcert::generator::polynomial::bernstein {
namespace {

void add_multiple(double* __restrict target, const double* __restrict source, double factor, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) target[i] += factor * source[i];
}

}  // namespace

// With k + 1 coefficients, y^j has at place i the Krawtchouk number K(j, i) over binomial(k, j), which is at most 1 in
// magnitude. They obey (j + 1) K(j + 1, i) = (2i - k) K(j, i) - (k - j + 1) K(j - 1, i).
void BernsteinBasis::add_row(Axis& axis) {
  const auto k = static_cast<long>(axis.length) - 1, j = static_cast<long>(axis.rows.size()) - 1;
  std::vector<mpz_class> numerators(axis.length, 1);
  const mpz_class denominator = j < 0 ? mpz_class(1) : mpz_class(axis.denominators.back() * (k - j) / (j + 1));
  std::vector<double> row(axis.length, 1);
  for (std::size_t i = 0; j >= 0 && i < axis.length; ++i) {
    numerators[i] = (2 * static_cast<long>(i) - k) * axis.numerators.back()[i];
    if (j > 0) numerators[i] -= (k - j + 1) * axis.numerators[axis.rows.size() - 2][i];
    numerators[i] /= j + 1;
    row[i] = numerators[i].get_d() / denominator.get_d();
  }
  axis.numerators.push_back(std::move(numerators));
  axis.denominators.push_back(denominator);
  axis.rows.push_back(std::move(row));
}

BernsteinBasis::BernsteinBasis(const Ring& ring, const std::vector<int>& degrees)
    : ring_(ring), strides_(degrees.size()), blocks_{{0}} {
  for (std::size_t input = degrees.size(); input-- > 0;) {
    if (degrees[input] == 0) continue;
    Axis axis{input, static_cast<std::size_t>(degrees[input]) + 1, size_, {}, {}, {}};
    while (axis.rows.size() < axis.length) add_row(axis);
    strides_[input] = size_;
    size_ *= axis.length;
    axes_.push_back(std::move(axis));
    blocks_.emplace_back(size_);
  }
  std::ranges::reverse(axes_);
  std::ranges::reverse(blocks_);
}

std::size_t BernsteinBasis::exponents(Monomial monomial) const {
  std::size_t index = 0;
  for (const std::size_t input : ring_.inputs(monomial)) index += strides_[input];
  return index;
}

// The cells are sorted, and agree in the exponents of the earlier axes.
void BernsteinBasis::convert(std::size_t level, std::span<const Cell> cells) {
  std::vector<double>& block = blocks_[level];
  if (level == axes_.size()) {
    block.front() = cells.empty() ? 0 : cells.front().value;
    return;
  }
  const Axis& axis = axes_[level];
  std::ranges::fill(block, 0);
  while (!cells.empty()) {
    const std::size_t prefix = cells.front().exponents / axis.stride;
    std::size_t count = 1;
    while (count < cells.size() && cells[count].exponents < (prefix + 1) * axis.stride) ++count;
    convert(level + 1, cells.first(count));
    const std::vector<double>& row = axis.rows[prefix % axis.length];
    for (std::size_t i = 0; i < axis.length; ++i) {
      if (row[i] != 0) add_multiple(&block[i * axis.stride], blocks_[level + 1].data(), row[i], axis.stride);
    }
    cells = cells.subspan(count);
  }
}

const std::vector<double>& BernsteinBasis::coefficients(const Polynomial& a, std::int64_t shift) {
  std::vector<Cell> cells;
  cells.reserve(a.entries.size());
  for (const Entry& entry : a.entries) cells.push_back({exponents(entry.monomial), a.approximate(entry, shift)});
  std::ranges::sort(cells, {}, &Cell::exponents);
  convert(0, cells);
  return blocks_.front();
}

double BernsteinBasis::relative_error() const {
  double roundings = 4;
  for (const Axis& axis : axes_) roundings += static_cast<double>(axis.length) + 4;
  return roundings * 0x1p-52;
}

mpq_class BernsteinBasis::coefficient(const Polynomial& a, std::size_t index) const {
  mpq_class sum;
  for (const Entry& entry : a.entries) {
    const std::size_t powers = exponents(entry.monomial);
    mpq_class part(entry.numerator);
    for (const Axis& axis : axes_) {
      const std::size_t power = powers / axis.stride % axis.length;
      if (power == 0) continue;
      part.get_num() *= axis.numerators[power][index / axis.stride % axis.length];
      part.get_den() *= axis.denominators[power];
    }
    part.canonicalize();
    sum += part;
  }
  return sum / a.denominator;
}

std::vector<double> BernsteinBasis::abscissa(std::size_t index) const {
  std::vector<double> point(strides_.size());
  for (const Axis& axis : axes_) point[axis.input] = axis.rows[1][index / axis.stride % axis.length];
  return point;
}

bool BernsteinBasis::is_corner(std::size_t index) const {
  return std::ranges::all_of(
      axes_, [index](const Axis& axis) { return index / axis.stride % axis.length % (axis.length - 1) == 0; });
}

}  // namespace fpcert::generator::polynomial::bernstein
