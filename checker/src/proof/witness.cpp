// Runs the program at one input, exactly where the numbers stay short and otherwise to 256 bits or more.
#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

using Value = Between<Precise>;

// The exact result of an operation, on the values that its operands have in the run.
std::optional<Value> value_at(const Node& node, const Run& run) {
  if (node.op == Op::Pi) return Elementary<Precise>::pi();
  if (node.op == Op::Invalid) return std::nullopt;
  const std::optional<Value>& x = run[node.x];
  const std::optional<Value>& y = node.y == kNone ? x : run[node.y];
  if (node.op == Op::Select) {
    const std::optional<Value>& test = run[node.condition];
    if (test && test->point()) return test->lo.sign() > 0 ? x : y;
    return test && x && y ? std::optional(hull(*x, *y)) : std::nullopt;
  }
  // A series is summed to kBits, so longer numbers would only make it slow.
  const auto usual = [](const Value& wide) { return Value(Precise(wide.lo.value), Precise(wide.hi.value)); };
  try {
    if (x && y && is_elementary(node.op)) return apply(node, usual(*x), usual(*y));
    return x && y ? std::optional(apply(node, *x, *y)) : std::nullopt;
  } catch (const Undefined&) {
    return std::nullopt;
  }
}

void charge(const Node& node, Index id, const Run& run, Budget& budget) {
  Index size = 0;
  for (const Index at : {id, node.x, node.y}) {
    if (at != kNone && run[at]) size += std::max(limbs(run[at]->lo.value), limbs(run[at]->hi.value));
  }
  const Index arithmetic = size < 64 ? 10 + size : 8 * size;
  budget.spend(is_elementary(node.op) ? 150'000 + 200 * size : arithmetic);
}

// By node, the last that needs its value, or kNone if that is needed after the run.
std::vector<Index> last_uses(const Graph& graph) {
  std::vector<Index> last(graph.nodes.size(), kNone);
  for (Index id = 0; id < last.size(); ++id) {
    for (const Index link : graph[id].links()) {
      const bool outlives =
          link == graph.pre || link == graph.period || link == graph.result || link == graph.reference;
      if (link != kNone && !outlives) last[link] = id;
    }
  }
  return last;
}

// The nodes before `end`, in the real run or, with `readings`, in the floating-point one, which leaves out :pre.
// With `inputs`, each value is dropped after its last use.
Run run_at(const Graph& graph, const std::vector<mpq_class>* inputs, const std::map<Index, mpq_class>* readings,
           Index end, Budget& budget, Int bits = Precise::kBits) {
  const bool floating = readings != nullptr;
  const std::vector<Index> last = last_uses(graph);
  Run run(end);
  for (Index id = 0; id < end; ++id) {
    const Node& node = graph[id];
    const bool in_branch = node.guard == kNone || (run[node.guard] && run[node.guard]->hi.sign() > 0);
    std::optional<Value> value;
    if (node.constant) {
      value = Precise(floating ? node.constant->rounded : node.constant->real, bits);
    } else if (node.op == Op::Input) {
      if (inputs != nullptr) value = Precise((*inputs)[id], bits);
    } else if (node.op == Op::Perturb && floating) {
      value = Precise(readings->contains(node.x) ? readings->at(node.x) : (*inputs)[node.x]);
    } else if (in_branch && (id >= graph.body || !floating)) {
      value = value_at(node, run);
      // Any stated accuracy allows a library that rounds to nearest, so the run uses that one.
      const Context context = node.library ? Context{node.context.precision, node.context.quantum} : node.context;
      if (value && floating) value = rounded(*value, context);
    }
    if (!value) continue;
    run[id] = std::move(value);
    charge(node, id, run, budget);
    for (const Index link : node.links()) {
      if (inputs != nullptr && link != kNone && last[link] == id) run.forget(link);
    }
  }
  return run;
}

// A node's real value. Intervals widen at each step of a recurrence, so a long program is run with more and more bits,
// until the width is slight beside the error. This has a budget of its own, because it must not reject a certificate.
std::optional<Value> sharpened(const Graph& graph, const Witness& witness, const Run& reals, Index id,
                               const Value& computed, Budget budget) {
  constexpr Int kMostBits = 1 << 14, kSharpBits = 24;
  std::optional<Value> real = reals[id];
  for (Int bits = 2 * Precise::kBits; bits <= std::min(kMostBits, 2 * std::ssize(graph.nodes)); bits *= 2) {
    if (real && scaled(real->hi.value - real->lo.value, kSharpBits) <= abs(computed.lo.value - real->lo.value)) break;
    try {
      const Run finer = run_at(graph, &witness.inputs, nullptr, id + 1, budget, bits);
      if (finer[id]) real = finer[id];
    } catch (const Rejection&) {
      break;
    }
  }
  return real;
}

bool satisfies_pre(const Graph& graph, const Run& reals) {
  return graph.pre == kNone || (reals[graph.pre] && reals[graph.pre]->lo.sign() > 0);
}

bool admits(const Input& input, const mpq_class& value) {
  if (!input.is_float || value == 0) return true;
  return rounded(value, input.format) == value && exponent_of(value) <= input.format.emax();
}

// A lower bound on the distance to the nearest multiple of a positive period. What is left after taking out any
// multiple is at least its own magnitude from 0, and at least the period less that from the other multiples.
mpq_class distance(const Value& difference, const Value& period) {
  const Value left =
      abs(difference - Value(rounded(div(difference.lo, period.lo, false), integers(Op::Nearest))) * period);
  return std::max<mpq_class>(0, std::min(left.lo, (period - left).lo).value);
}

mpq_class error_at(const Graph& graph, const Witness& witness, const Claim& claim, Budget& budget) {
  const ClaimKind kind = claim.kind;
  if (kind == ClaimKind::Range) throw Rejection("a range claim has none");
  for (Index i = 0; i < graph.inputs.size(); ++i) {
    const Input& input = graph.inputs[i];
    const mpq_class& reading = witness.readings.contains(i) ? witness.readings.at(i) : witness.inputs[i];
    const bool admitted = admits(input, witness.inputs[i]) && admits(input, reading);
    if (!admitted) throw Rejection(std::string(input.name) + " is not a value of its format");
    const mpq_class misread = abs(reading - witness.inputs[i]);
    if (misread > input.uncertainty) throw Rejection("a reading is beyond its uncertainty");
  }
  const auto computed = run_at(graph, &witness.inputs, &witness.readings, graph.nodes.size(), budget)[graph.result];
  const Run reals = run_at(graph, &witness.inputs, nullptr, graph.nodes.size(), budget);
  if (!satisfies_pre(graph, reals)) throw Rejection("it is outside the domain: it is not shown to satisfy :pre");
  const auto real =
      computed ? sharpened(graph, witness, reals, graph.reference, *computed, {budget.limits}) : std::nullopt;
  if (!real || !computed) throw Rejection("the program cannot be evaluated there");

  if (graph.period != kNone) return distance(*computed - *real, reals[graph.period].value());

  // The least error over the greatest result is a lower bound.
  mpq_class error = (*computed - *real).mig().value;
  const mpq_class size = real->mag().value;
  if (kind == ClaimKind::AbsError || error == 0) return error;
  if (size == 0 && kind == ClaimKind::UlpError && claim.may_be_zero) return scaled(error, -graph.result_format.quantum);
  if (size == 0) throw Rejection("the real result is zero there");
  return kind == ClaimKind::RelError ? error / size : scaled(error, -graph.result_format.spacing(exponent_of(size)));
}

}  // namespace

