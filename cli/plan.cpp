// Reads the sources, selects their programs and names the certificates.
#include "cli/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "cli/file_names.hpp"
#include "cli/qualifiers.hpp"
#include "cli/requirement.hpp"
#include "cli/sources.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "frontend/c/translate.hpp"
#include "frontend/infix/formula.hpp"

namespace fpcert::cli {
namespace {

namespace fs = std::filesystem;
using frontend::Program;
using frontend::Source;

std::string normal(const std::string& file) { return fs::path(file).lexically_normal().string(); }

// By normal path. Sources with one stem are numbered in the order of their paths, not that of the command line.
std::map<std::string, fs::path> folders_of(const GenRequest& request) {
  std::map<std::string, fs::path> folders;
  for (const std::string& file : request.files) folders[normal(file)] = request.folder;
  std::vector<std::string> names;
  names.reserve(folders.size());
  for (const auto& entry : folders) names.push_back(fs::path(entry.first).stem().string());
  const std::vector<std::string> stems = file_stems(names);
  auto stem = stems.begin();
  for (auto& entry : folders) entry.second /= *stem++;
  return folders;
}

std::vector<std::string> names_in(const Source& source) {
  std::vector<std::string> names;
  names.reserve(source.programs.size());
  for (const Program& program : source.programs) names.push_back(program.name);
  return names;
}

void add_programs(const GenRequest& request, const std::string& file, const std::shared_ptr<const Source>& source,
                  const fs::path& folder, std::vector<Job>& jobs) {
  const std::string ending = certificate_ending(kind_of(request.options.claim), request.options.qualifiers);
  // Every program of the file takes part in the naming, so that --name changes no path.
  const std::vector<std::string> stems = file_stems(names_in(*source));
  const std::vector<bool> subroutines = source->subroutines();
  if (!request.name && source->translated && source->programs.empty()) {
    throw frontend::Refusal({}, "no function here has a floating-point output, or all that have are skipped");
  }
  if (!request.name && std::ranges::find(subroutines, false) == subroutines.end()) {
    throw frontend::Refusal({}, subroutines.empty() ? "there is no program here: write (FPCore (x) :pre (<= 0 x 1) ...)"
                                                    : "every program here is a subroutine: give one a :pre");
  }
  for (std::size_t i = 0; i < stems.size(); ++i) {
    const Program& program = source->programs[i];
    const auto is_named = [&](const std::string& name) {
      if (!source->translated) return name == program.name || name == program.identifier;
      return frontend::c::selects(name, program.name) || frontend::c::selects(program.name, name);
    };
    const std::optional<frontend::Refusal> fault = unchecked_requirement(*source, program, subroutines[i]);
    if (request.name ? is_named(*request.name) : !subroutines[i] || fault) {
      jobs.push_back({file, source, i, (folder / (stems[i] + ending)).string(), "", kHolds, fault});
    }
  }
}

UsageError no_such_program(const std::string& name, const std::vector<std::string>& known) {
  constexpr std::size_t kShown = 12;
  std::string list = known.empty() ? "none" : "";
  for (std::size_t i = 0; i < std::min(known.size(), kShown); ++i) list += (i == 0 ? "" : ", ") + known[i];
  return UsageError(fmt::format("--name: no program is named `{}`; there are: {}{}", name, list,
                                known.size() > kShown ? ", ..." : ""));
}

bool has_input(const Job& job, const std::string& name) {
  const frontend::Syntax& syntax = job.source->syntax;
  return std::ranges::any_of(syntax.list(job.source->programs[job.program].arguments), [&](frontend::ItemId item) {
    return syntax.symbol(syntax.list(item).empty() ? item : syntax.list(item).back()) == name;
  });
}

// An uncertainty applies to the programs that have such an input. One that applies to none is probably misspelt.
void check_uncertainties(const GenRequest& request, const std::vector<Job>& jobs) {
  const auto unreadable = [](const Job& job) { return !job.source || job.source->programs[job.program].fault; };
  if (std::ranges::any_of(jobs, unreadable)) return;
  for (const auto& entry : request.options.assumptions.uncertainty) {
    if (std::ranges::none_of(jobs, [&](const Job& job) { return has_input(job, entry.first); })) {
      throw UsageError(fmt::format("--uncertainty: no program has an input named `{}`", entry.first));
    }
  }
}

frontend::infix::SpecOptions specs_of(const GenRequest& request) {
  using Use = frontend::infix::SpecOptions::Use;
  return {request.options.qualifiers.contains("against") ? Use::Require : Use::Mention, request.reading.specs.given};
}

std::vector<Job> plan_formula(const GenRequest& request) {
  const auto source = std::make_shared<const Source>(
      frontend::infix::read_formula(*request.formula, request.reading.pre, request.name.value_or("expression"),
                                    generator_limits(request.limits), specs_of(request)));
  GenRequest whole = request;
  whole.name.reset();
  std::vector<Job> jobs;
  add_programs(whole, "-e", source, fs::path(request.folder) / "expression", jobs);
  check_uncertainties(request, jobs);
  return jobs;
}

}  // namespace

Plan plan(const GenRequest& request) {
  if (request.files.empty() == !request.formula) throw UsageError("give either FILE or -e; see `fpcert gen --help`");
  if (request.formula) return {plan_formula(request), {}};
  SourceOptions reading = request.reading;
  if (request.name) reading.names = {*request.name};
  reading.library_allowed = request.options.assumptions.libm_ulps.has_value();
  reading.contraction_allowed = request.options.qualifiers.contains("contraction");
  reading.specs = specs_of(request);
  SourceLoader loader(reading, request.limits, request.files);
  const std::map<std::string, fs::path> folders = folders_of(request);
  std::set<std::string> seen;
  std::vector<std::string> known;
  std::vector<Job> jobs;
  for (const std::string& file : request.files) {
    if (!seen.insert(normal(file)).second) continue;
    try {
      const auto source = std::make_shared<const Source>(loader.load(file));
      add_programs(request, file, source, folders.at(normal(file)), jobs);
      if (jobs.empty()) std::ranges::copy(names_in(*source), std::back_inserter(known));
    } catch (const frontend::Refusal& refusal) {
      jobs.push_back({file, nullptr, 0, "", place(file, refusal.position()) + ": " + refusal.what(), kFails});
    } catch (const UsageError& error) {
      jobs.push_back({file, nullptr, 0, "", std::string("fpcert: ") + error.what(), kUnusable});
    }
  }
  if (jobs.empty()) {
    const std::string name = request.name.value_or("");
    if (loader.functions().contains(name))
      throw UsageError(fmt::format("--name: `{}` has no floating-point output", name));
    std::ranges::copy(loader.functions(), std::back_inserter(known));
    throw no_such_program(name, known);
  }
  loader.finish();
  check_uncertainties(request, jobs);
  return {std::move(jobs), loader.skipped()};
}

checker::ClaimKind kind_of(generator::Claim claim) {
  switch (claim) {
    case generator::Claim::AbsError: return checker::ClaimKind::AbsError;
    case generator::Claim::RelError: return checker::ClaimKind::RelError;
    case generator::Claim::UlpError: return checker::ClaimKind::UlpError;
    case generator::Claim::Range: break;
  }
  return checker::ClaimKind::Range;
}

}  // namespace fpcert::cli
