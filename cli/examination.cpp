// Decodes or translates the files and hands them to the checker. Nothing is accepted here.
#include "cli/examination.hpp"

#include <algorithm>
#include <iterator>

#include "cli/other_kind.hpp"
#include "cli/progress.hpp"
#include "cli/project/audit.hpp"
#include "cli/report/subject.hpp"
#include "cli/requirement.hpp"
#include "cli/status.hpp"

namespace fpcert::cli {
namespace {

// A C source is audited through its translation. A function that cannot be translated has no certificate, and fails.
void add_source(const CheckRequest& request, const std::string& path, SourceLoader& loader, Examination& result) {
  if (!is_c_source(path)) {
    result.sources.push_back({path, read_text(path, request.limits)});
    return;
  }
  const frontend::Source& source = result.translations.emplace_back(SourceFile{path, loader.load(path)}).source;
  result.sources.push_back({path, audit_text(source)});
  for (const frontend::Program& program : source.programs) {
    if (!program.fault) continue;
    reject(result, path, program.name + ": " + program.fault->what(), program.fault->position()).name = program.name;
  }
}

void require_names_exist(const CheckRequest& request, const SourceLoader& loader) {
  for (const std::string& name : request.reading.names) {
    if (!loader.functions().contains(name.substr(0, name.find('.')))) {
      throw UsageError("--name: no C source has a function named `" + name + "`");
    }
  }
}

// Then they need not be asked for: such a claim holds whether or not the build contracts.
bool all_allow_contraction(const std::vector<checker::Text>& certificates, const checker::Limits& limits) try {
  return std::ranges::all_of(certificates, [&](const checker::Text& text) {
    return claim_in(text.contents, generator_limits(limits)).any_contraction;
  });
} catch (const std::exception&) {
  return false;
}

}  // namespace

checker::Verdict& reject(Examination& result, const std::string& file, const std::string& message,
                         frontend::Position position) {
  checker::Verdict& verdict = result.findings.emplace_back(checker::Finding{file, {}}).verdict;
  verdict.message = message;
  verdict.line = position.line;
  verdict.column = position.column;
  return verdict;
}

std::optional<mpq_class> required_of(const Examination& examination, const CheckRequest& request,
                                     const checker::Finding& finding, const std::string& certificate) try {
  const checker::Verdict& verdict = finding.verdict;
  if (!verdict.accepted && verdict.cause != checker::Cause::Requirement) return std::nullopt;
  checker::Qualifiers weaker = verdict.qualifiers;
  weaker.erase("contraction");
  const bool is_asked_for = verdict.kind == request.claim.value_or(checker::ClaimKind::AbsError) &&
                            (request.qualifiers == verdict.qualifiers || request.qualifiers == weaker);
  std::optional<mpq_class> given = is_asked_for ? request.require : std::nullopt;
  if (examination.required.contains(finding.file)) given = examination.required.at(finding.file);
  if (certificate.find("-require") == std::string::npos) return given;
  const frontend::Limits limits = generator_limits(request.limits);
  const frontend::Source source = claim_in(certificate, limits).source;
  return requirement_on(source, source.programs.at(0), verdict.kind, verdict.qualifiers, given, limits);
} catch (const frontend::Refusal&) {
  return std::nullopt;
}

Examination examine(const CheckRequest& request) {
  if (request.project) {
    return examine_project(open_project({*request.project, request.reading, request.reading.names, request.limits}),
                           !request.reading.names.empty());
  }
  Examination result;
  result.named_sources = request.sources;
  for (const std::string& path : request.paths) {
    std::vector<checker::Text> texts = read_certificates(path, request.limits);
    if (texts.empty()) {
      reject(result, path, "no certificates here, so nothing is proved: write them with `fpcert gen`").cause =
          checker::Cause::Missing;
    }
    std::ranges::move(texts, std::back_inserter(result.certificates));
  }
  SourceOptions reading = request.reading;
  reading.certified = certified_names(result.certificates);
  reading.answers = answers_near(request.paths);
  reading.contraction_allowed =
      request.qualifiers.contains("contraction") ||
      (std::ranges::any_of(request.sources, is_c_source) && all_allow_contraction(result.certificates, request.limits));
  using Use = frontend::infix::SpecOptions::Use;
  reading.specs.use = request.qualifiers.contains("against") ? Use::Require : Use::Offer;
  reading.run.over_steps = request.qualifiers.contains("steps");
  SourceLoader loader(reading, request.limits, request.sources);
  std::vector<checker::Text> others = take_other_kind(request, result.certificates);
  for (const std::string& path : request.sources) {
    try {
      add_source(request, path, loader, result);
    } catch (const frontend::Refusal& refusal) {
      reject(result, path, refusal.what(), refusal.position());
      return result;
    }
  }
  require_names_exist(request, loader);
  result.skipped = loader.skipped();
  const std::vector<checker::Text> other_sources =
      others.empty() ? others : other_translations(reading, loader, result);
  loader.finish();

  const Progress progress(0);
  checker::Audit audit{std::move(result.certificates),
                       std::move(result.sources),
                       request.claim,
                       request.require,
                       request.limits,
                       request.qualifiers};
  std::ranges::move(checker::audit(audit), std::back_inserter(result.findings));
  result.certificates = std::move(audit.certificates);
  result.sources = std::move(audit.sources);
  if (!others.empty()) examine_other_kind(request, std::move(others), other_sources, result);
  return result;
}

}  // namespace fpcert::cli
