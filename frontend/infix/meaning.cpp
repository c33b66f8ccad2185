// In a precondition, arithmetic on numbers is done at once, so that indices and quantifiers' bounds are known.
#include "frontend/infix/meaning.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <optional>
#include <set>

#include "frontend/syntax/reader.hpp"

namespace fpcert::frontend::infix {
namespace {

using Kind = Expression::Kind;
using translation::Format;
using translation::Term;
using translation::TermId;

constexpr int kMaxShift = 1024;

// These say nothing about ranges. Inputs are always taken to be finite, valid and separate.
bool is_about_memory(const Expression& expression) {
  static const std::set<std::string> kNames{"\\valid",       "\\valid_read", "\\separated",
                                            "\\initialized", "\\is_finite",  "\\true"};
  const bool null_test = expression.kind == Kind::Chain && expression.operands.size() == 3 &&
                         expression.operands[1].text == "!=" && expression.operands[2].text == "\\null";
  return null_test || kNames.contains(expression.text);
}

bool is_condition(const Expression& expression) {
  const std::string& text = expression.text;
  return expression.kind == Kind::Chain || expression.kind == Kind::Forall || text == "&&" || text == "||" ||
         text == "==>" || text == "!";
}

bool holds(const std::string& sign, const mpq_class& left, const mpq_class& right) {
  if (sign == "!=") return left != right;
  return sign.find(left < right ? '<' : left > right ? '>' : '=') != std::string::npos;
}

}  // namespace

std::string fpcore_spelling(std::string_view literal) {
  std::string text(literal);
  std::ranges::transform(text, text.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  const std::size_t point = text.find('.');
  const char exponent = text.starts_with("0x") ? 'p' : 'e';
  if (point != std::string::npos && (point + 1 == text.size() || text[point + 1] == exponent)) text.erase(point, 1);
  return text;
}

Meaning::Meaning(translation::Terms& terms, Dialect dialect, Variables variables, Locator locate, const Limits& limits)
    : terms_(terms),
      dialect_(dialect),
      format_(dialect == Dialect::Formula ? Format::Binary64 : Format::Exact),
      variables_(std::move(variables)),
      locate_(std::move(locate)),
      limits_(limits) {}

TermId Meaning::make(const Expression& at, std::string_view operation, std::vector<TermId> operands) {
  terms_.position = locate_(at.offset);
  return terms_.operation(operation, format_, std::move(operands));
}

TermId Meaning::exact(const mpq_class& value, bool is_integer) {
  const TermId id = terms_.literal(value, Format::Exact);
  if (is_integer) terms_[id].range = {value.get_num(), value.get_num()};
  return id;
}

TermId Meaning::literal(const Expression& expression) {
  std::string text = expression.text;
  const bool hexadecimal = text.starts_with("0x") || text.starts_with("0X");
  const bool is_integer = text.find_first_of(hexadecimal ? ".pP" : ".eE") == std::string::npos;
  const std::size_t end = text.find_last_not_of(is_integer ? "uUlL" : "fFlL") + 1;
  const bool single = !is_integer && (text.substr(end) == "f" || text.substr(end) == "F");
  if (dialect_ == Dialect::Formula && end < text.size()) {
    throw Mistake(expression.offset, fmt::format("`{}` is not a number: write products with *, and no suffix", text));
  }
  text = fpcore_spelling(text.substr(0, end));
  std::optional<mpq_class> value;
  try {
    value = read_number(text, limits_);
  } catch (const Refusal& refusal) {
    throw Mistake(expression.offset, refusal.what());
  }
  if (!value) throw Mistake(expression.offset, fmt::format("`{}` is not a number", expression.text));
  if (is_integer && !hexadecimal && text.size() > 1 && text[0] == '0') {
    throw Mistake(expression.offset, fmt::format("`{}` would be octal in C: leave out the leading 0", text));
  }
  if (dialect_ != Dialect::Formula && is_integer) return exact(*value, true);
  // As in ACSL, 0.1f is a float, and 0.1 a real number.
  return single ? exact(rounded(*value, Format::Binary32), false) : terms_.literal(*value, format_, text);
}

TermId Meaning::named(const Expression& expression) {
  const std::string& name = expression.text;
  if (const auto found = quantified_.find(name); found != quantified_.end()) return exact(found->second, true);
  try {
    return variables_(expression, *this);
  } catch (const Unknown&) {
    if (name != "\\pi" && (dialect_ == Dialect::Acsl || (name != "pi" && name != "PI"))) throw;
    return make(expression, "PI", {});
  }
}

TermId Meaning::call(const Expression& expression) {
  std::string name = expression.text.substr(expression.text.starts_with('\\') ? 1 : 0);
  if (name == "abs" || name == "min" || name == "max") name.insert(0, "f");
  if (name == "scalbn") name = "ldexp";
  const std::optional<translation::Function> function = translation::function_named(name);
  if (!function) throw Inexpressible(expression.offset, fmt::format("`{}` is not a known function", expression.text));
  // A clause that version 1 left out stays out, so that its certificates still match their sources.
  if (function->version > 1 && dialect_ == Dialect::Acsl && !specifying_) {
    throw Inexpressible(expression.offset, fmt::format("`{}` is not read in a contract", expression.text));
  }
  if (function->arity != expression.operands.size()) {
    throw Mistake(expression.offset, fmt::format("`{}` takes {} argument{}", expression.text, function->arity,
                                                 function->arity == 1 ? "" : "s"));
  }
  std::vector<TermId> operands;
  operands.reserve(function->arity);
  for (const Expression& operand : expression.operands) operands.push_back(number(operand));
  const bool integers = std::ranges::all_of(operands, [this](TermId id) { return terms_[id].range.has_value(); });
  const TermId id = make(expression, name, std::move(operands));
  // Of integers, ACSL's \abs, \min and \max are integers. C's fabs, fmin and fmax are not.
  if (integers && name.starts_with('f') && expression.text.find('f') == std::string::npos) terms_[id].range.emplace();
  return id;
}

TermId Meaning::cast(const Expression& expression) {
  const Term& operand = terms_[number(expression.operands[0])];
  const std::string& type = expression.text;
  if (dialect_ == Dialect::Formula || !operand.is_literal()) {
    throw Inexpressible(expression.offset, "a cast can only be applied to a constant, in a precondition");
  }
  // What does not fit would wrap, at a width that depends on the target.
  if (type == "int" && !mpz_class(operand.value).fits_sint_p()) {
    throw Inexpressible(expression.offset, "this does not fit in an int");
  }
  if (type.starts_with("int")) return exact(mpz_class(operand.value), true);
  const Format format = type == "float" ? Format::Binary32 : type == "double" ? Format::Binary64 : Format::Exact;
  return exact(rounded(operand.value, format), false);
}

// As in ACSL, integers have no width, and >> rounds down.
TermId Meaning::on_bits(const Expression& at, TermId left, TermId right) {
  if (dialect_ == Dialect::Formula) throw Mistake(at.offset, fmt::format("`{}` is only for preconditions", at.text));
  const std::optional<mpq_class> first = terms_.constant(left), second = terms_.constant(right);
  if (!first || !second || !terms_[left].range || !terms_[right].range) {
    throw Inexpressible(at.offset, fmt::format("`{}` is supported only on constant integers", at.text));
  }
  const mpz_class &a = first->get_num(), &b = second->get_num();
  if (at.text == "&") return exact(mpz_class(a & b), true);
  if (at.text == "|") return exact(mpz_class(a | b), true);
  if (b < 0 || b > kMaxShift) throw Mistake(at.offset, fmt::format("a shift must be by 0 to {} bits", kMaxShift));
  return exact(at.text == "<<" ? mpz_class(a << b.get_ui()) : mpz_class(a >> b.get_ui()), true);
}

TermId Meaning::arithmetic(const Expression& at, std::vector<TermId> operands) {
  if (at.text == "<<" || at.text == ">>" || at.text == "&" || at.text == "|")
    return on_bits(at, operands[0], operands[1]);
  const Term &left = terms_[operands[0]], &right = terms_[operands.back()];
  const bool known = dialect_ != Dialect::Formula && left.is_literal() && right.is_literal();
  const bool integers = dialect_ != Dialect::Formula && left.range && right.range;
  const bool divides = at.text == "/" || at.text == "%";
  if (at.text == "^" && dialect_ != Dialect::Acsl && dialect_ != Dialect::Expanded) {
    return make(at, "pow", std::move(operands));
  }
  if (known && divides && right.value == 0) throw Mistake(at.offset, "this divides by zero");
  const std::optional<mpq_class> dividend = integers && divides ? terms_.constant(operands[0]) : std::nullopt;
  const std::optional<mpq_class> divisor = dividend ? terms_.constant(operands[1]) : std::nullopt;
  bool whole = !divides;  // whether integers give an integer, with nothing dropped
  if (divisor && *divisor != 0) {
    const mpz_class quotient = dividend->get_num() / divisor->get_num();
    const mpz_class rest = dividend->get_num() % divisor->get_num();
    if (at.text == "%") return exact(rest, true);
    whole = rest == 0;
    if (!whole && dialect_ == Dialect::Acsl) return exact(quotient, true);
    if (!whole && dialect_ == Dialect::Expanded) {
      throw Mistake(at.offset, "C would drop the remainder of this division of integers: write the number instead");
    }
  }
  if (at.text == "^" || at.text == ".." || at.text == "%" || (integers && !whole && dialect_ == Dialect::Acsl)) {
    throw Inexpressible(at.offset, fmt::format("`{}` is not supported on these operands", at.text));
  }
  const TermId id = make(at, at.text, std::move(operands));
  if (known) return exact(*terms_.constant(id), integers && whole);
  // Only the presence of this range matters: it marks an integer.
  if (integers && whole) terms_[id].range.emplace();
  return id;
}

TermId Meaning::choice(const Expression& expression) {
  const TermId test = condition(expression.operands[0]);
  const std::size_t outer = terms_.branch, arms = terms_.new_arms();
  terms_.branch = arms;
  const TermId first = number(expression.operands[1]);
  terms_.branch = arms + 1;
  const TermId second = number(expression.operands[2]);
  terms_.branch = outer;
  terms_.position = locate_(expression.offset);
  return terms_.choice(test, arms, first, second);
}

TermId Meaning::number(const Expression& expression) {
  if (is_condition(expression)) throw Mistake(expression.offset, "this is a condition, where a number is needed");
  terms_.position = locate_(expression.offset);
  const std::vector<Expression>& operands = expression.operands;
  switch (expression.kind) {
    case Kind::Number: return literal(expression);
    case Kind::Name: return named(expression);
    case Kind::Call: return call(expression);
    case Kind::Cast: return cast(expression);
    case Kind::Binary: return arithmetic(expression, {number(operands[0]), number(operands[1])});
    case Kind::Choice:
      if (dialect_ == Dialect::Formula || specifying_) return choice(expression);
      throw Inexpressible(expression.offset, "`?:` is not supported in a precondition");
    case Kind::Prefix:
      if (expression.text == "+") return number(operands[0]);
      if (expression.text == "-") return arithmetic(expression, {number(operands[0])});
      break;
    default: break;
  }
  return variables_(expression, *this);
}

TermId Meaning::specification(const Expression& expression) {
  Meaning wider = *this;
  wider.specifying_ = true;
  return wider.number(expression);
}

mpz_class Meaning::index(const Expression& expression) {
  const Term& term = terms_[number(expression)];
  if (term.is_literal() && term.value.get_den() == 1) return term.value.get_num();
  throw Inexpressible(expression.offset, "this must be a constant integer");
}

TermId Meaning::condition(const Expression& expression) {
  const std::vector<Expression>& operands = expression.operands;
  if (expression.text == "!") return make(expression, "not", {condition(operands[0])});
  if (expression.text == "||") return make(expression, "or", {condition(operands[0]), condition(operands[1])});
  if (expression.text == "==>") {
    return make(expression, "or", {make(expression, "not", {condition(operands[0])}), condition(operands[1])});
  }
  std::vector<TermId> all;
  add_conjuncts(expression, all);
  if (all.empty()) throw Inexpressible(expression.offset, "this says nothing about a range");
  return all.size() == 1 ? all[0] : make(expression, "and", all);
}

void Meaning::add_comparisons(const Expression& chain, std::vector<TermId>& conjuncts) {
  std::string signs;
  std::vector<TermId> run{number(chain.operands[0])};
  for (std::size_t i = 1; i < chain.operands.size(); i += 2) {
    const Expression& sign = chain.operands[i];
    signs += sign.text;
    const auto has = [&signs](char c) { return signs.find(c) != std::string::npos; };
    if (i > 1 && (has('!') || (has('<') && has('>')))) {
      throw Mistake(sign.offset, "the comparisons of a chain must all point one way: split it with &&");
    }
    run.push_back(number(chain.operands[i + 1]));
    if (i + 2 < chain.operands.size() && chain.operands[i + 2].text == sign.text) continue;
    conjuncts.push_back(make(sign, sign.text, run));
    run = {run.back()};
  }
}

// \forall integer i, j; LOW <= i < HIGH && ... ==> BODY. Each variable runs between the ends of a chain that holds it.
void Meaning::add_instances(const Expression& forall, std::size_t variable, std::vector<TermId>& conjuncts) {
  const Expression& body = forall.operands.back();
  const Inexpressible shapeless(forall.offset, "only `\\forall integer i; LOW <= i < HIGH ==> ...` is supported");
  if (body.text != "==>") throw Inexpressible(shapeless);
  const std::vector<const Expression*> guards = conjuncts_of(body.operands[0]);
  std::optional<mpz_class> low, high;
  const bool complete = variable + 1 == forall.operands.size();
  const auto is_open = [&](const Expression& operand) {
    return std::any_of(forall.operands.begin() + static_cast<std::ptrdiff_t>(variable), forall.operands.end() - 1,
                       [&](const Expression& name) { return operand.kind == Kind::Name && operand.text == name.text; });
  };
  for (const Expression* guard : guards) {
    if (guard->kind != Kind::Chain) throw Inexpressible(shapeless);
    const std::vector<Expression>& parts = guard->operands;
    for (std::size_t i = 0; i < parts.size(); i += 2) {
      if (complete && i > 0 && !holds(parts[i - 1].text, index(parts[i - 2]), index(parts[i]))) return;
      if (complete || parts[i].text != forall.operands[variable].text || parts[1].text == "!=") continue;
      const bool rising = !parts[1].text.starts_with('>');
      if (!is_open(parts.front())) (rising ? low : high) = index(parts.front());
      if (!is_open(parts.back())) (rising ? high : low) = index(parts.back());
    }
  }
  if (complete) return add_conjuncts(body.operands[1], conjuncts);
  const std::string& name = forall.operands[variable].text;
  if (!low || !high || quantified_.contains(name)) throw Inexpressible(shapeless);
  for (mpz_class value = *low; value <= *high; ++value) {
    if (++instances_ > limits_.unrolling) {
      throw Mistake(forall.offset,
                    past_limit({}, "this has too many instances", "unrolling", limits_.unrolling).what());
    }
    quantified_[name] = value;
    add_instances(forall, variable + 1, conjuncts);
  }
  quantified_.erase(name);
}

void Meaning::add_conjuncts(const Expression& expression, std::vector<TermId>& conjuncts) {
  for (const Expression* part : conjuncts_of(expression)) {
    if (is_about_memory(*part)) continue;
    if (part->kind == Kind::Chain) {
      add_comparisons(*part, conjuncts);
    } else if (part->kind == Kind::Forall) {
      if (part->operands.size() > 16) throw Inexpressible(part->offset, "this quantifier has too many variables");
      add_instances(*part, 0, conjuncts);
    } else if (is_condition(*part)) {
      conjuncts.push_back(condition(*part));
    } else {
      throw Inexpressible(part->offset, fmt::format("`{}` is not a comparison, such as `0 <= x <= 1`", part->text));
    }
  }
}

}  // namespace fpcert::frontend::infix
