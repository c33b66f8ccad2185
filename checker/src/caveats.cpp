#include "caveats.hpp"

#include <cctype>

#include "check.hpp"

namespace fpcert::checker {
namespace {

constexpr std::array<std::string_view, 15> kProperties{":name",
                                                       ":pre",
                                                       ":precision",
                                                       ":round",
                                                       ":spec",
                                                       ":fpcert-require",
                                                       ":fpcert-spec-require",
                                                       ":fpcert-state",
                                                       ":fpcert-initial",
                                                       ":fpcert-always",
                                                       ":fpcert-integers",
                                                       ":fpcert-fault",
                                                       ":fpcert-where",
                                                       ":fpcert-assumes",
                                                       ":fpcert-unchecked"};

// In lower case, and without punctuation.
std::string letters_of(std::string_view word) {
  std::string letters;
  for (const char c : word) {
    const auto byte = static_cast<unsigned char>(c);
    if (std::isalpha(byte) != 0) letters += static_cast<char>(std::tolower(byte));
  }
  return letters;
}

// Three neighbouring letters may have changed places. In a long word, two may also be lost, added or changed.
bool resembles(std::string_view word, std::string_view known) {
  std::string ours = letters_of(known), theirs = letters_of(word);
  const bool is_long = ours.size() > std::string_view("round").size();
  for (int end = 0; end < 2; ++end) {
    const auto alike = static_cast<Index>(std::ranges::mismatch(ours, theirs).in1 - ours.begin());
    std::ranges::reverse(ours.erase(0, alike));
    std::ranges::reverse(theirs.erase(0, alike));
  }
  const Index differing = std::max(ours.size(), theirs.size());
  return (differing <= 3 && std::ranges::is_permutation(ours, theirs)) || (is_long && differing <= 2);
}

std::vector<std::string> sentences_in(const Item* list) {
  std::vector<std::string> sentences;
  for (const Item* item : list != nullptr ? list->items : Items()) sentences.push_back(printable(item->unquoted()));
  return sentences;
}

std::set<std::string> ignored_in(const Program& program) {
  std::set<std::string> found;
  if (std::ranges::count(program.whole->items, ":spec", &Item::text) > 1) {
    found.emplace(":spec is given twice, and only the first counts");
  }
  for (std::vector<const Item*> pending{program.whole}; !pending.empty();) {
    const Item& list = *pending.back();
    pending.pop_back();
    for (const Item* item : list.items) {
      if (item->is_list()) pending.push_back(item);
      if ((&list == program.whole || list.head() == "!") && is_near_miss(item->text)) {
        found.insert(item->excerpt() + " is not a property of fpcert's, and has no effect");
      }
    }
  }
  return found;
}

}  // namespace

bool is_near_miss(std::string_view property) {
  const bool has_kind = property.starts_with(":fpcert-require-") || property.starts_with(":fpcert-spec-require-");
  if (!property.starts_with(':') || has_kind || property == ":fpcert-one-call-required") return false;
  if (std::ranges::count(kProperties, property) > 0) return false;
  const auto is_like = [property](std::string_view known) { return resembles(property, known); };
  return letters_of(property).starts_with("fpcert") || is_like(":require") ||
         std::ranges::any_of(kProperties, is_like) ||
         resembles(property.substr(0, property.find_first_of("-_")), ":fpcert");
}

Caveats::Caveats(const Program& program, bool looked_at)
    : where(sentences_in(program.value(":fpcert-where"))),
      assumed(sentences_in(program.value(":fpcert-assumes"))),
      unchecked(sentences_in(program.value(":fpcert-unchecked"))),
      ignored(ignored_in(program)) {
  for (const auto& [key, value] : program.all) {
    if (looked_at || !key.starts_with(":fpcert-spec-require")) continue;
    unchecked.push_back(printable(key) + " " + value->excerpt() + ", which needs --against spec");
  }
}

void Caveats::add_to(const Claim& claim, Verdict& verdict) const {
  std::string& text = verdict.message;
  std::string conditions;
  for (const std::string& words : where) conditions += (conditions.empty() ? "" : " && ") + words;
  if (!where.empty()) text.insert(text.find('\n', text.find("\n  domain:") + 1), line("where:", conditions));
  for (const std::string& words : assumed) text += line("assumed:", words);
  for (const std::string& words : unchecked) text += line("not checked:", words);
  const Program& program = claim.program;
  if (program.always != nullptr && (claim.steps == 0 || program.state == nullptr || program.state->items.empty())) {
    text += line("not checked:", ":fpcert-always " + program.always->excerpt() + ", which needs a state and --steps");
  }
  std::set<std::string> notes = ignored;
  for (const auto& [name, callee] : claim.callees) notes.merge(ignored_in(callee));
  for (const std::string& words : notes) text += line("note:", words);
}

}  // namespace fpcert::checker
