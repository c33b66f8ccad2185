// S-expressions in a flat arena, so that nothing has to recurse to walk, copy or destroy them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend {

using ItemId = std::int32_t;
constexpr ItemId kNoItem = -1;

enum class ItemKind : std::uint8_t { List, Symbol, Number, String };

struct Item {
  ItemKind kind = ItemKind::List;
  Position position;
  std::uint32_t begin = 0, end = 0;    // its bytes in Syntax::text
  std::uint32_t first = 0, count = 0;  // a list's entries in Syntax::members
  ItemId after = 0;                    // the first later item that is not inside it
};

struct Syntax {
  std::string text;
  std::vector<Item> items;  // in the order in which they begin
  std::vector<ItemId> members;
  std::vector<ItemId> top;  // the items that are in no list

  [[nodiscard]] const Item& operator[](ItemId id) const { return items[static_cast<std::size_t>(id)]; }
  // Empty for anything but a list.
  [[nodiscard]] std::span<const ItemId> list(ItemId id) const {
    return std::span(members).subspan((*this)[id].first, (*this)[id].count);
  }
  // The item as written.
  [[nodiscard]] std::string_view spelling(ItemId id) const {
    return std::string_view(text).substr((*this)[id].begin, (*this)[id].end - (*this)[id].begin);
  }
  // Empty for anything but a symbol.
  [[nodiscard]] std::string_view symbol(ItemId id) const {
    return (*this)[id].kind == ItemKind::Symbol ? spelling(id) : std::string_view();
  }
  // The symbol with which a list begins; empty if there is none.
  [[nodiscard]] std::string_view head(ItemId id) const {
    return (*this)[id].count == 0 ? std::string_view() : symbol(list(id)[0]);
  }
  [[nodiscard]] bool is_property(ItemId id) const { return symbol(id).starts_with(':'); }
};

}  // namespace fpcert::frontend
