#include "generator/model/analyser.hpp"

#include "generator/model/doubts.hpp"
#include "generator/model/forward.hpp"
#include "generator/model/multipliers.hpp"
#include "generator/model/propagate.hpp"
#include "generator/model/reverse.hpp"
#include "generator/model/rounding.hpp"

namespace fpcert::generator {
namespace {

// Doubles show a format's roundings if they have bits to spare, or if those are their own.
bool doubles_suit(const Context& format) {
  return format.exact() || format.precision <= 48 ||
         (format.precision == 53 && format.rounding == Rounding::NearestEven && format.quantum() == -1074);
}

bool is_ordinary(const mpq_class& value) {
  const auto bits = [](const mpz_class& whole) { return mpz_sizeinbase(whole.get_mpz_t(), 2); };
  if (bits(value.get_num()) < 200 && bits(value.get_den()) < 200) return true;
  const Real size = fabs(to_real(value, true));
  return size > kSmallestValue && size < kLargestValue;
}

bool doubles_suit(const Circuit& circuit) {
  const auto suits = [&](const Gate& gate) {
    return gate.constant ? is_ordinary(circuit.graph.constant(gate.node)->real)
                         : doubles_suit(circuit.formats[gate.format]);
  };
  const auto is_within_range = [](const Interval& side) { return side.mag() == 0 || side.mag() > kSmallestValue; };
  return std::ranges::all_of(circuit.gates, suits) && std::ranges::all_of(circuit.root.box, is_within_range);
}

}  // namespace

Analyser::Analyser(const Circuit& circuit, Claim claim) : circuit_(circuit), claim_(claim) {
  if (!doubles_suit(circuit)) return;
  doubles_ = std::make_unique<Passes<double>>(circuit, claim);
  adopt_closed_nodes();
}

Analyser::~Analyser() = default;

// A value such as sqrt(2) would raise a doubt in every cell, so it is found once, in Reals.
void Analyser::adopt_closed_nodes() {
  std::vector<bool> closed(circuit_.size());
  std::vector<Slot> wanted;
  const auto is_closed = [&](Slot operand) { return operand == kNoSlot || closed[operand]; };
  for (Slot slot = circuit_.inputs(); slot < circuit_.size(); ++slot) {
    const Gate& gate = circuit_.gates[slot];
    closed[slot] = gate.constant || (gate.op < Op::Negative && is_closed(gate.x) && is_closed(gate.y));
    if (closed[slot] && !gate.constant) wanted.push_back(slot);
  }
  if (wanted.empty()) return;
  const Estimate passed = in_reals().forward({circuit_.root.box, {}}, Rule::Interval, wanted.back() + 1);
  for (const Slot slot : wanted) {
    if (slot < passed.fault && reals_->state(slot).live) doubles_->adopt(slot, reals_->state(slot));
  }
}

Passes<Real>& Analyser::in_reals() {
  if (!reals_) reals_ = std::make_unique<Passes<Real>>(circuit_, claim_);
  used_doubles_ = false;
  return *reals_;
}

Estimate Analyser::run(auto pass) {
  if (doubles_) {
    const Estimate outcome = pass(*doubles_);
    used_doubles_ = !doubles_->doubtful();
    if (used_doubles_) return outcome;
  }
  return pass(in_reals());
}

auto Analyser::ask(auto question) const { return used_doubles_ ? question(*doubles_) : question(*reals_); }

Estimate Analyser::estimate(const Cell& cell, Rule rule) {
  return run([&](auto& passes) { return passes.estimate(cell, rule); });
}

Estimate Analyser::forward(const Cell& cell, Rule rule, Slot end, std::int64_t most_work) {
  return run([&](auto& passes) { return passes.forward(cell, rule, end, most_work); });
}

Estimate Analyser::claimed(Real error) const { return reals_->claimed(error); }

Finding Analyser::node(Slot slot) const {
  return ask([&](const auto& passes) {
    const auto& z = passes.state(slot);
    return Finding{z.live,   Interval::nearest(z.value.range), z.value.form.centre, z.value.form.radius, z.exact.mag(),
                   z.carried};
  });
}

std::vector<Slot> Analyser::crossings() const {
  return ask([&](const auto& passes) {
    std::vector<Slot> slots;
    for (Slot slot = circuit_.body; slot <= circuit_.result; ++slot) {
      const auto& z = passes.state(slot);
      const auto size = z.exact.mag(), power = binade_of(size) == size ? size / 2 : binade_of(size);
      if (z.own > 0 && z.value.range.mig() < power && power < z.value.range.mag()) slots.push_back(slot);
    }
    return slots;
  });
}

Real Analyser::magnitude(Slot slot) const {
  return ask([&](const auto& passes) { return Real(passes.state(slot).value.range.mag()); });
}

Real Analyser::share(Slot slot) const {
  return ask([&](const auto& passes) { return Real(passes.share(slot)); });
}

Real Analyser::slope(Slot slot, Slot input) const {
  return ask([&](const auto& passes) { return Real(passes.slope(passes.state(slot).value.form, input)); });
}

Real Analyser::slope(Slot input) const {
  return ask([&](const auto& passes) { return Real(passes.slope(passes.trend(), input)); });
}

const std::vector<Multiplier>& Analyser::multipliers() const {
  return used_doubles_ ? doubles_->multipliers() : reals_->multipliers();
}

std::optional<Summary> Analyser::summary(const Cell& cell, Slot end) {
  if (in_reals().forward(cell, Rule::Affine, end).kind != Estimate::Kind::Bounded) return std::nullopt;
  Summary found{circuit_.model, circuit_.exact_box(cell), {}};
  found.nodes.resize(static_cast<std::size_t>(end == circuit_.size()
                                                  ? circuit_.graph.size()
                                                  : std::max(circuit_.gates[end - 1].node + 1, circuit_.graph.body)));
  for (Slot slot = 0; slot < end; ++slot) {
    const State<Real>& z = reals_->state(slot);
    const Gate& gate = circuit_.gates[slot];
    if (!z.live) continue;
    found.nodes[static_cast<std::size_t>(gate.node)] = {true,
                                                        z.error > 0,
                                                        z.slope,
                                                        {to_rational(z.value.range.lo), to_rational(z.value.range.hi)},
                                                        to_rational(z.relative),
                                                        to_rational(z.absolute)};
  }
  return found;
}

std::optional<Summary> summarise(const Graph& graph, const Domain& domain, Model model) {
  const Circuit circuit(graph, domain, model);
  return Analyser(circuit, Claim::AbsError).summary(circuit.root, circuit.size());
}

}  // namespace fpcert::generator
