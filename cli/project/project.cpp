// Each table becomes the request that a command line with the same options would be. A program belongs to the table
// with the longest name that selects it, or else to the top of the file.
#include "cli/project/project.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "cli/options.hpp"
#include "cli/properties.hpp"
#include "cli/report/subject.hpp"
#include "cli/requirement.hpp"
#include "frontend/syntax/numbers.hpp"

namespace fpcert::cli {
namespace {

using frontend::c::selects;
using Shared = std::shared_ptr<const GenRequest>;

// As `fpcert init` leaves it. LOW and HIGH may well be macros, so it must not be read.
bool is_blank(const std::string& range) { return range.starts_with("LOW <= ") && range.ends_with(" <= HIGH"); }

class Planner {
 public:
  Planner(const ProjectFile& file, const ProjectOptions& options) : file_(file) {
    common_.files = file.sources;
    common_.folder = file.certificates == "." ? "" : file.certificates;
    common_.limits = options.limits;
    common_.explain = options.explain;
    common_.reading.flags = file.flags;
    common_.reading.names = file.only;
    common_.reading.database = options.reading.database ? options.reading.database : file.database;
    common_.reading.only_command = file.only_command;
    common_.reading.query_drivers = options.reading.query_drivers;
    common_.reading.in_project_file = true;
    common_.reading.observer = options.observer;
    for (const FunctionTable& table : file.tables) {
      if (table.skip) common_.reading.declined.push_back(table.name);
    }
    apply(file.settings, "", {}, common_);
    for (const FunctionTable& table : file.tables) {
      if (!table.skip) add_requests(table);
    }
  }

  [[nodiscard]] const GenRequest& common() const { return common_; }

  Plan plan() try {
    SourceLoader loader(reading_for(common_), common_.limits, file_.sources);
    for (const std::string& source : file_.sources) add_source(source, loader);
    if (std::ranges::all_of(jobs_, [](const Job& job) { return job.source != nullptr; })) require_all_used(loader);
    loader.finish();
    add_stated_requirements();
    require_distinct_paths();
    std::vector<frontend::c::Skipped> skipped = loader.skipped();
    std::erase_if(skipped, [this](const auto& one) { return matched_.contains(one.function); });
    return {std::move(jobs_), std::move(skipped), loader.compilers()};
  } catch (const frontend::infix::OptionMistake& mistake) {
    const auto range = ranges_.find(mistake.value());
    if (range == ranges_.end()) throw file_.error_at({}, mistake.what());
    const std::string words = mistake.what();
    throw file_.error_at(range->second, "in the range " + words.substr(words.find('\'')));
  }

 private:
  void apply(const Settings& settings, const std::string& function, frontend::Position table, GenRequest& request) {
    for (const Setting& setting : settings) try {
        if (setting.key != "ranges") {
          apply_setting(setting.key, setting.value, request);
        } else if (!is_blank(setting.value)) {
          request.reading.pre.push_back(function.empty() ? setting.value : function + ": " + setting.value);
          ranges_.emplace(request.reading.pre.back(), setting.position);
        }
      } catch (const UsageError& error) {
        throw file_.error_at(setting.position, error.what());
      }
    try {
      validate(request);
    } catch (const UsageError& error) {
      throw file_.error_at(table, error.what());
    }
  }

  // The table of an output adds to that of its function. A requirement is not passed on to another kind of claim.
  void add_requests(const FunctionTable& table) {
    const std::string function = table.name.substr(0, table.name.find('.'));
    GenRequest request = common_;
    request.name = table.name;
    for (const FunctionTable& outer : file_.tables) {
      if (selects(outer.name, table.name)) apply(outer.settings, function, outer.position, request);
    }
    requests_.emplace_back(&table, std::make_shared<const GenRequest>(request));
    request.require.reset();
    for (const FunctionTable& outer : file_.tables) {
      for (const Settings& settings : selects(outer.name, table.name) ? outer.also : std::vector<Settings>()) {
        GenRequest another = request;
        apply(settings, function, outer.position, another);
        requests_.emplace_back(&table, std::make_shared<const GenRequest>(another));
      }
    }
  }

