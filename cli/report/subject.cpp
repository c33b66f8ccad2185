// Reads the claim's fields, the model and the witness. The proof's steps are of no use to the report.
#include "cli/report/subject.hpp"

#include "cli/properties.hpp"
#include "cli/qualifiers.hpp"
#include "frontend/syntax/reader.hpp"

namespace fpcert::cli {
namespace {

using frontend::ItemId;

// The entries of a list after its head.
std::span<const ItemId> entries(const frontend::Syntax& syntax, ItemId list) {
  return syntax.list(list).subspan(syntax[list].count == 0 ? 0 : 1);
}

ItemId value_of(const frontend::Syntax& syntax, ItemId field) {
  if (syntax[field].count < 2) throw frontend::Refusal(syntax[field].position, "this field has no value");
  return syntax.list(field)[1];
}

mpq_class number_at(const frontend::Syntax& syntax, ItemId item, const frontend::Limits& limits) {
  const auto value = frontend::read_number(syntax.spelling(item), limits);
  if (!value) throw frontend::Refusal(syntax[item].position, "this number is not written as one word");
  return *value;
}

mpq_class number_in(const frontend::Syntax& syntax, ItemId field, const frontend::Limits& limits) {
  return number_at(syntax, value_of(syntax, field), limits);
}

// As --modulo would spell it.
std::string period_in(const frontend::Syntax& syntax, ItemId period) {
  if (syntax.head(period) != "*" || syntax[period].count != 3) return std::string(syntax.spelling(period));
  return std::string(syntax.spelling(syntax.list(period)[1]))
      .append("*")
      .append(syntax.spelling(syntax.list(period)[2]));
}

void read_qualifier(const frontend::Syntax& syntax, ItemId field, generator::Options& options) {
  const std::string name(syntax.head(field));
  if (name == "may-be-zero") options.may_be_zero = true;
  if (name == "against") options.assumptions.against_spec = true;
  if (name != "against" && name != "contraction" && name != "modulo") return;
  options.qualifiers[name] = syntax.spelling(value_of(syntax, field));
  if (name != "modulo") return;
  if (const auto modulus = read_modulus(period_in(syntax, value_of(syntax, field)))) options.modulus = modulus->value;
}

std::string text_of(const frontend::Source& source, std::size_t program) {
  return without_remarks(source, source.programs.at(program));
}

}  // namespace

Subject subject_of(const std::string& certificate, const frontend::Limits& limits) {
  const frontend::Syntax syntax = frontend::read_syntax(certificate, limits);
  Subject subject;
  generator::Options& options = subject.options;
  std::string program, callees;
  for (const ItemId field : entries(syntax, syntax.top.at(1))) {
    const std::string_view name = syntax.head(field);
    if (name == "program") program = syntax.spelling(value_of(syntax, field));
    if (name == "callee") callees.append("\n").append(syntax.spelling(value_of(syntax, field)));
    if (name == "inputs") options.assumptions.real_inputs = syntax.symbol(value_of(syntax, field)) == "real";
    if (name == "rel-error") options.claim = generator::Claim::RelError;
    if (name == "ulp-error") options.claim = generator::Claim::UlpError;
    if (name == "range") options.claim = generator::Claim::Range;
    if (name == "steps") options.assumptions.over_steps = true;
    if (name == "contraction") subject.any_contraction = true;
    if (name == "libm") subject.uses_libm = true;
    if (name == "libm" && syntax.head(value_of(syntax, field)) == "ulps") {
      options.assumptions.libm_ulps = number_in(syntax, value_of(syntax, field), limits);
    }
    read_qualifier(syntax, field, options);
    if (name != "uncertainty") continue;
    for (const ItemId input : entries(syntax, field)) {
      options.assumptions.uncertainty.emplace_back(syntax.head(input), number_in(syntax, input, limits));
    }
  }
  for (const ItemId field : entries(syntax, syntax.top.at(2))) {
    if (syntax.head(field) == "model" && syntax.symbol(value_of(syntax, field)) == "simple") {
      options.model = generator::Model::Simple;
    }
    if (syntax.head(field) != "witness") continue;
    subject.witness.emplace();
    for (const ItemId input : entries(syntax, field)) {
      subject.witness->push_back(number_in(syntax, input, limits));
      subject.readings.push_back(number_at(syntax, syntax.list(input).back(), limits));
    }
  }
  subject.source = frontend::read_source(program + callees, limits);
  return subject;
}

// The cut is only a guess. Unless it falls between the claim and the proof, the text before it is not three lists.
Subject claim_in(const std::string& certificate, const frontend::Limits& limits) try {
  return subject_of(certificate.substr(0, certificate.find("\n(proof")) + "\n(proof)", limits);
} catch (const frontend::Refusal&) {
  return subject_of(certificate, limits);
}

Origins::Origins(const std::vector<SourceFile>& files) {
  for (const SourceFile& file : files) {
    for (std::size_t i = 0; i < file.source.programs.size(); ++i) {
      if (file.source.programs[i].fault) continue;
      by_text_.emplace(text_of(file.source, i), Origin{&file, i});
      by_name_.emplace(file.source.programs[i].name, Origin{&file, i});
    }
  }
}

std::optional<Origins::Origin> Origins::find(const Subject& subject) const {
  if (by_text_.empty()) return std::nullopt;
  if (const auto same = by_text_.find(text_of(subject.source, 0)); same != by_text_.end()) return same->second;
  const frontend::Program& program = subject.source.programs.at(0);
  const bool named = !program.identifier.empty() || subject.source.property(program, ":name") != frontend::kNoItem;
  if (named && by_name_.count(program.name) == 1) return by_name_.find(program.name)->second;
  return std::nullopt;
}

}  // namespace fpcert::cli
