// What a run of the machine took for granted, in the words of a verdict. They hold no line numbers, since an edit to
// the layout of a source changes no certificate.
#include <fmt/core.h>

#include "frontend/c/linker.hpp"
#include "frontend/translation/ranges.hpp"

namespace fpcert::frontend::c {
namespace {

// Empty if the precondition has left the integer every value of its type.
std::string narrowing_of(const Leaf& leaf, const translation::IntegerRange& range) {
  if (range.low == leaf.type->range.low && range.high == leaf.type->range.high) return "";
  return range.low == range.high ? fmt::format("{} == {}", leaf.path, range.low.get_str())
                                 : fmt::format("{} <= {} <= {}", range.low.get_str(), leaf.path, range.high.get_str());
}

// Whether it would matter if an object behind a pointer were another one from outside.
bool may_be_harmed_by_overlap(Memory& memory) {
  std::size_t touched = 0;
  bool any_pointed_at = false, any_written = false;
  for (std::size_t index = 1; index < memory.size(); ++index) {
    const Object& object = memory.object({{index, 0}});
    if (object.origin != Origin::Outside || !object.is_touched()) continue;
    ++touched;
    any_pointed_at |= object.pointed_from.has_value();
    any_written |= !object.written.empty();
  }
  return touched > 1 && any_pointed_at && any_written;
}

}  // namespace

void Machine::add_remarks(const std::set<TermId>& inputs, translation::Remarks& remarks) {
  // The range of an integer may have settled a test or a count, and left no other trace in the program.
  std::vector<std::string> narrowings;
  for (const Cell cell : integers_read_) {
    const TermId input = memory.object({cell}).initial.at(cell.index).term;
    const std::string words = inputs.contains(input) ? "" : narrowing_of(memory.leaf(cell), *terms[input].range);
    if (!words.empty()) narrowings.push_back(words);
  }
  remarks.where = translation::with_slices(narrowings);

  if (may_be_harmed_by_overlap(memory)) remarks.assume("what a pointer from outside points at overlaps nothing else");
  for (const std::size_t index : arithmetic_.null_tests()) {
    const Object& object = memory.object({{index, 0}});
    const bool weak = object.origin == Origin::Outside && environment_.declarations.weak.contains(object.name);
    if (!object.pointed_from && !weak) continue;
    remarks.assume(fmt::format("`{}` is not null, though the code tests for that",
                               weak ? "&" + object.name : memory.leaf(*object.pointed_from).path));
  }
  for (const std::string& name : steady_) {
    remarks.assume(
        fmt::format("`{}` is constant: it is static, and its file never writes it or takes its address", name));
  }
  for (const std::string& name : own_library_) {
    remarks.assume(fmt::format("the compiler calls the program's own `{}`, as it must under -fno-builtin", name));
  }
  for (const std::string& name : library_calls_) {
    if (is_library_function(name) && !name.starts_with("__builtin_") && !environment_.unit.flags().builds_in(name)) {
      remarks.assume(fmt::format("`{}` is the C library's", name));
    }
  }
  for (const Module* file : linked_) {
    for (const std::string& words : file->unit.flags().assumptions) remarks.assume(words);
    for (const std::string& words : file->extensions.assumptions) remarks.assume(words);
  }
  for (const std::int32_t line : finite_lines_) {
    remarks.notes.push_back(
        fmt::format("line {} is taken to find no NaN or infinity, since the claim is about finite values", line));
  }
}

}  // namespace fpcert::frontend::c