Run run_precondition(const Graph& graph, const std::vector<mpq_class>* inputs, Budget& budget) {
  return run_at(graph, inputs, nullptr, graph.body, budget);
}

mpq_class attained(const Graph& graph, const Witness& witness, const Claim& claim, Budget& budget) try {
  return error_at(graph, witness, claim, budget);
} catch (const Rejection& fault) {
  throw Rejection(Cause::Witness, std::string("the witness: ") + fault.what(), witness.item->offset);
}

// It tries points along the box's diagonal. It has a budget of its own, because it must not reject a certificate.
bool finds_input(const Graph& graph, const std::vector<Bounds>& box, const Limits& limits) try {
  Budget budget{limits};
  for (const int quarters : {2, 0, 4, 1, 3}) {
    std::vector<mpq_class> point;
    bool admitted = true;
    for (Index i = 0; i < box.size(); ++i) {
      const Input& input = graph.inputs[i];
      const mpq_class value = box[i].lower + (box[i].upper - box[i].lower) * quarters / 4;
      point.push_back(input.is_float ? rounded(value, input.format) : value);
      admitted = admitted && admits(input, point.back());
    }
    if (admitted && satisfies_pre(graph, run_precondition(graph, &point, budget))) return true;
  }
  return false;
} catch (const Rejection&) {
  return false;
}

}  // namespace fpcert::checker
