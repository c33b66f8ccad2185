// Makes terms, and answers the few questions that the front ends ask of them.
#include "frontend/translation/terms.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "frontend/syntax/context.hpp"
#include "frontend/syntax/numbers.hpp"

namespace fpcert::frontend::translation {
namespace {

std::optional<mpq_class> result_of(const std::string& name, const std::vector<mpq_class>& operands) {
  if (name == "cast") return operands[0];
  if (name == "-" && operands.size() == 1) return -operands[0];
  if (name == "fabs") return abs(operands[0]);
  if (name == "fmin") return std::min(operands[0], operands[1]);
  if (name == "fmax") return std::max(operands[0], operands[1]);
  if (name == "+") return operands[0] + operands[1];
  if (name == "-") return operands[0] - operands[1];
  if (name == "*") return operands[0] * operands[1];
  if (name == "/" && operands[1] != 0) return operands[0] / operands[1];
  return std::nullopt;
}

}  // namespace

std::string_view name_of(Format format) {
  constexpr std::array<std::string_view, 5> kNames{"binary32", "binary64", "binary80", "binary128", "real"};
  return kNames.at(static_cast<std::size_t>(format));
}

mpq_class rounded(const mpq_class& value, Format format) {
  constexpr std::array<Context, 4> kContexts{{{24, 127}, kBinary64, {64, 16383}, {113, 16383}}};
  return format == Format::Exact ? value : round_to(kContexts.at(static_cast<std::size_t>(format)), value);
}

bool in_every_format(const mpq_class& value) { return abs(value) < 1e38 && rounded(value, Format::Binary32) == value; }

bool fits_integer_format(const IntegerRange& range) {
  return std::max<mpz_class>(-range.low, range.high) < mpz_class(1) << static_cast<unsigned>(kInteger.precision);
}

TermId Terms::add(Term::Kind kind, std::string_view text, Format format) {
  Term& term = terms_.emplace_back();
  term.kind = kind;
  term.text = text;
  term.format = format;
  term.position = position;
  const bool computed = kind == Term::Kind::Operation || kind == Term::Kind::Loop || kind == Term::Kind::Final;
  term.branch = computed || kind == Term::Kind::Unknown ? branch : 0;
  return terms_.size() - 1;
}

TermId Terms::input(Format format) { return add(Term::Kind::Input, "", format); }

TermId Terms::literal(const mpq_class& value, Format format, const std::string& spelling) {
  const TermId id = add(Term::Kind::Literal, spelling.empty() ? exact_text(value) : spelling, format);
  terms_[id].value = value;
  return id;
}

TermId Terms::operation(std::string_view name, Format format, std::vector<TermId> operands) {
  if (operands.size() == 1 && terms_[operands[0]].is_literal()) {
    // Rounding to nearest is symmetric, so a sign can go into the literal.
    const Term& only = terms_[operands[0]];
    if (name == "-" && only.format == format && only.value > 0) return literal(-only.value, format, "-" + only.text);
    if (name == "cast" && (only.format == Format::Exact || in_every_format(only.value))) {
      return literal(only.value, format, only.text);
    }
  }
  const TermId id = add(Term::Kind::Operation, name, format);
  terms_[id].operands = std::move(operands);
  return id;
}

TermId Terms::choice(TermId condition, std::size_t arms, TermId first, TermId second) {
  const TermId id = operation("if", std::max(terms_[first].format, terms_[second].format), {condition, first, second});
  terms_[id].arms = arms;
  return id;
}

std::size_t Terms::new_arms() {
  outer_arms_.insert(outer_arms_.end(), 2, branch);
  return outer_arms_.size() - 2;
}

// It has the narrowest format, so an `if` has that of its other arm.
TermId Terms::fault(const std::string& words) { return add(Term::Kind::Fault, words, Format::Binary32); }

TermId Terms::unknown(const std::string& words, Format format) {
  newer = true;
  return add(Term::Kind::Unknown, words, format);
}

TermId Terms::variable(TermId first, Format format) {
  const TermId id = add(Term::Kind::Variable, "", format);
  terms_[id].operands = {first};
  return id;
}

TermId Terms::loop(TermId test, std::size_t arms, std::vector<TermId> variables) {
  const TermId id = add(Term::Kind::Loop, "", Format::Exact);
  terms_[id].operands = {test};
  terms_[id].arms = arms;
  terms_[id].variables = std::move(variables);
  return id;
}

TermId Terms::final_value(TermId loop, TermId variable) {
  const TermId id = add(Term::Kind::Final, "", terms_[variable].format);
  terms_[id].operands = {loop, variable};
  terms_[id].range = terms_[variable].range;
  return id;
}

Terms::Shape Terms::shape_of(const std::string& name, Format format, const std::vector<TermId>& operands) const {
  std::vector<TermId> originals;
  originals.reserve(operands.size());
  for (const TermId operand : operands) originals.push_back(originals_[operand]);
  return {name, format, originals};
}

void Terms::find_originals() {
  for (TermId id = originals_.size(); id < terms_.size(); ++id) {
    const Term& term = terms_[id];
    if (term.kind == Term::Kind::Operation || term.kind == Term::Kind::Fault || term.is_literal()) {
      originals_.push_back(original_of_.emplace(shape_of(term.text, term.format, term.operands), id).first->second);
    } else {
      originals_.push_back(id);
    }
  }
}

bool Terms::is_open(std::size_t arm) const {
  std::size_t open = branch;
  while (open > arm) open = outer_arms_[open];
  return open == arm;
}

TermId Terms::shared(const std::string& name, Format format, const std::vector<TermId>& operands,
                     const std::function<TermId()>& make) {
  find_originals();
  const Shape shape = shape_of(name, format, operands);
  const auto found = shared_.find(shape);
  if (found != shared_.end() && is_open(terms_[found->second].branch)) return found->second;
  const TermId made = make();
  shared_[shape] = made;
  return made;
}

TermId Terms::shared_operation(const std::string& name, Format format, const std::vector<TermId>& operands) {
  return shared(name, format, operands, [&] { return operation(name, format, operands); });
}

void Terms::stop_sharing(TermId first) {
  std::erase_if(shared_, [first](const auto& entry) { return entry.second >= first; });
}

std::vector<TermId> Terms::below(std::vector<TermId> roots) const {
  std::set<TermId> seen;
  for (std::vector<TermId> pending = std::move(roots); !pending.empty();) {
    const TermId id = pending.back();
    pending.pop_back();
    if (!seen.insert(id).second) continue;
    const Term& term = terms_[id];
    pending.insert(pending.end(), term.operands.begin(), term.operands.end());
    if (term.next) pending.push_back(*term.next);
  }
  return {seen.begin(), seen.end()};
}

std::vector<TermId> Terms::inputs_of(TermId root) const {
  std::vector<TermId> ids = below(root);
  std::erase_if(ids, [this](TermId id) { return !terms_[id].is_input(); });
  return ids;
}

std::optional<Refusal> Terms::obstacle_to(TermId root, bool in_arms) const {
  for (const TermId id : below(root)) {
    const Term& term = terms_[id];
    if (term.kind == Term::Kind::Unknown && (in_arms || term.branch == 0)) return Refusal(term.position, term.text);
  }
  return std::nullopt;
}

bool Terms::is_of_version_1(TermId root) const {
  const auto is_old = [this](TermId id) {
    const Term& term = terms_[id];
    if (term.kind != Term::Kind::Operation) return term.is_input() || term.is_literal();
    const std::optional<Function> function = function_named(term.text);
    return function ? function->version == 1 : term.text != "ref";
  };
  return !newer && std::ranges::all_of(below(root), is_old);
}

bool Terms::is_made_of_literals(TermId root) const {
  for (TermId id = of_literals_.size(); id <= root; ++id) {
    const Term& term = terms_[id];
    const auto is_known = [this](TermId operand) -> bool { return of_literals_[operand]; };
    of_literals_.push_back(term.is_literal() ||
                           (term.kind == Term::Kind::Operation && std::ranges::all_of(term.operands, is_known)));
  }
  return of_literals_[root];
}

std::optional<mpq_class> Terms::constant(TermId root, Run run) const {
  if (!is_made_of_literals(root)) return std::nullopt;
  std::map<TermId, mpq_class> values;
  for (const TermId id : below(root)) {
    const Term& term = terms_[id];
    std::vector<mpq_class> operands;
    operands.reserve(term.operands.size());
    for (const TermId operand : term.operands) operands.push_back(values.at(operand));
    const std::optional<mpq_class> value = term.is_literal() ? term.value : result_of(term.text, operands);
    if (!value) return std::nullopt;
    values[id] = run == Run::Real ? *value : rounded(*value, term.format);
  }
  return values.at(root);
}

bool rounds_to_integer(std::string_view name) {
  return name == "floor" || name == "ceil" || name == "trunc" || name == "round" || name == "nearbyint" ||
         name == "rint";
}

std::optional<Function> function_named(std::string_view name) {
  static constexpr std::array<Function, 36> kFunctions{
      {{"sqrt", 1, false},     {"fabs", 1, false},         {"fmin", 2, false},         {"fmax", 2, false},
       {"fma", 3, false},      {"exp", 1, true},           {"log", 1, true},           {"sin", 1, true},
       {"cos", 1, true},       {"tan", 1, true},           {"asin", 1, true},          {"acos", 1, true},
       {"atan", 1, true},      {"tanh", 1, true},          {"atan2", 2, true},         {"hypot", 2, true},
       {"pow", 2, true},       {"exp2", 1, true, 2},       {"floor", 1, false, 2},     {"ceil", 1, false, 2},
       {"trunc", 1, false, 2}, {"round", 1, false, 2},     {"nearbyint", 1, false, 2}, {"rint", 1, false, 2},
       {"fmod", 2, false, 2},  {"remainder", 2, false, 2}, {"copysign", 2, false, 2},  {"ldexp", 2, false, 2},
       {"log1p", 1, true, 2},  {"expm1", 1, true, 2},      {"log2", 1, true, 2},       {"log10", 1, true, 2},
       {"cbrt", 1, true, 2},   {"sinh", 1, true, 2},       {"cosh", 1, true, 2},       {"erf", 1, true, 2}}};
  const auto found = std::ranges::find(kFunctions, name, &Function::name);
  return found == kFunctions.end() ? std::nullopt : std::optional(*found);
}

}  // namespace fpcert::frontend::translation
