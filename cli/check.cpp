// Prints what the checker finds. No verdict is reached here.
#include "cli/check.hpp"

#include <algorithm>
#include <map>

#include "cli/examination.hpp"
#include "cli/infix.hpp"
#include "cli/narrator.hpp"
#include "cli/record.hpp"
#include "cli/report/subject.hpp"
#include "cli/status.hpp"
#include "cli/summary.hpp"
#include "cli/terminal.hpp"
#include "frontend/c/translate.hpp"

namespace fpcert::cli {
namespace {

std::vector<std::string> statement_for(const checker::Finding& finding, const std::string& certificate,
                                       const checker::Limits& limits) {
  std::vector<std::string> lines = lines_of(checker::describe(finding));
  if (!is_from_c(certificate)) return lines;
  try {
    const frontend::Source source = claim_in(certificate, generator_limits(limits)).source;
    return restated(lines, source, source.programs.at(0));
  } catch (const frontend::Refusal&) {
    return lines;
  }
}

SummaryRow row_for(const checker::Finding& finding, const std::optional<mpq_class>& required) {
  const checker::Verdict& verdict = finding.verdict;
  const bool is_over = verdict.cause == checker::Cause::Requirement;
  const char* status = verdict.accepted                           ? "ok"
                       : is_over                                  ? "OVER"
                       : verdict.cause == checker::Cause::Stale   ? "STALE"
                       : verdict.cause == checker::Cause::Missing ? "MISSING"
                                                                  : "REJECTED";
  return {verdict.name.empty() ? finding.file : verdict.name, status,
          verdict.accepted || is_over ? std::optional(verdict) : std::nullopt, required};
}

// `certificate` is null if the finding is about something else. Returns the exit code that the finding calls for.
int print(const checker::Finding& finding, const std::string* certificate, const CheckRequest& request,
          Narrator& narrator) {
  const checker::Verdict& verdict = finding.verdict;
  if (request.json) {
    print_line(stdout, to_json({finding.file, verdict.name, verdict.accepted ? "verified" : "rejected",
                                certificate != nullptr ? finding.file : "",
                                verdict.accepted ? verdict.message : checker::describe(finding),
                                verdict.accepted ? std::optional(verdict) : std::nullopt, verdict.cause}));
  } else if (verdict.accepted && certificate != nullptr) {
    narrator.print_verdict(statement_for(finding, *certificate, request.limits));
  } else {
    print_line(stderr, checker::describe(finding));
  }
  return verdict.accepted ? kHolds : kFails;
}

}  // namespace

int check(const CheckRequest& request) {
  const Examination examination = examine(request);
  std::map<std::string_view, const std::string*> certificates;
  for (const checker::Text& text : examination.certificates) certificates[text.name] = &text.contents;
  std::vector<SummaryRow> rows;
  int status = kHolds;
  Narrator narrator;
  for (const checker::Finding& finding : examination.findings) {
    const std::string* certificate = certificates[finding.file];
    status = std::max(status, print(finding, certificate, request, narrator));
    if (request.json) continue;
    rows.push_back(row_for(
        finding, certificate != nullptr ? required_of(examination, request, finding, *certificate) : std::nullopt));
  }
  for (const frontend::c::Skipped& skipped : examination.skipped) print_skipped(skipped, false);
  if (!examination.translations.empty()) {
    print_line(stderr, "note: " + std::string(frontend::c::kTrustedTranslation));
  }
  print_summary(rows);
  return status;
}

}  // namespace fpcert::cli
