// A value is bound by a let* in the very arm that computed it, so the conditions around it still guard it.
// A loop that leaves one value is an expression like any other. One that leaves several binds them, as a let* would.
#include "frontend/translation/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "frontend/syntax/reader.hpp"

namespace fpcert::frontend::translation {
namespace {

bool is_condition(const std::string& operation) {
  static const std::set<std::string> kNames{"<", "<=", ">", ">=", "==", "!=", "and", "or", "not"};
  return kNames.contains(operation);
}

bool is_fault(const Term& term) { return term.kind == Term::Kind::Fault || term.kind == Term::Kind::Unknown; }

// Whether the context's precision matters to the term itself.
bool uses_context(const Term& term) {
  if (term.is_literal()) return !in_every_format(term.value);
  return term.arms == 0 && !is_condition(term.text) && term.text != "array" && term.text != "ref";
}

// A first value for a loop's temporary, which is never read.
std::string placeholder_for(const Term& term) {
  if (is_condition(term.text)) return "FALSE";
  return term.is_operation("array") ? "(array 0)" : "0";
}

class Writer {
 public:
  Writer(const Terms& terms, const Limits& limits) : terms_(terms), limits_(limits) {}

  Listing program(const Heading& heading, const Ranges& ranges, TermId result) {
    const Format format = terms_[result].format;
    for (const TermId id : terms_.below(ranges.whole.value_or(result))) {
      if (terms_[id].kind == Term::Kind::Variable) live_.insert(id);
      if (is_fault(terms_[id])) taken_.insert("NAN");
      if (terms_[id].kind == Term::Kind::Loop) taken_.insert("FALSE");
    }
    mark(heading.position);
    text_ += "(FPCore (";
    // Version 1 gave an integer a floating format. A property, which no match compares, still keeps a witness whole.
    const bool old = terms_.is_of_version_1(result);
    std::string integers;
    for (const TermId input : ranges.inputs) {
      if (input != *ranges.inputs.begin()) text_ += ' ';
      mark(terms_[input].position);
      const Format own = terms_[input].format;
      const std::optional<IntegerRange>& range = terms_[input].range;
      const bool whole = range && !old && fits_integer_format(*range);
      const std::string& name = name_for(input);
      text_ +=
          own == format && !whole ? name : fmt::format("(! :precision {} {})", whole ? "integer" : name_of(own), name);
      if (range && !whole) integers += (integers.empty() ? "" : " ") + name;
      bound_.insert(input);
    }
    mark(heading.position);
    text_ += fmt::format(") :name {} :precision {}", string_spelling(heading.name), name_of(format));
    for (const auto& [key, value] : heading.properties) text_ += fmt::format(" {} {}", key, value);
    const std::size_t properties_end = text_.size();
    if (heading.specification) {
      text_ += " :spec ";
      expression(*heading.specification, Format::Exact);
    }
    if (!integers.empty()) text_ += fmt::format(" :fpcert-integers ({})", integers);
    condition(":pre", ranges.conjuncts);
    condition(":fpcert-initial", ranges.initial);
    condition(":fpcert-always", ranges.always);
    state(ranges.next, format);
    text_ += ' ';
    block(result, 0, format);
    return {heading.name, text_ + ")\n", std::move(positions_), std::nullopt, properties_end};
  }

 private:
  void mark(Position position) {
    if (position.line > 0) positions_[text_.size()] = position;
  }

  void condition(const std::string& property, const std::vector<TermId>& conjuncts) {
    if (conjuncts.empty()) return;
    text_ += " " + property + (conjuncts.size() > 1 ? " (and" : "");
    for (const TermId conjunct : conjuncts) {
      text_ += ' ';
      expression(conjunct, Format::Exact);
    }
    if (conjuncts.size() > 1) text_ += ')';
  }

  void state(const std::map<TermId, TermId>& next, Format context) {
    if (next.empty()) return;
    for (const auto& [input, value] : next) {
      mark(terms_[input].position);
      text_ += (input == next.begin()->first ? " :fpcert-state ([" : " [") + name_for(input) + " ";
      block(value, 0, context);
      text_ += ']';
    }
    text_ += ')';
  }

  std::string new_name(TermId id) {
    std::string base = terms_[id].name.empty() ? "t" : terms_[id].name;
    std::ranges::replace_if(
        base, [](char c) { return static_cast<unsigned char>(c) > 0x7F; }, '_');
    std::string name = base;
    while (!taken_.insert(name).second) name = fmt::format("{}~{}", base, ++repeats_[base] + 1);
    return name;
  }

  const std::string& name_for(TermId id) {
    std::string& name = names_[id];
    if (name.empty()) name = new_name(id);
    return name;
  }

