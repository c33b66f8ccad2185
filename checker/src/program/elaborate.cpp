// From FPCore to a graph: evaluates the program on symbolic inputs, unrolling its loops and calls.
#include "program/operation.hpp"
#include "program/task.hpp"

namespace fpcert::checker {
namespace {

using Scope = std::map<std::string_view, std::vector<Index>>;  // for each name, its bindings, the innermost last

constexpr Context kBinary64{53, -1074};

// The places in a binding (NAME INITIAL) or (NAME INITIAL UPDATE).
constexpr Index kInitial = 1, kUpdate = 2;

// One trip of a while loop: its test, and the values of its variables before it.
struct Trip {
  Index test;
  std::vector<Index> before = {};
};

class Elaborator {
 public:
  Elaborator(Claim& claim, std::optional<Int> trips, Budget& budget) : claim_(claim), trips_(trips), budget_(budget) {}

  Graph graph() {
    graph_.version = claim_.version;
    const Program& program = claim_.program;
    const Context context = program.context(kBinary64, claim_.version);
    Scope scope = declare_inputs(context);
    const Items updates = claim_.steps > 0 && program.state != nullptr ? bindings(*program.state, 2) : Items();
    domain(scope, updates);
    Scope nothing;
    if (claim_.period != nullptr) graph_.period = run(typed(*claim_.period, false, &nothing, {}), budget_.limits);

    builder_.forget();
    graph_.body = graph_.nodes.size();
    if (!updates.empty() && program.always)
      graph_.always = run(typed(*program.always, true, &scope, {}), budget_.limits);
    in_pre_ = false;
    builder_.contracting = claim_.qualifiers.contains("contraction");
    graph_.libm_ulps = Dyadic::of(claim_.libm_ulps.value_or(0), true);
    for (const Input& input : graph_.inputs) scope[input.name][0] = as_read(input, scope[input.name][0]);
    graph_.result = run(typed(*program.body, false, &scope, context), budget_.limits);
    graph_.reference = claim_.spec != nullptr ? specification() : graph_.result;

    for (const Item* update : updates) {
      const Index id = graph_.input_named[update->head()];
      const Index value = run(typed((*update)[1], false, &scope, context), budget_.limits);
      graph_.next[id] = builder_.add({Op::Cast, rounding(graph_.inputs[id].format), value});
    }

    const Node& result = graph_[graph_.result];
    const Context last = result.op == Op::Input ? graph_.inputs[graph_.result].format : result.context;
    graph_.result_format = last.exact() ? context : last;
    return std::move(graph_);
  }

