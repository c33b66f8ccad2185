// A recursive interpreter. Where an approximate number leaves a sign or a rounding in doubt, it gives up on the sample.
#include "tests/property/oracle.hpp"

#include <mpfr.h>

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>

namespace fpcert::tests::property {
namespace {

constexpr int kBits = 640;
constexpr long kTrustedBits = 300;  // of an approximate number
constexpr long kLargestExponent = 40'000;
constexpr int kMostTrips = 600;

struct Fault {
  std::string what;
};
struct Undecided {};

struct Value {
  mpq_class number;
  bool approximate = false;
  std::optional<Format> format = std::nullopt;  // in which its ulps count, where the text alone settles that
  std::shared_ptr<const std::vector<Value>> elements = nullptr;  // if it is an array

  [[nodiscard]] mpq_class doubt() const {
    return approximate ? mpq_class(abs(number) * two_to(-kTrustedBits)) : mpq_class(0);
  }
};

using Scope = std::map<std::string, Value>;

Value sum(const Value& a, const Value& b) {
  Value result{a.number + b.number, a.approximate || b.approximate};
  if (result.approximate && abs(result.number) < (abs(a.number) + abs(b.number)) * two_to(-120)) throw Undecided{};
  return result;
}

Value negated(const Value& a) { return {-a.number, a.approximate}; }
Value product(const Value& a, const Value& b) { return {a.number * b.number, a.approximate || b.approximate}; }
int compare(const Value& a, const Value& b) { return sgn(sum(a, negated(b)).number); }

Value quotient(const Value& a, const Value& b) {
  if (b.number == 0) throw Fault{"division by zero"};
  return {a.number / b.number, a.approximate || b.approximate};
}

// The integer to which `mode` rounds a number.
Value integer(const Value& a, const std::string& mode) {
  const auto at = [&](const mpq_class& x) -> mpq_class {
    // In this format the least subnormal is 1, and x is subnormal.
    const int bits = x == 0 ? 2 : static_cast<int>(std::max(binade(x), 0L)) + 3;
    return Format{bits, 2 - bits, mode}.round(x);
  };
  const mpq_class whole = at(a.number - a.doubt());
  if (whole != at(a.number + a.doubt())) throw Undecided{};
  return {whole};
}

Value element(const Value& array, const Value& index) {
  if (!array.elements) throw std::out_of_range("not an array");
  const mpq_class place = integer(index, "toNegative").number;
  if (place != index.number || place < 0 || place >= array.elements->size()) throw Fault{"bad index"};
  Value value = array.elements->at(place.get_num().get_ui());
  value.format.reset();
  return value;
}

class Float {
 public:
  explicit Float(mpfr_prec_t precision) { mpfr_init2(value, precision); }
  Float(const Float&) = delete;
  Float& operator=(const Float&) = delete;
  ~Float() { mpfr_clear(value); }
  mpfr_t value;
};

// An inexact result is cut toward zero and given one more bit, so it rounds in any format as the true one does.
// `settled` says that the arguments were held exactly, so that this is so.
Value transcendental(const std::string& name, const std::vector<Value>& arguments, bool& settled) {
  using Unary = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
  static const std::map<std::string, Unary> kUnary = {
      {"sqrt", mpfr_sqrt}, {"exp", mpfr_exp},     {"log", mpfr_log},     {"sin", mpfr_sin},   {"cos", mpfr_cos},
      {"tan", mpfr_tan},   {"asin", mpfr_asin},   {"acos", mpfr_acos},   {"atan", mpfr_atan}, {"tanh", mpfr_tanh},
      {"exp2", mpfr_exp2}, {"log1p", mpfr_log1p}, {"expm1", mpfr_expm1}, {"log2", mpfr_log2}, {"log10", mpfr_log10},
      {"cbrt", mpfr_cbrt}, {"sinh", mpfr_sinh},   {"cosh", mpfr_cosh},   {"erf", mpfr_erf}};
  Float x(kBits), y(kBits), z(kBits);
  settled = true;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const int moved = mpfr_set_q(i == 0 ? x.value : y.value, arguments[i].number.get_mpq_t(), MPFR_RNDN);
    settled = settled && moved == 0 && !arguments[i].approximate;
  }
  // Near 1, and far out, a function may magnify the doubt in its argument.
  if (!settled && name != "sqrt" && arguments[0].number != 0) {
    compare({abs(arguments[0].number), true}, {1});
    if (binade(arguments[0].number) > 60) throw Undecided{};
  }
  const int inexact = name == "PI"      ? mpfr_const_pi(z.value, MPFR_RNDZ)
                      : name == "pow"   ? mpfr_pow(z.value, x.value, y.value, MPFR_RNDZ)
                      : name == "atan2" ? mpfr_atan2(z.value, x.value, y.value, MPFR_RNDZ)
                                        : kUnary.at(name)(z.value, x.value, MPFR_RNDZ);
  if (mpfr_number_p(z.value) == 0) throw Fault{name + " is undefined"};
  if (mpfr_zero_p(z.value) != 0) {
    if (inexact != 0) throw Undecided{};
    return {0};
  }
  const long exponent = mpfr_get_exp(z.value);
  if (exponent > kLargestExponent) return {mpfr_sgn(z.value) * two_to(kLargestExponent + 1), true};
  if (exponent < -kLargestExponent) throw Undecided{};
  Value result{0, inexact != 0 || !settled};
  mpfr_get_q(result.number.get_mpq_t(), z.value);
  if (inexact != 0) result.number += sgn(result.number) * two_to(exponent - kBits - 1);
  const bool periodic = name == "sin" || name == "cos" || name == "tan";
  if (!settled && periodic && std::labs(exponent) > 120 && abs(arguments[0].number) > 1) throw Undecided{};
  return result;
}

class Interpreter {
 public:
  Interpreter(const Problem& problem, bool rounds, std::uint64_t library)
      : problem_(problem), rounds_(rounds), library_(library) {}

