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

TermId Terms::add(Term::Kind kind, std::string_view text, Format format) {
  Term& term = terms_.emplace_back();
  term.kind = kind;
  term.text = text;
  term.format = format;
  term.position = position;
  term.branch = kind == Term::Kind::Operation ? branch : 0;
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

std::vector<TermId> Terms::below(TermId root) const {
  std::set<TermId> seen{root};
  // Operands are smaller, so they are added ahead of this walk downward.
  for (auto id = seen.end(); id != seen.begin();) {
    const std::vector<TermId>& operands = terms_[*--id].operands;
    seen.insert(operands.begin(), operands.end());
  }
  return {seen.begin(), seen.end()};
}

std::vector<TermId> Terms::inputs_of(TermId root) const {
  std::vector<TermId> ids = below(root);
  std::erase_if(ids, [this](TermId id) { return !terms_[id].is_input(); });
  return ids;
}

std::optional<mpq_class> Terms::constant(TermId root) const {
  std::map<TermId, mpq_class> values;
  for (const TermId id : below(root)) {
    const Term& term = terms_[id];
    std::vector<mpq_class> operands;
    operands.reserve(term.operands.size());
    for (const TermId operand : term.operands) operands.push_back(values.at(operand));
    const std::optional<mpq_class> value = term.is_literal() ? term.value : result_of(term.text, operands);
    if (!value) return std::nullopt;
    values[id] = rounded(*value, term.format);
  }
  return values.at(root);
}

std::optional<Function> function_named(std::string_view name) {
  static constexpr std::array<Function, 17> kFunctions{{{"sqrt", 1, false},
                                                        {"fabs", 1, false},
                                                        {"fmin", 2, false},
                                                        {"fmax", 2, false},
                                                        {"fma", 3, false},
                                                        {"exp", 1, true},
                                                        {"log", 1, true},
                                                        {"sin", 1, true},
                                                        {"cos", 1, true},
                                                        {"tan", 1, true},
                                                        {"asin", 1, true},
                                                        {"acos", 1, true},
                                                        {"atan", 1, true},
                                                        {"tanh", 1, true},
                                                        {"atan2", 2, true},
                                                        {"hypot", 2, true},
                                                        {"pow", 2, true}}};
  const auto found = std::ranges::find(kFunctions, name, &Function::name);
  return found == kFunctions.end() ? std::nullopt : std::optional(*found);
}

}  // namespace fpcert::frontend::translation
