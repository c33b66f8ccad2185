#include "frontend/c/missing.hpp"

#include <fmt/core.h>

#include "frontend/translation/ranges.hpp"

namespace fpcert::frontend::c {

MissingRanges missing_ranges(Machine& machine, const std::set<TermId>& inputs, const std::string& function,
                             bool in_project_file) {
  std::vector<std::string> paths;
  std::string hint;
  for (const TermId input : inputs) {
    const Cell home = machine.memory.home_of(input);
    paths.push_back(machine.memory.leaf(home).path);
    const Object& object = machine.memory.object({home});
    if (!object.initialised || !hint.empty()) continue;
    hint =
        fmt::format("; or declare {} const, if it never changes", inputs.size() == 1 ? "it" : "`" + object.name + "`");
  }
  paths = translation::with_slices(paths);
  const std::string blanks = translation::blank_ranges(paths, in_project_file ? "\", \"" : " && ");
  const std::string advice =
      in_project_file ? fmt::format("under [function.{}], write ranges = [\"{}\"]", function, blanks)
      : paths.size() == 1
          ? fmt::format("write /*@ requires {0}; */ before `{1}`, or give --pre '{0}'", blanks, function)
          : fmt::format("give --pre '{}', or the same in a /*@ requires ...; */ before `{}`", blanks, function);
  return {paths, Refusal(machine.terms[*inputs.begin()].position,
                         fmt::format("{}: {}{}", translation::need_ranges(paths), advice, hint))};
}

}  // namespace fpcert::frontend::c
