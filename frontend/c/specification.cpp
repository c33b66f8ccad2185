// Finds the bounds on an error among the `ensures` clauses, and gives the names in them their values.
#include "frontend/c/specification.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "frontend/c/precondition.hpp"
#include "frontend/infix/meaning.hpp"
#include "frontend/syntax/numbers.hpp"

namespace fpcert::frontend::c {
namespace {

using infix::Expression;
using infix::Meaning;
using infix::Mistake;
using infix::SpecOptions;

constexpr const char* kBoundForms =
    R"(write `\abs(\result - (F)) <= BOUND` or `\abs(\result - (F)) <= BOUND * \abs(F)`, outside any behavior)";

constexpr const char* kNeedsAgainstSpec = "the bound in the `ensures`, which needs --against spec";

// `\abs(\result - function) <= bound`, either way round.
struct ErrorBound {
  std::string output;
  const Expression *function, *bound;
  bool strict;
};

bool is_binary(const Expression& expression, std::string_view sign) {
  return expression.kind == Expression::Kind::Binary && expression.text == sign;
}

// The x of `\abs(x)`, or null.
const Expression* inside_abs(const Expression& expression) {
  const bool is_abs = expression.text == "\\abs" || expression.text == "\\fabs" || expression.text == "fabs";
  const bool fits = is_abs && expression.kind == Expression::Kind::Call && expression.operands.size() == 1;
  return fits ? expression.operands.data() : nullptr;
}

bool mentions_result(const Expression& expression) {
  return expression.text == "\\result" || std::ranges::any_of(expression.operands, mentions_result);
}

// "result.v.2" for `\result.v[2]`. Empty for anything but the result or a part of it.
std::string output_at(const Expression& path) {
  if (path.kind == Expression::Kind::Name) return path.text == "\\result" ? "result" : "";
  const bool is_field = path.kind == Expression::Kind::Member && path.text == ".";
  const bool is_element = path.kind == Expression::Kind::Index && path.operands[1].kind == Expression::Kind::Number;
  const std::string whole = is_field || is_element ? output_at(path.operands[0]) : "";
  return whole.empty() ? "" : whole + "." + path.operands[1].text;
}

std::optional<ErrorBound> error_bound_in(const Expression& conjunct) {
  const std::vector<Expression>& parts = conjunct.operands;
  if (conjunct.kind != Expression::Kind::Chain || parts.size() != 3) return std::nullopt;
  const std::string& sign = parts[1].text;
  const bool rising = sign.starts_with('<');
  const Expression* difference = inside_abs(rising ? parts[0] : parts[2]);
  if (sign == "==" || sign == "!=" || difference == nullptr || !is_binary(*difference, "-")) return std::nullopt;
  for (const std::size_t side : {0U, 1U}) {
    const std::string output = output_at(difference->operands[side]);
    if (output.empty()) continue;
    return ErrorBound{output, &difference->operands[1 - side], &parts[rising ? 2 : 0], !sign.ends_with('=')};
  }
  return std::nullopt;
}

bool same_value(const translation::Terms& terms, TermId first, TermId second) {
  const translation::Term &a = terms[first], &b = terms[second];
  if (a.is_input() || b.is_input()) return first == second;
  if (a.is_literal() || b.is_literal()) return a.kind == b.kind && a.value == b.value;
  const auto same = [&terms](TermId x, TermId y) { return same_value(terms, x, y); };
  return a.text == b.text && std::ranges::equal(a.operands, b.operands, same);
}

// While this lives, the objects of one origin hold what they did on entry.
class EntryState {
 public:
  EntryState(Memory& memory, Origin origin) : memory_(memory) {
    for (std::size_t i = 1; i < memory.size(); ++i) {
      Object& object = memory.object({{i, 0}});
      if (object.origin == origin) object.written.swap(hidden_[i]);
    }
  }
  ~EntryState() {
    for (auto& [i, written] : hidden_) memory_.object({{i, 0}}).written.swap(written);
  }
  EntryState(const EntryState&) = delete;
  EntryState& operator=(const EntryState&) = delete;

