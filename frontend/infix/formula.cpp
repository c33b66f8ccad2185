// Every name in a formula is an input, but for those of pi.
#include "frontend/infix/formula.hpp"

#include <fmt/core.h>

#include <map>

#include "frontend/infix/meaning.hpp"
#include "frontend/syntax/encoding.hpp"
#include "frontend/translation/writer.hpp"

namespace fpcert::frontend::infix {

OptionMistake::OptionMistake(const std::string& option, const std::string& value, const Mistake& mistake)
    : std::runtime_error(fmt::format("{} '{}{}', column {}: {}", option, value.substr(0, 80),
                                     value.size() > 80 ? "..." : "", mistake.offset() + 1, mistake.what())),
      value_(std::make_shared<const std::string>(value)) {}

SpecOption::SpecOption(const std::string& given) : formula(given) {
  const std::size_t colon = given.find_first_of("?:");
  if (colon == std::string::npos || given[colon] == '?') return;
  label = given.substr(0, colon);
  std::erase(label, ' ');
  formula.replace(0, colon + 1, colon + 1, ' ');
}

Source read_formula(const std::string& formula, const std::vector<std::string>& preconditions, const std::string& name,
                    const Limits& limits, const SpecOptions& specs) {
  using namespace translation;
  Terms terms;
  std::map<std::string, TermId> inputs;
  const Meaning::Variables variables = [&](const Expression& path, Meaning&) {
    if (path.kind != Expression::Kind::Name || path.text.starts_with('\\') || path.text == "pi" || path.text == "PI") {
      throw Unknown(path.offset, fmt::format("`{}` has no meaning here{}", path.text,
                                             path.text == "*" ? ": a power is written x^2" : ""));
    }
    if (!inputs.contains(path.text)) terms[inputs[path.text] = terms.input(Format::Binary64)].name = path.text;
    return inputs.at(path.text);
  };

  TermId result = 0;
  try {
    const auto locate = [](std::size_t offset) { return Position{1, static_cast<std::int32_t>(offset + 1)}; };
    result = Meaning(terms, Dialect::Formula, variables, locate, limits).number(parse(formula));
  } catch (const Mistake& mistake) {
    throw OptionMistake("-e", formula, mistake);
  }
  const auto nowhere = [](std::size_t) { return Position{}; };
  std::optional<TermId> spec;
  if (specs.use != SpecOptions::Use::Mention) {
    for (const std::string& text : specs.given) try {
        if (spec) throw Mistake(0, "a formula has only one specification");
        spec = Meaning(terms, Dialect::Precondition, variables, nowhere, limits).specification(parse(text));
      } catch (const Mistake& mistake) {
        throw OptionMistake("--spec", text, mistake);
      }
  }
  std::vector<TermId> conjuncts;
  for (const std::string& text : preconditions) {
    try {
      Meaning(terms, Dialect::Precondition, variables, nowhere, limits).add_conjuncts(parse(text), conjuncts);
    } catch (const Mistake& mistake) {
      throw OptionMistake("--pre", text, mistake);
    }
  }

  const std::string title = decode(name);
  const TermId error = spec ? terms.operation("-", Format::Exact, {result, *spec}) : result;
  const Ranges ranges = ranges_for(terms, error, conjuncts);
  if (const std::vector<TermId> unbounded = unbounded_inputs(terms, ranges); !unbounded.empty()) {
    std::vector<std::string> names;
    names.reserve(unbounded.size());
    for (const TermId input : unbounded) names.push_back(terms[input].name);
    const Refusal fault(terms[unbounded[0]].position,
                        fmt::format("{}: add --pre '{}'", need_ranges(names), blank_ranges(names)));
    return source_of({refused_program(title, fault)}, limits);
  }
  Listing listing = write_program(terms, {title, {1, 1}, {}, spec}, ranges, result, limits);
  if (!spec && !specs.given.empty()) listing.remarks.notes.emplace_back(kUnusedSpec);
  return source_of({listing}, limits);
}

}  // namespace fpcert::frontend::infix