  [[nodiscard]] Value rounded(Value value, const Format& format, bool settled = false) const {
    if (rounds_ && !format.real()) {
      const mpq_class doubt = settled ? mpq_class(0) : value.doubt(), result = format.round(value.number - doubt);
      if (doubt != 0 && result != format.round(value.number + doubt)) throw Undecided{};
      if (result != 0 && binade(result) > format.emax) throw Fault{"overflow"};
      value = {result};
    } else if (value.number != 0 && std::labs(binade(value.number)) > kLargestExponent) {
      throw Undecided{};
    } else if (mpz_size(value.number.get_num_mpz_t()) > 64 && mpz_size(value.number.get_den_mpz_t()) > 64) {
      value = {Format{kBits, 1 << 20}.round(value.number), true};
    }
    value.format = format;
    if (abs(value.number) > largest) largest = abs(value.number);
    return value;
  }

  [[nodiscard]] Value evaluate(const Tree& tree, const Scope& scope, const Format& format) const {
    if (tree.number) return rounded({*tree.number}, format);
    if (!tree.word.empty()) return named(tree.word, scope, format);
    const std::string& head = tree[0].word;
    if (head == "!") return evaluate(tree.items.back(), scope, annotated(format, tree));
    if (head == "let" || head == "let*") return evaluate(tree[2], bound(tree[1], 1, head, scope, format), format);
    if (head == "while" || head == "while*" || head == "for" || head == "for*") return loop(tree, scope, format);
    if (head == "if") {
      Value value = evaluate(tree[evaluate(tree[1], scope, format).number != 0 ? 2 : 3], scope, format);
      value.format.reset();
      return value;
    }
    if (head == "digits") {
      Value value{tree[1].number.value()};
      const Value base{tree[3].number.value()};
      const int exponent = std::stoi(tree[2].word);
      for (int i = 0; i < std::abs(exponent); ++i) value = exponent > 0 ? product(value, base) : quotient(value, base);
      return rounded(value, format);
    }
    std::vector<Value> operands;
    for (std::size_t i = 1; i < tree.items.size(); ++i) operands.push_back(evaluate(tree[i], scope, format));
    for (const Tree& callee : problem_.callees) {
      if (callee[1].word == head) return call(callee, operands, annotated(format, callee));
    }
    if (operands.size() > 2 && head.size() == 1 && head.find_first_of("+-*/") == 0) {
      Value so_far = operands[0];
      for (std::size_t i = 1; i < operands.size(); ++i)
        so_far = rounded(arithmetic(head, {so_far, operands[i]}).value(), format);
      return so_far;
    }
    if (head == "array") return {0, false, std::nullopt, std::make_shared<const std::vector<Value>>(operands)};
    if (head == "ref") return element(operands.at(0), decided(operands.at(1)));
    if (const std::optional<bool> truth = condition(head, operands)) return {*truth ? 1 : 0};
    if (const std::optional<Value> exact = arithmetic(head, operands)) return rounded(*exact, format);
    if (const std::optional<Value> exact = stepwise(head, operands, format.mode)) return rounded(*exact, format);
    return function(head, operands, format);
  }