 private:
  Memory& memory_;
  std::map<std::size_t, std::map<std::int64_t, Value>> hidden_;
};

// The grammar reads `\old(x)` as a call. As a prefix, it is handed to whatever gives names their values.
void mark_old(Expression& expression) {
  if (expression.text == "\\old" && expression.operands.size() == 1) expression.kind = Expression::Kind::Prefix;
  std::ranges::for_each(expression.operands, mark_old);
}

// Throws a Refusal at the first fault.
class SpecReader {
 public:
  explicit SpecReader(const Specified& subject) : subject_(subject), terms_(subject.machine.terms) {}

  // Its names mean the values on entry, as those of --pre do.
  void add_option(const std::string& given) {
    const Environment& environment = subject_.environment;
    const Position position = environment.unit.position(subject_.function.place);
    const std::string text = infix::SpecOption(given).formula;
    Expansion expansion;
    try {
      expansion = expand_macros(environment.unit, subject_.function.begin, text);
      const EntryState on_entry(subject_.machine.memory, Origin::Outside);
      Meaning meaning(
          terms_, expansion.changed ? infix::Dialect::Expanded : infix::Dialect::Precondition,
          names_in(subject_.function), [position](std::size_t) { return position; }, environment.limits);
      add_function(meaning.specification(infix::parse(expansion.text)), 0);
    } catch (const Mistake& mistake) {
      const std::size_t offset = expansion.origins.empty() ? mistake.offset() : expansion.origins.at(mistake.offset());
      throw Refusal(position, infix::OptionMistake("--spec", given, {offset, mistake.what()}).what());
    }
  }

  // Without `evaluate`, this only notes the bounds.
  void add_clause(const Postcondition& clause, bool evaluate) {
    const Unit& unit = subject_.environment.unit;
    const Remark& remark = clause.remark;
    Expansion expansion;
    const auto at = [&](std::size_t offset, const std::string& message) {
      return refusal_in(unit, remark, expansion.origins.empty() ? offset : expansion.origins.at(offset), message);
    };
    const auto unreadable = [&](const Mistake& why) {
      return at(why.offset(), fmt::format("this `ensures` cannot be read as a specification: {}", why.what()));
    };
    Expression whole;
    try {
      expansion = expand_macros(unit, remark.annotation.comments->offset, remark.text);
      whole = infix::parse(expansion.text);
    } catch (const Mistake& mistake) {
      if (remark.text.find("\\result") != std::string::npos) unread_.push_back(unreadable(mistake));
      return;
    }
    mark_old(whole);
    Meaning meaning(
        terms_, infix::Dialect::Acsl, names_in(*remark.annotation.declaration),
        [&](std::size_t offset) { return at(offset, "").position(); }, subject_.environment.limits);
    for (const Expression* conjunct : infix::conjuncts_of(whole)) try {
        const std::optional<ErrorBound> bound = clause.in_behavior ? std::nullopt : error_bound_in(*conjunct);
        if (!bound && mentions_result(*conjunct)) unread_.push_back(unreadable({conjunct->offset, kBoundForms}));
        if (bound && !subject_.outputs.contains(bound->output)) {
          throw Mistake(conjunct->offset, "the function has no such floating-point output");
        }
        if (!bound || bound->output != subject_.output) continue;
        if (evaluate) {
          add_bound(*bound, meaning);
        } else {
          found_.unchecked = {kNeedsAgainstSpec};
        }
      } catch (const Mistake& mistake) {
        throw unreadable(mistake);
      }
  }

  [[nodiscard]] const std::vector<std::string>& unchecked() const { return found_.unchecked; }

  // Beside a specification, a clause of another form is only noted.
  Specification finish() {
    if (!found_.value && !unread_.empty()) throw Refusal(unread_[0]);
    for (const Refusal& clause : unread_) {
      found_.notes.push_back(fmt::format("nothing checks line {}, where {}", clause.position().line, clause.what()));
      found_.unchecked = {"an `ensures` about the result that is no bound on its error"};
    }
    for (const auto& [property, bound] : bounds_) found_.properties.emplace_back(property, exact_text(bound));
    return found_;
  }