 private:
  // Like :pre, it is read over the reals and on the true inputs.
  Index specification() {
    in_pre_ = true;
    builder_.forget();
    graph_.spec = graph_.nodes.size();
    Scope scope;
    for (const auto& [name, id] : graph_.input_named) scope[name] = {id};
    return run(typed(*claim_.spec, false, &scope, {}), budget_.limits);
  }
  Scope declare_inputs(const Context& context) {
    Scope scope;
    for (const Item* argument : claim_.program.arguments->items) {
      const auto [name, format] = formal(*argument, context, scope);
      const Index id = graph_.nodes.size();
      scope[name] = {id};
      graph_.input_named[name] = id;
      graph_.inputs.push_back({name, format, claim_.real_inputs ? format.integer() : !format.exact(), 0});
      graph_.nodes.push_back({.op = Op::Input, .source = argument});
    }
    for (const auto& [name, uncertainty] : claim_.uncertainty) {
      uncertainty.entry->expect(scope.contains(name), "the name of an input");
      graph_.inputs[scope[name][0]].uncertainty = uncertainty.bound;
    }
    return scope;
  }
  // That of the first call. :pre speaks only of the inputs that are new at each call, and :fpcert-initial of the state.
  void domain(Scope scope, Items updates) {
    const Program& program = claim_.program;
    Scope state;
    for (const Item* update : updates) {
      const bool moved = state.insert(scope.extract(update->head())).inserted;
      update->expect(moved && !claim_.uncertainty.contains(update->head()), "one update of a certain argument");
      Input& input = graph_.inputs[state[update->head()][0]];
      input.is_float = !input.format.exact();
    }
    if (program.pre != nullptr) graph_.pre = run(typed(*program.pre, true, &scope, {}), budget_.limits);
    if (updates.empty()) return;
    program.state->require(program.initial != nullptr, "a state needs :fpcert-initial");
    const Index initial = run(typed(*program.initial, true, &state, {}), budget_.limits);
    graph_.pre = graph_.pre == kNone ? initial : builder_.exact(Op::And, graph_.pre, initial);
  }
  // The input as the floating-point run gets it: perhaps misread, and perhaps rounded.
  Index as_read(const Input& input, Index id) {
    builder_.source = graph_[id].source;
    if (input.uncertainty != 0) id = builder_.add({Op::Perturb, input.is_float ? input.format : Context{}, id});
    if (!input.is_float && !input.format.exact()) id = builder_.add({Op::Cast, input.format, id});
    return id;
  }
  // Properties are read again at each visit, so their number counts.
  Context annotated(const Item& item, const Context& context) {
    budget_.spend(item.items.size(), 30);
    return Annotated(item, 1).context(context, claim_.version);
  }
  std::pair<std::string_view, Context> formal(const Item& item, const Context& context, Scope& scope) {
    const Item& name = item.head() == "!" ? *item.items.back() : item;
    item.expect(name.is_symbol(), "an argument: NAME or (! PROPERTY... NAME)");
    if (scope.contains(name.text)) item.fail("two arguments are named " + name.excerpt());
    return {name.text, item.is_list() ? annotated(item, context) : context};
  }
  // The context of a node that is made in `context`. :pre is read over the reals, whatever its annotations say.
  [[nodiscard]] Context rounding(const Context& context) {
    graph_.remarks.annotation_in_pre |= in_pre_ && !context.exact();
    graph_.remarks.computes_in_real |= !in_pre_ && context.exact();
    return in_pre_ || context.exact() ? Context{} : context;
  }
  void unroll(const Item& item) { within_limit(++unrolled_, budget_.limits.unrolling, "unrolling", item.offset); }
  void require_type(const Item& item, Index id, bool boolean) const {
    const bool fits = graph_[id].boolean == boolean && !operations_.is_array(id);
    item.expect(fits, boolean ? "a condition" : "a numeric expression");
  }
  Task typed(const Item& item, bool boolean, Scope* scope, Context context) {
    const Index id = co_await expression(item, scope, context);
    require_type(item, id, boolean);
    co_return id;
  }

  Task expression(const Item& item, Scope* scope, Context context) {
    budget_.spend(20 + (item.is_list() ? 0 : item.text.size() / 8));
    const std::string_view head = item.head();
    if (head == "!") return annotation(*item.items.back(), scope, annotated(item, context));
    if (head == "if") return conditional(item, scope, context);
    if (head == "let" || head == "let*") return let(item, scope, context);
    if (head == "while" || head == "while*" || head == "for" || head == "for*") return loop(item, scope, context);
    return application(item, scope, context);
  }
  Task annotation(const Item& body, Scope* scope, Context context) {
    co_return co_await expression(body, scope, context);
  }

  Index atom(const Item& item, Scope& scope, const Context& context) {
    if (item.is_number()) return builder_.literal(item.number(budget_), rounding(context));
    item.expect(item.is_symbol(), "an expression");
    const std::vector<Index>& bound = scope[item.text];
    if (!bound.empty()) {
      if (is_standard_constant(item.text)) graph_.remarks.hidden.insert(item.text);
      return bound.back();
    }
    const Index id = operations_.constant(item.text, rounding(context));
    item.expect(id != kNone, "a variable or a known constant");
    return id;
  }

  Index digits(const Item& item, const Context& context) {
    item.rest(3, 3, "(digits MANTISSA EXPONENT BASE)");
    const mpq_class mantissa = item[1].number(budget_);
    const mpq_class exponent = item[2].number(budget_);
    const mpq_class base = item[3].number(budget_);
    const bool whole = mantissa.get_den() == 1 && exponent.get_den() == 1 && base.get_den() == 1;
    item.expect(whole && base >= 2, "whole numbers");
    const mpz_class size = abs(exponent.get_num()) * ((bit_length(base.get_num()) + 3) / 4);  // about its digits
    within_limit(size.fits_slong_p() ? size.get_si() : INT64_MAX, budget_.limits.exponent, "exponent", item.offset);
    budget_.spend(size.get_ui(), 4);
    return builder_.literal(mantissa * power(base.get_num(), exponent.get_num().get_si()), context);
  }