  [[nodiscard]] std::vector<TermId> live_variables(const Term& loop) const {
    std::vector<TermId> variables = loop.variables;
    std::erase_if(variables, [this](TermId id) { return !live_.contains(id); });
    return variables;
  }

  [[nodiscard]] TermId next_of(TermId variable) const { return terms_[variable].next.value_or(variable); }

  // How often each term of `branch`, or of an arm in it, is written for `roots`. A use from an inner arm counts twice.
  [[nodiscard]] std::map<TermId, int> uses_in(const std::vector<TermId>& roots, std::size_t branch) const {
    std::map<TermId, int> uses;
    const auto use = [&](TermId id, bool inner) {
      if (terms_[id].branch >= branch) uses[id] += inner ? 2 : 1;
    };
    for (const TermId root : roots) use(root, false);
    // Operands are smaller, so they are added ahead of this walk downward.
    for (auto entry = uses.end(); entry != uses.begin();) {
      const Term& user = terms_[(--entry)->first];
      const bool inner = user.branch != branch;
      if (user.kind == Term::Kind::Loop) {
        use(user.operands[0], true);
        for (const TermId variable : live_variables(user)) {
          use(terms_[variable].operands[0], inner);
          use(next_of(variable), true);
        }
      } else if (user.kind == Term::Kind::Final) {
        use(user.operands[0], false);
      } else if (user.kind == Term::Kind::Operation) {
        for (std::size_t i = 0; i < user.operands.size(); ++i)
          use(user.operands[i], inner || (user.arms != 0 && i > 0));
      }
    }
    return uses;
  }

  // The terms of `branch` that need a name: those that had one, and those used twice or from an inner arm.
  [[nodiscard]] std::vector<TermId> bindings(const std::vector<TermId>& roots, std::size_t branch) const {
    std::vector<TermId> ids;
    for (const auto& [id, count] : uses_in(roots, branch)) {
      const Term& term = terms_[id];
      const bool computed =
          term.kind == Term::Kind::Operation || term.kind == Term::Kind::Loop || term.kind == Term::Kind::Final;
      const bool named = !term.name.empty() && std::ranges::count(roots, id) == 0;
      if (computed && term.branch == branch && (count > 1 || named)) ids.push_back(id);
    }
    return ids;
  }

  void block(TermId root, std::size_t branch, Format context) {
    const std::vector<TermId> ids = bindings({root}, branch);
    std::size_t brackets = 0;
    bool in_let = false;
    const auto end_bindings = [&] { text_ += std::exchange(in_let, false) ? ") " : ""; };
    for (const TermId id : ids) {
      const Term& term = terms_[id];
      if (term.kind == Term::Kind::Final && bound_.contains(term.operands[0])) continue;
      if (term.kind == Term::Kind::Loop) {
        end_bindings();
        open_loop(term, context);
        ++brackets;
      } else {
        mark(term.position);
        brackets += in_let ? 0 : 1;
        text_ += (std::exchange(in_let, true) ? " [" : "(let* ([") + name_for(id) + " ";
        expression(id, context);
        text_ += ']';
      }
      bound_.insert(id);
    }
    end_bindings();
    expression(root, context);
    text_.append(brackets, ')');
    for (const TermId id : ids) bound_.erase(id);
  }

  // Writes all of a loop but its result and its last bracket.
  void open_loop(const Term& loop, Format context) {
    const std::vector<TermId> variables = live_variables(loop);
    std::vector<TermId> updates;
    for (const TermId variable : variables) {
      name_for(variable);
      updates.push_back(next_of(variable));
    }
    // Several updates can share a value only if it is a variable of the loop too.
    std::vector<TermId> temporaries = variables.size() > 1 ? bindings(updates, loop.arms + 1) : std::vector<TermId>();
    std::erase_if(temporaries, [this](TermId id) { return terms_[id].kind == Term::Kind::Loop; });
    const std::map<TermId, int> uses = uses_in(updates, loop.arms + 1);
    const bool shares = std::ranges::any_of(temporaries, [&uses](TermId id) { return uses.at(id) > 1; });
    mark(loop.position);
    text_ += shares ? "(while* " : "(while ";
    block(loop.operands[0], loop.arms, context);
    text_ += " (";
    const std::vector<std::string> names =
        shares ? compute_ahead(temporaries, variables, context) : std::vector<std::string>();
    for (std::size_t i = 0; i < variables.size(); ++i) {
      text_ += (i == 0 ? "[" : " [") + name_for(variables[i]) + " ";
      expression(terms_[variables[i]].operands[0], context);
      text_ += ' ';
      if (shares) {
        text_ += names[i];
      } else {
        block(updates[i], loop.arms + 1, context);
      }
      text_ += ']';
    }
    text_ += ") ";
  }

