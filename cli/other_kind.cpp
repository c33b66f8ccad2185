#include "cli/other_kind.hpp"

#include <algorithm>
#include <set>

#include "cli/report/subject.hpp"

namespace fpcert::cli {
namespace {

// One that cannot be read is rejected whichever kind it is taken for.
bool is_about_a_run(const checker::Text& certificate, const checker::Limits& limits) try {
  return certificate.contents.find("steps") != std::string::npos &&
         claim_in(certificate.contents, generator_limits(limits)).options.assumptions.over_steps;
} catch (const std::exception&) {
  return false;
}

using Named = std::pair<std::string, std::string>;  // a source, and a program in it

// The programs for which no certificate of a run can do: those that lack one, or that need one for a single call.
std::set<Named> beyond_runs(const Examination& examination, const std::vector<checker::Finding>& of_runs) {
  std::set<Named> found, faulty;
  for (const auto& [file, verdict] : of_runs) {
    if (verdict.cause == checker::Cause::Missing) found.emplace(file, verdict.name);
  }
  for (const auto& [path, source] : examination.translations) {
    for (const frontend::Program& program : source.programs) {
      const bool twice_faulty = program.fault && !faulty.emplace(path, program.name).second;
      const bool required = source.property(program, frontend::c::kRequiredOfOneCall) != frontend::kNoItem;
      if (twice_faulty || required) found.emplace(path, program.name);
    }
  }
  return found;
}

}  // namespace

std::vector<checker::Text> take_other_kind(const CheckRequest& request, std::vector<checker::Text>& certificates) {
  if (std::ranges::none_of(request.sources, is_c_source)) return {};
  const auto is_asked_about = [&request](const checker::Text& text) {
    return is_about_a_run(text, request.limits) == request.qualifiers.contains("steps");
  };
  const auto first = std::stable_partition(certificates.begin(), certificates.end(), is_asked_about);
  std::vector<checker::Text> others(std::make_move_iterator(first), std::make_move_iterator(certificates.end()));
  certificates.erase(first, certificates.end());
  return others;
}

std::vector<checker::Text> other_translations(SourceOptions reading, SourceLoader& loader, Examination& examination) {
  reading.run.over_steps = !reading.run.over_steps;
  std::vector<checker::Text> sources = examination.sources;
  for (checker::Text& text : sources) {
    if (!is_c_source(text.name)) continue;
    examination.translations.push_back({text.name, loader.load(text.name, reading)});
    text.contents = audit_text(examination.translations.back().source);
  }
  return sources;
}

void examine_other_kind(const CheckRequest& request, std::vector<checker::Text> certificates,
                        const std::vector<checker::Text>& sources, Examination& examination) {
  std::vector<checker::Finding> findings = checker::audit({certificates, sources, {}, {}, request.limits});
  const std::set<Named> beyond = beyond_runs(examination, findings);
  std::erase_if(findings, [&](const checker::Finding& finding) {
    return std::ranges::count(certificates, finding.file, &checker::Text::name) == 0;
  });
  const auto is_answered = [&](const checker::Finding& lack) {
    const auto answers = [&lack](const checker::Finding& one) {
      return one.verdict.accepted && one.verdict.name == lack.verdict.name;
    };
    return std::ranges::count(request.sources, lack.file) > 0 && !beyond.contains({lack.file, lack.verdict.name}) &&
           std::ranges::any_of(findings, answers);
  };
  if (!request.claim && !request.require && request.qualifiers.empty())
    std::erase_if(examination.findings, is_answered);
  std::ranges::move(findings, std::back_inserter(examination.findings));
  std::ranges::move(certificates, std::back_inserter(examination.certificates));
}

}  // namespace fpcert::cli
