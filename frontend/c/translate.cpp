// A file is translated in every view of itself and of the files that it uses. An output has a program only if all
// agree.
#include "frontend/c/translate.hpp"

#include <algorithm>

#include "frontend/c/functions.hpp"
#include "frontend/c/precondition.hpp"

namespace fpcert::frontend::c {
namespace {

using translation::Listing;

std::string function_of(const Listing& listing) { return listing.name.substr(0, listing.name.find('.')); }

void refuse(Listing& listing, const std::string& why) {
  if (!listing.fault) listing = translation::refused_program(listing.name, {listing.positions.begin()->second, why});
}

void reconcile(const View& first, const View& view, Functions other, Functions& all) {
  for (Listing& theirs : other.listings) {
    const auto is_same_function = [&](const Listing& listing) { return function_of(listing) == function_of(theirs); };
    const auto ours = std::ranges::find(all.listings, theirs.name, &Listing::name);
    const bool is_known = std::ranges::any_of(all.listings, is_same_function);
    if (theirs.fault && (ours != all.listings.end() || is_known)) {
      for (Listing& listing : all.listings) {
        if (selects(theirs.name, listing.name)) refuse(listing, in_other_view(view, theirs.fault->what()));
      }
    } else if (ours != all.listings.end()) {
      if (theirs.text != ours->text || theirs.remarks.where != ours->remarks.where)
        refuse(*ours, disagreement_between(first, view));
      for (const std::string& words : theirs.remarks.assumed) ours->remarks.assume(words);
    } else if (view.subject.empty() || is_known || other.required.contains(theirs.name)) {
      // What only a supposition brings cannot be certified. Unless it must be, it is listed with what an #if leaves
      // out.
      if (!view.subject.empty()) refuse(theirs, disagreement_between(first, view));
      std::erase_if(all.translation.skipped, [&](const Skipped& one) { return one.function == function_of(theirs); });
      all.translation.functions.push_back(function_of(theirs));
      all.listings.push_back(std::move(theirs));
    }
  }
}

Functions in_every_view(const Request& request, Linker& linker) {
  Functions all = functions_of(request, linker);
  Request again = request;
  again.observer = nullptr;
  for (const Listing& listing : all.listings) again.certified.push_back(listing.name);
  std::set<std::string> paths = all.translation.other_files;
  paths.insert(request.path);
  for (const std::string& path : paths) {
    linker.with_other_views(path, [&](const View& first, const View& view) {
      try {
        reconcile(first, view, functions_of(again, linker), all);
      } catch (const Refusal& refusal) {
        for (Listing& listing : all.listings) refuse(listing, in_other_view(view, refusal.what()));
      }
    });
  }
  return all;
}

}  // namespace

std::string label_of(const std::string& precondition) { return PreOption(precondition).function; }

bool selects(const std::string& name, const std::string& program) {
  return program == name || program.starts_with(name + ".");
}

Translation translate(const Request& request) {
  sort_flags(request.flags, request.contraction_allowed);  // for its refusals
  Linker alone({request.read, request.flags, request.limits});
  Linker& linker = request.linker != nullptr ? *request.linker : alone;
  Functions all = in_every_view(request, linker);
  Translation result = std::move(all.translation);
  result.source = source_of(all.listings, request.limits);
  result.source.translated = true;
  result.source.original = linker.module(request.path).unit.main_text().original;
  return result;
}

}  // namespace fpcert::frontend::c
