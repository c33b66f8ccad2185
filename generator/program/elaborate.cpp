// The four stages of the numbering: inputs, :pre, what happens to an input on entry, and the body.
#include "generator/program/elaborate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "frontend/syntax/context.hpp"
#include "generator/cases/ends.hpp"
#include "generator/program/state.hpp"
#include "generator/program/translator.hpp"
#include "generator/witness/trips.hpp"

namespace fpcert::generator {
namespace {

constexpr std::int64_t kFirstTrips = 4, kMostTrips = 512, kSpareTrips = 2;

Input input_of(const Syntax& syntax, const Argument& argument, Context context, bool real_inputs) {
  Context format = annotate(syntax, argument.properties, context);
  if (format.exact()) format = kExact;
  const bool is_float = real_inputs ? format.integer() : !format.exact();
  return {std::string(argument.name), syntax[argument.item].position, format, is_float, 0};
}

bool has_name_beyond_ascii(const Syntax& syntax, ItemId program) {
  for (ItemId id = program; id < syntax[program].after; ++id) {
    if (std::ranges::any_of(syntax.symbol(id), [](unsigned char byte) { return byte >= 0x80; })) return true;
  }
  return false;
}

// Beside the operations, which the translator sees.
bool has_newer_forms(const Source& source, const Program& program, const Graph& graph) {
  const auto in_callee = [&](std::size_t i) { return has_name_beyond_ascii(source.syntax, source.programs[i].item); };
  return graph.trips > 0 || has_name_beyond_ascii(source.syntax, program.item) ||
         std::ranges::any_of(graph.callees, in_callee) ||
         annotate(source.syntax, program.properties, kBinary64).integer() ||
         std::ranges::any_of(graph.inputs, &Context::integer, &Input::format);
}

Conjunct conjunct_of(const Graph& graph, NodeId condition) {
  const std::optional<Comparison> comparison = comparison_of(graph, condition);
  return comparison ? Conjunct{condition, comparison->difference, comparison->strict ? -1 : 1} : Conjunct{condition};
}

// What the floating-point run gets for the input `id`.
NodeId entry_of(Builder& builder, const Input& input, NodeId id) {
  if (input.uncertainty != 0) id = builder.make(Op::Perturb, input.is_float ? input.format : kExact, id);
  return input.is_float || input.format.exact() ? id : builder.make(Op::Cast, input.format, id);
}

Elaborated unrolled(const Source& source, std::size_t program, const Assumptions& assumptions, const Limits& limits,
                    Reading reading, std::int64_t trips) {
  const Syntax& syntax = source.syntax;
  const Program& parts = source.programs[program];
  const std::vector<Argument> arguments = arguments_of(syntax, parts);
  const Context context = annotate(syntax, parts.properties, kBinary64);
  const std::map<std::string_view, mpq_class> uncertainty(assumptions.uncertainty.begin(),
                                                          assumptions.uncertainty.end());

  std::set<std::string_view> integers;
  if (const ItemId listed = source.property(parts, ":fpcert-integers"); listed != kNoItem) {
    for (const ItemId name : syntax.list(listed)) integers.insert(syntax.symbol(name));
  }

  Elaborated result;
  Graph& graph = result.graph;
  graph.libm_ulps = assumptions.libm_ulps;
  graph.trips = trips;
  graph.limits = limits;
  Builder builder(graph, limits, std::ssize(syntax.text));
  Scope scope;
  Translator translator(source, builder, scope, limits, reading);

  graph.inputs.reserve(arguments.size());
  for (const Argument& argument : arguments) {
    Input& input = graph.inputs.emplace_back(input_of(syntax, argument, context, assumptions.real_inputs));
    if (const auto stated = uncertainty.find(argument.name); stated != uncertainty.end())
      input.uncertainty = stated->second;
    input.whole = integers.contains(argument.name);
    builder.move_to(argument.item, input.position);
    scope.bind(argument.name, builder.input());
  }

  const StateForm state = assumptions.over_steps ? state_of(source, parts, assumptions) : StateForm();
  for (const ItemId pre : {source.property(parts, ":pre"), state.initial}) {
    if (pre == kNoItem) continue;
    for (const NodeId id : builder.conjuncts(translator.precondition(pre)))
      graph.conjuncts.push_back(conjunct_of(graph, id));
  }
  builder.stop_sharing();
  graph.body = graph.size();
  result.domain = domain_of(graph, [&](std::size_t input, bool upper) {
    builder.use_version_2();
    return cases::implied_end(source, program, translator.called(), assumptions.real_inputs, input, upper, limits);
  });

  for (std::size_t i = 0; i < arguments.size(); ++i) {
    builder.move_to(arguments[i].item, graph.inputs[i].position);
    *scope.find(arguments[i].name) = entry_of(builder, graph.inputs[i], static_cast<NodeId>(i));
  }

  graph.result = translator.body(parts.body, context);
  const Node& last = graph[graph.result];
  graph.result_format =
      last.op == Op::Input ? graph.inputs[static_cast<std::size_t>(graph.result)].format : last.context;
  if (graph.result_format.exact()) graph.result_format = context.exact() ? kExact : context;
  graph.has_branch = translator.branched();
  // These matter here only for what they call, and for how long their loops run.
  if (state.always != kNoItem) translator.precondition(state.always);
  for (const ItemId update : state.updates) translator.body(update, context);
  if (assumptions.against_spec) {
    const ItemId spec = source.property(parts, ":spec");
    if (spec == kNoItem) {
      throw Refusal(syntax[parts.item].position,
                    "there is no specification to measure against: give :spec, --spec or an ACSL `ensures`");
    }
    builder.stop_sharing();
    for (std::size_t i = 0; i < arguments.size(); ++i) *scope.find(arguments[i].name) = static_cast<NodeId>(i);
    graph.spec = graph.size();
    graph.reference = translator.specification(spec);
  }
  graph.callees.assign(translator.called().begin(), translator.called().end());
  if (graph.guarded_trips.empty()) graph.trips = 0;
  graph.needs_version_2 = graph.needs_version_2 || has_newer_forms(source, parts, graph);
  return result;
}

}  // namespace

Elaborated elaborate(const Source& source, std::size_t program, const Assumptions& assumptions, const Limits& limits,
                     Reading reading) {
  for (std::int64_t trips = kFirstTrips;; trips *= 2) {
    Elaborated result = unrolled(source, program, assumptions, limits, reading, trips);
    if (result.graph.trips == 0) return result;
    const Trip last = witness::latest_trip(result.graph, result.domain);
    if (last.number <= trips) return unrolled(source, program, assumptions, limits, reading, last.number + kSpareTrips);
    if (trips < kMostTrips) continue;
    throw Refusal(result.graph[last.guard].position,
                  fmt::format("this loop cannot be unrolled: its trip count depends on the inputs, and the search "
                              "could not prove that it ends within {} trips; narrow the domain, or limit the trips "
                              "with a counter",
                              trips));
  }
}

}  // namespace fpcert::generator
