// A function is run again where a loop does not end, where a program has lost a guard, and where an old certificate may
// be about another translation.
#include "frontend/c/attempts.hpp"

#include <algorithm>
#include <exception>

namespace fpcert::frontend::c {
namespace {

using translation::Listing;

// A loop that unrolling does not bring to an end is left rolled at the next attempt.
Programs with_loops_rolled(const Assignment& assignment, Attempt attempt) {
  while (true) {
    try {
      return run_function(assignment, attempt);
    } catch (const Unending& unending) {
      attempt.rolled.insert(unending.loop);
    }
  }
}

// In place of the listing of the same name, if there is one.
void put(Listing listing, std::vector<Listing>& listings) {
  const auto same = std::ranges::find(listings, listing.name, &Listing::name);
  (same != listings.end() ? *same : listings.emplace_back()) = std::move(listing);
}

// A program that rests on guards which it would not prove is made again without trust in them. The others stay.
Programs with_guards_kept(const Assignment& assignment, Attempt attempt) {
  Programs programs = with_loops_rolled(assignment, attempt);
  if (programs.lost_guards.empty()) return programs;
  const std::size_t known = attempt.distrusted.size();
  for (const auto& [name, guards] : programs.lost_guards) attempt.distrusted.insert(guards.begin(), guards.end());
  if (attempt.distrusted.size() == known)
    throw Refusal(*attempt.distrusted.begin(),
                  "this may overflow or fail, and a result rests on the assumption that it does not");
  Programs wary = with_guards_kept(assignment, attempt);
  for (Listing& listing : programs.listings) {
    if (!programs.lost_guards.contains(listing.name)) put(std::move(listing), wary.listings);
  }
  return wary;
}

// Version 1 took every static variable for an input. An output that it could translate so keeps that program.
Programs with_old_statics(const Assignment& assignment, Linker* linker) {
  std::optional<Programs> steady;
  std::exception_ptr refusal;
  try {
    steady = with_guards_kept(assignment, {linker, true});
    if (!steady->took_steady) return *steady;
  } catch (const Refusal&) {
    if (linker == nullptr && assignment.module.declarations.steady.empty()) throw;
    refusal = std::current_exception();
  }
  try {
    Programs old = with_guards_kept(assignment, {linker, false});
    if (!steady) return old;
    for (Listing& listing : old.listings) {
      if (old.of_version_1.contains(listing.name)) put(std::move(listing), steady->listings);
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
      const auto is_defined = [&](const std::string& name) { return linker.may_define(name, assignment.module); };
      const bool is_whole = !alone.missing && !alone.obstacle && std::ranges::none_of(alone.library_calls, is_defined);
      if (is_whole || !can_see_more) return alone;
    } catch (const Refusal&) {
      if (!can_see_more) throw;
    }
  }
  return with_old_statics(assignment, &linker);
}

}  // namespace fpcert::frontend::c