  // The tables are in order of name, so the last that fits has the longest.
  [[nodiscard]] const FunctionTable* owner_of(const Job& job) const {
    const FunctionTable* owner = nullptr;
    for (const FunctionTable& table : file_.tables) {
      const frontend::Program& program = program_of(job);
      const bool fits = job.source->translated ? selects(table.name, program.name)
                                               : table.name == program.name || table.name == program.identifier;
      if (fits && !table.skip) owner = &table;
    }
    return owner;
  }

  void add_source(const std::string& source, SourceLoader& loader) {
    const std::size_t first = jobs_.size();
    std::map<std::string, std::size_t> order;  // of the programs in the source
    for (Job& job : jobs_for(std::make_shared<const GenRequest>(common_), source, loader)) {
      if (!job.source) return jobs_.push_back(std::move(job));
      order.emplace(program_of(job).name, order.size() + 1);
      if (owner_of(job) == nullptr) jobs_.push_back(std::move(job));
    }
    for (const auto& [table, request] : requests_) {
      for (Job& job : jobs_for(request, source, loader)) {
        if (!job.source) return jobs_.push_back(std::move(job));
        matched_.insert(table->name);
        if (owner_of(job) == table) jobs_.push_back(std::move(job));
      }
    }
    std::stable_sort(jobs_.begin() + static_cast<std::ptrdiff_t>(first), jobs_.end(),
                     [&](const Job& a, const Job& b) { return order[program_of(a).name] < order[program_of(b).name]; });
  }

  void require_inputs_exist(const Settings& settings, const std::string& table) const {
    for (const Setting& setting : settings) {
      const std::string name = setting.value.substr(0, setting.value.rfind('='));
      const auto may_have_it = [&](const Job& job) {
        const bool concerned = table.empty() || selects(table, job.request->name.value_or(""));
        return program_of(job).fault || (concerned && has_input(job, name));
      };
      if (setting.key != "uncertainty" || std::ranges::any_of(jobs_, may_have_it)) continue;
      throw file_.error_at(setting.position, fmt::format("no program here has an input named `{}`", name));
    }
  }

  // What applies to nothing is probably misspelt.
  void require_all_used(const SourceLoader& loader) const {
    for (const FunctionTable& table : file_.tables) {
      const bool exists = loader.functions().contains(table.name);
      if (table.skip ? !exists : !matched_.contains(table.name)) {
        throw file_.error_at(
            table.position, fmt::format(fmt::runtime(exists       ? "`{}` has no floating-point output"
                                                     : table.skip ? "no source has a C function named `{}`"
                                                                  : "no source has a function or a program named `{}`"),
                                        table.name));
      }
      require_inputs_exist(table.settings, table.name);
      for (const Settings& settings : table.also) require_inputs_exist(settings, table.name);
    }
    for (const std::string& name : file_.only) {
      if (loader.functions().contains(name.substr(0, name.find('.')))) continue;
      throw file_.error_at({}, fmt::format("`only`: no source has a C function named `{}`", name));
    }
    require_inputs_exist(file_.settings, "");
    if (jobs_.empty())
      throw file_.error_at({}, "no function in the sources has a floating-point output, or all are skipped");
  }

  // A requirement in a source asks for a certificate too, if the project file has none of its kind.
  void add_stated_requirements() {
    std::set<std::string> paths;
    for (const Job& job : jobs_) paths.insert(job.certificate);
    std::vector<Job> all;
    for (const Job& job : jobs_) {
      all.push_back(job);
      if (!job.source || program_of(job).fault) continue;
      require_plain_job(job);
      for (Job& other : jobs_for_requirements(job)) {
        if (paths.insert(other.certificate).second) all.push_back(std::move(other));
      }
    }
    jobs_ = std::move(all);
  }

  // A bound that the source requires is about one call, so a certificate for a run cannot stand in for it.
  void require_plain_job(const Job& job) const {
    if (job.source->property(program_of(job), frontend::c::kRequiredOfOneCall) == frontend::kNoItem) return;
    const auto is_plain = [&job](const Job& other) {
      return other.source && other.file == job.file && program_of(other).name == program_of(job).name &&
             !other.request->options.qualifiers.contains("steps");
    };
    if (std::ranges::any_of(jobs_, is_plain)) return;
    throw file_.error_at({}, fmt::format("the source requires a bound of one call of `{}`: put `steps` in an `also` "
                                         "table, so that it keeps that certificate",
                                         program_of(job).name));
  }

