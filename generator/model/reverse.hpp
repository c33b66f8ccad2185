// The reverse pass, the rule that its terms go into, and the kinds of claim.
#pragma once

#include "generator/model/functions.hpp"
#include "generator/model/passes.hpp"

namespace fpcert::generator {

// The sum of weighted magnitudes, by the chord of each and by its greatest value.
template <class N>
struct Chords {
  Forms<N>& forms;
  bool shaped;
  Form<N> sum = {};
  N greatest = 0;

  void add(N weight, const Enclosure<N>& factor) {
    const auto [lo, hi] = factor.range;
    greatest += weight * factor.range.mag();
    if (!shaped) return;
    const N slope = lo >= 0 ? weight : hi <= 0 ? -weight : weight * ((hi + lo) / (hi - lo));
    sum = forms.add(sum, factor.form.times(slope));
    if (lo < 0 && hi > 0) sum.centre += (weight - slope) * hi;
  }
  [[nodiscard]] N bound() const {
    return shaped ? std::min(greatest, sum.centre + sum.spread() + sum.radius) : greatest;
  }
};

template <class N>
Enclosure<N> Passes<N>::times_partial(const Enclosure<N>& a, Slot slot, bool second) {
  const Gate& gate = circuit_.gates[slot];
  if (states_[slot].slope != Slope::Smooth) return states_[slot].slope == Slope::Negated ? -a : a;
  const Enclosure<N>&x = states_[gate.x].value, &y = gate.y == kNoSlot ? x : states_[gate.y].value,
        &z = states_[slot].value;
  const auto times = [&](const Enclosure<N>& p, const Enclosure<N>& q) { return forms_.multiply(p, q); };
  const auto over = [](const Enclosure<N>& p) { return through(Op::Div, p); };
  switch (gate.op) {
    case Op::Add: return a;
    case Op::Sub: return second ? -a : a;
    case Op::Mul: return times(a, second ? x : y);
    case Op::Div: return times(a, second ? -times(z, over(y)) : over(y));
    case Op::Sqrt: return times(a, over(forms_.add(z, z)));
    case Op::Exp: return times(a, z);
    case Op::Log: return times(a, over(x));
    case Op::Sin: return times(a, through(Op::Cos, x));
    case Op::Cos: return times(a, -through(Op::Sin, x));
    case Op::Tan: return times(a, forms_.one_plus_square(z, 1));
    case Op::Tanh: return times(a, forms_.one_plus_square(z, -1));
    case Op::Atan: return times(a, over(forms_.one_plus_square(x, 1)));
    case Op::Asin: return times(a, over(through(Op::Sqrt, forms_.one_plus_square(x, -1))));
    case Op::Acos: return times(a, -over(through(Op::Sqrt, forms_.one_plus_square(x, -1))));
    case Op::Erf: {
      const IntervalOf<N> slope = derivatives(Op::Erf, x.range).first;
      return times(a, Enclosure<N>::join(slope, Form<N>::of(slope)));
    }
    case Op::Pow: return times(a, times(z, second ? through(Op::Log, x) : times(y, over(x))));
    default: {
      const Form<N> norm = forms_.add(forms_.multiply(x.form, x.form), forms_.multiply(y.form, y.form));
      return times(a, times(second ? -x : y, over(Enclosure<N>::join(square(x.range) + square(y.range), norm))));
    }
  }
}

template <class N>
N Passes<N>::reverse(std::int64_t& work) {
  adjoints_.resize(circuit_.size());
  reached_.assign(circuit_.size(), 0);
  std::fill(shares_.begin(), shares_.end(), 0);
  Chords<N> chords{forms_, rule_ == Rule::Affine || rule_ == Rule::Zonotope};
  Enclosure<N> constants;
  N rest = 0;
  adjoints_[circuit_.result] = Enclosure<N>::of({1, 1});
  reached_[circuit_.result] = states_[circuit_.result].error > 0 ? 1 : 0;
  const std::int64_t most_work = circuit_.graph.share_of_work(kMostWorkPercent);
  for (Slot slot = circuit_.result + 1; slot-- > 0 && work <= most_work;) {
    if (reached_[slot] == 0) continue;
    const Gate& gate = circuit_.gates[slot];
    const State<N>& z = states_[slot];
    const Enclosure<N>& adjoint = adjoints_[slot];
    work += (is_elementary(gate.op) ? 1000 : 60) + 8 * static_cast<std::int64_t>(forms_.size(adjoint.form));
    for (const bool second : {false, true}) {
      const Slot operand = second ? gate.y : gate.x;
      if (!has_partial(gate, z.slope, second) || states_[operand].error == 0) continue;
      const Enclosure<N> part = times_partial(adjoint, slot, second);
      adjoints_[operand] = reached_[operand] != 0 ? forms_.add(adjoints_[operand], part) : part;
      reached_[operand] = 1;
    }
    shares_[slot] = adjoint.range.mag() * (z.own + z.second);
    if (circuit_.model == Model::Simple) {
      rest += adjoint.range.mag() * z.absolute;
      if (z.relative > 0) chords.add(z.relative, forms_.multiply(adjoint, z.value));
    } else if (gate.constant) {
      constants = forms_.add(constants, {z.carried * adjoint.range, adjoint.form.times(z.carried)});
    } else if (z.absolute > 0) {
      chords.add(z.absolute, adjoint);
    }
  }
  chords.add(1, constants);
  unaided_ = rest + chords.bound();
  if (chords.shaped && !with_facts_.empty()) chords.sum = with_multipliers(chords.sum);
  if (chords.bound() == chords.greatest) multipliers_.clear();
  trend_ = chords.sum;
  return rest + chords.bound();
}

template <class N>
N Passes<N>::relative_error() const {
  std::vector<N> bounds(circuit_.size());
  for (Slot slot = 0; slot <= circuit_.result; ++slot) {
    const Gate& gate = circuit_.gates[slot];
    const State<N>& z = states_[slot];
    if (!z.live || z.error == 0) continue;
    const Format<N>& format = formats_[gate.format];
    const bool normal = gate.op != Op::Perturb && z.exact.mig() >= format.least_normal;
    N own = z.own == 0 ? 0 : normal ? ulps(gate) * format.epsilon : 1, before = 1;
    if (!z.exact.has_zero()) own = std::min(own, z.own / z.exact.mig());
    if (z.slope != Slope::None) {
      const N x = bounds[gate.x], y = gate.y == kNoSlot ? x : bounds[gate.y];
      if (z.slope != Slope::Smooth) before = z.slope == Slope::Second ? y : x;
      if (gate.op == Op::Mul) before = x + y + x * y;
      if (gate.op == Op::Div && y < 1) before = (x + y) / (1 - y);
      if (gate.op == Op::Sqrt) before = x / (2 - x);
      if (gate.op == Op::Add || gate.op == Op::Sub) {
        const IntervalOf<N> both =
            hull(states_[gate.x].value.range, (gate.op == Op::Add ? 1 : -1) * states_[gate.y].value.range);
        if (both.lo >= 0 || both.hi <= 0) before = std::max(x, y);
      }
    }
    bounds[slot] = std::min<N>(before + own + before * own, 1);
    if (!z.value.range.has_zero()) bounds[slot] = std::min(bounds[slot], z.error / z.value.range.mig());
  }
  return bounds[circuit_.result];
}

template <class N>
Estimate Passes<N>::claimed(N error) const {
  const State<N>& result = states_[circuit_.result];
  if (claim_ == Claim::Range)
    return {Estimate::Kind::Bounded, Interval::nearest(hull(result.value.range, result.rounded))};
  if (claim_ == Claim::AbsError) return {Estimate::Kind::Bounded, {0, error}};
  if (result.value.range.has_zero()) return {Estimate::Kind::Fault, {}, circuit_.result, kMayBeZero};
  const Format<N> format(circuit_.graph.result_format);
  const N least = result.value.range.mig(), relative = relative_error();
  const bool in_ulps = claim_ == Claim::UlpError;
  const N scaled = error / (in_ulps ? format.spacing(binade_of(least)) : least);
  return {Estimate::Kind::Bounded,
          {0, relative < 1 ? std::min(scaled, in_ulps ? 2 * relative / format.epsilon : relative) : scaled}};
}

template <class N>
Estimate Passes<N>::estimate(const Cell& cell, Rule rule) {
  const Estimate passed = forward(cell, rule, circuit_.size());
  if (passed.kind != Estimate::Kind::Bounded || doubtful_) return passed;
  std::int64_t work = passed.work;
  const State<N>& result = states_[circuit_.result];
  if (claim_ == Claim::Range) trend_ = result.value.form;
  // If the adjoints have run out of range, this takes the forward bound.
  const N error = claim_ == Claim::Range ? 0 : reverse(work);
  Estimate outcome = claimed(std::min(result.error, error));
  if constexpr (kIsDouble<N>) doubtful_ = doubts_claim(error);
  if (work > circuit_.graph.share_of_work(kMostWorkPercent))
    outcome = {Estimate::Kind::Fault, {}, circuit_.result, kTooCostly};
  if (!multipliers_.empty()) outcome.unaided = claimed(std::min(result.error, unaided_)).value.hi;
  outcome.work = work;
  outcome.elementary = passed.elementary;
  return outcome;
}

}  // namespace fpcert::generator
