// S-expressions, read without recursion, and the exact value of a number.
#pragma once

#include <deque>
#include <memory_resource>
#include <span>

#include "number/rational.hpp"

namespace fpcert::checker {

struct Item;
using Items = std::span<const Item* const>;

// A word, a string with its quotes, or a list. It points into the text that was read.
struct Item {
  std::string_view text;  // for a list, from bracket to bracket
  Index offset = 0;
  Items items;

  [[nodiscard]] bool is_list() const { return text[0] == '(' || text[0] == '['; }
  [[nodiscard]] bool is_number() const;
  [[nodiscard]] bool is_symbol() const { return !is_list() && !is_number() && text[0] != '"'; }
  [[nodiscard]] std::string_view head() const { return items.empty() ? "" : items[0]->text; }
  const Item& operator[](Index index) const {
    return index < items.size() ? *items[index] : throw std::out_of_range("item");
  }

  [[noreturn]] void fail(const std::string& message) const { throw Rejection(message, offset); }
  void require(bool holds, std::string_view message) const {
    if (!holds) fail(std::string(message));
  }
  void expect(bool holds, std::string_view shape) const {
    if (!holds) fail("expected " + std::string(shape) + " but found " + excerpt());
  }
  // The items after the first, of which there must be from `least` to `most`.
  Items rest(Index least, Index most, std::string_view shape) const {  // NOLINT(modernize-use-nodiscard)
    expect(items.size() > least && items.size() - 1 <= most, shape);
    return items.subspan(1);
  }
  [[nodiscard]] mpq_class number(Budget& budget) const;
  [[nodiscard]] Int whole(Int least, Int most, std::string_view shape) const;
  // What a string says. Any other item says its own text.
  [[nodiscard]] std::string unquoted() const;
  // The same words on one line, without comments, all brackets round: equal for texts that differ only in layout.
  [[nodiscard]] std::string canonical() const;
  [[nodiscard]] std::string excerpt(Index length = 60) const;
};

struct Syntax {
  Syntax(std::string_view text, Budget& budget);
  std::deque<Item> arena;
  std::pmr::monotonic_buffer_resource lists;  // holds the `items` of each; it keeps a Syntax from being copied
  std::vector<const Item*> top;
};

// With control characters replaced, so that it is safe on a terminal.
std::string printable(std::string_view text);

}  // namespace fpcert::checker