  mutable mpq_class largest;  // of the results so far
  mutable std::vector<mpq_class> decisions;

 private:
  Value decided(Value value) const {
    decisions.push_back(value.number);
    return value;
  }

  [[nodiscard]] Value named(const std::string& name, const Scope& scope, const Format& format) const {
    if (const auto variable = scope.find(name); variable != scope.end()) return variable->second;
    if (name == "NAN") throw Fault{"NAN is reached"};
    if (name == "TRUE" || name == "FALSE") return {name == "TRUE" ? 1 : 0};
    bool settled = false;
    if (name == "PI") return rounded(transcendental(name, {{1}}, settled), format);
    static const std::map<std::string, std::string> kConstants = {
        {"E", "(exp 1)"},           {"LN2", "(log 2)"},       {"LN10", "(log 10)"},
        {"LOG2E", "(log2 E)"},      {"LOG10E", "(log10 E)"},  {"SQRT2", "(sqrt 2)"},
        {"SQRT1_2", "(/ 1 SQRT2)"}, {"PI_2", "(acos 0)"},     {"PI_4", "(atan 1)"},
        {"M_1_PI", "(/ 1 PI)"},     {"M_2_PI", "(/ 1 PI_2)"}, {"M_2_SQRTPI", "(/ 1 (sqrt PI_4))"}};
    return rounded(evaluate(parse(kConstants.at(name)), {}, Format{0, 0}), format);
  }

  // Binds each name to the expression in the given column of its binding; in turn if the form's name has a star.
  [[nodiscard]] Scope bound(const Tree& bindings, std::size_t column, const std::string& form, const Scope& scope,
                            const Format& format) const {
    Scope inner = scope;
    for (const Tree& binding : bindings.items) {
      inner.insert_or_assign(binding[0].word, evaluate(binding[column], form.back() == '*' ? inner : scope, format));
    }
    return inner;
  }

  [[nodiscard]] Value loop(const Tree& tree, const Scope& outer, const Format& format) const {
    const std::string& form = tree[0].word;
    Scope scope = bound(tree[2], 1, form, outer, format);
    if (form[0] == 'w') {
      for (int trips = 0; evaluate(tree[1], scope, format).number != 0; ++trips) {
        if (trips > kMostTrips) throw Undecided{};
        scope = bound(tree[2], 2, form, scope, format);
      }
      for (const Tree& binding : tree[2].items) scope.at(binding[0].word).format.reset();
    } else {
      const std::function<void(std::size_t)> nest = [&](std::size_t depth) {
        if (depth == tree[1].items.size()) {
          scope = bound(tree[2], 2, form, scope, format);
          return;
        }
        const mpq_class count = evaluate(tree[1][depth][1], outer, format).number;
        if (count > 200) throw Undecided{};
        for (int index = 0; index < count; ++index) {
          scope.insert_or_assign(tree[1][depth][0].word, Value{index});
          nest(depth + 1);
        }
      };
      nest(0);
    }
    return evaluate(tree[3], scope, format);
  }

  [[nodiscard]] Value call(const Tree& callee, const std::vector<Value>& operands, const Format& format) const {
    Scope scope;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      const Tree& argument = callee[2][i];
      if (argument.word.empty()) {
        scope.emplace(argument.items.back().word, rounded(operands[i], annotated(format, argument)));
      } else {
        scope.emplace(argument.word, operands[i]);
      }
    }
    return evaluate(callee.items.back(), scope, format);
  }

