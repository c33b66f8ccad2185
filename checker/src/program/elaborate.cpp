// From FPCore to a graph: evaluates the program on symbolic inputs, unrolling its loops and calls.
#include "program/fpcore.hpp"
#include "program/task.hpp"

namespace fpcert::checker {
namespace {

using Scope = std::map<std::string_view, std::vector<Index>>;  // for each name, its bindings, the innermost last

struct Operation {
  std::string_view name;
  Index arity;
  Op op;
  bool library = false;
};
// clang-format off
constexpr std::array<Operation, 23> kOperations{{
    {"+", 2, Op::Add}, {"-", 2, Op::Sub}, {"*", 2, Op::Mul}, {"/", 2, Op::Div}, {"-", 1, Op::Neg}, {"fma", 3, Op::Add},
    {"fabs", 1, Op::Abs}, {"fmin", 2, Op::Min}, {"fmax", 2, Op::Max}, {"cast", 1, Op::Cast}, {"sqrt", 1, Op::Sqrt},
    {"exp", 1, Op::Exp, true}, {"log", 1, Op::Log, true}, {"sin", 1, Op::Sin, true}, {"cos", 1, Op::Cos, true},
    {"tan", 1, Op::Tan, true}, {"asin", 1, Op::Asin, true}, {"acos", 1, Op::Acos, true}, {"atan", 1, Op::Atan, true},
    {"tanh", 1, Op::Tanh, true}, {"atan2", 2, Op::Atan2, true}, {"pow", 2, Op::Pow, true}, {"hypot", 2, Op::Sqrt, true}}};
// clang-format on

class Elaborator {
 public:
  Elaborator(const Claim& claim, Budget& budget) : claim_(claim), budget_(budget) {}

  Graph graph() {
    const Context context = claim_.program.context({53, -1074});
    Scope scope;
    for (const Item* argument : claim_.program.arguments->items) {
      const auto [name, format] = formal(*argument, context, scope);
      scope[name] = {graph_.input_named[name] = graph_.nodes.size()};
      graph_.inputs.push_back({name, format, !claim_.real_inputs && !format.exact(), 0});
      graph_.nodes.push_back({.op = Op::Input, .source = argument});
    }
    for (const auto& [name, stated] : claim_.uncertainty) {
      stated.second->expect(scope.contains(name), "the name of an input");
      graph_.inputs[scope[name][0]].uncertainty = stated.first;
    }
    if (claim_.program.pre != nullptr) graph_.pre = run(typed(*claim_.program.pre, true, &scope, {}), budget_.limits);
    in_pre_ = false;
    builder_.forget();
    graph_.body = graph_.nodes.size();
    graph_.libm_ulps = Dyadic::of(claim_.libm_ulps.value_or(0), true);
    for (const Input& input : graph_.inputs) {
      Index& id = scope[input.name][0];
      builder_.source = graph_[id].source;
      if (input.uncertainty != 0) id = builder_.add({Op::Perturb, input.is_float ? input.format : Context{}, id});
      if (!input.is_float && !input.format.exact()) id = builder_.add({Op::Cast, input.format, id});
    }
    graph_.result = run(typed(*claim_.program.body, false, &scope, context), budget_.limits);
    const Node& result = graph_[graph_.result];
    const Context last = result.op == Op::Input ? graph_.inputs[graph_.result].format : result.context;
    graph_.result_format = last.exact() ? context : last;
    return std::move(graph_);
  }

