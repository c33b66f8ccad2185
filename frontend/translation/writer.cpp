// A value is bound by a let* in the very arm that computed it, so the conditions around it still guard it.
#include "frontend/translation/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "frontend/syntax/reader.hpp"

namespace fpcert::frontend::translation {
namespace {

bool is_condition(const std::string& operation) {
  static const std::set<std::string> kNames{"<", "<=", ">", ">=", "==", "!=", "and", "or", "not"};
  return kNames.contains(operation);
}

class Writer {
 public:
  Writer(const Terms& terms, const Limits& limits) : terms_(terms), limits_(limits) {}

  Listing program(const Heading& heading, const Ranges& ranges, TermId result) {
    const Format format = terms_[result].format;
    mark(heading.position);
    text_ += "(FPCore (";
    for (const TermId input : ranges.inputs) {
      if (input != *ranges.inputs.begin()) text_ += ' ';
      mark(terms_[input].position);
      const Format own = terms_[input].format;
      text_ += own == format ? name_for(input) : fmt::format("(! :precision {} {})", name_of(own), name_for(input));
      bound_.insert(input);
    }
    mark(heading.position);
    text_ += fmt::format(") :name {} :precision {}", string_spelling(heading.name), name_of(format));
    for (const auto& [key, value] : heading.properties) text_ += fmt::format(" {} {}", key, value);
    if (!ranges.conjuncts.empty()) text_ += ranges.conjuncts.size() == 1 ? " :pre" : " :pre (and";
    for (const TermId conjunct : ranges.conjuncts) {
      text_ += ' ';
      expression(conjunct, Format::Exact);
    }
    text_ += ranges.conjuncts.size() > 1 ? ") " : " ";
    block(result, 0, format);
    return {text_ + ")\n", std::move(positions_), std::nullopt, {}};
  }

 private:
  void mark(Position position) {
    if (position.line > 0) positions_[text_.size()] = position;
  }

  const std::string& name_for(TermId id) {
    std::string& name = names_[id];
    if (!name.empty()) return name;
    std::string base = terms_[id].name.empty() ? "t" : terms_[id].name;
    std::ranges::replace_if(
        base, [](char c) { return static_cast<unsigned char>(c) > 0x7F; }, '_');
    for (name = base; !taken_.insert(name).second;) name = fmt::format("{}~{}", base, ++repeats_[base] + 1);
    return name;
  }

  // The operations of `branch` that need a name: those that had one, and those used twice or from an inner arm.
  [[nodiscard]] std::vector<TermId> bindings(TermId root, std::size_t branch) const {
    std::map<TermId, int> uses{{root, 0}};
    for (auto entry = uses.end(); entry != uses.begin();) {
      const Term& user = terms_[(--entry)->first];
      for (std::size_t i = 0; i < user.operands.size(); ++i) {
        const bool inner = user.branch != branch || (user.arms != 0 && i > 0);
        if (terms_[user.operands[i]].branch >= branch) uses[user.operands[i]] += inner ? 2 : 1;
      }
    }
    std::vector<TermId> ids;
    for (const auto& [id, count] : uses) {
      const Term& term = terms_[id];
      const bool own = id != root && term.kind == Term::Kind::Operation && term.branch == branch;
      if (own && (count > 1 || !term.name.empty())) ids.push_back(id);
    }
    return ids;
  }

  void block(TermId root, std::size_t branch, Format context) {
    const std::vector<TermId> ids = terms_[root].branch == branch ? bindings(root, branch) : std::vector<TermId>();
    for (const TermId id : ids) {
      mark(terms_[id].position);
      text_ += (id == ids[0] ? "(let* ([" : " [") + name_for(id) + " ";
      expression(id, context);
      text_ += id == ids.back() ? "]) " : "]";
      bound_.insert(id);
    }
    expression(root, context);
    if (!ids.empty()) text_ += ')';
    for (const TermId id : ids) bound_.erase(id);
  }

  void expression(TermId id, Format context) {
    const Term& term = terms_[id];
    if (std::ssize(text_) > limits_.size) {
      throw past_limit(term.position, "the translation is too large", "size", limits_.size);
    }
    if (bound_.contains(id)) {
      text_ += names_.at(id);
      return;
    }
    mark(term.position);
    const bool rounds = term.is_literal() ? !in_every_format(term.value) : term.arms == 0 && !is_condition(term.text);
    const bool annotated = rounds && term.format != context;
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
};

}  // namespace

Listing write_program(const Terms& terms, const Heading& heading, const Ranges& ranges, TermId result,
                      const Limits& limits) {
  return Writer(terms, limits).program(heading, ranges, result);
}

Listing refused_program(const std::string& name, const Refusal& fault) {
  return {fmt::format("(FPCore () :name {} 0)\n", string_spelling(name)), {{0, fault.position()}}, fault, {}};
}

Source source_of(const std::vector<Listing>& listings, const Limits& limits) {
  std::string text;
  std::map<std::size_t, Position> positions{{0, {}}};
  for (const Listing& listing : listings) {
    for (const auto& [byte, position] : listing.positions) positions[text.size() + byte] = position;
    text += listing.text;
  }
  Source source = read_source(std::move(text), limits);
  for (Item& item : source.syntax.items) item.position = std::prev(positions.upper_bound(item.begin))->second;
  for (std::size_t i = 0; i < listings.size(); ++i) {
    source.programs.at(i).fault = listings[i].fault;
    source.programs.at(i).notes = listings[i].notes;
  }
  return source;
}

}  // namespace fpcert::frontend::translation