  Task application(const Item& item, Scope* scope, Context context) {
    builder_.source = &item;
    if (item.items.empty()) co_return atom(item, *scope, context);
    if (item.head() == "digits") co_return digits(item, rounding(context));
    const bool logical = item.head() == "and" || item.head() == "or" || item.head() == "not";
    std::vector<Index> operands;
    for (Index i = 1; i < item.items.size(); ++i) {
      const Index id = co_await expression(item[i], scope, context);
      const bool indexed = i == 1 && item.head() == "ref" && !claim_.callees.contains("ref");
      if (!indexed || !operations_.is_array(id)) require_type(item[i], id, logical);
      operands.push_back(id);
    }
    builder_.source = &item;
    const Rounding mode = in_pre_ ? Rounding::NearestEven : context.rounding;
    const Index built_in = operations_.apply(item.head(), operands, rounding(context), mode);
    const auto callee = claim_.callees.find(item.head());
    const bool called = callee != claim_.callees.end();
    item[0].expect((built_in != kNone) != called, "one known operation with so many operands");
    if (!called) {
      claim_.built_ins.emplace(item.head(), operands.size());
      co_return built_in;
    }

    const Program& program = callee->second;
    Scope inner = pass(item, operands, program, context);
    co_return co_await expression(*program.body, &inner, program.context(context, claim_.version));
  }
  // The scope of a callee's body. Only an argument that the callee annotates is rounded.
  Scope pass(const Item& call, const std::vector<Index>& operands, const Program& callee, const Context& context) {
    unroll(call);
    if (is_standard_operation(callee.identifier)) graph_.remarks.hidden.insert(callee.identifier);
    call.expect(operands.size() == callee.arguments->items.size(), "as many operands as the callee has arguments");
    Scope scope;
    for (Index i = 0; i < operands.size(); ++i) {
      const Item& argument = (*callee.arguments)[i];
      const auto [name, format] = formal(argument, callee.context(context, claim_.version), scope);
      scope[name].push_back(argument.is_list() ? builder_.add({Op::Cast, rounding(format), operands[i]}) : operands[i]);
    }
    return scope;
  }

  Task conditional(const Item& item, Scope* scope, Context context) {
    item.rest(3, 3, "(if CONDITION THEN ELSE)");
    const Item &then_branch = item[2], &else_branch = item[3];
    const Index test = co_await typed(item[1], true, scope, context);
    const std::optional<Int> settled = builder_.whole(test);
    if (settled) {
      const Item& taken = *settled == 1 ? then_branch : else_branch;
      co_return co_await expression(taken, scope, context);
    }
    builder_.source = &item;
    builder_.enter_branch(test);
    const Index then = co_await expression(then_branch, scope, context);
    require_type(then_branch, then, graph_[then].boolean);
    builder_.leave_branch();
    builder_.enter_branch(builder_.negation(test));
    const Index otherwise = co_await typed(else_branch, graph_[then].boolean, scope, context);
    builder_.leave_branch();
    builder_.source = &item;
    co_return builder_.choice(test, then, otherwise);
  }

  static Items bindings(const Item& list, Index size) {
    list.expect(list.is_list(), "a list of bindings");
    for (const Item* item : list.items) item->expect(item->items.size() == size && (*item)[0].is_symbol(), "a binding");
    return list.items;
  }
  // An initial value makes a new binding. An update replaces it, and must keep its type.
  void assign(const Item& binding, Index column, Index value, Scope& scope) const {
    std::vector<Index>& values = scope[binding.head()];
    if (column == kUpdate) {
      if (value == values.back()) return;
      require_type(binding, value, graph_[values.back()].boolean);
      require_type(binding, values.back(), graph_[value].boolean);
      values.pop_back();
    }
    values.push_back(value);
  }
  // Evaluates one column of a list of bindings, and binds their names: one by one if `sequential`, else all at the end.
  Task bind(Items list, Index column, bool sequential, Scope* scope, Context context) {
    std::vector<Index> values;
    for (const Item* binding : list) {
      const Index value = co_await expression((*binding)[column], scope, context);
      values.push_back(value);
      if (sequential) assign(*binding, column, value, *scope);
    }
    if (!sequential) {
      for (Index i = 0; i < list.size(); ++i) assign(*list[i], column, values[i], *scope);
    }
    co_return kNone;
  }
  static void unbind(Items list, Scope& scope) {
    for (const Item* binding : list) scope[binding->head()].pop_back();
  }
  Task let(const Item& item, Scope* scope, Context context) {
    item.rest(2, 2, "(let (BINDING...) BODY)");
    co_await bind(bindings(item[1], 2), kInitial, item.head() == "let*", scope, context);
    const Index id = co_await expression(item[2], scope, context);
    unbind(item[1].items, *scope);
    co_return id;
  }

