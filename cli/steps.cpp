#include "cli/steps.hpp"

#include "cli/status.hpp"

namespace fpcert::cli {

std::string read_steps(const std::string& text) {
  constexpr long kMostSteps = 1'000'000'000'000'000'000;
  if (text == "forever") return text;
  const std::optional<mpq_class> count = checker::number(text);
  return count && count->get_den() == 1 && *count >= 1 && *count <= kMostSteps ? count->get_str() : "";
}

void check_steps(const GenRequest& request) {
  const generator::Options& options = request.options;
  const frontend::c::RunOptions& run = request.reading.run;
  if (!options.qualifiers.contains("steps")) {
    if (!run.initial.empty() || !run.fixed.empty()) throw UsageError("--initial and --fixed need --steps");
    return;
  }
  if (request.formula) throw UsageError("--steps is for C and FPCore: a formula has no state");
  if (options.assumptions.real_inputs && !run.fixed.empty()) {
    throw UsageError("--fixed takes an input as a value of its format, so it cannot be combined with --inputs real");
  }
  for (const auto& [name, value] : options.qualifiers) {
    if (name != "steps") throw UsageError("--steps cannot be combined with --" + name);
  }
  if (options.claim != generator::Claim::AbsError && options.claim != generator::Claim::Range) {
    throw UsageError("--steps applies to an absolute error or a range");
  }
  if (options.newest_format < 2) throw UsageError("--steps needs version 2 of the format: leave out --format 1");
}

void check_run_options(const frontend::c::RunOptions& run, bool has_c, const std::set<std::string>& functions) {
  for (const auto& [flag, values] : {std::pair("--initial", &run.initial), std::pair("--fixed", &run.fixed)}) {
    for (const std::string& value : *values) {
      if (!has_c) throw UsageError(std::string(flag) + " is for C: in FPCore, write :fpcert-state and :fpcert-initial");
      const std::string function = frontend::c::label_of(value);
      if (function.empty() || functions.contains(function)) continue;
      throw UsageError(std::string(flag) + ": no function is named `" + function + "`");
    }
  }
}

}  // namespace fpcert::cli
