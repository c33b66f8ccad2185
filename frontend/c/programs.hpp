// The programs of one C function: one for each floating-point output.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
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
  std::vector<translation::Listing> listings;
  std::optional<MissingRanges> missing;
  std::vector<const Module*> files;
  std::optional<Refusal> obstacle = {};     // to the first output that cannot be translated
  std::set<std::string> of_version_1 = {};  // the programs that an old certificate may be about
  bool took_steady = false;
  std::set<std::string> required = {};             // the programs that have a required bound
  std::map<std::string, Guards> lost_guards = {};  // by program: those that it rests on, and would not prove
  std::set<std::string> library_calls = {};
};

// Runs the function once. Throws a Refusal, an OptionMistake or Unending.
Programs run_function(const Assignment& assignment, const Attempt& attempt);

}  // namespace fpcert::frontend::c
