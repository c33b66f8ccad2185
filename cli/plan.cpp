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

std::string ending_for(const generator::Options& options) {
  return certificate_ending(kind_of(options.claim), options.qualifiers);
}

void add_programs(const std::shared_ptr<const GenRequest>& shared, const std::string& file,
                  const std::shared_ptr<const Source>& source, const fs::path& folder, std::vector<Job>& jobs) {
  const GenRequest& request = *shared;
  const std::string ending = ending_for(request.options);
  // Every program of the file takes part in the naming, so that --name changes no path.
  const std::vector<std::string> stems = file_stems(names_in(*source));
  const std::vector<bool> subroutines = source->subroutines();
  if (source->translated && source->programs.empty()) return;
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
      jobs.push_back({file, source, i, (folder / (stems[i] + ending)).string(), "", kHolds, fault, shared});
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
  add_programs(std::make_shared<const GenRequest>(whole), "-e", source, fs::path(request.folder) / "expression", jobs);
  check_uncertainties(request, jobs);
  return jobs;
}

Job unread(const std::string& file, const frontend::Refusal& refusal) {
  return {file, nullptr, 0, "", place(file, refusal.position()) + ": " + refusal.what(), kFails, {}, {}, refusal};
}

// Adds the names of the file's programs to `known`.
std::vector<Job> jobs_in(const std::shared_ptr<const GenRequest>& request, const std::string& file,
                         const fs::path& folder, SourceLoader& loader, std::vector<std::string>& known) try {
  std::vector<Job> jobs;
  const auto source = std::make_shared<const Source>(loader.load(file, reading_for(*request)));
  add_programs(request, file, source, folder, jobs);
  std::ranges::copy(names_in(*source), std::back_inserter(known));
  return jobs;
} catch (const frontend::Refusal& refusal) {
  return {unread(file, refusal)};
} catch (const UsageError& error) {
  return {{file, nullptr, 0, "", std::string("fpcert: ") + error.what(), kUnusable}};
}

}  // namespace

bool has_input(const Job& job, const std::string& name) {
  const frontend::Syntax& syntax = job.source->syntax;
  return std::ranges::any_of(syntax.list(job.source->programs[job.program].arguments), [&](frontend::ItemId item) {
    return syntax.symbol(syntax.list(item).empty() ? item : syntax.list(item).back()) == name;
  });
}

SourceOptions reading_for(const GenRequest& request) {
  SourceOptions reading = request.reading;
  if (request.name) reading.names = {*request.name};
  reading.required_too = reading.in_project_file && !request.name;
  reading.answers = (fs::path(request.folder) / kAnswersFile).string();
  reading.library_allowed = request.options.assumptions.libm_ulps.has_value();
  reading.contraction_allowed = request.options.qualifiers.contains("contraction");
  reading.specs = specs_of(request);
  reading.run.over_steps = request.options.qualifiers.contains("steps");
  return reading;
}

std::vector<Job> jobs_for(const std::shared_ptr<const GenRequest>& request, const std::string& file,
                          SourceLoader& loader) {
  std::vector<std::string> known;
  return jobs_in(request, file, folders_of(*request).at(normal(file)), loader, known);
}

generator::Options plain_options(generator::Options options, generator::Claim claim, bool against_spec) {
  options.claim = claim;
  std::erase_if(options.qualifiers, [](const auto& qualifier) { return !meets_plain({qualifier}); });
  options.modulus.reset();
  options.assumptions.over_steps = false;
  options.assumptions.against_spec = against_spec;
  if (against_spec) options.qualifiers["against"] = "spec";
  return options;
}

std::vector<Job> jobs_for_requirements(const Job& job) try {
  using generator::Claim;
  const std::string stem = job.certificate.substr(0, job.certificate.size() - ending_for(job.request->options).size());
  std::vector<Job> jobs;
  const frontend::Limits limits = generator_limits(job.request->limits);
  for (const bool against_spec : {false, true}) {
    if (against_spec && !job.request->options.qualifiers.contains("against")) continue;
    for (const Claim claim : {Claim::AbsError, Claim::RelError, Claim::UlpError, Claim::Range}) {
      if (!stated_requirement(*job.source, program_of(job), kind_of(claim), limits, against_spec)) continue;
      GenRequest request = *job.request;
      request.options = plain_options(request.options, claim, against_spec);
      request.require.reset();
      Job& other = jobs.emplace_back(job);
      other.certificate = stem + ending_for(request.options);
      other.request = std::make_shared<const GenRequest>(request);
    }
  }
  return jobs;
} catch (const frontend::Refusal&) {
  return {};  // the job itself fails for its malformed requirement
}

Plan plan(const GenRequest& request) {
  if (request.files.empty() == !request.formula) throw UsageError("give either FILE or -e; see `fpcert gen --help`");
  if (request.formula) return {plan_formula(request), {}};
  SourceLoader loader(reading_for(request), request.limits, request.files);
  const auto shared = std::make_shared<const GenRequest>(request);
  const std::map<std::string, fs::path> folders = folders_of(request);
  std::set<std::string> seen, barren;
  std::vector<std::string> known;
  std::vector<Job> jobs;
  for (const std::string& file : request.files) {
    if (!seen.insert(normal(file)).second) continue;
    std::vector<Job> own = jobs_in(shared, file, folders.at(normal(file)), loader, known);
    if (own.empty() && !request.name) {
      own = {unread(file, {{}, "no function here has a floating-point output, or all that have are skipped"})};
      barren.insert(file);
    }
    std::ranges::move(own, std::back_inserter(jobs));
  }
  // A file may be named only for the sake of its tables and helpers.
  const auto only_lends = [&](const Job& job) { return barren.contains(job.file) && loader.has_lent(job.file); };
  if (!std::ranges::all_of(jobs, only_lends)) std::erase_if(jobs, only_lends);
  if (jobs.empty()) {
    const std::string name = request.name.value_or("");
    if (loader.functions().contains(name))
      throw UsageError(fmt::format("--name: `{}` has no floating-point output", name));
    std::ranges::copy(loader.functions(), std::back_inserter(known));
    throw no_such_program(name, known);
  }
  loader.finish();
  check_uncertainties(request, jobs);
  return {std::move(jobs), loader.skipped(), loader.compilers()};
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
