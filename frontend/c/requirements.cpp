#include "frontend/c/requirements.hpp"

#include <algorithm>
#include <filesystem>

namespace fpcert::frontend::c {
namespace {

// Where the first direction other than fpcert-skip begins.
std::optional<std::size_t> first_requirement(const Text& text, const std::vector<Comment>& comments) {
  for (const Comment& comment : comments) {
    for (const Span line : text.directions_in(comment)) {
      if (!std::string_view(text.original).substr(line.begin).starts_with("fpcert-skip")) return line.begin;
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<Requirement> requirements_elsewhere(const Node& function, const Module& home, Linker& linker) {
  std::vector<Requirement> found;
  if (function.body() == nullptr || home.internal.contains(function.name)) return found;
  for (const Module* other : linker.sources()) {
    if (other->internal.contains(function.name) || other->declarations.definition(function) != nullptr) continue;
    try {
      for (Requirement& requirement :
           contract_of(other->unit, other->attachments.of(function), home.environment.limits).requirements) {
        requirement.place = Refusal(home.unit.position(function.place), "in " + requirement.file + ": ");
        found.push_back(std::move(requirement));
      }
    } catch (const Refusal&) {
      continue;  // that source fails for it
    }
  }
  return found;
}

bool has_requirement(const Node& function, const Module& home, Linker& linker) {
  const auto has_one = [&unit = home.unit](const Annotation& annotation) {
    return first_requirement(unit.text_of(unit.file_at(annotation.comments->offset)), annotation.comments->all)
        .has_value();
  };
  return std::ranges::any_of(home.attachments.of(function), has_one) ||
         !requirements_elsewhere(function, home, linker).empty();
}

std::optional<Refusal> unread_requirement(const Module& source, Linker& linker) {
  const std::string header = std::filesystem::path(source.path).replace_extension(".h").string();
  const Text& text = source.unit.text_of(header);
  const std::optional<std::size_t> bound = first_requirement(text, text.comments);
  const auto reads_it = [&header](const Module* module) {
    return std::ranges::any_of(module->unit.own_and_vendor_files(), [&header](const std::string& file) {
      std::error_code ignored;
      return std::filesystem::equivalent(file, header, ignored);
    });
  };
  if (!bound || std::ranges::any_of(linker.sources(), reads_it)) return std::nullopt;
  return source.unit.refusal(header, *bound, {1, 1},
                             "nothing checks this bound, since no source includes its header: include it here");
}

}  // namespace fpcert::frontend::c
