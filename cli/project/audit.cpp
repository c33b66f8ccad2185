// The checker verifies the proofs and matches them with the sources. What is added here can only reject more.
#include "cli/project/audit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "cli/progress.hpp"
#include "cli/properties.hpp"
#include "cli/report/subject.hpp"
#include "cli/requirement.hpp"
#include "frontend/syntax/printer.hpp"

namespace fpcert::cli {
namespace {

using checker::Cause;

std::string normal_path(const std::string& path) { return std::filesystem::path(path).lexically_normal().string(); }

// A program in FPCore may call others of its file.
std::string text_for_checker(const Job& job) {
  const frontend::Syntax& syntax = job.source->syntax;
  return job.source->translated ? std::string(syntax.spelling(program_of(job).item)) + "\n" : syntax.text;
}

void withdraw(checker::Verdict& verdict, Cause cause, const std::string& message) {
  verdict.accepted = false;
  verdict.cause = cause;
  verdict.message = message;
}

void hold_against(const Job& job, const std::string& text, checker::Verdict& verdict) {
  if (!verdict.accepted) return;
  const mpq_class size = std::max<mpq_class>(-verdict.claimed.lower, verdict.claimed.upper);
  const std::optional<mpq_class> required =
      requirement_on(*job.source, program_of(job), verdict.kind, verdict.qualifiers, job.request->require,
                     generator_limits(job.request->limits));
  if (const std::optional<std::string> why = disagreement(job, text, verdict)) {
    withdraw(verdict, Cause::Stale, "stale: " + *why + "; run fpcert gen again");
  } else if (required && size > *required) {
    withdraw(verdict, Cause::Requirement,
             fmt::format("the bound {} is over the required {}", checker::decimal(size, true, verdict.digits),
                         required_text(*required)));
  }
}

// Gives the jobs that can have a certificate, by its path. The others are findings.
std::map<std::string, const Job*> add_sources(const Plan& plan, Examination& result) {
  std::map<std::string, const Job*> jobs;
  std::set<std::string> files;
  std::set<const frontend::Source*> translations;
  for (const Job& job : plan.jobs) {
    if (!job.source) throw UsageError(job.failure.substr(job.failure.find(' ') + 1));
    const std::optional<frontend::Refusal>& fault = program_of(job).fault ? program_of(job).fault : job.fault;
    if (fault) {
      reject(result, job.file, program_of(job).name + ": " + fault->what(), fault->position()).name =
          program_of(job).name;
      continue;
    }
    jobs[normal_path(job.certificate)] = &job;
    if (!job.source->translated && files.insert(job.file).second)
      result.sources.push_back({job.file, text_for_checker(job)});
    if (job.source->translated && translations.insert(job.source.get()).second)
      result.translations.push_back({job.file, *job.source});
  }
  return jobs;
}

// Each certificate meets only its own job's program, since two jobs may translate one function differently.
checker::Verdict judge(const Job& job, const checker::Text& certificate) {
  const checker::Audit audit{{certificate},       {{job.file, text_for_checker(job)}}, {}, {},
                             job.request->limits, job.request->options.qualifiers};
  checker::Verdict verdict = checker::audit(audit).at(0).verdict;
  hold_against(job, certificate.contents, verdict);
  return verdict;
}

// Without the source, a checker would show what is no longer assumed, and not what is.
bool has_other_remarks(const Job& job, const std::string& certificate) {
  const frontend::Source certified = claim_in(certificate, generator_limits(job.request->limits)).source;
  return has_remarks(certified, certified.programs.at(0)) &&
         frontend::pretty(certified.syntax, certified.programs[0].item) !=
             frontend::pretty(job.source->syntax, program_of(job).item);
}

}  // namespace

Examination examine_project(const Project& project, bool partial) {
  Examination result;
  result.named_sources = project.file.sources;
  const checker::Limits& limits = project.common.limits;
  for (const Job& job : project.plan.jobs) {
    if (job.status == kFails) reject(result, job.file, job.unread->what(), job.unread->position());
  }
  if (!result.findings.empty()) return result;
  std::map<std::string, const Job*> jobs = add_sources(project.plan, result);
  result.skipped = project.plan.skipped;
  if (std::filesystem::exists(project.file.certificates))
    result.certificates = read_certificates(project.file.certificates, limits);
  for (checker::Text& text : result.certificates) text.name = normal_path(text.name);
  if (partial) std::erase_if(result.certificates, [&](const checker::Text& text) { return !jobs.contains(text.name); });

  const Progress progress(0);
  for (const checker::Text& certificate : result.certificates) {
    const auto job = jobs.find(certificate.name);
    if (job == jobs.end()) {
      reject(result, certificate.name, "stale: the project file does not ask for this certificate: delete it").cause =
          Cause::Stale;
      continue;
    }
    result.findings.push_back({certificate.name, judge(*job->second, certificate)});
    result.required[certificate.name] = job->second->request->require;
    jobs.erase(job);
  }
  for (const auto& [path, job] : jobs) {
    const std::string& name = program_of(*job).name;
    result.findings.push_back(checker::lacking(
        job->file, fmt::format("the program \"{}\" has no certificate {}: run fpcert gen", name, path)));
    result.findings.back().verdict.name = name;
  }
  return result;
}

std::optional<checker::Verdict> valid_certificate(const Job& job) {
  const checker::Limits& limits = job.request->limits;
  std::error_code ignored;
  if (program_of(job).fault || !std::filesystem::is_regular_file(job.certificate, ignored)) return std::nullopt;
  const checker::Text certificate = read_certificates(job.certificate, limits).at(0);
  const checker::Verdict verdict = judge(job, certificate);
  return verdict.accepted && !has_other_remarks(job, certificate.contents) ? std::optional(verdict) : std::nullopt;
}

}  // namespace fpcert::cli