  Task loop(const Item& item, Scope* scope, Context context) {
    item.rest(3, 3, "a loop's test or indices, its variables and its body");
    const bool counted = item.head().starts_with("for");
    const Items indices = counted ? bindings(item[1], 2) : Items();
    const Items variables = bindings(item[2], 3);
    std::set<std::string_view> names;
    for (const Items list : {indices, variables}) {
      for (const Item* name : list) name->expect(names.insert(name->head()).second, "a name that is new to this loop");
    }
    std::vector<Int> counts;
    for (const Item* index : indices) {
      const Index count = co_await typed((*index)[1], false, scope, context);
      counts.push_back(builder_.whole(count).value_or(-1));
      index->require(counts.back() >= 0, "a loop's count must be a whole number, the same for every input");
    }
    co_await bind(variables, kInitial, item.head().ends_with('*'), scope, context);
    if (counted) {
      co_await count_through(item, counts, scope, context);
    } else {
      co_await repeat(item, scope, context);
    }
    const Index id = co_await expression(item[3], scope, context);
    unbind(variables, *scope);
    co_return id;
  }
  // The indices are the digits of the step's number, in the mixed base of the counts. They are exact.
  Task count_through(const Item& item, std::vector<Int> counts, Scope* scope, Context context) {
    Int total = 1;
    for (const Int count : counts) total = std::min<Int>(total * count, INT32_MAX);
    for (Int step = 0; step < total; ++step) {
      unroll(item);
      builder_.source = &item;  // a literal 0 takes its sign from its source
      Int rest = step;
      for (Index i = counts.size(); i-- > 0;) {
        (*scope)[item[1][i].head()].push_back(builder_.literal(rest % counts[i], {}));
        rest /= counts[i];
      }
      co_await bind(item[2].items, kUpdate, item.head() == "for*", scope, context);
      unbind(item[1].items, *scope);
    }
    item.require(total < INT32_MAX, "this loop is too long");
    co_return kNone;
  }
  // A test that depends on the inputs opens a branch, which holds all later trips. The last such branch is invalid.
  // Nothing shows that :pre stays out of it, so :pre may have no such loop.
  Task repeat(const Item& item, Scope* scope, Context context) {
    const Items variables = item[2].items;
    std::vector<Trip> open;
    while (true) {
      Trip trip{co_await typed(item[1], true, scope, context)};
      const bool constant = graph_[trip.test].constant != nullptr;
      item[1].require(constant || (trips_ && !in_pre_), "the trip count of this loop depends on the inputs");
      const std::optional<Int> settled = builder_.whole(trip.test);
      if (settled == 0) break;
      unroll(item);
      for (const Item* binding : variables) trip.before.push_back((*scope)[binding->head()].back());
      builder_.source = &item;
      if (!constant) {
        builder_.enter_branch(trip.test);
        open.push_back(trip);
        if (std::ssize(open) > trips_) {
          builder_.add({Op::Invalid});
          break;
        }
      }
      co_await bind(variables, kUpdate, item.head() == "while*", scope, context);
      // If the test's two values differ, one run has left the loop, and the other goes on.
      if (constant && !settled) stand_still_unless(trip, item, *scope);
    }
    for (; !open.empty(); open.pop_back()) {
      builder_.leave_branch();
      stand_still_unless(open.back(), item, *scope);
    }
    co_return kNone;
  }
  // In a run that does not make the trip, the variables keep the values that they had before it.
  void stand_still_unless(const Trip& trip, const Item& loop, Scope& scope) {
    builder_.source = &loop;
    for (Index i = 0; i < trip.before.size(); ++i) {
      Index& variable = scope[loop[2][i].head()].back();
      const bool unchanged = claim_.version >= 2 && variable == trip.before[i];
      if (!unchanged) variable = builder_.add({Op::Select, {}, variable, trip.before[i], trip.test});
    }
  }

  Claim& claim_;
  std::optional<Int> trips_;
  Budget& budget_;
  Graph graph_;
  Builder builder_{graph_, budget_};
  Operations operations_{claim_, graph_, builder_};
  bool in_pre_ = true;
  Int unrolled_ = 0;
};

}  // namespace

Graph elaborate(Claim& claim, std::optional<Int> trips, Budget& budget) {
  return Elaborator(claim, trips, budget).graph();
}

}  // namespace fpcert::checker
