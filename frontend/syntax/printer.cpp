// A list that fits stays on its line; any other has its members on lines of their own. Past a fixed depth, lines are
// simply filled, so that indentation cannot make the text grow faster than the program.
#include "frontend/syntax/printer.hpp"

#include <algorithm>
#include <vector>

namespace fpcert::frontend {
namespace {

constexpr std::size_t kWidth = 100;
constexpr std::size_t kDeepestIndent = 24;

char opener(const Syntax& syntax, ItemId list) { return syntax.spelling(list).front(); }
char closer(const Syntax& syntax, ItemId list) { return syntax.spelling(list).back(); }

class Printer {
 public:
  Printer(const Syntax& syntax, ItemId root, std::size_t indent)
      : syntax_(syntax),
        root_(root),
        widths_(static_cast<std::size_t>(syntax[root].after - root)),
        column_(indent),
        indent_(indent) {
    for (ItemId id = syntax[root].after - 1; id >= root; --id) {
      const Item& item = syntax[id];
      std::size_t total =
          item.kind == ItemKind::List ? std::max<std::size_t>(2, item.count + 1) : item.end - item.begin;
      for (const ItemId member : syntax.list(id)) total += width(member);
      widths_[static_cast<std::size_t>(id - root)] = total;
    }
  }

  std::string print() {
    begin(root_);
    while (!open_.empty()) {
      Open& list = open_.back();
      const std::span<const ItemId> members = syntax_.list(list.id);
      if (list.next == members.size()) {
        if (column_ >= kWidth + 10) new_line(list.indent);
        put(closer(syntax_, list.id));
        open_.pop_back();
        continue;
      }
      const std::size_t index = list.next++;
      if (!list.flat && (index > 0 ? breaks_before(list, index) : column_ >= kWidth)) {
        new_line(list.indent);
      } else if (index > 0) {
        put(' ');
      }
      begin(members[index]);
    }
    return std::move(text_);
  }

 private:
  struct Open {
    ItemId id;
    std::size_t indent;  // of its members
    bool flat;
    std::size_t next = 0;
  };

  // On one line.
  [[nodiscard]] std::size_t width(ItemId id) const { return widths_[static_cast<std::size_t>(id - root_)]; }
  [[nodiscard]] bool is_list(ItemId id) const { return syntax_[id].kind == ItemKind::List; }

  [[nodiscard]] bool breaks_before(const Open& list, std::size_t index) const {
    const ItemId member = syntax_.list(list.id)[index];
    const ItemId previous = syntax_.list(list.id)[index - 1];
    const bool fits = column_ + 1 + width(member) <= kWidth;
    if (list.indent >= kDeepestIndent) return !fits && (width(member) < kWidth / 2 || column_ > kWidth - 10);
    if (syntax_.is_property(previous)) return false;
    if (syntax_.is_property(member)) return true;
    const bool after_property = index >= 2 && syntax_.is_property(syntax_.list(list.id)[index - 2]);
    const bool after_head = index == 1 || (index == 2 && syntax_.head(list.id) == "FPCore");
    return !fits || after_property || is_list(previous) || (is_list(member) && !after_head);
  }

  void begin(ItemId id) {
    if (!is_list(id)) {
      text_ += syntax_.spelling(id);
      column_ += width(id);
      return;
    }
    // A program's properties always have a line each, so that a change to one is a change to one line.
    const bool flat = column_ + width(id) <= kWidth && !(id == root_ && syntax_.head(id) == "FPCore");
    const std::size_t indent = syntax_.head(id).empty() ? column_ + 1 : indent_ + 2;
    open_.push_back({id, std::min(indent, kDeepestIndent), flat});
    put(opener(syntax_, id));
  }

  void put(char character) {
    text_ += character;
    ++column_;
  }

  void new_line(std::size_t indent) {
    text_.append(1, '\n').append(indent, ' ');
    column_ = indent_ = indent;
  }

  const Syntax& syntax_;
  ItemId root_;
  std::vector<std::size_t> widths_;
  std::vector<Open> open_;
  std::string text_;
  std::size_t column_;
  std::size_t indent_;  // of the current line
};

}  // namespace

std::string pretty(const Syntax& syntax, ItemId item, std::size_t indent) {
  return Printer(syntax, item, indent).print();
}

std::string excerpt(const Syntax& syntax, ItemId item, std::size_t width) {
  std::string text;
  std::vector<ItemId> open;
  for (ItemId id = item; id < syntax[item].after && text.size() <= width; ++id) {
    if (!open.empty() && open.back() != id - 1) text += ' ';
    if (syntax[id].kind == ItemKind::List) {
      text += opener(syntax, id);
      open.push_back(id);
    } else {
      text += syntax.spelling(id).substr(0, width + 1);
    }
    for (; !open.empty() && syntax[open.back()].after == id + 1; open.pop_back()) text += closer(syntax, open.back());
  }
  std::replace(text.begin(), text.end(), '\n', ' ');
  if (text.size() <= width) return text;
  while (width > 0 && (text[width] & 0xC0) == 0x80) --width;  // never inside a UTF-8 character
  return text.substr(0, width) + "...";
}

}  // namespace fpcert::frontend
