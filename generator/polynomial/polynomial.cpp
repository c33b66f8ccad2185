// Arithmetic on sparse polynomials with one denominator.
#include "generator/polynomial/polynomial.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace fpcert::generator::polynomial {
namespace {

constexpr std::int64_t kExactBits = 8192;  // the checker rounds longer coefficients, and drops those below 2^-8192
constexpr std::int64_t kInexactBits = 100;

std::int64_t bits(const mpz_class& value) { return static_cast<std::int64_t>(mpz_sizeinbase(value.get_mpz_t(), 2)); }

Real quotient(const mpz_class& numerator, const mpz_class& denominator) {
  return denominator == 1 ? Real(numerator) : Real(Real(numerator) / Real(denominator));
}

void add_magnitude(mpz_class& sum, const mpz_class& value) {
  if (value < 0) {
    sum -= value;
  } else {
    sum += value;
  }
}

void reduce(Polynomial& a) {
  if (a.denominator == 1) return;
  mpz_class common = a.denominator;
  for (const Entry& entry : a.entries) {
    common = gcd(common, entry.numerator);
    if (common == 1) return;
  }
  for (Entry& entry : a.entries) entry.numerator /= common;
  a.denominator /= common;
}

// The finaliser of SplitMix64.
std::uint64_t scramble(std::uint64_t value) {
  value = (value + 1) * 0x9e3779b97f4a7c15U;
  value = (value ^ (value >> 30U)) * 0xbf58476d1ce4e5b9U;
  value = (value ^ (value >> 27U)) * 0x94d049bb133111ebU;
  return value ^ (value >> 31U);
}

}  // namespace

Polynomial::Polynomial(const mpq_class& constant) : denominator(constant.get_den()) {
  if (constant != 0) entries.push_back({kOne, constant.get_num()});
}

// Even a single point gets a radius, because the checker's interval need not be the same point.
Polynomial::Polynomial(const Interval& interval) : Polynomial(mpq_class(interval.middle())) {
  radius = (interval.hi - interval.lo) / 2 + (interval.mag() >> 62);
}

mpq_class Polynomial::coefficient(const Entry& entry) const {
  mpq_class result(entry.numerator, denominator);
  result.canonicalize();
  return result;
}

mpq_class Polynomial::constant_term() const {
  return entries.empty() || entries.front().monomial != kOne ? mpq_class(0) : coefficient(entries.front());
}

double Polynomial::approximate(const Entry& entry, std::int64_t shift) const {
  long above = 0, below = 0;
  const double ratio =
      mpz_get_d_2exp(&above, entry.numerator.get_mpz_t()) / mpz_get_d_2exp(&below, denominator.get_mpz_t());
  return std::ldexp(ratio, static_cast<int>(std::clamp<std::int64_t>(above - below + shift, -2000, 2000)));
}

Real Polynomial::norm() const {
  mpz_class sum;
  for (const Entry& entry : entries) add_magnitude(sum, entry.numerator);
  return quotient(sum, denominator);
}

Interval Polynomial::range() const {
  mpz_class middle, spread;
  for (const Entry& entry : entries) {
    if (entry.monomial == kOne) {
      middle = entry.numerator;
    } else {
      add_magnitude(spread, entry.numerator);
    }
  }
  return {quotient(middle - spread, denominator) - radius, quotient(middle + spread, denominator) + radius};
}

void Polynomial::shorten() {
  if (const std::int64_t least = bits(denominator) - kExactBits; least > 0) {
    std::erase_if(entries, [&](const Entry& entry) {
      if (bits(entry.numerator) >= least) return false;
      radius += abs(quotient(entry.numerator, denominator));
      return true;
    });
    reduce(*this);
  }
  std::int64_t longest = 0;
  for (const Entry& entry : entries) longest = std::max(longest, bits(entry.numerator));
  if (radius == 0 ? longest + bits(denominator) <= kExactBits : longest <= 2 * kInexactBits) return;
  radius += norm() >> 80;
  const std::int64_t shift = kInexactBits - longest + bits(denominator);
  const auto up = static_cast<mp_bitcnt_t>(std::max<std::int64_t>(shift, 0));
  const auto down = static_cast<mp_bitcnt_t>(std::max<std::int64_t>(-shift, 0));
  denominator <<= down;
  for (Entry& entry : entries) entry.numerator = ((entry.numerator << up) / denominator) << down;
  denominator = mpz_class(1) << up;
  std::erase_if(entries, [](const Entry& entry) { return entry.numerator == 0; });
}

Polynomial operator-(Polynomial a) {
  for (Entry& entry : a.entries) entry.numerator = -entry.numerator;
  return a;
}

