// Decodes the files, hands them to the checker and prints what it finds. No verdict is reached here.
#include "cli/check.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include "cli/progress.hpp"
#include "cli/record.hpp"
#include "cli/sources.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "generator/c/translate.hpp"

namespace fpcert::cli {
namespace {

checker::Finding rejection(const std::string& file, const std::string& message, generator::Position position = {}) {
  checker::Finding finding{file, {}};
  finding.verdict.message = message;
  finding.verdict.line = position.line;
  finding.verdict.column = position.column;
  return finding;
}

// Returns the exit code that the finding calls for.
int print(const checker::Finding& finding, bool is_certificate, bool json) {
  const checker::Verdict& verdict = finding.verdict;
  if (json) {
    print_line(stdout, to_json({finding.file, verdict.name, verdict.accepted ? "verified" : "rejected",
                                is_certificate ? finding.file : "",
                                verdict.accepted ? verdict.message : checker::describe(finding),
                                verdict.accepted ? std::optional(verdict) : std::nullopt}));
  } else if (verdict.accepted) {
    for (const std::string& line : lines_of(checker::describe(finding))) print_line(stdout, line);
  } else {
    print_line(stderr, checker::describe(finding));
  }
  return verdict.accepted ? kHolds : kFails;
}

// A C source is audited through its translation. A function that cannot be translated has no certificate, and fails.
int add_source(const CheckRequest& request, const std::string& path, SourceLoader& loader, checker::Audit& audit) {
  if (!is_c_source(path)) {
    audit.sources.push_back({path, read_fpcore(path, request.limits)});
    return kHolds;
  }
  const generator::Source source = loader.load(path);
  audit.sources.push_back({path, audit_text(source)});
  int status = kHolds;
  for (const generator::Program& program : source.programs) {
    if (!program.fault) continue;
    checker::Finding finding = rejection(path, program.name + ": " + program.fault->what(), program.fault->position());
    finding.verdict.name = program.name;
    status = print(finding, false, request.json);
  }
  return status;
}

void require_names_exist(const CheckRequest& request, const SourceLoader& loader) {
  for (const std::string& name : request.reading.names) {
    if (!loader.functions().contains(name.substr(0, name.find('.')))) {
      throw UsageError("--name: no C source has a function named `" + name + "`");
    }
  }
}

}  // namespace

int check(const CheckRequest& request) {
  checker::Audit audit{{}, {}, request.claim, request.require, request.limits};
  int status = kHolds;
  for (const std::string& path : request.paths) {
    std::vector<checker::Text> texts = read_certificates(path, request.limits);
    if (texts.empty()) {
      status = print(rejection(path, "no certificates here, so nothing is proved: write them with `fpcert gen`"), false,
                     request.json);
    }
    std::ranges::move(texts, std::back_inserter(audit.certificates));
  }
  SourceOptions reading = request.reading;
  reading.certified = certified_names(audit.certificates);
  SourceLoader loader(reading, request.limits);
  for (const std::string& path : request.sources) {
    try {
      status = std::max(status, add_source(request, path, loader, audit));
    } catch (const generator::Refusal& refusal) {
      return print(rejection(path, refusal.what(), refusal.position()), false, request.json);
    }
  }
  loader.finish();
  require_names_exist(request, loader);
  if (audit.certificates.empty() && audit.sources.empty()) return status;

  const Progress progress(0);
  std::set<std::string_view> certificates;
  for (const checker::Text& text : audit.certificates) certificates.insert(text.name);
  for (const checker::Finding& finding : checker::audit(audit)) {
    status = std::max(status, print(finding, certificates.contains(finding.file), request.json));
  }
  if (std::ranges::any_of(request.sources, is_c_source)) {
    print_line(stderr, "note: " + std::string(generator::c::kTrustedTranslation));
  }
  return status;
}

}  // namespace fpcert::cli