  void require_distinct_paths() const {
    std::set<std::string> paths;
    for (const Job& job : jobs_) {
      if (!job.source || paths.insert(job.certificate).second) continue;
      const FunctionTable* table = owner_of(job);
      throw file_.error_at(
          table != nullptr ? table->position : frontend::Position(),
          fmt::format("two certificates would be {}: each `also` needs a claim of its own", job.certificate));
    }
  }

  const ProjectFile& file_;
  GenRequest common_;
  std::vector<std::pair<const FunctionTable*, Shared>> requests_;
  std::map<std::string, frontend::Position> ranges_;  // by their text, as the front end is given it
  std::set<std::string> matched_;                     // the names of the tables that select a program
  std::vector<Job> jobs_;
};

void keep_named(const std::vector<std::string>& names, Plan& plan) {
  const auto is_named = [](const std::string& name, const Job& job) {
    return !job.source || selects(name, program_of(job).name) || selects(program_of(job).name, name);
  };
  for (const std::string& name : names) {
    if (std::ranges::any_of(plan.jobs, [&](const Job& job) { return is_named(name, job); })) continue;
    throw UsageError(fmt::format("--name: the project has no program named `{}`", name));
  }
  std::erase_if(plan.jobs, [&](const Job& job) {
    return std::ranges::none_of(names, [&](const std::string& name) { return is_named(name, job); });
  });
  plan.skipped.clear();
}

// The claim's assumptions in the project file's words, without those that do not bear on this program.
std::string assumptions_text(const generator::Options& options, const checker::Qualifiers& qualifiers, const Job& job,
                             bool uses_libm) {
  const generator::Assumptions& assumptions = options.assumptions;
  std::string text = fmt::format("claim = {}, inputs = {}", checker::name_of(kind_of(options.claim)),
                                 assumptions.real_inputs ? "real" : "float");
  for (const auto& [name, value] : qualifiers) text += fmt::format(", {} = {}", name, value);
  if (uses_libm && assumptions.libm_ulps) text += ", libm-ulps = " + frontend::exact_text(*assumptions.libm_ulps);
  for (const auto& [name, bound] :
       std::map<std::string, mpq_class>(assumptions.uncertainty.begin(), assumptions.uncertainty.end())) {
    if (bound != 0 && has_input(job, name))
      text += fmt::format(", uncertainty.{} = {}", name, frontend::exact_text(bound));
  }
  return text;
}

}  // namespace

Project open_project(const ProjectOptions& options) {
  Project project{read_project_file(options.path, options.limits), {}, {}};
  Planner planner(project.file, options);
  project.common = planner.common();
  project.plan = planner.plan();
  if (!options.names.empty()) keep_named(options.names, project.plan);
  return project;
}

std::optional<std::string> disagreement(const Job& job, const std::string& certificate,
                                        const checker::Verdict& verdict) try {
  const generator::Options& wanted = job.request->options;
  const Subject subject = claim_in(certificate, generator_limits(job.request->limits));
  // A certificate of release 1.0.0 may lack a requirement that was not read then. It is held to it all the same.
  const frontend::Program& certified = subject.source.programs.at(0);
  const bool with_requirements = !job.source->translated || has_remarks(subject.source, certified);
  if (without_remarks(subject.source, certified, with_requirements) !=
      without_remarks(*job.source, program_of(job), with_requirements)) {
    return fmt::format("it is not about \"{}\" as the project file has it", program_of(job).name);
  }
  const std::string has = assumptions_text(subject.options, verdict.qualifiers, job, subject.uses_libm);
  const std::string needs = assumptions_text(wanted, wanted.qualifiers, job, subject.uses_libm);
  if (has == needs) return std::nullopt;
  return fmt::format("its assumptions ({}) are not the project file's ({})", has, needs);
} catch (const frontend::Refusal& refusal) {
  return std::string("its assumptions cannot be read: ") + refusal.what();
}

}  // namespace fpcert::cli