  std::optional<bool> condition(const std::string& head, const std::vector<Value>& operands) const {
    const auto is_true = [](const Value& value) { return value.number != 0; };
    if (head == "not") return !is_true(operands.at(0));
    if (head == "and") return std::ranges::all_of(operands, is_true);
    if (head == "or") return std::ranges::any_of(operands, is_true);
    if (head.find_first_of("<>=") == std::string::npos) return std::nullopt;
    bool holds = true;
    for (std::size_t j = 1; j < operands.size(); ++j) {
      for (std::size_t i = head == "!=" ? 0 : j - 1; i < j; ++i) {
        const int order = compare(operands[i], operands[j]);
        const bool allowed = head.find(order < 0 ? '<' : order > 0 ? '>' : '=') != std::string::npos;
        holds = holds && allowed != (head == "!=");
        decisions.emplace_back(order);
      }
    }
    return holds;
  }

  static std::optional<Value> arithmetic(const std::string& head, const std::vector<Value>& operands) {
    const Value& a = operands.at(0);
    if (head == "cast") return a;
    if (head == "fabs") return a.number < 0 ? negated(a) : a;
    if (head == "-") return operands.size() == 1 ? negated(a) : sum(a, negated(operands[1]));
    if (head == "+") return sum(a, operands.at(1));
    if (head == "*") return product(a, operands.at(1));
    if (head == "/") return quotient(a, operands.at(1));
    if (head == "fma") return sum(product(a, operands.at(1)), operands.at(2));
    if (head == "fmin" || head == "fmax") return (compare(a, operands.at(1)) < 0) == (head == "fmin") ? a : operands[1];
    return std::nullopt;
  }

  // The operations whose results jump, and scaling. `mode` is the context's.
  std::optional<Value> stepwise(const std::string& head, const std::vector<Value>& operands,
                                const std::string& mode) const {
    const Value &a = operands.at(0), &b = operands.back();
    if (head == "floor") return decided(integer(a, "toNegative"));
    if (head == "ceil") return decided(integer(a, "toPositive"));
    if (head == "trunc") return decided(integer(a, "toZero"));
    if (head == "round") return decided(integer(a, "nearestAway"));
    if (head == "nearbyint" || head == "rint") return decided(integer(a, mode));
    if (head == "fmod" || head == "remainder") {
      const Value whole = decided(integer(quotient(a, b), head == "fmod" ? "toZero" : "nearestEven"));
      return sum(a, negated(product(whole, b)));
    }
    if (head == "copysign") {
      if (b.number == 0 && a.number != 0 && library_ == 0) throw Undecided{};
      const bool zero_is_negative = (library_ >> ((2 * decisions.size() + (rounds_ ? 1 : 0)) % 64) & 1) != 0;
      const bool negative = b.number == 0 ? zero_is_negative : b.number < 0;
      decisions.emplace_back(negative ? 1 : 0);
      return (a.number < 0) == negative ? a : negated(a);
    }
    if (head != "ldexp") return std::nullopt;
    if (abs(b.number) > kLargestExponent) throw Undecided{};
    bool settled = false;
    return product(a, transcendental("exp2", {b}, settled));
  }

  [[nodiscard]] Value function(const std::string& name, const std::vector<Value>& operands,
                               const Format& format) const {
    const Value &a = operands.at(0), &b = operands.back();
    bool settled = false;
    Value exact{1};
    if (name == "pow" && !b.approximate && b.number.get_den() == 1 && abs(b.number) <= 64) {
      for (int i = 0; i < abs(b.number); ++i) exact = b.number > 0 ? product(exact, a) : quotient(exact, a);
    } else if (name == "hypot") {
      exact = transcendental("sqrt", {sum(product(a, a), product(b, b))}, settled);
    } else if (name == "atan2" && a.number == 0 && b.number == 0) {
      throw Fault{"atan2 is undefined"};
    } else {
      exact = transcendental(name, operands, settled);
    }
    if (!rounds_ || format.real() || name == "sqrt" || !problem_.libm_ulps) return rounded(exact, format, settled);
    Value nearest = rounded(exact, {format.precision, format.emax}, settled);
    if (library_ == 0) return nearest;

    // A library is a function: the same call always errs the same way.
    const std::size_t hash =
        std::hash<std::string>()(name + print(a.number) + print(b.number) + std::to_string(library_));
    const mpq_class reach = *problem_.libm_ulps * format.ulp(abs(exact.number) - exact.doubt()) - exact.doubt();
    const mpq_class wrong = hash % 2 == 0 ? format.floor(exact.number + reach) : format.ceiling(exact.number - reach);
    if (abs(wrong - exact.number) > reach || !format.holds(wrong)) throw Undecided{};
    return {wrong, false, format};
  }

