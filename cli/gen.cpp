// Certifies the programs, on several cores, and then writes and prints each result in order.
#include "cli/gen.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <new>

#include "cli/atomic_file.hpp"
#include "cli/certify.hpp"
#include "cli/infix.hpp"
#include "cli/jobs.hpp"
#include "cli/narrator.hpp"
#include "cli/plan.hpp"
#include "cli/progress.hpp"
#include "cli/project/audit.hpp"
#include "cli/properties.hpp"
#include "cli/qualifiers.hpp"
#include "cli/record.hpp"
#include "cli/remarks.hpp"
#include "cli/report/contributors.hpp"
#include "cli/requirement.hpp"
#include "cli/sources.hpp"
#include "cli/status.hpp"
#include "cli/steps.hpp"
#include "cli/summary.hpp"
#include "cli/terminal.hpp"
#include "frontend/c/translate.hpp"
#include "frontend/platform.hpp"
#include "generator/program/state.hpp"

namespace fpcert::cli {
namespace {

using checker::ClaimKind;

struct Result {
  std::optional<checker::Verdict> verdict;  // if there is a certificate
  std::string text;
  std::vector<std::string> details;  // the claim in words, and any more lines about it
  std::vector<std::string> notes;
  std::string failure;  // the whole message; empty if all is well
  int status = kHolds;
  std::optional<mpq_class> required = {};
  bool kept = false;  // the certificate was there, and is still valid
};

// "file:line:column: name: ", for the program itself if there is no more exact place.
std::string prefix(const Job& job, frontend::Position position = {}) {
  const frontend::Program& program = program_of(job);
  return fmt::format(
      "{}: {}: ", place(job.file, position.line > 0 ? position : job.source->syntax[program.item].position),
      program.name);
}

// The claim in the checker's words, under gen's word for it.
std::vector<std::string> statement_of(const checker::Verdict& verdict) {
  constexpr std::string_view kVerified = "verified";
  std::vector<std::string> lines = lines_of(verdict.message);
  if (lines.at(0).starts_with(kVerified)) lines[0].replace(0, kVerified.size(), "proved");
  return lines;
}

// The shortest proof that meets the requirement, of those that the request allows. No requirement fails for the sake of
// a shorter proof, so the last try gives up nothing of its bound.
Certified certify_for(const Job& job, generator::Options options, const std::optional<mpq_class>& required) {
  const auto attempt = [&] { return certify(*job.source, job.program, options, job.request->limits, required); };
  if (!required) return attempt();
  if (job.request->just_enough) options.enough = *required * mpq_class(499'999, 500'000);  // claims are rounded up
  Certified certified = attempt();
  if (!shortfall(certified.verdict, *required) || !(options.enough || options.weighs_size())) return certified;
  options.enough.reset();
  options.tolerance_stated = true;
  return attempt();
}

// A requirement of another kind than the run's is proved too, though its certificate is left to a run of that kind.
void check_other_requirements(const GenRequest& request, const generator::Options& options, const Job& job,
                              bool against_spec, Result& result) {
  using generator::Claim;
  for (const Claim claim : {Claim::AbsError, Claim::RelError, Claim::UlpError, Claim::Range}) {
    const auto stated = stated_requirement(*job.source, program_of(job), kind_of(claim),
                                           generator_limits(request.limits), against_spec);
    const bool same_qualifiers = meets_stated(options.qualifiers, against_spec);
    if (!stated || (claim == options.claim && same_qualifiers)) continue;
    const std::string_view kind = checker::name_of(kind_of(claim));
    const generator::Options other = plain_options(options, claim, against_spec);
    try {
      if (const auto why = shortfall(certify_for(job, other, stated).verdict, *stated)) {
        result.failure = prefix(job) + *why;
      }
    } catch (const frontend::Refusal& refusal) {
      result.failure =
          fmt::format("{}its {} requirement is not proved: {}", prefix(job, refusal.position()), kind, refusal.what());
    }
    if (!result.failure.empty()) return;
    result.notes.push_back(
        fmt::format("its {0} requirement holds, but a certificate for it needs a run with --claim {0}{1}", kind,
                    same_qualifiers ? ""
                    : against_spec  ? " and only --against spec"
                                    : " and no qualifier"));
  }
}

void prove(const GenRequest& request, const generator::Options& options, const Job& job, Result& result) {
  if (job.fault) throw frontend::Refusal(*job.fault);
  refuse_idle_properties(*job.source, program_of(job));
  const bool against_spec = options.assumptions.against_spec;
  const std::optional<mpq_class>& required = result.required =
      requirement_on(*job.source, program_of(job), kind_of(options.claim), options.qualifiers, request.require,
                     generator_limits(request.limits));
  const bool in_project = request.reading.in_project_file;
  if (const auto verdict = in_project && !request.explain ? valid_certificate(job) : std::nullopt) {
    result.verdict = verdict;
    result.details = statement_of(*verdict);
    result.kept = true;
    return;
  }

  if (request.just_enough && !required) result.notes.emplace_back("--just-enough is skipped: nothing is required");
  Certified certified = certify_for(job, options, required);
  result.verdict = certified.verdict;
  result.text = std::move(certified.text);
  result.details = statement_of(certified.verdict);
  if (job.source->translated)
    result.details.emplace_back("  trusts:  the translation from C, and the compiler's arithmetic");
  result.notes.insert(result.notes.end(), program_of(job).notes.begin(), program_of(job).notes.end());
  if (request.explain && generator::has_state(*job.source, program_of(job))) {
    result.notes.emplace_back(
        "--explain is for one call, so it is skipped: `fpcert report` plots the error of the run");
  } else if (request.explain) {
    const std::vector<std::string> lines = explanation(job.file, job.source->syntax, certified.draft, options);
    result.details.insert(result.details.end(), lines.begin(), lines.end());
    if (certified.verdict.may_diverge) result.details.push_back(std::string("  caution: ") + kJumpCaution);
  }
  result.notes.insert(result.notes.end(), certified.draft.notes.begin(), certified.draft.notes.end());
  std::ranges::copy(remarks_on(*job.source, certified), std::back_inserter(result.notes));
  if (const std::optional<std::string> why = required ? shortfall(certified.verdict, *required) : std::nullopt) {
    result.failure = prefix(job) + *why;
  } else if (!in_project) {
    check_other_requirements(request, options, job, false, result);
    if (against_spec && result.failure.empty()) check_other_requirements(request, options, job, true, result);
  }
}

Result attempt(const Job& job, int threads) {
  Result result{std::nullopt, "", {}, {}, job.failure, job.status};
  if (!job.source) return result;
  generator::Options options = job.request->options;
  options.threads = threads;
  options.assumptions.against_spec = options.qualifiers.contains("against");
  options.assumptions.over_steps = options.qualifiers.contains("steps");
  options.progress = Progress::searching;
  try {
    prove(*job.request, options, job, result);
  } catch (const frontend::Refusal& refusal) {
    result.failure = prefix(job, refusal.position()) + refusal.what();
  } catch (const std::bad_alloc&) {
    result.failure = prefix(job) + "out of memory: try --method interval, or a smaller --degree or --max-splits";
  } catch (const std::exception& error) {
    result.failure = prefix(job) + "internal error: " + error.what();
  }
  result.status = result.failure.empty() ? kHolds : kFails;
  return result;
}

void save(const Job& job, Result& result) {
  try {
    if (result.verdict && !result.kept) write_atomically(job.certificate, result.text);
  } catch (const std::runtime_error& error) {
    result = {std::nullopt, "", {}, {}, prefix(job) + error.what(), kUnusable};
  }
}

// The outputs of a function lack the same ranges, and one message names them all.
bool repeats_fault(const Job& job, const Job& before) {
  if (!job.source || !before.source || job.file != before.file) return false;
  const std::optional<frontend::Refusal>&fault = program_of(job).fault, &earlier = program_of(before).fault;
  return job.source->translated && fault && earlier && fault->position().line == earlier->position().line &&
         std::string_view(fault->what()) == earlier->what() &&
         std::string_view(fault->what()).find("LOW <= ") != std::string_view::npos;
}

SummaryRow row_for(const Job& job, const Result& result) {
  const char* status = result.failure.empty() ? "ok" : result.verdict ? "OVER" : "REFUSED";
  return {job.source ? program_of(job).name : job.file, status, result.verdict, result.required};
}

void print(const Job& job, const Result& result, bool json, bool is_repeat, Narrator& narrator) {
  if (json) {
    std::string message = result.failure;
    if (message.empty()) {
      for (const std::string& line : result.details) message += (message.empty() ? "" : "\n") + line;
    }
    for (const std::string& note : result.notes) message += "\n  note:    " + note;
    print_line(stdout,
               to_json({job.file, job.source ? program_of(job).name : "", result.failure.empty() ? "proved" : "refused",
                        result.verdict ? job.certificate : "", message, result.verdict}));
  } else if (result.kept) {
    print_line(stdout, job.certificate + ": still " + result.details[0]);
  } else if (result.verdict) {
    std::vector<std::string> lines = restated(result.details, *job.source, program_of(job));
    lines[0].insert(0, job.certificate + ": ");
    narrator.print_verdict(lines);
  }
  for (const std::string& note : result.notes) {
    // What the translation notes is about the source, which programs share. The rest is about this proof.
    if (std::ranges::count(program_of(job).notes, note) > 0) {
      narrator.print_note(prefix(job), note);
    } else {
      print_line(stderr, prefix(job) + "note: " + note);
    }
  }
  if (!result.failure.empty() && !is_repeat && (!json || result.status == kUnusable))
    print_line(stderr, result.failure);
}

Plan plan_of(const GenRequest& request) {
  if (!request.project) return plan(request);
  ProjectOptions options{*request.project, request.reading, {}, request.limits};
  if (request.name) options.names = {*request.name};
  options.explain = request.explain;
  return open_project(options).plan;
}

}  // namespace

void validate(const GenRequest& request) {
  if (request.options.modulus && request.options.claim != generator::Claim::AbsError) {
    throw UsageError("--modulo applies to an absolute error only");
  }
  if (request.options.qualifiers.contains("against") && request.options.claim == generator::Claim::Range) {
    throw UsageError("--against applies to an error, not to a range");
  }
  check_steps(request);
}

int gen(const GenRequest& request) {
  validate(request);
  const Plan planned = plan_of(request);
  if (planned.compilers) planned.compilers->save();
  const std::vector<Job>& jobs = planned.jobs;
  const int cores = request.jobs ? *request.jobs : platform::available_cores();
  const int threads = static_cast<int>(std::max<std::size_t>(1, static_cast<std::size_t>(cores) / jobs.size()));

  const Progress progress(jobs.size());
  std::vector<Result> results(jobs.size());
  std::vector<SummaryRow> rows;
  int status = kHolds;
  Narrator narrator;
  const auto work = [&](std::size_t i) {
    results[i] = attempt(jobs[i], threads);
    Progress::finished_one();
  };
  const auto deliver = [&](std::size_t i) {
    Result result = std::move(results[i]);
    save(jobs[i], result);
    print(jobs[i], result, request.json, i > 0 && repeats_fault(jobs[i], jobs[i - 1]), narrator);
    rows.push_back(row_for(jobs[i], result));
    status = std::max(status, result.status);
  };
  run_in_order(jobs.size(), cores, work, deliver);
  for (const frontend::c::Skipped& skipped : planned.skipped) print_skipped(skipped, request.json);
  if (std::ranges::any_of(
          jobs, [](const Job& job) { return job.source && job.source->translated && !program_of(job).fault; })) {
    print_line(stderr, fmt::format("note: {}", frontend::c::kTrustedTranslation));
  }
  if (!request.json) print_summary(rows);
  return status;
}

}  // namespace fpcert::cli