 private:
  // Properties are read again at each visit, so their number counts.
  Context annotated(const Item& item, const Context& context) {
    budget_.spend(item.items.size(), 30);
    return Annotated(item, 1).context(context);
  }
  std::pair<std::string_view, Context> formal(const Item& item, const Context& context, Scope& scope) {
    const Item& name = item.head() == "!" ? *item.items.back() : item;
    item.expect(name.is_symbol(), "an argument: NAME or (! PROPERTY... NAME)");
    if (scope.contains(name.text)) item.fail("two arguments are named " + name.excerpt());
    return {name.text, item.is_list() ? annotated(item, context) : context};
  }
  // :pre is read over the reals, whatever its annotations say.
  [[nodiscard]] Context rounding(const Context& context) const {
    return in_pre_ || context.exact() ? Context{} : context;
  }
  void unroll(const Item& item) { within_limit(++unrolled_, budget_.limits.unrolling, "unrolling", item.offset); }
  [[nodiscard]] Index require_type(const Item& item, Index id, bool boolean) const {
    item.expect(graph_[id].boolean == boolean, boolean ? "a condition" : "a numeric expression");
    return id;
  }
  Task typed(const Item& item, bool boolean, Scope* scope, Context context) {
    const Index id = co_await expression(item, scope, context);
    co_return require_type(item, id, boolean);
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
    if (item.is_number()) return builder_.literal(item.number(budget_), context);
    item.expect(item.is_symbol(), "an expression");
    if (const std::vector<Index>& bound = scope[item.text]; !bound.empty()) return bound.back();
    if (item.text == "TRUE" || item.text == "FALSE") return builder_.literal(item.text == "TRUE" ? 1 : 0, {}, true);
    item.expect(item.text == "PI" || item.text == "E", "a variable or a known constant");
    return builder_.add(item.text == "PI" ? Node{Op::Pi, context} : Node{Op::Exp, context, builder_.literal(1, {})});
  }

  Index digits(const Item& item, const Context& context) {
    item.rest(3, 3, "(digits MANTISSA EXPONENT BASE)");
    const mpq_class m = item[1].number(budget_), e = item[2].number(budget_), base = item[3].number(budget_);
    item.expect(m.get_den() == 1 && e.get_den() == 1 && base.get_den() == 1 && base >= 2, "whole numbers");
    const mpz_class size = abs(e.get_num()) * ((bit_length(base.get_num()) + 3) / 4);
    within_limit(size.fits_slong_p() ? size.get_si() : INT64_MAX, budget_.limits.exponent, "exponent", item.offset);
    budget_.spend(size.get_ui(), 4);
    return builder_.literal(m * power(base.get_num(), e.get_num().get_si()), context);
  }

  Task application(const Item& item, Scope* scope, Context context) {
    builder_.source = &item;
    if (item.items.empty()) co_return atom(item, *scope, rounding(context));
    if (item.head() == "digits") co_return digits(item, rounding(context));
    const bool logical = item.head() == "and" || item.head() == "or" || item.head() == "not";
    std::vector<Index> operands;
    for (Index i = 1; i < item.items.size(); ++i) {
      const Index id = co_await expression(item[i], scope, context);
      operands.push_back(require_type(item[i], id, logical));
    }
    builder_.source = &item;
    const auto callee = claim_.callees.find(item.head());
    const Index known = operation(item, operands, rounding(context));
    item[0].expect((known == kNone) != (callee == claim_.callees.end()), "one known operation with so many operands");
    if (known != kNone) co_return known;

    unroll(item);
    const Program& program = callee->second;
    item.expect(operands.size() == program.arguments->items.size(), "as many operands as the callee has arguments");
    Scope inner;
    for (Index i = 0; i < operands.size(); ++i) {
      const Item& argument = (*program.arguments)[i];
      const auto [name, format] = formal(argument, program.context(context), inner);
      inner[name].push_back(argument.is_list() ? builder_.add({Op::Cast, rounding(format), operands[i]}) : operands[i]);
    }
    co_return co_await expression(*program.body, &inner, program.context(context));
  }