  const Problem& problem_;
  bool rounds_;
  std::uint64_t library_;
};

void measure(const Problem& problem, const std::optional<Format>& format, Observation& seen) {
  const std::string& claim = problem.claim;
  const mpq_class size = abs(seen.real);
  mpq_class error = abs(seen.computed - seen.real);
  if (!problem.modulus.empty()) {
    const Value period = Interpreter(problem, false, 0).evaluate(parse(problem.modulus), {}, {});
    const mpq_class turns = integer({error / period.number}, "nearestEven").number;
    error = abs(error - turns * period.number);
    seen.doubt += turns * period.doubt();
  }
  const bool zero = problem.may_be_zero && size == 0 && seen.doubt == 0;
  if (zero && claim == "rel-error") {
    seen.least = seen.most = error == 0 ? 0 : two_to(10 * kLargestExponent);
    return;
  }
  mpq_class large = 1, small = 1;  // bounds on the unit in which the error counts
  if (claim == "rel-error" || claim == "ulp-error") {
    if ((size <= seen.doubt && !zero) || (claim == "ulp-error" && (!format || format->real()))) return;
    large = size + seen.doubt;
    small = size - seen.doubt;
  }
  if (claim == "ulp-error") {
    large = format->ulp(large);
    small = format->ulp(small);
  }
  seen.scale /= small;
  seen.least = (error - seen.doubt) / large;
  seen.most = (error + seen.doubt) / small;
}

}  // namespace

Oracle::Oracle(const Problem& problem)
    : problem_(problem),
      precondition_(parse(problem.precondition())),
      format_(problem.format()),
      one_format_(problem.callees.empty() && problem.program().find("(! ") == std::string::npos) {
  for (const Argument& argument : problem.arguments) formats_.push_back(problem.format_of(argument));
}

Observation Oracle::observe(const Sample& sample) const {
  const Interpreter reals(problem_, false, sample.library), floats(problem_, true, sample.library);
  Observation seen;
  seen.kind = Observation::Outside;
  Scope truths, readings;
  for (std::size_t i = 0; i < formats_.size(); ++i) {
    const mpq_class &truth = sample.inputs[i], &reading = sample.readings[i];
    if (abs(truth - reading) > problem_.arguments[i].uncertainty) return seen;
    const bool on_grid = !problem_.real_inputs || formats_[i].integer();
    if (on_grid && !(formats_[i].holds(truth) && formats_[i].holds(reading))) return seen;
    truths.emplace(problem_.arguments[i].name, Value{truth});
  }
  try {
    if (reals.evaluate(precondition_, truths, Format{}).number == 0) return seen;
    seen.kind = Observation::Fault;
    reals.decisions.clear();
    for (std::size_t i = 0; i < formats_.size(); ++i) {
      readings.emplace(problem_.arguments[i].name, floats.rounded({sample.readings[i]}, formats_[i]));
    }
    const Value computed = floats.evaluate(problem_.body, readings, format_);
    const Value real = reals.evaluate(problem_.spec ? *problem_.spec : problem_.body, truths, format_);
    seen = {Observation::Result,
            "",
            real.number,
            computed.number,
            real.doubt() + computed.doubt(),
            {},
            {},
            reals.largest,
            reals.decisions == floats.decisions};
    measure(problem_, one_format_ || (computed.format && computed.format->real()) ? format_ : computed.format, seen);
  } catch (const Fault& fault) {
    seen.fault = fault.what;
  } catch (const Undecided&) {
    seen.kind = Observation::Undecided;
  }
  return seen;
}

}  // namespace fpcert::tests::property