Polynomial operator+(const Polynomial& a, const Polynomial& b) {
  Polynomial sum;
  sum.denominator = lcm(a.denominator, b.denominator);
  sum.radius = a.radius + b.radius;
  const mpz_class for_a = sum.denominator / a.denominator, for_b = sum.denominator / b.denominator;
  sum.entries.reserve(a.entries.size() + b.entries.size());
  auto left = a.entries.begin(), right = b.entries.begin();
  while (left != a.entries.end() || right != b.entries.end()) {
    const bool take_left = right == b.entries.end() || (left != a.entries.end() && left->monomial <= right->monomial);
    Entry entry{take_left ? left->monomial : right->monomial, {}};
    if (take_left) entry.numerator = (left++)->numerator * for_a;
    if (right != b.entries.end() && right->monomial == entry.monomial) {
      mpz_addmul(entry.numerator.get_mpz_t(), (right++)->numerator.get_mpz_t(), for_b.get_mpz_t());
    }
    if (entry.numerator != 0) sum.entries.push_back(std::move(entry));
  }
  reduce(sum);
  return sum;
}

Polynomial operator*(const mpq_class& factor, Polynomial a) {
  if (factor == 0) return {};
  for (Entry& entry : a.entries) entry.numerator *= factor.get_num();
  a.denominator *= factor.get_den();
  if (a.radius != 0) a.radius *= abs(Real(factor));
  reduce(a);
  return a;
}

Ring::Ring() { add(0, {}); }

Monomial Ring::add(std::uint64_t key, std::vector<std::size_t> inputs) {
  keys_.push_back(key);
  inputs_.push_back(std::move(inputs));
  sums_.emplace_back();
  return by_key_[key] = keys_.size() - 1;
}

Monomial Ring::variable(std::size_t input) {
  const auto found = by_key_.find(scramble(input));
  return found != by_key_.end() ? found->second : add(scramble(input), {input});
}

Monomial Ring::times(Monomial a, Monomial b) {
  if (a == kOne || b == kOne) return a + b;
  const std::uint64_t key = keys_[a] + keys_[b];
  if (const auto found = by_key_.find(key); found != by_key_.end()) return found->second;
  std::vector<std::size_t> merged(inputs_[a].size() + inputs_[b].size());
  std::ranges::merge(inputs_[a], inputs_[b], merged.begin());
  return add(key, std::move(merged));
}

int Ring::degree(const Polynomial& a) const {
  int result = 0;
  for (const Entry& entry : a.entries) result = std::max(result, degree(entry.monomial));
  return result;
}

Polynomial Ring::line(const mpq_class& middle, const mpq_class& slope, std::size_t input) {
  Polynomial linear(slope);
  if (slope != 0) linear.entries.front().monomial = variable(input);
  return Polynomial(middle) + linear;
}

// The magnitudes of all the products of two terms that are above the order.
Real Ring::dropped(const Polynomial& a, const Polynomial& b, int order) const {
  const auto norms_by_degree = [this](const Polynomial& p) {
    std::vector<mpz_class> norms(static_cast<std::size_t>(degree(p)) + 1);
    for (const Entry& entry : p.entries) add_magnitude(norms[inputs_[entry.monomial].size()], entry.numerator);
    return norms;
  };
  const std::vector<mpz_class> left = norms_by_degree(a), right = norms_by_degree(b);
  mpz_class sum;
  for (std::size_t i = 0; i < left.size(); ++i) {
    for (std::size_t j = 0; j < right.size(); ++j) {
      if (std::cmp_greater(i + j, order)) sum += left[i] * right[j];
    }
  }
  return quotient(sum, a.denominator * b.denominator);
}

Polynomial Ring::product(const Polynomial& a, const Polynomial& b, int order) {
  std::vector<Monomial> touched;
  bool truncated = false;
  for (const Entry& left : a.entries) {
    const int room = order - degree(left.monomial);
    for (const Entry& right : b.entries) {
      if (degree(right.monomial) > room) {
        truncated = true;
        continue;
      }
      const Monomial monomial = times(left.monomial, right.monomial);
      if (sums_[monomial] == 0) touched.push_back(monomial);
      mpz_addmul(sums_[monomial].get_mpz_t(), left.numerator.get_mpz_t(), right.numerator.get_mpz_t());
    }
  }
  std::ranges::sort(touched);
  Polynomial result;
  result.entries.reserve(touched.size());
  for (const Monomial monomial : touched) {
    if (sums_[monomial] == 0) continue;
    result.entries.push_back({monomial, sums_[monomial]});
    sums_[monomial] = 0;
  }
  result.denominator = a.denominator * b.denominator;
  reduce(result);
  if (truncated) result.radius = dropped(a, b, order);
  if (b.radius != 0) result.radius += a.mag() * b.radius;
  if (a.radius != 0) result.radius += b.norm() * a.radius;
  return result;
}

}  // namespace fpcert::generator::polynomial