  // kNone if FPCore has no such operation. A library function is computed exactly, then rounded once.
  Index operation(const Item& item, const std::vector<Index>& operands, const Context& context) {
    const auto* found = std::ranges::find_if(kOperations, [&](const Operation& known) {
      return known.name == item.head() && known.arity == operands.size();
    });
    if (found == kOperations.end()) return condition(item.head(), operands);
    Node node{found->op, context, operands[0], found->arity == 2 ? operands[1] : kNone};
    graph_.calls_library |= found->library && !context.exact();
    node.library = found->library && !context.exact() && claim_.libm_ulps;
    if (found->name == "sqrt") node.x = builder_.radicand(node.x);
    if (found->name == "fma") node.x = builder_.exact(Op::Mul, operands[0], operands[1]), node.y = operands[2];
    if (found->name == "hypot") {
      const Index first = builder_.exact(Op::Mul, node.x, node.x), second = builder_.exact(Op::Mul, node.y, node.y);
      node.x = builder_.exact(Op::Add, first, second), node.y = kNone;
    }
    const std::optional<Int> exponent = node.op == Op::Pow ? whole(node.y) : std::nullopt;
    if (exponent && std::abs(*exponent) <= 1024) node.op = Op::Cast, node.x = raised(node.x, *exponent), node.y = kNone;
    return builder_.add(node);
  }
  Index raised(Index x, Int exponent) {
    if (exponent == 0 || exponent == 1) return exponent == 0 ? builder_.literal(1, {}) : x;
    const Index part = raised(x, exponent < 0 ? -exponent : exponent % 2 == 1 ? exponent - 1 : exponent / 2);
    if (exponent < 0) return builder_.exact(Op::Div, builder_.literal(1, {}), part);
    return builder_.exact(Op::Mul, part, exponent % 2 == 1 ? x : part);
  }
  // The node's value, if that is the same whole number in both runs and for every input.
  [[nodiscard]] std::optional<Int> whole(Index id) const {
    const auto& value = graph_[id].constant;
    if (!value || value->real != value->rounded || value->real.get_den() != 1) return std::nullopt;
    return value->real.get_num().fits_sint_p() ? std::optional(value->real.get_num().get_si()) : std::nullopt;
  }

  Index compare(std::string_view name, Index a, Index b) {
    if (name == "<") return builder_.exact(Op::Negative, builder_.exact(Op::Sub, a, b));
    if (name == ">") return compare("<", b, a);
    if (name != "==") return builder_.negation(compare(name == "<=" ? ">" : name == ">=" ? "<" : "==", a, b));
    const Index at_most = compare("<=", a, b);
    return builder_.exact(Op::And, at_most, compare(">=", a, b));
  }
  Index condition(std::string_view name, const std::vector<Index>& operands) {
    Index all = kNone;
    const auto conjoin = [&](Index id) { all = all == kNone ? id : builder_.exact(Op::And, all, id); };
    if (name == "not" && operands.size() == 1) return builder_.negation(operands[0]);
    if (name == "and" || name == "or") {
      for (const Index id : operands) conjoin(name == "or" ? builder_.negation(id) : id);
      return name == "or" && all != kNone ? builder_.negation(all) : all;
    }
    if (name != "<" && name != ">" && name != "<=" && name != ">=" && name != "==" && name != "!=") return kNone;
    for (Index j = 1; j < operands.size(); ++j) {
      for (Index i = name == "!=" ? 0 : j - 1; i < j; ++i) conjoin(compare(name, operands[i], operands[j]));
    }
    return all;
  }

  Task conditional(const Item& item, Scope* scope, Context context) {
    item.rest(3, 3, "(if CONDITION THEN ELSE)");
    const Index test = co_await typed(item[1], true, scope, context);
    const std::optional<Int> settled = whole(test);
    if (settled) co_return co_await expression(item[static_cast<Index>(3 - *settled)], scope, context);
    builder_.source = &item;
    builder_.enter_branch(test);
    const Index then = co_await expression(item[2], scope, context);
    builder_.leave_branch();
    builder_.enter_branch(builder_.negation(test));
    const Index otherwise = co_await typed(item[3], graph_[then].boolean, scope, context);
    builder_.leave_branch();
    builder_.source = &item;
    co_return builder_.choice(test, then, otherwise);
  }

