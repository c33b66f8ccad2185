// Puts the certificates to the checker, as check does, and writes what it finds as a page.
#include "cli/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "cli/atomic_file.hpp"
#include "cli/jobs.hpp"
#include "cli/project/file.hpp"
#include "cli/qualifiers.hpp"
#include "cli/report/page.hpp"
#include "cli/sources.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "frontend/c/translate.hpp"
#include "frontend/platform.hpp"

namespace fpcert::cli {
namespace {

void protect(const std::string& input, const std::string& output) {
  std::error_code missing;
  if (std::filesystem::equivalent(input, output, missing)) {
    throw UsageError("the page would replace " + input + ": give -o another file");
  }
}

// Every source that the generator can read. The others have already been judged, and only lose their line numbers.
std::vector<SourceFile> readable_sources(Examination& examination, const checker::Limits& limits) {
  std::vector<SourceFile> files = std::move(examination.translations);
  for (const checker::Text& text : examination.sources) {
    if (is_c_source(text.name)) continue;
    try {
      files.push_back({text.name, frontend::read_source(text.contents, generator_limits(limits))});
    } catch (const frontend::Refusal&) {
      continue;
    }
  }
  return files;
}

// "Lead: one; two." Nothing if there are no words.
void add_list(Page& page, const std::string& lead, const std::vector<std::string>& words, const char* separator) {
  std::string list;
  for (const std::string& word : words) list += (list.empty() ? "" : separator) + word;
  if (!list.empty()) page.conditions.push_back(lead + ": " + list + ".");
}

std::string database_sentence(const std::string& place) {
  return "The build's own flags were read from the compilation database in " + place + ".";
}

void describe_translation(const SourceOptions& reading, Page& page) {
  page.conditions.push_back("Note that " + std::string(frontend::c::kTrustedTranslation) + ".");
  add_list(page, "Only these C functions were required to have certificates", reading.names, ", ");
  add_list(page, "Ranges given outside the source", reading.pre, "; ");
  add_list(page, "Specifications given outside the source", reading.specs.given, "; ");
  add_list(page, "Compiler flags", reading.flags, " ");
  if (reading.database) page.conditions.push_back(database_sentence(*reading.database));
}

std::string requirement_of(const CheckRequest& request) {
  return fmt::format("Every program was required to have a certificate of kind {}{}{}.",
                     checker::name_of(request.claim.value_or(checker::ClaimKind::AbsError)),
                     in_words(request.qualifiers),
                     request.require ? " with a bound of at most " + checker::decimal(*request.require, false) : "");
}

}  // namespace

int report(const ReportRequest& request) {
  const CheckRequest& check = request.check;
  Page page{request.version, {}, {}, {}};
  if (check.claim || check.require || !check.qualifiers.empty()) page.conditions.push_back(requirement_of(check));
  Examination examination = examine(check);
  page.sources = examination.named_sources;
  std::string output = request.output;
  if (check.project) {
    const ProjectFile file = read_project_file(*check.project, check.limits);
    if (output.empty()) output = file.report;
    protect(file.path, output);
    page.conditions.push_back("Their ranges, assumptions and bounds were compared with " + file.path + ".");
    add_list(page, "Only these C functions, and those with a table, were required to have certificates", file.only,
             ", ");
    add_list(page, "Compiler flags", file.flags, " ");
    if (file.database && !check.reading.database) page.conditions.push_back(database_sentence(*file.database));
  }
  if (!examination.translations.empty()) describe_translation(check.reading, page);
  std::map<std::string_view, const std::string*> certificates;
  for (const checker::Text& text : examination.certificates) {
    protect(text.name, output);
    certificates.emplace(text.name, &text.contents);
  }
  for (const std::string& path : page.sources) protect(path, output);

  for (checker::Finding& finding : examination.findings) {
    const bool is_certificate = certificates.contains(finding.file);
    const auto required =
        is_certificate ? required_of(examination, check, finding, *certificates.at(finding.file)) : std::nullopt;
    page.entries.push_back({std::move(finding), is_certificate, {}, required});
  }
  // Problems come first, where nobody can miss them.
  const auto is_problem = [](const Entry& entry) { return !entry.finding.verdict.accepted; };
  std::stable_partition(page.entries.begin(), page.entries.end(), is_problem);
  const auto problems = static_cast<std::size_t>(std::ranges::count_if(page.entries, is_problem));
  const std::size_t verified = page.entries.size() - problems;
  const std::vector<SourceFile> sources = readable_sources(examination, check.limits);
  const Origins origins(sources);
  const auto work = [&](std::size_t i) {
    Entry& entry = page.entries[problems + i];
    entry.illustration = illustrate(*certificates.at(entry.finding.file), entry.finding.verdict, origins,
                                    generator_limits(check.limits));
  };
  if (verified > 0) run_in_order(verified, platform::available_cores(), work, [](std::size_t) {});

  for (std::size_t i = 0; i < problems; ++i) print_line(stderr, checker::describe(page.entries[i].finding));
  write_atomically(output, html_of(page));
  print_line(stdout,
             fmt::format("{}: {} verified, {} problem{}", output, verified, problems, problems == 1 ? "" : "s"));
  return problems == 0 ? kHolds : kFails;
}

}  // namespace fpcert::cli