 private:
  // As in ACSL, other objects than parameters have their final values, but for those in `\old(...)`.
  [[nodiscard]] Meaning::Variables names_in(const Node& declaration) const {
    Machine& machine = subject_.machine;
    return [&machine, variables = variables_of(subject_.environment, subject_.function, declaration, machine)](
               const Expression& path, Meaning& meaning) {
      const bool is_old = path.kind == Expression::Kind::Prefix && path.text == "\\old";
      const EntryState on_entry(machine.memory, is_old ? Origin::Outside : Origin::Parameter);
      return is_old ? meaning.number(path.operands[0]) : variables(path, meaning);
    };
  }

  void add_function(TermId value, std::size_t offset) {
    for (const TermId input : terms_.inputs_of(value)) {
      if (subject_.inputs.contains(input)) continue;
      const Memory& memory = subject_.machine.memory;
      throw Mistake(
          offset, fmt::format("it depends on `{}`, and the output does not", memory.leaf(memory.home_of(input)).path));
    }
    if (found_.value && !same_value(terms_, *found_.value, value)) {
      throw Mistake(offset, "the output already has another specification, and may have only one");
    }
    found_.value = value;
  }

  void add_bound(const ErrorBound& clause, Meaning& meaning) {
    const TermId function = meaning.specification(*clause.function);
    add_function(function, clause.function->offset);
    const Expression* factor = clause.bound;
    for (std::size_t side = 0; is_binary(*clause.bound, "*") && side < 2; ++side) {
      const Expression* size = inside_abs(clause.bound->operands[side]);
      if (size == nullptr || !same_value(terms_, function, meaning.specification(*size))) continue;
      factor = &clause.bound->operands[1 - side];
    }
    const bool relative = factor != clause.bound;
    std::optional<mpq_class> bound = terms_.constant(meaning.number(*factor));
    if (!bound) throw Mistake(factor->offset, fmt::format("the bound is not a constant: {}", kBoundForms));
    if (*bound < 0 || (clause.strict && *bound == 0)) throw Mistake(factor->offset, "no error is so small");
    if (clause.strict && relative) {
      throw Mistake(factor->offset, "a relative bound needs `<=`, since `<` fails wherever the function is 0");
    }
    // A requirement is met by an equal bound, so a strict one is lowered, by less than a claim's last digit.
    if (clause.strict) *bound -= *bound / 1'000'000'000;
    const auto known = bounds_.emplace(relative ? ":fpcert-spec-require-rel-error" : ":fpcert-spec-require", *bound);
    known.first->second = std::min(known.first->second, *bound);
  }

  const Specified& subject_;
  translation::Terms& terms_;
  Specification found_;
  std::map<std::string, mpq_class> bounds_;  // by property
  std::vector<Refusal> unread_;              // the other clauses about the result
};

// Those that name the output or, if there are none, those that name nothing.
std::vector<std::string> options_for(const Specified& subject, const std::vector<std::string>& given) {
  std::vector<std::string> labelled, general;
  for (const std::string& value : given) {
    const std::string label = infix::SpecOption(value).label;
    if (label == subject.program || (subject.is_main && label == subject.function.name)) labelled.push_back(value);
    if (label.empty() && subject.is_main) general.push_back(value);
  }
  return labelled.empty() ? general : labelled;
}

}  // namespace

Specification specification_of(const Specified& subject, const Contract& contract, const SpecOptions& options) {
  const std::vector<std::string> given = options_for(subject, options.given);
  const bool evaluate = options.use != SpecOptions::Use::Mention;
  SpecReader reader(subject);
  try {
    for (const Postcondition& clause : contract.postconditions) reader.add_clause(clause, evaluate);
    if (!evaluate) {
      std::vector<std::string> notes;
      if (!given.empty()) notes.emplace_back(infix::kUnusedSpec);
      return {std::nullopt, {}, notes, std::nullopt, reader.unchecked()};
    }
    for (const std::string& value : given) reader.add_option(value);
    return reader.finish();
  } catch (const Refusal& fault) {
    if (options.use == SpecOptions::Use::Require) return {std::nullopt, {}, {}, fault};
    return {std::nullopt,
            {},
            {},
            std::nullopt,
            {"an `ensures` or a specification that cannot be read as a bound on the error"}};
  }
}

}  // namespace fpcert::frontend::c