  static Items bindings(const Item& list, Index size) {
    list.expect(list.is_list(), "a list of bindings");
    for (const Item* item : list.items) item->expect(item->items.size() == size && (*item)[0].is_symbol(), "a binding");
    return list.items;
  }
  // Evaluates one column of a list of bindings, and binds their names: one by one if `sequential`, else all at once.
  // Column 1 makes new bindings, and column 2, a loop's updates, replaces them.
  Task bind(Items list, Index column, bool sequential, Scope* scope, Context context) {
    std::vector<Index> values;
    for (Index i = 0, bound = 0; i < list.size(); ++i) {
      const Index value = co_await expression((*list[i])[column], scope, context);
      values.push_back(value);
      for (; bound <= i && (sequential || i + 1 == list.size()); ++bound) {
        std::vector<Index>& stack = (*scope)[list[bound]->head()];
        if (column == 1) stack.push_back(values[bound]);
        stack.back() = require_type(*list[bound], values[bound], graph_[stack.back()].boolean);
      }
    }
    co_return kNone;
  }
  static void unbind(Items list, Scope& scope) {
    for (const Item* binding : list) scope[binding->head()].pop_back();
  }
  Task let(const Item& item, Scope* scope, Context context) {
    item.rest(2, 2, "(let (BINDING...) BODY)");
    co_await bind(bindings(item[1], 2), 1, item.head() == "let*", scope, context);
    const Index id = co_await expression(item[2], scope, context);
    unbind(item[1].items, *scope);
    co_return id;
  }

  Task loop(const Item& item, Scope* scope, Context context) {
    item.rest(3, 3, "a loop's test or indices, its variables and its body");
    const Items indices = item.head().starts_with("for") ? bindings(item[1], 2) : Items(), state = bindings(item[2], 3);
    std::map<std::string_view, Index> uses;
    for (const Items list : {indices, state}) {
      for (const Item* name : list) name->expect(uses[name->head()]++ == 0, "a name that is new to this loop");
    }
    std::vector<Int> counts;
    for (const Item* index : indices) {
      const Index count = co_await typed((*index)[1], false, scope, context);
      index->require(whole(count).value_or(-1) >= 0, "a loop's count must be a whole number, the same for every input");
      counts.push_back(*whole(count));
    }
    co_await bind(state, 1, item.head().ends_with('*'), scope, context);
    if (item.head().starts_with("for")) co_await count_through(item, counts, scope, context);
    if (item.head().starts_with("while")) co_await repeat(item, scope, context);
    const Index id = co_await expression(item[3], scope, context);
    unbind(state, *scope);
    co_return id;
  }
  // The last index moves fastest. Indices are exact.
  Task count_through(const Item& item, std::vector<Int> counts, Scope* scope, Context context) {
    Int total = 1;
    for (const Int count : counts) total = std::min<Int>(total * count, INT32_MAX);
    for (Int step = 0; step < total; ++step) {
      unroll(item);
      Int rest = step;
      for (Index i = counts.size(); i-- > 0; rest /= counts[i]) {
        (*scope)[item[1][i].head()].push_back(builder_.literal(rest % counts[i], {}));
      }
      co_await bind(item[2].items, 2, item.head() == "for*", scope, context);
      unbind(item[1].items, *scope);
    }
    item.require(total < INT32_MAX, "this loop is too long");
    co_return kNone;
  }
  // If one run leaves the loop first, its variables stand still while the other goes on.
  Task repeat(const Item& item, Scope* scope, Context context) {
    for (;;) {
      const Index test = co_await typed(item[1], true, scope, context);
      item[1].require(graph_[test].constant != nullptr, "the trip count of this loop depends on the inputs");
      if (whole(test) == 0) co_return kNone;
      unroll(item);
      std::vector<Index> before;
      for (const Item* binding : item[2].items) before.push_back((*scope)[binding->head()].back());
      co_await bind(item[2].items, 2, item.head() == "while*", scope, context);
      builder_.source = &item;
      for (Index i = 0; i < before.size() && !whole(test); ++i) {
        Index& variable = (*scope)[item[2][i].head()].back();
        variable = builder_.add({Op::Select, {}, variable, before[i], test});
      }
    }
  }

  const Claim& claim_;
  Budget& budget_;
  Graph graph_;
  Builder builder_{graph_, budget_};
  bool in_pre_ = true;
  Int unrolled_ = 0;
};

}  // namespace

Graph elaborate(const Claim& claim, Budget& budget) { return Elaborator(claim, budget).graph(); }

}  // namespace fpcert::checker
