// The programs of one C function: one for each floating-point output.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "frontend/c/linker.hpp"
#include "frontend/c/missing.hpp"
#include "frontend/c/precondition.hpp"
#include "frontend/c/translate.hpp"
#include "frontend/translation/writer.hpp"

namespace fpcert::frontend::c {

// A function to translate, and all that the user has said of it.
struct Assignment {
  const Request& request;
  const Module& module;
  const Node& function;
  const Contract& contract;
  std::vector<PreOption>& options;  // each learns whether it has applied
};

struct Programs {
  std::vector<std::pair<std::string, translation::Listing>> listings;  // by name
  std::optional<MissingRanges> missing;
  std::vector<const Module*> files;
  std::optional<Refusal> obstacle = {};     // to the first output that cannot be translated
  std::set<std::string> of_version_1 = {};  // the programs that an old certificate may be about
  bool took_steady = false;
};

// Runs the function once. `rolled` and `linker` are as for a Machine, and `steady` as for its run.
// Throws a Refusal, an OptionMistake or Unending.
Programs run_function(const Assignment& assignment, const std::set<const Node*>& rolled, Linker* linker, bool steady);

}  // namespace fpcert::frontend::c
