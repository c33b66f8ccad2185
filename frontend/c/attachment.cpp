// The preprocessor has said where each comment stands among the tokens, so macros, #if and #line need no care here,
// but for one case: the declaration that the author wrote next may have vanished.
#include "frontend/c/attachment.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fpcert::frontend::c {
namespace {

// The tokens that the author wrote between the comments and the line of the declaration, and that left no trace.
std::vector<std::string_view> vanished_before(const Unit& unit, const Unit::Comments& comments, const Node& node) {
  if (node.begin < comments.offset) return {};
  const Text& text = unit.text_of(unit.file_at(comments.offset));
  const std::size_t begin = comments.all.back().end;
  const std::size_t end = offset_in(text.code, text.line(unit.position_in_file(node.begin).line));
  if (end <= begin) return {};
  std::vector<std::string_view> tokens = tokens_of(std::string_view(text.code).substr(begin, end - begin));
  std::erase_if(tokens, [&](std::string_view token) { return text.in_directive(offset_in(text.code, token)); });
  return tokens;
}

// Attributes and words such as `static` are no declaration, nor is a macro that is given no name.
bool declares_another(const std::vector<std::string_view>& tokens, const std::string& function) {
  bool declares = false, in_attribute = false;
  int depth = 0;
  for (const std::string_view token : tokens) {
    if (token == function) return false;
    if (token == ";" || token == "{") return true;
    if (depth == 0 && token != "(") in_attribute = is_listed(token, "__attribute* __declspec _Pragma [");
    if (token == "(" || token == "[") ++depth;
    if (token == ")" || token == "]") --depth;
    declares |= depth > 0 && !in_attribute && is_name(token);
  }
  return declares;
}

// Empty if the comments belong to `node`.
std::string why_stray(const Unit& unit, const Unit::Comments& comments, const Node* node) {
  if (node == nullptr || node->kind != "FunctionDecl" || node->place < comments.offset ||
      unit.file_at(node->place) != unit.file_at(comments.offset)) {
    return "put it just before its function";
  }
  if (declares_another(vanished_before(unit, comments, *node), node->name)) {
    return "an #if or a macro leaves out the declaration that follows it, so put it under the same condition";
  }
  return "";
}

void add_stray(const Unit& unit, const std::string& file, const std::vector<Comment>& comments, Position include,
               const std::string& advice, Attachments& attachments) {
  const Text& text = unit.text_of(file);
  for (const Comment& comment : comments) {
    const std::vector<Span> directions = text.directions_in(comment);
    if (directions.empty()) continue;
    throw unit.refusal(file, directions[0].begin, include, "this comment applies to nothing: " + advice);
  }
  attachments.stray_contracts.push_back(
      unit.refusal(file, comments[0].begin, include, "this contract applies to nothing: " + advice));
}

bool is_statement_contract(const Unit& unit, const Unit::Comments& comments, const Node* node) {
  const Text& text = unit.text_of(unit.file_at(comments.offset));
  return node != nullptr && node->body() != nullptr && node->body()->begin < comments.offset &&
         std::ranges::all_of(comments.all, [&](const Comment& one) { return text.directions_in(one).empty(); });
}

}  // namespace

std::vector<Annotation> Attachments::of(const Node& function) const {
  const auto found = by_function.find(function.name);
  return found == by_function.end() ? std::vector<Annotation>() : found->second;
}

Attachments attach(const Unit& unit, const Declarations& declarations) {
  Attachments attachments;
  for (const Unit::Comments& comments : unit.comments()) {
    const Node* node = declarations.at_or_after(comments.offset);
    const std::string advice = why_stray(unit, comments, node);
    if (advice.empty()) attachments.promises[node->name].push_back({node, &comments});
    if (!unit.text_of(unit.file_at(comments.offset)).binds(comments.all)) continue;
    if (advice.empty()) {
      attachments.by_function[node->name].push_back({node, &comments});
    } else if (is_statement_contract(unit, comments, node)) {
      attachments.notes[node->name].push_back(
          fmt::format("the contract of a statement ({}) is not read", unit.where(comments.offset)));
    } else {
      add_stray(unit, unit.file_at(comments.offset), comments.all, unit.position(comments.offset), advice, attachments);
    }
  }
  for (const std::string& file : unit.own_files()) {
    for (const std::vector<Comment>& comments : unit.text_of(file).annotations()) {
      if (!comments[0].in_directive || !unit.text_of(file).binds(comments)) continue;
      add_stray(unit, file, comments, {}, "move it out of the directive", attachments);
    }
  }
  return attachments;
}

}  // namespace fpcert::frontend::c
