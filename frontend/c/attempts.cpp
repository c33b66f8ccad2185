// A function is run again where a loop does not end, and where an old certificate may be about another translation.
#include "frontend/c/attempts.hpp"

#include <algorithm>
#include <exception>

namespace fpcert::frontend::c {
namespace {

// A loop that unrolling does not bring to an end is left rolled at the next attempt.
Programs attempt(const Assignment& assignment, Linker* linker, bool steady) {
  for (std::set<const Node*> rolled;;) {
    try {
      return run_function(assignment, rolled, linker, steady);
    } catch (const Unending& unending) {
      rolled.insert(unending.loop);
    }
  }
}

// Version 1 took every static variable for an input. An output that it could translate so keeps that program.
Programs with_old_statics(const Assignment& assignment, Linker* linker) {
  std::optional<Programs> steady;
  std::exception_ptr refusal;
  try {
    steady = attempt(assignment, linker, true);
    if (!steady->took_steady) return *steady;
  } catch (const Refusal&) {
    if (linker == nullptr && assignment.module.declarations.steady.empty()) throw;
    refusal = std::current_exception();
  }
  try {
    Programs old = attempt(assignment, linker, false);
    if (!steady) return old;
    for (auto& entry : old.listings) {
      if (!old.of_version_1.contains(entry.first)) continue;
      const auto same =
          std::ranges::find(steady->listings, entry.first, &std::pair<std::string, translation::Listing>::first);
      (same != steady->listings.end() ? *same : steady->listings.emplace_back()) = std::move(entry);
    }
  } catch (const Refusal&) {
    if (!steady) std::rethrow_exception(refusal);
  }
  return *steady;
}

}  // namespace

// Version 1 saw no other file, and left out a contract's slices. What it could translate so is translated so still.
Programs programs_of(const Assignment& assignment, Linker& linker) {
  const auto may_have_slice = [](const Remark& clause) { return clause.text.find_first_of("[*") != std::string::npos; };
  const bool can_see_more = linker.size() > 1 || std::ranges::any_of(assignment.contract.preconditions, may_have_slice);
  if (!assignment.request.whole_project) {
    try {
      Programs alone = with_old_statics(assignment, nullptr);
      if (!(alone.missing || alone.obstacle) || !can_see_more) return alone;
    } catch (const Refusal&) {
      if (!can_see_more) throw;
    }
  }
  return with_old_statics(assignment, &linker);
}

}  // namespace fpcert::frontend::c
