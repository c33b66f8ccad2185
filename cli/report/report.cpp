// Puts the certificates to the checker, as check does, and writes what it finds as a page.
#include "cli/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <iterator>

#include "cli/atomic_file.hpp"
#include "cli/jobs.hpp"
#include "cli/progress.hpp"
#include "cli/report/page.hpp"
#include "cli/sources.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"

namespace fpcert::cli {
namespace {

Entry problem(const std::string& file, const std::string& message, generator::Position position = {}) {
  Entry entry{{file, {}}, false, {}};
  entry.finding.verdict.message = message;
  entry.finding.verdict.line = position.line;
  entry.finding.verdict.column = position.column;
  return entry;
}

void protect(const std::string& input, const std::string& output) {
  std::error_code missing;
  if (std::filesystem::equivalent(input, output, missing)) {
    throw UsageError("the page would replace " + input + ": give -o another file");
  }
}

// A source that cannot be split into programs is a problem on the page, and has no programs for the checker.
std::vector<SourceFile> read_sources(const CheckRequest& request, checker::Audit& audit, Page& page) {
  std::vector<SourceFile> files;
  for (const std::string& path : request.sources) {
    audit.sources.push_back({path, ""});
    try {
      const std::string text = read_fpcore(path, request.limits);
      files.push_back({path, generator::read_source(text, generator_limits(request.limits))});
      audit.sources.back().contents = text;
    } catch (const generator::Refusal& refusal) {
      page.entries.push_back(problem(path, refusal.what(), refusal.position()));
    }
  }
  return files;
}

std::string requirement_of(const CheckRequest& request) {
  return fmt::format("Every program was required to have a certificate of kind {}{}.",
                     checker::name_of(request.claim.value_or(checker::ClaimKind::AbsError)),
                     request.require ? " with a bound of at most " + checker::decimal(*request.require, false) : "");
}

}  // namespace

int report(const ReportRequest& request) {
  const CheckRequest& check = request.check;
  Page page{request.version, check.sources, {}, {}};
  if (check.claim || check.require) page.conditions.push_back(requirement_of(check));
  checker::Audit audit{{}, {}, check.claim, check.require, check.limits};
  const std::vector<SourceFile> sources = read_sources(check, audit, page);
  for (const std::string& path : check.paths) {
    std::vector<checker::Text> texts = read_certificates(path, check.limits);
    if (texts.empty()) {
      page.entries.push_back(problem(path, "no certificates here, so nothing is proved: write them with `fpcert gen`"));
    }
    std::ranges::move(texts, std::back_inserter(audit.certificates));
  }
  std::map<std::string_view, const std::string*> certificates;
  for (const checker::Text& text : audit.certificates) certificates.emplace(text.name, &text.contents);
  for (const checker::Text& text : audit.certificates) protect(text.name, request.output);
  for (const std::string& path : check.sources) protect(path, request.output);

  const Progress progress(0);
  for (checker::Finding& finding : checker::audit(audit)) {
    const bool is_certificate = certificates.contains(finding.file);
    page.entries.push_back({std::move(finding), is_certificate, {}});
  }
  // Problems come first, where nobody can miss them.
  const auto is_problem = [](const Entry& entry) { return !entry.finding.verdict.accepted; };
  std::stable_partition(page.entries.begin(), page.entries.end(), is_problem);
  const auto problems = static_cast<std::size_t>(std::ranges::count_if(page.entries, is_problem));
  const std::size_t verified = page.entries.size() - problems;
  const Origins origins(sources);
  const auto work = [&](std::size_t i) {
    Entry& entry = page.entries[problems + i];
    entry.illustration = illustrate(*certificates.at(entry.finding.file), entry.finding.verdict, origins,
                                    generator_limits(check.limits));
  };
  if (verified > 0) run_in_order(verified, available_cores(), work, [](std::size_t) {});

  for (std::size_t i = 0; i < problems; ++i) print_line(stderr, checker::describe(page.entries[i].finding));
  write_atomically(request.output, html_of(page));
  print_line(stdout, fmt::format("{}: {} verified, {} problem{}", request.output, verified, problems,
                                 problems == 1 ? "" : "s"));
  return problems == 0 ? kHolds : kFails;
}

}  // namespace fpcert::cli
