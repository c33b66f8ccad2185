// Runs the program at one input, exactly where the numbers stay short and otherwise to 256 bits.
#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

using Value = Between<Precise>;

std::optional<Value> value_at(const Node& node, const Run& run) {
  if (node.op == Op::Select) {
    const std::optional<Value>&test = run[node.condition], &x = run[node.x], &y = run[node.y];
    if (test && test->point()) return test->lo.sign() > 0 ? x : y;
    return test && x && y ? std::optional(hull(*x, *y)) : std::nullopt;
  }
  if (node.x == kNone) return apply(node, Value(), Value());
  const std::optional<Value>&x = run[node.x], &y = node.y == kNone ? x : run[node.y];
  try {
    return x && y ? std::optional(apply(node, *x, *y)) : std::nullopt;
  } catch (const Undefined&) {
    return std::nullopt;
  }
}

}  // namespace

Run run_at(const Graph& graph, const Witness* witness, bool rounding, Budget& budget) {
  Run run(witness != nullptr ? graph.nodes.size() : graph.body);
  for (Index id = 0; id < run.size(); ++id) {
    const Node& node = graph[id];
    if (node.constant) {
      run[id] = Precise(rounding ? node.constant->rounded : node.constant->real);
    } else if (node.op == Op::Input || (node.op == Op::Perturb && rounding)) {
      if (witness != nullptr) run[id] = Precise(node.op == Op::Input ? witness->inputs[id] : witness->readings[node.x]);
    } else if ((id >= graph.body || !rounding) &&
               (node.guard == kNone || (run[node.guard] && run[node.guard]->hi.sign() > 0))) {
      run[id] = value_at(node, run);
      const Context context = node.library ? Context{node.context.precision, node.context.quantum} : node.context;
      if (run[id] && rounding) run[id] = rounded(*run[id], context);
    }
    if (!run[id]) continue;
    const auto length = [&](Index at) {
      return at != kNone && run[at] ? std::max(limbs(run[at]->lo.value), limbs(run[at]->hi.value)) : 0;
    };
    const Index size = length(id) + length(node.x) + length(node.y);
    budget.spend(node.op > Op::Sqrt ? 150'000 + 200 * size : size < 64 ? 10 + size : 8 * size);
  }
  return run;
}

// Any stated accuracy allows a library that rounds to nearest, so the run uses that one.
mpq_class attained(const Graph& graph, const Witness& witness, ClaimKind kind, Budget& budget) try {
  if (kind == ClaimKind::Range) throw Rejection("a range claim has none");
  for (Index i = 0; i < graph.inputs.size(); ++i) {
    const auto& [name, format, is_float, uncertainty] = graph.inputs[i];
    for (const mpq_class& value : {witness.inputs[i], witness.readings[i]}) {
      const bool fits = rounded(value, format) == value && (value == 0 || exponent_of(value) <= format.emax());
      if (is_float && !fits) throw Rejection(std::string(name) + " is not a value of its format");
    }
    const mpq_class misread = abs(witness.readings[i] - witness.inputs[i]);
    if (misread > uncertainty) throw Rejection("a reading is beyond its uncertainty");
  }
  const Run reals = run_at(graph, &witness, false, budget), floats = run_at(graph, &witness, true, budget);
  const bool inside = graph.pre == kNone || (reals[graph.pre] && reals[graph.pre]->lo.sign() > 0);
  if (!inside) throw Rejection("it is outside the domain: it is not shown to satisfy :pre");
  const std::optional<Value>&real = reals[graph.result], &computed = floats[graph.result];
  if (!real || !computed) throw Rejection("the program cannot be evaluated there");
  mpq_class error = (*computed - *real).mig().value, size = real->mag().value;
  if (kind == ClaimKind::AbsError || error == 0) return error;
  if (size == 0) throw Rejection("the real result is zero there");
  return kind == ClaimKind::RelError ? error / size : scaled(error, -graph.result_format.spacing(exponent_of(size)));
} catch (const Rejection& fault) {
  throw Rejection(Cause::Witness, std::string("the witness: ") + fault.what(), witness.item->offset);
}

}  // namespace fpcert::checker