  // A while* updates in turn, so every next value is computed before any variable changes. Gives their names.
  std::vector<std::string> compute_ahead(const std::vector<TermId>& temporaries, const std::vector<TermId>& variables,
                                         Format context) {
    const auto compute = [&](const std::string& name, TermId id) {
      text_ += fmt::format("[{} {} ", name, placeholder_for(terms_[id]));
      expression(id, context);
      text_ += "] ";
    };
    for (const TermId id : temporaries) {
      compute(name_for(id), id);
      bound_.insert(id);
    }
    std::vector<std::string> names;
    for (const TermId variable : variables) compute(names.emplace_back(new_name(variable)), next_of(variable));
    for (const TermId id : temporaries) bound_.erase(id);
    return names;
  }

  void final_value(const Term& term, Format context) {
    const bool open = bound_.contains(term.operands[0]);
    if (!open) open_loop(terms_[term.operands[0]], context);
    text_ += name_for(term.operands[1]) + (open ? "" : ")");
  }

  void expression(TermId id, Format context) {
    const Term& term = terms_[id];
    if (std::ssize(text_) > limits_.size) {
      throw past_limit(term.position, "the translation is too large", "size", limits_.size);
    }
    if (bound_.contains(id) || term.kind == Term::Kind::Variable) {
      text_ += names_.at(id);
      return;
    }
    mark(term.position);
    if (term.kind == Term::Kind::Final) return final_value(term, context);
    if (is_fault(term)) {
      const std::string words = term.kind == Term::Kind::Unknown ? "may be reached, where " + term.text : term.text;
      text_ += fmt::format("(! :fpcert-fault {} NAN)", string_spelling(words));
      return;
    }
    const bool annotated = uses_context(term) && term.format != context;
    if (annotated) text_ += fmt::format("(! :precision {} ", name_of(context = term.format));
    text_ += term.operands.empty() ? term.text : "(" + term.text;
    for (std::size_t i = 0; i < term.operands.size(); ++i) {
      text_ += ' ';
      if (term.arms != 0 && i > 0) {
        block(term.operands[i], term.arms + i - 1, context);
      } else {
        expression(term.operands[i], context);
      }
    }
    text_.append((term.operands.empty() ? 0U : 1U) + (annotated ? 1U : 0U), ')');
  }

  const Terms& terms_;
  const Limits& limits_;
  std::string text_;
  std::map<std::size_t, Position> positions_;
  std::map<TermId, std::string> names_;
  std::set<std::string> taken_{"PI"};
  std::map<std::string, int> repeats_;
  std::set<TermId> bound_;  // those whose names are in scope
  std::set<TermId> live_;   // the loops' variables on which the result depends
};

// Nothing if there are no sentences.
std::string property_of(std::string_view name, const std::vector<std::string>& sentences) {
  std::string list;
  for (const std::string& sentence : sentences) list += (list.empty() ? "" : " ") + string_spelling(sentence);
  return list.empty() ? "" : fmt::format(" {} ({})", name, list);
}

std::string properties_of(const Remarks& remarks) {
  return property_of(":fpcert-where", remarks.where) + property_of(":fpcert-assumes", remarks.assumed) +
         property_of(":fpcert-unchecked", remarks.unchecked);
}

}  // namespace

void Remarks::assume(const std::string& words) {
  if (std::ranges::count(assumed, words) == 0) assumed.push_back(words);
}

Listing write_program(const Terms& terms, const Heading& heading, const Ranges& ranges, TermId result,
                      const Limits& limits) {
  return Writer(terms, limits).program(heading, ranges, result);
}

Listing refused_program(const std::string& name, const Refusal& fault) {
  return {name, fmt::format("(FPCore () :name {} 0)\n", string_spelling(name)), {{0, fault.position()}}, fault};
}

Source source_of(const std::vector<Listing>& listings, const Limits& limits) {
  std::string text;
  std::map<std::size_t, Position> positions{{0, {}}};
  for (const Listing& listing : listings) {
    const std::string remarks = listing.fault ? "" : properties_of(listing.remarks);
    for (const auto& [byte, position] : listing.positions) {
      positions[text.size() + byte + (byte < listing.properties_end ? 0 : remarks.size())] = position;
    }
    text += std::string(listing.text).insert(listing.properties_end, remarks);
  }
  Source source = read_source(std::move(text), limits);
  for (Item& item : source.syntax.items) item.position = std::prev(positions.upper_bound(item.begin))->second;
  for (std::size_t i = 0; i < listings.size(); ++i) {
    source.programs.at(i).fault = listings[i].fault;
    source.programs.at(i).notes = listings[i].remarks.notes;
  }
  return source;
}

}  // namespace fpcert::frontend::translation
