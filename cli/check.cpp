// Prints what the checker finds. No verdict is reached here.
#include "cli/check.hpp"

#include <algorithm>
#include <set>

#include "cli/examination.hpp"
#include "cli/record.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "frontend/c/translate.hpp"

namespace fpcert::cli {
namespace {

// Returns the exit code that the finding calls for.
int print(const checker::Finding& finding, bool is_certificate, bool json) {
  const checker::Verdict& verdict = finding.verdict;
  if (json) {
    print_line(stdout, to_json({finding.file, verdict.name, verdict.accepted ? "verified" : "rejected",
                                is_certificate ? finding.file : "",
                                verdict.accepted ? verdict.message : checker::describe(finding),
                                verdict.accepted ? std::optional(verdict) : std::nullopt, verdict.cause}));
  } else if (verdict.accepted) {
    for (const std::string& line : lines_of(checker::describe(finding))) print_line(stdout, line);
  } else {
    print_line(stderr, checker::describe(finding));
  }
  return verdict.accepted ? kHolds : kFails;
}

}  // namespace

int check(const CheckRequest& request) {
  const Examination examination = examine(request);
  std::set<std::string_view> certificates;
  for (const checker::Text& text : examination.certificates) certificates.insert(text.name);
  int status = kHolds;
  for (const checker::Finding& finding : examination.findings) {
    status = std::max(status, print(finding, certificates.contains(finding.file), request.json));
  }
  for (const frontend::c::Skipped& skipped : examination.skipped) print_skipped(skipped, false);
  if (!examination.translations.empty()) {
    print_line(stderr, "note: " + std::string(frontend::c::kTrustedTranslation));
  }
  return status;
}

}  // namespace fpcert::cli
